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

pub fn get<T: FromSql>(db: &Db, key: &str) -> Result<Option<T>> {
    db.value("SELECT value FROM setting WHERE key = ?", [key])
}

pub fn set(db: &Db, key: &str, value: impl ToSql) -> Result<()> {
    db.run("INSERT OR REPLACE INTO setting VALUES (?, ?)", (key, value))
        .map(drop)
}
