//! The one place that puts tags on posts and takes them off, and the record of what people removed.

use crate::{
    model::{PostId, Result, TagId, TagOrigin, Time, fold},
    store::{
        Db,
        db::sql::{Sql, array},
        guesses,
    },
};

/// Of two origins for one tagging, the lower number counts.
const KEEP_STRONGER: &str =
    "ON CONFLICT DO UPDATE SET origin = excluded.origin WHERE excluded.origin < origin";

const GUESS: u8 = TagOrigin::Guess as u8;

/// Tags a post, and says whether it lacked the tag.
pub fn add(db: &Db, post: PostId, tag: TagId, origin: TagOrigin) -> Result<bool> {
    let row = (post, tag, origin as u8);
    if db.run("INSERT OR IGNORE INTO tagging VALUES (?, ?, ?)", row)? > 0 {
        return Ok(true);
    }
    let sql = "UPDATE tagging SET origin = ?3 WHERE post_id = ?1 AND tag_id = ?2 AND origin > ?3";
    db.run(sql, row).map(|_| false)
}

pub fn set_origin(db: &Db, post: PostId, tag: TagId, origin: TagOrigin) -> Result<()> {
    let sql = "UPDATE tagging SET origin = ? WHERE post_id = ? AND tag_id = ?";
    db.run(sql, (origin as u8, post, tag)).map(drop)
}

/// Gives a post a person's tags. Those that it has keep their origin.
pub fn add_all(db: &Db, post: PostId, tags: &[TagId]) -> Result<()> {
    let sql = "INSERT OR IGNORE INTO tagging (post_id, tag_id) SELECT ?, value FROM rarray(?)";
    db.run(sql, (post, array(tags))).map(drop)
}

pub fn has(db: &Db, post: PostId, tag: TagId) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT 1 FROM tagging WHERE post_id = ? AND tag_id = ?)";
    db.scalar(sql, (post, tag))
}

/// Takes a tag off a post, which files may give it again. Says whether it was there.
pub fn take_back(db: &Db, post: PostId, tag: TagId) -> Result<bool> {
    let sql = "DELETE FROM tagging WHERE post_id = ? AND tag_id = ?";
    Ok(db.run(sql, (post, tag))? > 0)
}

/// Takes a tag off a post for a person, so that no file or guess puts it back. Says whether it was there.
pub fn remove(db: &Db, post: PostId, tag: TagId) -> Result<bool> {
    if !take_back(db, post, tag)? {
        return Ok(false);
    }
    guesses::set_rejected(db, post, tag, true)?;
    let sql = "INSERT OR IGNORE INTO removed_tag SELECT ?, folded FROM tag_name WHERE tag_id = ?";
    db.run(sql, (post, tag)).map(|_| true)
}

/// Makes these the post's tags, for a person.
pub fn set(db: &Db, post: PostId, tags: &[TagId]) -> Result<()> {
    let sql = "SELECT tag_id FROM tagging WHERE post_id = ? AND tag_id NOT IN rarray(?)";
    for tag in db.values(sql, (post, array(tags)))? {
        remove(db, post, tag)?;
    }
    add_all(db, post, tags)
}

/// Takes off the tags that only the file's own keywords gave, except those that they still give.
pub fn correct_embedded(db: &Db, post: PostId, given: &[TagId]) -> Result<()> {
    let sql = "DELETE FROM tagging WHERE post_id = ? AND origin = ? AND tag_id NOT IN rarray(?)";
    db.run(sql, (post, TagOrigin::Embedded as u8, array(given)))
        .map(drop)
}

/// Gives a post the tags of another, and its record of removed ones.
pub fn copy_to_post(db: &Db, from: PostId, to: PostId) -> Result<()> {
    // The keywords are inside the other post's file, so this one's cannot correct them.
    let sql = format!(
        "INSERT INTO tagging SELECT ?2, tag_id, iif(origin = {GUESS}, origin, min(origin, ?3))
         FROM tagging WHERE post_id = ?1 {KEEP_STRONGER}"
    );
    db.run(&sql, (from, to, TagOrigin::Import as u8))?;
    let sql =
        "INSERT OR IGNORE INTO removed_tag SELECT ?2, folded FROM removed_tag WHERE post_id = ?1";
    db.run(sql, (from, to))?;
    let sql =
        "INSERT OR IGNORE INTO rejected_tag SELECT tag_id, ?2 FROM rejected_tag WHERE post_id = ?1";
    db.run(sql, (from, to)).map(drop)
}

/// Gives a tag the posts and the rejections of another. That is a person's doing, whatever gave
/// them the first, but a guess stays one.
pub fn copy_to_tag(db: &Db, from: TagId, to: TagId) -> Result<()> {
    let sql = format!(
        "INSERT INTO tagging SELECT post_id, ?2, iif(origin = {GUESS}, origin, ?3)
         FROM tagging WHERE tag_id = ?1 {KEEP_STRONGER}"
    );
    db.run(&sql, (from, to, TagOrigin::Person as u8))?;
    let sql =
        "INSERT OR IGNORE INTO rejected_tag SELECT ?2, post_id FROM rejected_tag WHERE tag_id = ?1";
    db.run(sql, (from, to)).map(drop)
}

/// Records that a person does not want a name on a post.
pub fn mark_removed(db: &Db, post: PostId, name: &str) -> Result<()> {
    db.run(
        "INSERT OR IGNORE INTO removed_tag VALUES (?, ?)",
        (post, fold(name)),
    )
    .map(drop)
}

/// The names that people do not want on a post, folded.
pub fn removed_names(db: &Db, post: PostId) -> Result<Vec<String>> {
    db.values("SELECT folded FROM removed_tag WHERE post_id = ?", [post])
}

pub fn unmark_removed(db: &Db, post: PostId, folded: &str) -> Result<()> {
    let sql = "DELETE FROM removed_tag WHERE post_id = ? AND folded = ?";
    db.run(sql, (post, folded)).map(drop)
}

/// Records that a person took a name from its tag, by deleting, merging or renaming that.
pub fn retire_name(db: &Db, name: &str, now: Time) -> Result<()> {
    let name = fold(name);
    db.run(
        "INSERT OR REPLACE INTO retired_tag_name VALUES (?, ?)",
        (&name, now),
    )?;
    // No keyword leads to the tag by this name any more, so its posts would lose it.
    let sql = "UPDATE tagging SET origin = ?2
               WHERE tag_id = (SELECT tag_id FROM tag_name WHERE folded = ?1) AND origin = ?3";
    db.run(
        sql,
        (name, TagOrigin::Import as u8, TagOrigin::Embedded as u8),
    )
    .map(drop)
}

/// Records that a person gave a tag this name.
pub fn revive_name(db: &Db, name: &str) -> Result<()> {
    db.run(
        "DELETE FROM retired_tag_name WHERE folded = ?",
        [fold(name)],
    )
    .map(drop)
}

/// Whether a person took this name, or another name of its tag, off a post, or retired the name
/// since the post was `created`.
pub fn was_removed(db: &Db, post: PostId, created: Time, name: &str) -> Result<bool> {
    db.scalar(
        "SELECT EXISTS (SELECT 1 FROM retired_tag_name WHERE folded = ?3 AND time > ?2)
             OR EXISTS (SELECT 1 FROM removed_tag WHERE post_id = ?1 AND (folded = ?3 OR folded IN (
                 SELECT other.folded FROM tag_name own JOIN tag_name other USING (tag_id)
                 WHERE own.folded = ?3)))",
        (post, created, fold(name)),
    )
}
