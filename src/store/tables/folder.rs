//! Rows of the folders that are indexed in place, and of the files in them.

use std::{
    borrow::Cow,
    collections::HashMap,
    ffi::{OsStr, OsString},
    path::{Path, PathBuf},
};

use rusqlite::params;

use crate::{
    model::{
        ContentId, FileState, Folder, FolderFile, FolderId, FolderPath, Labels, READER_VERSION,
        Result, Stamp, Time,
    },
    platform::paths,
    store::{
        Db,
        db::{
            convert::Json,
            sql::{Columns, Sql},
        },
    },
};

/// Whether the bytes of the content as `c` are neither stored nor in place, as a literal.
macro_rules! is_offline {
    () => {
        "(NOT c.stored AND NOT EXISTS
            (SELECT 1 FROM folder_file WHERE content_id = c.id AND NOT missing))"
    };
}

pub(super) use is_offline;

pub(super) const IS_OFFLINE: &str = is_offline!();

/// A folder with its path as it was last seen.
pub struct FolderRow {
    pub folder: Folder,
    pub from_library: PathBuf,
}

/// A file that had some content when it was last read.
pub struct FileInFolder {
    pub location: FolderPath,
    pub file: FolderFile,
    pub since: Time,
}

fn bytes(path: &(impl AsRef<OsStr> + ?Sized)) -> Cow<'_, [u8]> {
    paths::to_stored(path.as_ref())
}

fn take_path<T: From<OsString>>(columns: &mut Columns) -> Result<T> {
    Ok(paths::from_stored(columns.take()?).into())
}

pub fn all(db: &Db) -> Result<Vec<FolderRow>> {
    let sql = "SELECT id, path, tags, folder_tags, folder_pools, kinds, from_library
               FROM folder ORDER BY id";
    db.rows(sql, [], |columns| {
        Ok(FolderRow {
            folder: Folder {
                id: columns.take()?,
                path: take_path(columns)?,
                labels: Labels {
                    tags: columns.take::<Json<_>>()?.0,
                    from_folders: columns.take()?,
                    folder_pools: columns.take()?,
                    only: columns.take::<Json<_>>()?.0,
                },
            },
            from_library: take_path(columns)?,
        })
    })
}

/// Adds a folder, or changes the one with `id`.
pub fn save(
    db: &Db,
    id: Option<FolderId>,
    path: &Path,
    from_library: &Path,
    labels: &Labels,
) -> Result<FolderId> {
    db.scalar(
        "INSERT INTO folder VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)
         ON CONFLICT DO UPDATE SET path = ?2, from_library = ?3, tags = ?4, folder_tags = ?5,
             folder_pools = ?6, kinds = ?7
         RETURNING id",
        (
            id,
            bytes(path),
            bytes(from_library),
            Json(&labels.tags),
            labels.from_folders,
            labels.folder_pools,
            Json(&labels.only),
        ),
    )
}

pub fn delete(db: &Db, id: FolderId) -> Result<()> {
    db.run("DELETE FROM folder WHERE id = ?", [id]).map(drop)
}

/// How many active posts have a file in the folder.
pub fn count_posts(db: &Db, id: FolderId) -> Result<u32> {
    db.scalar(
        "SELECT count(*) FROM post WHERE state = 'active'
         AND content_id IN (SELECT content_id FROM folder_file WHERE folder_id = ?)",
        [id],
    )
}

/// How many active posts are offline that had a file in the folder.
pub fn count_offline(db: &Db, id: FolderId) -> Result<u32> {
    let sql = format!(
        "SELECT count(*) FROM content c CROSS JOIN post p ON p.content_id = c.id
         WHERE p.state = 'active' AND {IS_OFFLINE} AND c.id IN (
             SELECT content_id FROM folder_file INDEXED BY folder_file_missing
             WHERE folder_id = ? AND missing)"
    );
    db.scalar(&sql, [id])
}

const FILE: &str = "size, modified, sidecars, content_id, failed, missing, reader_version";

fn read_file(columns: &mut Columns) -> Result<FolderFile> {
    Ok(FolderFile {
        state: FileState {
            stamp: Stamp {
                size: columns.take()?,
                modified: columns.take()?,
            },
            sidecars: columns.take()?,
        },
        content: columns.take()?,
        failed: columns.take()?,
        missing: columns.take()?,
        is_outdated: columns.take::<u32>()? < READER_VERSION,
    })
}

/// The files directly in one directory, by name.
pub fn files(db: &Db, id: FolderId, directory: &Path) -> Result<HashMap<OsString, FolderFile>> {
    let sql = format!("SELECT name, {FILE} FROM folder_file WHERE folder_id = ? AND directory = ?");
    let files = db.rows(&sql, (id, bytes(directory)), |columns| {
        Ok((take_path(columns)?, read_file(columns)?))
    })?;
    Ok(files.into_iter().collect())
}

