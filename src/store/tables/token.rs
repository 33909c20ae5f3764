//! Rows of the tokens with which users sign in to the booru APIs.

use super::revision;
use crate::{
    model::{Result, Time, Token, TokenId, User, UserId},
    store::{
        Db,
        db::sql::{Columns, Sql},
    },
};

const SELECT: &str = "SELECT id, token, note, enabled, expires, last_used, last_request,
    is_sign_in, version, created, edited FROM user_token WHERE user_id = ?";

fn read(columns: &mut Columns, user: &User) -> Result<Token> {
    Ok(Token {
        user: user.summary(),
        id: columns.take()?,
        token: columns.take()?,
        note: columns.take()?,
        enabled: columns.take()?,
        expires: columns.take()?,
        last_used: columns.take()?,
        last_request: columns.take()?,
        is_sign_in: columns.take()?,
        revision: revision::read(columns)?,
    })
}

pub fn of_user(db: &Db, user: &User) -> Result<Vec<Token>> {
    db.rows(&format!("{SELECT} ORDER BY id"), [user.id], |columns| {
        read(columns, user)
    })
}

pub fn find(db: &Db, user: &User, token: &str) -> Result<Option<Token>> {
    db.row(
        &format!("{SELECT} AND token = ?"),
        (user.id, token),
        |columns| read(columns, user),
    )
}

/// Adds an enabled token with no note and no expiry.
pub fn insert(db: &Db, user: &User, token: &str, is_sign_in: bool, now: Time) -> Result<Token> {
    db.run(
        "INSERT INTO user_token (user_id, token, note, enabled, is_sign_in, created)
         VALUES (?, ?, '', 1, ?, ?)",
        (user.id, token, is_sign_in, now),
    )?;
    db.one(
        &format!("{SELECT} AND token = ?"),
        (user.id, token),
        |columns| read(columns, user),
    )
}

/// Writes the note, expiry and whether it is enabled.
pub fn update(db: &Db, token: &Token) -> Result<()> {
    db.run(
        "UPDATE user_token SET note = ?, enabled = ?, expires = ? WHERE id = ?",
        (&token.note, token.enabled, token.expires, token.id),
    )
    .map(drop)
}

pub fn set_last_used(db: &Db, id: TokenId, now: Time) -> Result<()> {
    db.run(
        "UPDATE user_token SET last_used = ? WHERE id = ?",
        (now, id),
    )
    .map(drop)
}

pub fn set_last_request(db: &Db, token: &str, time: Time) -> Result<()> {
    let sql = "UPDATE user_token SET last_request = ? WHERE token = ?";
    db.run(sql, (time, token)).map(drop)
}

pub fn delete(db: &Db, id: TokenId) -> Result<()> {
    db.run("DELETE FROM user_token WHERE id = ?", [id])
        .map(drop)
}

pub fn delete_sign_ins(db: &Db, user: UserId, except: Option<&str>) -> Result<()> {
    let sql = "DELETE FROM user_token WHERE user_id = ? AND is_sign_in AND token IS NOT ?";
    db.run(sql, (user, except)).map(drop)
}
