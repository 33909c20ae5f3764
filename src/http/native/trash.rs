//! The routes of the trash.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::replies::{Card, Counted};
use crate::{
    http::call::Call,
    model::{PostId, Result},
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

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Chosen {
    /// Without it, all that is in the trash. Posts that are not there are passed over.
    ids: Option<Vec<PostId>>,
}

pub fn restore(call: &Call, chosen: Chosen) -> Result<Counted> {
    let count = call.library().restore_from_trash(&call.actor, chosen.ids)?;
    Ok(Counted { count })
}

pub fn empty(call: &Call, chosen: Chosen) -> Result<Counted> {
    let count = call.library().purge_from_trash(&call.actor, chosen.ids)?;
    Ok(Counted { count })
}
