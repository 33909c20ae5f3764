//! Brings the library up to date with a folder in place, reading only the files that changed.
//!
//! A changed file with unknown bytes may be an edit, or a new file where a moved one was. Only the
//! rest of the folder can tell, so such files are left for a second pass.

use std::{
    collections::{HashMap, HashSet},
    ffi::OsString,
    io,
    path::PathBuf,
    sync::Arc,
    time::Duration,
};

use parking_lot::Mutex;

use crate::{
    import::{
        examine::{Examiner, Purpose, Refusal, is_within},
        order::path_key,
        pipeline::{Destination, Pipeline},
        prepare::{Prepared, Verdict},
        report::{Observer, Summary},
        walk::{Directory, Found, Step, Walk},
    },
    library::{InPlace, Library, Scanning},
    model::{ContentId, Error, FolderFile, Labels, Result, Sighting, Spot},
};

/// How long a file must have been left alone before an unattended scan reads it.
pub const QUIET: Duration = Duration::from_secs(2);

/// Who wants the scan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    /// The server, by itself. Files that are being written wait for a later scan.
    Unattended,
    /// A person, who is told of each file that is left out, however often it has failed.
    Asked,
    /// Likewise, and the folder's labels go to unchanged files too.
    Relabelling,
}

/// What a scan found, beyond its counts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scanned {
    /// The library was behind the folder.
    pub had_changes: bool,
    /// Some files were still being written.
    pub has_waiting: bool,
}

enum Task {
    /// A new or changed file, with the content that it had.
    Read(Found, Option<ContentId>),
    /// An unchanged file that is back, or has other sidecars, or is to get the labels.
    Refresh(Found, FolderFile, ContentId),
    Unreadable(PathBuf, io::Error),
}

pub fn scan(
    library: &Library,
    scanning: &Scanning,
    occasion: Occasion,
    observer: &dyn Observer,
    summary: &mut Summary,
) -> Result<Scanned> {
    let destination = Destination::Library(library);
    let scanner = Scanner {
        scanning,
        occasion,
        observer,
        examiner: Examiner::new(destination, observer),
        notes: Mutex::default(),
    };
    let mut changes = Changes::new(library, &scanner);
    let tasks = changes.by_ref().take_while(|_| !observer.is_stopped());
    Pipeline::new(destination, observer, summary)
        .run(tasks, |task| scanner.prepare(task, false))?;
    summary.duplicate += changes.unchanged_posts;
    summary.skipped += changes.unchanged_others;
    changes.error.map_or(Ok(()), Err)?;
    if summary.interrupted {
        return Ok(Scanned::default());
    }

    let mut edited = std::mem::take(&mut scanner.notes.lock().edited);
    edited.sort_by_cached_key(|(found, _)| path_key(&found.path()));
    let edited = edited
        .into_iter()
        .map(|(found, old)| Task::Read(found, old));
    Pipeline::new(destination, observer, summary)
        .run(edited, |task| scanner.prepare(task, true))?;

    let Notes {
        gone, mut scanned, ..
    } = std::mem::take(&mut *scanner.notes.lock());
    scanned.had_changes |= scanning.mark_missing(&gone, &changes.visited)?;
    if scanned.had_changes {
        scanning.forget_moved()?;
    }
    summary.offline += u64::from(scanning.offline_posts()?);
    Ok(scanned)
}

/// What the threads of a scan note down for its end.
#[derive(Default)]
struct Notes {
    edited: Vec<(Found, Option<ContentId>)>,
    gone: Vec<Spot>,
    scanned: Scanned,
}

struct Scanner<'a> {
    scanning: &'a Scanning<'a>,
    occasion: Occasion,
    observer: &'a dyn Observer,
    examiner: Examiner<'a>,
    notes: Mutex<Notes>,
}

