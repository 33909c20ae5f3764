//! Rows of the rating services that an administrator added, and of their ratings.

use crate::{
    model::{PostId, RatingService, RatingServiceId, Result, Scale, fold},
    store::{
        Db,
        db::sql::{Columns, Sql, array},
    },
};

const COLUMNS: &str = "id, key, name, max_stars";

fn read(columns: &mut Columns) -> Result<RatingService> {
    Ok(RatingService {
        id: columns.take()?,
        key: columns.take()?,
        name: columns.take()?,
        scale: columns
            .take::<Option<u8>>()?
            .map_or(Scale::Counter, Scale::Stars),
    })
}

pub fn services(db: &Db) -> Result<Vec<RatingService>> {
    let sql = format!("SELECT {COLUMNS} FROM rating_service ORDER BY id");
    db.rows(&sql, [], read)
}

pub fn service(db: &Db, id: RatingServiceId) -> Result<Option<RatingService>> {
    let sql = format!("SELECT {COLUMNS} FROM rating_service WHERE id = ?");
    db.row(&sql, [id], read)
}

/// In any letter case.
pub fn service_named(db: &Db, name: &str) -> Result<Option<RatingService>> {
    let sql = format!("SELECT {COLUMNS} FROM rating_service WHERE folded = ?");
    db.row(&sql, [fold(name)], read)
}

/// The service that holds the stars from files: the one with five that is called `stars`, or else
/// the first with five.
pub fn five_star_service(db: &Db) -> Result<Option<RatingServiceId>> {
    let sql = "SELECT id FROM rating_service WHERE max_stars = 5 ORDER BY folded <> 'stars', id";
    db.value(sql, [])
}

pub fn insert_service(db: &Db, key: [u8; 32], name: &str, scale: Scale) -> Result<RatingService> {
    let sql = format!(
        "INSERT INTO rating_service (key, name, folded, max_stars) VALUES (?, ?, ?, ?)
         RETURNING {COLUMNS}"
    );
    db.one(&sql, (key, name, fold(name), scale.max_stars()), read)
}

pub fn delete_service(db: &Db, id: RatingServiceId) -> Result<()> {
    db.run("DELETE FROM rating_service WHERE id = ?", [id])
        .map(drop)
}

/// Every rating of the posts.
pub fn of_posts(db: &Db, ids: &[PostId]) -> Result<Vec<(PostId, RatingServiceId, u32)>> {
    db.rows(
        "SELECT post_id, service_id, value FROM rating WHERE post_id IN rarray(?)",
        [array(ids)],
        |columns| Ok((columns.take()?, columns.take()?, columns.take()?)),
    )
}

pub fn set(db: &Db, post: PostId, service: RatingServiceId, value: Option<u32>) -> Result<()> {
    match value {
        Some(value) => db.run(
            "INSERT OR REPLACE INTO rating VALUES (?, ?, ?)",
            (post, service, value),
        ),
        None => db.run(
            "DELETE FROM rating WHERE post_id = ? AND service_id = ?",
            (post, service),
        ),
    }
    .map(drop)
}
