//! Tags, pools and categories as facts: reading them from their rows, and writing them back.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::records::{Entry, Syncing, differences};
use crate::{
    library::{categories::PLAIN_COLOR, pools},
    model::{
        Category, CategoryId, CategoryKind, CategoryName, Color, LinkKind, PoolId, Resource,
        Result, Spelling, Subject, TagId, TagName, fold,
        sync::{self, ACTIVE, Key, MEMBERS, STATE, Values},
    },
    search::Thing,
    store::{self, Db, sync::SETTLING, sync::content},
};

/// The kind of a category, or that of a tag's or a pool's category.
pub fn category_kind(kind: Resource) -> CategoryKind {
    match kind {
        Resource::Pool | Resource::PoolCategory => CategoryKind::Pool,
        _ => CategoryKind::Tag,
    }
}

/// What a limit calls the kind.
pub fn thing(kind: Resource) -> Thing {
    match kind {
        Resource::Tag => Thing::Tag,
        Resource::Pool => Thing::Pool,
        _ => Thing::Category,
    }
}

fn category(db: &Db, kind: Resource, id: u32) -> Result<Option<Category>> {
    let all = store::category::all(db, category_kind(kind))?;
    Ok(all.into_iter().find(|it| it.id.0 == id))
}

/// None if there is no such thing.
pub fn names(db: &Db, kind: Resource, id: u32) -> Result<Vec<String>> {
    match kind {
        Resource::Tag => store::names::of(db, TagId(id)),
        Resource::Pool => store::names::of(db, PoolId(id)),
        _ => Ok(Vec::from_iter(category(db, kind, id)?.map(|it| it.name))),
    }
}

pub fn shown_name(db: &Db, kind: Resource, id: u32) -> Result<String> {
    Ok(names(db, kind, id)?.into_iter().next().unwrap_or_default())
}

pub fn owner(db: &Db, kind: Resource, name: &str) -> Result<Option<u32>> {
    Ok(match kind {
        Resource::Tag => store::names::owner::<TagId>(db, name)?.map(|id| id.0),
        Resource::Pool => store::names::owner::<PoolId>(db, name)?.map(|id| id.0),
        _ => store::category::find(db, category_kind(kind), name)?.map(|it| it.id.0),
    })
}

/// The shown name, and then the aliases.
pub fn names_in(values: &Values) -> Vec<&str> {
    let aliases = sync::items(values, "alias").into_iter().map(|it| it.1);
    let all = values.get("name").into_iter().chain(aliases);
    all.filter_map(Value::as_str).collect()
}

/// What a thing is called while another has its name.
pub fn stand_in_name() -> String {
    format!("syncing_{:08x}", rand::random::<u32>())
}

/// What every library's first categories begin with, so that a new library changes no other's.
pub fn former_facts(entry: &Entry, present: &Values) -> Vec<(String, Value)> {
    let initial = [("name", json!("default")), ("position", json!(1))];
    let changed = initial.into_iter().filter(|(name, value)| {
        entry.key == Key::of_first_category(entry.kind) && present.get(*name) != Some(value)
    });
    let changed = changed.map(|(name, value)| (name.to_owned(), value));
    changed.collect()
}

impl Syncing<'_, '_> {
    pub fn read_named(&mut self, kind: Resource, id: u32) -> Result<Option<Values>> {
        let mut names = names(self.db, kind, id)?.into_iter();
        let Some(name) = names.next() else {
            return Ok(None);
        };
        let mut values = Values::new();
        let aliases = names.map(|alias| (fold(&alias), alias.into())).collect();
        sync::insert_in_order(&mut values, "alias", aliases);
        let mut set = |name: &str, value: Value| drop(values.insert(name.to_owned(), value));
        set(STATE, ACTIVE.into());
        set("name", name.into());
        let described = match kind {
            Resource::Tag => {
                let row = store::tag::get(self.db, TagId(id))?;
                set("spelling", row.spelling.into());
                for (_, link, other) in store::tag::links(self.db, &[row.id])? {
                    let other = self.key_of(kind, other.0)?;
                    (other.iter()).for_each(|key| set(&format!("{link}:{}", key.0), true.into()));
                }
                Some((row.category.0, row.description))
            }
            Resource::Pool => {
                let members = content::members(self.db, PoolId(id))?.into_iter();
                set(MEMBERS, members.map(|(_, hash)| hash).collect());
                Some(content::pool(self.db, PoolId(id))?)
            }
            _ => {
                let it = store::category::get(self.db, CategoryId(id))?;
                set(
                    "colour",
                    json!(Some(it.color).filter(|it| it != PLAIN_COLOR)),
                );
                set("position", it.order.into());
                set("default", json!(it.is_default.then_some(true)));
                None
            }
        };
        if let Some((category, description)) = described {
            let kind = category_kind(kind).resource();
            let category = self.key_of(kind, category)?;
            let first = Key::of_first_category(kind);
            set("category", json!(category.filter(|it| *it != first)));
            set(
                "description",
                json!(Some(description).filter(|it| !it.is_empty())),
            );
        }
        values.retain(|_, value| !value.is_null());
        Ok(Some(values))
    }

