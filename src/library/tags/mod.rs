//! Operations on tags: reading, editing, merging and deleting them.

pub mod browse;
pub mod changes;
pub mod foreign;
pub mod key_rules;
pub mod merge;
pub mod moves;
pub mod namespaces;
pub mod removed;
pub mod tagging;
pub mod typed;

use std::{collections::HashMap, sync::Arc};

use serde::Serialize;

use self::key_rules::RewrittenRules;
use super::{
    Edit, Library, Merge, categories,
    history::{properties, unless_empty},
    names::nameless,
    privileges::any_present,
};
use crate::{
    model::{
        Actor, CategoryKind, Change, Error, LinkKind, Page, Privilege, Problem, Properties,
        Resource, Result, Subject, Tag, TagId, TagName, TagSummary, Version, Window, excerpt,
    },
    search::{Nameable, Thing, View},
    store::{self, Db},
};

/// The parts of a tag to set. Those that are `None` stay as they are.
#[derive(Default)]
pub struct TagEdit {
    pub names: Option<Vec<TagName>>,
    pub category: Option<String>,
    pub description: Option<String>,
    pub implications: Option<Vec<TagName>>,
    pub suggestions: Option<Vec<TagName>>,
}

/// What a merge does with the names of the removed tag.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MergedNames {
    Drop,
    KeepAsAliases,
}

const MOST_SIBLINGS: usize = 50;

impl Library {
    pub fn tags(&self, actor: &Actor, query: &str, window: Window) -> Result<Page<Tag>> {
        self.require(actor, Privilege::TagsList)?;
        self.view(actor, |view| {
            view.tags(query, actor.zone(), window)?
                .load(|ids| load(view, ids))
        })
    }

    pub fn tag(&self, actor: &Actor, name: &str) -> Result<Tag> {
        self.require(actor, Privilege::TagsView)?;
        self.view(actor, |view| load_one(view, seen(view, name)?))
    }

    /// The tags that most often share a post with this one, and how often.
    pub fn tag_siblings(&self, actor: &Actor, name: &str) -> Result<Vec<(Tag, u32)>> {
        self.require(actor, Privilege::TagsView)?;
        self.view(actor, |view| {
            let siblings = view.siblings(seen(view, name)?, MOST_SIBLINGS)?;
            let (ids, counts): (Vec<_>, Vec<_>) = siblings.into_iter().unzip();
            Ok(load(view, &ids)?.into_iter().zip(counts).collect())
        })
    }

    pub fn create_tag(&self, actor: &Actor, mut tag: TagEdit) -> Result<Tag> {
        self.require(actor, Privilege::TagsCreate)?;
        let id = self.write(actor, |edit| {
            let names = tag.names.take().unwrap_or_default();
            let first = names.first().ok_or_else(|| nameless(Subject::Tag))?;
            let category =
                categories::chosen(edit.db, CategoryKind::Tag, tag.category.take().as_deref())?;
            let spelling = edit.free_spelling(first.as_ref(), &category, None)?;
            let id = store::tag::insert(edit.db, category.id, spelling.as_ref(), edit.now)?;
            edit.rename(id, &names, Subject::Tag)?;
            edit.apply_to_tag(id, tag)?;
            edit.record_new_tag(id)?;
            Ok(id)
        })?;
        self.view(actor, |view| load_one(view, id))
    }

    pub fn update_tag(
        &self,
        actor: &Actor,
        name: &str,
        version: Option<Version>,
        change: TagEdit,
    ) -> Result<Tag> {
        let parts = [
            (change.names.is_some(), Privilege::TagsEditNames),
            (change.category.is_some(), Privilege::TagsEditCategory),
            (change.description.is_some(), Privilege::TagsEditDescription),
            (
                change.implications.is_some(),
                Privilege::TagsEditImplications,
            ),
            (change.suggestions.is_some(), Privilege::TagsEditSuggestions),
        ];
        if !any_present(&parts) {
            return self.tag(actor, name);
        }
        self.require_each(actor, &parts)?;
        let id = self.write(actor, |edit| {
            let id = current(edit.db, name, version)?;
            edit.change_tag(id, |edit| edit.apply_to_tag(id, change))?;
            Ok(id)
        })?;
        self.view(actor, |view| load_one(view, id))
    }

    /// Deletes a tag, which takes it off every post.
    pub fn delete_tag(&self, actor: &Actor, name: &str, version: Option<Version>) -> Result<()> {
        self.require(actor, Privilege::TagsDelete)?;
        self.write(actor, |edit| {
            edit.delete_tag(current(edit.db, name, version)?)
        })
    }

