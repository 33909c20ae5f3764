//! What a bulk edit changed, and taking that back.

use std::collections::HashSet;

use roaring::RoaringBitmap;
use serde::{Deserialize, Serialize};

use crate::{
    library::{Edit, posts, privileges::signed_in, tags::moves::TagMove},
    model::{PoolId, Post, PostId, PostState, Result, Safety, TagId, Taken, Time, Turn, Undone},
    store,
};

/// A value of each post, before and after.
type Values<T> = Vec<(PostId, T, T)>;

#[derive(Default, Serialize, Deserialize)]
pub struct BulkChanges {
    /// Whether the post gained the tag, or lost it. One post's entries are together.
    pub taggings: Vec<(PostId, TagId, bool)>,
    /// The tags that a typed prefix took out of the default category.
    pub moved_tags: Vec<TagMove>,
    pub safeties: Values<Safety>,
    pub turns: Values<Turn>,
    pub dates: Values<Option<Taken>>,
    pub stars: Values<u8>,
    /// Since when it had been a favourite of the actor, if it had.
    pub favorites: Vec<(PostId, Option<Time>)>,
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
            .chain(self.turns.iter().map(|it| it.0))
            .chain(self.dates.iter().map(|it| it.0))
            .chain(self.stars.iter().map(|it| it.0))
            .chain(self.favorites.iter().map(|it| it.0))
            .chain(self.inboxes.iter().map(|it| it.0))
            .chain(left.map(|it| it.0))
            .chain(joined.chain(&self.trashed).copied())
    }

    /// An edit that only moved a tag counts as one, so that it is offered for undoing.
    pub fn post_count(&self) -> u64 {
        let posts = self.posts().map(|id| id.0).collect::<RoaringBitmap>();
        posts.len().max(u64::from(!self.moved_tags.is_empty()))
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
        reversed.extend(revert(
            edit,
            &self.safeties,
            |it| it.safety,
            Edit::set_safety,
        )?);
        reversed.extend(revert(edit, &self.turns, |it| it.turn, Edit::set_turn)?);
        reversed.extend(revert(edit, &self.dates, |it| it.taken, Edit::set_taken)?);
        reversed.extend(revert(
            edit,
            &self.stars,
            |it| it.stars,
            |edit, post, stars| edit.set_stars(post, stars),
        )?);
        for &(id, since) in &self.favorites {
            let user = signed_in(edit.actor)?;
            if store::reaction::favorite_since(edit.db, id, user)?.is_some() != since.is_some() {
                store::reaction::set_favorite(edit.db, id, user, since)?;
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

        let mut moved_back = 0;
        for moved in &self.moved_tags {
            moved_back += usize::from(moved.undo(edit)?);
        }
        let is_all = reversed.len() == self.posts().count() && moved_back == self.moved_tags.len();
        reversed.sort_unstable();
        reversed.dedup();
        // Nobody sees what came back to a post that was deleted for good.
        let gone = store::post_lists::in_state(edit.db, &reversed, PostState::Deleted)?.len();
        Ok(Undone {
            count: (reversed.len() - gone).max(moved_back.min(1)) as u64,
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

/// Sets back the values that have not been changed again, and returns their posts.
fn revert<'a, T: Copy + PartialEq>(
    edit: &Edit<'a>,
    values: &Values<T>,
    get: fn(&Post) -> T,
    set: fn(&Edit<'a>, &mut Post, T) -> Result<()>,
) -> Result<Vec<PostId>> {
    let mut reversed = Vec::new();
    for &(id, before, after) in values {
        let mut post = posts::existing(edit.db, id)?;
        if get(&post) == after {
            set(edit, &mut post, before)?;
            reversed.push(id);
        }
    }
    Ok(reversed)
}
