//! The originals in `files/` and what is derived from them in `cache/`.
//!
//! New bytes are written under a temporary name and synced. Inside the transaction that records
//! them they are renamed, and their folder is synced, so a committed post's bytes are on disk.

use std::{
    collections::BTreeSet,
    fs::{self, File},
    io::{self, Read, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use tempfile::{NamedTempFile, TempDir, TempPath};

use super::{Access, file_system};
use crate::{
    media::Hasher,
    model::{Error, Format, Hashes, IoContext, Problem, Result, Sha256, Subject},
};

/// Beside the originals, so that a rename never crosses file systems.
const INCOMING: &str = "files/incoming";

/// From this many files or folders on, one sync of the whole file system is quicker than one each.
const MANY: usize = 64;

pub struct Files {
    root: PathBuf,
}

/// Bytes under a temporary name, which are removed if this is dropped.
#[derive(Debug)]
pub struct Staged {
    path: TempPath,
    pub hashes: Hashes,
    pub size: u64,
}

impl Staged {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Forces the bytes to disk. It must come before [`Files::place`].
    pub fn sync(&self) -> Result<()> {
        let file = File::options().write(true).open(&self.path);
        file.and_then(|file| file.sync_all()).at("sync", &self.path)
    }
}

impl Files {
    pub(super) fn open(root: &Path, access: Access) -> Result<Self> {
        let files = Self {
            root: root.to_owned(),
        };
        if access == Access::ReadWrite {
            let trial = create_private(root)
                .and_then(|()| fs::create_dir_all(root.join(INCOMING)))
                .and_then(|()| NamedTempFile::new_in(root.join(INCOMING)));
            trial.map_err(|error| {
                let message = format!(
                    "Cannot write to the data folder {}: {}. \
                     Give this user write access to it, or choose another with --data.",
                    root.display(),
                    error.kind()
                );
                Problem::Storage.of(Subject::Library, message)
            })?;
        }
        Ok(files)
    }

    /// An original's path within the data folder. The `f` is Hydrus's, whose clients work it out.
    pub fn original_name(sha256: &Sha256, format: Format) -> String {
        hashed_name("files/f", sha256, format)
    }

    pub fn thumbnail_name(sha256: &Sha256, format: Format) -> String {
        hashed_name("cache/thumbnails/t", sha256, format)
    }

    pub fn display_copy_name(sha256: &Sha256, format: Format) -> String {
        hashed_name("cache/display/d", sha256, format)
    }

    /// The full path of one of the names above.
    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// Copies a stream to a temporary file, hashing it on the way, in constant memory.
    pub fn stage(&self, source: &mut dyn Read, most: u64) -> Result<Staged> {
        let mut file = self.temporary()?;
        let (mut hasher, mut size) = (Hasher::new(), 0);
        let mut buffer = vec![0; 256 << 10];
        loop {
            let chunk = match source.read(&mut buffer) {
                Ok(0) => break,
                Ok(length) => &buffer[..length],
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(broken_source(error)),
            };
            size += chunk.len() as u64;
            if size > most {
                let message = format!(
                    "The file is larger than the limit of {} MB. Send a smaller one, \
                     or raise `limits.upload_mb` in config.toml.",
                    most >> 20
                );
                return Err(Problem::TooLarge.of(Subject::Content, message));
            }
            hasher.update(chunk);
            file.as_file_mut()
                .write_all(chunk)
                .at("write", file.path())?;
        }
        Ok(Staged {
            path: file.into_temp_path(),
            hashes: hasher.finish(),
            size,
        })
    }

    /// Writes bytes whose hashes are known to a temporary file.
    pub fn stage_hashed(&self, bytes: &[u8], hashes: Hashes) -> Result<Staged> {
        let mut file = self.temporary()?;
        file.as_file_mut()
            .write_all(bytes)
            .at("write", file.path())?;
        Ok(Staged {
            path: file.into_temp_path(),
            hashes,
            size: bytes.len() as u64,
        })
    }

    /// A second name for staged bytes: a link where the file system has those, or else a copy.
    pub fn duplicate(&self, staged: &Staged) -> Result<Staged> {
        let path = self.temporary()?.into_temp_path();
        fs::remove_file(&path)
            .and_then(|()| fs::hard_link(&staged.path, &path))
            .or_else(|_| fs::copy(&staged.path, &path).map(drop))
            .at("write", &path)?;
        Ok(Staged {
            path,
            hashes: staged.hashes.clone(),
            size: staged.size,
        })
    }

    /// A folder for another program to write in, which is removed when it is dropped.
    pub fn scratch_folder(&self) -> Result<TempDir> {
        let folder = self.path(INCOMING);
        TempDir::new_in(&folder).at("write in", &folder)
    }

    fn temporary(&self) -> Result<NamedTempFile> {
        let folder = self.path(INCOMING);
        NamedTempFile::new_in(&folder).at("write in", &folder)
    }

    /// Forces many staged files to disk.
    pub fn sync_staged(&self, files: &[&Staged]) -> Result<()> {
        self.sync_each(files.iter(), |staged| staged.sync())
    }

    fn sync_each<T>(
        &self,
        mut items: impl ExactSizeIterator<Item = T>,
        sync: impl Fn(T) -> Result<()>,
    ) -> Result<()> {
        let folder = self.path("files");
        if items.len() >= MANY && file_system::sync_whole(&folder).at("sync", &folder)? {
            return Ok(());
        }
        items.try_for_each(sync)
    }

    /// A lock among processes, held until the file is dropped. `None` if another has it.
    pub fn try_lock(&self, name: &str) -> Result<Option<File>> {
        let folder = self.path("cache/locks");
        let path = folder.join(name);
        let file = fs::create_dir_all(&folder)
            .and_then(|()| File::create(&path))
            .at("write", &path)?;
        // Where there are no locks, the worst that happens is work done twice.
        let is_taken = matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock));
        Ok((!is_taken).then_some(file))
    }

    /// Gives synced bytes their final names, and syncs each folder that changed once.
    /// A file that is there already is replaced, which mends a damaged one.
    pub fn place(&self, arrivals: Vec<(Staged, Format)>) -> Result<()> {
        let mut changed = BTreeSet::new();
        for (staged, format) in arrivals {
            let path = self.path(&Self::original_name(&staged.hashes.sha256, format));
            let folder = path.parent().unwrap_or(&self.root);
            if !folder.exists() {
                fs::create_dir_all(folder).at("create", folder)?;
                changed.insert(self.path("files"));
            }
            changed.insert(folder.to_owned());
            staged
                .path
                .persist(&path)
                .map_err(|failure| failure.error)
                .at("write", &path)?;
        }
        self.sync_each(changed.iter(), |folder| sync_folder(folder))
    }

    /// Writes a derived file whole or not at all. It is not synced: it can be made again.
    pub fn write_cached(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.path(name);
        let folder = path.parent().unwrap_or(&self.root);
        let write = || {
            fs::create_dir_all(folder)?;
            let mut file = NamedTempFile::new_in(folder)?;
            file.write_all(bytes)?;
            file.persist(&path)
                .map(drop)
                .map_err(|failure| failure.error)
        };
        write().at("write", &path)
    }

    /// The path of a derived file, unless it is missing or a crash left it empty.
    pub fn cached(&self, name: &str) -> Option<PathBuf> {
        let path = self.path(name);
        fs::metadata(&path)
            .is_ok_and(|found| found.len() > 0)
            .then_some(path)
    }

    pub(super) fn remove(&self, name: &str) -> Result<()> {
        let path = self.path(name);
        match fs::remove_file(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            result => result.at("remove", &path),
        }
    }

    /// Removes the temporary files that a crash left behind: those untouched for `age`.
    pub fn sweep_incoming(&self, age: Duration) -> Result<()> {
        let folder = self.path(INCOMING);
        for entry in fs::read_dir(&folder).at("list", &folder)?.flatten() {
            let modified = entry.metadata().and_then(|found| found.modified());
            if modified.is_ok_and(|time| time.elapsed().is_ok_and(|since| since > age)) {
                let path = entry.path();
                fs::remove_file(&path)
                    .or_else(|_| fs::remove_dir_all(&path))
                    .at("remove", &path)?;
            }
        }
        Ok(())
    }
}

fn hashed_name(prefix: &str, sha256: &Sha256, format: Format) -> String {
    let hash = hex::encode(sha256);
    format!("{prefix}{}/{hash}.{}", &hash[..2], format.extension())
}

/// A reader may carry an error of ours, such as a download's; any other means that it broke off.
fn broken_source(error: io::Error) -> Error {
    error.downcast::<Error>().unwrap_or_else(|error| {
        let message = format!("The file did not arrive whole: {error}. Try again.");
        Problem::Invalid.of(Subject::Content, message)
    })
}

/// Makes the data folder, closed to other local users where the file system has modes.
fn create_private(root: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(root)
}

fn sync_folder(folder: &Path) -> Result<()> {
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        // Some file systems cannot sync a folder, and make a rename durable by themselves.
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => Ok(()),
        result => result.at("sync", folder),
    }
}