impl Scanner<'_> {
    fn prepare(&self, task: Task, is_second_pass: bool) -> Prepared {
        match task {
            Task::Read(found, _) | Task::Refresh(found, ..) if self.must_wait(&found) => {
                self.wait(&found)
            }
            Task::Read(found, old) => self.read(found, old, is_second_pass),
            Task::Refresh(found, known, content) => self.refresh(&found, known, content),
            Task::Unreadable(path, error) => Prepared::unreadable(path, error),
        }
    }

    fn must_wait(&self, found: &Found) -> bool {
        let mut stamps = found
            .sidecars
            .iter()
            .map(|it| it.stamp)
            .chain([found.stamp]);
        self.occasion == Occasion::Unattended && stamps.any(|it| is_within(QUIET, it.modified))
    }

    fn wait(&self, found: &Found) -> Prepared {
        self.notes.lock().scanned.has_waiting = true;
        Prepared::new(found.path(), Verdict::Postponed)
    }

    fn read(&self, found: Found, old: Option<ContentId>, is_second_pass: bool) -> Prepared {
        let (path, spot) = (found.path(), self.spot(&found));
        let purpose = if old.is_some() && !is_second_pass {
            Purpose::Recognise
        } else {
            Purpose::InPlace
        };
        let refusal = match self.examiner.examine(&path, found.stamp, purpose) {
            Ok(examined) => {
                let prepared = Prepared::examined(&found, examined, &self.scanning.folder.labels);
                return self.in_place(prepared, &found, old.filter(|_| is_second_pass));
            }
            Err(Refusal::Unfinished) if self.occasion == Occasion::Unattended => {
                return self.wait(&found);
            }
            Err(refusal) => refusal,
        };
        let other = FolderFile {
            sighting: sighting(&found),
            content: None,
            failed: matches!(refusal, Refusal::Broken(_)),
            missing: false,
        };
        let mut to_remember = None;
        match (&refusal, old) {
            (Refusal::Unknown, _) => self.notes.lock().edited.push((found, old)),
            // The post waits, offline, for its file to be mended.
            (Refusal::NotMedia | Refusal::Broken(_), Some(_)) => self.notes.lock().gone.push(spot),
            (Refusal::NotMedia | Refusal::Broken(_), None) => to_remember = Some((spot, other)),
            (Refusal::Unfinished | Refusal::Failed(_), _) => {}
        }
        Prepared {
            to_remember,
            ..Prepared::refused(path, refusal)
        }
    }

    fn refresh(&self, found: &Found, known: FolderFile, content: ContentId) -> Prepared {
        let labels = match self.occasion {
            Occasion::Relabelling => &self.scanning.folder.labels,
            _ => &Labels::default(),
        };
        match self.scanning.hash_of(content) {
            Ok(sha256) => {
                let has_new_sidecars = known.sighting != sighting(found);
                self.in_place(
                    Prepared::unread(found, sha256, has_new_sidecars, labels),
                    found,
                    None,
                )
            }
            Err(error) => Prepared::refused(found.path(), error.into()),
        }
    }

    fn in_place(&self, mut prepared: Prepared, found: &Found, old: Option<ContentId>) -> Prepared {
        self.notes.lock().scanned.had_changes = true;
        if let Verdict::Import(incoming, _) = &mut prepared.verdict {
            incoming.in_place = Some(InPlace {
                spot: self.spot(found),
                sighting: sighting(found),
                replaces: old.map(|old| (old, self.scanning.began)),
            });
        }
        prepared
    }

    fn spot(&self, found: &Found) -> Spot {
        self.spot_in(&found.directory, found.name.clone())
    }

    fn spot_in(&self, directory: &Directory, name: OsString) -> Spot {
        Spot {
            folder: self.scanning.folder.id,
            directory: directory.below_root.clone(),
            name,
        }
    }
}

fn sighting(found: &Found) -> Sighting {
    // The names are left out, so that a file renamed along with its sidecars has the same digest.
    let sidecars = found.sidecars.iter().fold(0i64, |digest, sidecar| {
        let mixed = digest.rotate_left(17) ^ sidecar.stamp.modified.0;
        mixed
            .wrapping_mul(0x0100_0000_01b3)
            .wrapping_add_unsigned(sidecar.stamp.size + 1)
    });
    Sighting {
        stamp: found.stamp,
        sidecars,
    }
}

/// Compares the walk with what is remembered, one directory at a time, and yields the differences.
struct Changes<'a> {
    scanner: &'a Scanner<'a>,
    walk: Walk,
    /// For each directory that the walk is in, the remembered files that it has not met yet.
    unmet: Vec<(Arc<Directory>, HashMap<OsString, FolderFile>)>,
    visited: HashSet<PathBuf>,
    unchanged_posts: u64,
    unchanged_others: u64,
    error: Option<Error>,
}

impl<'a> Changes<'a> {
    fn new(library: &Library, scanner: &'a Scanner<'a>) -> Self {
        let path = &scanner.scanning.folder.path;
        // A folder that is not there is unplugged, which is no failure.
        let roots = if path.is_dir() {
            std::slice::from_ref(path)
        } else {
            &[]
        };
        Self {
            scanner,
            walk: Walk::new(roots, library.root()),
            unmet: Vec::new(),
            visited: HashSet::new(),
            unchanged_posts: 0,
            unchanged_others: 0,
            error: None,
        }
    }

    fn compare(&mut self, step: Step) -> Result<Option<Task>> {
        match step {
            Step::File(found) => return Ok(self.compare_file(found)),
            Step::Unreadable(path, error) => return Ok(Some(Task::Unreadable(path, error))),
            Step::Ignored(_) => {
                self.unchanged_others += 1;
                self.scanner.observer.advance(true);
            }
            Step::Enter(directory) => {
                let files = self.scanner.scanning.files(&directory.below_root)?;
                self.visited.insert(directory.below_root.clone());
                self.unmet.push((directory, files));
            }
            Step::Leave => {
                if let Some((directory, files)) = self.unmet.pop() {
                    let gone = files.into_iter().filter(|(_, file)| !file.missing);
                    let gone = gone.map(|(name, _)| self.scanner.spot_in(&directory, name));
                    self.scanner.notes.lock().gone.extend(gone);
                }
            }
        }
        Ok(None)
    }

    fn compare_file(&mut self, found: Found) -> Option<Task> {
        let occasion = self.scanner.occasion;
        let Some(known) = self.unmet.last_mut()?.1.remove(&found.name) else {
            return Some(Task::Read(found, None));
        };
        if known.sighting.stamp != found.stamp || known.failed && occasion != Occasion::Unattended {
            return Some(Task::Read(found, known.content));
        }
        let is_current = !known.missing && known.sighting == sighting(&found);
        match known.content {
            Some(_) if is_current && occasion != Occasion::Relabelling => self.unchanged_posts += 1,
            Some(content) => return Some(Task::Refresh(found, known, content)),
            None => self.unchanged_others += 1,
        }
        self.scanner.observer.advance(true);
        None
    }
}

impl Iterator for Changes<'_> {
    type Item = Task;

    fn next(&mut self) -> Option<Task> {
        loop {
            let step = self.walk.next()?;
            match self.compare(step) {
                Ok(None) => {}
                Ok(task) => return task,
                Err(error) => {
                    self.error = Some(error);
                    return None;
                }
            }
        }
    }
}
