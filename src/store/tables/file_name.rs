//! Rows of the names that posts' files arrived under.

use std::collections::HashMap;

use roaring::RoaringBitmap;

use crate::{
    model::{FileName, PostId, Result},
    store::{
        Db,
        db::{
            convert::Json,
            sql::{Columns, Sql, array},
        },
    },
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

/// The posts whose present files have one of the names, whatever its letter case, in one folder
/// or in any. Each comes with its folder.
pub fn posts_named(
    db: &Db,
    names: &[String],
    folder: Option<&str>,
) -> Result<Vec<(PostId, String)>> {
    let sql = format!(
        "SELECT p.id, folder FROM json_each(?1) wanted
         CROSS JOIN file_name n ON n.name = wanted.value COLLATE NOCASE
         CROSS JOIN post p ON p.id = n.post_id AND p.content_id = n.content_id
         WHERE {} ORDER BY p.id",
        folder.map_or("?2 IS NULL", |_| "folder = ?2")
    );
    db.rows(&sql, (Json(names), folder), |row| {
        Ok((row.take()?, row.take()?))
    })
}

/// Visits the folders that the posts' files came from, a name at a time.
pub fn each_folder(
    db: &Db,
    posts: &RoaringBitmap,
    mut visit: impl FnMut(u32, String),
) -> Result<()> {
    const SELECT: &str = "SELECT post_id, folder FROM file_name WHERE folder <> ''";
    let read = |row: &mut Columns| {
        let post = row.take()?;
        if posts.contains(post) {
            visit(post, row.take()?);
        }
        Ok(())
    };
    // Looking up a post costs as much as passing over several.
    match posts.len() * 8 < posts.max().unwrap_or(0).into() {
        true => db.each(
            &format!("{SELECT} AND post_id IN rarray(?)"),
            [array(&Vec::from_iter(posts))],
            read,
        ),
        false => db.each(SELECT, [], read),
    }
}

/// The earliest name that each of the posts had in a folder.
pub fn in_folder(db: &Db, posts: &[PostId], folder: &str) -> Result<HashMap<PostId, String>> {
    let sql = "SELECT post_id, name FROM file_name WHERE post_id IN rarray(?) AND folder = ?
               ORDER BY id DESC";
    let rows = db.rows(sql, (array(posts), folder), |row| {
        Ok((row.take()?, row.take()?))
    })?;
    Ok(rows.into_iter().collect())
}
