//! Holding the database still, so that `library.db` alone is all of it and can be copied.

use parking_lot::{Condvar, Mutex, MutexGuard};

use super::{Db, Store, db::sql::Sql};
use crate::model::{Problem, Result, Subject};

/// Another process may slip a write in between the checkpoint and the lock.
const ATTEMPTS: usize = 50;

/// While it is on, the writer's connection keeps an empty write open, which holds other processes
/// off. It is switched only by whoever has that connection.
#[derive(Default)]
pub(super) struct Freeze {
    is_on: Mutex<bool>,
    lifted: Condvar,
}

impl Store {
    pub fn is_frozen(&self) -> bool {
        *self.freeze.is_on.lock()
    }

    /// Waits for the writes under way, and holds off all others. It says whether that is new.
    pub fn freeze(&self) -> Result<bool> {
        let db = self.writer()?.lock();
        if self.is_frozen() {
            return Ok(false);
        }
        let journal = self.root.join(format!("{}-wal", Self::DATABASE));
        for _ in 0..ATTEMPTS {
            let is_blocked: bool = db.scalar("PRAGMA wal_checkpoint(TRUNCATE)", [])?;
            db.execute_batch("BEGIN IMMEDIATE")?;
            if !is_blocked && !journal.metadata().is_ok_and(|it| it.len() > 0) {
                *self.freeze.is_on.lock() = true;
                return Ok(true);
            }
            db.execute_batch("ROLLBACK")?;
        }
        let message = "Another program keeps using the database. Try again when it has finished.";
        Err(Problem::Unavailable.of(Subject::Library, message))
    }

    /// Lets writes go on, and says whether they were held.
    pub fn thaw(&self) -> Result<bool> {
        if !self.is_frozen() {
            return Ok(false);
        }
        let db = self.writer()?.lock();
        let was_on = std::mem::take(&mut *self.freeze.is_on.lock());
        self.freeze.lifted.notify_all();
        if was_on {
            db.execute_batch("ROLLBACK")?;
        }
        Ok(was_on)
    }

    /// Moves all that is committed from the journal into `library.db`, as far as readers allow.
    pub fn checkpoint(&self) -> Result<()> {
        let db = self.thawed_writer()?;
        db.scalar::<bool>("PRAGMA wal_checkpoint(FULL)", [])
            .map(drop)
    }

    /// The writer's connection, once it is free and the database is not frozen.
    pub(super) fn thawed_writer(&self) -> Result<MutexGuard<'_, Db>> {
        let mut db = self.writer()?.lock();
        self.freeze.lifted.wait_while(&mut db, |_| self.is_frozen());
        Ok(db)
    }
}
