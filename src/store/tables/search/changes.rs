//! The change log, which triggers write and the search index follows.

use roaring::RoaringBitmap;

use super::Indexed;
use crate::{
    model::{PostId, Result, TagId},
    store::{Db, db::sql::Sql},
};

/// A row of the log. Its random stamp tells it from the same row of another history, such as
/// that of a restored backup or of a copy of the library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub row: i64,
    pub stamp: i64,
}

pub enum Change {
    Post(PostId),
    Tag(TagId),
    Tagging {
        post: PostId,
        tag: TagId,
        added: bool,
    },
}

/// The last row. The log is never empty.
pub fn head(db: &Db) -> Result<Position> {
    let sql = "SELECT id, stamp FROM change ORDER BY id DESC LIMIT 1";
    db.one(sql, [], |columns| {
        Ok(Position {
            row: columns.take()?,
            stamp: columns.take()?,
        })
    })
}

pub fn first_row(db: &Db) -> Result<i64> {
    db.scalar("SELECT min(id) FROM change", [])
}

/// Whether the log has this row, and so all that happened after it.
pub fn reaches(db: &Db, position: Position) -> Result<bool> {
    let stamp = db.value("SELECT stamp FROM change WHERE id = ?", [position.row])?;
    Ok(stamp == Some(position.stamp))
}

/// What concerns the part of the index that is always in memory.
pub fn since(db: &Db, position: Position, mut visit: impl FnMut(Change)) -> Result<()> {
    let sql =
        "SELECT post_id, tag_id, added FROM change WHERE id > ? AND topic IS NULL ORDER BY id";
    db.each(sql, [position.row], |columns| {
        match (columns.take()?, columns.take()?) {
            (Some(post), Some(tag)) => {
                let added = columns.take()?;
                visit(Change::Tagging { post, tag, added });
            }
            (Some(post), None) => visit(Change::Post(post)),
            (None, Some(tag)) => visit(Change::Tag(tag)),
            (None, None) => {}
        }
        Ok(())
    })
}

/// The posts of which a property may have changed.
pub fn posts_since(db: &Db, position: Position, indexed: Indexed) -> Result<RoaringBitmap> {
    let sql = format!(
        "SELECT post_id FROM change WHERE id > ? AND tag_id IS NULL AND post_id NOT NULL
         AND coalesce(topic, 'post') IN ('{}')",
        indexed.topics().join("', '")
    );
    Ok(RoaringBitmap::from_iter(
        db.values::<u32>(&sql, [position.row])?,
    ))
}

/// Drops the rows before this one, though never the last.
pub fn prune(db: &Db, row: i64) -> Result<()> {
    let sql = "DELETE FROM change WHERE id < min(?, (SELECT max(id) FROM change))";
    db.run(sql, [row]).map(drop)
}

/// Starts a new history, so that every index and snapshot of the old one is built again.
pub fn restart(db: &Db) -> Result<()> {
    db.run("DELETE FROM change", [])?;
    advance(db)
}

/// Adds a row that names nothing, so that what was worked out for an earlier position is outdated.
pub fn advance(db: &Db) -> Result<()> {
    db.run("INSERT INTO change DEFAULT VALUES", []).map(drop)
}
