//! The data folder: SQLite in plain SQL with a file per entity, and the content files beside it.
//!
//! The functions in the entity modules take a [`Db`] that is inside a transaction. They check no
//! privilege and record no history: that is the library's job.

pub mod backup;
pub mod bulk;
pub mod category;
pub mod comment;
mod connection;
pub mod content;
mod convert;
mod database_copy;
pub mod download;
pub mod file_record;
mod file_system;
mod files;
pub mod folder;
mod freeze;
pub mod garbage;
pub mod holdings;
pub mod integrity;
pub mod key;
pub mod kinship;
mod locks;
pub mod names;
mod opening;
mod passive;
pub mod pool;
pub mod post;
pub mod post_details;
pub mod post_lists;
mod presence;
mod privacy;
pub mod pulled;
pub mod rating;
pub mod reaction;
mod reserve;
pub mod revision;
pub mod saved_search;
pub mod search;
pub mod setting;
pub mod snapshot;
pub mod spelt_tag;
mod sql;
mod staged;
pub mod statistics;
pub mod tag;
pub mod token;
mod upgrade;
pub mod user;

use std::path::{Path, PathBuf};

use parking_lot::Mutex;
use rusqlite::TransactionBehavior;

use self::connection::Readers;
pub use self::{
    file_system::is_remote,
    files::Files,
    locks::Lock,
    opening::{Access, is_full, why_read_only},
    staged::Staged,
};
use crate::model::{Problem, Result, Subject};

pub type Db = rusqlite::Connection;

/// One writer and a pool of readers on one data folder. Other processes may have their own.
pub struct Store {
    root: PathBuf,
    pub files: Files,
    // Dropped before the writer, which then closes last and folds the journal into the database.
    readers: Readers,
    writer: Option<Mutex<Db>>,
    reserve: Option<reserve::Reserve>,
    freeze: freeze::Freeze,
    _presence: Option<presence::Presence>,
    // Taken while a writer closes, and dropped last.
    gate: Option<Lock>,
}

impl Store {
    pub const DATABASE: &str = "library.db";
    pub const SETTINGS: &str = "config.toml";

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
            let message = "The library is open read-only. \
                To change it, start pocketbooru without --read-only, on a folder that it may write to.";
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
            None => Some(Lock::shared(&self.files, locks::GATE)?),
        };
        self.readers.read(work)
    }

    /// Runs `work` as the only writer, in any process. It is on disk, whole, if this succeeds.
    pub fn write<T>(&self, work: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        let mut db = self.thawed_writer()?;
        let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let result = work(&transaction)?;
        transaction.commit()?;
        Ok(result)
    }
}
