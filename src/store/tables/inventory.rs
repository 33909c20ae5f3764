//! Going through every content that a database knows, and telling whether a file is that content.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use super::{content, garbage};
use crate::{
    model::{Content, ContentId, PostId, Result},
    store::{Db, Files, db::sql::Sql},
};

const PAGE: u32 = 1000;

pub struct KnownFile {
    pub content: Content,
    /// The post that has these bytes, or that had them before they were replaced.
    pub post: Option<PostId>,
    /// Whether they are those of a post in the library or in its trash.
    pub is_current: bool,
}

impl KnownFile {
    /// The original's path within a data folder.
    pub fn name(&self) -> String {
        Files::original_name(&self.content.hashes.sha256, self.content.media.format)
    }

    pub fn is_in_place(&self) -> bool {
        self.is_current && !self.content.stored
    }
}

pub fn any(db: &Db) -> Result<bool> {
    db.scalar("SELECT EXISTS (SELECT 1 FROM content)", [])
}

pub fn count(db: &Db) -> Result<u64> {
    db.scalar("SELECT count(*) FROM content WHERE format NOT NULL", [])
}

/// The contents that follow an id, in order.
pub fn page(db: &Db, after: ContentId) -> Result<Vec<KnownFile>> {
    let sql = format!(
        "SELECT {}, coalesce(p.id, f.post_id), coalesce(p.state IN ('active', 'trashed'), 0)
         FROM content c
         LEFT JOIN post p ON p.content_id = c.id
         LEFT JOIN former_content f ON f.content_id = c.id
         WHERE c.id > ? AND c.format NOT NULL ORDER BY c.id LIMIT {PAGE}",
        content::COLUMNS
    );
    let rows = db.rows(&sql, [after], |columns| {
        let (content, post) = (content::read(columns)?, columns.take()?);
        let is_current = columns.take()?;
        Ok(content.map(|content| KnownFile {
            content,
            post,
            is_current,
        }))
    })?;
    Ok(rows.into_iter().flatten().collect())
}

/// Visits every page that `next` gives. Each may come from a transaction of its own.
pub fn each_page(
    next: impl Fn(ContentId) -> Result<Vec<KnownFile>>,
    mut visit: impl FnMut(&[KnownFile]) -> Result<()>,
) -> Result<()> {
    let mut inventory = next(ContentId(0))?;
    while let Some(last) = inventory.last() {
        visit(&inventory)?;
        inventory = next(last.content.id)?;
    }
    Ok(())
}

/// Those of some paths in `files/` that are neither stored contents nor listed as garbage.
pub fn unknown_among(db: &Db, names: Vec<String>) -> Result<Vec<String>> {
    let sql = "SELECT NOT EXISTS (SELECT 1 FROM garbage WHERE path = ?1) AND NOT EXISTS
        (SELECT 1 FROM content WHERE sha256 = unhex(substr(?1, 11, 64)) AND stored)";
    let mut unknown = Vec::new();
    for name in names {
        if db.scalar(sql, [&name])? {
            unknown.push(name);
        }
    }
    Ok(unknown)
}

/// Records that the bytes are in `files/`.
pub fn mark_stored(db: &Db, known: &KnownFile) -> Result<()> {
    let sql = "UPDATE content SET stored = 1 WHERE id = ?";
    db.run(sql, [known.content.id])?;
    garbage::spare(db, &known.name())
}

/// What is wrong with a file that should hold a content, in words that follow its name.
pub fn flaw(path: &Path, content: &Content, rehash: bool) -> Option<String> {
    let examine = || {
        let file = File::open(path)?;
        let (size, expected) = (file.metadata()?.len(), content.media.size);
        if size != expected {
            return Ok(Some(format!("has {size} bytes in place of {expected}")));
        }
        let is_changed = rehash && !has_bytes_of(file, content)?;
        Ok(is_changed.then(|| CHANGED.to_owned()))
    };
    examine().unwrap_or_else(|error| Some(unreadable(&error)))
}

pub const CHANGED: &str = "does not have the bytes that it had";

pub fn unreadable(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "is missing".to_owned(),
        _ => format!("cannot be read: {error}"),
    }
}

pub fn has_bytes_of(file: impl Read, content: &Content) -> io::Result<bool> {
    let hash = blake3::Hasher::new().update_reader(file)?.finalize();
    Ok(hash == content.hashes.blake3)
}
