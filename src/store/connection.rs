//! Opening connections, in the journal mode that is safe where the database lies.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use crossbeam_channel::{Receiver, Sender};
use parking_lot::Mutex;
use rusqlite::{OpenFlags, functions::FunctionFlags};

use super::{
    Db,
    passive::{Look, Passive},
};
use crate::model::{Problem, Result, Subject, fold};

/// How long to wait for another process's write, which may be a large bulk edit.
pub(super) const PATIENCE: Duration = Duration::from_secs(120);
const READERS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Journal {
    Wal,
    /// Slower, but it needs no memory shared between processes, which a network cannot give.
    Rollback,
}

/// Opens a database that exists, without reading it yet.
pub fn open(path: &Path) -> rusqlite::Result<Db> {
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    // SQLite would take a relative path that starts with `file:` for a URI.
    prepared(Db::open_with_flags(Path::new(".").join(path), flags)?)
}

pub fn writer(path: &Path) -> rusqlite::Result<Db> {
    let db = open(path)?;
    // EXTRA is FULL, and with a rollback journal it also syncs the folder after each commit.
    db.execute_batch(
        "PRAGMA synchronous = EXTRA;
         PRAGMA fullfsync = ON;
         PRAGMA foreign_keys = ON;
         PRAGMA cache_size = -8000;
         PRAGMA journal_size_limit = 16000000;",
    )?;
    Ok(db)
}

pub fn set_journal(db: &Db, journal: Journal) -> rusqlite::Result<()> {
    let mode = match journal {
        Journal::Wal => "WAL",
        Journal::Rollback => "DELETE",
    };
    db.pragma_update(None, "journal_mode", mode)?;
    // The first read makes the WAL and its index, which tell readers that there is a writer.
    db.query_row("PRAGMA user_version", [], |_| Ok(()))
}

fn prepared(db: Db) -> rusqlite::Result<Db> {
    db.busy_timeout(PATIENCE)?;
    db.set_prepared_statement_cache_capacity(128);
    // There may be no folder for temporary files: the executable runs alone in a chroot.
    db.pragma_update(None, "temp_store", "MEMORY")?;
    rusqlite::vtab::array::load_module(&db)?;
    let pure = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
    db.create_scalar_function("fold", 1, pure, |call| {
        Ok(call.get::<Option<String>>(0)?.map(|text| fold(&text)))
    })?;
    Ok(db)
}

/// A pool of connections that only read.
///
/// They open on the caller's thread, and all have closed once this is dropped. A pool with threads
/// of its own promises neither, and SQLite lets a lingering read-only connection make the
/// process's next writer read-only too.
pub struct Readers {
    // Dropped before `source`, whose handle must outlive the connections.
    idle: Mutex<Vec<Reader>>,
    /// Holds a message for each read that is under way.
    turns: (Sender<()>, Receiver<()>),
    source: Source,
}

/// A connection, with what the disk looked like when it was opened.
type Reader = (Option<Look>, Db);

enum Source {
    BesideWriter(PathBuf),
    Passive(Passive),
}

impl Readers {
    /// For a process that also has a writer.
    pub fn beside_writer(path: &Path) -> Self {
        Self::new(Source::BesideWriter(path.to_owned()))
    }

    /// For a process that must write nothing.
    pub fn passive(path: &Path) -> Result<Self> {
        Ok(Self::new(Source::Passive(Passive::new(path)?)))
    }

    fn new(source: Source) -> Self {
        Self {
            idle: Mutex::default(),
            turns: crossbeam_channel::bounded(READERS),
            source,
        }
    }

    pub fn read<T>(&self, work: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        self.turns.0.send_timeout((), PATIENCE).map_err(|_| {
            let message = "The database is too busy to be read. Try again.";
            Problem::Unavailable.of(Subject::Library, message)
        })?;
        let _turn = Turn(&self.turns.1);
        let (look, mut db) = self.reader()?;
        let result = work(&*db.transaction()?);
        if db.is_autocommit() {
            self.idle.lock().push((look, db));
        }
        result
    }

    /// The connection that was used last, unless the look of the disk has changed since.
    fn reader(&self) -> Result<Reader> {
        let idle = self.idle.lock().pop();
        let (look, db) = match (&self.source, idle) {
            (Source::BesideWriter(_), Some(reader)) => return Ok(reader),
            (Source::BesideWriter(path), None) => (None, open(path)?),
            (Source::Passive(passive), idle) => {
                let look = passive.look()?;
                if let Some(reader) = idle.filter(|(earlier, _)| *earlier == Some(look)) {
                    return Ok(reader);
                }
                (Some(look), prepared(passive.open(look)?)?)
            }
        };
        db.pragma_update(None, "query_only", true)?;
        Ok((look, db))
    }
}

/// Ends a read's turn, even one that panics.
struct Turn<'a>(&'a Receiver<()>);

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.0.try_recv().ok();
    }
}
