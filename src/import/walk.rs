//! Walks folders in natural order, pairing files with their sidecars and passing over litter.
//!
//! It holds only the listings of the folders that it is inside, and opens no file.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::vec;

use super::{Part, litter::is_litter};
use crate::{
    model::{Stamp, name_key, path_key},
    platform::paths::{Identity, identity},
    sidecar::{self, Format, Role},
};

/// A folder that the walk has reached.
#[derive(Debug)]
pub struct Directory {
    pub path: PathBuf,
    /// The part of the path below the folder where the walk began.
    pub below_root: PathBuf,
    /// That folder's own name, even if it was given as `.`.
    pub root_name: Option<OsString>,
}

/// A file that may be of a known format.
#[derive(Debug)]
pub struct Found {
    pub directory: Arc<Directory>,
    pub name: OsString,
    pub stamp: Stamp,
    pub sidecars: Vec<FoundSidecar>,
}

#[derive(Debug)]
pub struct FoundSidecar {
    pub name: OsString,
    pub stamp: Stamp,
    pub format: Format,
}

impl Found {
    pub fn path(&self) -> PathBuf {
        self.directory.path.join(&self.name)
    }
}

#[derive(Debug)]
pub enum Step {
    /// The steps up to the matching `Leave` are inside this folder.
    Enter(Arc<Directory>),
    Leave,
    Visit(Entry),
}

/// Anything but a folder that could be entered.
#[derive(Debug)]
pub enum Entry {
    File(Found),
    /// Litter, a device, a pipe, or a link that leads nowhere.
    Ignored(PathBuf),
    Unreadable(PathBuf, io::Error),
}

enum Listed {
    Folder { name: OsString, is_link: bool },
    Other(Entry),
}

enum Kind {
    Folder { is_link: bool },
    File(Stamp),
    Ignored,
    Unreadable(io::Error),
}

struct Level {
    directory: Arc<Directory>,
    /// Its path with no links in it.
    real: PathBuf,
    entries: vec::IntoIter<Listed>,
}

/// Where a walk begins: a whole folder, or some of the files in one.
struct Root {
    folder: PathBuf,
    only: Option<HashSet<OsString>>,
}

/// An iterator over everything under some paths.
pub struct Walk {
    roots: vec::IntoIter<Root>,
    levels: Vec<Level>,
    /// The real paths of the root and of each folder outside it that a link has led to.
    covered: Vec<PathBuf>,
    library: Option<Identity>,
    part: Part,
}

impl Walk {
    /// Walks files and folders, but never into the library's own folder.
    pub fn new(paths: &[PathBuf], library: &Path) -> Self {
        Self {
            roots: roots(paths).into_iter(),
            levels: Vec::new(),
            covered: Vec::new(),
            library: identity(library),
            part: Part::whole(),
        }
    }

    /// Lists only the directories that the part covers. It passes through those on the way to them.
    pub fn within(self, part: Part) -> Self {
        Self { part, ..self }
    }

    /// What the walk meets, for those who need not know which folder it is in.
    pub fn flat(self) -> impl Iterator<Item = Entry> {
        self.filter_map(|step| match step {
            Step::Visit(entry) => Some(entry),
            Step::Enter(_) | Step::Leave => None,
        })
    }

    fn begin(&mut self, root: Root) -> Option<Step> {
        let real = match fs::canonicalize(or_current(&root.folder)) {
            Ok(real) => real,
            Err(error) => return Some(Step::Visit(Entry::Unreadable(root.folder, error))),
        };
        self.covered = vec![real.clone()];
        let directory = Directory {
            path: root.folder,
            below_root: PathBuf::new(),
            root_name: real.file_name().map(OsStr::to_owned),
        };
        self.enter(directory, real, root.only.as_ref())
    }

    fn descend(&mut self, name: &OsStr, is_link: bool) -> Option<Step> {
        let parent = self.levels.last()?;
        let directory = Directory {
            path: parent.directory.path.join(name),
            below_root: parent.directory.below_root.join(name),
            root_name: parent.directory.root_name.clone(),
        };
        if !self.part.reaches(&directory.below_root) {
            return None;
        }
        let mut real = parent.real.join(name);
        if is_link {
            real = fs::canonicalize(real).ok()?;
            let is_loop = self
                .levels
                .iter()
                .any(|above| above.real.starts_with(&real));
            if is_loop || self.covered.iter().any(|done| real.starts_with(done)) {
                return None;
            }
            self.covered.push(real.clone());
        }
        if real.ends_with(".local/share/Trash") {
            return None;
        }
        self.enter(directory, real, None)
    }

    fn enter(
        &mut self,
        directory: Directory,
        real: PathBuf,
        only: Option<&HashSet<OsString>>,
    ) -> Option<Step> {
        if only.is_none() && self.library.is_some() && identity(&real) == self.library {
            return None;
        }
        let directory = Arc::new(directory);
        let entries = if self.part.covers(&directory.below_root) {
            list(&directory, real.file_name().unwrap_or_default(), only)
        } else {
            // The system reports nothing from behind a link.
            let is_folder = |name: &&OsStr| {
                directory
                    .path
                    .join(name)
                    .symlink_metadata()
                    .is_ok_and(|it| it.is_dir())
            };
            let folder = |name: &OsStr| Listed::Folder {
                name: name.to_owned(),
                is_link: false,
            };
            let ways = self.part.ways_from(&directory.below_root).into_iter();
            Ok(ways.filter(is_folder).map(folder).collect())
        };
        Some(match entries {
            Ok(entries) => {
                self.levels.push(Level {
                    directory: Arc::clone(&directory),
                    real,
                    entries: entries.into_iter(),
                });
                Step::Enter(directory)
            }
            Err(error) => Step::Visit(Entry::Unreadable(directory.path.clone(), error)),
        })
    }
}

