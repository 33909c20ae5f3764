//! Counting all that the database holds.

use super::{Db, folder::IS_OFFLINE, sql::Sql};
use crate::model::{FormatShare, Result, Statistics};

pub fn gather(db: &Db) -> Result<Statistics> {
    let count = |rows: &str| db.scalar(&format!("SELECT count(*) FROM {rows}"), []);
    Ok(Statistics {
        formats: formats(db)?,
        trashed_posts: count("post WHERE state = 'trashed'")?,
        trash_bytes: db.scalar(
            "SELECT coalesce(sum(size), 0) FROM content WHERE stored AND id IN (
                 SELECT content_id FROM post WHERE state = 'trashed'
                 UNION SELECT content_id FROM former_content)",
            [],
        )?,
        tags: count("tag")?,
        pools: count("pool")?,
        comments: count("comment CROSS JOIN post p ON p.id = post_id WHERE p.state = 'active'")?,
        users: count("user")?,
        database_bytes: db.scalar(
            "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size",
            [],
        )?,
    })
}

fn formats(db: &Db) -> Result<Vec<FormatShare>> {
    let sql = format!(
        "SELECT c.format, count(*), sum(p.inbox), sum({IS_OFFLINE}), sum(c.size)
         FROM post p CROSS JOIN content c ON c.id = p.content_id
         WHERE p.state = 'active' GROUP BY c.format ORDER BY count(*) DESC, c.format"
    );
    db.rows(&sql, [], |columns| {
        Ok(FormatShare {
            format: columns.take()?,
            posts: columns.take()?,
            in_inbox: columns.take()?,
            offline: columns.take()?,
            bytes: columns.take()?,
        })
    })
}
