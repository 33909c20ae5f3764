//! Rows of contents: what is known of each sequence of bytes, and whether the library has it.

use rusqlite::{Params, params};

use super::{content_detail, garbage};
use crate::{
    model::{
        Appearance, Content, ContentId, DateSource, Fingerprint, HashKind, Hashes, Media, Page,
        PostId, PostState, READER_VERSION, Result, Sha256, Shot, Taken, Time, VideoFormat, Window,
    },
    store::{
        Db, Files,
        db::sql::{Columns, Sql},
    },
};

/// What [`read`] takes, from the table as `c`. The first is NULL if the bytes were never seen.
pub(super) const COLUMNS: &str = "c.format, c.type, c.size, c.width, c.height, c.duration_ms,
    c.frames, c.pages, c.has_audio, c.has_exif, c.has_xmp, c.has_iptc, c.has_software,
    c.has_icc_profile, c.has_text, c.has_transparency, c.taken,
    c.taken_offset, c.taken_source, c.id, c.stored,
    c.blake3, c.sha256, c.sha512, c.sha1, c.md5, c.colour";

/// Takes the columns `taken`, `taken_offset` and `taken_source`.
pub(super) fn read_taken(columns: &mut Columns) -> Result<Option<Taken>> {
    let (instant, offset, number): (Option<Time>, _, Option<u8>) =
        (columns.take()?, columns.take()?, columns.take()?);
    let source = DateSource::ALL
        .into_iter()
        .find(|&it| Some(it as u8) == number);
    Ok(instant.map(|instant| Taken {
        offset,
        ..Taken::without_zone(instant, source.unwrap_or(DateSource::Unknown))
    }))
}

pub(super) fn read(columns: &mut Columns) -> Result<Option<Content>> {
    columns.optional(27, |columns| {
        Ok(Content {
            media: Media {
                format: columns.take()?,
                kind: columns.take()?,
                size: columns.take()?,
                width: columns.take()?,
                height: columns.take()?,
                duration_ms: columns.take()?,
                frames: columns.take()?,
                pages: columns.take()?,
                has_audio: columns.take()?,
                has_exif: columns.take()?,
                has_xmp: columns.take()?,
                has_iptc: columns.take()?,
                has_software: columns.take()?,
                has_icc_profile: columns.take()?,
                has_text: columns.take()?,
                has_transparency: columns.take()?,
                taken: read_taken(columns)?,
            },
            id: columns.take()?,
            stored: columns.take()?,
            hashes: Hashes {
                blake3: columns.take()?,
                sha256: columns.take()?,
                sha512: columns.take()?,
                sha1: columns.take()?,
                md5: columns.take()?,
            },
            colour: columns.take::<Option<u32>>()?.map(|rgb| {
                let [_, colour @ ..] = rgb.to_be_bytes();
                colour
            }),
        })
    })
}

pub fn get(db: &Db, id: ContentId) -> Result<Option<Content>> {
    db.one(
        &format!("SELECT {COLUMNS} FROM content c WHERE id = ?"),
        [id],
        read,
    )
}

pub fn find(db: &Db, sha256: &Sha256) -> Result<Option<Content>> {
    let sql = format!("SELECT {COLUMNS} FROM content c WHERE sha256 = ?");
    Ok(db.row(&sql, [sha256], read)?.flatten())
}

/// The content with this hash, if its bytes should be in `files/`.
pub fn find_stored(db: &Db, sha256: &Sha256) -> Result<Option<Content>> {
    Ok(find(db, sha256)?.filter(|content| content.stored))
}

pub fn sha256(db: &Db, id: ContentId) -> Result<Sha256> {
    db.scalar("SELECT sha256 FROM content WHERE id = ?", [id])
}

pub fn fingerprint(db: &Db, id: ContentId) -> Result<Option<Fingerprint>> {
    let bytes: Option<Vec<u8>> = db.scalar("SELECT fingerprint FROM content WHERE id = ?", [id])?;
    Ok(bytes.and_then(|bytes| Fingerprint::from_bytes(&bytes)))
}

/// Contents of more bytes than this can be found by their size. The schema has the same number.
pub const LARGE: u64 = 32 << 20;

pub fn has_large(db: &Db, size: u64) -> Result<bool> {
    let sql = format!("SELECT EXISTS (SELECT 1 FROM content WHERE size > {LARGE} AND size = ?)");
    db.scalar(&sql, [size])
}

