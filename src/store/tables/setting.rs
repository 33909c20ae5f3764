//! Small facts about the library as a whole, by key.

use rusqlite::types::{FromSql, ToSql};

use crate::{
    model::Result,
    store::{Db, db::sql::Sql},
};

/// 32 random bytes, the key of the hashes in file URLs.
pub const SECRET: &str = "secret";
/// When the library was last restored from a backup.
pub const RESTORED: &str = "restored";
/// JSON: the schedule and the state of the re-reading of the originals.
pub const VERIFICATION: &str = "verification";
/// Before the path of a folder that has had a copy of the library: where its drive was mounted.
pub const COPY_FOLDER: &str = "copy_folder:";

/// The version of the readers for which the old files have been queued to be examined again.
pub const READER_VERSION: &str = "reader_version";
/// Set until every file has been examined again.
pub const HAS_OUTDATED_FILES: &str = "has_outdated_files";
/// Before a digest of a webhook's address: the last entry of the history that it was sent.
pub const WEBHOOK: &str = "webhook:";
/// The id of the model that made the vectors.
pub const MODEL: &str = "model";
/// Whether posts are indexed by meaning: `on` or `paused`, and absent without a model.
pub const INDEXING: &str = "indexing";

pub fn get<T: FromSql>(db: &Db, key: &str) -> Result<Option<T>> {
    db.value("SELECT value FROM setting WHERE key = ?", [key])
}

pub fn set(db: &Db, key: &str, value: impl ToSql) -> Result<()> {
    db.run("INSERT OR REPLACE INTO setting VALUES (?, ?)", (key, value))
        .map(drop)
}

pub fn keys_starting(db: &Db, start: &str) -> Result<Vec<String>> {
    db.values("SELECT key FROM setting WHERE instr(key, ?) = 1", [start])
}

pub fn delete(db: &Db, key: &str) -> Result<()> {
    db.run("DELETE FROM setting WHERE key = ?", [key]).map(drop)
}

/// Runs the triggers of a setting, if it is set.
pub fn touch(db: &Db, key: &str) -> Result<()> {
    db.run("UPDATE setting SET value = value WHERE key = ?", [key])
        .map(drop)
}
