//! Rows that say how to take back each user's latest edits.

use serde::{Serialize, de::DeserializeOwned};

use crate::{
    model::{Result, UndoId, UserId},
    store::{
        Db,
        db::{convert::Json, sql::Sql},
    },
};

const MOST_EDITS: u32 = 200;
/// Room for about a million changes. A user's latest edit is kept whatever its size.
const MOST_BYTES: u32 = 20 << 20;

/// Adds a record, and forgets the user's oldest.
pub fn insert(db: &Db, id: UndoId, user: Option<UserId>, record: &impl Serialize) -> Result<()> {
    db.run(
        "INSERT OR REPLACE INTO undo (key, user_id, record) VALUES (?, ?, ?)",
        (id.0, user, Json(record)),
    )?;
    db.run(
        "DELETE FROM undo WHERE id IN (
             SELECT id FROM (
                 SELECT id, row_number() OVER newest AS place,
                     sum(octet_length(record)) OVER newest AS bytes
                 FROM undo WHERE user_id IS ? WINDOW newest AS (ORDER BY id DESC))
             WHERE place > ? OR place > 1 AND bytes > ?)",
        (user, MOST_EDITS, MOST_BYTES),
    )
    .map(drop)
}

/// Removes a record and returns it. One in another release's shape counts as gone.
pub fn take<T: DeserializeOwned>(db: &Db, id: UndoId, user: Option<UserId>) -> Result<Option<T>> {
    let text: Option<String> = db.value(
        "DELETE FROM undo WHERE key = ? AND user_id IS ? RETURNING record",
        (id.0, user),
    )?;
    Ok(text.and_then(|text| serde_json::from_str(&text).ok()))
}

pub fn forget_all(db: &Db, user: Option<UserId>) -> Result<()> {
    db.run("DELETE FROM undo WHERE user_id IS ?", [user])
        .map(drop)
}