/// The post whose current content has this hash, in any state.
pub fn post_with_hash(db: &Db, kind: HashKind, hash: &[u8]) -> Result<Option<PostId>> {
    let condition = match kind {
        HashKind::Sha256 => "sha256 = ?1".to_owned(),
        _ => format!("substr({kind}, 1, 6) = substr(?1, 1, 6) AND {kind} = ?1"),
    };
    let sql = format!(
        "SELECT p.id FROM content c JOIN post p ON p.content_id = c.id
         WHERE {condition} AND is_seen(p.id)"
    );
    db.value(&sql, [hash])
}

/// The post that had these bytes before they were replaced.
pub fn former_owner(db: &Db, sha256: &Sha256) -> Result<Option<PostId>> {
    db.value(
        "SELECT f.post_id FROM content c JOIN former_content f ON f.content_id = c.id
         WHERE c.sha256 = ? AND is_seen(f.post_id)",
        [sha256],
    )
}

/// A post that has these bytes or had them, and that is not seen.
pub fn hidden_holder(db: &Db, sha256: &Sha256) -> Result<Option<(PostId, PostState)>> {
    let sql = "SELECT p.id, p.state FROM content c CROSS JOIN post p ON p.id = coalesce(
                   (SELECT id FROM post WHERE content_id = c.id),
                   (SELECT post_id FROM former_content WHERE content_id = c.id))
               WHERE c.sha256 = ? AND NOT is_seen(p.id)";
    db.row(sql, [sha256], |columns| {
        Ok((columns.take()?, columns.take()?))
    })
}

/// The row for a hash, made if there is none.
pub fn find_or_insert(db: &Db, sha256: &Sha256) -> Result<ContentId> {
    match db.value("SELECT id FROM content WHERE sha256 = ?", [sha256])? {
        Some(id) => Ok(id),
        None => db.scalar(
            "INSERT INTO content (sha256) VALUES (?) RETURNING id",
            [sha256],
        ),
    }
}

/// Records what was learnt from the bytes. `stored` says that they are being put in `files/`.
pub fn describe(
    db: &Db,
    hashes: &Hashes,
    media: &Media,
    appearance: Option<&Appearance>,
    stored: bool,
) -> Result<ContentId> {
    if stored {
        garbage::spare(db, &Files::original_name(&hashes.sha256, media.format))?;
    }
    let colour = appearance.map(|it| {
        let [red, green, blue] = it.colour;
        u32::from_be_bytes([0, red, green, blue])
    });
    db.scalar(
        "INSERT INTO content (sha256, stored, blake3, sha512, sha1, md5, format, type, size, width,
             height, duration_ms, frames, has_audio, has_exif, has_icc_profile, has_text,
             has_transparency, taken, colour, blurhash, fingerprint, reader_version,
             taken_offset, taken_source, has_xmp, has_iptc, has_software, pages)
         VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18,
             ?19, ?20, ?21, ?22, ?23, ?24, ?25, ?26, ?27, ?28, ?29)
         ON CONFLICT (sha256) DO UPDATE SET stored = stored OR ?2, blake3 = ?3, sha512 = ?4,
             sha1 = ?5, md5 = ?6, format = ?7, type = ?8, size = ?9, width = ?10, height = ?11,
             duration_ms = iif(frame_times IS NULL, ?12, duration_ms),
             frames = ?13, pages = ?29, has_audio = ?14, has_exif = ?15,
             has_icc_profile = ?16, has_text = ?17, has_transparency = ?18, taken = ?19,
             taken_offset = ?24, taken_source = ?25, has_xmp = ?26, has_iptc = ?27, has_software = ?28,
             colour = coalesce(?20, colour), blurhash = coalesce(?21, blurhash),
             fingerprint = coalesce(?22, fingerprint),
             reader_version = iif(format IS NULL, ?23, reader_version)
         RETURNING id",
        params![
            hashes.sha256,
            stored,
            hashes.blake3,
            hashes.sha512,
            hashes.sha1,
            hashes.md5,
            media.format,
            media.kind,
            media.size,
            media.width,
            media.height,
            media.duration_ms,
            media.frames,
            media.has_audio,
            media.has_exif,
            media.has_icc_profile,
            media.has_text,
            media.has_transparency,
            media.taken.map(|it| it.instant),
            colour,
            appearance.map(|it| &it.blurhash),
            appearance.map(|it| it.fingerprint.as_bytes()),
            READER_VERSION,
            media.taken.and_then(|it| it.offset),
            media.taken.map(|it| it.source as u8),
            media.has_xmp,
            media.has_iptc,
            media.has_software,
media.pages,
        ],
    )
}

