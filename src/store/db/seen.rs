//! The posts that exist for the statements which this thread runs.
//!
//! Statements ask with the SQL function `is_seen(post_id)`. Outside [`within`], every post is seen.
//! For searches of tags there are `is_tag_seen(tag_id)` and [`within_tags`].

use std::{cell::RefCell, sync::Arc, thread::LocalKey};

use roaring::RoaringBitmap;

use crate::model::{PostId, TagId};

/// `None` is all of them.
type Ids = Option<Arc<RoaringBitmap>>;

thread_local! {
    static SEEN: RefCell<Ids> = const { RefCell::new(None) };
    static SEEN_TAGS: RefCell<Ids> = const { RefCell::new(None) };
}

/// Runs `work` as if there were no posts but these.
pub fn within<T>(posts: Ids, work: impl FnOnce() -> T) -> T {
    with_set(&SEEN, posts, work)
}

pub fn within_tags<T>(tags: Ids, work: impl FnOnce() -> T) -> T {
    with_set(&SEEN_TAGS, tags, work)
}

fn with_set<T>(set: &'static LocalKey<RefCell<Ids>>, ids: Ids, work: impl FnOnce() -> T) -> T {
    /// Threads are used again, after a panic too.
    struct Restore(&'static LocalKey<RefCell<Ids>>, Ids);
    impl Drop for Restore {
        fn drop(&mut self) {
            self.0.set(self.1.take());
        }
    }
    let _restore = Restore(set, set.replace(ids));
    work()
}

pub fn has(post: PostId) -> bool {
    SEEN.with_borrow(|seen| seen.as_ref().is_none_or(|posts| posts.contains(post.0)))
}

pub fn has_tag(tag: TagId) -> bool {
    SEEN_TAGS.with_borrow(|seen| seen.as_ref().is_none_or(|tags| tags.contains(tag.0)))
}

/// Lets the rest of this work see a post that it has made or changed.
pub fn add(post: PostId) {
    SEEN.with_borrow_mut(|seen| {
        if let Some(posts) = seen {
            Arc::make_mut(posts).insert(post.0);
        }
    });
}