impl Iterator for Walk {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        loop {
            let step = if let Some(level) = self.levels.last_mut() {
                match level.entries.next() {
                    Some(Listed::Other(entry)) => Some(Step::Visit(entry)),
                    Some(Listed::Folder { name, is_link }) => self.descend(&name, is_link),
                    None => self.levels.pop().map(|_| Step::Leave),
                }
            } else {
                let root = self.roots.next()?;
                self.begin(root)
            };
            if step.is_some() {
                return step;
            }
        }
    }
}

/// Sorts the paths, and groups neighbouring files so that their folder is listed once.
fn roots(paths: &[PathBuf]) -> Vec<Root> {
    let mut paths: Vec<&PathBuf> = paths.iter().collect();
    paths.sort_by_cached_key(|path| path_key(path));
    paths.dedup();
    let mut roots: Vec<Root> = Vec::new();
    for path in paths {
        let is_file = fs::metadata(path).is_ok_and(|metadata| !metadata.is_dir());
        match (path.parent(), path.file_name(), roots.last_mut()) {
            (
                Some(parent),
                Some(name),
                Some(Root {
                    folder,
                    only: Some(names),
                }),
            ) if is_file && folder == parent => {
                names.insert(name.to_owned());
            }
            (Some(parent), Some(name), _) if is_file => roots.push(Root {
                folder: parent.to_owned(),
                only: Some(HashSet::from([name.to_owned()])),
            }),
            _ => roots.push(Root {
                folder: path.clone(),
                only: None,
            }),
        }
    }
    roots
}

/// A folder's entries in natural order, without the sidecars, which go with their files.
fn list(
    directory: &Arc<Directory>,
    real_name: &OsStr,
    only: Option<&HashSet<OsString>>,
) -> io::Result<Vec<Listed>> {
    let mut listing = Vec::new();
    for entry in fs::read_dir(or_current(&directory.path))? {
        let entry = entry?;
        let name = entry.file_name();
        if let Some(kind) = kind_of(&entry, is_litter(real_name, &name)) {
            listing.push((name, kind));
        }
    }
    listing.sort_by_cached_key(|(name, _)| name_key(name));
    let sidecars = sidecars_of(&listing);
    let wanted = |name: &OsString| only.is_none_or(|names| names.contains(name));
    let entries = listing.into_iter().zip(sidecars);
    let entries = entries.filter(|((name, _), _)| wanted(name));
    let entries = entries.filter_map(|((name, kind), sidecars)| {
        Some(match kind {
            Kind::Folder { is_link } => Listed::Folder { name, is_link },
            Kind::Ignored => Listed::Other(Entry::Ignored(directory.path.join(name))),
            Kind::Unreadable(error) => {
                Listed::Other(Entry::Unreadable(directory.path.join(name), error))
            }
            Kind::File(stamp) => Listed::Other(Entry::File(Found {
                directory: Arc::clone(directory),
                name,
                stamp,
                sidecars: sidecars?,
            })),
        })
    });
    Ok(entries.collect())
}

/// For each entry, its sidecars, or `None` if it is itself a sidecar.
fn sidecars_of(listing: &[(OsString, Kind)]) -> Vec<Option<Vec<FoundSidecar>>> {
    let stamp = |(_, kind): &(OsString, Kind)| match kind {
        Kind::File(stamp) => Some(*stamp),
        _ => None,
    };
    // An empty name neither is a sidecar nor has one.
    let names = listing.iter().map(|entry| match stamp(entry) {
        Some(_) => text_of(&entry.0),
        None => Cow::Borrowed(""),
    });
    let found = |link: sidecar::Link| {
        Some(FoundSidecar {
            name: listing[link.sidecar].0.clone(),
            stamp: stamp(&listing[link.sidecar])?,
            format: link.format,
        })
    };
    let roles = sidecar::pair(&names.collect::<Vec<_>>()).into_iter();
    let sidecars = roles.map(|role| match role {
        Role::Sidecar => None,
        Role::Subject(links) => Some(links.into_iter().filter_map(found).collect()),
    });
    sidecars.collect()
}

/// `None` for what is not worth a mention: a folder of litter, or a file that has just gone.
fn kind_of(entry: &fs::DirEntry, is_litter: bool) -> Option<Kind> {
    let metadata = match entry.metadata() {
        Ok(metadata) => metadata,
        Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
        Err(error) => return Some(Kind::Unreadable(error)),
    };
    if is_litter {
        return (!metadata.is_dir()).then_some(Kind::Ignored);
    }
    let is_link = metadata.is_symlink();
    let target = if is_link {
        fs::metadata(entry.path()).ok()
    } else {
        Some(metadata)
    };
    Some(match target {
        Some(target) if target.is_dir() => Kind::Folder { is_link },
        Some(target) if target.is_file() => Kind::File(Stamp::of(&target)),
        _ => Kind::Ignored,
    })
}

/// A name as text. Names that are not UTF-8 are escaped, so that they stay different.
fn text_of(name: &OsStr) -> Cow<'_, str> {
    let escaped = || Cow::Owned(name.as_encoded_bytes().escape_ascii().to_string());
    name.to_str().map_or_else(escaped, Cow::Borrowed)
}

/// The parent of a bare file name is the empty path, which the system does not accept.
fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    }
}
