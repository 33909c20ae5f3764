//! Merging one tag into another so that nothing is lost, and taking that back.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::{MergedNames, existing};
use crate::{
    library::{Edit, Library, categories, saved_searches::Rewritten},
    model::{
        Actor, CategoryId, CategoryKind, Changed, LinkKind, PostId, Privilege, Result, TagId, Time,
        Undoable, Undone, joined_descriptions,
    },
    store,
};

type Link = (TagId, LinkKind, TagId);

/// The tag that a merge removed, and what the other gained.
#[derive(Serialize, Deserialize)]
pub struct TagMerge {
    id: TagId,
    names: Vec<String>,
    category: CategoryId,
    spelling: String,
    description: String,
    created: Time,
    links: Vec<Link>,
    /// With whether each had the other tag already.
    posts: Vec<(PostId, bool)>,
    into: TagId,
    joint_description: Changed<String>,
    gained_links: Vec<Link>,
    searches: Rewritten,
}

impl Library {
    /// Unlike [`Library::merge_tags`], which does as the booru APIs specify, it keeps the
    /// description.
    pub fn merge_tags_fully(
        &self,
        actor: &Actor,
        [from, into]: [&str; 2],
        names: MergedNames,
    ) -> Result<Undoable> {
        self.require(actor, Privilege::TagsMerge)?;
        if names == MergedNames::KeepAsAliases {
            self.require(actor, Privilege::TagsEditNames)?;
        }
        self.write(actor, |edit| {
            let (id, into) = (existing(edit.db, from)?, existing(edit.db, into)?);
            let (removed, mut kept) = (
                store::tag::get(edit.db, id)?,
                store::tag::get(edit.db, into)?,
            );
            let joint = joined_descriptions(&kept.description, &removed.description);
            let had: HashSet<_> = store::tag::posts_with(edit.db, into)?.into_iter().collect();
            let posts = store::tag::posts_with(edit.db, id)?.into_iter();
            let old_links = store::tag::links_with(edit.db, into)?;
            let mut merge = TagMerge {
                id,
                names: store::names::of(edit.db, id)?,
                category: removed.category,
                spelling: removed.spelling,
                description: removed.description,
                created: removed.revision.created,
                links: store::tag::links_with(edit.db, id)?,
                posts: posts.map(|post| (post, had.contains(&post))).collect(),
                into,
                joint_description: Changed(kept.description, joint.clone()),
                gained_links: Vec::new(),
                searches: Rewritten::default(),
            };
            kept.description = joint;
            edit.change_tag(into, |edit| store::tag::update(edit.db, &kept))?;
            merge.searches = edit.searches_changed_by(|| edit.merge_tag(id, into, names))?;
            merge.gained_links = store::tag::links_with(edit.db, into)?;
            merge.gained_links.retain(|link| !old_links.contains(link));
            edit.keep_for_undo(&[Privilege::TagsMerge], 2, merge)
        })
    }
}

impl TagMerge {
    pub fn undo(&self, edit: &Edit) -> Result<Undone> {
        let names = edit.reclaimable_names(self.into, &self.names)?;
        if names.is_empty() {
            return Ok(Undone::NOTHING);
        }
        let mut is_complete = names == self.names;
        if let Some(mut kept) = store::tag::many(edit.db, &[self.into])?.pop() {
            is_complete &= self.joint_description.revert(&mut kept.description);
            edit.change_tag(kept.id, |edit| {
                edit.give_up_names(kept.id, &names)?;
                (self.gained_links.iter())
                    .try_for_each(|&link| store::tag::unlink(edit.db, link))?;
                store::tag::update(edit.db, &kept)
            })?;
        }
        self.make_again(edit, &names)?;
        for &(tag, kind, other) in &self.links {
            let is_possible = store::tag::many(edit.db, &[tag, other])?.len() == 2
                && !(kind == LinkKind::Implication && store::tag::implies(edit.db, other, tag)?);
            is_complete &= is_possible && store::tag::link(edit.db, tag, kind, other)?;
        }
        edit.record_new_tag(self.id)?;
        edit.revert_searches(&self.searches)?;
        for &(post, had_other) in &self.posts {
            let gained = (!had_other).then_some(self.into);
            edit.retag_back(post, &[self.id], gained.as_slice())?;
        }
        Ok(Undone {
            count: 2,
            is_complete,
        })
    }

    /// Under its old id, by which earlier edits are undone.
    fn make_again(&self, edit: &Edit, names: &[String]) -> Result<()> {
        let category = categories::or_default(edit.db, CategoryKind::Tag, self.category)?;
        let spelling = match store::tag::with_spelling(edit.db, &self.spelling)? {
            None => self.spelling.clone(),
            Some(_) => edit.free_spelling(&names[0], &category, None)?.to_string(),
        };
        let values = (category.id, spelling.as_str(), self.description.as_str());
        store::tag::insert_again(edit.db, self.id, values, self.created)?;
        store::names::set(edit.db, self.id, names)?;
        (names.iter()).try_for_each(|name| store::tagging::revive_name(edit.db, name))
    }
}
