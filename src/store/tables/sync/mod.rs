//! Rows of what a library keeps for syncing: its records, what has changed, and what waits.

pub mod content;

use crate::{
    model::{
        PostId, Resource, Result,
        sync::{Facts, Key, Point, Record, Values},
    },
    store::{
        Db,
        db::{
            convert::Json,
            sql::{Columns, Sql},
        },
        setting,
    },
};

/// The setting that is there until every edit from before the first sync is in a record.
const IS_FIRST: &str = "sync_is_first";

/// What a record may wait for, beside another's key and `user:NAME`.
pub const FILE: &str = "file";
pub const TRASHED_FILE: &str = "trashed file";
pub const SETTLING: &str = "settling";
/// Its wait is over.
pub const NOTHING: &str = "";

const MOST_RECORDS: usize = 200;
/// A page of records ends after so many bytes.
const MOST_BYTES: usize = 1 << 20;

#[derive(Clone, Default, PartialEq)]
pub struct RecordRow {
    /// The id of the tag, pool or category here.
    pub row: Option<u32>,
    /// The id of what that was merged into.
    pub heir: Option<u32>,
    pub facts: Facts,
    /// The values that the library last showed in place of the facts'. `None` if it lacked the thing.
    pub shown: Option<Values>,
}

pub fn has_begun(db: &Db) -> Result<bool> {
    db.scalar("SELECT EXISTS (SELECT 1 FROM sync_record)", [])
}

/// Marks all that the library has, and so wakes the triggers.
pub fn begin(db: &Db) -> Result<()> {
    setting::set(db, IS_FIRST, true)?;
    db.run(
        "INSERT INTO sync_record (key, kind, row_id)
         SELECT kind || '_category:#', kind || '_category', id FROM category WHERE is_default",
        [],
    )?;
    db.run(
        "INSERT OR IGNORE INTO sync_mark
         SELECT 'post', id FROM post UNION ALL SELECT 'content', content_id FROM former_content
         UNION ALL SELECT 'tag', id FROM tag UNION ALL SELECT 'pool', id FROM pool
         UNION ALL SELECT kind || '_category', id FROM category",
        [],
    )
    .map(drop)
}

pub fn is_first(db: &Db) -> Result<bool> {
    Ok(setting::get::<bool>(db, IS_FIRST)?.is_some())
}

pub fn end_first(db: &Db) -> Result<()> {
    setting::delete(db, IS_FIRST)
}

const USERS: &str = "SELECT 'user:' || lower(name) FROM user";

/// Whether any record may be behind the library, or the library behind it.
pub fn has_work(db: &Db) -> Result<bool> {
    let sql = format!(
        "SELECT EXISTS (SELECT 1 FROM sync_mark)
             OR EXISTS (SELECT 1 FROM sync_wait WHERE need IN ({USERS} UNION SELECT ?))"
    );
    Ok(!has_begun(db)? || is_first(db)? || db.scalar(&sql, [NOTHING])?)
}

pub fn count_marked_and_waiting(db: &Db) -> Result<u64> {
    let sql = "SELECT (SELECT count(*) FROM sync_mark) + (SELECT count(*) FROM sync_wait)";
    db.scalar(sql, [])
}

/// Turns the marks of families into marks of posts, and ends the waits for users who have come.
pub fn prepare_marks(db: &Db) -> Result<()> {
    const FAMILIES: &str = "SELECT id FROM sync_mark WHERE kind = 'family'";
    let sql = format!(
        "INSERT OR IGNORE INTO sync_mark SELECT 'post', post_id FROM kin WHERE family IN (
             {FAMILIES} UNION SELECT other FROM unrelated WHERE family IN ({FAMILIES}))"
    );
    db.run(&sql, [])?;
    db.run("DELETE FROM sync_mark WHERE kind = 'family'", [])?;
    let sql = format!("UPDATE OR REPLACE sync_wait SET need = ? WHERE need IN ({USERS})");
    db.run(&sql, [NOTHING]).map(drop)
}

