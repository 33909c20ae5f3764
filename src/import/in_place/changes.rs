//! Compares a folder with what is remembered of it, one directory at a time and opening no file.

use std::{
    collections::{HashMap, HashSet},
    ffi::OsString,
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::ScanKind;
use crate::{
    import::{
        Part,
        report::Observer,
        walk::{Directory, Entry, Found, Step, Walk},
    },
    library::Scanning,
    model::{ContentId, Error, FileState, FolderFile, FolderPath, Result, Stamp},
};

pub enum Change {
    /// A new or changed file, with what is remembered of it.
    Read(Found, Option<FolderFile>),
    /// An unchanged file that is back, has other or outdated sidecars, or is to get the labels.
    Refresh(Found, FolderFile, ContentId),
    /// The same for one that has come here with its directory.
    Moved(Found, FolderFile, ContentId),
    Unreadable(PathBuf, io::Error),
}

/// What the comparison found besides changes.
#[derive(Default)]
pub struct Remainder {
    pub unchanged_posts: u64,
    pub unchanged_others: u64,
    pub visited: HashSet<PathBuf>,
    /// The files that are no longer in the visited directories.
    pub gone: Vec<FolderPath>,
}

/// The files of the directories that are gone. Those that share a stamp cannot be told apart.
type Homeless = HashMap<Stamp, Option<(OsString, FolderFile)>>;

pub struct Changes<'a> {
    scanning: &'a Scanning<'a>,
    kind: ScanKind,
    observer: &'a dyn Observer,
    part: &'a Part,
    walk: Walk,
    /// For each directory that the walk is in, the remembered files that it has not met yet.
    unseen: Vec<(Arc<Directory>, HashMap<OsString, FolderFile>)>,
    /// Read when the first new file is met.
    homeless: Option<Homeless>,
    remainder: Remainder,
    error: Option<Error>,
}

impl<'a> Changes<'a> {
    pub fn new(
        library: &Path,
        scanning: &'a Scanning<'a>,
        kind: ScanKind,
        part: &'a Part,
        observer: &'a dyn Observer,
    ) -> Self {
        let path = &scanning.folder.path;
        // A folder that is not there is unplugged, which is no failure.
        let roots = if path.is_dir() {
            std::slice::from_ref(path)
        } else {
            &[]
        };
        Self {
            scanning,
            kind,
            observer,
            part,
            walk: Walk::new(roots, library).within(part.clone()),
            homeless: None,
            unseen: Vec::new(),
            remainder: Remainder::default(),
            error: None,
        }
    }

    /// Fails if the changes ended early because the database did.
    pub fn finish(self) -> Result<Remainder> {
        self.error.map_or(Ok(self.remainder), Err)
    }

    fn follow(&mut self, step: Step) -> Result<Option<Change>> {
        match step {
            Step::Visit(entry) => {
                let change = match self.compare(entry) {
                    Some(Change::Read(found, None)) => Some(self.new_or_moved(found)?),
                    other => other,
                };
                if change.is_none() {
                    self.observer.advance(true);
                }
                return Ok(change);
            }
            Step::Enter(directory) => {
                let files = self.remembered(&directory)?;
                self.remainder.visited.insert(directory.below_root.clone());
                self.unseen.push((directory, files));
            }
            Step::Leave => {
                if let Some((directory, files)) = self.unseen.pop() {
                    let gone = files.into_iter().filter(|(_, file)| !file.missing);
                    let gone =
                        gone.map(|(name, _)| self.scanning.location(&directory.below_root, name));
                    self.remainder.gone.extend(gone);
                }
            }
        }
        Ok(None)
    }

    /// What is remembered of the files that the walk looks for in a directory.
    fn remembered(&self, directory: &Directory) -> Result<HashMap<OsString, FolderFile>> {
        let Some(names) = &directory.only else {
            return self.scanning.files(&directory.below_root);
        };
        let mut files = HashMap::new();
        for name in names {
            let file = self.scanning.file(&directory.below_root, name)?;
            files.extend(file.map(|it| (name.clone(), it)));
        }
        Ok(files)
    }

    fn compare(&mut self, entry: Entry) -> Option<Change> {
        let found = match entry {
            Entry::File(found) => found,
            Entry::Unreadable(path, error) => return Some(Change::Unreadable(path, error)),
            Entry::Ignored(_) => {
                self.remainder.unchanged_others += 1;
                return None;
            }
        };
        let Some(known) = self.unseen.last_mut()?.1.remove(&found.name) else {
            return Some(Change::Read(found, None));
        };
        let is_retry = known.failed && self.kind != ScanKind::Automatic
            || known.content.is_none() && (known.is_outdated || self.kind == ScanKind::Relabelling);
        if known.state.stamp != found.stamp || is_retry {
            return Some(Change::Read(found, Some(known)));
        }
        let is_current = !known.missing
            && !known.is_outdated
            && known.state == state(&found)
            && self.kind != ScanKind::Relabelling;
        match known.content {
            Some(_) if is_current => self.remainder.unchanged_posts += 1,
            Some(content) => return Some(Change::Refresh(found, known, content)),
            None => self.remainder.unchanged_others += 1,
        }
        None
    }

    /// A file with the name, size and time of one whose directory is gone is taken to be that one.
    fn new_or_moved(&mut self, found: Found) -> Result<Change> {
        let homeless = match &self.homeless {
            Some(homeless) => homeless,
            None => {
                let homeless = self.find_homeless()?;
                self.homeless.insert(homeless)
            }
        };
        Ok(match homeless.get(&found.stamp) {
            Some(Some((
                name,
                known @ FolderFile {
                    content: Some(content),
                    ..
                },
            ))) if *name == found.name && !known.is_outdated => {
                Change::Moved(found, *known, *content)
            }
            _ => Change::Read(found, None),
        })
    }

    fn find_homeless(&self) -> Result<Homeless> {
        let mut homeless = Homeless::new();
        for directory in self.scanning.directories(self.part.paths())? {
            if !self.scanning.folder.path.join(&directory).exists() {
                for (name, file) in self.scanning.files(&directory)? {
                    let entry = homeless.entry(file.state.stamp);
                    entry
                        .and_modify(|it| *it = None)
                        .or_insert(Some((name, file)));
                }
            }
        }
        Ok(homeless)
    }
}

impl Iterator for Changes<'_> {
    type Item = Change;

    fn next(&mut self) -> Option<Change> {
        while self.error.is_none() && !self.observer.is_stopped() {
            let step = self.walk.next()?;
            match self.follow(step) {
                Ok(None) => {}
                Ok(change) => return change,
                Err(error) => self.error = Some(error),
            }
        }
        None
    }
}

pub fn state(found: &Found) -> FileState {
    // The names are left out, so that a file renamed along with its sidecars has the same digest.
    let sidecars = found.sidecars.iter().fold(0i64, |digest, sidecar| {
        let mixed = digest.rotate_left(17) ^ sidecar.stamp.modified.0;
        mixed
            .wrapping_mul(0x0100_0000_01b3)
            .wrapping_add_unsigned(sidecar.stamp.size + 1)
    });
    FileState {
        stamp: found.stamp,
        sidecars,
    }
}
