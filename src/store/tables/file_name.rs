//! Rows of the names that posts' files arrived under.

use crate::{
    model::{FileName, PostId, Result},
    store::{Db, db::sql::Sql},
};

/// Earliest first.
pub fn of_post(db: &Db, post: PostId) -> Result<Vec<FileName>> {
    let sql = "SELECT folder, name FROM file_name WHERE post_id = ? ORDER BY id";
    db.rows(sql, [post], |columns| {
        Ok(FileName {
            folder: columns.take()?,
            name: columns.take()?,
        })
    })
}

/// Adds those that the post lacks.
pub fn add<'a>(db: &Db, post: PostId, names: impl IntoIterator<Item = &'a FileName>) -> Result<()> {
    let sql = "INSERT OR IGNORE INTO file_name (post_id, folder, name) VALUES (?, ?, ?)";
    for FileName { folder, name } in names {
        db.run(sql, (post, folder, name))?;
    }
    Ok(())
}
