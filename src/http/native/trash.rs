//! The routes of the trash.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    post_ids::{AllIds, PostIds},
    replies::{Card, Edited},
};
use crate::{
    http::call::Call,
    model::{ContentId, Result},
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Trash {
    total: u64,
    results: Vec<Card>,
    /// Null if things are kept until it is emptied.
    keep_days: Option<u32>,
}

pub fn list(call: &Call) -> Result<Trash> {
    let library = call.library();
    let page = library.trashed_posts(&call.actor, call.window()?)?;
    let cards = page.items.iter().map(|post| Card::new(library, post));
    Ok(Trash {
        total: page.total,
        results: cards.collect(),
        keep_days: Some(library.config().trash_days).filter(|&days| days > 0),
    })
}

pub fn ids(call: &Call) -> Result<AllIds> {
    let ids = call.library().trashed_post_ids(&call.actor)?;
    Ok(AllIds { ids })
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ToRestore {
    /// Without it, all that is in the trash. Posts that are not there are passed over.
    ids: Option<PostIds>,
}

pub fn restore(call: &Call, chosen: ToRestore) -> Result<Edited> {
    let ids = chosen.ids.map(PostIds::into_list).transpose()?;
    (call.library().restore_from_trash(&call.actor, ids)).map(Edited::from)
}

/// With neither field, all that is in the trash. What is not there is passed over.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ToDelete {
    ids: Option<PostIds>,
    replaced_files: Option<Vec<ContentId>>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Deleted {
    /// How many posts were deleted.
    count: u64,
    /// How many of `replacedFiles` were.
    file_count: u64,
}

pub fn empty(call: &Call, chosen: ToDelete) -> Result<Deleted> {
    let (library, files) = (call.library(), chosen.replaced_files);
    let ids = chosen.ids.map(PostIds::into_list).transpose()?;
    let ids = ids.or_else(|| files.is_some().then(Vec::new));
    Ok(Deleted {
        count: library.purge_from_trash(&call.actor, ids)?,
        file_count: files.map_or(Ok(0), |ids| library.purge_replaced_files(&call.actor, &ids))?,
    })
}
