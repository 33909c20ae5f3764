//! The route that says how much the library holds.

use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    http::call::Call,
    model::{FormatShare, Result},
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Statistics {
    post_count: u64,
    inbox_count: u64,
    offline_count: u64,
    trash_count: u64,
    tag_count: u64,
    pool_count: u64,
    comment_count: u64,
    user_count: u64,
    /// Of the active posts, those in place included.
    file_bytes: u64,
    /// What emptying the trash would free.
    trash_bytes: u64,
    database_bytes: u64,
    /// Most posts first.
    formats: Vec<FormatCount>,
    /// The program's.
    version: &'static str,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct FormatCount {
    mime_type: &'static str,
    /// Its everyday name.
    format: &'static str,
    count: u64,
    bytes: u64,
}

pub fn get(call: &Call) -> Result<Statistics> {
    let counts = call.library().statistics(&call.actor)?;
    let sum = |part: fn(&FormatShare) -> u64| counts.formats.iter().map(part).sum();
    let formats = counts.formats.iter().map(|share| FormatCount {
        mime_type: share.format.mime(),
        format: share.format.name(),
        count: share.posts,
        bytes: share.bytes,
    });
    Ok(Statistics {
        post_count: sum(|share| share.posts),
        inbox_count: sum(|share| share.in_inbox),
        offline_count: sum(|share| share.offline),
        trash_count: counts.trashed_posts,
        tag_count: counts.tags,
        pool_count: counts.pools,
        comment_count: counts.comments,
        user_count: counts.users,
        file_bytes: sum(|share| share.bytes),
        trash_bytes: counts.trash_bytes,
        database_bytes: counts.database_bytes,
        formats: formats.collect(),
        version: env!("CARGO_PKG_VERSION"),
    })
}