/// Takes some marks, each as a kind and an id. The kind `content` has no [`Resource`].
pub fn take_marks(db: &Db, most: usize) -> Result<Vec<(Option<Resource>, u32)>> {
    let sql = "DELETE FROM sync_mark WHERE (kind, id) IN (SELECT kind, id FROM sync_mark LIMIT ?)
               RETURNING nullif(kind, 'content'), id";
    db.rows(sql, [most], |row| Ok((row.take()?, row.take()?)))
}

pub fn unmark(db: &Db, kind: Resource, id: u32) -> Result<()> {
    let sql = "DELETE FROM sync_mark WHERE kind = ? AND id = ?";
    db.run(sql, (kind, id)).map(drop)
}

pub fn key_of_content(db: &Db, id: u32) -> Result<Option<Key>> {
    let sql = "SELECT 'post:' || lower(hex(sha256)) FROM content WHERE id = ?";
    Ok(db.value(sql, [id])?.map(Key))
}

pub fn key_of_post(db: &Db, id: PostId) -> Result<Option<Key>> {
    match db.value("SELECT content_id FROM post WHERE id = ?", [id])? {
        Some(content) => key_of_content(db, content),
        None => Ok(None),
    }
}

pub fn key_of_row(db: &Db, kind: Resource, id: u32) -> Result<Option<Key>> {
    let sql = "SELECT key FROM sync_record WHERE kind = ? AND row_id = ?";
    Ok(db.value(sql, (kind, id))?.map(Key))
}

/// The id of a tag, a pool or a category, if the library has it now.
pub fn row_of_key(db: &Db, key: &Key) -> Result<Option<u32>> {
    let sql = "SELECT row_id FROM sync_record WHERE key = ? AND CASE kind
                   WHEN 'tag' THEN EXISTS (SELECT 1 FROM tag WHERE id = row_id)
                   WHEN 'pool' THEN EXISTS (SELECT 1 FROM pool WHERE id = row_id)
                   ELSE EXISTS (SELECT 1 FROM category WHERE id = row_id) END";
    db.value(sql, [&key.0])
}

/// Gives a key to a tag, a pool or a category, unless another has ever had it.
pub fn claim_key(db: &Db, key: &Key, id: u32) -> Result<bool> {
    let sql = "INSERT OR IGNORE INTO sync_record (key, kind, row_id) VALUES (?, ?, ?)";
    Ok(db.run(sql, (&key.0, key.kind(), id))? > 0)
}

/// Records a merge, so that other copies make it too. What was merged into `from` since the last
/// sync follows, since other copies may never hear of `from`.
pub fn set_heir(db: &Db, kind: Resource, [from, into]: [u32; 2]) -> Result<()> {
    let sql = "UPDATE sync_record SET heir_id = ?1
               WHERE kind = ?2 AND (row_id = ?3 OR heir_id = ?3)
                   AND row_id IN (SELECT id FROM sync_mark WHERE kind = ?2 UNION SELECT ?3)";
    db.run(sql, (into, kind, from)).map(drop)
}

pub fn find(db: &Db, key: &Key) -> Result<Option<RecordRow>> {
    let sql = "SELECT row_id, heir_id, facts, shown FROM sync_record WHERE key = ?";
    db.row(sql, [&key.0], |row| {
        Ok(RecordRow {
            row: row.take()?,
            heir: row.take()?,
            facts: row.take::<Json<_>>()?.0,
            shown: row.take::<Json<_>>()?.0,
        })
    })
}

pub fn exists(db: &Db, key: &Key) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT 1 FROM sync_record WHERE key = ?)";
    db.scalar(sql, [&key.0])
}

/// A record that `is_news` gets the last position, so that other libraries are sent it.
pub fn save(db: &Db, key: &Key, record: &RecordRow, is_news: bool) -> Result<()> {
    db.run(
        "INSERT OR REPLACE INTO sync_record VALUES (
             (SELECT position FROM sync_record WHERE key = ?1 AND NOT ?2), ?1, ?3, ?4, ?5, ?6, ?7)",
        (
            &key.0,
            is_news,
            key.kind(),
            record.row,
            record.heir,
            Json(&record.facts),
            Json(&record.shown),
        ),
    )
    .map(drop)
}

