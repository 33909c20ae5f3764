//! Merging one category into another, and taking that back.

use serde::{Deserialize, Serialize};

use super::{describe, existing, privileges, require_not_default};
use crate::{
    library::{
        Edit, Library, MergedNames,
        renaming::Rewritten,
        tags::{merge::TagMerge, moves::TagMove},
    },
    model::{
        Actor, Category, CategoryId, CategoryKind, Change, PoolId, Privilege, Problem, Result,
        TagId, Time, Undoable, Undone, fold,
    },
    search::{Nameable, Thing},
    store,
};

/// The category that a merge removed, and what became of its members.
#[derive(Serialize, Deserialize)]
pub struct CategoryMerge {
    id: CategoryId,
    kind: CategoryKind,
    name: String,
    color: String,
    order: i32,
    created: Time,
    aliases: Vec<String>,
    into: CategoryId,
    searches: Rewritten,
    pools: Vec<PoolId>,
    tags: Vec<TagMove>,
    /// Of the tags that were in both categories.
    merges: Vec<TagMerge>,
}

impl Library {
    /// A tag that both have, as `ada` and as `creator:ada`, becomes one. The removed category's
    /// name goes on standing for the other in sidecars, searches and Hydrus clients.
    pub fn merge_categories(
        &self,
        actor: &Actor,
        kind: CategoryKind,
        [from, into]: [&str; 2],
    ) -> Result<Undoable> {
        let needed = match kind {
            CategoryKind::Tag => [privileges(kind).delete, Privilege::TagsMerge],
            CategoryKind::Pool => [privileges(kind).delete, Privilege::PoolsEditCategory],
        };
        needed.iter().try_for_each(|&it| self.require(actor, it))?;
        self.write(actor, |edit| {
            let (from, into) = (
                existing(edit.db, kind, from)?,
                existing(edit.db, kind, into)?,
            );
            if from.id == into.id {
                let message = "A category cannot be merged with itself. Name two different ones.";
                return Err(Problem::Cycle.of(kind.subject(), message));
            }
            require_not_default(&from)?;
            let merge = edit.merge_category(&from, &into)?;
            edit.keep_for_undo(&needed, 2, merge)
        })
    }
}

impl Edit<'_> {
    fn merge_category(&self, from: &Category, into: &Category) -> Result<CategoryMerge> {
        let tags = store::tag::in_category(self.db, from.id)?;
        let rows = store::tag::many(self.db, &tags)?;

        let mut merge = CategoryMerge {
            id: from.id,
            kind: from.kind,
            name: from.name.clone(),
            color: from.color.clone(),
            order: from.order,
            created: from.revision.created,
            aliases: store::category::aliases(self.db, from.id)?,
            into: into.id,
            searches: Rewritten::default(),
            pools: store::pool::in_category(self.db, from.id)?,
            tags: rows
                .iter()
                .filter_map(|row| TagMove::new(row, into.id))
                .collect(),
            merges: Vec::new(),
        };
        let names = Vec::from_iter(merge.aliases.iter().chain([&from.name]).map(|it| fold(it)));
        merge.searches = self.searches_changed_by(|| self.empty_into(from, into, &names))?;
        if from.kind == CategoryKind::Pool {
            return Ok(merge);
        }
        let prefixes = [store::category::prefixes(self.db, into)?, names].concat();
        for tag in store::tag::in_category(self.db, into.id)? {
            if let Some(twin) = self.unprefixed_twin(tag, &prefixes)? {
                merge
                    .merges
                    .push(self.merge_tag_fully(tag, twin, MergedNames::KeepAsAliases)?);
            }
        }
        // The default category has no prefix. In any other, the tags keep their spellings.
        if into.is_default {
            self.respell_all(&tags)?;
        }
        Ok(merge)
    }

    /// Moves the members, deletes the category, and lets its `names` lead to the other.
    fn empty_into(&self, from: &Category, into: &Category, names: &[String]) -> Result<()> {
        let adds_posts = !store::category::members(self.db, into)?.is_empty();
        self.merge_in_limits(Thing::Category, [from.id.0, into.id.0], adds_posts)?;
        self.rename_in_searches(Nameable::Category(from.kind), &from.name, &into.name)?;
        store::category::move_members(self.db, from, into.id)?;
        self.remove_category(from)?;
        let heir = Some(into.id).filter(|_| !into.is_default);
        let mut prefixes = names.iter().filter(|_| from.kind == CategoryKind::Tag);
        prefixes.try_for_each(|name| store::category::set_alias(self.db, name, heir))
    }

    /// For `creator:ada`, the tag of its category that is named `ada`, or else `artist:ada`.
    fn unprefixed_twin(&self, tag: TagId, prefixes: &[String]) -> Result<Option<TagId>> {
        let name = fold(&store::names::of(self.db, tag)?[0]);
        let Some((_, bare)) = name
            .split_once(':')
            .filter(|it| prefixes.iter().any(|prefix| prefix == it.0))
        else {
            return Ok(None);
        };
        let category = store::tag::get(self.db, tag)?.category;
        let prefixed = prefixes.iter().map(|prefix| format!("{prefix}:{bare}"));
        for other in [bare.to_owned()]
            .into_iter()
            .chain(prefixed.take_while(|it| *it != name))
        {
            if let Some(twin) = store::names::owner(self.db, &other)?.filter(|&it| it != tag)
                && store::tag::get(self.db, twin)?.category == category
            {
                return Ok(Some(twin));
            }
        }
        Ok(None)
    }
}

impl CategoryMerge {
    pub fn undo(&self, edit: &Edit) -> Result<Undone> {
        if store::category::find(edit.db, self.kind, &self.name)?.is_some() {
            return Ok(Undone::NOTHING);
        }
        let mut is_complete = true;
        for merge in self.merges.iter().rev() {
            is_complete &= merge.undo(edit)?.is_complete;
        }
        let look = (self.name.as_str(), self.color.as_str(), self.order);
        store::category::insert(edit.db, Some(self.id), self.kind, look, self.created)?;
        let described = describe(&store::category::get(edit.db, self.id)?);
        edit.record(self.kind.resource(), &self.name, Change::Created(described))?;
        if self.kind == CategoryKind::Tag {
            store::category::set_alias(edit.db, &self.name, None)?;
        }
        for alias in &self.aliases {
            store::category::set_alias(edit.db, alias, Some(self.id))?;
        }
        for moved in &self.tags {
            is_complete &= moved.undo(edit)?;
        }
        let mut pools = store::pool::in_category(edit.db, self.into)?;
        pools.retain(|pool| self.pools.contains(pool));
        is_complete &= pools.len() == self.pools.len();
        (pools.into_iter())
            .try_for_each(|pool| store::pool::set_category(edit.db, pool, self.id))?;
        edit.revert_searches(&self.searches)?;
        Ok(Undone {
            count: 2,
            is_complete,
        })
    }
}
