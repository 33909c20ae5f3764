//! The folders that a backup and a restore write to, and the verified copying of files into them.
//!
//! A backup is a data folder with a marker. Its database is replaced last, by one rename, and
//! files leave it only after that, so it is whole at every moment.

use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::{self, Path},
    time::{Duration, SystemTime},
};

use super::{
    Db, Files, Staged, Store,
    db::{copy::DatabaseCopy, pages::Depth, read_only::beside},
    files::{
        locks::{self, Lock},
        privacy,
    },
    inventory::{self, KnownFile},
    snapshot, upgrade,
};
use crate::{
    model::{Content, Error, IoContext, Problem, Result, Subject},
    platform::{file_system, paths},
};

/// Copies wait to be synced together until there are this many files, or this many bytes.
const BATCH_FILES: usize = 500;
const BATCH_BYTES: u64 = 256 << 20;

pub fn is_backup(root: &Path) -> bool {
    root.join(Store::BACKUP_MARKER).exists()
}

/// Opens what a restore reads: a backup, a data folder, or one of its copies of the database.
pub fn open_source(source: &Path) -> Result<Store> {
    let store = if source.is_file() {
        let mut root = path::absolute(source).at("find", source)?;
        root.pop();
        if root.ends_with(Store::COPIES) {
            root.pop();
        }
        Store::open_to_read(&root, source)?
    } else {
        Store::open_to_read(source, &source.join(Store::DATABASE))?
    };
    let unfit = |error: Error| {
        let message = format!("Cannot restore from {}. {error}", source.display());
        error.problem.of(error.subject, message)
    };
    if store
        .read(|db| upgrade::format(db, store.root()))
        .map_err(unfit)?
        == 0
    {
        let message = format!(
            "{} holds an empty database. Name another.",
            source.display()
        );
        return Err(Problem::Invalid.of(Subject::Library, message));
    }
    Ok(store)
}

/// A data folder that this process alone is filling.
pub struct Destination {
    pub files: Files,
    /// When its database was written. Only a file that is older is known to be good.
    finished: Option<SystemTime>,
    waiting: Vec<(Staged, Content)>,
    _lock: Lock,
}

impl Destination {
    /// The folder for a backup of the library in `source`, whose lasting name is `identity`.
    pub fn for_backup(root: &Path, source: &Path, identity: &str) -> Result<Self> {
        let refuse = |reason: &str| {
            let message = format!("{} {reason}. Choose another folder.", root.display());
            Err(Problem::Exists.of(Subject::Library, message))
        };
        let mut real = root.ancestors().filter_map(|it| paths::real(it).ok());
        let nearest = real.next().or_else(|| std::env::current_dir().ok());
        let source = paths::real(source).at("find", source)?;
        if nearest.is_some_and(|it| it.starts_with(source)) {
            return refuse("is inside the library, and would be lost with it");
        }
        if root.is_file() {
            return refuse("is a file");
        }
        let is_new = match fs::read_to_string(root.join(Store::BACKUP_MARKER)) {
            Ok(marker) if marker.contains(identity) => false,
            Ok(_) => return refuse("holds the backup of another library"),
            Err(_) if root.join(Store::DATABASE).exists() || Files::at(root).has_originals() => {
                return refuse("holds a library that is not a backup");
            }
            Err(_) if root.join(Store::SETTINGS).exists() => {
                return refuse("holds a config.toml, which a backup would replace");
            }
            Err(_) => true,
        };
        let destination = Self::claim(root)?;
        if is_new {
            let text = format!(
                "This folder is a backup of the pocketbooru library {identity}.\n\
                 While this file is here, pocketbooru only reads it or renews it.\n\
                 To get the library back: pocketbooru restore THIS-FOLDER --data NEW-FOLDER\n"
            );
            destination
                .files
                .write_durably(Store::BACKUP_MARKER, text.as_bytes())?;
        }
        Ok(destination)
    }

    /// A folder with no library in it. It may have the originals of one.
    pub fn for_restore(root: &Path) -> Result<Self> {
        require_no_library(root)?;
        let destination = Self::claim(root)?;
        // Another process may have made one in the meantime. Now none can.
        require_no_library(root)?;
        Ok(destination)
    }

    fn claim(root: &Path) -> Result<Self> {
        let files = Files::prepare(root)?;
        let lock = Lock::alone(&files, locks::WRITERS, Duration::ZERO).ok_or_else(|| {
            let message = format!(
                "Another pocketbooru is writing to {}. Try again when it has finished.",
                root.display()
            );
            Problem::Unavailable.of(Subject::Library, message)
        })?;
        files.sweep_incoming(None)?;
        let database = fs::metadata(root.join(Store::DATABASE)).ok();
        let database = database.filter(|found| found.len() > 0);
        Ok(Self {
            files,
            finished: database.and_then(|found| found.modified().ok()),
            waiting: Vec::new(),
            _lock: lock,
        })
    }

    /// Fails if the backup's history goes on beyond the source's, or another way, as it does once
    /// the source has been restored from something older. One that cannot be read is no loss.
    pub fn require_past_of(&self, source: &Db) -> Result<()> {
        let root = self.files.root();
        let last = Store::open_to_read(root, &root.join(Store::DATABASE)).and_then(|backup| {
            backup.read(|db| {
                let id = snapshot::latest(db)?;
                Ok(snapshot::time(db, id)?.map(|time| (id, time)))
            })
        });
        match last {
            Ok(Some((id, time))) if snapshot::time(source, id)? != Some(time) => {
                let message = format!(
                    "The backup in {} holds changes, up to {}, that this library lacks. \
                     Back up to another folder, or add --discard-newer to give them up.",
                    root.display(),
                    time.timestamp().strftime("%F %R UTC"),
                );
                Err(Problem::Exists.of(Subject::Library, message))
            }
            _ => Ok(()),
        }
    }

