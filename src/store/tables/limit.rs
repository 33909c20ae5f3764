//! Rows of limits.

use serde::{Serialize, de::DeserializeOwned};

use crate::{
    model::{Limit, Result, ShareId, UserId, Viewer},
    store::{
        Db,
        db::{
            convert::Json,
            sql::{Columns, Sql},
        },
    },
};

const WHOSE: &str = "user_id IS ?1 AND share_id IS ?2";

/// The parameters of [`WHOSE`]. Those who can have no limit get 0, which is no user.
fn key(viewer: Viewer) -> (Option<UserId>, Option<ShareId>) {
    match viewer {
        Viewer::Owner | Viewer::Outsider => (Some(UserId(0)), None),
        Viewer::Visitor => (None, None),
        Viewer::User(id) => (Some(id), None),
        Viewer::Link(id) => (None, Some(id)),
    }
}

pub(super) fn read(columns: &mut Columns) -> Result<Limit> {
    Ok(Limit {
        query: columns.take()?,
        fault: columns.take()?,
    })
}

pub fn of(db: &Db, viewer: Viewer) -> Result<Option<Limit>> {
    let sql = format!("SELECT query, fault FROM post_limit WHERE {WHOSE}");
    db.row(&sql, key(viewer), read)
}

pub fn any_exists(db: &Db) -> Result<bool> {
    db.scalar("SELECT EXISTS (SELECT 1 FROM post_limit)", [])
}

/// Each with whose it is, and with what it named when it was last written.
pub fn all<Named: DeserializeOwned>(db: &Db) -> Result<Vec<(Viewer, Limit, Named)>> {
    let sql = "SELECT user_id, share_id, query, fault, named FROM post_limit";
    db.rows(sql, [], |columns| {
        let viewer = match (columns.take()?, columns.take()?) {
            (Some(user), _) => Viewer::User(user),
            (None, Some(share)) => Viewer::Link(share),
            (None, None) => Viewer::Visitor,
        };
        Ok((viewer, read(columns)?, columns.take::<Json<_>>()?.0))
    })
}

pub fn set(db: &Db, viewer: Viewer, limit: &Limit, named: &impl Serialize) -> Result<()> {
    delete(db, viewer)?;
    let (user, share) = key(viewer);
    db.run(
        "INSERT INTO post_limit (user_id, share_id, query, fault, named) VALUES (?, ?, ?, ?, ?)",
        (user, share, &limit.query, &limit.fault, Json(named)),
    )
    .map(drop)
}

pub fn copy_from_visitors(db: &Db, user: UserId) -> Result<()> {
    db.run(
        "INSERT INTO post_limit (user_id, query, fault, named)
         SELECT ?, query, fault, named FROM post_limit WHERE user_id IS NULL AND share_id IS NULL",
        [user],
    )
    .map(drop)
}

pub fn delete(db: &Db, viewer: Viewer) -> Result<()> {
    let sql = format!("DELETE FROM post_limit WHERE {WHOSE}");
    db.run(&sql, key(viewer)).map(drop)
}

/// The highest id that a table has ever given out.
pub fn last_id(db: &Db, table: &str) -> Result<u32> {
    let last = db.value("SELECT seq FROM sqlite_sequence WHERE name = ?", [table])?;
    Ok(last.unwrap_or(0))
}
