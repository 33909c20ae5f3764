//! The vectors of posts and of tags' names.

use roaring::RoaringBitmap;

use crate::{
    meaning::Vector,
    model::{PostId, Result, TagId},
    store::{
        Db,
        db::sql::{Columns, Sql, array},
        setting,
    },
};

/// Rises with each vector that is saved.
pub type Serial = i64;

fn read<Id: rusqlite::types::FromSql>(columns: &mut Columns) -> Result<(Id, Vector)> {
    Ok((columns.take()?, Vector::from_bytes(columns.take()?)))
}

/// The id of the model that made them.
pub fn model(db: &Db) -> Result<Option<String>> {
    setting::get(db, setting::MODEL)
}

/// Drops those that another model made.
pub fn adopt_model(db: &Db, id: &str) -> Result<()> {
    if model(db)?.as_deref() == Some(id) {
        return Ok(());
    }
    db.execute_batch("DELETE FROM post_vector; DELETE FROM tag_vector")?;
    setting::set(db, setting::MODEL, id)
}

/// Without a vector, it records that the post has no picture.
pub fn set(db: &Db, post: PostId, vector: Option<&Vector>) -> Result<()> {
    let sql = "INSERT OR REPLACE INTO post_vector (post_id, vector) VALUES (?, ?)";
    db.run(sql, (post, vector.map(Vector::as_bytes))).map(drop)
}

/// The posts that have a vector, or are known to have no picture.
pub fn indexed_posts(db: &Db) -> Result<RoaringBitmap> {
    let mut posts = RoaringBitmap::new();
    db.each(
        "SELECT post_id FROM post_vector ORDER BY post_id",
        [],
        |columns| {
            posts.insert(columns.take()?);
            Ok(())
        },
    )?;
    Ok(posts)
}

pub fn is_indexed(db: &Db, post: PostId) -> Result<bool> {
    db.scalar(
        "SELECT EXISTS (SELECT 1 FROM post_vector WHERE post_id = ?)",
        [post],
    )
}

/// Visits those of the posts that have one.
pub fn each_of(db: &Db, posts: &RoaringBitmap, mut visit: impl FnMut(u32, Vector)) -> Result<()> {
    let sql = "SELECT post_id, vector FROM rarray(?) wanted
               CROSS JOIN post_vector ON post_id = wanted.value WHERE vector NOT NULL";
    db.each(sql, [array(&Vec::from_iter(posts))], |columns| {
        read(columns).map(|(post, vector)| visit(post, vector))
    })
}

pub fn of(db: &Db, post: PostId) -> Result<Option<Vector>> {
    let mut found = None;
    each_of(db, &RoaringBitmap::from([post.0]), |_, vector| {
        found = Some(vector)
    })?;
    Ok(found)
}

/// The lowest and the highest serial, or zeros.
pub fn serials(db: &Db) -> Result<(Serial, Serial)> {
    let sql = "SELECT coalesce((SELECT min(id) FROM post_vector), 0), coalesce((SELECT max(id) FROM post_vector), 0)";
    db.one(sql, [], |columns| Ok((columns.take()?, columns.take()?)))
}

/// Visits those that were saved after this serial.
pub fn each_since(db: &Db, serial: Serial, mut visit: impl FnMut(u32, Vector)) -> Result<()> {
    let sql = "SELECT post_id, vector FROM post_vector WHERE id > ? AND vector NOT NULL";
    db.each(sql, [serial], |columns| {
        read(columns).map(|(post, vector)| visit(post, vector))
    })
}

/// The vectors with these serials, or with the next.
pub fn sample(db: &Db, serials: impl Iterator<Item = Serial>) -> Result<Vec<Vector>> {
    let sql = "SELECT vector FROM post_vector WHERE id >= ? AND vector NOT NULL LIMIT 1";
    let found = serials.filter_map(|serial| db.value(sql, [serial]).transpose());
    found.map(|bytes| bytes.map(Vector::from_bytes)).collect()
}

pub fn last_post(db: &Db) -> Result<u32> {
    db.scalar("SELECT coalesce(max(post_id), 0) FROM post_vector", [])
}

/// Does nothing if the tag no longer has this name.
pub fn set_name(db: &Db, tag: TagId, name: &str, vector: &Vector) -> Result<()> {
    let sql = "INSERT OR REPLACE INTO tag_vector
               SELECT tag_id, ? FROM tag_name WHERE tag_id = ? AND position = 0 AND name = ?";
    db.run(sql, (vector.as_bytes(), tag, name)).map(drop)
}

/// Those of the tags whose names have none, with the names.
pub fn names_without(db: &Db, tags: &[TagId]) -> Result<Vec<(TagId, String)>> {
    let sql = "SELECT tag_id, name FROM rarray(?) wanted
               CROSS JOIN tag_name ON tag_id = wanted.value AND position = 0
               WHERE tag_id NOT IN (SELECT tag_id FROM tag_vector)";
    db.rows(sql, [array(tags)], |columns| {
        Ok((columns.take()?, columns.take()?))
    })
}

pub fn each_name(db: &Db, mut visit: impl FnMut(TagId, Vector)) -> Result<()> {
    db.each("SELECT tag_id, vector FROM tag_vector", [], |columns| {
        read(columns).map(|(tag, vector)| visit(tag, vector))
    })
}

pub fn of_name(db: &Db, tag: TagId) -> Result<Option<Vector>> {
    let bytes = db.value("SELECT vector FROM tag_vector WHERE tag_id = ?", [tag])?;
    Ok(bytes.map(Vector::from_bytes))
}
