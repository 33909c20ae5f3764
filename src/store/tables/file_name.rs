//! Rows of the names that posts' files arrived under.

use crate::{
    model::{FileName, PostId, Result},
    store::{Db, db::sql::Sql},
};

const INSERT: &str = "INSERT OR IGNORE INTO file_name (post_id, folder, name, content_id)";

/// Earliest first.
pub fn of_post(db: &Db, post: PostId) -> Result<Vec<FileName>> {
    select(db, post, "")
}

/// Those of the file that the post holds now, or all if that came without one. Earliest first.
pub fn of_present_file(db: &Db, post: PostId) -> Result<Vec<FileName>> {
    let names = select(
        db,
        post,
        "AND content_id = (SELECT content_id FROM post WHERE id = ?1)",
    )?;
    if names.is_empty() {
        of_post(db, post)
    } else {
        Ok(names)
    }
}

fn select(db: &Db, post: PostId, condition: &str) -> Result<Vec<FileName>> {
    let sql =
        format!("SELECT folder, name FROM file_name WHERE post_id = ?1 {condition} ORDER BY id");
    db.rows(&sql, [post], |columns| {
        Ok(FileName {
            folder: columns.take()?,
            name: columns.take()?,
        })
    })
}

/// Adds those that the post lacks, as names of its present file.
pub fn add<'a>(db: &Db, post: PostId, names: impl IntoIterator<Item = &'a FileName>) -> Result<()> {
    let sql = format!("{INSERT} SELECT id, ?2, ?3, content_id FROM post WHERE id = ?1");
    for FileName { folder, name } in names {
        db.run(&sql, (post, folder, name))?;
    }
    Ok(())
}

/// Names the post's present file, even if an earlier file had that name.
pub fn add_or_take_over(db: &Db, post: PostId, name: &FileName) -> Result<()> {
    let sql = format!(
        "{INSERT} SELECT id, ?2, ?3, content_id FROM post WHERE id = ?1
         ON CONFLICT DO UPDATE SET content_id = excluded.content_id"
    );
    db.run(&sql, (post, &name.folder, &name.name)).map(drop)
}

/// Gives a post the names of another, which remain those of the other's files.
pub fn copy_to_post(db: &Db, from: PostId, to: PostId) -> Result<()> {
    let sql = format!(
        "{INSERT} SELECT ?2, folder, name, content_id FROM file_name WHERE post_id = ?1 ORDER BY id"
    );
    db.run(&sql, (from, to)).map(drop)
}
