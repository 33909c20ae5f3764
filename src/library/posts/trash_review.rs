//! Looking through the trash, and restoring or deleting for good what is chosen there.

use serde::{Deserialize, Serialize};

use crate::{
    library::{CARD, Edit, Library, posts},
    model::{
        Actor, Page, PostDetails, PostId, PostState, Privilege, Result, Time, Undoable, Undone,
        Window,
    },
    store::{self, Db},
};

/// The posts that one edit restored, each with when and why it had been trashed.
#[derive(Serialize, Deserialize)]
pub struct Restored(Vec<(PostId, Option<Time>, Option<String>)>);

impl Restored {
    pub fn undo(&self, edit: &Edit) -> Result<Undone> {
        let mut count = 0;
        for (id, time, reason) in &self.0 {
            let post = posts::existing(edit.db, *id)?;
            if post.state == PostState::Active {
                edit.trash(post, reason.clone())?;
                // The edit that trashed it knows it by that time.
                let mut post = posts::existing(edit.db, *id)?;
                post.removed = *time;
                store::post::update(edit.db, &post)?;
                count += 1;
            }
        }
        Ok(Undone {
            count,
            is_complete: count == self.0.len() as u64,
        })
    }
}

impl Library {
    /// Last trashed first.
    pub fn trashed_posts(&self, actor: &Actor, window: Window) -> Result<Page<PostDetails>> {
        self.require(actor, Privilege::PostsDelete)?;
        self.view(actor, |view| {
            trash_of(view.db, actor, window)?.load(|ids| posts::load(view, actor, ids, CARD))
        })
    }

    pub fn trashed_post_ids(&self, actor: &Actor) -> Result<Vec<PostId>> {
        self.require(actor, Privilege::PostsDelete)?;
        let trash = self.read(actor, |db| trash_of(db, actor, Window::ALL));
        Ok(trash?.items)
    }

    /// Restores those of the posts that are in the trash, or all that is. Other writes get their turns
    /// meanwhile.
    pub fn restore_from_trash(&self, actor: &Actor, ids: Option<Vec<PostId>>) -> Result<Undoable> {
        self.require(actor, Privilege::PostsDelete)?;
        let ids = self.write(actor, |edit| {
            let ids = match ids {
                Some(ids) => trashed_among(edit.db, ids)?,
                None => trash_of(edit.db, actor, Window::ALL)?.items,
            };
            ids.iter().try_for_each(|&id| edit.require_may_change(id))?;
            Ok(ids)
        })?;
        let mut restored = Vec::new();
        self.write_in_turns(actor, ids, &mut restored, |edit, ids| {
            let mut restored = Vec::new();
            for id in ids {
                let post = store::post::find(edit.db, id)?;
                if let Some(post) = post.filter(|it| it.state == PostState::Trashed) {
                    restored.push((id, post.removed, post.removal_reason.clone()));
                    edit.restore(post)?;
                }
            }
            Ok(restored)
        })?;
        self.write(actor, |edit| {
            let count = restored.len() as u64;
            edit.keep_for_undo(&[Privilege::PostsDelete], count, Restored(restored))
        })
    }

    /// Deletes for good those of the posts that are in the trash, or all that is, and says how many.
    pub fn purge_from_trash(&self, actor: &Actor, ids: Option<Vec<PostId>>) -> Result<u64> {
        let Some(ids) = ids else {
            return Ok(self.empty_trash(actor, Time(i64::MAX))? as u64);
        };
        self.require(actor, Privilege::LibraryManage)?;
        self.store.require_writable()?;
        let ids = self.read(actor, |db| trashed_among(db, ids))?;
        Ok(self.purge_trashed(actor, &ids, Time(i64::MAX))? as u64)
    }
}

fn trashed_among(db: &Db, mut ids: Vec<PostId>) -> Result<Vec<PostId>> {
    ids.sort_unstable();
    ids.dedup();
    store::post_lists::in_state(db, &ids, PostState::Trashed)
}

/// What the actor could restore.
fn trash_of(db: &Db, actor: &Actor, window: Window) -> Result<Page<PostId>> {
    let uploader = actor.user_id().filter(|_| actor.edits_only_own_posts());
    store::post_lists::trash(db, uploader, window)
}
