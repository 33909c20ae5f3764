//! Opening a data folder: whether it may be written, and what a writer sees to first.

use std::{fs, io, path::Path, time::Duration};

use parking_lot::Mutex;

use super::{
    Db, Files, PATIENCE, Store, UpgradeProgress, backup,
    db::{
        connection::{self, Readers, Source},
        read_only::ReadOnlyDatabase,
    },
    files::{
        locks::{self, Lock},
        privacy,
        reserve::Reserve,
    },
    freeze::Freeze,
    upgrade,
    writers::{self, Route, WriterLock},
};
use crate::{
    model::{Error, IoContext, Problem, Result, Subject},
    platform::file_system,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Makes the library if there is none, and upgrades an older one.
    ReadWrite,
    /// An older library is read through an upgraded copy of its database.
    ReadOnly,
}

/// Why the library in a folder can only be read, if that is so.
pub fn why_read_only(root: &Path) -> Option<&'static str> {
    let database = root.join(Store::DATABASE);
    if backup::is_backup(root) {
        return Some("it is a backup");
    }
    if !database.exists() {
        return None;
    }
    match file_system::test_writing(root).and_then(|()| file_system::test_writing(&database)) {
        Ok(()) => None,
        Err(error) if error.kind() == io::ErrorKind::ReadOnlyFilesystem => {
            Some("its drive is read-only")
        }
        Err(_) => Some("this user may not write to it"),
    }
}

/// Whether there is too little room for a writer to start.
pub fn is_full(root: &Path) -> bool {
    file_system::free_space(root).is_some_and(|free| free < 1 << 20)
}

impl Store {
    /// `on_network` marks a network file system that cannot be told from a local one.
    pub fn open(
        root: &Path,
        access: Access,
        on_network: bool,
        progress: UpgradeProgress,
    ) -> Result<Self> {
        Self::open_by(root, access, Route::to(root, on_network), progress)
    }

    pub(super) fn open_by(
        root: &Path,
        access: Access,
        route: Route,
        progress: UpgradeProgress,
    ) -> Result<Self> {
        // A backup may be read while it is renewed.
        if !backup::is_backup(root) {
            writers::require_shareable(root, access, route)?;
        }
        match access {
            Access::ReadWrite => Self::open_to_write(root, route, progress),
            Access::ReadOnly => Self::open_read_only(root, progress),
        }
    }

    fn open_read_only(root: &Path, progress: UpgradeProgress) -> Result<Self> {
        let path = root.join(Self::DATABASE);
        let store = Self::open_to_read(root, &path)?;
        match store.read(|db| upgrade::format(db, root))? {
            0 => Err(no_library(root)),
            upgrade::CURRENT => Ok(store),
            _ => {
                drop(store);
                let database = ReadOnlyDatabase::new(&path)?.with_crash_undone();
                let _gate = Lock::shared(&Files::at(root), locks::GATE)?;
                let copy = upgrade::upgraded_copy(&database, root, progress)?;
                Ok(Self::reading(root, Source::Upgraded(copy)))
            }
        }
    }

    /// Opens a database of any format, with the originals that are in `root`.
    pub(super) fn open_to_read(root: &Path, database: &Path) -> Result<Self> {
        if matches!(database.try_exists(), Ok(false)) {
            return Err(no_library(root));
        }
        let database = ReadOnlyDatabase::new(database)?.with_crash_undone();
        Ok(Self::reading(root, Source::ReadOnly(database)))
    }

    fn reading(root: &Path, source: Source) -> Self {
        Self {
            root: root.to_owned(),
            files: Files::at(root),
            readers: Readers::new(source),
            writer: None,
            reserve: None,
            freeze: Freeze::default(),
            _writer_lock: None,
            gate: None,
        }
    }

