//! Reading and writing a library's own rows in the terms of a sync, which knows no ids.

use serde_json::Value;

use crate::{
    model::{
        CommentId, FileName, PoolId, PostId, Resource, Result,
        sync::{self, Values},
    },
    store::{
        Db,
        db::{
            convert::Json,
            sql::{Sql, array},
        },
    },
};

/// The key of the post whose id is in a column.
macro_rules! key_of {
    ($id:literal) => {
        concat!(
            "(SELECT 'post:' || lower(hex(sha256))
              FROM post kp CROSS JOIN content kc ON kc.id = kp.content_id WHERE kp.id = ",
            $id,
            ")"
        )
    };
}

/// The least key in a family, which stands for it.
macro_rules! key_of_family {
    ($family:literal) => {
        concat!(
            "(SELECT min(",
            key_of!("f.post_id"),
            ") FROM kin f WHERE f.family = ",
            $family,
            ")"
        )
    };
}

/// The comments of the post `?1`, each as an item that is made of the time of its writing.
macro_rules! comments {
    () => {
        "(SELECT *, printf('%d/%04d', created, row_number() OVER (PARTITION BY created ORDER BY id))
              AS item FROM comment WHERE post_id = ?1)"
    };
}

/// The facts of the post `?1` that are rows of other tables: each one's name, and its value in JSON.
/// Of two related posts, the one with the lesser key has the fact.
#[rustfmt::skip]
const ROWS: &str = concat!(
    "SELECT 'named note:' || name, json_quote(text) FROM note WHERE post_id = ?1 AND name NOT NULL
     UNION ALL SELECT 'favourite:' || lower(name), 'true'
         FROM favorite CROSS JOIN user ON user.id = user_id WHERE post_id = ?1
     UNION ALL SELECT 'vote:' || lower(name), json_quote(score)
         FROM post_score CROSS JOIN user ON user.id = user_id WHERE post_id = ?1
     UNION ALL SELECT 'frame times', frame_times
         FROM post p CROSS JOIN content c ON c.id = content_id WHERE p.id = ?1 AND frame_times NOT NULL
     UNION ALL SELECT 'cover', json_quote(", key_of!("cover_id"), ") FROM stack WHERE post_id = ?1
     UNION ALL SELECT 'related:' || ", key_of!("other_id"), ", 'true'
         FROM relation WHERE post_id = ?1 AND ", key_of!("other_id"), " > ", key_of!("?1"), "
     UNION ALL SELECT 'king', json_quote(", key_of!("king_id"), ")
         FROM kin WHERE post_id = ?1 AND king_id <> ?1
     UNION ALL SELECT 'family', json_quote(", key_of_family!("k.family"), ")
         FROM kin k WHERE post_id = ?1 AND ", key_of_family!("k.family"), " < ", key_of!("?1"), "
     UNION ALL SELECT 'unrelated:' || ", key_of_family!("u.other"), ", 'true'
         FROM kin k CROSS JOIN unrelated u ON u.family = k.family
         WHERE post_id = ?1 AND ", key_of_family!("k.family"), " = ", key_of!("?1"), "
             AND ", key_of_family!("u.other"), " > ", key_of!("?1"),
);

#[rustfmt::skip]
const COMMENT_ROWS: &str = concat!(
    "SELECT 'comment:' || item, json_array(lower(name), text)
         FROM ", comments!(), " LEFT JOIN user ON user.id = user_id
     UNION ALL SELECT 'comment vote:' || lower(name) || ' ' || item, json_quote(score)
         FROM ", comments!(), " m CROSS JOIN comment_score s ON comment_id = m.id
         CROSS JOIN user ON user.id = s.user_id",
);

/// The same for the kinds that have an order, as items and values.
const ORDERED: &[(&str, &str)] = &[
    (
        "source",
        "SELECT line, 'true' FROM source WHERE post_id = ?1 GROUP BY line ORDER BY min(position)",
    ),
    (
        "note",
        "SELECT polygon, json_group_array(text ORDER BY id) FROM note
         WHERE post_id = ?1 AND name IS NULL GROUP BY polygon ORDER BY min(id)",
    ),
    (
        "file name",
        "SELECT iif(folder = '', name, folder || '/' || name), 'true' FROM file_name
         WHERE post_id = ?1 ORDER BY id",
    ),
];

fn named_values(db: &Db, sql: &str, post: PostId) -> Result<Vec<(String, Value)>> {
    db.rows(sql, [post], |row| {
        Ok((row.take()?, row.take::<Json<_>>()?.0))
    })
}

/// All of a post's facts but those in its own row, its tags and its pools.
pub fn lists_of_post(db: &Db, post: PostId) -> Result<Values> {
    let mut values = Values::from_iter(named_values(db, ROWS, post)?);
    let sql = "SELECT EXISTS (SELECT 1 FROM comment WHERE post_id = ?)";
    if db.scalar(sql, [post])? {
        values.extend(named_values(db, COMMENT_ROWS, post)?);
    }
    for (kind, sql) in ORDERED {
        sync::insert_in_order(&mut values, kind, named_values(db, sql, post)?);
    }
    Ok(values)
}

/// The values that the history says a post has had, under the history's names.
pub fn former_values(db: &Db, post: PostId) -> Result<Vec<(String, Value)>> {
    let sql = "SELECT p.key, p.value -> '$.\"old-value\"' FROM snapshot s, json_each(s.data) p
               WHERE s.key = CAST(?1 AS TEXT) AND resource = 'post' AND operation = 'modified'
                   AND p.key IN ('safety', 'description', 'source', 'turn', 'stars')
                   AND p.value ->> '$.\"old-value\"' NOT NULL
               UNION SELECT 'state', '\"active\"' FROM snapshot
               WHERE key = CAST(?1 AS TEXT) AND resource = 'post'
                   AND operation IN ('deleted', 'merged')";
    named_values(db, sql, post)
}

