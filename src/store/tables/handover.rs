//! What one post gets from another in a merge, and giving that back.

use serde::{Deserialize, Serialize};

use crate::{
    model::{PostId, Result},
    store::{Db, db::sql::Sql},
};

/// Moves a post's comments and its places in pools to its survivor, until [`give_back`].
pub fn give(db: &Db, post: PostId, survivor: PostId) -> Result<()> {
    const STATEMENTS: &[&str] = &[
        "INSERT INTO handover (post_id, survivor_id, comment_id)
         SELECT ?1, ?2, id FROM comment WHERE post_id = ?1",
        "INSERT INTO handover (post_id, survivor_id, pool_id, position)
         SELECT ?1, ?2, pool_id, position FROM pool_post
         WHERE post_id = ?1 AND pool_id NOT IN (SELECT pool_id FROM pool_post WHERE post_id = ?2)",
        "UPDATE comment SET post_id = ?2 WHERE post_id = ?1",
        "UPDATE OR IGNORE pool_post SET post_id = ?2 WHERE post_id = ?1",
    ];
    (STATEMENTS.iter()).try_for_each(|sql| db.run(sql, (post, survivor)).map(drop))
}

/// Returns to a post what it gave, also if its survivor has since been merged into a third.
pub fn give_back(db: &Db, post: PostId) -> Result<()> {
    const STATEMENTS: &[&str] = &[
        "UPDATE comment SET post_id = ?1
         WHERE id IN (SELECT comment_id FROM handover WHERE post_id = ?1)",
        "DELETE FROM handover WHERE id IN (
             SELECT later.id FROM handover own JOIN handover later USING (comment_id)
             WHERE own.post_id = ?1 AND later.id > own.id)",
        "UPDATE OR IGNORE pool_post SET post_id = ?1
         WHERE (pool_id, post_id) IN (SELECT pool_id, survivor_id FROM handover WHERE post_id = ?1)",
        "INSERT OR IGNORE INTO pool_post
         SELECT pool_id, ?1, position FROM handover WHERE post_id = ?1 AND pool_id NOT NULL",
    ];
    (STATEMENTS.iter()).try_for_each(|sql| db.run(sql, [post]).map(drop))
}

/// The tables whose rows a merge copies, beside the tags, each with the rest of its key.
const COPIED: [(&str, &str); 5] = [
    ("file_name", "id"),
    ("relation", "other_id"),
    ("post_score", "user_id"),
    ("favorite", "user_id"),
    ("rating", "service_id"),
];

/// A post's row in one of the tables that a merge copies.
#[derive(PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct CopiedRow {
    table: String,
    key: i64,
}

pub fn copied_rows(db: &Db, post: PostId) -> Result<Vec<CopiedRow>> {
    let mut rows = Vec::new();
    for (table, column) in COPIED {
        let sql = format!("SELECT {column} FROM {table} WHERE post_id = ?");
        rows.extend(db.values(&sql, [post])?.into_iter().map(|key| CopiedRow {
            table: table.to_owned(),
            key,
        }));
    }
    Ok(rows)
}

pub fn remove_copied_row(db: &Db, post: PostId, row: &CopiedRow) -> Result<()> {
    for (table, column) in COPIED.into_iter().filter(|it| it.0 == row.table) {
        let sql = format!("DELETE FROM {table} WHERE post_id = ? AND {column} = ?");
        db.run(&sql, (post, row.key))?;
        if table == "relation" {
            db.run(&sql, (row.key, post))?;
        }
    }
    Ok(())
}
