//! The routes that change many posts at once, and take that back.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::replies::Counted;
use crate::{
    http::call::Call,
    library::{BulkChange, BulkEditId, Selection},
    model::{PoolId, PostId, Problem, Result, Safety, Subject, TagName},
};

/// Exactly one of `ids` and `query`, and at least one change.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct BulkEdit {
    ids: Option<Vec<PostId>>,
    query: Option<String>,
    except: Vec<PostId>,
    add_tags: Vec<String>,
    remove_tags: Vec<String>,
    safety: Option<Safety>,
    add_to_pool: Option<PoolId>,
    remove_from_pool: Option<PoolId>,
    inbox: Option<bool>,
    trash: bool,
}

#[derive(Serialize, ToSchema)]
pub struct BulkEdited {
    /// For undoing it.
    id: u32,
    /// How many posts really changed.
    count: u64,
}

pub fn apply(call: &Call, request: BulkEdit) -> Result<BulkEdited> {
    let selection = match (request.ids, request.query) {
        (Some(ids), None) => Selection::Ids(ids),
        (None, Some(query)) => Selection::Query(query),
        _ => {
            let message = "Say which posts to edit with either `ids` or `query`.";
            return Err(Problem::Invalid.of(Subject::Request, message));
        }
    };
    let change = BulkChange {
        add_tags: tag_names(&request.add_tags)?,
        remove_tags: tag_names(&request.remove_tags)?,
        safety: request.safety,
        add_to_pool: request.add_to_pool,
        remove_from_pool: request.remove_from_pool,
        inbox: request.inbox,
        trash: request.trash,
    };
    let (id, count) = call
        .library()
        .bulk_edit(&call.actor, selection, &request.except, &change)?;
    Ok(BulkEdited { id: id.0, count })
}

pub fn undo(call: &Call) -> Result<Counted> {
    let id = BulkEditId(call.id(Subject::Parameter)?);
    let count = call.library().undo_bulk_edit(&call.actor, id)?;
    Ok(Counted { count })
}

fn tag_names(words: &[String]) -> Result<Vec<TagName>> {
    words.iter().map(|word| word.parse()).collect()
}
