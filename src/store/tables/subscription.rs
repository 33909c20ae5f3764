//! Rows of subscriptions, and of the files that each has fetched.

use std::path::Path;

use rusqlite::{Connection, Params};

use super::user;
use crate::{
    model::{Hours, LinkLabels, Result, Runs, Subscription, SubscriptionId, Time, UserId},
    store::{
        Db,
        db::{convert::Json, sql::Sql},
    },
};

fn select(db: &Db, condition: &str, params: impl Params) -> Result<Vec<Subscription>> {
    let sql = format!(
        "SELECT s.id, {}, s.url, s.labels, s.hours, s.due, s.runs, s.complete
         FROM subscription s JOIN user u ON u.id = s.user_id WHERE {condition} ORDER BY s.id",
        user::SUMMARY
    );
    let rows = db.rows(&sql, params, |columns| {
        let (id, Some(user)) = (columns.take()?, user::read_summary(columns)?) else {
            return Ok(None);
        };
        Ok(Some(Subscription {
            id,
            user,
            url: columns.take()?,
            labels: columns.take::<Json<_>>()?.0,
            every: columns.take()?,
            due: columns.take()?,
            runs: columns.take::<Json<_>>()?.0,
            is_complete: columns.take()?,
        }))
    })?;
    Ok(rows.into_iter().flatten().collect())
}

pub fn all(db: &Db) -> Result<Vec<Subscription>> {
    select(db, "true", [])
}

pub fn get(db: &Db, id: SubscriptionId) -> Result<Option<Subscription>> {
    Ok(select(db, "s.id = ?", [id])?.pop())
}

pub fn due(db: &Db, now: Time) -> Result<Vec<Subscription>> {
    select(db, "s.due <= ?", [now])
}

/// The user's subscription to the same address, if there is one, takes the new values.
pub fn save(
    db: &Db,
    user: UserId,
    url: &str,
    labels: &LinkLabels,
    every: Hours,
) -> Result<SubscriptionId> {
    db.scalar(
        "INSERT INTO subscription (user_id, url, labels, hours, due) VALUES (?1, ?2, ?3, ?4, 0)
         ON CONFLICT (user_id, url) DO UPDATE SET labels = ?3, hours = ?4 RETURNING id",
        (user, url, Json(labels), every),
    )
}

pub fn set_due(db: &Db, id: SubscriptionId, due: Time) -> Result<()> {
    db.run("UPDATE subscription SET due = ? WHERE id = ?", (due, id))
        .map(drop)
}

pub fn set_runs(db: &Db, id: SubscriptionId, runs: &Runs, is_complete: bool) -> Result<()> {
    let sql = "UPDATE subscription SET runs = ?, complete = ? WHERE id = ?";
    db.run(sql, (Json(runs), is_complete, id)).map(drop)
}

pub fn delete(db: &Db, id: SubscriptionId) -> Result<()> {
    db.run("DELETE FROM subscription WHERE id = ?", [id])
        .map(drop)
}

pub fn keys(db: &Db, id: SubscriptionId) -> Result<Vec<String>> {
    let sql = "SELECT key FROM subscription_file WHERE subscription_id = ?";
    db.values(sql, [id])
}

pub fn add_key(db: &Db, id: SubscriptionId, key: &str) -> Result<()> {
    let sql = "INSERT OR IGNORE INTO subscription_file SELECT id, ? FROM subscription WHERE id = ?";
    db.run(sql, (key, id)).map(drop)
}

/// Makes the database from which gallery-dl learns which files to leave out.
pub fn write_archive(path: &Path, keys: &[String]) -> Result<()> {
    let archive = Connection::open(path)?;
    archive.execute_batch(
        "PRAGMA synchronous = OFF; CREATE TABLE archive (entry TEXT PRIMARY KEY) WITHOUT ROWID",
    )?;
    let sql = "INSERT INTO archive SELECT value FROM json_each(?)";
    archive.execute(sql, [Json(keys)])?;
    Ok(())
}
