//! The folders that are indexed in place: remembering them, finding them, and forgetting them.

pub mod scanning;

use std::{
    collections::HashSet,
    io::ErrorKind,
    path::{Component, Path, PathBuf},
};

use parking_lot::Mutex;

use super::Library;
use crate::{
    model::{
        Actor, Error, Folder, FolderId, FolderStatus, IoContext, Job, Labels, Privilege, Problem,
        Result, Subject, Work,
    },
    platform::{file_system::has_entries, paths},
    store::{self, Db},
};

/// The folders whose scans were cancelled. This process leaves them alone until it is asked again.
pub type Paused = Mutex<HashSet<FolderId>>;

impl Library {
    pub fn folders(&self, actor: &Actor) -> Result<Vec<Folder>> {
        self.require(actor, Privilege::LibraryManage)?;
        self.store.read(|db| self.find_folders(db))
    }

    pub fn folder_statuses(&self, actor: &Actor) -> Result<Vec<FolderStatus>> {
        let statuses = self.folders(actor)?.into_iter().map(|folder| {
            let posts = self
                .store
                .read(|db| store::folder::count_posts(db, folder.id))?;
            let offline_posts = self
                .store
                .read(|db| store::folder::count_offline(db, folder.id))?;
            Ok(FolderStatus {
                online: has_entries(&folder.path) || posts == 0 && folder.path.is_dir(),
                folder,
                posts,
                offline_posts,
            })
        });
        statuses.collect()
    }

    /// Whether the actor may point the library at a path on this machine.
    pub fn may_name_folders(&self, actor: &Actor) -> bool {
        actor.local && self.allows(actor, Privilege::LibraryManage)
    }

    /// Remembers a folder, if it is new. Labels that are given replace those that it had.
    pub fn remember_folder(&self, actor: &Actor, path: &Path, labels: &Labels) -> Result<Folder> {
        let path = self.acceptable_folder(actor, path)?;
        self.store.write(|db| {
            let known = self
                .find_folders(db)?
                .into_iter()
                .find(|it| it.path == path);
            let labels = known
                .as_ref()
                .map_or(labels.clone(), |it| labels.or(&it.labels));
            self.save_folder(db, known.as_ref().map(|it| it.id), &path, &labels)
        })
    }

    /// Records where a folder is now. A scan must follow, to see which files are there.
    pub fn move_folder(&self, actor: &Actor, id: FolderId, path: &Path) -> Result<Folder> {
        self.require(actor, Privilege::LibraryManage)?;
        let folder = self.store.read(|db| self.find_folder(db, id))?;
        // A path that is not UTF-8 comes back from a client as it was shown.
        if folder.path.to_string_lossy() == path.to_string_lossy() {
            return Ok(folder);
        }
        let path = self.acceptable_folder(actor, path)?;
        self.store.write(|db| {
            if let Some(other) = self
                .find_folders(db)?
                .iter()
                .find(|it| it.path == path && it.id != id)
            {
                let message = format!(
                    "{} is already folder {}. Forget folder {id} instead.",
                    path.display(),
                    other.id
                );
                return Err(Problem::Exists.of(Subject::Library, message));
            }
            self.save_folder(db, Some(id), &path, &self.find_folder(db, id)?.labels)
        })
    }

    /// Queues a scan of a folder, and returns the job that will tell how it goes.
    pub fn request_scan(&self, actor: &Actor, folder: &Folder) -> Result<Job> {
        self.require(actor, Privilege::LibraryManage)?;
        let job = self.queue(actor, &Work::scan(folder))?;
        self.paused_folders.lock().remove(&folder.id);
        Ok(job)
    }

    pub fn pause_folder(&self, id: FolderId) {
        self.paused_folders.lock().insert(id);
    }

    /// Those that a server keeps up with by itself.
    pub fn watched_folders(&self) -> Result<Vec<Folder>> {
        let mut folders = self.folders(&Actor::OWNER)?;
        folders.retain(|it| !self.paused_folders.lock().contains(&it.id));
        Ok(folders)
    }

