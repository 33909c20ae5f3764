//! Merging one tag into another so that nothing is lost, and taking that back.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::{
    MergedNames, existing,
    foreign::category_of,
    key_rules::RewrittenRules,
    removed::{Link, RemovedTag},
};
use crate::{
    library::{Edit, Library, renaming::Rewritten},
    model::{
        Actor, Changed, PostId, Privilege, Result, Subject, TagId, Undoable, Undone, fold,
        joined_descriptions,
    },
    store,
};

/// The tag that a merge removed, and what the other gained.
#[derive(Serialize, Deserialize)]
pub struct TagMerge {
    removed: RemovedTag,
    into: TagId,
    had_both: HashSet<PostId>,
    joint_description: Changed<String>,
    gained_links: Vec<Link>,
    searches: Rewritten,
    key_rules: RewrittenRules,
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
            let (from, into) = (existing(edit.db, from)?, existing(edit.db, into)?);
            let merge = edit.merge_tag_fully(from, into, names)?;
            edit.keep_for_undo(&[Privilege::TagsMerge], 2, merge)
        })
    }
}

impl Edit<'_> {
    pub fn merge_tag_fully(
        &self,
        from: TagId,
        into: TagId,
        names: MergedNames,
    ) -> Result<TagMerge> {
        let removed = RemovedTag::read(self.db, from)?;
        let mut kept = store::tag::get(self.db, into)?;
        let joint = joined_descriptions(&kept.description, &removed.description);
        let joint_description = Changed(
            std::mem::replace(&mut kept.description, joint.clone()),
            joint,
        );
        let mut had_both = HashSet::new();
        for &post in &removed.posts {
            had_both.extend(store::tagging::has(self.db, post, into)?.then_some(post));
        }
        let old_links = HashSet::<Link>::from_iter(store::tag::links_with(self.db, into)?);
        self.change_tag(into, |edit| store::tag::update(edit.db, &kept))?;
        let mut key_rules = RewrittenRules::new();
        let searches = self.searches_changed_by(|| {
            key_rules = self.merge_tag(from, into, names)?;
            self.drop_prefixed_names(into, &removed.names)
        })?;
        let mut gained_links = store::tag::links_with(self.db, into)?;
        gained_links.retain(|link| !old_links.contains(link));
        Ok(TagMerge {
            removed,
            into,
            had_both,
            joint_description,
            gained_links,
            searches,
            key_rules,
        })
    }

    /// An alias `creator:ada` adds nothing to the artist `ada`, which that stands for anyway.
    fn drop_prefixed_names(&self, id: TagId, gained: &[String]) -> Result<()> {
        let prefixes = store::category::prefixes(self.db, &category_of(self.db, id)?)?;
        let names = store::names::of(self.db, id)?;
        let is_needless = |name: &String| {
            gained.contains(name)
                && name.split_once(':').is_some_and(|(prefix, bare)| {
                    prefixes.contains(&fold(prefix))
                        && names.iter().any(|it| fold(it) == fold(bare))
                })
        };
        let kept = Vec::from_iter(names.iter().filter(|name| !is_needless(name)));
        if kept.len() < names.len() {
            self.rename(id, &kept, Subject::Tag)?;
        }
        Ok(())
    }
}

impl TagMerge {
    pub fn undo(&self, edit: &Edit) -> Result<Undone> {
        let removed = &self.removed;
        let names = edit.reclaimable_names(self.into, &removed.names)?;
        if names.is_empty() {
            return Ok(Undone::NOTHING);
        }
        let mut is_complete = names == removed.names;
        if let Some(mut kept) = store::tag::many(edit.db, &[self.into])?.pop() {
            is_complete &= self.joint_description.revert(&mut kept.description);
            edit.change_tag(kept.id, |edit| {
                edit.give_up_names(kept.id, &names)?;
                (self.gained_links.iter())
                    .try_for_each(|&link| store::tag::unlink(edit.db, link))?;
                store::tag::update(edit.db, &kept)
            })?;
        }
        is_complete &= removed.make_again(edit, &names)?;
        edit.revert_searches(&self.searches)?;
        edit.revert_key_rules(&self.key_rules)?;
        for &post in &removed.posts {
            let gained = (!self.had_both.contains(&post)).then_some(self.into);
            edit.retag_back(post, &[removed.id], gained.as_slice())?;
            edit.take_back_namespace(post, &removed.spelling, self.into)?;
        }
        removed.learned.restore(edit.db, removed.id)?;
        Ok(Undone {
            count: 2,
            is_complete,
        })
    }
}
