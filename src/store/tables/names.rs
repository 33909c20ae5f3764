//! The ordered names that tags and pools have alike.

use rusqlite::{ToSql, types::FromSql};

use crate::{
    model::{PoolId, Result, TagId, fold},
    store::{Db, db::sql::Sql},
};

/// The id of a row whose names are in the table `{OWNER}_name`.
pub trait Named: ToSql + FromSql + Copy {
    const OWNER: &str;
}

impl Named for TagId {
    const OWNER: &str = "tag";
}

impl Named for PoolId {
    const OWNER: &str = "pool";
}

/// Whose name this is, in any letter case.
pub fn owner<Id: Named>(db: &Db, name: &str) -> Result<Option<Id>> {
    let sql = format!("SELECT {0}_id FROM {0}_name WHERE folded = ?", Id::OWNER);
    db.value(&sql, [fold(name)])
}

pub fn of<Id: Named>(db: &Db, id: Id) -> Result<Vec<String>> {
    let sql = format!(
        "SELECT name FROM {0}_name WHERE {0}_id = ? ORDER BY position",
        Id::OWNER
    );
    db.values(&sql, [id])
}

/// Replaces all of the names, which must be free and differ from each other.
pub fn set<Id: Named>(db: &Db, id: Id, names: &[impl AsRef<str>]) -> Result<()> {
    db.run(
        &format!("DELETE FROM {0}_name WHERE {0}_id = ?", Id::OWNER),
        [id],
    )?;
    let insert = format!(
        "INSERT INTO {0}_name ({0}_id, position, name, folded) VALUES (?, ?, ?, ?)",
        Id::OWNER
    );
    for (position, name) in names.iter().map(AsRef::as_ref).enumerate() {
        db.run(&insert, (id, position, name, fold(name)))?;
    }
    Ok(())
}
