//! Changing many posts in one transaction.

use std::collections::{BTreeSet, HashSet};

use super::{bulk_undo::BulkChanges, corrections::taken_by_file};
use crate::{
    library::{Edit, Library, pools, posts, privileges::signed_in, tags::typed},
    model::{
        Actor, DateChange, PoolId, Post, PostId, PostState, Privilege, Problem, Result, Safety,
        Subject, TagId, TagName, Turn, Undoable,
    },
    store,
};

pub enum Selection {
    Ids(Vec<PostId>),
    Query(String),
}

/// What to do to each post.
pub struct BulkChange {
    pub add_tags: Vec<TagName>,
    pub remove_tags: Vec<TagName>,
    pub safety: Option<Safety>,
    pub add_to_pool: Option<PoolId>,
    pub remove_from_pool: Option<PoolId>,
    /// After the turn that a post has. Only still pictures are turned.
    pub turn: Option<Turn>,
    pub taken: Option<DateChange>,
    /// From 1 to 5, or 0 for none.
    pub stars: Option<u8>,
    /// Of the actor.
    pub favorite: Option<bool>,
    pub inbox: Option<bool>,
    pub trash: bool,
}

impl BulkChange {
    /// One post takes only the privileges that editing it alone would.
    fn privileges(&self, is_one_post: bool) -> Vec<Privilege> {
        use Privilege::{
            PoolsEditPosts, PostsBulkEditDelete, PostsBulkEditSafety, PostsBulkEditTags,
            PostsDelete, PostsEditFlags, PostsEditSafety, PostsEditSource, PostsEditTags,
            PostsFavorite, PostsScore,
        };

        let tags = !self.add_tags.is_empty() || !self.remove_tags.is_empty();
        let pools = self.add_to_pool.or(self.remove_from_pool).is_some();
        let parts = [
            (
                tags || self.inbox.is_some(),
                PostsEditTags,
                PostsBulkEditTags,
            ),
            (self.safety.is_some(), PostsEditSafety, PostsBulkEditSafety),
            (self.turn.is_some(), PostsEditFlags, PostsBulkEditTags),
            (self.taken.is_some(), PostsEditSource, PostsBulkEditTags),
            (self.stars.is_some(), PostsScore, PostsBulkEditTags),
            (self.favorite.is_some(), PostsFavorite, PostsFavorite),
            (pools, PoolsEditPosts, PoolsEditPosts),
            (self.trash, PostsDelete, PostsBulkEditDelete),
        ];
        let present = parts.into_iter().filter(|&(present, ..)| present);
        present
            .flat_map(|(_, one, many)| [one, if is_one_post { one } else { many }])
            .collect()
    }

    fn needs_rows(&self) -> bool {
        self.safety.is_some()
            || self.turn.is_some()
            || self.taken.is_some()
            || self.stars.is_some()
            || self.inbox.is_some()
            || self.trash
    }
}

impl Library {
    /// Of several posts, those that are no longer active are passed over. They join a pool in the
    /// order of the selection.
    pub fn bulk_edit(
        &self,
        actor: &Actor,
        selection: Selection,
        except: &[PostId],
        change: &BulkChange,
    ) -> Result<Undoable> {
        let is_one_post = matches!(&selection, Selection::Ids(ids) if ids.len() == 1);
        let privileges = change.privileges(is_one_post);
        if privileges.is_empty() {
            let message = "The edit changes nothing. Give tags, a safety, a pool, a turn, a date, \
                stars, `favorite`, `inbox` or `trash`.";
            return Err(Problem::Missing.of(Subject::Request, message));
        }
        privileges
            .iter()
            .try_for_each(|&privilege| self.require(actor, privilege))?;
        if let Some(stars @ 6..) = change.stars {
            let message = format!("{stars} stars are too many. Give from 1 to 5, or 0 for none.");
            return Err(Problem::Invalid.of(Subject::Score, message));
        }
        let mut ids = match selection {
            Selection::Ids(ids) => ids,
            Selection::Query(query) => self.post_ids(actor, &query)?,
        };
        let mut seen: HashSet<_> = except.iter().copied().collect();
        ids.retain(|&id| seen.insert(id));
        self.write(actor, |edit| {
            if let (true, [id]) = (is_one_post, ids.as_slice()) {
                let post = posts::active(edit.db, *id)?;
                if change.turn.is_some() && !post.is_still() {
                    let message =
                        format!("Post {id} is not a still picture, so it cannot be turned.");
                    return Err(Problem::Invalid.of(Subject::Request, message));
                }
            }
            let ids = store::post_lists::in_state(edit.db, &ids, PostState::Active)?;
            let trail = edit.apply_in_bulk(ids, change)?;
            edit.keep_for_undo(&privileges, trail.post_count(), trail)
        })
    }
}

