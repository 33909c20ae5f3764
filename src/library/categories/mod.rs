//! Operations on tag categories and pool categories, which are one piece of code.

pub mod merge;

use serde::Serialize;

use super::{Edit, Library, history::properties, privileges::any_present};
use crate::{
    model::{
        Actor, Category, CategoryId, CategoryKind, CategoryName, Change, Color, Privilege, Problem,
        Properties, Result, Subject, TagId, Version, excerpt, fold,
    },
    search::{Nameable, View},
    store::{self, Db},
};

/// The colour that clients draw as that of ordinary text.
pub const PLAIN_COLOR: &str = "default";

#[derive(Default)]
pub struct CategoryEdit {
    pub name: Option<CategoryName>,
    pub color: Option<Color>,
    pub order: Option<i32>,
}

/// A category, and how many tags or pools are in it.
pub struct CountedCategory {
    pub category: Category,
    pub usages: u32,
}

/// What deleting a category does when it has members.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WhenInUse {
    Refuse,
    MoveToDefault,
}

struct Privileges {
    list: Privilege,
    view: Privilege,
    create: Privilege,
    edit_name: Privilege,
    edit_color: Privilege,
    edit_order: Privilege,
    set_default: Privilege,
    delete: Privilege,
}

const fn privileges(kind: CategoryKind) -> Privileges {
    use Privilege::*;
    match kind {
        CategoryKind::Tag => Privileges {
            list: TagCategoriesList,
            view: TagCategoriesView,
            create: TagCategoriesCreate,
            edit_name: TagCategoriesEditName,
            edit_color: TagCategoriesEditColor,
            edit_order: TagCategoriesEditOrder,
            set_default: TagCategoriesSetDefault,
            delete: TagCategoriesDelete,
        },
        CategoryKind::Pool => Privileges {
            list: PoolCategoriesList,
            view: PoolCategoriesView,
            create: PoolCategoriesCreate,
            edit_name: PoolCategoriesEditName,
            edit_color: PoolCategoriesEditColor,
            // The booru APIs do not order pool categories, so that has no privilege of its own.
            edit_order: PoolCategoriesEditName,
            set_default: PoolCategoriesSetDefault,
            delete: PoolCategoriesDelete,
        },
    }
}

impl Library {
    pub fn categories(&self, actor: &Actor, kind: CategoryKind) -> Result<Vec<CountedCategory>> {
        self.require(actor, privileges(kind).list)?;
        self.view(actor, |view| {
            let all = store::category::all(view.db, kind)?;
            all.into_iter()
                .map(|category| counted_in(view, category))
                .collect()
        })
    }

    pub fn category(
        &self,
        actor: &Actor,
        kind: CategoryKind,
        name: &str,
    ) -> Result<CountedCategory> {
        self.require(actor, privileges(kind).view)?;
        self.view(actor, |view| {
            counted_in(view, existing(view.db, kind, name)?)
        })
    }

    /// Without an order, it comes last.
    pub fn create_category(
        &self,
        actor: &Actor,
        kind: CategoryKind,
        name: &CategoryName,
        color: &Color,
        order: Option<i32>,
    ) -> Result<CountedCategory> {
        self.require(actor, privileges(kind).create)?;
        self.write(actor, |edit| {
            require_free(edit.db, kind, name)?;
            counted(
                edit.db,
                edit.new_category(kind, name, color.as_ref(), order)?,
            )
        })
    }

    pub fn update_category(
        &self,
        actor: &Actor,
        kind: CategoryKind,
        name: &str,
        version: Option<Version>,
        change: CategoryEdit,
    ) -> Result<CountedCategory> {
        let parts = [
            (change.name.is_some(), privileges(kind).edit_name),
            (change.color.is_some(), privileges(kind).edit_color),
            (change.order.is_some(), privileges(kind).edit_order),
        ];
        if !any_present(&parts) {
            return self.category(actor, kind, name);
        }
        self.require_each(actor, &parts)?;
        self.write(actor, |edit| {
            let before = existing(edit.db, kind, name)?;
            before.revision.expect(version)?;
            let mut after = before.clone();
            if let Some(name) = change.name {
                if store::category::find(edit.db, kind, name.as_ref())?.as_ref() != Some(&before) {
                    require_free(edit.db, kind, &name)?;
                }
                after.name = name.to_string();
            }
            if let Some(color) = change.color {
                after.color = color.as_ref().to_owned();
            }
            after.order = change.order.unwrap_or(after.order);
            edit.change_category(&before, &after)
        })
    }

    pub fn set_default_category(
        &self,
        actor: &Actor,
        kind: CategoryKind,
        name: &str,
    ) -> Result<CountedCategory> {
        self.require(actor, privileges(kind).set_default)?;
        self.write(actor, |edit| {
            let category = existing(edit.db, kind, name)?;
            store::category::set_default(edit.db, kind, category.id)?;
            edit.record_category_change(&category)
        })
    }

    pub fn delete_category(
        &self,
        actor: &Actor,
        kind: CategoryKind,
        name: &str,
        version: Option<Version>,
        when_in_use: WhenInUse,
    ) -> Result<()> {
        self.require(actor, privileges(kind).delete)?;
        self.write(actor, |edit| {
            let CountedCategory { category, usages } =
                counted(edit.db, existing(edit.db, kind, name)?)?;
            category.revision.expect(version)?;
            require_not_default(&category)?;
            let name = &category.name;
            if usages > 0 && when_in_use == WhenInUse::Refuse {
                let message =
                    format!("The category `{name}` is in use. Move its {kind}s to another first.");
                return Err(Problem::InUse.of(kind.subject(), message));
            }
            let tags = store::tag::in_category(edit.db, category.id)?;
            store::category::move_members(
                edit.db,
                &category,
                store::category::default(edit.db, kind)?.id,
            )?;
            edit.respell_all(&tags)?;
            edit.remove_category(&category)
        })
    }
}

