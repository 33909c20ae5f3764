//! Locks among the processes that share a data folder. The system frees a dead process's locks.

use std::{
    fs::File,
    thread,
    time::{Duration, Instant},
};

use crate::{
    model::{Error, Problem, Result, Subject},
    platform::locks::{Kind, is_refused},
    store::{Files, PATIENCE},
};

pub const FOLDER: &str = "locks";

/// Held alone while a writer opens or closes the database, which is when its journal files come
/// and go. A read-only process shares it for the length of each read.
pub const GATE: &str = "gate";
/// Shared by every writer, for as long as it has the library open. One that can bear no other
/// process, as a restore or a writer over SMB, holds it alone.
/// Its file has the name by which earlier releases know it.
pub const WRITERS: &str = "presence";
/// Shared by a backup or a check, and held alone while originals are removed.
pub const ORIGINALS: &str = "originals";
/// Shared by each write that waits for its turn, so that a long run of writes can give way.
pub const WAITING: &str = "waiting";

/// Held until it is dropped. Where the file system has no locks, it holds nothing.
pub struct Lock(Option<File>);

impl Lock {
    /// The lock for this process alone, or `None` if another keeps it for longer than `patience`.
    pub(in crate::store) fn alone(files: &Files, name: &str, patience: Duration) -> Option<Self> {
        let file = files.create(&format!("{FOLDER}/{name}")).ok();
        Self(file).wait(Kind::Alone, patience)
    }

    /// A share of the lock. Taking it writes nothing.
    pub(in crate::store) fn shared(files: &Files, name: &str) -> Result<Self> {
        Self::shared_within(files, name, PATIENCE).ok_or_else(busy)
    }

    pub(in crate::store) fn shared_within(
        files: &Files,
        name: &str,
        patience: Duration,
    ) -> Option<Self> {
        let path = files.path(FOLDER).join(name);
        Self(File::open(path).ok()).wait(Kind::Shared, patience)
    }

    fn wait(self, kind: Kind, patience: Duration) -> Option<Self> {
        let start = Instant::now();
        while self.0.as_ref().is_some_and(|file| is_refused(file, kind)) {
            if start.elapsed() >= patience {
                return None;
            }
            thread::sleep(Duration::from_millis(2));
        }
        Some(self)
    }
}

pub fn busy() -> Error {
    let message = "Another pocketbooru is holding the library. Try again when it has finished.";
    Problem::Unavailable.of(Subject::Library, message)
}
