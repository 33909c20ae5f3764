//! Rows of posts, and writing the lists that belong to one.

use rusqlite::params;

use super::{content, file_name, folder::IS_OFFLINE, rating::stars, revision, tagging, user};
use crate::{
    model::{
        ContentId, Flag, Format, NamedNote, Note, Post, PostId, PostState, PostSummary, Precision,
        Result, Taken, Time, UserId, without_passwords,
    },
    store::{
        Db,
        db::{
            convert::Json,
            sql::{Columns, Sql, array},
        },
        seen,
    },
};

fn read(columns: &mut Columns) -> Result<Post> {
    Ok(Post {
        id: columns.take()?,
        state: columns.take()?,
        sha256: columns.take()?,
        revision: revision::read(columns)?,
        safety: columns.take()?,
        flags: [
            (Flag::Loop, columns.take()?),
            (Flag::Sound, columns.take()?),
        ]
        .into_iter()
        .filter_map(|(flag, set): (_, bool)| set.then_some(flag))
        .collect(),
        inbox: columns.take()?,
        is_private: columns.take()?,
        description: columns.take()?,
        custom_thumbnail: columns.take()?,
        turn: columns.take()?,
        stars: columns.take()?,
        taken: read_taken(columns)?,
        modified: columns.take()?,
        archived: columns.take()?,
        removed: columns.take()?,
        removal_reason: columns.take()?,
        offline: columns.take()?,
        uploader: user::read_summary(columns)?,
        content: content::read(columns)?,
    })
}

fn read_taken(columns: &mut Columns) -> Result<Option<Taken>> {
    let (taken, number): (_, usize) = (content::read_taken(columns)?, columns.take()?);
    let precision = Precision::ALL.get(number).copied().unwrap_or_default();
    Ok(taken.map(|taken| Taken { precision, ..taken }))
}

/// The posts that exist among `ids`, in that order and in any state.
pub fn many(db: &Db, ids: &[PostId]) -> Result<Vec<Post>> {
    let sql = format!(
        "SELECT p.id, p.state, c.sha256, p.version, p.created, p.edited, p.safety, p.looped,
             p.sound, p.inbox, p.private, p.description, t.id, p.turn, {},
             p.taken, p.taken_offset, p.taken_source, p.taken_precision, p.modified, p.archived, p.removed,
             p.removal_reason, p.state IN ('active', 'trashed') AND {IS_OFFLINE}, {}, {}
         FROM rarray(?) wanted
         CROSS JOIN post p ON p.id = wanted.value
         CROSS JOIN content c ON c.id = p.content_id
         LEFT JOIN custom_thumbnail t ON t.post_id = p.id
         LEFT JOIN user u ON u.id = p.uploader_id
         WHERE is_seen(p.id)",
        stars!(),
user::SUMMARY,
content::COLUMNS,
    );
    db.rows(&sql, [array(ids)], read)
}

pub fn find(db: &Db, id: PostId) -> Result<Option<Post>> {
    Ok(many(db, &[id])?.pop())
}

/// What [`read_summary`] takes, and the joins that it needs beside the post as `p`.
pub(super) const SUMMARY: &str =
    "p.id, p.state, p.private, c.sha256, c.has_transparency, t.id, p.turn";
pub(super) const SUMMARY_JOINS: &str = "CROSS JOIN content c ON c.id = p.content_id
    LEFT JOIN custom_thumbnail t ON t.post_id = p.id";

pub(super) fn read_summary(columns: &mut Columns) -> Result<PostSummary> {
    Ok(PostSummary {
        id: columns.take()?,
        state: columns.take()?,
        is_private: columns.take()?,
        sha256: columns.take()?,
        preview_format: Format::of_preview(columns.take::<Option<bool>>()? == Some(true)),
        custom_thumbnail: columns.take()?,
        turn: columns.take()?,
    })
}

/// The first of `ids` that is not an active post.
pub fn first_inactive(db: &Db, ids: &[PostId]) -> Result<Option<PostId>> {
    db.value(
        "SELECT wanted.value FROM rarray(?) wanted
         WHERE NOT EXISTS (
             SELECT 1 FROM post WHERE id = wanted.value AND state = 'active' AND is_seen(id))
         LIMIT 1",
        [array(ids)],
    )
}

