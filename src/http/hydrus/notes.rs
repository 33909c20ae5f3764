//! The routes of named notes.

use serde::{Deserialize, Serialize};

use super::{call::Call, reply::Reply};
use crate::model::{NamedTexts, NoteConflict, NoteMerge, Result};

#[derive(Deserialize)]
struct ToSet {
    notes: NamedTexts,
    merge_cleverly: Option<bool>,
    extend_existing_note_if_possible: Option<bool>,
    conflict_resolution: Option<NoteConflict>,
}

#[derive(Serialize)]
struct Written {
    notes: NamedTexts,
}

pub fn set(call: &mut Call) -> Result<Reply> {
    let file = call.file()?;
    let request: ToSet = call.input()?;
    let merge = (request.merge_cleverly == Some(true)).then_some(NoteMerge {
        extends: request.extend_existing_note_if_possible.unwrap_or(true),
        conflict: request.conflict_resolution.unwrap_or(NoteConflict::Rename),
    });
    let notes = call
        .library()
        .set_named_notes(&call.actor, file, request.notes, merge)?;
    call.reply(&Written { notes })
}

#[derive(Deserialize)]
struct ToDelete {
    note_names: Vec<String>,
}

pub fn delete(call: &mut Call) -> Result<Reply> {
    let file = call.file()?;
    let ToDelete { note_names } = call.input()?;
    call.library()
        .delete_named_notes(&call.actor, file, &note_names)?;
    Ok(Reply::Empty)
}
