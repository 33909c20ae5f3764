//! Rows of the copies that a server keeps up, and of the originals that wait to be repaired.

use super::setting;
use crate::{
    model::{CopyId, Result, ScheduledCopy, Sha256, Verification},
    store::{
        Db,
        db::{convert::Json, sql::Sql},
    },
};

pub fn all(db: &Db) -> Result<Vec<ScheduledCopy>> {
    let sql = "SELECT id, kind, place, choices, hours, due, created, runs
        FROM scheduled_copy ORDER BY id";
    db.rows(sql, [], |columns| {
        Ok(ScheduledCopy {
            id: columns.take()?,
            kind: columns.take()?,
            place: columns.take::<Json<_>>()?.0,
            choices: columns.take::<Json<_>>()?.0,
            every: columns.take()?,
            due: columns.take()?,
            created: columns.take()?,
            runs: columns.take::<Json<_>>()?.0,
        })
    })
}

pub fn get(db: &Db, id: CopyId) -> Result<Option<ScheduledCopy>> {
    Ok(all(db)?.into_iter().find(|it| it.id == id))
}

/// The id that it is given with counts for nothing.
pub fn insert(db: &Db, copy: &ScheduledCopy) -> Result<CopyId> {
    let (place, choices) = (Json(&copy.place), Json(&copy.choices));
    db.scalar(
        "INSERT INTO scheduled_copy (kind, place, choices, hours, due, created)
         VALUES (?, ?, ?, ?, ?, ?) RETURNING id",
        (
            copy.kind,
            place,
            choices,
            copy.every,
            copy.due,
            copy.created,
        ),
    )
}

/// Saves its schedule, and how its runs have gone.
pub fn update(db: &Db, copy: &ScheduledCopy) -> Result<()> {
    db.run(
        "UPDATE scheduled_copy SET hours = ?, due = ?, runs = ? WHERE id = ?",
        (copy.every, copy.due, Json(&copy.runs), copy.id),
    )
    .map(drop)
}

pub fn delete(db: &Db, id: CopyId) -> Result<()> {
    db.run("DELETE FROM scheduled_copy WHERE id = ?", [id])
        .map(drop)
}

pub fn verification(db: &Db) -> Result<Option<Verification>> {
    Ok(setting::get::<Json<_>>(db, setting::VERIFICATION)?.map(|it| it.0))
}

pub fn change_verification(db: &Db, change: impl FnOnce(&mut Verification)) -> Result<()> {
    let mut state = verification(db)?.unwrap_or_default();
    change(&mut state);
    setting::set(db, setting::VERIFICATION, Json(state))
}

/// Those that were found damaged, and that the library still keeps.
pub fn damaged(db: &Db) -> Result<Vec<Sha256>> {
    let sql = "SELECT d.sha256 FROM damaged_original d CROSS JOIN content c USING (sha256)
        WHERE c.stored";
    db.values(sql, [])
}

pub fn set_damaged(db: &Db, sha256: &Sha256, is_damaged: bool) -> Result<()> {
    let sql = match is_damaged {
        true => "INSERT OR IGNORE INTO damaged_original VALUES (?)",
        false => "DELETE FROM damaged_original WHERE sha256 = ?",
    };
    db.run(sql, [sha256]).map(drop)
}
