//! What is known of only some files: their text, how they were shot, and their frames' times.

use rusqlite::params;

use crate::{
    model::{ContentId, Position, Result, Shot, Town},
    store::{Db, db::sql::Sql},
};

pub fn set_text(db: &Db, content: ContentId, text: &str) -> Result<()> {
    db.run("DELETE FROM content_text WHERE content_id = ?", [content])?;
    if !text.is_empty() {
        db.run("INSERT INTO content_text VALUES (?, ?)", (content, text))?;
    }
    Ok(())
}

pub fn set_shot(db: &Db, content: ContentId, shot: &Shot) -> Result<()> {
    if *shot == Shot::default() {
        return db
            .run("DELETE FROM content_shot WHERE content_id = ?", [content])
            .map(drop);
    }
    let (position, town) = (shot.position, shot.town.as_ref());
    db.run(
        "INSERT OR REPLACE INTO content_shot VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        params![
            content,
            shot.camera,
            shot.lens,
            shot.exposure,
            position.map(|it| it.latitude),
            position.map(|it| it.longitude),
            town.map(|it| &it.name),
            town.map(|it| &it.region),
            town.map(|it| &it.country),
            shot.video_start
        ],
    )
    .map(drop)
}

pub fn shot(db: &Db, content: ContentId) -> Result<Shot> {
    let sql =
        "SELECT camera, lens, exposure, latitude, longitude, town, region, country, video_start
               FROM content_shot WHERE content_id = ?";
    let mut found = db.rows(sql, [content], |row| {
        Ok(Shot {
            camera: row.take()?,
            lens: row.take()?,
            exposure: row.take()?,
            position: row.optional(2, |row| {
                Ok(Position {
                    latitude: row.take()?,
                    longitude: row.take()?,
                })
            })?,
            town: row.optional(3, |row| {
                Ok(Town {
                    name: row.take()?,
                    region: row.take()?,
                    country: row.take()?,
                })
            })?,
            video_start: row.take()?,
        })
    })?;
    Ok(found.pop().unwrap_or_default())
}

/// The times of an ugoira's frames, from a sidecar. They give it its length too.
pub fn set_frame_times(db: &Db, content: ContentId, times: &[u32]) -> Result<()> {
    let total = times.iter().fold(0u32, |sum, &it| sum.saturating_add(it));
    db.run(
        "UPDATE content SET frame_times = ?, duration_ms = ? WHERE id = ?",
        (format!("{times:?}"), total, content),
    )
    .map(drop)
}

pub fn frame_times(db: &Db, content: ContentId) -> Result<Vec<u32>> {
    let sql = "SELECT atom FROM content c, json_each(c.frame_times) WHERE c.id = ?";
    db.rows(sql, [content], |row| row.take())
}
