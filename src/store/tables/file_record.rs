//! What only Hydrus clients read of a post: its viewings, its sites' times and its rarer hashes.

use crate::{
    model::{Canvas, ContentId, PostId, Result, Time, Viewing},
    store::{
        Db,
        db::sql::{Sql, array},
    },
};

pub struct Looks {
    pub blurhash: Option<String>,
    /// `None` until it has been asked for, and empty if there is none.
    pub pixel_hash: Option<Vec<u8>>,
}

pub fn looks(db: &Db, ids: &[PostId]) -> Result<Vec<(PostId, Looks)>> {
    let sql = "SELECT p.id, blurhash, pixel_hash FROM rarray(?) wanted
               CROSS JOIN post p ON p.id = wanted.value CROSS JOIN content c ON c.id = content_id";
    db.rows(sql, [array(ids)], |columns| {
        let id = columns.take()?;
        let (blurhash, pixel_hash) = (columns.take()?, columns.take()?);
        Ok((
            id,
            Looks {
                blurhash,
                pixel_hash,
            },
        ))
    })
}

/// As in [`Looks`].
pub fn pixel_hash(db: &Db, content: ContentId) -> Result<Option<Vec<u8>>> {
    db.scalar("SELECT pixel_hash FROM content WHERE id = ?", [content])
}

pub fn set_pixel_hash(db: &Db, content: ContentId, hash: Option<[u8; 32]>) -> Result<()> {
    db.run(
        "UPDATE content SET pixel_hash = coalesce(?, x'') WHERE id = ?",
        (hash, content),
    )
    .map(drop)
}

pub fn viewings(db: &Db, ids: &[PostId]) -> Result<Vec<(PostId, Canvas, Viewing)>> {
    let sql = "SELECT post_id, canvas, views, viewtime_ms, last_viewed FROM viewing
               WHERE post_id IN rarray(?)";
    db.rows(sql, [array(ids)], |columns| {
        let (id, canvas) = (columns.take()?, columns.take()?);
        let viewing = Viewing {
            views: columns.take()?,
            viewtime_ms: columns.take()?,
            last_viewed: columns.take()?,
        };
        Ok((id, canvas, viewing))
    })
}

pub fn viewing(db: &Db, id: PostId, canvas: Canvas) -> Result<Option<Viewing>> {
    let mut all = viewings(db, &[id])?.into_iter();
    Ok(all.find_map(|(_, own, viewing)| (own == canvas).then_some(viewing)))
}

pub fn set_viewing(db: &Db, id: PostId, canvas: Canvas, viewing: Viewing) -> Result<()> {
    db.run(
        "INSERT OR REPLACE INTO viewing VALUES (?, ?, ?, ?, ?)",
        (
            id,
            canvas,
            viewing.views,
            viewing.viewtime_ms,
            viewing.last_viewed,
        ),
    )
    .map(drop)
}

pub fn site_times(db: &Db, ids: &[PostId]) -> Result<Vec<(PostId, String, Time)>> {
    db.rows(
        "SELECT post_id, domain, modified FROM site_time WHERE post_id IN rarray(?)",
        [array(ids)],
        |columns| Ok((columns.take()?, columns.take()?, columns.take()?)),
    )
}

pub fn set_site_time(db: &Db, id: PostId, domain: &str, time: Option<Time>) -> Result<()> {
    match time {
        Some(time) => db.run(
            "INSERT OR REPLACE INTO site_time VALUES (?, ?, ?)",
            (id, domain, time),
        ),
        None => db.run(
            "DELETE FROM site_time WHERE post_id = ? AND domain = ?",
            (id, domain),
        ),
    }
    .map(drop)
}
