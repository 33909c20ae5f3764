//! Opening connections, in the journal mode that is safe where the database lies.

use std::{
    convert::Infallible,
    iter,
    path::{Path, PathBuf},
};

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::{OpenFlags, Transaction, functions::FunctionFlags};
use url::Url;

use super::{
    private_copy::PrivateCopy,
    read_only::{DiskState, ReadOnlyDatabase},
    seen,
};
use crate::{
    model::{Problem, Result, Shade, Subject, fold, natural_key, words_of},
    platform::{locks, paths},
    store::{Db, PATIENCE},
};

const READERS: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Journal {
    Wal,
    /// Slower, but it needs no memory shared between processes, which a network cannot give.
    Rollback,
}

/// How connections keep out of each other's way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Locking {
    /// SQLite's usual locks, which let many processes in.
    Shared,
    /// For SMB. Linux cannot raise a shared lock to an exclusive one there, so that no write could
    /// ever commit. It takes one lock for as long as this process has the database open.
    Sole,
    /// For a file that only one connection knows of.
    None,
}

/// Opens a database that exists, without reading it yet.
pub fn open(path: &Path, locking: Locking) -> rusqlite::Result<Db> {
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let vfs = match locking {
        Locking::Shared => locks::SQLITE_SHARED,
        Locking::Sole => locks::SQLITE_OVER_SMB,
        Locking::None => locks::SQLITE_UNLOCKED,
    };
    // SQLite would take a relative path that starts with `file:` for a URI.
    prepared(Db::open_with_flags_and_vfs(
        paths::verbatim(&Path::new(".").join(path)),
        flags,
        vfs,
    )?)
}

pub fn writer(path: &Path, locking: Locking) -> rusqlite::Result<Db> {
    let db = open(path, locking)?;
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

/// A path with SQLite's parameters.
pub fn uri(path: &Path, parameters: &str) -> String {
    let path = paths::verbatim(path);
    let path = percent_encode(path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
    format!("file:{path}?{parameters}")
}

/// Gives a connection the settings and functions that every statement may count on.
pub fn prepared(db: Db) -> rusqlite::Result<Db> {
    db.busy_timeout(PATIENCE)?;
    db.set_prepared_statement_cache_capacity(128);
    // There may be no folder for temporary files: the executable runs alone in a chroot.
    db.pragma_update(None, "temp_store", "MEMORY")?;
    rusqlite::vtab::array::load_module(&db)?;
    let pure = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
    db.create_scalar_function("fold", 1, pure, |call| {
        Ok(call.get::<Option<String>>(0)?.map(|text| fold(&text)))
    })?;
    db.create_scalar_function("words_of", 1, pure, |call| {
        Ok(words_of(&call.get::<String>(0)?))
    })?;
    db.create_scalar_function("natural_key", 1, pure, |call| {
        Ok(natural_key(&call.get::<String>(0)?))
    })?;
    db.create_scalar_function("host_of", 1, pure, |call| {
        let url = Url::parse(&call.get::<String>(0)?).ok();
        Ok(url.and_then(|url| url.host_str().map(str::to_owned)))
    })?;
    db.create_scalar_function("shade", 2, pure, |call| {
        let (rgb, shade) = (
            call.get::<Option<i64>>(0)?,
            Shade::ALL.get(call.get::<usize>(1)?),
        );
        Ok(rgb.zip(shade).map(|(rgb, shade)| shade.of(rgb)))
    })?;
    db.create_scalar_function("is_seen", 1, FunctionFlags::SQLITE_UTF8, |call| {
        Ok(seen::has(call.get(0)?))
    })?;
    db.create_scalar_function("is_tag_seen", 1, FunctionFlags::SQLITE_UTF8, |call| {
        Ok(seen::has_tag(call.get(0)?))
    })?;
    Ok(db)
}

/// A pool of connections that only read.
pub struct Readers {
    pool: r2d2::Pool<Slots>,
    source: Source,
}

pub enum Source {
    /// The process also has a writer.
    BesideWriter(PathBuf, Locking),
    /// The process must write nothing.
    ReadOnly(ReadOnlyDatabase),
    /// Likewise, and the library has an older format.
    Upgraded(PrivateCopy),
}

impl Readers {
    pub fn new(source: Source) -> Self {
        let pool = r2d2::Pool::builder()
            .max_size(READERS)
            .min_idle(Some(0))
            .max_lifetime(None)
            .test_on_check_out(false)
            .connection_timeout(PATIENCE)
            .build_unchecked(Slots);
        Self { pool, source }
    }

    pub fn read<T>(&self, work: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        let mut slot = self.slot()?;
        let transaction = self.begin(&mut slot)?;
        work(&transaction)
    }

    fn slot(&self) -> Result<r2d2::PooledConnection<Slots>> {
        self.pool.get().map_err(|error| {
            let message = format!("Cannot read the database: {error}. Try again.");
            Problem::Unavailable.of(Subject::Library, message)
        })
    }

    /// Apart from `read`, which is compiled once for each of its many callers.
    fn begin<'a>(&self, slot: &'a mut Option<Reader>) -> Result<Transaction<'a>> {
        let (_, db) = match &self.source {
            Source::BesideWriter(path, locking) => fill(slot, None, || open(path, *locking))?,
            Source::Upgraded(copy) => fill(slot, None, || copy.open())?,
            Source::ReadOnly(read_only) => {
                let disk_state = read_only.disk_state()?;
                fill(slot, Some(disk_state), || {
                    prepared(read_only.open(disk_state)?)
                })?
            }
        };
        Ok(db.transaction()?)
    }

    /// Empties the page caches of those that are not in use.
    pub fn release_memory(&self) {
        for (_, db) in self.idle().iter().filter_map(|slot| slot.as_ref()) {
            db.release_memory().ok();
        }
    }

    fn idle(&self) -> Vec<r2d2::PooledConnection<Slots>> {
        iter::from_fn(|| self.pool.try_get()).collect()
    }
}

impl Drop for Readers {
    /// One of the pool's threads may keep it alive for a moment longer, and SQLite lets a lingering
    /// read-only connection make the process's next writer read-only too. So they close here.
    fn drop(&mut self) {
        for mut slot in self.idle() {
            *slot = None;
        }
    }
}

/// A connection, with what the disk looked like when it was opened.
type Reader = (Option<DiskState>, Db);

/// The reader in a slot. It is a new one if there was none, or if the disk's state has changed.
fn fill(
    slot: &mut Option<Reader>,
    disk_state: Option<DiskState>,
    open: impl FnOnce() -> rusqlite::Result<Db>,
) -> Result<&mut Reader> {
    let reader = match slot.take().filter(|(earlier, _)| *earlier == disk_state) {
        Some(reader) => reader,
        None => {
            let db = open()?;
            db.pragma_update(None, "query_only", true)?;
            (disk_state, db)
        }
    };
    Ok(slot.insert(reader))
}

/// The pool hands out slots, and their users open the connections. If the pool did that itself,
/// it would retry a failure for as long as its patience lasts, and hide the cause.
struct Slots;

impl r2d2::ManageConnection for Slots {
    type Connection = Option<Reader>;
    type Error = Infallible;

    fn connect(&self) -> Result<Self::Connection, Infallible> {
        Ok(None)
    }

    fn is_valid(&self, _: &mut Self::Connection) -> Result<(), Infallible> {
        Ok(())
    }

    fn has_broken(&self, slot: &mut Self::Connection) -> bool {
        slot.as_ref().is_some_and(|(_, db)| !db.is_autocommit())
    }
}
