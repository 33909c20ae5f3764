//! The namespaces in which Hydrus clients wrote tags on posts. No row means the tag's own alone.

use crate::{
    model::{PostId, Result, TagId},
    store::{
        Db,
        db::sql::{Sql, array},
    },
};

pub fn of(db: &Db, post: PostId, tag: TagId) -> Result<Vec<String>> {
    let sql = "SELECT namespace FROM tagging_namespace WHERE post_id = ? AND tag_id = ?";
    db.values(sql, (post, tag))
}

/// Each tagging of these posts that has rows, or had them.
pub fn taggings(db: &Db, posts: &[PostId]) -> Result<Vec<(PostId, TagId)>> {
    db.rows(
        "SELECT DISTINCT post_id, tag_id FROM tagging_namespace WHERE post_id IN rarray(?)",
        [array(posts)],
        |columns| Ok((columns.take()?, columns.take()?)),
    )
}

pub fn set(db: &Db, post: PostId, tag: TagId, namespaces: &[String]) -> Result<()> {
    let sql = "DELETE FROM tagging_namespace WHERE post_id = ? AND tag_id = ?";
    db.run(sql, (post, tag))?;
    let sql = "INSERT OR IGNORE INTO tagging_namespace VALUES (?, ?, ?)";
    (namespaces.iter()).try_for_each(|it| db.run(sql, (post, tag, it)).map(drop))
}
