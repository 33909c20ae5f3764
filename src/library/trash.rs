//! The trash: every delete goes there, and bytes leave only when it is emptied.

use super::{Edit, Library, post_edits::describe, posts};
use crate::{
    model::{Actor, Change, Post, PostId, PostState, Privilege, Resource, Result, Time, Version},
    store,
};

impl Library {
    pub fn delete_post(&self, actor: &Actor, id: PostId, version: Option<Version>) -> Result<()> {
        self.require(actor, Privilege::PostsDelete)?;
        self.write(actor, |edit| {
            let post = posts::active(edit.db, id)?;
            post.revision.expect(version)?;
            edit.trash(post, None)
        })
    }

    /// Deletes for good all that was trashed or replaced by then, and says how many posts that was.
    pub fn empty_trash(&self, actor: &Actor, until: Time) -> Result<usize> {
        self.require(actor, Privilege::LibraryManage)?;
        let count = self.write(actor, |edit| {
            for content in store::content::replaced_until(edit.db, until)? {
                store::content::release(edit.db, &content)?;
            }
            let ids = store::post::trashed_until(edit.db, until)?;
            for &id in &ids {
                edit.purge(posts::existing(edit.db, id)?)?;
            }
            Ok(ids.len())
        })?;
        self.collect_garbage()?;
        Ok(count)
    }

    /// Removes the files that committed edits have given up.
    pub(super) fn collect_garbage(&self) -> Result<()> {
        self.store
            .write(|db| store::garbage::collect(db, &self.store.files))
    }
}

impl Edit<'_> {
    /// Moves an active post to the trash, with an entry in the history.
    pub(super) fn trash(&self, post: Post, reason: Option<String>) -> Result<()> {
        self.record(
            Resource::Post,
            post.id,
            Change::Deleted(describe(self.db, post.id)?),
        )?;
        self.move_to_trash(post, reason)
    }

    pub(super) fn move_to_trash(&self, mut post: Post, reason: Option<String>) -> Result<()> {
        (post.state, post.removed, post.removal_reason) =
            (PostState::Trashed, Some(self.now), reason);
        store::post::update(self.db, &post)?;
        store::revision::bump(self.db, post.id, self.now)
    }

    /// Makes a trashed post active again, with all that it had.
    pub(super) fn restore(&self, mut post: Post) -> Result<()> {
        (post.state, post.removed, post.removal_reason) = (PostState::Active, None, None);
        store::revision::bump(self.db, post.id, self.now)?;
        self.finish_post(&post)
    }

    /// Gives up the bytes of a post that is not active, and records that they are unwanted.
    /// The files go at the next [`Library::collect_garbage`].
    pub(super) fn purge(&self, mut post: Post) -> Result<()> {
        if let Some(content) = &post.content {
            store::content::release(self.db, content)?;
        }
        store::post::set_custom_thumbnail(self.db, post.id, None)?;
        post.state = PostState::Deleted;
        post.removed.get_or_insert(self.now);
        store::post::update(self.db, &post)
    }
}
