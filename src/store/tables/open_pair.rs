//! The potential pairs of active posts, nearest first, and which of them are certain copies.

use crate::{
    model::{OpenPair, PostId, Result},
    store::{Db, db::sql::Sql},
};

pub fn count(db: &Db) -> Result<u64> {
    db.scalar("SELECT count FROM open_pair_count", [])
}

const IS_SEEN: &str = "is_seen(post_id) AND is_seen(other_id)";

/// Unlike [`count`], it goes through them all.
pub fn count_seen(db: &Db) -> Result<u64> {
    db.scalar(
        &format!("SELECT count(*) FROM open_pair WHERE {IS_SEEN}"),
        [],
    )
}

pub fn nearest(db: &Db, limit: usize) -> Result<Vec<OpenPair>> {
    select(db, IS_SEEN, None, limit)
}

/// The next few after `last` whose pictures have not been compared.
pub fn uncompared(db: &Db, last: Option<&OpenPair>, limit: usize) -> Result<Vec<OpenPair>> {
    select(db, "is_copy IS NULL", last, limit)
}

pub fn count_uncompared(db: &Db) -> Result<u64> {
    db.scalar("SELECT count(*) FROM open_pair WHERE is_copy IS NULL", [])
}

pub fn copies(db: &Db) -> Result<Vec<OpenPair>> {
    select(db, "is_copy", None, i32::MAX as usize)
}

pub fn set_is_copy(db: &Db, pair: &OpenPair, is_copy: bool) -> Result<()> {
    db.run(
        "UPDATE open_pair SET is_copy = ? WHERE distance = ? AND post_id = ? AND other_id = ?",
        (is_copy, pair.distance, pair.posts[0], pair.posts[1]),
    )
    .map(drop)
}

fn select(
    db: &Db,
    condition: &str,
    last: Option<&OpenPair>,
    limit: usize,
) -> Result<Vec<OpenPair>> {
    let sql = format!(
        "SELECT distance, post_id, other_id FROM open_pair
         WHERE (distance, post_id, other_id) > (?, ?, ?) AND {condition}
         ORDER BY distance, post_id, other_id LIMIT ?"
    );
    let (distance, [a, b]) = last.map_or((-1.0, [PostId(0); 2]), |it| (it.distance, it.posts));
    db.rows(&sql, (distance, a, b, limit), |columns| {
        Ok(OpenPair {
            distance: columns.take()?,
            posts: [columns.take()?, columns.take()?],
        })
    })
}
