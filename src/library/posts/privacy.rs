//! Making posts private, so that only their uploader sees them.

use serde::{Deserialize, Serialize};

use crate::{
    library::{Edit, Library},
    model::{
        Actor, Post, PostId, PostState, Privilege, Problem, Result, Subject, Undoable, Undone,
    },
    store,
};

/// The posts that one edit made private, or open again.
#[derive(Serialize, Deserialize)]
pub struct PrivacyChange {
    posts: Vec<PostId>,
    is_private: bool,
}

impl Library {
    /// Posts of other users are passed over, unless that is all of them. A photograph's raw file
    /// and live video show the same, so they go with it.
    pub fn set_privacy(&self, actor: &Actor, ids: &[PostId], is_private: bool) -> Result<Undoable> {
        self.require(actor, Privilege::PostsEditPrivacy)?;
        self.write(actor, |edit| {
            let mut all = ids.to_vec();
            for id in store::post_lists::in_state(edit.db, ids, PostState::Active)? {
                all.extend(store::stack::companions(edit.db, id)?);
            }
            let active = store::post_lists::in_state(edit.db, &all, PostState::Active)?;
            let Some(posts) = edit.set_privacy(&active, is_private)? else {
                let message =
                    "Only whoever uploaded a post can make it private. Choose posts of your own.";
                return Err(Problem::Invalid.of(Subject::Request, message));
            };
            let count = posts.len() as u64;
            edit.keep_for_undo(
                &[Privilege::PostsEditPrivacy],
                count,
                PrivacyChange { posts, is_private },
            )
        })
    }
}

impl Edit<'_> {
    /// The posts that changed. `None` if none of them is the actor's.
    pub fn set_privacy(&self, ids: &[PostId], is_private: bool) -> Result<Option<Vec<PostId>>> {
        let mut changed: Option<Vec<PostId>> = None;
        for &id in ids {
            let is_own = |post: &Post| self.actor.owns(post.uploader_id());
            let Some(mut post) = store::post::find(self.db, id)?.filter(is_own) else {
                continue;
            };
            let changed = changed.get_or_insert_default();
            if post.is_private != is_private {
                post.is_private = is_private;
                self.record_value(id, "private", [!is_private, is_private])?;
                self.save_edited(&post)?;
                changed.push(id);
            }
        }
        Ok(changed)
    }
}

impl PrivacyChange {
    pub fn undo(&self, edit: &Edit) -> Result<Undone> {
        let count = edit
            .set_privacy(&self.posts, !self.is_private)?
            .map_or(0, |it| it.len());
        Ok(Undone {
            count: count as u64,
            is_complete: count == self.posts.len(),
        })
    }
}
