//! Pools: ordered lists of posts.

use super::{PoolId, PostSummary, Revision};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PoolSummary {
    pub id: PoolId,
    /// Never empty. The first is shown, and the rest are aliases.
    pub names: Vec<String>,
    pub category: String,
    pub description: String,
    /// Its active posts.
    pub post_count: u32,
    pub revision: Revision,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pool {
    pub summary: PoolSummary,
    /// Its active posts, in order. Empty if they were not asked for.
    pub posts: Vec<PostSummary>,
}