impl Edit<'_> {
    /// The category of this name, which is made if the library lacks it.
    pub(super) fn ensure_category(
        &self,
        kind: CategoryKind,
        name: &CategoryName,
        color: &str,
    ) -> Result<Category> {
        match store::category::find(self.db, kind, name.as_ref())? {
            Some(category) => Ok(category),
            None => self.new_category(kind, name, color, None),
        }
    }

    /// The category that another program names. It is the default if there is no name, or if the
    /// library lacks it and the actor may not make it.
    pub(super) fn named_category(
        &self,
        kind: CategoryKind,
        name: Option<&CategoryName>,
    ) -> Result<Category> {
        match name {
            Some(name) if self.allows(privileges(kind).create) => {
                self.ensure_category(kind, name, PLAIN_COLOR)
            }
            Some(name) => store::category::find(self.db, kind, name.as_ref())?
                .map_or_else(|| store::category::default(self.db, kind), Ok),
            None => store::category::default(self.db, kind),
        }
    }

    fn new_category(
        &self,
        kind: CategoryKind,
        name: &CategoryName,
        color: &str,
        order: Option<i32>,
    ) -> Result<Category> {
        let order = order.map_or_else(|| store::category::next_order(self.db, kind), Ok)?;
        let id =
            store::category::insert(self.db, None, kind, (name.as_ref(), color, order), self.now)?;
        let category = store::category::get(self.db, id)?;
        self.record(kind.resource(), name, Change::Created(describe(&category)))?;
        Ok(category)
    }

    /// Writes a category's name, which must be free, its colour and its order.
    pub fn change_category(&self, before: &Category, after: &Category) -> Result<CountedCategory> {
        if fold(&after.name) != fold(&before.name) {
            self.rename_in_searches(Nameable::Category(after.kind), &before.name, &after.name)?;
        }
        store::category::update(self.db, after)?;
        store::revision::bump(self.db, after.id, self.now)?;
        if after.kind == CategoryKind::Tag && after.name != before.name && !after.is_default {
            self.respell_all(&store::tag::in_category(self.db, after.id)?)?;
            self.rename_in_key_rules(&before.name, &after.name)?;
        }
        self.record_category_change(before)
    }

    /// It must be empty.
    pub fn remove_category(&self, category: &Category) -> Result<()> {
        store::category::delete(self.db, category.id)?;
        self.record(
            category.kind.resource(),
            &category.name,
            Change::Deleted(describe(category)),
        )
    }

    fn record_category_change(&self, before: &Category) -> Result<CountedCategory> {
        let after = store::category::get(self.db, before.id)?;
        self.record_difference(
            after.kind.resource(),
            &after.name,
            &describe(before),
            &describe(&after),
        )?;
        counted(self.db, after)
    }
}

pub(super) fn existing(db: &Db, kind: CategoryKind, name: &str) -> Result<Category> {
    store::category::find(db, kind, name)?.ok_or_else(|| {
        let message = format!("There is no {kind} category `{}`.", excerpt(name));
        Problem::NotFound.of(kind.subject(), message)
    })
}

/// The named category, or the default one.
pub(super) fn chosen(db: &Db, kind: CategoryKind, name: Option<&str>) -> Result<Category> {
    match name {
        Some(name) => existing(db, kind, name),
        None => store::category::default(db, kind),
    }
}

fn require_not_default(category: &Category) -> Result<()> {
    if !category.is_default {
        return Ok(());
    }
    let name = &category.name;
    let message = format!("`{name}` is the default category. Make another the default first.");
    Err(Problem::InUse.of(Subject::Default(category.kind), message))
}

fn require_free(db: &Db, kind: CategoryKind, name: &CategoryName) -> Result<()> {
    match store::category::find(db, kind, name.as_ref())? {
        None => Ok(()),
        Some(other) => {
            let message = format!(
                "The {kind} category `{}` exists. Choose another name.",
                other.name
            );
            Err(Problem::Exists.of(kind.subject(), message))
        }
    }
}

fn counted(db: &Db, category: Category) -> Result<CountedCategory> {
    let usages = store::category::members(db, &category)?.len() as u32;
    Ok(CountedCategory { category, usages })
}

/// The same without the tags that only hidden posts have.
fn counted_in(view: &View, category: Category) -> Result<CountedCategory> {
    let mut members = store::category::members(view.db, &category)?;
    members.retain(|&id| category.kind == CategoryKind::Pool || view.tag(TagId(id)).is_some());
    Ok(CountedCategory {
        category,
        usages: members.len() as u32,
    })
}

fn describe(category: &Category) -> Properties {
    #[derive(Serialize)]
    struct Fields<'a> {
        name: &'a str,
        color: &'a str,
        default: bool,
    }
    properties(Fields {
        name: &category.name,
        color: &category.color,
        default: category.is_default,
    })
}

/// The category that something was in, or the default if that has been deleted since.
pub fn or_default(db: &Db, kind: CategoryKind, id: CategoryId) -> Result<Category> {
    let found = store::category::all(db, kind)?
        .into_iter()
        .find(|it| it.id == id);
    found.map_or_else(|| store::category::default(db, kind), Ok)
}