    fn open_to_write(root: &Path, route: Route, progress: UpgradeProgress) -> Result<Self> {
        let path = root.join(Self::DATABASE);
        refuse_untouched(root, &path)?;
        let files = Files::prepare(root)?;
        let _gate = Lock::alone(&files, locks::GATE, PATIENCE).ok_or_else(locks::busy)?;
        let writer_lock = WriterLock::take(&files, route)?;
        // A backup or a check may not make this lock's file, since it may be a mere reader.
        drop(Lock::alone(&files, locks::ORIGINALS, Duration::ZERO));
        drop(Lock::alone(&files, locks::WAITING, Duration::ZERO));
        if !path.exists() {
            files.create(Self::DATABASE)?;
        }
        privacy::close_to_others(root);

        if writer_lock.is_alone {
            files
                .sweep_incoming(None)
                .unwrap_or_else(|error| tracing::warn!("{error}"));
        }
        let reserve = Reserve::at(root);
        let writer = reserve.lend(|| start_writer(&path, &files, &writer_lock, progress))?;
        let store = Self {
            root: root.to_owned(),
            files,
            readers: Readers::new(Source::BesideWriter(path, writer_lock.locking)),
            writer: Some(Mutex::new(writer)),
            reserve: Some(reserve),
            freeze: Freeze::default(),
            _writer_lock: Some(writer_lock),
            gate: None,
        };
        store.keep_reserve();
        Ok(store)
    }

    /// Fails if the drive has gone, which connections that have all in memory would not notice.
    pub fn require_present(&self) -> Result<()> {
        let path = self.root.join(Self::DATABASE);
        fs::metadata(&path).map(drop).at("read", &path)
    }

    /// Keeps every original from being removed, in any process, until the lock is dropped.
    pub fn hold_originals(&self) -> Result<Lock> {
        Lock::shared(&self.files, locks::ORIGINALS)
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        if self.writer.is_some() {
            // It is released after the connections have closed.
            self.gate = Lock::alone(&self.files, locks::GATE, Duration::from_secs(2));
        }
    }
}

/// The first writer chooses the journal. One that joins others takes the database as it is.
fn start_writer(
    path: &Path,
    files: &Files,
    writer_lock: &WriterLock,
    progress: UpgradeProgress,
) -> Result<Db> {
    let mut db = connection::writer(path, writer_lock.locking)?;
    if writer_lock.is_alone {
        upgrade::bring_up_to_date(&mut db, files, progress)?;
        connection::set_journal(&db, writer_lock.journal)?;
    } else {
        upgrade::require_current(&db, files.root())?;
    }
    Ok(db)
}

/// Refuses, before anything is written, a folder that is not this program's to change.
fn refuse_untouched(root: &Path, database: &Path) -> Result<()> {
    // The originals are looked at first: another process may be making this library right now.
    let has_originals = Files::at(root).has_originals();
    if fs::metadata(database).is_ok_and(|found| found.len() > 0) {
        let store = Store::reading(root, Source::ReadOnly(ReadOnlyDatabase::new(database)?));
        return match store.read(|db| upgrade::format(db, root)) {
            Err(error) if error.problem == Problem::Unsupported => Err(error),
            // The writer may yet mend any other fault, by undoing what a crash left half done.
            _ => Ok(()),
        };
    }
    if has_originals {
        return Err(no_library(root));
    }
    Ok(())
}

fn no_library(root: &Path) -> Error {
    let message = if backup::is_backup(root) {
        format!(
            "The first backup to {} was never finished. Run `pocketbooru backup` again.",
            root.display()
        )
    } else if Files::at(root).has_originals() {
        format!(
            "{} holds a library's files, but its {} is missing or empty. Run `pocketbooru restore` \
             with a backup, or with the newest file in the folder `copies`.",
            root.display(),
            Store::DATABASE
        )
    } else {
        format!(
            "There is no library in {}. Check the path, and that its drive is mounted.",
            root.display()
        )
    };
    Problem::NotFound.of(Subject::Library, message)
}
