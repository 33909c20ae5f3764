//! Opening connections, in the journal mode that is safe where the database lies.

use std::{
    path::PathBuf,
    thread,
    time::{Duration, Instant},
};

use rusqlite::{ErrorCode, OpenFlags, functions::FunctionFlags};

use super::{Access, Db, file_system::is_on_network};
use crate::model::{Problem, Result, Subject, fold};

/// How long to wait for another process's write, which may be a large bulk edit.
const PATIENCE: Duration = Duration::from_secs(120);
const READERS: u32 = 8;

pub struct Connector {
    path: PathBuf,
    access: Access,
}

impl Connector {
    pub fn new(path: PathBuf, access: Access) -> Result<Self> {
        if access == Access::ReadOnly && !path.exists() {
            let message = format!(
                "There is no library at {}. Name its folder with --data.",
                path.display()
            );
            return Err(Problem::NotFound.of(Subject::Library, message));
        }
        Ok(Self { path, access })
    }

    pub fn writer(&self) -> rusqlite::Result<Db> {
        let db = Db::open(&self.path)?;
        prepare(&db)?;
        db.execute_batch(
            "PRAGMA synchronous = FULL;
             PRAGMA foreign_keys = ON;
             PRAGMA cache_size = -8000;
             PRAGMA journal_size_limit = 16000000;",
        )?;
        Ok(db)
    }

    pub fn reader(&self) -> rusqlite::Result<Db> {
        let mode = match self.access {
            Access::ReadWrite => OpenFlags::SQLITE_OPEN_READ_WRITE,
            Access::ReadOnly => OpenFlags::SQLITE_OPEN_READ_ONLY,
        };
        let db = Db::open_with_flags(&self.path, mode | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
        prepare(&db)?;
        db.execute_batch("PRAGMA query_only = ON")?;
        Ok(db)
    }

    /// WAL needs memory shared between processes, which a network file system cannot give.
    pub fn choose_journal(&self, db: &Db) -> rusqlite::Result<()> {
        let mode = if is_on_network(&self.path) {
            "DELETE"
        } else {
            "WAL"
        };
        // SQLite does not wait here, so two processes that make one library at once must.
        let start = Instant::now();
        loop {
            match db.pragma_update(None, "journal_mode", mode) {
                Err(error)
                    if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy)
                        && start.elapsed() < PATIENCE =>
                {
                    thread::sleep(Duration::from_millis(20));
                }
                result => return result,
            }
        }
    }

    pub fn into_pool(self) -> r2d2::Pool<Self> {
        r2d2::Pool::builder()
            .max_size(READERS)
            .min_idle(Some(0))
            .max_lifetime(None)
            .test_on_check_out(false)
            .connection_timeout(PATIENCE)
            .build_unchecked(self)
    }
}

impl r2d2::ManageConnection for Connector {
    type Connection = Db;
    type Error = rusqlite::Error;

    fn connect(&self) -> rusqlite::Result<Db> {
        self.reader()
    }

    fn is_valid(&self, _: &mut Db) -> rusqlite::Result<()> {
        Ok(())
    }

    fn has_broken(&self, db: &mut Db) -> bool {
        !db.is_autocommit()
    }
}

fn prepare(db: &Db) -> rusqlite::Result<()> {
    db.busy_timeout(PATIENCE)?;
    db.set_prepared_statement_cache_capacity(128);
    // There may be no folder for temporary files: the executable runs alone in a chroot.
    db.pragma_update(None, "temp_store", "MEMORY")?;
    rusqlite::vtab::array::load_module(db)?;
    let pure = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
    db.create_scalar_function("fold", 1, pure, |call| {
        Ok(call.get::<Option<String>>(0)?.map(|text| fold(&text)))
    })
}
