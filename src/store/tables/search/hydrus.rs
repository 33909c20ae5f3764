//! What only Hydrus searches ask of SQLite.

use super::Attribute;
use crate::{
    model::{Canvas, PostId, RatingServiceId, Result, Sha256},
    store::{
        Db,
        db::sql::{Sql, array},
    },
};

pub const NOTE_COUNT: Attribute = Attribute::count(
    "SELECT post_id AS id, count(*) AS value FROM note WHERE name NOT NULL GROUP BY post_id",
);
pub const NOTE_NAME: Attribute =
    Attribute::text("SELECT post_id AS id, fold(name) AS value FROM note WHERE name NOT NULL");
/// A record of a deletion counts only while the post lacks the tag.
pub const DELETED_TAG: Attribute = Attribute::text(
    "SELECT post_id AS id, fold(spelling) AS value FROM deleted_tag d WHERE NOT EXISTS (
         SELECT 1 FROM tag t CROSS JOIN tagging g ON g.tag_id = t.id AND g.post_id = d.post_id
         WHERE t.spelling = d.spelling)",
);
pub const URL_COUNT: Attribute = Attribute::count(
    "SELECT post_id AS id, count(*) AS value FROM source WHERE line LIKE '%_://_%' GROUP BY post_id",
);
/// The earliest of the file's own time and those that sites gave.
pub const MODIFIED: Attribute = Attribute::number(
    "SELECT id, coalesce(min(own, given), own, given) AS value
     FROM (SELECT id, modified AS own,
               (SELECT min(modified) FROM site_time WHERE post_id = post.id) AS given FROM post)",
);
/// By the posts: in the order of the hashes' index, each lookup would land on another page.
pub const SHA256: Attribute = Attribute::text(
    "SELECT p.id AS id, sha256 AS value FROM post p CROSS JOIN content c ON c.id = content_id",
);
pub const PIXEL_HASH: Attribute = Attribute::text(
    "SELECT p.id AS id, lower(hex(pixel_hash)) AS value
     FROM post p JOIN content c ON c.id = content_id WHERE pixel_hash <> x''",
);
pub const BLURHASH: Attribute = Attribute::text(
    "SELECT p.id AS id, blurhash AS value FROM post p JOIN content c ON c.id = content_id",
);
/// As 0xRRGGBB.
pub const COLOUR: Attribute = Attribute::number(
    "SELECT p.id AS id, colour AS value FROM post p JOIN content c ON c.id = content_id",
);

pub fn views(canvases: &[Canvas]) -> Attribute {
    let sql = "SELECT post_id AS id, sum(views) AS value FROM viewing
               WHERE (1 << canvas) & ? GROUP BY post_id";
    Attribute::count(sql).of(mask(canvases))
}

/// In milliseconds.
pub fn viewtime(canvases: &[Canvas]) -> Attribute {
    let sql = "SELECT post_id AS id, CAST(total(viewtime_ms) AS INTEGER) AS value FROM viewing
               WHERE (1 << canvas) & ? GROUP BY post_id";
    Attribute::count(sql).of(mask(canvases))
}

pub fn last_viewed(canvases: &[Canvas]) -> Attribute {
    let sql = "SELECT post_id AS id, max(last_viewed) AS value FROM viewing
               WHERE (1 << canvas) & ? GROUP BY post_id";
    Attribute::number(sql).of(mask(canvases))
}

fn mask(canvases: &[Canvas]) -> i64 {
    canvases.iter().fold(0, |mask, &it| mask | 1 << it as u8)
}

const RATING: &str = "SELECT post_id AS id, value FROM rating WHERE service_id = ?";

pub fn stars(service: RatingServiceId) -> Attribute {
    Attribute::number(RATING).of(service.into())
}

pub fn counter(service: RatingServiceId) -> Attribute {
    Attribute::count(RATING).of(service.into())
}

/// The posts with a URL that is wanted.
pub fn posts_by_url(db: &Db, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<PostId>> {
    let mut posts = Vec::new();
    db.each(
        "SELECT line, post_id FROM source WHERE line LIKE '%_://_%'",
        [],
        |columns| {
            if is_wanted(&columns.take::<String>()?) {
                posts.push(columns.take()?);
            }
            Ok(())
        },
    )?;
    Ok(posts)
}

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

/// The posts whose DCT hash, which a fingerprint starts with, is wanted.
pub fn posts_by_dct_hash(db: &Db, is_wanted: impl Fn(u64) -> bool) -> Result<Vec<PostId>> {
    let sql = "SELECT substr(fingerprint, 1, 8), p.id FROM post p
               CROSS JOIN content c ON c.id = p.content_id WHERE length(fingerprint) >= 8";
    let mut posts = Vec::new();
    db.each(sql, [], |columns| {
        if is_wanted(u64::from_be_bytes(columns.take()?)) {
            posts.push(columns.take()?);
        }
        Ok(())
    })?;
    Ok(posts)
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
