//! The tags that are added without asking, their unconfirmed taggings, and what people rejected.

use roaring::RoaringBitmap;
use serde::{Deserialize, Serialize};

use crate::{
    model::{PostId, Result, TagId, TagOrigin},
    store::{Db, db::sql::Sql, tagging},
};

pub fn automatic_tags(db: &Db) -> Result<Vec<TagId>> {
    db.values("SELECT tag_id FROM automatic_tag", [])
}

pub fn set_automatic(db: &Db, tag: TagId, is_on: bool) -> Result<()> {
    let sql = match is_on {
        true => "INSERT OR IGNORE INTO automatic_tag VALUES (?)",
        false => "DELETE FROM automatic_tag WHERE tag_id = ?",
    };
    db.run(sql, [tag]).map(drop)
}

// These name the origin by its number, so that they can use the index of guesses.

/// Every tagging that is a guess, by post.
pub fn all(db: &Db) -> Result<Vec<(PostId, TagId)>> {
    let sql = "SELECT post_id, tag_id FROM tagging INDEXED BY tagging_guessed WHERE origin = 3 ORDER BY post_id";
    db.rows(sql, [], |columns| Ok((columns.take()?, columns.take()?)))
}

pub fn on_post(db: &Db, post: PostId) -> Result<Vec<TagId>> {
    db.values(
        "SELECT tag_id FROM tagging WHERE post_id = ? AND origin = 3",
        [post],
    )
}

pub fn posts_with(db: &Db, tag: TagId) -> Result<Vec<PostId>> {
    db.values(
        "SELECT post_id FROM tagging INDEXED BY tagging_guessed WHERE origin = 3 AND tag_id = ?",
        [tag],
    )
}

/// Says whether that changed anything.
pub fn set_rejected(db: &Db, post: PostId, tag: TagId, is_rejected: bool) -> Result<bool> {
    let sql = match is_rejected {
        true => "INSERT OR IGNORE INTO rejected_tag VALUES (?, ?)",
        false => "DELETE FROM rejected_tag WHERE tag_id = ? AND post_id = ?",
    };
    Ok(db.run(sql, (tag, post))? > 0)
}

/// The posts for which a person has rejected the tag. Some may have been given it since.
pub fn rejections(db: &Db, tag: TagId) -> Result<RoaringBitmap> {
    let posts: Vec<u32> = db.values("SELECT post_id FROM rejected_tag WHERE tag_id = ?", [tag])?;
    Ok(posts.into_iter().collect())
}

/// What a tag loses here when it is removed, for undoing that.
#[derive(Serialize, Deserialize)]
pub struct Learned {
    guessed: Vec<PostId>,
    rejected: Vec<PostId>,
}

impl Learned {
    pub fn read(db: &Db, tag: TagId) -> Result<Self> {
        Ok(Self {
            guessed: posts_with(db, tag)?,
            rejected: rejections(db, tag)?.iter().map(PostId).collect(),
        })
    }

    /// For a tag that is back on its posts.
    pub fn restore(&self, db: &Db, tag: TagId) -> Result<()> {
        for &post in &self.guessed {
            tagging::set_origin(db, post, tag, TagOrigin::Guess)?;
        }
        (self.rejected.iter()).try_for_each(|&post| set_rejected(db, post, tag, true).map(drop))
    }
}