impl Edit<'_> {
    fn apply_in_bulk(&self, mut ids: Vec<PostId>, change: &BulkChange) -> Result<BulkChanges> {
        let mut trail = BulkChanges::default();
        if let Some(pool) = change.remove_from_pool {
            pools::existing(self.db, pool)?;
            trail.left = Some((pool, self.leave_pool(pool, &ids)?));
        }
        if let Some(pool) = change.add_to_pool {
            pools::existing(self.db, pool)?;
            let positions = store::pool::next_position(self.db, pool)?..;
            let places: Vec<_> = ids.iter().copied().zip(positions).collect();
            trail.joined = Some((pool, self.join_pool(pool, &places)?));
        }
        // The rest is quickest in the order of the tables.
        ids.sort_unstable();
        if !ids.is_empty() {
            self.retag_in_bulk(&ids, change, &mut trail)?;
        }
        if let Some(favorite) = change.favorite {
            self.favor_in_bulk(&ids, favorite, &mut trail)?;
        }
        if change.needs_rows() {
            for batch in ids.chunks(500) {
                for post in store::post::many(self.db, batch)? {
                    self.change_row(post, change, &mut trail)?;
                }
            }
        }
        Ok(trail)
    }

    fn retag_in_bulk(
        &self,
        ids: &[PostId],
        change: &BulkChange,
        trail: &mut BulkChanges,
    ) -> Result<()> {
        let (add, moves) = self.typed_tags(&change.add_tags)?;
        trail.moved_tags = moves;
        let mut remove = BTreeSet::<TagId>::new();
        for name in &change.remove_tags {
            let tag = typed::find(self.db, name)?;
            if tag.is_some_and(|tag| add.contains(&tag)) {
                let message = format!("`{name}` cannot be both added and removed. Choose one.");
                return Err(Problem::Invalid.of(Subject::Request, message));
            }
            remove.extend(tag);
        }
        let remove = Vec::from_iter(remove);
        for &post in ids {
            let done = self.retag(post, &add, &remove)?;
            let added = done.added.into_iter().map(|tag| (post, tag, true));
            let removed = done.removed.into_iter().map(|tag| (post, tag, false));
            trail.taggings.extend(added.chain(removed));
        }
        Ok(())
    }

    fn favor_in_bulk(&self, ids: &[PostId], favorite: bool, trail: &mut BulkChanges) -> Result<()> {
        let user = signed_in(self.actor)?;
        for &post in ids {
            let since = store::reaction::favorite_since(self.db, post, user)?;
            if since.is_some() != favorite {
                trail.favorites.push((post, since));
                store::reaction::set_favorite(self.db, post, user, favorite.then_some(self.now))?;
            }
        }
        Ok(())
    }

    fn change_row(
        &self,
        mut post: Post,
        change: &BulkChange,
        trail: &mut BulkChanges,
    ) -> Result<()> {
        if let Some(safety) = change.safety.filter(|&safety| safety != post.safety) {
            trail.safeties.push((post.id, post.safety, safety));
            self.set_safety(&mut post, safety)?;
        }
        if let Some(more) = change
            .turn
            .and_then(Turn::unless_none)
            .filter(|_| post.is_still())
        {
            let turn = post.turn.then(more);
            trail.turns.push((post.id, post.turn, turn));
            self.set_turn(&mut post, turn)?;
        }
        if let Some(date_change) = change.taken {
            let taken = date_change.apply(post.taken, || taken_by_file(self.db, &post))?;
            if taken != post.taken {
                trail.dates.push((post.id, post.taken, taken));
                self.set_taken(&mut post, taken)?;
            }
        }
        if let Some(stars) = change.stars.filter(|&stars| stars != post.stars) {
            trail.stars.push((post.id, post.stars, stars));
            self.set_stars(&post, stars)?;
        }
        if let Some(inbox) = change.inbox.filter(|&inbox| inbox != post.inbox) {
            self.require_may_change(post.id)?;
            trail.inboxes.push((post.id, post.inbox, post.archived));
            (post.inbox, post.archived) = (inbox, (!inbox).then_some(self.now));
            store::post::update(self.db, &post)?;
        }
        if change.trash {
            trail.trashed.push(post.id);
            trail.time_trashed = Some(self.now);
            self.trash(post, None)?;
        }
        Ok(())
    }
}