    /// Makes the thing, or makes it say what its facts do. A removal waits for the settling.
    pub fn write_named(&mut self, entry: &mut Entry) -> Result<()> {
        let id = entry.record.row.filter(|_| entry.present.is_some());
        if !entry.is_active() {
            let Some(id) = id else { return Ok(()) };
            entry.needs.push(SETTLING.to_owned());
            return self.edit.suspend_limits(thing(entry.kind), id);
        }
        let wanted = entry.record.facts.values();
        let names = self.free_names(entry, id, &wanted)?;
        entry.record.row = Some(match entry.kind {
            Resource::Tag => self.write_tag(entry, id.map(TagId), &names, &wanted)?,
            Resource::Pool => self.write_pool(entry, id.map(PoolId), &names, &wanted)?,
            _ => self.write_category(entry, id, &names[0], &wanted)?,
        });
        Ok(())
    }

    /// The wanted names that nothing else has. For the rest, the entry waits for the settling.
    fn free_names(
        &self,
        entry: &mut Entry,
        id: Option<u32>,
        wanted: &Values,
    ) -> Result<Vec<String>> {
        let mut free: Vec<String> = Vec::new();
        let is_valid = |name: &str| match entry.kind {
            Resource::Tag | Resource::Pool => name.parse::<TagName>().is_ok(),
            kind => CategoryName::parse(name, category_kind(kind)).is_ok(),
        };
        let all = names_in(wanted);
        for &name in all.iter().filter(|name| is_valid(name)) {
            if owner(self.db, entry.kind, name)?.is_some_and(|owner| Some(owner) != id) {
                entry.needs.push(SETTLING.to_owned());
            } else if free.iter().all(|it| fold(it) != fold(name)) {
                free.push(name.to_owned());
            }
        }
        if free.is_empty() {
            let present = id.map(|id| shown_name(self.db, entry.kind, id));
            free.push(present.transpose()?.unwrap_or_else(stand_in_name));
        }
        Ok(free)
    }

    /// The category that the facts name, or the default while the library lacks that.
    fn wanted_category(&self, entry: &mut Entry) -> Result<Category> {
        let kind = category_kind(entry.kind);
        let named = sync::target("category", entry.record.facts.get("category"));
        let named = named.filter(|key| key.kind() == Some(kind.resource()));
        let key = named.unwrap_or_else(|| Key::of_first_category(kind.resource()));
        match self.needed(entry, Some(key))? {
            Some(id) => store::category::get(self.db, CategoryId(id)),
            None => store::category::default(self.db, kind),
        }
    }

