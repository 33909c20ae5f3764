//! Folders that are indexed in place, and what tells whether a file in one has changed.

use std::{
    ffi::OsString,
    fs::Metadata,
    path::PathBuf,
    time::{Duration, SystemTime},
};

use super::{ContentId, FolderId, PostType, Time};

/// A folder whose files the library indexes where they lie.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Folder {
    pub id: FolderId,
    /// Where it is now, or was last. It is absolute.
    pub path: PathBuf,
    pub labels: Labels,
}

/// What an import gives to every file, beyond what the file brings, and which files it takes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels {
    /// Free text, as in a sidecar.
    pub tags: Vec<String>,
    /// Whether the names of the folders that a file is in become tags.
    pub from_folders: bool,
    /// Whether each folder becomes a pool.
    pub folder_pools: bool,
    /// The kinds to take. Empty means all.
    pub only: Vec<PostType>,
}

impl Labels {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// With the earlier choices wherever none is made here.
    pub fn or(&self, earlier: &Self) -> Self {
        let tags = if self.tags.is_empty() && !self.from_folders {
            earlier
        } else {
            self
        };
        Self {
            folder_pools: self.folder_pools || earlier.folder_pools,
            only: if self.only.is_empty() { earlier } else { self }
                .only
                .clone(),
            ..tags.clone()
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FolderStatus {
    pub folder: Folder,
    /// Whether it is there, and is more than an empty mount point.
    pub online: bool,
    /// The active posts that have a file in it.
    pub posts: u32,
    /// Those of them whose file was nowhere at the last scan.
    pub offline_posts: u32,
}

/// A file's size and time. While both stay the same, the file is taken to be unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    pub size: u64,
    pub modified: Time,
}

impl Stamp {
    pub fn of(metadata: &Metadata) -> Self {
        Self {
            size: metadata.len(),
            modified: metadata.modified().unwrap_or(SystemTime::UNIX_EPOCH).into(),
        }
    }

    /// Whether its time is this near to now. Another machine's clock may be ahead.
    pub fn changed_within(self, span: Duration) -> bool {
        let now = Time::now();
        (now.minus(span)..now.plus(span)).contains(&self.modified)
    }

    /// A file that lacks its end counts as being written until it has been left alone this long.
    pub fn may_be_growing(self) -> bool {
        self.changed_within(Duration::from_secs(10 * 60))
    }
}

/// A file's place in a folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FolderPath {
    pub folder: FolderId,
    /// Relative to the folder, and empty for the folder itself.
    pub directory: PathBuf,
    pub name: OsString,
}

/// What a scan saw of a file without opening it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileState {
    pub stamp: Stamp,
    /// A digest of the stamps of its sidecars.
    pub sidecars: i64,
}

/// What the library remembers of a file in a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FolderFile {
    pub state: FileState,
    /// `None` for a file that is skipped, or that `failed`.
    pub content: Option<ContentId>,
    /// It has a known format, and could not be decoded.
    pub failed: bool,
    pub missing: bool,
    /// An earlier release read it, which may have understood less.
    pub is_outdated: bool,
}