    /// Stops indexing a folder. Its posts stay, offline, until their files are imported again.
    pub fn forget_folder(&self, actor: &Actor, id: FolderId) -> Result<()> {
        self.require(actor, Privilege::LibraryManage)?;
        self.store
            .write(|db| store::folder::delete(db, self.find_folder(db, id)?.id))
    }

    /// Renews both ways to a folder, after it or the library has been found in a new place.
    pub(in crate::library) fn renew_folder(&self, id: FolderId) -> Result<Folder> {
        let (folder, rows) = self
            .store
            .read(|db| Ok((self.find_folder(db, id)?, store::folder::all(db)?)))?;
        let from_library = relative(&self.real_root()?, &folder.path);
        let is_current = rows
            .iter()
            .any(|row| row.folder == folder && row.from_library == from_library);
        if is_current || !has_entries(&folder.path) {
            return Ok(folder);
        }
        self.store.write(|db| {
            let folder = self.find_folder(db, id)?;
            self.save_folder(db, Some(id), &folder.path, &folder.labels)
        })
    }

    pub(in crate::library) fn find_folder(&self, db: &Db, id: FolderId) -> Result<Folder> {
        let row = store::folder::all(db)?
            .into_iter()
            .find(|row| row.folder.id == id);
        self.with_current_path(row.ok_or_else(|| no_such_folder(id))?)
    }

    fn find_folders(&self, db: &Db) -> Result<Vec<Folder>> {
        store::folder::all(db)?
            .into_iter()
            .map(|row| self.with_current_path(row))
            .collect()
    }

    /// A folder is looked for first where it would be if it had moved along with the library.
    fn with_current_path(&self, mut row: store::folder::FolderRow) -> Result<Folder> {
        let mut beside = self.real_root()?;
        for step in row.from_library.components() {
            match step {
                Component::ParentDir => drop(beside.pop()),
                step => beside.push(step),
            }
        }
        if beside != row.folder.path && has_entries(&beside) {
            row.folder.path = beside;
        }
        Ok(row.folder)
    }

    fn save_folder(
        &self,
        db: &Db,
        id: Option<FolderId>,
        path: &Path,
        labels: &Labels,
    ) -> Result<Folder> {
        let from_library = relative(&self.real_root()?, path);
        Ok(Folder {
            id: store::folder::save(db, id, path, &from_library, labels)?,
            path: path.to_owned(),
            labels: labels.clone(),
        })
    }

    fn acceptable_folder(&self, actor: &Actor, path: &Path) -> Result<PathBuf> {
        self.require(actor, Privilege::LibraryManage)?;
        if !self.may_name_folders(actor) {
            let message = "A folder can be named only on the server's own machine. \
                There, run `pocketbooru import --in-place FOLDER`.";
            return Err(Problem::Denied.of(Subject::Request, message));
        }
        let refuse = |reason: &str| {
            let message = format!("{} cannot be indexed in place: {reason}.", path.display());
            Problem::Invalid.of(Subject::Library, message)
        };
        let real = paths::real(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound => {
                refuse("there is no such folder. Check the path, and that its drive is there")
            }
            kind => refuse(&kind.to_string()),
        })?;
        let root = self.real_root()?;
        if !real.is_dir() {
            return Err(refuse("it is a file. Name the folder that it is in"));
        }
        if real == root
            || ["files", "cache"]
                .iter()
                .any(|own| real.starts_with(root.join(own)))
        {
            return Err(refuse(
                "it is the library's own. Keep the pictures in another folder",
            ));
        }
        Ok(real)
    }

    fn real_root(&self) -> Result<PathBuf> {
        paths::real(self.root()).at("find", self.root())
    }
}

fn no_such_folder(id: FolderId) -> Error {
    let message = format!("There is no folder {id}. `pocketbooru folder list` shows them.");
    Problem::NotFound.of(Subject::Library, message)
}

/// The way from one absolute path to another.
fn relative(from: &Path, to: &Path) -> PathBuf {
    let shared = from
        .components()
        .zip(to.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(to.components().skip(shared)).collect()
}
