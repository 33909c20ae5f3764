//! Adding a great many posts at once.

use super::{search::changes, tagging};
use crate::{
    model::{ContentId, PostId, Result, Safety, TagId, Time, UserId},
    store::{Db, Store, db::sql::Sql},
};

/// Sets the writer up for a load whose ids are known to be right. It is unfit for any other work.
pub fn prepare(store: &Store) -> Result<()> {
    let settings = "PRAGMA foreign_keys = OFF; PRAGMA cache_size = -1000000;
                    PRAGMA temp_store = FILE; PRAGMA threads = 2";
    Ok(store.writer()?.lock().execute_batch(settings)?)
}

/// Runs `work` within a write, with a cache that holds the pages which a few thousand new contents
/// touch. Hashes scatter them over five indexes, and a smaller cache would write each many times.
pub fn with_large_cache<T>(db: &Db, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let usual: i64 = db.pragma_query_value(None, "cache_size", |row| row.get(0))?;
    db.pragma_update(None, "cache_size", -24_000)?;
    let result = work();
    db.pragma_update(None, "cache_size", usual)?;
    result
}

/// Runs `work` within a write, with no change log and no triggers on posts, and with the large
/// indexes built afterwards.
pub fn load(db: &Db, work: impl FnOnce() -> Result<()>) -> Result<()> {
    let set_aside: Vec<(String, String)> = db.rows(
        "SELECT format('DROP %s %s', type, name), sql FROM sqlite_schema
         WHERE type = 'trigger' AND (name GLOB 'log_*' OR tbl_name = 'post')
            OR type = 'index' AND sql NOT NULL AND tbl_name IN ('content', 'tagging')",
        [],
        |columns| Ok((columns.take()?, columns.take()?)),
    )?;
    for (removal, _) in &set_aside {
        db.execute_batch(removal)?;
    }
    work()?;
    // SQLite sorts as much at a time as its cache may hold, and is slow past the processor's cache.
    db.execute_batch("PRAGMA cache_size = -2000")?;
    for (_, creation) in &set_aside {
        db.execute_batch(creation)?;
    }
    changes::restart(db)
}

pub struct NewPost<'a> {
    pub id: PostId,
    pub content: ContentId,
    pub safety: Safety,
    pub uploader: UserId,
    pub created: Time,
    pub tags: &'a [TagId],
}

pub fn add_post(db: &Db, post: &NewPost) -> Result<()> {
    db.run(
        "INSERT INTO post (id, content_id, state, safety, uploader_id, created)
         VALUES (?, ?, 'active', ?, ?, ?)",
        (
            post.id,
            post.content,
            post.safety,
            post.uploader,
            post.created,
        ),
    )?;
    tagging::add_all(db, post.id, post.tags)
}