    fn write_tag(
        &self,
        entry: &mut Entry,
        existing: Option<TagId>,
        names: &[String],
        wanted: &Values,
    ) -> Result<u32> {
        let (db, edit) = (self.db, &*self.edit);
        let category = self.wanted_category(entry)?;
        let mut spelling = Spelling::clean(text(wanted, "spelling"));
        if let Some(text) = &spelling
            && store::tag::with_spelling(db, text.as_ref())?.is_some_and(|it| Some(it) != existing)
        {
            entry.needs.push(SETTLING.to_owned());
            spelling = None;
        }
        let free_spelling = || edit.free_spelling(&names[0], &category, existing);
        let spelling = spelling.map_or_else(free_spelling, Ok)?.to_string();
        let insert = || store::tag::insert(db, category.id, &spelling, edit.now);
        let id = existing.map_or_else(insert, Ok)?;
        let (present, mut links) = (entry.present.clone().unwrap_or_default(), Vec::new());
        for (name, _, value) in differences(&present, wanted) {
            let Ok(kind) = sync::split(name).0.parse::<LinkKind>() else {
                continue;
            };
            let other = sync::target(name, value).filter(|it| it.kind() == Some(Resource::Tag));
            match self.needed(entry, other)?.map(TagId) {
                Some(other)
                    if !value.is_null()
                        && kind == LinkKind::Implication
                        && store::tag::implies(db, other, id)? =>
                {
                    entry.needs.push(SETTLING.to_owned());
                }
                Some(other) if other != id => links.push((kind, other, !value.is_null())),
                _ => {}
            }
        }
        let (mut row, description) = (store::tag::get(db, id)?, text(wanted, "description"));
        let is_renamed = store::names::of(db, id)? != names;
        let is_same = (row.category, &row.spelling) == (category.id, &spelling)
            && row.description == description;
        (row.category, row.spelling, row.description) = (category.id, spelling, description.into());
        let write = || {
            if is_renamed {
                let parsed = Vec::from_iter(names.iter().filter_map(|it| it.parse().ok()));
                edit.retire_names(id, &parsed)?;
                edit.rename(id, names, Subject::Tag)?;
            }
            store::tag::update(db, &row)?;
            links
                .iter()
                .try_for_each(|&(kind, other, is_set)| match is_set {
                    true => store::tag::link(db, id, kind, other).map(drop),
                    false => store::tag::unlink(db, (id, kind, other)),
                })
        };
        if existing.is_none() {
            write()?;
            edit.record_new_tag(id)?;
        } else if is_renamed || !is_same || !links.is_empty() {
            edit.change_tag(id, |edit| edit.keeping_key_rules(|it| it, write).map(drop))?;
        }
        Ok(id.0)
    }

    fn write_pool(
        &self,
        entry: &mut Entry,
        existing: Option<PoolId>,
        names: &[String],
        wanted: &Values,
    ) -> Result<u32> {
        let (db, edit) = (self.db, &*self.edit);
        let category = self.wanted_category(entry)?.id;
        let insert = || store::pool::insert(db, None, category, edit.now);
        let id = existing.map_or_else(insert, Ok)?;
        let order = sync::texts(&entry.record.facts.get(MEMBERS)[1]);
        let places: HashMap<_, _> = order.into_iter().zip(0..).collect();
        let present = content::members(db, id)?;
        let mut members = present.clone();
        members.sort_by_cached_key(|(_, hash)| {
            let place = places.get(hash.as_str()).copied();
            (place.unwrap_or(usize::MAX), hash.clone())
        });
        let description = text(wanted, "description");
        let write = || {
            edit.rename(id, names, Subject::Pool)?;
            store::pool::set_category(db, id, category)?;
            store::pool::set_description(db, id, description)?;
            content::arrange(db, id, &Vec::from_iter(members.iter().map(|it| it.0)))
        };
        if existing.is_none() {
            write()?;
            edit.record_new_pool(id)?;
        } else if members != present
            || store::names::of(db, id)? != names
            || content::pool(db, id)? != (category.0, description.to_owned())
        {
            edit.change_pool(&pools::existing(db, id)?, |_| write())?;
        }
        Ok(id.0)
    }

    fn write_category(
        &self,
        entry: &mut Entry,
        existing: Option<u32>,
        name: &str,
        wanted: &Values,
    ) -> Result<u32> {
        let kind = category_kind(entry.kind);
        let color = Color::parse(text(wanted, "colour"), kind).ok();
        let color = color.as_ref().map_or(PLAIN_COLOR, AsRef::as_ref);
        let before = match existing {
            Some(id) => store::category::get(self.db, CategoryId(id))?,
            None => (self.edit).ensure_category(kind, &CategoryName::parse(name, kind)?, color)?,
        };
        let order = entry.record.facts.get("position").as_i64();
        let after = Category {
            name: name.to_owned(),
            color: color.to_owned(),
            order: order.map_or(before.order, |it| it as i32),
            ..before.clone()
        };
        if after != before {
            self.edit.change_category(&before, &after)?;
        }
        if wanted.contains_key("default") && !after.is_default {
            entry.needs.push(SETTLING.to_owned());
        }
        Ok(after.id.0)
    }
}

fn text<'a>(values: &'a Values, name: &str) -> &'a str {
    values.get(name).and_then(Value::as_str).unwrap_or_default()
}
