//! Reading a database without writing any file, not even the two that SQLite keeps beside it.
//!
//! How that is done depends on which of those files exist. The caller shares the gate lock from
//! looking at them to the end of its read, so no writer makes or removes them in between.

use std::{
    error::Error,
    fs::{self, File},
    io::{self, Read, Seek},
    path::{Path, PathBuf},
};

use parking_lot::Mutex;
use rusqlite::{OpenFlags, config::DbConfig};
use tempfile::TempDir;

use super::{connection::uri, sql::needs_rollback};
use crate::{
    model::{IoContext, Result, Stamp},
    platform::{locks, ownership, paths},
    store::Db,
};

/// Where the header says whether the database has a rollback journal (1) or a WAL (2).
pub const JOURNAL_MARK: usize = 18;
const COPY: &str = "rolled-back.db";

/// What lies on disk. A connection is good for as long as this stays the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DiskState {
    /// The database has a rollback journal, which readers never touch.
    Rollback(Stamp),
    /// There is no WAL, so there is no writer, and the one file holds everything.
    AtRest(Stamp),
    /// A WAL with its index, of a writer that runs or that crashed. SQLite can tell which.
    Journalled,
    /// A WAL without its index, as in a copied folder. There is no writer.
    Unindexed(Stamp, Stamp),
    /// The rollback journal of a crashed writer, which has been applied to a private copy.
    Interrupted,
}

pub struct ReadOnlyDatabase {
    path: PathBuf,
    /// Kept open, because closing any handle of a file drops all of SQLite's locks on it.
    file: Mutex<File>,
    /// For [`DiskState::Interrupted`]: the journal as it was, and the folder of the copy.
    rolled_back: Option<(Stamp, TempDir)>,
}

impl ReadOnlyDatabase {
    pub fn new(path: &Path) -> Result<Self> {
        Ok(Self {
            path: paths::real(path).at("read", path)?,
            file: Mutex::new(File::open(path).at("read", path)?),
            rolled_back: None,
        })
    }

    /// Where a crash left a write half done, only undoing it gives a state that can be read. That
    /// is done to a copy in the system's temporary folder. If it fails, reading says why.
    pub fn with_crash_undone(mut self) -> Self {
        let read = |db: Db| db.query_row("PRAGMA user_version", [], |_| Ok(()));
        if let (Some(journal), Ok(disk_state)) = (self.journal(), self.disk_state())
            && self
                .open(disk_state)
                .and_then(read)
                .is_err_and(|it| needs_rollback(&it))
        {
            let roll_back = || -> Result<_, Box<dyn Error>> {
                let folder = ownership::private_temporary_folder()?;
                for suffix in ["", "-journal"] {
                    let mut copy = File::create(beside(&folder.path().join(COPY), suffix))?;
                    io::copy(&mut File::open(beside(&self.path, suffix))?, &mut copy)?;
                }
                read(Db::open(folder.path().join(COPY))?)?;
                Ok((journal, folder))
            };
            // A writer may have undone it meanwhile, and then the copy is torn.
            self.rolled_back = roll_back().ok().filter(|_| self.journal() == Some(journal));
        }
        self
    }

    fn journal(&self) -> Option<Stamp> {
        let found = fs::metadata(beside(&self.path, "-journal")).ok()?;
        Some(Stamp::of(&found))
    }

    pub fn size(&self) -> Result<u64> {
        Ok(fs::metadata(&self.path).at("read", &self.path)?.len())
    }

    pub fn disk_state(&self) -> Result<DiskState> {
        if matches!(self.rolled_back, Some((journal, _)) if self.journal() == Some(journal)) {
            return Ok(DiskState::Interrupted);
        }
        let database = Stamp::of(&fs::metadata(&self.path).at("read", &self.path)?);
        Ok(match fs::metadata(beside(&self.path, "-wal")) {
            Ok(_) if beside(&self.path, "-shm").exists() => DiskState::Journalled,
            Ok(wal) => DiskState::Unindexed(database, Stamp::of(&wal)),
            Err(_) if self.is_marked_for_wal() => DiskState::AtRest(database),
            Err(_) => DiskState::Rollback(database),
        })
    }

    fn is_marked_for_wal(&self) -> bool {
        let (mut file, mut header) = (self.file.lock(), [0; JOURNAL_MARK + 1]);
        let read = file.rewind().and_then(|()| file.read_exact(&mut header));
        read.is_ok() && header[JOURNAL_MARK] == 2
    }

    pub fn open(&self, disk_state: DiskState) -> rusqlite::Result<Db> {
        let parameter = match disk_state {
            DiskState::Rollback(_) | DiskState::Journalled => "readonly_shm=1",
            DiskState::AtRest(_) | DiskState::Interrupted => "immutable=1",
            DiskState::Unindexed(..) => &format!("vfs={}", locks::SQLITE_UNLOCKED),
        };
        let path = match (disk_state, &self.rolled_back) {
            (DiskState::Interrupted, Some((_, folder))) => &folder.path().join(COPY),
            _ => &self.path,
        };

        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY
            | OpenFlags::SQLITE_OPEN_URI
            | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let db = Db::open_with_flags(uri(path, parameter), flags)?;
        db.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        if let DiskState::Unindexed(..) = disk_state {
            // In this mode SQLite builds the index in memory.
            db.pragma_update(None, "locking_mode", "EXCLUSIVE")?;
        }
        Ok(db)
    }
}

/// The path of one of SQLite's files beside a database.
pub fn beside(database: &Path, suffix: &str) -> PathBuf {
    let mut name = database.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
