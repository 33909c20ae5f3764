//! Merging one pool into another so that nothing is lost, and taking that back.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::existing;
use crate::{
    library::{Edit, Library, categories, renaming::Rewritten},
    model::{
        Actor, CategoryId, CategoryKind, Changed, PoolId, PostId, Privilege, Result, Time,
        Undoable, Undone, joined_descriptions,
    },
    store,
};

/// The pool that a merge removed, and what the other gained.
#[derive(Serialize, Deserialize)]
pub struct PoolMerge {
    id: PoolId,
    names: Vec<String>,
    category: CategoryId,
    description: String,
    created: Time,
    posts: Vec<PostId>,
    into: PoolId,
    joint_description: Changed<String>,
    gained_posts: Vec<PostId>,
    searches: Rewritten,
}

impl Library {
    /// Unlike [`Library::merge_pools`], which does as the booru APIs specify, it keeps the
    /// description, and can keep the names as aliases.
    pub fn merge_pools_fully(
        &self,
        actor: &Actor,
        [id, into]: [PoolId; 2],
        keep_names: bool,
    ) -> Result<Undoable> {
        self.require(actor, Privilege::PoolsMerge)?;
        if keep_names {
            self.require(actor, Privilege::PoolsEditNames)?;
        }
        self.write(actor, |edit| {
            let (removed, kept) = (existing(edit.db, id)?, existing(edit.db, into)?);
            let joint = joined_descriptions(&kept.description, &removed.description);
            let posts = store::pool::all_post_ids(edit.db, id)?;
            let had: HashSet<_> = store::pool::all_post_ids(edit.db, into)?
                .into_iter()
                .collect();
            let searches = edit.searches_changed_by(|| edit.merge_pool(id, into))?;
            edit.change_pool(&existing(edit.db, into)?, |edit| {
                if keep_names {
                    store::names::set(edit.db, into, &[&kept.names[..], &removed.names].concat())?;
                }
                store::pool::set_description(edit.db, into, &joint)
            })?;
            let merge = PoolMerge {
                id,
                names: removed.names,
                category: categories::existing(edit.db, CategoryKind::Pool, &removed.category)?.id,
                description: removed.description,
                created: removed.revision.created,
                gained_posts: posts
                    .iter()
                    .copied()
                    .filter(|it| !had.contains(it))
                    .collect(),
                posts,
                into,
                searches,
                joint_description: Changed(kept.description, joint),
            };
            edit.keep_for_undo(&[Privilege::PoolsMerge], 2, merge)
        })
    }
}

impl PoolMerge {
    pub fn undo(&self, edit: &Edit) -> Result<Undone> {
        let names = edit.reclaimable_names(self.into, &self.names)?;
        if names.is_empty() {
            return Ok(Undone::NOTHING);
        }
        let mut is_complete = names == self.names;
        if let Some(kept) = store::pool::many(edit.db, &[self.into])?.pop() {
            let mut description = kept.description.clone();
            is_complete &= self.joint_description.revert(&mut description);
            edit.change_pool(&kept, |edit| {
                edit.give_up_names(kept.id, &names)?;
                store::pool::remove(edit.db, kept.id, &self.gained_posts)?;
                store::pool::set_description(edit.db, kept.id, &description)
            })?;
        }
        let category = categories::or_default(edit.db, CategoryKind::Pool, self.category)?;
        // A pull may have given the id to another pool.
        let is_free = store::pool::many(edit.db, &[self.id])?.is_empty();
        let id = store::pool::insert(
            edit.db,
            is_free.then_some(self.id),
            category.id,
            self.created,
        )?;
        store::names::set(edit.db, id, &names)?;
        store::pool::set_description(edit.db, id, &self.description)?;
        store::pool::set_posts(edit.db, id, &self.posts)?;
        edit.record_new_pool(id)?;
        edit.revert_searches(&self.searches)?;
        Ok(Undone {
            count: 2,
            is_complete,
        })
    }
}
