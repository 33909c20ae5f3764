//! The files of folders in place: what a scan knows of them, and how posts follow them.

use std::{
    collections::{HashMap, HashSet},
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
};

use super::{Arrival, Edit, Library, post_edits::follow_content, posts};
use crate::{
    model::{
        Actor, Content, ContentId, Folder, FolderFile, FolderId, HashKind, PostId, PostState,
        Privilege, Result, Sha256, Spot, Stamp, Time,
    },
    store::{self, Db, folder::Holder},
};

/// The sole right to scan a folder, among all processes, until it is dropped.
pub struct Scanning<'a> {
    library: &'a Library,
    pub folder: Folder,
    pub began: Time,
    _lock: store::Lock,
}

/// What happens to a post when the file that it stands for holds new bytes.
pub(super) enum Succession {
    /// The post has taken them.
    Kept,
    /// They are a post of their own, which starts with the tags of this one, if any.
    Parted(Box<Arrival>, Option<PostId>),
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
    pub(super) fn locate_in_place(&self, db: &Db, content: &Content) -> Result<Option<PathBuf>> {
        for holder in store::folder::holders(db, content.id)? {
            let (path, stamp) = self.look_at(db, &holder.spot)?;
            if stamp.is_some_and(|stamp| stamp.size == content.media.size) {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    pub(super) fn look_at(&self, db: &Db, spot: &Spot) -> Result<(PathBuf, Option<Stamp>)> {
        let folder = self.find_folder(db, spot.folder)?;
        let path = folder.path.join(&spot.directory).join(&spot.name);
        let stamp = fs::metadata(&path)
            .ok()
            .map(|metadata| Stamp::of(&metadata));
        Ok((path, stamp))
    }
}

impl Scanning<'_> {
    pub fn spot(&self, directory: &Path, name: OsString) -> Spot {
        Spot {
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

    pub fn hash_of(&self, content: ContentId) -> Result<Sha256> {
        self.library
            .store
            .read(|db| store::content::sha256(db, content))
    }

    /// Marks as missing the files that are `gone`, and all in directories that were not `visited`.
    /// Says whether there were any.
    pub fn mark_missing(&self, gone: &[Spot], visited: &HashSet<PathBuf>) -> Result<bool> {
        let (store, id) = (&self.library.store, self.folder.id);
        let mut vanished = store.read(|db| store::folder::directories(db, id))?;
        vanished.retain(|directory| !visited.contains(directory));
        if gone.is_empty() && vanished.is_empty() {
            return Ok(false);
        }
        store.write(|db| {
            for spot in gone {
                store::folder::mark_missing(db, id, &spot.directory, Some(&spot.name))?;
            }
            for directory in &vanished {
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

impl Edit<'_> {
    /// Decides what the new bytes at `spot` are to the post of the `old` ones.
    ///
    /// The post takes them, unless its old bytes are still somewhere, an editor's backup aside.
    /// Then they are a new post. It inherits the tags if the file was edited, but not if the old
    /// file was moved away, which keeps its time, and another was put in its place.
    pub(super) fn succeed(
        &mut self,
        spot: &Spot,
        old: ContentId,
        arrival: Arrival,
        scan_began: Time,
    ) -> Result<Succession> {
        let post_of =
            |sha256: &Sha256| store::content::post_with_hash(self.db, HashKind::Sha256, sha256);
        let Some(content) = store::content::get(self.db, old)? else {
            return Ok(Succession::Parted(Box::new(arrival), None));
        };
        let post = post_of(&content.hashes.sha256)?
            .map(|id| posts::existing(self.db, id))
            .transpose()?;
        let Some(post) = post.filter(|post| post.state.has_bytes()) else {
            return Ok(Succession::Parted(Box::new(arrival), None));
        };
        let (here, others): (Vec<Holder>, _) = store::folder::holders(self.db, old)?
            .into_iter()
            .partition(|it| it.spot == *spot);
        let mut copies = Vec::new();
        for other in others {
            let is_there =
                self.library.look_at(self.db, &other.spot)?.1 == Some(other.file.sighting.stamp);
            if is_there && !is_backup(&other.spot, spot) {
                copies.push(other);
            }
        }
        let is_taken = post_of(&arrival.hashes.sha256)?.is_some();
        if content.stored || is_taken || !copies.is_empty() {
            let was_moved = here.iter().any(|Holder { file, .. }| {
                let is_it = |copy: &Holder| {
                    copy.since >= scan_began && copy.file.sighting.stamp == file.sighting.stamp
                };
                file.missing || copies.iter().any(is_it)
            });
            let heir_to = Some(post.id).filter(|_| post.state == PostState::Active && !was_moved);
            return Ok(Succession::Parted(Box::new(arrival), heir_to));
        }
        let id = post.id;
        self.change_post(post, |edit, post| {
            follow_content(post, &arrival.media);
            let new = edit.keep(arrival)?;
            store::post::set_content(edit.db, id, new)
        })?;
        store::folder::drop_holders(self.db, old)?;
        store::content::release(self.db, &content)?;
        Ok(Succession::Kept)
    }
}

/// Whether a file is named as editors name the old version of another: `a.jpg~`, `a.jpg_original`.
fn is_backup(copy: &Spot, of: &Spot) -> bool {
    copy.name.len() > of.name.len()
        && copy
            .name
            .as_encoded_bytes()
            .starts_with(of.name.as_encoded_bytes())
}
