//! SQLite's own check of its pages.

use super::sql::Sql;
use crate::{model::Result, store::Db};

#[derive(Clone, Copy)]
pub enum Depth {
    /// The structure of every page.
    Quick,
    /// That, and each of SQLite's indexes against its table.
    Full,
}

/// What SQLite itself finds wrong.
pub fn faults(db: &Db, depth: Depth) -> Result<Vec<String>> {
    let sql = match depth {
        Depth::Quick => "PRAGMA quick_check(20)",
        Depth::Full => "PRAGMA integrity_check(20)",
    };
    // FTS5 would check the layout that this connection last saw. A search makes it look again.
    let indexes = "SELECT name FROM sqlite_schema WHERE sql GLOB 'CREATE VIRTUAL*USING fts5 (*'";
    for index in db.values::<String>(indexes, [])? {
        let search = format!("SELECT count(*) FROM \"{index}\" ('nothing')");
        db.scalar::<i64>(&search, []).ok();
    }
    let mut faults = db.values::<String>(sql, [])?;
    faults.retain(|line| line != "ok");
    Ok(faults)
}

/// Whether a line of [`faults`] is about an index only, which can be built again.
pub fn concerns_an_index(fault: &str) -> bool {
    let signs = ["missing from index", "entries in index", "fts5"];
    signs.iter().any(|sign| fault.to_lowercase().contains(sign))
}
