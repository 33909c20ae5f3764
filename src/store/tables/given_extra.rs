//! The record of the albums, notes, stars and favourites that files have given to posts.

use crate::{
    model::{Extra, PostId, Rank, Result, Time, UserId, fold},
    store::{Db, db::sql::Sql},
};

const INSERT: &str = "INSERT OR IGNORE INTO given_extra VALUES (?, ?)";
const WAITING: &str = "favorite:waiting";

fn key(extra: &Extra) -> String {
    match extra {
        Extra::Album(name) => format!("album:{}", fold(name.as_ref())),
        Extra::Note(note) => format!("note:{}", note.name),
        Extra::Stars(stars) => format!("stars:{stars}"),
        Extra::Favorite => "favorite".to_owned(),
    }
}

/// Records it, and says whether this is the first time.
pub fn add(db: &Db, post: PostId, extra: &Extra) -> Result<bool> {
    Ok(db.run(INSERT, (post, key(extra)))? > 0)
}

/// Every number of stars that the post was given.
pub fn stars(db: &Db, post: PostId) -> Result<Vec<u32>> {
    let sql = "SELECT CAST(substr(extra, 7) AS INTEGER) FROM given_extra
               WHERE post_id = ? AND extra GLOB 'stars:*'";
    db.values(sql, [post])
}

/// Whose the favourites become that the command line or a folder in place brings.
pub fn first_administrator(db: &Db) -> Result<Option<UserId>> {
    let sql = "SELECT id FROM user WHERE rank = ? ORDER BY id LIMIT 1";
    db.value(sql, [Rank::Administrator])
}

pub fn keep_favorite_waiting(db: &Db, post: PostId) -> Result<()> {
    db.run(INSERT, (post, WAITING)).map(drop)
}

/// Gives a user the favourites that came while the library had no administrator.
pub fn claim_favorites(db: &Db, user: UserId, now: Time) -> Result<()> {
    let sql =
        "INSERT OR IGNORE INTO favorite SELECT post_id, ?, ? FROM given_extra WHERE extra = ?";
    db.run(sql, (user, now, WAITING))?;
    db.run("DELETE FROM given_extra WHERE extra = ?", [WAITING])
        .map(drop)
}
