//! The routes that change many posts at once, and take an edit back.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{post_ids::PostIds, replies::Edited};
use crate::{
    http::call::Call,
    library::{BulkChange, Selection},
    model::{DateChange, PoolId, PostId, Problem, Result, Safety, Subject, TagName, Turn, UndoId},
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
    /// It is added to the turn that each still picture has.
    turn: Option<Turn>,
    /// A year, a month, a day or a time, as ISO 8601 writes it. Empty text takes a correction away.
    taken: Option<String>,
    /// Such as `2 hours` or `-1 year 3 days`. Posts with no time taken are passed over.
    shift_taken: Option<String>,
    /// From 1 to 5, or 0 for none.
    stars: Option<u8>,
    favorite: Option<bool>,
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
    let taken = match (&request.taken, &request.shift_taken) {
        (None, None) => None,
        (Some(date), None) => Some(DateChange::set(date)?),
        (None, Some(amount)) => Some(DateChange::shift(amount)?),
        (Some(_), Some(_)) => {
            let message = "A date cannot be both set and shifted. Give `taken` or `shiftTaken`.";
            return Err(Problem::Invalid.of(Subject::Request, message));
        }
    };
    let change = BulkChange {
        add_tags: tag_names(&request.add_tags)?,
        remove_tags: tag_names(&request.remove_tags)?,
        safety: request.safety,
        add_to_pool: request.add_to_pool,
        remove_from_pool: request.remove_from_pool,
        turn: request.turn,
        taken,
        stars: request.stars,
        favorite: request.favorite,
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

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Privacy {
    ids: PostIds,
    private: bool,
}

pub fn set_privacy(call: &Call, request: Privacy) -> Result<Edited> {
    let ids = request.ids.into_list()?;
    (call
        .library()
        .set_privacy(&call.actor, &ids, request.private))
    .map(Edited::from)
}
