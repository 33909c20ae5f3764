//! Rows of rating services, and of their ratings.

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

/// Those that were added come first.
pub fn services(db: &Db) -> Result<Vec<RatingService>> {
    let sql = format!("SELECT {COLUMNS} FROM rating_service ORDER BY id = {FIRST}, id");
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

/// The id of the five stars that a library starts with. The services that are added count from 1.
const FIRST: RatingServiceId = RatingServiceId(0);

/// The service that holds a post's stars: the one with five that is called `stars`, or else the
/// first with five.
macro_rules! five_star_service {
    () => {
        "SELECT id FROM rating_service WHERE max_stars = 5 ORDER BY folded <> 'stars', id LIMIT 1"
    };
}

/// The stars of the post `p`, or 0.
macro_rules! stars {
    () => {
        concat!(
            "coalesce((SELECT value FROM rating WHERE post_id = p.id AND service_id = (",
            $crate::store::rating::five_star_service!(),
            ")), 0)"
        )
    };
}

pub(in crate::store) use {five_star_service, stars};

pub fn five_stars(db: &Db) -> Result<Option<RatingServiceId>> {
    db.value(five_star_service!(), [])
}

/// The same, made again if it was deleted.
pub fn ensure_five_stars(db: &Db) -> Result<RatingServiceId> {
    if let Some(service) = five_stars(db)? {
        return Ok(service);
    }
    let mut name = "stars".to_owned();
    while service_named(db, &name)?.is_some() {
        name.push_str(" (5)");
    }
    Ok(insert_service(db, rand::random(), &name, Scale::Stars(5))?.id)
}

/// Gives a new or upgraded library five stars, unless it has them.
pub fn add_first_service(db: &Db) -> Result<()> {
    if five_stars(db)?.is_none() {
        let sql = "INSERT OR IGNORE INTO rating_service VALUES (?, ?, 'stars', 'stars', 5)";
        db.run(sql, (FIRST, rand::random::<[u8; 32]>()))?;
    }
    Ok(())
}

pub fn is_first_and_unused(db: &Db, id: RatingServiceId) -> Result<bool> {
    let sql = "SELECT NOT EXISTS (SELECT 1 FROM rating WHERE service_id = ?)";
    Ok(id == FIRST && db.scalar(sql, [id])?)
}

/// Until a post has stars, the first service gives up its name to one that is to be added.
pub fn free_name(db: &Db, name: &str) -> Result<()> {
    match service_named(db, name)? {
        Some(service) if is_first_and_unused(db, service.id)? => delete_service(db, service.id),
        _ => Ok(()),
    }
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
