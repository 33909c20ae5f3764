//! What a bulk edit changed, and taking that back.

use std::collections::HashSet;

use roaring::RoaringBitmap;
use serde::{Deserialize, Serialize};

use crate::{
    library::{Edit, posts},
    model::{PoolId, PostId, PostState, Result, Safety, TagId, Time, Undone},
    store,
};

#[derive(Default, Serialize, Deserialize)]
pub struct BulkChanges {
    /// Whether the post gained the tag, or lost it. One post's entries are together.
    pub taggings: Vec<(PostId, TagId, bool)>,
    /// Before and after.
    pub safeties: Vec<(PostId, Safety, Safety)>,
    /// Whether it was in the inbox, and when it had left that.
    pub inboxes: Vec<(PostId, bool, Option<Time>)>,
    pub joined: Option<(PoolId, Vec<PostId>)>,
    /// With their positions.
    pub left: Option<(PoolId, Vec<(PostId, i64)>)>,
    pub trashed: Vec<PostId>,
    pub time_trashed: Option<Time>,
}

impl BulkChanges {
    /// The post of each change.
    fn posts(&self) -> impl Iterator<Item = PostId> {
        let joined = self.joined.iter().flat_map(|(_, posts)| posts);
        let left = self.left.iter().flat_map(|(_, places)| places);
        (self.taggings.iter().map(|it| it.0))
            .chain(self.safeties.iter().map(|it| it.0))
            .chain(self.inboxes.iter().map(|it| it.0))
            .chain(left.map(|it| it.0))
            .chain(joined.chain(&self.trashed).copied())
    }

    pub fn post_count(&self) -> u64 {
        self.posts().map(|id| id.0).collect::<RoaringBitmap>().len()
    }

    pub fn undo(&self, edit: &Edit) -> Result<Undone> {
        // The post of each change that is reversed.
        let mut reversed = Vec::new();
        for &id in &self.trashed {
            let post = posts::existing(edit.db, id)?;
            if post.state == PostState::Trashed && post.removed == self.time_trashed {
                edit.restore(post)?;
                reversed.push(id);
            }
        }
        for &(id, inbox, archived) in &self.inboxes {
            let mut post = posts::existing(edit.db, id)?;
            if post.inbox != inbox {
                (post.inbox, post.archived) = (inbox, archived);
                store::post::update(edit.db, &post)?;
                reversed.push(id);
            }
        }
        for &(id, before, after) in &self.safeties {
            let mut post = posts::existing(edit.db, id)?;
            if post.safety == after {
                edit.set_safety(&mut post, before)?;
                reversed.push(id);
            }
        }
        reversed.extend(self.undo_taggings(edit)?);
        if let Some((pool, ids)) = &self.joined {
            reversed.extend(edit.leave_pool(*pool, ids)?.iter().map(|it| it.0));
        }
        if let Some((pool, places)) = &self.left
            && !store::pool::many(edit.db, &[*pool])?.is_empty()
        {
            reversed.extend(edit.join_pool(*pool, places)?);
        }

        let is_all = reversed.len() == self.posts().count();
        reversed.sort_unstable();
        reversed.dedup();
        // Nobody sees what came back to a post that was deleted for good.
        let gone = store::post_lists::in_state(edit.db, &reversed, PostState::Deleted)?.len();
        Ok(Undone {
            count: (reversed.len() - gone) as u64,
            is_complete: is_all && gone == 0,
        })
    }

    /// A tag that has been deleted since does not come back.
    fn undo_taggings(&self, edit: &Edit) -> Result<Vec<PostId>> {
        let tags: HashSet<_> = self.taggings.iter().map(|&(_, tag, _)| tag).collect();
        let rows = store::tag::many(edit.db, &Vec::from_iter(tags))?;
        let existing: HashSet<_> = rows.iter().map(|row| row.id).collect();
        let mut reversed = Vec::new();
        for entries in self.taggings.chunk_by(|a, b| a.0 == b.0) {
            let tags = |gained: bool| -> Vec<_> {
                let chosen = entries.iter().filter(|it| it.2 == gained).map(|it| it.1);
                chosen.filter(|tag| existing.contains(tag)).collect()
            };
            let post = entries[0].0;
            let done = edit.retag_back(post, &tags(false), &tags(true))?;
            reversed.extend(done.added.iter().chain(&done.removed).map(|_| post));
        }
        Ok(reversed)
    }
}