/// The next records after a position, and the position of the last.
pub fn after(db: &Db, mut position: u64) -> Result<(Vec<Record>, u64)> {
    let sql = "SELECT length(facts), position, key, facts FROM sync_record
               WHERE position > ? AND facts <> '[]' ORDER BY position LIMIT ?";
    let (mut records, mut bytes) = (Vec::new(), 0);
    db.each(sql, (position, MOST_RECORDS), |row| {
        bytes += row.take::<usize>()?;
        if bytes < MOST_BYTES || records.is_empty() {
            position = row.take()?;
            let (key, Json(facts)) = (Key(row.take()?), row.take()?);
            records.push(Record { key, facts });
        }
        Ok(())
    })?;
    Ok((records, position))
}

pub fn set_waits(db: &Db, key: &Key, needs: &[String]) -> Result<()> {
    db.run("DELETE FROM sync_wait WHERE key = ?", [&key.0])?;
    let sql = "INSERT OR IGNORE INTO sync_wait VALUES (?, ?)";
    (needs.iter()).try_for_each(|need| db.run(sql, (need, &key.0)).map(drop))
}

pub fn end_waits_for(db: &Db, key: &Key) -> Result<()> {
    let sql = "UPDATE OR REPLACE sync_wait SET need = ? WHERE need = ?";
    db.run(sql, (NOTHING, &key.0)).map(drop)
}

/// In the order of their keys.
pub fn waiting(db: &Db, need: &str, after: Option<&Key>, most: u32) -> Result<Vec<Key>> {
    let sql = "SELECT key FROM sync_wait WHERE need = ? AND key > ? ORDER BY key LIMIT ?";
    let after = after.map_or("", |key| key.0.as_str());
    db.rows(sql, (need, after, most), |row| Ok(Key(row.take()?)))
}

pub fn points(db: &Db) -> Result<Vec<Point>> {
    let sql = "SELECT id, parent, position, is_partial FROM sync_point ORDER BY number DESC";
    db.rows(sql, [], |row: &mut Columns| {
        Ok(Point {
            id: row.take()?,
            parent: row.take()?,
            position: row.take()?,
            is_partial: row.take()?,
        })
    })
}

/// Its parent stays, in case the other side never records this one. So does the last whole sync.
pub fn add_point(db: &Db, point: Point) -> Result<()> {
    db.run(
        "DELETE FROM sync_point
         WHERE id = (SELECT parent FROM sync_point WHERE id = ?1) AND is_partial >= ?2",
        (point.parent, point.is_partial),
    )?;
    db.run(
        "INSERT OR IGNORE INTO sync_point (id, parent, position, is_partial) VALUES (?, ?, ?, ?)",
        (point.id, point.parent, point.position, point.is_partial),
    )
    .map(drop)
}

pub fn give_up_trash(db: &Db) -> Result<()> {
    db.run("DELETE FROM sync_wait WHERE need = ?", [TRASHED_FILE])
        .map(drop)
}

/// Runs a part of a transaction, and takes that part back if it fails.
pub fn attempt<T>(db: &Db, work: impl FnOnce() -> Result<T>) -> Result<Result<T>> {
    db.run("SAVEPOINT attempt", [])?;
    let outcome = work();
    if outcome.is_err() {
        db.run("ROLLBACK TO attempt", [])?;
    }
    db.run("RELEASE attempt", [])?;
    Ok(outcome)
}

/// Copies the database to a new file.
pub fn copy_database(db: &Db, path: &std::path::Path) -> Result<()> {
    let mut copy = Db::open(path)?;
    let backup = rusqlite::backup::Backup::new(db, &mut copy)?;
    Ok(backup.run_to_completion(i32::MAX, std::time::Duration::from_millis(50), None)?)
}
