//! Tags that are kept only as spellings: those deleted from posts, and the favourite ones.

use crate::{
    model::{PostId, Result},
    store::{
        Db,
        db::sql::{Sql, array},
    },
};

/// Those that were deleted from the posts, and have not been put back by any API since.
pub fn deleted(db: &Db, ids: &[PostId]) -> Result<Vec<(PostId, String)>> {
    db.rows(
        "SELECT post_id, spelling FROM deleted_tag d WHERE post_id IN rarray(?) AND NOT EXISTS (
             SELECT 1 FROM tag t CROSS JOIN tagging g ON g.tag_id = t.id AND g.post_id = d.post_id
             WHERE t.spelling = d.spelling)",
        [array(ids)],
        |columns| Ok((columns.take()?, columns.take()?)),
    )
}

pub fn was_deleted(db: &Db, post: PostId, spelling: &str) -> Result<bool> {
    db.scalar(
        "SELECT EXISTS (SELECT 1 FROM deleted_tag WHERE post_id = ? AND spelling = ?)",
        (post, spelling),
    )
}

pub fn set_deleted(db: &Db, post: PostId, spelling: &str, deleted: bool) -> Result<()> {
    let sql = if deleted {
        "INSERT OR IGNORE INTO deleted_tag VALUES (?, ?)"
    } else {
        "DELETE FROM deleted_tag WHERE post_id = ? AND spelling = ?"
    };
    db.run(sql, (post, spelling)).map(drop)
}

pub fn favorites(db: &Db) -> Result<Vec<String>> {
    db.values("SELECT spelling FROM favorite_tag", [])
}

pub fn clear_favorites(db: &Db) -> Result<()> {
    db.run("DELETE FROM favorite_tag", []).map(drop)
}

pub fn set_favorite(db: &Db, spelling: &str, favorite: bool) -> Result<()> {
    let sql = if favorite {
        "INSERT OR IGNORE INTO favorite_tag VALUES (?)"
    } else {
        "DELETE FROM favorite_tag WHERE spelling = ?"
    };
    db.run(sql, [spelling]).map(drop)
}
