//! Rows of share links.

use rusqlite::Params;

use super::{limit, user};
use crate::{
    model::{Result, Share, ShareId, Time, UserId},
    store::{Db, db::sql::Sql},
};

fn select(db: &Db, condition: &str, params: impl Params) -> Result<Vec<Share>> {
    let sql = format!(
        "SELECT s.id, s.token, {}, s.title, l.query, l.fault, s.originals, s.created, s.expires
         FROM share s CROSS JOIN post_limit l ON l.share_id = s.id
         LEFT JOIN user u ON u.id = s.user_id WHERE {condition} ORDER BY s.id DESC",
        user::SUMMARY
    );
    db.rows(&sql, params, |columns| {
        Ok(Share {
            id: columns.take()?,
            token: columns.take()?,
            maker: user::read_summary(columns)?,
            title: columns.take()?,
            limit: limit::read(columns)?,
            offers_originals: columns.take()?,
            created: columns.take()?,
            expires: columns.take()?,
        })
    })
}

/// Newest first.
pub fn all(db: &Db) -> Result<Vec<Share>> {
    select(db, "true", [])
}

pub fn get(db: &Db, id: ShareId) -> Result<Option<Share>> {
    Ok(select(db, "s.id = ?", [id])?.pop())
}

pub fn with_token(db: &Db, token: &str) -> Result<Option<Share>> {
    Ok(select(db, "s.token = ?", [token])?.pop())
}

pub struct NewShare<'a> {
    pub token: &'a str,
    pub maker: Option<UserId>,
    pub title: &'a str,
    pub offers_originals: bool,
    pub expires: Option<Time>,
}

/// It is found only once it has its limit.
pub fn insert(db: &Db, new: &NewShare, now: Time) -> Result<ShareId> {
    db.scalar(
        "INSERT INTO share (token, user_id, title, originals, created, expires)
         VALUES (?, ?, ?, ?, ?, ?) RETURNING id",
        (
            new.token,
            new.maker,
            new.title,
            new.offers_originals,
            now,
            new.expires,
        ),
    )
}

pub fn delete(db: &Db, id: ShareId) -> Result<()> {
    db.run("DELETE FROM share WHERE id = ?", [id]).map(drop)
}