/// Whether there is a post in any state.
pub fn any_exists(db: &Db) -> Result<bool> {
    db.scalar("SELECT EXISTS (SELECT 1 FROM post)", [])
}

pub fn any_is_private(db: &Db) -> Result<bool> {
    db.scalar("SELECT EXISTS (SELECT 1 FROM post WHERE private)", [])
}

pub fn uploader(db: &Db, id: PostId) -> Result<Option<UserId>> {
    Ok(db
        .value("SELECT uploader_id FROM post WHERE id = ?", [id])?
        .flatten())
}

pub fn trashed_until(db: &Db, time: Time) -> Result<Vec<PostId>> {
    db.values(
        "SELECT id FROM post WHERE state = 'trashed' AND removed <= ?",
        [time],
    )
}

/// Adds a post with default values. Without `id` it gets the next one.
pub fn insert(
    db: &Db,
    id: Option<PostId>,
    content: ContentId,
    state: PostState,
    created: Time,
) -> Result<PostId> {
    let id = db.scalar(
        "INSERT INTO post (id, content_id, state, created) VALUES (?, ?, ?, ?) RETURNING id",
        (id, content, state, created),
    )?;
    seen::add(id);
    Ok(id)
}

/// Writes all of the post's own row but its content, version and time of editing.
pub fn update(db: &Db, post: &Post) -> Result<()> {
    db.run(
        "UPDATE post SET state = ?, safety = ?, looped = ?, sound = ?, inbox = ?, uploader_id = ?,
             private = ?,
             description = ?, created = ?, taken = ?, modified = ?, archived = ?, removed = ?,
             removal_reason = ?, taken_offset = ?, taken_source = ?, taken_precision = ?, turn = ?
         WHERE id = ?",
        params![
            post.state,
            post.safety,
            post.flags.contains(&Flag::Loop),
            post.flags.contains(&Flag::Sound),
            post.inbox,
            post.uploader_id(),
            post.is_private,
            post.description,
            post.revision.created,
            post.taken.map(|it| it.instant),
            post.modified,
            post.archived,
            post.removed,
            post.removal_reason,
            post.taken.and_then(|it| it.offset),
            post.taken.map(|it| it.source as u8),
            post.taken.map_or(0, |it| it.precision as u8),
            post.turn,
            post.id,
        ],
    )
    .map(drop)
}

pub fn content_id(db: &Db, id: PostId) -> Result<ContentId> {
    db.scalar("SELECT content_id FROM post WHERE id = ?", [id])
}

pub fn set_content(db: &Db, id: PostId, content: ContentId) -> Result<()> {
    db.run("UPDATE post SET content_id = ? WHERE id = ?", (content, id))
        .map(drop)
}

pub fn swap_contents(db: &Db, a: PostId, b: PostId) -> Result<()> {
    let (of_a, of_b) = (content_id(db, a)?, content_id(db, b)?);
    // SQLite checks uniqueness row by row, so one post stands on a spare row for a moment.
    let spare = db.scalar("INSERT INTO content (sha256) VALUES (x'') RETURNING id", [])?;
    set_content(db, a, spare)?;
    set_content(db, b, of_a)?;
    set_content(db, a, of_b)?;
    db.run("DELETE FROM content WHERE id = ?", [spare])
        .map(drop)
}

pub fn custom_thumbnail(db: &Db, id: PostId) -> Result<Option<Vec<u8>>> {
    db.value("SELECT jpeg FROM custom_thumbnail WHERE post_id = ?", [id])
}

pub fn set_custom_thumbnail(db: &Db, id: PostId, jpeg: Option<&[u8]>) -> Result<()> {
    db.run("DELETE FROM custom_thumbnail WHERE post_id = ?", [id])?;
    if let Some(jpeg) = jpeg {
        db.run(
            "INSERT INTO custom_thumbnail (post_id, jpeg) VALUES (?, ?)",
            (id, jpeg),
        )?;
    }
    Ok(())
}

pub fn sources(db: &Db, id: PostId) -> Result<Vec<String>> {
    db.values(
        "SELECT line FROM source WHERE post_id = ? ORDER BY position",
        [id],
    )
}

