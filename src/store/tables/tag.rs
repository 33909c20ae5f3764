//! Rows of tags and their links. Their names are in [`super::names`].

use super::{revision, tagging};
use crate::{
    model::{CategoryId, LinkKind, PostId, Result, Revision, TagId, Time},
    store::{
        Db,
        db::sql::{Sql, array},
    },
};

/// A tag's own row.
pub struct TagRow {
    pub id: TagId,
    pub category: CategoryId,
    pub spelling: String,
    pub description: String,
    pub revision: Revision,
}

/// The tags that exist among `ids`, in that order.
pub fn many(db: &Db, ids: &[TagId]) -> Result<Vec<TagRow>> {
    let sql = "SELECT t.id, category_id, spelling, description, version, created, edited
               FROM rarray(?) wanted CROSS JOIN tag t ON t.id = wanted.value";
    db.rows(sql, [array(ids)], |columns| {
        Ok(TagRow {
            id: columns.take()?,
            category: columns.take()?,
            spelling: columns.take()?,
            description: columns.take()?,
            revision: revision::read(columns)?,
        })
    })
}

/// The row of a tag that is known to exist.
pub fn get(db: &Db, id: TagId) -> Result<TagRow> {
    many(db, &[id])?
        .pop()
        .ok_or_else(|| rusqlite::Error::QueryReturnedNoRows.into())
}

pub fn with_spelling(db: &Db, spelling: &str) -> Result<Option<TagId>> {
    db.value("SELECT id FROM tag WHERE spelling = ?", [spelling])
}

pub fn in_category(db: &Db, category: CategoryId) -> Result<Vec<TagId>> {
    db.values("SELECT id FROM tag WHERE category_id = ?", [category])
}

pub fn insert(db: &Db, category: CategoryId, spelling: &str, now: Time) -> Result<TagId> {
    db.scalar(
        "INSERT INTO tag (category_id, spelling, created) VALUES (?, ?, ?) RETURNING id",
        (category, spelling, now),
    )
}

/// Brings back the row of a deleted tag, with its category, spelling and description.
pub fn insert_again(
    db: &Db,
    id: TagId,
    (category, spelling, description): (CategoryId, &str, &str),
    created: Time,
) -> Result<()> {
    db.run(
        "INSERT INTO tag (id, category_id, spelling, description, created) VALUES (?, ?, ?, ?, ?)",
        (id, category, spelling, description, created),
    )
    .map(drop)
}

/// Writes the category, spelling and description.
pub fn update(db: &Db, tag: &TagRow) -> Result<()> {
    db.run(
        "UPDATE tag SET category_id = ?, spelling = ?, description = ? WHERE id = ?",
        (tag.category, &tag.spelling, &tag.description, tag.id),
    )
    .map(drop)
}

pub fn delete(db: &Db, id: TagId) -> Result<()> {
    db.run("DELETE FROM tag WHERE id = ?", [id]).map(drop)
}

/// Every link from one of the tags.
pub fn links(db: &Db, ids: &[TagId]) -> Result<Vec<(TagId, LinkKind, TagId)>> {
    db.rows(
        "SELECT tag_id, kind, other_id FROM tag_link WHERE tag_id IN rarray(?)",
        [array(ids)],
        |columns| Ok((columns.take()?, columns.take()?, columns.take()?)),
    )
}

/// Every link from or to a tag.
pub fn links_with(db: &Db, id: TagId) -> Result<Vec<(TagId, LinkKind, TagId)>> {
    db.rows(
        "SELECT tag_id, kind, other_id FROM tag_link WHERE tag_id = ?1 OR other_id = ?1",
        [id],
        |columns| Ok((columns.take()?, columns.take()?, columns.take()?)),
    )
}

/// The shown names of the tags that one tag links to, sorted.
pub fn linked_names(db: &Db, id: TagId, kind: LinkKind) -> Result<Vec<String>> {
    db.values(
        "SELECT n.name FROM tag_link l JOIN tag_name n ON n.tag_id = l.other_id AND n.position = 0
         WHERE l.tag_id = ? AND l.kind = ? ORDER BY n.name",
        (id, kind),
    )
}

/// Adds a link, and says whether it is new.
pub fn link(db: &Db, id: TagId, kind: LinkKind, other: TagId) -> Result<bool> {
    Ok(db.run(
        "INSERT OR IGNORE INTO tag_link VALUES (?, ?, ?)",
        (id, kind, other),
    )? > 0)
}

pub fn unlink(db: &Db, link: (TagId, LinkKind, TagId)) -> Result<()> {
    let sql = "DELETE FROM tag_link WHERE tag_id = ? AND kind = ? AND other_id = ?";
    db.run(sql, link).map(drop)
}

pub fn clear_links(db: &Db, id: TagId, kind: LinkKind) -> Result<()> {
    db.run(
        "DELETE FROM tag_link WHERE tag_id = ? AND kind = ?",
        (id, kind),
    )
    .map(drop)
}

/// Whether a chain of one or more implications leads from `id` to `other`.
pub fn implies(db: &Db, id: TagId, other: TagId) -> Result<bool> {
    db.scalar(
        "WITH RECURSIVE reached (id) AS (
             SELECT other_id FROM tag_link WHERE tag_id = ?1 AND kind = 'implication'
             UNION
             SELECT other_id FROM reached JOIN tag_link ON tag_id = id AND kind = 'implication')
         SELECT CASE
             WHEN EXISTS (SELECT 1 FROM tag_link WHERE other_id = ?2 AND kind = 'implication')
             THEN EXISTS (SELECT 1 FROM reached WHERE id = ?2) ELSE false END",
        (id, other),
    )
}

/// Gives `to` the posts of `from`, and its links in both directions.
pub fn merge(db: &Db, from: TagId, to: TagId) -> Result<()> {
    tagging::copy_to_tag(db, from, to)?;
    db.run(
        "INSERT OR IGNORE INTO tag_link
         SELECT ?2, kind, other_id FROM tag_link WHERE tag_id = ?1 AND other_id <> ?2
         UNION SELECT tag_id, kind, ?2 FROM tag_link WHERE other_id = ?1 AND tag_id <> ?2",
        (from, to),
    )
    .map(drop)
}

/// The posts in any state that have the tag stored.
pub fn posts_with(db: &Db, id: TagId) -> Result<Vec<PostId>> {
    db.values("SELECT post_id FROM tagging WHERE tag_id = ?", [id])
}

pub fn ids_on(db: &Db, post: PostId) -> Result<Vec<TagId>> {
    db.values("SELECT tag_id FROM tagging WHERE post_id = ?", [post])
}

/// The shown names of a post's tags, sorted.
pub fn names_on(db: &Db, post: PostId) -> Result<Vec<String>> {
    db.values(
        "SELECT n.name FROM tagging g JOIN tag_name n ON n.tag_id = g.tag_id AND n.position = 0
         WHERE g.post_id = ? ORDER BY n.name",
        [post],
    )
}

/// Whether a search for `tag` may find a post that lacks `other`.
pub fn has_more_than(db: &Db, tag: TagId, other: TagId) -> Result<bool> {
    db.scalar(
        "SELECT EXISTS (SELECT 1 FROM tagging t WHERE tag_id = ?1 AND NOT EXISTS (
                    SELECT 1 FROM tagging WHERE post_id = t.post_id AND tag_id = ?2))
             OR EXISTS (SELECT 1 FROM tag_link
                        WHERE other_id = ?1 AND kind = 'implication' AND tag_id <> ?2)",
        (tag, other),
    )
}
