//! The trash: every delete goes there, and bytes leave only when it is emptied.

use super::edits::describe;
use crate::{
    library::{Edit, Library, posts},
    model::{Actor, Change, Post, PostId, PostState, Privilege, Resource, Result, Time, Version},
    store,
};

const LARGEST_BATCH: usize = 2048;

impl Library {
    pub fn delete_post(&self, actor: &Actor, id: PostId, version: Option<Version>) -> Result<()> {
        self.require(actor, Privilege::PostsDelete)?;
        self.write_to_make_room(actor, |edit| {
            let post = posts::active(edit.db, id)?;
            post.revision.expect(version)?;
            edit.trash(post, None)
        })
    }

    /// Deletes for good all that was trashed or replaced by then, and says how many posts that was.
    pub fn empty_trash(&self, actor: &Actor, until: Time) -> Result<usize> {
        self.require(actor, Privilege::LibraryManage)?;
        let ids = self
            .store
            .read(|db| store::post::trashed_until(db, until))?;
        let count = self.purge_trashed(actor, &ids, until)?;
        self.write_to_make_room(actor, |edit| {
            let replaced = store::content::replaced_until(edit.db, until)?;
            replaced
                .iter()
                .try_for_each(|it| store::content::release(edit.db, it))
        })?;
        self.collect_garbage().map(|()| count)
    }

    /// Deletes for good those of the posts that were trashed by then, and says how many.
    /// The first batches are small, so that on a full disk each makes room for the next.
    pub(in crate::library) fn purge_trashed(
        &self,
        actor: &Actor,
        mut ids: &[PostId],
        until: Time,
    ) -> Result<usize> {
        let (mut count, mut size) = (0, 8);
        while let Some(batch @ [_, ..]) = ids.split_off(..size.min(ids.len())) {
            count += self.write_to_make_room(actor, |edit| {
                let mut posts = store::post::many(edit.db, batch)?;
                posts.retain(|it| it.state == PostState::Trashed && it.removed <= Some(until));
                let count = posts.len();
                posts
                    .into_iter()
                    .try_for_each(|it| edit.purge(it))
                    .map(|()| count)
            })?;
            self.collect_garbage()?;
            size = LARGEST_BATCH.min(size * 2);
        }
        Ok(count)
    }
}

impl Edit<'_> {
    /// Moves an active post to the trash, with an entry in the history.
    pub fn trash(&self, post: Post, reason: Option<String>) -> Result<()> {
        self.record(
            Resource::Post,
            post.id,
            Change::Deleted(describe(self.db, post.id)?),
        )?;
        self.move_to_trash(post, reason)
    }

    pub fn move_to_trash(&self, mut post: Post, reason: Option<String>) -> Result<()> {
        (post.state, post.removed, post.removal_reason) =
            (PostState::Trashed, Some(self.now), reason);
        store::post::update(self.db, &post)?;
        store::revision::bump(self.db, post.id, self.now)
    }

    /// Makes a trashed post active again, with all that it had before any merge.
    pub fn restore(&self, mut post: Post) -> Result<()> {
        self.require_may_change(post.id)?;
        store::handover::give_back(self.db, post.id)?;
        (post.state, post.removed, post.removal_reason) = (PostState::Active, None, None);
        store::revision::bump(self.db, post.id, self.now)?;
        self.finish_post(&post)
    }

    /// Gives up the bytes of a post that is not active, and records that they are unwanted.
    /// The files go at the next [`Library::collect_garbage`].
    pub fn purge(&self, mut post: Post) -> Result<()> {
        self.require_may_change(post.id)?;
        if let Some(content) = &post.content {
            store::content::release(self.db, content)?;
        }
        store::post::set_custom_thumbnail(self.db, post.id, None)?;
        post.state = PostState::Deleted;
        post.removed.get_or_insert(self.now);
        store::post::update(self.db, &post)
    }
}
