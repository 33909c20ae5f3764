//! Rows of users, with their avatars and password resets.

use super::revision;
use crate::{
    model::{Preferences, Rank, Result, Time, User, UserId, UserName, UserSummary},
    store::{
        Db,
        db::{
            convert::Json,
            sql::{Columns, Sql, array},
        },
    },
};

/// What [`read_summary`] takes, from the table as `u`.
pub(super) const SUMMARY: &str = "u.id, u.name, u.version";

pub(super) fn read_summary(columns: &mut Columns) -> Result<Option<UserSummary>> {
    columns.optional(3, |columns| {
        Ok(UserSummary {
            id: columns.take()?,
            name: columns.take()?,
            version: columns.take()?,
        })
    })
}

const SELECT: &str = "SELECT u.id, name, email, rank, role,
        (SELECT query FROM post_limit WHERE user_id = u.id),
        (SELECT fault FROM post_limit WHERE user_id = u.id),
        avatar_style, last_login, version, created, edited FROM";

fn read(columns: &mut Columns) -> Result<User> {
    Ok(User {
        id: columns.take()?,
        name: columns.take()?,
        email: columns.take()?,
        rank: columns.take()?,
        role: columns.take()?,
        limit: columns.optional(2, super::limit::read)?,
        avatar_style: columns.take()?,
        last_login: columns.take()?,
        revision: revision::read(columns)?,
    })
}

/// The users that exist among `ids`, in that order.
pub fn many(db: &Db, ids: &[UserId]) -> Result<Vec<User>> {
    let sql = format!("{SELECT} rarray(?) wanted CROSS JOIN user u ON u.id = wanted.value");
    db.rows(&sql, [array(ids)], read)
}

pub fn get(db: &Db, id: UserId) -> Result<Option<User>> {
    Ok(many(db, &[id])?.pop())
}

pub fn find(db: &Db, name: &str) -> Result<Option<User>> {
    db.row(&format!("{SELECT} user u WHERE name = ?"), [name], read)
}

pub fn with_email(db: &Db, email: &str) -> Result<Option<User>> {
    db.row(
        &format!("{SELECT} user u WHERE email = ? LIMIT 1"),
        [email],
        read,
    )
}

pub fn any_exists(db: &Db) -> Result<bool> {
    db.scalar("SELECT EXISTS (SELECT 1 FROM user)", [])
}

/// Whether an administrator who can sign in exists.
pub fn has_administrator(db: &Db) -> Result<bool> {
    db.scalar(
        "SELECT EXISTS (SELECT 1 FROM user
             WHERE rank = 'administrator' AND password_hash IS NOT NULL)",
        [],
    )
}

/// The earliest of the users who have the highest rank.
pub fn most_senior(db: &Db) -> Result<Option<UserId>> {
    let users = db.rows(&format!("{SELECT} user u ORDER BY id DESC"), [], read)?;
    Ok(users
        .iter()
        .max_by_key(|user| user.rank)
        .map(|user| user.id))
}

/// Adds a user who has no password yet.
pub fn insert(db: &Db, name: &UserName, rank: Rank, now: Time) -> Result<User> {
    let id: UserId = db.scalar(
        "INSERT INTO user (name, rank, created) VALUES (?, ?, ?) RETURNING id",
        (name.as_ref(), rank, now),
    )?;
    db.one(&format!("{SELECT} user u WHERE id = ?"), [id], read)
}

/// Writes the name, email, rank, role and avatar style.
pub fn update(db: &Db, user: &User) -> Result<()> {
    db.run(
        "UPDATE user SET name = ?, email = ?, rank = ?, role = ?, avatar_style = ? WHERE id = ?",
        (
            &user.name,
            &user.email,
            user.rank,
            user.role,
            user.avatar_style,
            user.id,
        ),
    )
    .map(drop)
}

pub fn delete(db: &Db, id: UserId) -> Result<()> {
    db.run("DELETE FROM user WHERE id = ?", [id]).map(drop)
}

pub fn set_last_login(db: &Db, id: UserId, now: Time) -> Result<()> {
    db.run("UPDATE user SET last_login = ? WHERE id = ?", (now, id))
        .map(drop)
}

pub fn password_hash(db: &Db, id: UserId) -> Result<Option<String>> {
    Ok(db
        .value("SELECT password_hash FROM user WHERE id = ?", [id])?
        .flatten())
}

/// Sets the password, which also ends a reset that is under way.
pub fn set_password_hash(db: &Db, id: UserId, hash: &str) -> Result<()> {
    db.run("DELETE FROM password_reset WHERE user_id = ?", [id])?;
    db.run("UPDATE user SET password_hash = ? WHERE id = ?", (hash, id))
        .map(drop)
}

pub fn start_reset(db: &Db, id: UserId, token_hash: &[u8], expires: Time) -> Result<()> {
    db.run(
        "INSERT OR REPLACE INTO password_reset VALUES (?, ?, ?)",
        (id, token_hash, expires),
    )
    .map(drop)
}

pub fn has_reset(db: &Db, id: UserId, token_hash: &[u8], now: Time) -> Result<bool> {
    db.scalar(
        "SELECT EXISTS (SELECT 1 FROM password_reset
             WHERE user_id = ? AND token_hash = ? AND expires > ?)",
        (id, token_hash, now),
    )
}

pub fn avatar(db: &Db, id: UserId) -> Result<Option<Vec<u8>>> {
    db.value("SELECT jpeg FROM avatar WHERE user_id = ?", [id])
}

pub fn set_avatar(db: &Db, id: UserId, jpeg: &[u8]) -> Result<()> {
    db.run("INSERT OR REPLACE INTO avatar VALUES (?, ?)", (id, jpeg))
        .map(drop)
}

pub fn preferences(db: &Db, id: UserId) -> Result<Preferences> {
    let sql = "SELECT preferences FROM user WHERE id = ? AND preferences NOT NULL";
    Ok(db.value(sql, [id])?.map(|Json(it)| it).unwrap_or_default())
}

/// The users who have any.
pub fn with_preferences(db: &Db) -> Result<Vec<UserId>> {
    db.values("SELECT id FROM user WHERE preferences NOT NULL", [])
}

pub fn set_preferences(db: &Db, id: UserId, preferences: &Preferences) -> Result<()> {
    db.run(
        "UPDATE user SET preferences = ? WHERE id = ?",
        (Json(preferences), id),
    )
    .map(drop)
}
