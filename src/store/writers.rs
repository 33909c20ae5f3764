//! Which writers may have a library open together, and in what way each must open it.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use tempfile::TempPath;

use super::{
    Access, Files, Store,
    db::{
        connection::{Journal, Locking},
        read_only::beside,
    },
    files::locks::{self, Lock},
};
use crate::{
    model::{Error, IoContext, Problem, Result, Subject},
    platform::file_system,
};

/// An SMB client keeps its locks to itself unless another such client opens the file. So only
/// files can tell it and a process on the server of each other: these two, and the WAL.
const OVER_SMB: &str = "locks/open-over-smb";
const WITHOUT_WAL: &str = "locks/open-without-wal";
/// How long to wait for a lock that another process takes only in passing, or else for good.
const MOMENT: Duration = Duration::from_secs(3);

/// How a process reaches the data folder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    Local,
    /// Any network file system but SMB, or one that may be.
    Network,
    Smb,
}

impl Route {
    pub fn to(root: &Path, on_network: bool) -> Self {
        // A new library's folder is not there yet.
        let root = root
            .ancestors()
            .find(|it| it.exists())
            .unwrap_or(Path::new("."));
        if file_system::is_smb(root) {
            Self::Smb
        } else if on_network || file_system::is_remote(root) {
            Self::Network
        } else {
            Self::Local
        }
    }
}

/// A writer's place among the others, until it is dropped.
pub(super) struct WriterLock {
    /// There was no other writer when it came.
    pub is_alone: bool,
    /// The journal that is safe from here.
    pub journal: Journal,
    pub locking: Locking,
    root: PathBuf,
    _sign: Option<TempPath>,
    lock: Option<Lock>,
}

impl WriterLock {
    /// The caller holds the gate.
    pub fn take(files: &Files, route: Route) -> Result<Self> {
        let root = files.root();
        let sole = Lock::alone(files, locks::WRITERS, Duration::ZERO);
        let is_alone = sole.is_some();
        let journal = match route {
            Route::Local => Journal::Wal,
            Route::Network | Route::Smb => Journal::Rollback,
        };
        if journal == Journal::Rollback && !is_alone && has_wal(root) {
            return Err(open_locally());
        }
        let (lock, locking, sign) = if route == Route::Smb {
            let lock = sole.ok_or_else(taken)?;
            let path = files.create(OVER_SMB).map(|_| files.path(OVER_SMB))?;
            let sign = TempPath::try_from_path(&path).at("find", &path)?;
            (lock, Locking::Sole, Some(sign))
        } else {
            drop(sole);
            (share(files)?, Locking::Shared, None)
        };
        if route == Route::Network {
            files.create(WITHOUT_WAL)?;
        }
        Ok(Self {
            is_alone,
            journal,
            locking,
            root: root.to_owned(),
            _sign: sign,
            lock: Some(lock),
        })
    }
}

impl Drop for WriterLock {
    /// The last writer to leave takes down the sign that they share. It holds the gate.
    fn drop(&mut self) {
        let files = Files::at(&self.root);
        if self.locking == Locking::Shared && files.path(WITHOUT_WAL).exists() {
            self.lock = None;
            if let Some(_last) = Lock::alone(&files, locks::WRITERS, Duration::ZERO) {
                files.remove(WITHOUT_WAL).ok();
            }
        }
    }
}

/// Fails if another process has the library in a way that bears no second. It comes before
/// SQLite's first look, which would wait for minutes, or do harm.
pub(super) fn require_shareable(root: &Path, access: Access, route: Route) -> Result<()> {
    let files = Files::at(root);
    // Outside the gate, a writer that comes or goes would take this look for another writer.
    let _gate = Lock::shared(&files, locks::GATE)?;
    share(&files)?;
    let sign = root.join(OVER_SMB);
    match (route == Route::Smb, access) {
        (true, _) if has_wal(root) || files.path(WITHOUT_WAL).exists() => Err(open_locally()),
        (false, Access::ReadWrite) if sign.exists() => Err(unavailable(format!(
            "A pocketbooru has this library open over SMB, and sharing it would damage it. \
             Stop that one, or if it has crashed, delete {}.",
            sign.display()
        ))),
        _ => Ok(()),
    }
}

fn share(files: &Files) -> Result<Lock> {
    Lock::shared_within(files, locks::WRITERS, MOMENT).ok_or_else(taken)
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
        "Another pocketbooru has this library open by another route, and sharing it over a network \
         would damage it. Stop the other, or work through its server. If it has crashed, start \
         and stop it once, or do that with a copy of the folder on a local disk.",
    )
}

fn unavailable(message: impl Into<String>) -> Error {
    Problem::Unavailable.of(Subject::Library, message)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::setting;

    fn open(root: &Path, route: Route) -> Result<Store> {
        Store::open_by(root, Access::ReadWrite, route, &|_, _, _| {})
    }

    fn refusal(root: &Path, route: Route) -> String {
        open(root, route).err().unwrap().message
    }

    #[test]
    fn smb_is_refused_until_the_last_other_writer_has_left() {
        for route in [Route::Local, Route::Network] {
            let folder = tempfile::tempdir().unwrap();
            let root = folder.path();
            let writers = [route, Route::Local].map(|route| open(root, route).unwrap());
            for writer in writers {
                writer.write(|db| setting::set(db, "trial", 1)).unwrap();
                assert!(refusal(root, Route::Smb).contains("by another route"));
            }
            let store = open(root, Route::Smb).unwrap();
            store.write(|db| setting::set(db, "trial", 2)).unwrap();
            assert_eq!(store.read(|db| setting::get(db, "trial")).unwrap(), Some(2));
        }
    }

    #[test]
    fn the_sign_that_a_crash_left_goes_with_the_next_clean_stop() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        drop(open(root, Route::Network).unwrap());
        Files::at(root).create(WITHOUT_WAL).unwrap();
        assert!(refusal(root, Route::Smb).contains("If it has crashed"));
        drop(open(root, Route::Local).unwrap());
        let _sole = open(root, Route::Smb).unwrap();
        assert!(refusal(root, Route::Smb).contains("only one can"));
    }
}