/// The posts that have this line in their source.
pub fn with_source(db: &Db, line: &str) -> Result<Vec<PostId>> {
    db.values("SELECT post_id FROM source WHERE line = ?", [line])
}

/// A password in a URL is never kept.
pub fn set_sources(db: &Db, id: PostId, lines: &[String]) -> Result<()> {
    db.run("DELETE FROM source WHERE post_id = ?", [id])?;
    for (position, line) in lines.iter().enumerate() {
        db.run(
            "INSERT INTO source VALUES (?, ?, ?)",
            (id, position, without_passwords(line)),
        )?;
    }
    Ok(())
}

/// Replaces the notes that are drawn on the picture. Named notes stay.
pub fn set_notes(db: &Db, id: PostId, notes: &[Note]) -> Result<()> {
    db.run("DELETE FROM note WHERE post_id = ? AND name IS NULL", [id])?;
    for note in notes {
        db.run(
            "INSERT INTO note (post_id, polygon, text) VALUES (?, ?, ?)",
            (id, Json(&note.polygon), &note.text),
        )?;
    }
    Ok(())
}

pub fn set_named_note(db: &Db, id: PostId, note: &NamedNote) -> Result<()> {
    db.run(
        "INSERT INTO note (post_id, name, text) VALUES (?1, ?2, ?3)
         ON CONFLICT (post_id, name) DO UPDATE SET text = ?3",
        (id, &note.name, &note.text),
    )
    .map(drop)
}

pub fn delete_named_note(db: &Db, id: PostId, name: &str) -> Result<()> {
    db.run(
        "DELETE FROM note WHERE post_id = ? AND name = ?",
        (id, name),
    )
    .map(drop)
}

/// Replaces its relations to active posts. Those to trashed ones stay, for when they return.
pub fn set_relations(db: &Db, id: PostId, others: &[PostId]) -> Result<()> {
    let dropped: Vec<PostId> = db.values(
        "SELECT other_id FROM relation JOIN post p ON p.id = other_id
         WHERE post_id = ? AND p.state = 'active' AND is_seen(p.id)
             AND other_id NOT IN rarray(?)",
        (id, array(others)),
    )?;
    (dropped.iter()).try_for_each(|&other| unrelate(db, id, other))?;
    others.iter().try_for_each(|&other| relate(db, id, other))
}

pub fn relate(db: &Db, a: PostId, b: PostId) -> Result<()> {
    db.run(
        "INSERT OR IGNORE INTO relation VALUES (?1, ?2), (?2, ?1)",
        (a, b),
    )
    .map(drop)
}

pub fn unrelate(db: &Db, a: PostId, b: PostId) -> Result<()> {
    db.run(
        "DELETE FROM relation
         WHERE post_id = ?1 AND other_id = ?2 OR post_id = ?2 AND other_id = ?1",
        (a, b),
    )
    .map(drop)
}

/// Copies the tags, file names, relations, votes, favourites and ratings of `from` to `to`.
pub fn share(db: &Db, from: PostId, to: PostId) -> Result<()> {
    const STATEMENTS: &[&str] = &[
        "INSERT OR IGNORE INTO relation
         SELECT ?2, other_id FROM relation WHERE post_id = ?1 AND other_id <> ?2
         UNION SELECT other_id, ?2 FROM relation WHERE post_id = ?1 AND other_id <> ?2",
        "INSERT OR IGNORE INTO post_score
         SELECT ?2, user_id, score FROM post_score WHERE post_id = ?1",
        "INSERT OR IGNORE INTO favorite SELECT ?2, user_id, time FROM favorite WHERE post_id = ?1",
        "INSERT OR IGNORE INTO rating SELECT ?2, service_id, value FROM rating WHERE post_id = ?1",
    ];
    tagging::copy_to_post(db, from, to)?;
    file_name::copy_to_post(db, from, to)?;
    STATEMENTS
        .iter()
        .try_for_each(|sql| db.run(sql, (from, to)).map(drop))
}

/// Also moves its comments, its places in pools and the other files of its shot. `from` keeps the
/// rest, so that it is of use if it is restored.
pub fn merge(db: &Db, from: PostId, to: PostId) -> Result<()> {
    share(db, from, to)?;
    super::stack::move_behind(db, &super::stack::companions(db, from)?, to)?;
    super::handover::give(db, from, to)
}