pub fn file(db: &Db, location: &FolderPath) -> Result<Option<FolderFile>> {
    let sql = format!(
        "SELECT {FILE} FROM folder_file WHERE folder_id = ? AND directory = ? AND name = ?"
    );
    let (directory, name) = (bytes(&location.directory), bytes(&location.name));
    Ok(db
        .rows(&sql, (location.folder, directory, name), read_file)?
        .pop())
}

/// The directories at or under a path that have files which are not missing.
pub fn directories(db: &Db, id: FolderId, under: &Path) -> Result<Vec<PathBuf>> {
    // Each step seeks the next directory, so the files in between are not read.
    let sql = "SELECT directory FROM folder_file
               WHERE folder_id = ? AND directory >= ? AND NOT missing ORDER BY directory LIMIT 1";
    let (mut found, mut from) = (Vec::<PathBuf>::new(), bytes(under).to_vec());
    while let Some(next) = db.values::<Vec<u8>>(sql, (id, &from))?.pop()
        && next.starts_with(&bytes(under))
    {
        from = [&next[..], &[0]].concat();
        found.push(paths::from_stored(next).into());
    }
    found.retain(|it| it.starts_with(under));
    Ok(found)
}

/// By which reader a file and its sidecars have been read.
pub enum Reading {
    None,
    Outdated,
    Current,
}

/// How any file with this content and these sidecars has been read. A newer reader may find more
/// sidecars than an older one did, so those of an outdated reading do not count.
pub fn reading_of(db: &Db, content: ContentId, sidecars: i64) -> Result<Reading> {
    const ANY: &str = "SELECT 1 FROM folder_file WHERE content_id = ?1 AND missing IN (0, 1)";
    let sql = format!(
        "SELECT EXISTS ({ANY} AND reader_version = ?2 AND sidecars = ?3),
                EXISTS ({ANY} AND reader_version < ?2)"
    );
    let mut found = db.rows(&sql, (content, READER_VERSION, sidecars), |columns| {
        Ok((columns.take()?, columns.take()?))
    })?;
    Ok(match found.pop() {
        Some((true, _)) => Reading::Current,
        Some((_, true)) => Reading::Outdated,
        _ => Reading::None,
    })
}

/// The files with this content, those that are not missing first.
pub fn files_with(db: &Db, content: ContentId) -> Result<Vec<FileInFolder>> {
    let sql = format!(
        "SELECT folder_id, directory, name, {FILE}, since FROM folder_file
         WHERE content_id = ? ORDER BY missing"
    );
    db.rows(&sql, [content], |columns| {
        Ok(FileInFolder {
            location: FolderPath {
                folder: columns.take()?,
                directory: take_path(columns)?,
                name: take_path(columns)?,
            },
            file: read_file(columns)?,
            since: columns.take()?,
        })
    })
}

pub fn save_file(db: &Db, location: &FolderPath, file: &FolderFile, now: Time) -> Result<()> {
    db.run(
        "INSERT INTO folder_file VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11)
         ON CONFLICT DO UPDATE SET size = ?4, modified = ?5, sidecars = ?6, content_id = ?7,
             failed = ?8, missing = ?9, since = iif(content_id IS ?7, since, ?10), reader_version = ?11",
        params![
            location.folder,
            bytes(&location.directory),
            bytes(&location.name),
            file.state.stamp.size,
            file.state.stamp.modified,
            file.state.sidecars,
            file.content,
            file.failed,
            file.missing, now, READER_VERSION,
        ],
    )
    .map(drop)
}

/// Marks one file as missing or, without a name, all that are directly in the directory.
pub fn mark_missing(db: &Db, id: FolderId, directory: &Path, name: Option<&OsStr>) -> Result<()> {
    const ALL: &str = "UPDATE folder_file SET missing = 1 WHERE folder_id = ? AND directory = ?";
    match name {
        Some(name) => db.run(
            &format!("{ALL} AND name = ?"),
            (id, bytes(directory), bytes(name)),
        ),
        None => db.run(ALL, (id, bytes(directory))),
    }
    .map(drop)
}

/// Drops the missing files that no post waits for: those that moved, and those without content.
pub fn drop_moved(db: &Db, id: FolderId) -> Result<()> {
    db.run(
        "DELETE FROM folder_file AS gone
         WHERE folder_id = ?1 AND missing AND (content_id IS NULL OR EXISTS (
             SELECT 1 FROM folder_file INDEXED BY folder_file_by_content
             WHERE content_id = gone.content_id AND folder_id = ?1 AND NOT missing))",
        [id],
    )
    .map(drop)
}

/// Forgets every file with this content, so that any which is still there is read again.
pub fn forget_files_with(db: &Db, content: ContentId) -> Result<()> {
    db.run("DELETE FROM folder_file WHERE content_id = ?", [content])
        .map(drop)
}