    pub fn merge_tags(
        &self,
        actor: &Actor,
        merge: Merge<String>,
        names: MergedNames,
    ) -> Result<Tag> {
        self.require(actor, Privilege::TagsMerge)?;
        let id = self.write(actor, |edit| {
            let from = current(edit.db, &merge.remove, merge.remove_version)?;
            let into = current(edit.db, &merge.into, merge.into_version)?;
            edit.merge_tag(from, into, names)?;
            Ok(into)
        })?;
        self.view(actor, |view| load_one(view, id))
    }
}

impl Edit<'_> {
    pub fn delete_tag(&self, id: TagId) -> Result<()> {
        let (name, described) = describe(self.db, id)?;
        self.retire_names(id, &[])?;
        store::tag::delete(self.db, id)?;
        self.record(Resource::Tag, name, Change::Deleted(described))
    }

    pub fn merge_tag(
        &self,
        from: TagId,
        into: TagId,
        names: MergedNames,
    ) -> Result<RewrittenRules> {
        let heir = |tag| if tag == from { into } else { tag };
        let merged = self.keeping_key_rules(heir, || self.absorb_tag(from, into, names));
        merged.map(|((), rules)| rules)
    }

    fn absorb_tag(&self, from: TagId, into: TagId, names: MergedNames) -> Result<()> {
        if from == into {
            let message = "A tag cannot be merged with itself. Name two different tags.";
            return Err(Problem::Cycle.of(Subject::Tag, message));
        }
        let (removed, kept) = (
            store::names::of(self.db, from)?,
            store::names::of(self.db, into)?,
        );
        self.record(Resource::Tag, &removed[0], Change::Merged(kept[0].clone()))?;
        self.merge_in_limits(
            Thing::Tag,
            [from.0, into.0],
            store::tag::has_more_than(self.db, into, from)?,
        )?;
        self.hand_over_namespaces(from, into)?;
        store::tag::merge(self.db, from, into)?;
        store::sync::set_heir(self.db, Resource::Tag, [from.0, into.0])?;
        if names == MergedNames::Drop {
            self.retire_names(from, &[])?;
        }
        store::tag::delete(self.db, from)?;
        if names == MergedNames::KeepAsAliases {
            store::names::set(self.db, into, &[kept, removed].concat())?;
        } else {
            for name in &removed {
                self.rename_in_searches(Nameable::Tag, name, &kept[0])?;
            }
        }
        self.require_no_cycle(into)?;
        store::revision::bump(self.db, into, self.now)
    }

    /// Runs an edit of one tag, and gives it a new version and an entry in the history.
    pub fn change_tag(&self, id: TagId, work: impl FnOnce(&Self) -> Result<()>) -> Result<()> {
        let (_, before) = describe(self.db, id)?;
        work(self)?;
        let (name, after) = describe(self.db, id)?;
        store::revision::bump(self.db, id, self.now)?;
        self.record_difference(Resource::Tag, name, &before, &after)
            .map(drop)
    }

    /// Makes one tag imply another, unless it does already, directly or not.
    pub fn imply(&self, tag: TagId, implied: TagId) -> Result<()> {
        if tag != implied && !store::tag::implies(self.db, tag, implied)? {
            self.imply_directly(tag, implied)?;
        }
        Ok(())
    }

    /// Says whether the link is new.
    fn imply_directly(&self, tag: TagId, implied: TagId) -> Result<bool> {
        let link = (tag, LinkKind::Implication, implied);
        if store::tag::links(self.db, &[tag])?.contains(&link) {
            return Ok(false);
        }
        if store::tag::implies(self.db, implied, tag)? {
            let message = format!(
                "`{}` cannot imply `{}`, which implies it. Remove an implication of that cycle.",
                store::names::of(self.db, tag)?[0],
                store::names::of(self.db, implied)?[0],
            );
            return Err(Problem::Cycle.of(Subject::TagLink, message));
        }
        self.change_tag(tag, |edit| {
            store::tag::link(edit.db, tag, LinkKind::Implication, implied).map(drop)
        })?;
        Ok(true)
    }

    pub fn record_new_tag(&self, id: TagId) -> Result<()> {
        let (name, described) = describe(self.db, id)?;
        self.record(Resource::Tag, name, Change::Created(described))
    }

    fn apply_to_tag(&self, id: TagId, change: TagEdit) -> Result<()> {
        let work = || self.set_parts_of_tag(id, change);
        self.keeping_key_rules(|tag| tag, work).map(drop)
    }

    fn set_parts_of_tag(&self, id: TagId, change: TagEdit) -> Result<()> {
        let mut row = store::tag::get(self.db, id)?;
        let spelled_from = (store::names::of(self.db, id)?.swap_remove(0), row.category);
        if let Some(names) = &change.names {
            self.retire_names(id, names)?;
            self.rename(id, names, Subject::Tag)?;
        }
        if let Some(category) = &change.category {
            row.category = categories::existing(self.db, CategoryKind::Tag, category)?.id;
        }
        row.description = change.description.unwrap_or(row.description);
        store::tag::update(self.db, &row)?;
        if spelled_from != (store::names::of(self.db, id)?.swap_remove(0), row.category) {
            self.respell_all(&[id])?;
        }
        for (kind, names) in [
            (LinkKind::Implication, change.implications),
            (LinkKind::Suggestion, change.suggestions),
        ] {
            let Some(names) = names else { continue };
            store::tag::clear_links(self.db, id, kind)?;
            for other in self.ensure_tags(&names)? {
                if other == id {
                    let message = format!(
                        "A tag cannot be its own {kind}. Leave its names out of that list."
                    );
                    return Err(Problem::Cycle.of(Subject::TagLink, message));
                }
                store::tag::link(self.db, id, kind, other)?;
            }
        }
        self.require_no_cycle(id)
    }

    fn require_no_cycle(&self, id: TagId) -> Result<()> {
        if !store::tag::implies(self.db, id, id)? {
            return Ok(());
        }
        let message = format!(
            "`{}` would imply itself through other tags. Remove an implication of that cycle first.",
            store::names::of(self.db, id)?[0]
        );
        Err(Problem::Cycle.of(Subject::TagLink, message))
    }
}

