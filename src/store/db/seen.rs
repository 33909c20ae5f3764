//! The posts that exist for the statements which this thread runs.
//!
//! Statements ask with the SQL function `is_seen(post_id)`. Outside [`within`], every post is seen.

use std::{cell::RefCell, sync::Arc};

use roaring::RoaringBitmap;

use crate::model::PostId;

thread_local! {
    static SEEN: RefCell<Option<Arc<RoaringBitmap>>> = const { RefCell::new(None) };
}

/// Runs `work` as if there were no posts but these. `None` is all of them.
pub fn within<T>(posts: Option<Arc<RoaringBitmap>>, work: impl FnOnce() -> T) -> T {
    /// Threads are used again, after a panic too.
    struct Restore(Option<Arc<RoaringBitmap>>);
    impl Drop for Restore {
        fn drop(&mut self) {
            SEEN.set(self.0.take());
        }
    }
    let _restore = Restore(SEEN.replace(posts));
    work()
}

pub fn has(post: PostId) -> bool {
    SEEN.with_borrow(|seen| seen.as_ref().is_none_or(|posts| posts.contains(post.0)))
}

/// Lets the rest of this work see a post that it has made or changed.
pub fn add(post: PostId) {
    SEEN.with_borrow_mut(|seen| {
        if let Some(posts) = seen {
            Arc::make_mut(posts).insert(post.0);
        }
    });
}
