//! Files that nothing refers to any more, which are removed after the commit that says so.

use crate::{
    model::Result,
    store::{Db, Files, db::sql::Sql, files::locks},
};

pub fn add(db: &Db, name: &str) -> Result<()> {
    db.run("INSERT OR IGNORE INTO garbage VALUES (?)", [name])
        .map(drop)
}

/// Keeps a file whose bytes have come back.
pub fn spare(db: &Db, name: &str) -> Result<()> {
    db.run("DELETE FROM garbage WHERE path = ?", [name])
        .map(drop)
}

/// Removes what earlier commits listed. It needs a write of its own, which keeps another process
/// from adding the same bytes again in the meantime. While a backup or a check runs, the files
/// wait for the next time, as does one that another program has open on Windows.
pub fn collect(db: &Db, files: &Files) -> Result<()> {
    let Some(_alone) = files.try_lock(locks::ORIGINALS) else {
        return Ok(());
    };
    for name in db.values::<String>("SELECT path FROM garbage", [])? {
        let removed = files
            .remove(&name)
            .and_then(|()| match name.starts_with("cache/") {
                true => files.remove_turned(&name),
                false => Ok(()),
            });
        match removed {
            Ok(()) => spare(db, &name)?,
            Err(error) => tracing::warn!("{error} It will be tried again."),
        }
    }
    Ok(())
}
