//! The originals in `files/` and what is derived from them in `cache/`.
//!
//! New bytes are written under a temporary name and synced. Inside the transaction that records
//! them they are renamed, and their folder is synced, so a committed post's bytes are on disk.

mod cache_limit;
pub mod locks;
pub mod privacy;
pub mod reserve;
pub mod staged;

use std::{
    collections::BTreeSet,
    fs::{self, File},
    io::{self, Read, Write},
    path::{Component, Path, PathBuf},
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

use tempfile::{NamedTempFile, TempDir, TempPath};

use self::{locks::Lock, privacy::NewFileOwner};
use super::{Staged, Store};
use crate::{
    model::{Format, Hashes, IoContext, Problem, Result, Sha256, Subject, Turn, VideoFormat},
    platform::{file_system, ownership, paths},
};

/// Beside the originals, so that a rename never crosses file systems.
const INCOMING: &str = "files/incoming";

/// From this many files or folders on, one sync of the whole file system is quicker than one each.
const MANY: usize = 64;

pub struct Files {
    root: PathBuf,
    owner: NewFileOwner,
    /// Whether the cache has grown since it was last held to its limit.
    has_cached: AtomicBool,
}

impl Files {
    /// The model behind search by meaning, if the library has one.
    pub const MODEL: &str = "model/siglip.bin";

    /// The files of a data folder, which is not touched.
    pub fn at(root: &Path) -> Self {
        Self {
            root: root.to_owned(),
            owner: NewFileOwner::of(root),
            has_cached: AtomicBool::new(false),
        }
    }

    /// The same for a writer. The folder is made if there is none.
    pub(in crate::store) fn prepare(root: &Path) -> Result<Self> {
        let files = Self::at(root);
        let incoming = files.path(INCOMING);

        root.parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| ownership::private_folder().recursive(true).create(root))
            .and_then(|()| files.make_folder(&incoming))
            .and_then(|()| file_system::test_writing(&incoming))
            .map_err(|error| {
                let message = format!(
                    "Cannot write to the data folder {}: {}. \
                     Give this user write access to it, or choose another with --data.",
                    root.display(),
                    error.kind()
                );
                Problem::Storage.of(Subject::Library, message)
            })?;
        Ok(files)
    }

    pub fn root(&self) -> &Path {
        &self.root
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

    pub fn screen_copy_name(sha256: &Sha256, format: Format) -> String {
        hashed_name("cache/screen/s", sha256, format)
    }

    /// Where a derived file is kept after a turn.
    pub fn turned_name(name: &str, turn: Turn) -> String {
        match (turn, name.rsplit_once('.')) {
            (Turn::None, _) | (_, None) => name.to_owned(),
            (_, Some((stem, ending))) => format!("{stem}.{turn}.{ending}"),
        }
    }

    /// Removes every turned version of a derived file.
    pub fn remove_turned(&self, name: &str) -> Result<()> {
        let mut turns = Turn::ALL.iter().filter_map(|turn| turn.unless_none());
        turns.try_for_each(|turn| self.remove(&Self::turned_name(name, turn)))
    }

    pub fn converted_video_name(sha256: &Sha256, format: VideoFormat) -> String {
        hashed_name("cache/videos/v", sha256, format.into())
    }

    /// The full path of one of the names above.
    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(paths::from_stored(name.into()))
    }

    /// Copies a stream to a temporary file.
    pub fn stage(&self, source: &mut dyn Read, most: u64) -> Result<Staged> {
        Staged::fill(self.temporary()?, source, most)
    }

    pub fn begin_partial(&self) -> Result<staged::Partial> {
        self.temporary().map(staged::Partial::new)
    }

    /// Writes bytes whose hashes are known to a temporary file.
    pub fn stage_hashed(&self, bytes: &[u8], hashes: Hashes) -> Result<Staged> {
        let mut file = self.temporary()?;
        file.as_file_mut()
            .write_all(bytes)
            .at("write", file.path())?;
        Ok(Staged::new(file, hashes, bytes.len() as u64))
    }

    /// A second name for staged bytes: a link where the file system has those, or else a copy.
    pub fn duplicate(&self, staged: &Staged) -> Result<Staged> {
        let path = self.temporary()?.into_temp_path();
        // `fs::copy` would also set a mode, which exFAT refuses.
        let copy = || io::copy(&mut File::open(&staged.path)?, &mut File::create(&path)?);
        fs::remove_file(&path)
            .and_then(|()| fs::hard_link(&staged.path, &path))
            .or_else(|_| copy().map(drop))
            .at("write", &path)?;
        Ok(Staged {
            path,
            hashes: staged.hashes.clone(),
            size: staged.size,
            name: staged.name.clone(),
            modified: staged.modified,
        })
    }

    /// A folder for another program to write in, which is removed when it is dropped.
    pub fn scratch_folder(&self) -> Result<TempDir> {
        let folder = self.incoming();
        TempDir::new_in(&folder).at("write in", &folder)
    }

    pub(in crate::store) fn temporary(&self) -> Result<NamedTempFile> {
        let folder = self.incoming();
        self.temporary_in(&folder).at("write in", &folder)
    }

    /// It is made again if it was lost, unless the whole drive has gone.
    fn incoming(&self) -> PathBuf {
        let folder = self.path(INCOMING);
        if !folder.is_dir() && self.path(Store::DATABASE).exists() {
            self.make_folder(&folder).ok();
        }
        folder
    }

    fn temporary_in(&self, folder: &Path) -> io::Result<NamedTempFile> {
        // The crate's own way would mark the file as temporary on Windows, even after a rename.
        let mut options = ownership::private_file();
        options.read(true).write(true).create_new(true);
        tempfile::Builder::new()
            .make_in(folder, |path| options.open(path))
            .inspect(|file| self.owner.give(file.as_file()))
    }

    /// Opens a file for writing. If there is none, it is made, empty and private.
    pub fn create(&self, name: &str) -> Result<File> {
        let (path, mut options) = (self.path(name), ownership::private_file());
        options.read(true).write(true).create(true);
        self.make_folder(path.parent().unwrap_or(&self.root))
            .and_then(|()| options.open(&path))
            .inspect(|file| self.owner.give(file))
            .at("write", &path)
    }

    /// Makes a private folder within the data folder. If that has gone with its drive, this fails.
    fn make_folder(&self, folder: &Path) -> io::Result<()> {
        if folder == self.root || folder.is_dir() {
            return Ok(());
        }
        self.make_folder(folder.parent().unwrap_or(&self.root))?;
        match ownership::private_folder().create(folder) {
            Ok(()) => file_system::open_folder(folder).map(|made| self.owner.give(&made)),
            Err(_) if folder.is_dir() => Ok(()),
            Err(error) => Err(error),
        }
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

    /// A lock among processes, held until it is dropped. `None` if another has it.
    pub fn try_lock(&self, name: &str) -> Option<Lock> {
        Lock::alone(self, name, Duration::ZERO)
    }

    /// Whether anyone holds that lock. Asking writes nothing.
    pub fn is_locked(&self, name: &str) -> bool {
        Lock::shared_within(self, name, Duration::ZERO).is_none()
    }

    /// Gives synced bytes their final names, and syncs each folder that changed once.
    /// A file that is there already is replaced, which mends a damaged one.
    pub fn place(&self, new_files: Vec<(Staged, Format)>) -> Result<()> {
        let mut changed = BTreeSet::new();
        for (staged, format) in new_files {
            let path = self.path(&Self::original_name(&staged.hashes.sha256, format));
            let folder = path.parent().unwrap_or(&self.root);
            if !folder.exists() {
                self.make_folder(folder).at("create", folder)?;
                changed.extend([self.root.clone(), self.path("files")]);
            }
            changed.insert(folder.to_owned());
            // If both names are links to one file, both stay, until the staged one is dropped.
            file_system::rename(&staged.path, &path).at("write", &path)?;
        }
        self.sync_each(changed.iter(), |folder| sync_folder(folder))
    }

    /// Gives a synced temporary file its name, for good.
    pub(in crate::store) fn settle(&self, file: TempPath, name: &str) -> Result<()> {
        let path = self.path(name);
        let folder = path.parent().unwrap_or(&self.root);
        self.make_folder(folder)
            .and_then(|()| file_system::rename(&file, &path))
            .at("write", &path)?;
        sync_folder(folder)
    }

    pub(in crate::store) fn write_durably(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let (mut file, path) = self.temporary()?.into_parts();
        file.write_all(bytes)
            .and_then(|()| file_system::sync(&file))
            .at("write", &path)?;
        self.settle(path, name)
    }

    /// Writes a derived file whole or not at all. It is not synced: it can be made again.
    pub fn write_cached(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.path(name);
        let folder = path.parent().unwrap_or(&self.root);
        let write = || {
            self.make_folder(folder)?;
            let mut file = self.temporary_in(folder)?;
            file.write_all(bytes)?;
            file_system::rename(&file.into_temp_path(), &path)
        };
        self.has_cached.store(true, Ordering::Relaxed);
        write().at("write", &path)
    }

    /// The same for a file that another program writes. A player could not tell that a crash has
    /// cut it short, so it is synced.
    pub fn cache_output(&self, name: &str, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        let (file, path) = self.temporary()?.into_parts();
        write(&path)?;
        file_system::sync(&file).at("write", &path)?;
        self.has_cached.store(true, Ordering::Relaxed);
        self.settle(path, name)
    }

    /// The path of a derived file, unless it is missing or a crash left it empty.
    pub fn cached(&self, name: &str) -> Option<PathBuf> {
        let path = self.path(name);
        fs::metadata(&path)
            .is_ok_and(|found| found.len() > 0)
            .then_some(path)
    }

    /// Whether a thumbnail or a display copy begins and ends as a JPEG or a WebP does.
    pub fn has_whole_preview(&self, name: &str) -> bool {
        match fs::read(self.path(name)).unwrap_or_default()[..] {
            [0xff, 0xd8, .., 0xff, 0xd9] => true,
            [b'R', b'I', b'F', b'F', a, b, c, d, ref rest @ ..] => {
                u32::from_le_bytes([a, b, c, d]) as usize == rest.len()
            }
            _ => false,
        }
    }

    /// The names of the folders that hold originals.
    fn original_folders(&self) -> impl Iterator<Item = String> {
        let names = (0..=u8::MAX).map(|byte| format!("files/f{byte:02x}"));
        names.filter(|name| self.path(name).is_dir())
    }

    pub(in crate::store) fn has_originals(&self) -> bool {
        self.original_folders().next().is_some()
    }

    /// Visits the names of the files that lie where originals do, a folder at a time.
    pub fn each_original(&self, mut visit: impl FnMut(Vec<String>) -> Result<()>) -> Result<()> {
        self.original_folders().try_for_each(|subfolder| {
            let folder = self.path(&subfolder);
            let entries = fs::read_dir(&folder).at("list", &folder)?.flatten();
            visit(Vec::from_iter(entries.map(|it| {
                format!("{subfolder}/{}", it.file_name().display())
            })))
        })
    }

    pub fn remove(&self, name: &str) -> Result<()> {
        // The name may come from a damaged or foreign database.
        if !Path::new(name)
            .components()
            .all(|it| matches!(it, Component::Normal(_)))
        {
            return Ok(());
        }
        let path = self.path(name);
        match fs::remove_file(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            result => result.at("remove", &path),
        }
    }

    /// Removes the temporary files that a crash left behind: those untouched for `age`, or all
    /// of them, when no other process can be using any.
    pub fn sweep_incoming(&self, age: Option<Duration>) -> Result<()> {
        let folder = self.path(INCOMING);
        for entry in fs::read_dir(&folder).at("list", &folder)?.flatten() {
            let since = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
            // A folder that is shared with other things may have had this name already.
            let is_ours = entry.file_name().as_encoded_bytes().starts_with(b".tmp");
            if is_ours && (age.is_none() || since() > age) {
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

fn sync_folder(folder: &Path) -> Result<()> {
    file_system::sync_folder(folder).at("sync", folder)
}
