//! Comments under posts.

use super::{CommentId, PostId, Revision, Score, UserSummary};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comment {
    pub id: CommentId,
    pub post: PostId,
    pub author: Option<UserSummary>,
    pub text: String,
    pub revision: Revision,
    pub score: i32,
    /// The viewer's vote.
    pub own_score: Score,
}