/// The ids of the tags that a person took off a post.
pub fn removed_tags(db: &Db, post: PostId) -> Result<Vec<u32>> {
    let sql = "SELECT DISTINCT tag_id FROM removed_tag CROSS JOIN tag_name USING (folded)
               WHERE post_id = ?";
    db.values(sql, [post])
}

pub fn pools_of_post(db: &Db, post: PostId) -> Result<Vec<u32>> {
    db.values("SELECT pool_id FROM pool_post WHERE post_id = ?", [post])
}

pub fn comment(db: &Db, post: PostId, item: &str) -> Result<Option<CommentId>> {
    let sql = concat!("SELECT id FROM ", comments!(), " WHERE item = ?2");
    db.value(sql, (post, item))
}

pub fn remove_file_name(db: &Db, post: PostId, name: &FileName) -> Result<()> {
    let sql = "DELETE FROM file_name WHERE post_id = ? AND folder = ? AND name = ?";
    db.run(sql, (post, &name.folder, &name.name)).map(drop)
}

pub fn set_cover(db: &Db, post: PostId, cover: PostId) -> Result<()> {
    let sql = "INSERT OR REPLACE INTO stack VALUES (?, ?)";
    db.run(sql, (post, cover)).map(drop)
}

pub fn count_active_posts(db: &Db) -> Result<u64> {
    db.scalar("SELECT count(*) FROM post WHERE state = 'active'", [])
}

/// A pool's members in order, each with the start of its hash.
pub fn members(db: &Db, pool: PoolId) -> Result<Vec<(PostId, String)>> {
    let sql = "SELECT p.id, lower(hex(substr(sha256, 1, 8)))
               FROM pool_post m CROSS JOIN post p ON p.id = m.post_id AND p.state <> 'known'
               CROSS JOIN content c ON c.id = p.content_id
               WHERE pool_id = ? ORDER BY position, p.id";
    db.rows(sql, [pool], |row| Ok((row.take()?, row.take()?)))
}

pub fn arrange(db: &Db, pool: PoolId, posts: &[PostId]) -> Result<()> {
    let sql = "UPDATE pool_post SET position = ?3
               WHERE pool_id = ?1 AND post_id = ?2 AND position <> ?3";
    (posts.iter().enumerate()).try_for_each(|(at, post)| db.run(sql, (pool, post, at)).map(drop))
}

/// A pool's category and description.
pub fn pool(db: &Db, id: PoolId) -> Result<(u32, String)> {
    let sql = "SELECT category_id, description FROM pool WHERE id = ?";
    db.one(sql, [id], |row| Ok((row.take()?, row.take()?)))
}

/// Whether deleting a tag, a pool or a category would take it from anything.
pub fn is_in_use(db: &Db, kind: Resource, id: u32) -> Result<bool> {
    const HAS_POST: &str = "CROSS JOIN post p ON p.id = post_id AND p.state <> 'known'";
    let rows = match kind {
        Resource::Tag => format!(
            "SELECT 1 FROM tagging {HAS_POST} WHERE tag_id = ?1
             UNION ALL SELECT 1 FROM tag_link WHERE other_id = ?1"
        ),
        Resource::Pool => format!("SELECT 1 FROM pool_post {HAS_POST} WHERE pool_id = ?1"),
        _ => "SELECT 1 FROM tag WHERE category_id = ?1
              UNION ALL SELECT 1 FROM pool WHERE category_id = ?1
              UNION ALL SELECT 1 FROM category WHERE id = ?1 AND is_default"
            .to_owned(),
    };
    db.scalar(&format!("SELECT EXISTS ({rows})"), [id])
}

/// The posts of a post's family, and of the families that are unrelated to it.
pub fn kinsfolk(db: &Db, post: PostId) -> Result<Vec<PostId>> {
    let sql = "SELECT post_id FROM kin WHERE family IN (
                   SELECT family FROM kin WHERE post_id = ?1
                   UNION SELECT other FROM kin CROSS JOIN unrelated USING (family) WHERE post_id = ?1)";
    db.values(sql, [post])
}

/// Forgets all decisions on some whole families.
pub fn clear_families(db: &Db, posts: &[PostId]) -> Result<()> {
    let sql = "DELETE FROM unrelated
               WHERE family IN (SELECT family FROM kin WHERE post_id IN rarray(?))";
    db.run(sql, [array(posts)])?;
    db.run("DELETE FROM kin WHERE post_id IN rarray(?)", [array(posts)])
        .map(drop)
}

/// Makes a family of posts that have none, each given with its king. Their pairs are settled.
pub fn add_family(db: &Db, members: &[[PostId; 2]]) -> Result<()> {
    let family: i64 = db.scalar("SELECT coalesce(max(family), 0) + 1 FROM kin", [])?;
    for &[post, king] in members {
        db.run("INSERT INTO kin VALUES (?, ?, ?)", (post, king, family))?;
    }
    let sql = "DELETE FROM potential WHERE post_id IN (SELECT post_id FROM kin WHERE family = ?1)
               AND (SELECT family FROM kin WHERE kin.post_id = other_id) = ?1";
    db.run(sql, [family]).map(drop)
}
