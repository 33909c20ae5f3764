//! Rows of the posts that share a photograph's tile.

use crate::{
    model::{PostId, Result},
    store::{Db, db::sql::Sql},
};

/// Puts a post behind a cover and relates the two, unless it was ever put behind one that the
/// library still has. It says whether it did.
pub fn add(db: &Db, post: PostId, cover: PostId) -> Result<bool> {
    db.run(
        "DELETE FROM stack WHERE post_id = ?
         AND (SELECT state FROM post WHERE id = cover_id) = 'deleted'",
        [post],
    )?;
    let is_new = db.run("INSERT OR IGNORE INTO stack VALUES (?, ?)", (post, cover))? > 0;
    if is_new {
        super::post::relate(db, post, cover)?;
        super::duplicates::drop_pair(db, [post, cover])?;
    }
    Ok(is_new)
}

/// The posts, in any state, that are behind a cover now.
pub fn companions(db: &Db, cover: PostId) -> Result<Vec<PostId>> {
    db.values(
        "SELECT s.post_id FROM relation r CROSS JOIN stack s ON s.post_id = r.other_id
         WHERE r.post_id = ?1 AND s.cover_id = ?1",
        [cover],
    )
}

/// Gives posts another cover, unless that is itself behind one.
pub fn move_behind(db: &Db, posts: &[PostId], cover: PostId) -> Result<()> {
    const SQL: &str = "INSERT OR REPLACE INTO stack SELECT ?1, ?2
        WHERE NOT EXISTS (SELECT 1 FROM stack WHERE post_id = ?2)";
    (posts.iter()).try_for_each(|&post| db.run(SQL, (post, cover)).map(drop))
}

/// Whether two posts were found to be files of one shot, which look alike and are no duplicates.
pub fn is_one_shot(db: &Db, posts: [PostId; 2]) -> Result<bool> {
    db.scalar(
        "SELECT coalesce((SELECT cover_id FROM stack WHERE post_id = ?1), ?1)
              = coalesce((SELECT cover_id FROM stack WHERE post_id = ?2), ?2)",
        posts,
    )
}