    /// Renames a bad copy, if there is one, so that no later backup takes it for a good one.
    pub fn set_aside(&self, name: &str) -> Result<()> {
        let path = self.files.path(name);
        match file_system::rename(&path, &beside(&path, ".damaged")) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            renamed => renamed.at("rename", &path),
        }
    }

    /// Whether a good copy is here. One that the last backup verified is not read again.
    pub fn has(&self, known: &KnownFile) -> bool {
        let path = self.files.path(&known.name());
        let Ok(found) = fs::metadata(&path) else {
            return false;
        };
        let is_known = found.modified().is_ok_and(|at| Some(at) < self.finished);
        found.len() == known.content.media.size
            && (is_known || inventory::flaw(&path, &known.content, true).is_none())
    }

    /// Copies a file here. If the source is at fault, it returns the flaw and copies nothing.
    pub fn copy(&mut self, source: &Path, content: &Content) -> Result<Option<String>> {
        let mut target = self.files.temporary()?;
        let mut tee = Tee {
            source: match File::open(source) {
                Ok(file) => file,
                Err(error) => return Ok(Some(inventory::unreadable(&error))),
            },
            target: target.as_file_mut(),
            written: Ok(()),
        };
        let is_intact = inventory::has_bytes_of(&mut tee, content);
        tee.written.at("write", target.path())?;
        match is_intact {
            Ok(true) => {}
            Ok(false) => return Ok(Some(inventory::CHANGED.to_owned())),
            Err(error) => return Ok(Some(inventory::unreadable(&error))),
        }
        let staged = Staged::new(target, content.hashes.clone(), content.media.size);
        self.waiting.push((staged, content.clone()));
        let bytes: u64 = self.waiting.iter().map(|(staged, _)| staged.size).sum();
        if self.waiting.len() >= BATCH_FILES || bytes >= BATCH_BYTES {
            self.flush()?;
        }
        Ok(None)
    }

    /// Syncs the waiting copies, reads each back from the disk, and gives them their names.
    fn flush(&mut self) -> Result<()> {
        let staged = Vec::from_iter(self.waiting.iter().map(|(staged, _)| staged));
        self.files.sync_staged(&staged)?;
        let mut verified = Vec::new();
        for (staged, content) in self.waiting.drain(..) {
            let file = File::open(staged.path()).at("read back", staged.path())?;
            file_system::forget_cached(&file);
            if !inventory::has_bytes_of(file, &content).at("read back", staged.path())? {
                return Err(misread(self.files.root()));
            }
            verified.push((staged, content.media.format));
        }
        self.files.place(verified)
    }

    /// Copies the settings of the data folder `source`, or drops these if that has none.
    pub fn copy_settings(&self, source: &Path) -> Result<()> {
        let path = source.join(Store::SETTINGS);
        match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                self.files.remove(Store::SETTINGS)
            }
            read => self
                .files
                .write_durably(Store::SETTINGS, &read.at("read", &path)?),
        }
    }

    /// Starts a copy of a database here, in the current format.
    pub fn copy_database(&self, source: &Db) -> Result<DatabaseCopy> {
        let mut copy = DatabaseCopy::take(source, &self.files, |_, _| true)?;
        upgrade::apply(&mut copy.db, self.files.root(), &|_, _, _| {})?;
        Ok(copy)
    }

    /// Puts the database in place, after all that it refers to, and then removes `unwanted` files.
    pub fn finish(mut self, database: DatabaseCopy, unwanted: &[String]) -> Result<()> {
        self.flush()?;
        database.keep(&self.files, Store::DATABASE, Some(Depth::Full))?;
        // It only spares the next backup some reading, so a file system may refuse it.
        file_system::touch(&self.files.path(Store::DATABASE)).ok();
        privacy::close_to_others(self.files.root());
        unwanted.iter().try_for_each(|name| self.files.remove(name))
    }
}

/// Writes what is read, and keeps a failure to write apart from a failure to read.
struct Tee<'a> {
    source: File,
    target: &'a mut File,
    written: io::Result<()>,
}

impl Read for Tee<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.written = self.target.write_all(&buffer[..count]);
        Ok(if self.written.is_ok() { count } else { 0 })
    }
}

fn require_no_library(root: &Path) -> Result<()> {
    // SQLite would apply a journal that is left over to the restored database.
    let database = root.join(Store::DATABASE);
    let signs = ["", "-wal", "-journal"].map(|suffix| beside(&database, suffix));
    match signs
        .into_iter()
        .chain([root.join(Store::BACKUP_MARKER)])
        // An empty file holds nothing to lose.
        .find(|it| it.metadata().is_ok_and(|found| found.len() > 0))
    {
        None => Ok(()),
        Some(sign) => {
            let message = format!(
                "{} exists, and a restore never overwrites a library. Name a new folder with \
                 --data, or first move away the files whose names start with {}.",
                sign.display(),
                Store::DATABASE
            );
            Err(Problem::Exists.of(Subject::Library, message))
        }
    }
}

fn misread(root: &Path) -> Error {
    let message = format!(
        "A file written to {} read back differently, so its drive may be failing. Use another.",
        root.display()
    );
    Problem::Storage.of(Subject::Library, message)
}
