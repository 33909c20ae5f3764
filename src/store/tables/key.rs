//! Rows of the keys with which Hydrus clients sign in. Only a hash of each is kept.

use super::user;
use crate::{
    model::{Grant, Key, KeyId, Result, TagRestriction, UserId, fold},
    store::{
        Db,
        db::{
            convert::Json,
            sql::{Columns, Sql},
        },
    },
};

fn select(condition: &str) -> String {
    format!(
        "SELECT k.id, k.name, {}, k.permissions, k.tags
         FROM access_key k LEFT JOIN user u ON u.id = k.user_id WHERE {condition} ORDER BY k.id",
        user::SUMMARY
    )
}

fn read(columns: &mut Columns) -> Result<Key> {
    Ok(Key {
        id: columns.take()?,
        name: columns.take()?,
        user: user::read_summary(columns)?,
        grant: Grant {
            permissions: columns.take::<Json<_>>()?.0,
            tags: columns.take::<Json<_>>()?.0,
        },
    })
}

pub fn all(db: &Db) -> Result<Vec<Key>> {
    db.rows(&select("true"), [], read)
}

pub fn get(db: &Db, id: KeyId) -> Result<Option<Key>> {
    db.row(&select("k.id = ?"), [id], read)
}

pub fn named(db: &Db, name: &str) -> Result<Option<Key>> {
    db.row(&select("k.folded = ?"), [fold(name)], read)
}

pub fn with_hash(db: &Db, hash: &[u8]) -> Result<Option<Key>> {
    db.row(&select("k.hash = ?"), [hash], read)
}

pub fn insert(
    db: &Db,
    name: &str,
    hash: &[u8],
    user: Option<UserId>,
    grant: &Grant,
) -> Result<Key> {
    let (permissions, tags) = (Json(&grant.permissions), Json(&grant.tags));
    db.run(
        "INSERT INTO access_key (name, folded, hash, user_id, permissions, tags)
         VALUES (?, ?, ?, ?, ?, ?)",
        (name, fold(name), hash, user, permissions, tags),
    )?;
    db.one(&select("k.hash = ?"), [hash], read)
}

/// Gives a user the keys that were made before there was any.
pub fn give_unowned(db: &Db, user: UserId) -> Result<()> {
    db.run(
        "UPDATE access_key SET user_id = ? WHERE user_id IS NULL",
        [user],
    )
    .map(drop)
}

/// What the keys that are restricted by tag may search for.
pub fn restrictions(db: &Db) -> Result<Vec<(KeyId, TagRestriction)>> {
    let mut all = db.rows("SELECT id, tags FROM access_key", [], |columns| {
        Ok((columns.take()?, columns.take::<Json<TagRestriction>>()?.0))
    })?;
    all.retain(|(_, tags)| !tags.is_empty());
    Ok(all)
}

pub fn set_restriction(db: &Db, id: KeyId, tags: &TagRestriction) -> Result<()> {
    let sql = "UPDATE access_key SET tags = ? WHERE id = ?";
    db.run(sql, (Json(tags), id)).map(drop)
}

/// Says whether there was such a key.
pub fn delete(db: &Db, id: KeyId) -> Result<bool> {
    Ok(db.run("DELETE FROM access_key WHERE id = ?", [id])? > 0)
}
