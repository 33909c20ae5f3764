//! The data folder: SQLite in plain SQL with a file per entity, and the content files beside it.

pub mod backup;
mod db;
mod files;
mod freeze;
pub mod integrity;
mod opening;
mod tables;
mod turns;
mod upgrade;
mod writers;

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use parking_lot::Mutex;
use rusqlite::TransactionBehavior;

use self::db::connection::Readers;
pub use self::{
    db::{pages, seen},
    files::{
        Files,
        locks::Lock,
        staged::{Partial, Staged},
    },
    opening::{Access, is_full, why_read_only},
    tables::*,
    upgrade::UpgradeProgress,
};
use crate::model::{Problem, Result, Subject};

/// How long to wait for another process's write, which may be a large bulk edit.
const PATIENCE: Duration = Duration::from_secs(120);

pub type Db = rusqlite::Connection;

/// One writer and a pool of readers on one data folder. Other processes may have their own.
pub struct Store {
    root: PathBuf,
    pub files: Files,
    // Dropped before the writer, which then closes last and folds the journal into the database.
    readers: Readers,
    writer: Option<Mutex<Db>>,
    reserve: Option<files::reserve::Reserve>,
    freeze: freeze::Freeze,
    _writer_lock: Option<writers::WriterLock>,
    // Taken while a writer closes, and dropped last.
    gate: Option<Lock>,
}

impl Store {
    pub const DATABASE: &str = "library.db";
    pub const SETTINGS: &str = "config.toml";
    const COPIES: &str = "copies";
    const BACKUP_MARKER: &str = "pocketbooru-backup.txt";

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn is_read_only(&self) -> bool {
        self.writer.is_none()
    }

    pub fn require_writable(&self) -> Result<()> {
        self.writer().map(drop)
    }

    fn writer(&self) -> Result<&Mutex<Db>> {
        self.writer.as_ref().ok_or_else(|| {
            let remedy = match why_read_only(&self.root) {
                _ if backup::is_backup(&self.root) => {
                    "It is a backup. Make a library of it with `pocketbooru restore`."
                }
                Some(_) => "Mount its drive for writing, or give this user write access to it.",
                None if is_full(&self.root) => {
                    "Its drive is full. Free some space, and start pocketbooru again."
                }
                None => "To change it, start pocketbooru again, for writing.",
            };
            let message = format!("The library is open read-only. {remedy}");
            Problem::Denied.of(Subject::Library, message)
        })
    }

    /// Gives up the pages that idle connections hold. The system's own cache has them too.
    pub fn release_memory(&self) {
        self.readers.release_memory();
        if let Some(db) = self.writer.as_ref().and_then(Mutex::try_lock) {
            db.release_memory().ok();
        }
    }

    /// Runs `work` on one unchanging state of the database: the one at its first statement.
    pub fn read<T>(&self, work: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        let _gate = match self.writer {
            Some(_) => None,
            None => Some(Lock::shared(&self.files, files::locks::GATE)?),
        };
        self.readers.read(work)
    }

    /// Runs `work` as the only writer, in any process. It is on disk, whole, if this succeeds.
    pub fn write<T>(&self, work: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        let waiting = self.wait_in_line();
        let mut db = self.thawed_writer()?;
        let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
        drop(waiting);
        let result = work(&transaction)?;
        search::words::update(&transaction)?;
        transaction.commit()?;
        Ok(result)
    }
}