/// Gives up the bytes, and all that was derived from them. What is known of them stays.
pub fn release(db: &Db, content: &Content) -> Result<()> {
    let (sha256, preview) = (&content.hashes.sha256, content.media.preview_format());
    if content.stored {
        db.run("UPDATE content SET stored = 0 WHERE id = ?", [content.id])?;
        garbage::add(db, &Files::original_name(sha256, content.media.format))?;
    }
    content_detail::set_text(db, content.id, "")?;
    content_detail::set_shot(db, content.id, &Shot::default())?;
    for &format in VideoFormat::ALL {
        garbage::add(db, &Files::converted_video_name(sha256, format))?;
    }
    garbage::add(db, &Files::thumbnail_name(sha256, preview))?;
    garbage::add(db, &Files::screen_copy_name(sha256, preview))?;
    garbage::add(db, &Files::display_copy_name(sha256, preview))
}

pub fn keep_as_former(db: &Db, content: ContentId, post: PostId, now: Time) -> Result<()> {
    db.run(
        "INSERT INTO former_content VALUES (?, ?, ?)",
        (content, post, now),
    )
    .map(drop)
}

/// Takes bytes out of a post's history, because they are some post's content again.
pub fn reclaim(db: &Db, content: ContentId) -> Result<()> {
    db.run("DELETE FROM former_content WHERE content_id = ?", [content])
        .map(drop)
}

/// Former contents that were replaced by then, and whose bytes are still kept.
pub fn replaced_until(db: &Db, time: Time) -> Result<Vec<Content>> {
    let found = former_where(db, "f.replaced <= ? AND c.stored", [time])?;
    Ok(found.into_iter().map(|former| former.content).collect())
}

/// Bytes that a post had before they were replaced.
pub struct Former {
    pub content: Content,
    pub post: PostId,
    pub replaced: Time,
}

/// A post's former contents whose bytes are still kept, or lie in place.
pub fn former_of(db: &Db, post: PostId) -> Result<Vec<Former>> {
    let condition = "f.post_id = ? AND (c.stored OR EXISTS (
        SELECT 1 FROM folder_file WHERE content_id = c.id AND NOT missing))";
    former_where(db, condition, [post])
}

/// The former contents whose bytes the trash keeps.
pub fn former_in_trash(db: &Db, window: Window) -> Result<Page<Former>> {
    let all = former_where(db, "c.stored", [])?;
    Ok(Page {
        total: all.len() as u64,
        items: (all.into_iter().skip(window.offset).take(window.limit)).collect(),
    })
}

/// Last replaced first.
fn former_where(db: &Db, condition: &str, params: impl Params) -> Result<Vec<Former>> {
    let sql = format!(
        "SELECT f.post_id, f.replaced, {COLUMNS} FROM former_content f
         CROSS JOIN content c ON c.id = f.content_id
         WHERE {condition} AND is_seen(f.post_id) ORDER BY f.replaced DESC"
    );
    let rows = db.rows(&sql, params, |columns| {
        let (post, replaced) = (columns.take()?, columns.take()?);
        Ok(read(columns)?.map(|content| Former {
            content,
            post,
            replaced,
        }))
    })?;
    Ok(rows.into_iter().flatten().collect())
}

/// From the content `c`: those of posts with bytes, which an earlier release read last.
fn outdated_after(columns: &str, ending: &str) -> String {
    format!(
        "SELECT {columns} FROM content c CROSS JOIN post p ON p.content_id = c.id
         WHERE c.id > ? AND reader_version < {READER_VERSION} AND p.state IN ('active', 'trashed')
         {ending}"
    )
}

/// The next few contents that are to be examined again.
pub fn outdated(db: &Db, after: ContentId) -> Result<Vec<Content>> {
    let sql = outdated_after(COLUMNS, "ORDER BY c.id LIMIT 500");
    Ok(db
        .rows(&sql, [after], read)?
        .into_iter()
        .flatten()
        .collect())
}

pub fn count_outdated(db: &Db) -> Result<u64> {
    db.scalar(&outdated_after("count(*)", ""), [0])
}

pub fn is_outdated(db: &Db, id: ContentId) -> Result<bool> {
    let sql = "SELECT reader_version < ? AND format NOT NULL FROM content WHERE id = ?";
    db.scalar(sql, (READER_VERSION, id))
}

pub fn mark_current(db: &Db, id: ContentId) -> Result<()> {
    db.run(
        "UPDATE content SET reader_version = ? WHERE id = ?",
        (READER_VERSION, id),
    )
    .map(drop)
}
