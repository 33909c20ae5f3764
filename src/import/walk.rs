//! Walks folders in natural order, pairing files with their sidecars and passing over litter.
//!
//! It holds only the listings of the folders that it is inside, and opens no file.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};
use std::ffi::{OsStr, OsString};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::vec;

use super::{Part, litter::is_litter};
use crate::{
    model::{Stamp, name_key, path_key},
    platform::paths::{self, Identity, identity},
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
    /// The names of the files that the walk looks for in it, unless it looks at all.
    pub only: Option<HashSet<OsString>>,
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

type Listing = Vec<(OsString, Kind)>;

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

    /// Looks only at a part. It passes through the directories on the way to that.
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
        let real = match paths::real(or_current(&root.folder)) {
            Ok(real) => real,
            Err(error) => return Some(Step::Visit(Entry::Unreadable(root.folder, error))),
        };
        self.covered = vec![real.clone()];
        let directory = Directory {
            path: root.folder,
            below_root: PathBuf::new(),
            root_name: real.file_name().map(OsStr::to_owned),
            only: None,
        };
        self.enter(directory, real, root.only.as_ref())
    }

    fn descend(&mut self, name: &OsStr, is_link: bool) -> Option<Step> {
        let parent = self.levels.last()?;
        let directory = Directory {
            path: parent.directory.path.join(name),
            below_root: parent.directory.below_root.join(name),
            root_name: parent.directory.root_name.clone(),
            only: None,
        };
        if !self.part.reaches(&directory.below_root) {
            return None;
        }
        let mut real = parent.real.join(name);
        if is_link {
            real = paths::real(real).ok()?;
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
        mut directory: Directory,
        real: PathBuf,
        only: Option<&HashSet<OsString>>,
    ) -> Option<Step> {
        if only.is_none() && self.library.is_some() && identity(&real) == self.library {
            return None;
        }
        let listing = match self.listing(&mut directory, real.file_name().unwrap_or_default()) {
            Ok(listing) => listing,
            Err(error) => return Some(Step::Visit(Entry::Unreadable(directory.path, error))),
        };
        let directory = Arc::new(directory);
        self.levels.push(Level {
            directory: Arc::clone(&directory),
            real,
            entries: arrange(&directory, listing, only).into_iter(),
        });
        Some(Step::Enter(directory))
    }

    /// What the part has in a directory. Only those entries cost more than reading their names.
    fn listing(&self, directory: &mut Directory, real_name: &OsStr) -> io::Result<Listing> {
        let (path, below) = (or_current(&directory.path), &directory.below_root);
        let describe = |entry: fs::DirEntry| {
            let name = entry.file_name();
            kind_of(&entry, is_litter(real_name, &name)).map(|kind| (name, kind))
        };
        if self.part.covers(below) {
            let entries = fs::read_dir(path)?;
            return entries
                .filter_map(|it| it.map(describe).transpose())
                .collect();
        }
        let (changed, ways) = (self.part.names_in(below), self.part.ways_from(below));
        if changed.is_empty() {
            directory.only = Some(HashSet::new());
            // The system reports nothing from behind a link.
            let is_folder = |name: &&OsStr| {
                path.join(name)
                    .symlink_metadata()
                    .is_ok_and(|it| it.is_dir())
            };
            let folder = |name: &OsStr| (name.to_owned(), Kind::Folder { is_link: false });
            return Ok(ways.into_iter().filter(is_folder).map(folder).collect());
        }
        let entries = fs::read_dir(path)?.collect::<io::Result<Vec<_>>>()?;
        let is_file = |it: &&fs::DirEntry| !it.file_type().is_ok_and(|it| it.is_dir());
        let files = entries.iter().filter(is_file).map(fs::DirEntry::file_name);
        let tied = tied_to(
            &changed,
            files.filter(|it| !is_litter(real_name, it)).collect(),
        );
        let is_wanted = |entry: &fs::DirEntry| {
            let name = entry.file_name();
            tied.contains(&name) || ways.contains(&*name)
        };
        let listing = entries
            .into_iter()
            .filter(is_wanted)
            .filter_map(describe)
            .collect();
        directory.only = Some(tied);
        Ok(listing)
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

/// The changed names, and those of the files that sidecars tie to them, now or before some went.
fn tied_to(changed: &BTreeSet<&OsStr>, files: Vec<OsString>) -> HashSet<OsString> {
    let tied_among = |names: &[&OsStr]| {
        let texts = Vec::from_iter(names.iter().map(|it| text_of(it)));
        let is_tied = sidecar::tied_to_changes(&texts, |at| changed.contains(names[at]));
        let tied = names.iter().zip(is_tied).filter(|&(_, is_tied)| is_tied);
        HashSet::from_iter(tied.map(|(&name, _)| name.to_owned()))
    };
    let mut names = Vec::from_iter(files.iter().map(OsString::as_os_str));
    let mut tied: HashSet<_> = tied_among(&names);
    names.extend(changed.iter().filter(|&&it| !tied.contains(it)));
    if names.len() > files.len() {
        tied.extend(tied_among(&names));
    }
    tied
}

/// A folder's entries in natural order, without the sidecars, which go with their files.
fn arrange(
    directory: &Arc<Directory>,
    mut listing: Listing,
    only: Option<&HashSet<OsString>>,
) -> Vec<Listed> {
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
    entries.collect()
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
