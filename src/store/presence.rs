//! Which writers may have a library open together, and in what way each must open it.

use std::{path::Path, time::Duration};

use tempfile::TempPath;

use super::{
    Access, Files, Store,
    connection::{Journal, Locking},
    file_system,
    locks::{self, Lock},
    passive::beside,
};
use crate::model::{Error, IoContext, Problem, Result, Subject};

/// An SMB client keeps its locks to itself unless another such client opens the file. So only
/// files can tell it and a process on the server of each other: this one, and the WAL.
const OVER_SMB: &str = "locks/open-over-smb";
/// How long to wait for a lock that another process takes only in passing, or else for good.
const MOMENT: Duration = Duration::from_secs(3);

/// A writer's place among the others, until it is dropped.
pub(super) struct Presence {
    /// There was no other writer when it came.
    pub is_alone: bool,
    /// The journal that is safe from here.
    pub journal: Journal,
    pub locking: Locking,
    _sign: Option<TempPath>,
    _lock: Lock,
}

impl Presence {
    /// The caller holds the gate.
    pub fn take(files: &Files, on_network: bool) -> Result<Self> {
        let root = files.root();
        let sole = Lock::alone(files, locks::PRESENCE, Duration::ZERO);
        let is_alone = sole.is_some();
        let journal = if on_network || file_system::is_remote(root) {
            Journal::Rollback
        } else {
            Journal::Wal
        };
        if journal == Journal::Rollback && !is_alone && has_wal(root) {
            return Err(open_locally());
        }
        let (lock, locking, sign) = if file_system::is_smb(root) {
            let lock = sole.ok_or_else(taken)?;
            let path = files.create(OVER_SMB).map(|_| files.path(OVER_SMB))?;
            let sign = TempPath::try_from_path(&path).at("find", &path)?;
            (lock, Locking::Sole, Some(sign))
        } else {
            drop(sole);
            (share(files)?, Locking::Shared, None)
        };
        Ok(Self {
            is_alone,
            journal,
            locking,
            _sign: sign,
            _lock: lock,
        })
    }
}

/// Fails if another process has the library in a way that bears no second. It comes before
/// SQLite's first look, which would wait for minutes, or do harm.
pub(super) fn require_room(root: &Path, access: Access) -> Result<()> {
    share(&Files::at(root))?;
    let sign = root.join(OVER_SMB);
    match (file_system::is_smb(root), access) {
        (true, _) if has_wal(root) => Err(open_locally()),
        (false, Access::ReadWrite) if sign.exists() => Err(unavailable(format!(
            "A pocketbooru has this library open over SMB, and sharing it would damage it. \
             Stop that one, or if it has crashed, delete {}.",
            sign.display()
        ))),
        _ => Ok(()),
    }
}

fn share(files: &Files) -> Result<Lock> {
    Lock::shared_within(files, locks::PRESENCE, MOMENT).ok_or_else(taken)
}

fn has_wal(root: &Path) -> bool {
    beside(&root.join(Store::DATABASE), "-wal").exists()
}

fn taken() -> Error {
    unavailable(
        "Another pocketbooru has this library open. Over SMB, and during a restore, only one can \
         at a time. Stop the other, or work through its server.",
    )
}

fn open_locally() -> Error {
    unavailable(
        "Another pocketbooru has this library open as a local one, and sharing it over a network \
         would damage it. Stop the other, or work through its server. If it has crashed, start \
         and stop it once.",
    )
}

fn unavailable(message: impl Into<String>) -> Error {
    Problem::Unavailable.of(Subject::Library, message)
}
