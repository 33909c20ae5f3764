//! The routes that change many posts at once, and take an edit back.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{post_ids::PostIds, replies::Edited};
use crate::{
    http::call::Call,
    library::{BulkChange, Selection},
    model::{PoolId, PostId, Problem, Result, Safety, Subject, TagName, UndoId},
};

/// Exactly one of `ids` and `query`, and at least one change.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct BulkEdit {
    ids: Option<PostIds>,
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

pub fn apply(call: &Call, request: BulkEdit) -> Result<Edited> {
    let selection = match (request.ids, request.query) {
        (Some(ids), None) => Selection::Ids(ids.into_list()?),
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
    call.library()
        .bulk_edit(&call.actor, selection, &request.except, &change)
        .map(Edited::from)
}

#[derive(Serialize, ToSchema)]
pub struct Undone {
    /// How many posts, tags or pools changed back.
    count: u64,
    /// False if a part has been changed or deleted for good since, and so stays as it is.
    complete: bool,
}

pub fn undo(call: &Call) -> Result<Undone> {
    let id = UndoId(call.id(Subject::Parameter)?);
    let undone = call.library().undo(&call.actor, id)?;
    Ok(Undone {
        count: undone.count,
        complete: undone.is_complete,
    })
}

fn tag_names(words: &[String]) -> Result<Vec<TagName>> {
    words.iter().map(|word| word.parse()).collect()
}
