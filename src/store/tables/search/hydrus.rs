//! What only Hydrus searches ask of SQLite.

use super::Attribute;
use crate::{
    model::{PostId, Result, Sha256},
    store::{
        Db,
        db::sql::{Sql, array},
    },
};

/// A record of a deletion counts only while the post lacks the tag.
pub const DELETED_TAG: Attribute = Attribute::text(
    "SELECT post_id AS id, fold(spelling) AS value FROM deleted_tag d WHERE NOT EXISTS (
         SELECT 1 FROM tag t CROSS JOIN tagging g ON g.tag_id = t.id AND g.post_id = d.post_id
         WHERE t.spelling = d.spelling)",
);

/// The SHA-256 of each of the posts, which must exist, in their order.
pub fn hashes(db: &Db, posts: &[PostId]) -> Result<Vec<Sha256>> {
    let sql = "SELECT sha256 FROM rarray(?) wanted CROSS JOIN post p ON p.id = wanted.value
               CROSS JOIN content c ON c.id = p.content_id";
    let mut hashes = Vec::with_capacity(posts.len());
    for batch in posts.chunks(10_000) {
        hashes.extend(db.values::<Sha256>(sql, [array(batch)])?);
    }
    Ok(hashes)
}

/// Those of the posts that have bytes, and whose pixels no one has asked for yet.
pub fn lacking_pixel_hash(db: &Db, posts: &[PostId]) -> Result<Vec<PostId>> {
    db.values(
        "SELECT p.id FROM rarray(?) wanted CROSS JOIN post p ON p.id = wanted.value
         CROSS JOIN content c ON c.id = p.content_id
         WHERE pixel_hash IS NULL AND c.type = 'image' AND p.state IN ('active', 'trashed')",
        [array(posts)],
    )
}

pub fn have_same_pixels(db: &Db, posts: [PostId; 2]) -> Result<bool> {
    db.scalar(
        "SELECT count(*) = 2 AND min(pixel_hash) = max(pixel_hash)
         FROM post p JOIN content c ON c.id = p.content_id
         WHERE p.id IN (?, ?) AND pixel_hash <> x''",
        posts,
    )
}
