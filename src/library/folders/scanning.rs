//! The files of folders in place: where they are, and what a scan knows of them.

use std::{
    collections::{BTreeSet, HashMap},
    ffi::{OsStr, OsString},
    fs,
    path::{Path, PathBuf},
};

use crate::{
    library::Library,
    model::{
        Actor, Content, ContentId, Folder, FolderFile, FolderId, FolderPath, Privilege, Result,
        Sha256, Stamp, Time,
    },
    store::{self, Db},
};

/// The sole right to scan a folder, among all processes, until it is dropped.
pub struct Scanning<'a> {
    library: &'a Library,
    pub folder: Folder,
    pub began: Time,
    _lock: store::Lock,
}

impl Library {
    /// `None` while another scan of the folder is under way.
    pub fn begin_scan(&self, actor: &Actor, id: FolderId) -> Result<Option<Scanning<'_>>> {
        self.require(actor, Privilege::LibraryManage)?;
        self.store.require_writable()?;
        let Some(lock) = self.store.files.try_lock(&format!("folder-{id}")) else {
            return Ok(None);
        };
        Ok(Some(Scanning {
            library: self,
            folder: self.renew_folder(id)?,
            began: Time::now(),
            _lock: lock,
        }))
    }

    /// A file in place that should hold this content. One of another size has been edited.
    pub(in crate::library) fn locate_in_place(
        &self,
        db: &Db,
        content: &Content,
    ) -> Result<Option<PathBuf>> {
        self.find_in_place(db, content, |now, _| now.size == content.media.size)
    }

    /// The same, for a file that also has the time that it had when it was read.
    pub(in crate::library) fn unchanged_in_place(
        &self,
        db: &Db,
        content: &Content,
    ) -> Result<Option<PathBuf>> {
        self.find_in_place(db, content, |now, known| now == known)
    }

    /// `is_fit` is given a file's stamp now, and the one that it had when it was read.
    fn find_in_place(
        &self,
        db: &Db,
        content: &Content,
        is_fit: impl Fn(Stamp, Stamp) -> bool,
    ) -> Result<Option<PathBuf>> {
        for holder in store::folder::files_with(db, content.id)? {
            let (path, stamp) = self.look_at(db, &holder.location)?;
            if stamp.is_some_and(|now| is_fit(now, holder.file.state.stamp)) {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    pub(in crate::library) fn look_at(
        &self,
        db: &Db,
        location: &FolderPath,
    ) -> Result<(PathBuf, Option<Stamp>)> {
        let folder = self.find_folder(db, location.folder)?;
        let path = folder.path.join(&location.directory).join(&location.name);
        let stamp = fs::metadata(&path)
            .ok()
            .filter(|metadata| !(metadata.is_file() && is_cut_off(&path)))
            .map(|metadata| Stamp::of(&metadata));
        Ok((path, stamp))
    }
}

/// For a while after a mount has lost its connection, the system still describes its files.
fn is_cut_off(path: &Path) -> bool {
    use std::io::ErrorKind::{ConnectionAborted, NotConnected, StaleNetworkFileHandle};

    fs::File::open(path).is_err_and(|error| {
        matches!(
            error.kind(),
            ConnectionAborted | NotConnected | StaleNetworkFileHandle
        )
    })
}

impl Scanning<'_> {
    pub fn location(&self, directory: &Path, name: OsString) -> FolderPath {
        FolderPath {
            folder: self.folder.id,
            directory: directory.to_owned(),
            name,
        }
    }

    /// What is remembered of the files directly in one directory.
    pub fn files(&self, directory: &Path) -> Result<HashMap<OsString, FolderFile>> {
        self.library
            .store
            .read(|db| store::folder::files(db, self.folder.id, directory))
    }

    pub fn file(&self, directory: &Path, name: &OsStr) -> Result<Option<FolderFile>> {
        let location = self.location(directory, name.to_owned());
        self.library
            .store
            .read(|db| store::folder::file(db, &location))
    }

    pub fn hash_of(&self, content: ContentId) -> Result<Sha256> {
        self.library
            .store
            .read(|db| store::content::sha256(db, content))
    }

    /// The directories at or under some paths that had files at the last scan.
    pub fn directories<'a>(
        &self,
        paths: impl Iterator<Item = &'a Path>,
    ) -> Result<BTreeSet<PathBuf>> {
        self.library.store.read(|db| {
            let mut found = BTreeSet::new();
            for path in paths {
                found.extend(store::folder::directories(db, self.folder.id, path)?);
            }
            Ok(found)
        })
    }

    /// Marks as missing the files that are `gone`, and all in directories that have `vanished`.
    /// Says whether there were any.
    pub fn mark_missing(&self, gone: &[FolderPath], vanished: &[PathBuf]) -> Result<bool> {
        let (store, id) = (&self.library.store, self.folder.id);
        if gone.is_empty() && vanished.is_empty() {
            return Ok(false);
        }
        store.write(|db| {
            for location in gone {
                store::folder::mark_missing(db, id, &location.directory, Some(&location.name))?;
            }
            for directory in vanished {
                store::folder::mark_missing(db, id, directory, None)?;
            }
            Ok(true)
        })
    }

    /// Forgets the old places of files that have moved, and the old thumbnails of edited ones.
    pub fn tidy(&self) -> Result<()> {
        self.library
            .store
            .write(|db| store::folder::drop_moved(db, self.folder.id))?;
        self.library.collect_garbage()
    }

    /// How many of the folder's posts are offline.
    pub fn offline_posts(&self) -> Result<u32> {
        self.library
            .store
            .read(|db| store::folder::count_offline(db, self.folder.id))
    }
}