pub fn existing(db: &Db, name: &str) -> Result<TagId> {
    store::names::owner(db, name)?.ok_or_else(|| absent(name))
}

/// The same, unless only hidden posts have it.
pub fn seen(view: &View, name: &str) -> Result<TagId> {
    let id = existing(view.db, name)?;
    view.tag(id).map(|_| id).ok_or_else(|| absent(name))
}

fn absent(name: &str) -> Error {
    Problem::NotFound.of(
        Subject::Tag,
        format!("There is no tag `{}`.", excerpt(name)),
    )
}

/// The tag of this name, if it is still at the version that the client saw.
fn current(db: &Db, name: &str, version: Option<Version>) -> Result<TagId> {
    let id = existing(db, name)?;
    store::tag::get(db, id)?.revision.expect(version)?;
    Ok(id)
}

fn load(view: &View, ids: &[TagId]) -> Result<Vec<Tag>> {
    let mut links: HashMap<_, Vec<Arc<TagSummary>>> = HashMap::new();
    for (id, kind, other) in store::tag::links(view.db, ids)? {
        links
            .entry((id, kind))
            .or_default()
            .extend(view.tag(other).cloned());
    }
    let mut linked = |id, kind| {
        let mut tags = links.remove(&(id, kind)).unwrap_or_default();
        TagSummary::sort(&mut tags);
        tags
    };
    let tags = store::tag::many(view.db, ids)?
        .into_iter()
        .filter_map(|row| {
            Some(Tag {
                summary: view.known_tag(row.id)?.clone(),
                revision: row.revision,
                description: row.description,
                implications: linked(row.id, LinkKind::Implication),
                suggestions: linked(row.id, LinkKind::Suggestion),
            })
        });
    Ok(tags.collect())
}

fn load_one(view: &View, id: TagId) -> Result<Tag> {
    let deleted = || Problem::NotFound.of(Subject::Tag, "The tag has just been deleted.");
    load(view, &[id])?.pop().ok_or_else(deleted)
}

/// A tag's shown name and its properties, for the history.
fn describe(db: &Db, id: TagId) -> Result<(String, Properties)> {
    #[derive(Serialize)]
    struct Fields<'a> {
        names: &'a [String],
        category: String,
        description: Option<&'a str>,
        implications: Vec<String>,
        suggestions: Vec<String>,
    }
    let (row, mut names) = (store::tag::get(db, id)?, store::names::of(db, id)?);
    let described = properties(Fields {
        names: &names,
        category: store::category::get(db, row.category)?.name,
        description: unless_empty(&row.description),
        implications: store::tag::linked_names(db, id, LinkKind::Implication)?,
        suggestions: store::tag::linked_names(db, id, LinkKind::Suggestion)?,
    });
    Ok((names.swap_remove(0), described))
}
