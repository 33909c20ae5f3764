//! Locks among the processes that share a data folder. The system frees a dead process's locks.

use std::{
    fs::{File, TryLockError},
    thread,
    time::{Duration, Instant},
};

use super::{Files, connection::PATIENCE};
use crate::model::{Error, Problem, Result, Subject};

pub(super) const FOLDER: &str = "locks";

/// Held alone while a writer opens or closes the database, which is when its journal files come
/// and go. A read-only process shares it for the length of each read.
pub(super) const GATE: &str = "gate";
/// Shared by every writer, for as long as it has the library open.
pub(super) const PRESENCE: &str = "presence";
/// Shared by a backup or a check, and held alone while originals are removed.
pub(super) const ORIGINALS: &str = "originals";

/// Held until it is dropped. Where the file system has no locks, it holds nothing.
pub struct Lock(Option<File>);

impl Lock {
    /// The lock for this process alone, or `None` if another keeps it for longer than `patience`.
    pub(super) fn alone(files: &Files, name: &str, patience: Duration) -> Option<Self> {
        let file = files.create(&format!("{FOLDER}/{name}")).ok();
        Self(file).wait(File::try_lock, patience)
    }

    /// A share of the lock. Taking it writes nothing.
    pub(super) fn shared(files: &Files, name: &str) -> Result<Self> {
        let path = files.path(FOLDER).join(name);
        let lock = Self(File::open(path).ok()).wait(File::try_lock_shared, PATIENCE);
        lock.ok_or_else(busy)
    }

    fn wait(self, take: fn(&File) -> Result<(), TryLockError>, patience: Duration) -> Option<Self> {
        let start = Instant::now();
        while let Some(Err(TryLockError::WouldBlock)) = self.0.as_ref().map(take) {
            if start.elapsed() >= patience {
                return None;
            }
            thread::sleep(Duration::from_millis(2));
        }
        Some(self)
    }
}

pub(super) fn busy() -> Error {
    let message = "Another pocketbooru is holding the library. Try again when it has finished.";
    Problem::Unavailable.of(Subject::Library, message)
}
