//! Rows of pools and their members. A member that is not an active post is not seen.

use std::collections::{HashMap, HashSet};

use super::{post, revision};
use crate::{
    model::{CategoryId, PoolId, PoolSummary, PostId, PostSummary, Result, Time},
    store::{
        Db,
        db::{
            convert::Json,
            sql::{Sql, array},
        },
    },
};

/// A pool `l` whose members are all hidden is hidden too.
pub(super) const IS_SEEN: &str =
    "(EXISTS (SELECT 1 FROM pool_post WHERE pool_id = l.id AND is_seen(post_id))
      OR NOT EXISTS (SELECT 1 FROM pool_post WHERE pool_id = l.id))";

/// The pools that exist among `ids`, in that order.
pub fn many(db: &Db, ids: &[PoolId]) -> Result<Vec<PoolSummary>> {
    let sql = format!(
        "SELECT l.id,
            (SELECT json_group_array(name ORDER BY position) FROM pool_name WHERE pool_id = l.id),
            k.name, l.description,
            (SELECT count(*) FROM pool_post m CROSS JOIN post p ON p.id = m.post_id
             WHERE m.pool_id = l.id AND p.state = 'active' AND is_seen(p.id)),
            l.version, l.created, l.edited
        FROM rarray(?) wanted
        CROSS JOIN pool l ON l.id = wanted.value
        CROSS JOIN category k ON k.id = l.category_id WHERE {IS_SEEN}"
    );
    db.rows(&sql, [array(ids)], |columns| {
        Ok(PoolSummary {
            id: columns.take()?,
            names: columns.take::<Json<_>>()?.0,
            category: columns.take()?,
            description: columns.take()?,
            post_count: columns.take()?,
            revision: revision::read(columns)?,
        })
    })
}

/// Each post with each pool that it is in.
pub fn of_posts(db: &Db, posts: &[PostId]) -> Result<Vec<(PostId, PoolSummary)>> {
    let pairs: Vec<(PostId, PoolId)> = db.rows(
        "SELECT post_id, pool_id FROM pool_post
         WHERE post_id IN rarray(?) AND is_seen(post_id) ORDER BY pool_id",
        [array(posts)],
        |columns| Ok((columns.take()?, columns.take()?)),
    )?;
    let mut ids: Vec<_> = pairs.iter().map(|&(_, pool)| pool).collect();
    ids.dedup();
    let pools: HashMap<_, _> = many(db, &ids)?.into_iter().map(|it| (it.id, it)).collect();
    Ok(pairs
        .into_iter()
        .map(|(post, pool)| (post, pools[&pool].clone()))
        .collect())
}

fn select_members(columns: &str, joins: &str) -> String {
    format!(
        "SELECT {columns} FROM pool_post m CROSS JOIN post p ON p.id = m.post_id {joins}
         WHERE m.pool_id = ? AND p.state = 'active' AND is_seen(p.id) ORDER BY m.position, m.post_id"
    )
}

pub fn posts(db: &Db, id: PoolId) -> Result<Vec<PostSummary>> {
    db.rows(
        &select_members(post::SUMMARY, post::SUMMARY_JOINS),
        [id],
        post::read_summary,
    )
}

pub fn post_ids(db: &Db, id: PoolId) -> Result<Vec<PostId>> {
    db.values(&select_members("p.id", ""), [id])
}

/// Its members in any state.
pub fn all_post_ids(db: &Db, id: PoolId) -> Result<Vec<PostId>> {
    db.values(
        "SELECT post_id FROM pool_post WHERE pool_id = ? ORDER BY position, post_id",
        [id],
    )
}

/// Without `id` it gets the next one.
pub fn insert(db: &Db, id: Option<PoolId>, category: CategoryId, now: Time) -> Result<PoolId> {
    db.scalar(
        "INSERT INTO pool (id, category_id, created) VALUES (?, ?, ?) RETURNING id",
        (id, category, now),
    )
}

pub fn set_category(db: &Db, id: PoolId, category: CategoryId) -> Result<()> {
    db.run(
        "UPDATE pool SET category_id = ? WHERE id = ?",
        (category, id),
    )
    .map(drop)
}

pub fn in_category(db: &Db, category: CategoryId) -> Result<Vec<PoolId>> {
    db.values("SELECT id FROM pool WHERE category_id = ?", [category])
}

pub fn set_description(db: &Db, id: PoolId, description: &str) -> Result<()> {
    db.run(
        "UPDATE pool SET description = ? WHERE id = ?",
        (description, id),
    )
    .map(drop)
}

/// Adds a post at a position, or at the end, and says whether it was not there yet.
pub fn add(db: &Db, id: PoolId, post: PostId, position: Option<i64>) -> Result<bool> {
    let added = db.run(
        "INSERT OR IGNORE INTO pool_post VALUES (?1, ?2,
             coalesce(?3, (SELECT max(position) + 1 FROM pool_post WHERE pool_id = ?1), 0))",
        (id, post, position),
    )?;
    Ok(added > 0)
}

/// The position after its last member.
pub fn next_position(db: &Db, id: PoolId) -> Result<i64> {
    db.scalar(
        "SELECT coalesce(max(position) + 1, 0) FROM pool_post WHERE pool_id = ?",
        [id],
    )
}

/// Takes out posts, and returns those that were members with their positions.
pub fn remove(db: &Db, id: PoolId, posts: &[PostId]) -> Result<Vec<(PostId, i64)>> {
    db.rows(
        "DELETE FROM pool_post WHERE pool_id = ? AND post_id IN rarray(?)
         RETURNING post_id, position",
        (id, array(posts)),
        |columns| Ok((columns.take()?, columns.take()?)),
    )
}

/// Makes `posts` the active members, writing only the rows that must change.
pub fn set_posts(db: &Db, id: PoolId, posts: &[PostId]) -> Result<()> {
    let current: HashMap<PostId, i64> = db
        .rows(&select_members("p.id, m.position", ""), [id], |columns| {
            Ok((columns.take()?, columns.take()?))
        })?
        .into_iter()
        .collect();
    let wanted: HashSet<_> = posts.iter().collect();
    for post in current.keys().filter(|post| !wanted.contains(post)) {
        db.run(
            "DELETE FROM pool_post WHERE pool_id = ? AND post_id = ?",
            (id, post),
        )?;
    }
    // Posts added at the front count up to the first old position, so that the rest can stay.
    let first_kept = posts
        .iter()
        .zip(0..)
        .find_map(|(post, n)| Some(current.get(post)? - n));
    let mut least = first_kept.unwrap_or(0);
    for post in posts {
        match current.get(post) {
            Some(&position) if position >= least => least = position,
            _ => {
                db.run(
                    "INSERT INTO pool_post VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET position = ?3",
                    (id, post, least),
                )?;
            }
        }
        least += 1;
    }
    Ok(())
}

/// Appends the members of `from` that `to` lacks, trashed ones too.
pub fn merge(db: &Db, from: PoolId, to: PoolId) -> Result<()> {
    db.run(
        "INSERT OR IGNORE INTO pool_post
         SELECT ?2, post_id, row_number() OVER (ORDER BY position, post_id)
             + (SELECT coalesce(max(position), 0) FROM pool_post WHERE pool_id = ?2)
         FROM pool_post WHERE pool_id = ?1",
        (from, to),
    )
    .map(drop)
}

pub fn delete(db: &Db, id: PoolId) -> Result<()> {
    db.run("DELETE FROM pool WHERE id = ?", [id]).map(drop)
}
