//! Looking through the trash, and restoring or deleting for good what is chosen there.

use crate::{
    library::{CARD, Library, posts},
    model::{Actor, Page, PostDetails, PostId, PostState, Privilege, Result, Time, Window},
    store::{self, Db},
};

impl Library {
    /// Last trashed first.
    pub fn trashed_posts(&self, actor: &Actor, window: Window) -> Result<Page<PostDetails>> {
        self.require(actor, Privilege::PostsDelete)?;
        self.view(|view| {
            store::post_lists::trash(view.db, window)?
                .load(|ids| posts::load(view, actor, ids, CARD))
        })
    }

    /// Restores those of the posts that are in the trash, or all that is, and says how many.
    pub fn restore_from_trash(&self, actor: &Actor, ids: Option<Vec<PostId>>) -> Result<u64> {
        self.require(actor, Privilege::PostsDelete)?;
        self.write(actor, |edit| {
            let ids = match ids {
                Some(ids) => trashed_among(edit.db, ids)?,
                None => store::post_lists::trash(edit.db, Window::ALL)?.items,
            };
            for &id in &ids {
                edit.restore(posts::existing(edit.db, id)?)?;
            }
            Ok(ids.len() as u64)
        })
    }

    /// Deletes for good those of the posts that are in the trash, or all that is, and says how many.
    pub fn purge_from_trash(&self, actor: &Actor, ids: Option<Vec<PostId>>) -> Result<u64> {
        let Some(ids) = ids else {
            return Ok(self.empty_trash(actor, Time(i64::MAX))? as u64);
        };
        self.require(actor, Privilege::LibraryManage)?;
        self.store.require_writable()?;
        let ids = self.store.read(|db| trashed_among(db, ids))?;
        Ok(self.purge_trashed(actor, &ids, Time(i64::MAX))? as u64)
    }
}

fn trashed_among(db: &Db, mut ids: Vec<PostId>) -> Result<Vec<PostId>> {
    ids.sort_unstable();
    ids.dedup();
    store::post_lists::in_state(db, &ids, PostState::Trashed)
}
