//! How much a library holds.

use super::Format;

#[derive(Default)]
pub struct Statistics {
    /// The active posts, most common format first.
    pub formats: Vec<FormatShare>,
    pub trashed_posts: u64,
    /// What emptying the trash would free, replaced files included.
    pub trash_bytes: u64,
    pub tags: u64,
    pub pools: u64,
    /// On active posts.
    pub comments: u64,
    pub users: u64,
    pub database_bytes: u64,
}

/// The active posts of one format.
pub struct FormatShare {
    pub format: Format,
    pub posts: u64,
    pub in_inbox: u64,
    pub offline: u64,
    pub bytes: u64,
}
