//! Brings the library up to date with a folder in place, reading only the files that changed.
//!
//! A changed file with unknown bytes may be an edit, or a new file where a moved one was. Only the
//! rest of the folder can tell, so such files are left for a second pass.

use parking_lot::Mutex;

use super::{
    ScanKind,
    changes::{Change, Changes, state},
};
use crate::{
    import::{
        Part,
        examine::{Examiner, Purpose, QUIET, Refusal, is_no_media},
        pipeline::{Destination, Pipeline},
        prepare::{Action, Prepared, Sidecars},
        report::{Observer, Summary},
        walk::Found,
    },
    library::{InPlace, Library, Scanning},
    model::{ContentId, FolderFile, FolderPath, Labels, Result, path_key},
};

/// What a scan found, beyond its counts.
#[derive(Debug, Default)]
pub struct Scanned {
    /// The library was behind the folder.
    pub had_changes: bool,
    /// The files that were still being written.
    pub waiting: Part,
}

pub fn scan(
    library: &Library,
    scanning: &Scanning,
    kind: ScanKind,
    part: &Part,
    observer: &dyn Observer,
    summary: &mut Summary,
) -> Result<Scanned> {
    let part = &without_other_files(scanning, part)?;
    if part.is_empty() {
        return Ok(Scanned::default());
    }
    let destination = Destination::Library(library);
    let scanner = Scanner {
        scanning,
        kind,
        examiner: Examiner::new(destination, observer, &scanning.folder.labels.only),
        notes: Mutex::default(),
    };
    let mut changes = Changes::new(library.root(), scanning, kind, part, observer);
    Pipeline::new(destination, observer, summary)
        .run(&mut changes, |change| scanner.prepare(change, false))?;
    let mut remainder = changes.finish()?;
    summary.duplicate += remainder.unchanged_posts;
    summary.unchanged += remainder.unchanged_posts;
    summary.skipped += remainder.unchanged_others;
    if summary.interrupted {
        return Ok(Scanned::default());
    }

    let mut edited = std::mem::take(&mut scanner.notes.lock().edited);
    edited.sort_by_cached_key(|(found, _)| path_key(&found.path()));
    let edited = edited
        .into_iter()
        .map(|(found, known)| Change::Read(found, known));
    Pipeline::new(destination, observer, summary)
        .run(edited, |change| scanner.prepare(change, true))?;

    let Notes {
        gone, mut scanned, ..
    } = std::mem::take(&mut *scanner.notes.lock());
    remainder.gone.extend(gone);
    let directories = scanning.directories(part.paths())?.into_iter();
    let vanished = Vec::from_iter(directories.filter(|it| !remainder.visited.contains(it)));
    scanned.had_changes |= scanning.mark_missing(&remainder.gone, &vanished)?;
    if scanned.had_changes {
        scanning.tidy()?;
    }
    summary.offline += u64::from(scanning.offline_posts()?);
    Ok(scanned)
}

/// Leaves out the files that were neither media nor sidecars, and are still no media. So a log that
/// grows does not have its directory listed.
fn without_other_files(scanning: &Scanning, part: &Part) -> Result<Part> {
    let mut kept = Part::default();
    for path in part.paths() {
        let known = match path.parent().zip(path.file_name()) {
            Some((directory, name)) => scanning.file(directory, name)?,
            None => None,
        };
        let was_other = known.is_some_and(|it| it.content.is_none() && !it.missing);
        if !(was_other && is_no_media(&scanning.folder.path.join(path))) {
            kept.add(path.to_owned());
        }
    }
    Ok(kept)
}

/// What the threads of a scan note down for its end.
#[derive(Default)]
struct Notes {
    edited: Vec<(Found, Option<FolderFile>)>,
    gone: Vec<FolderPath>,
    scanned: Scanned,
}

struct Scanner<'a> {
    scanning: &'a Scanning<'a>,
    kind: ScanKind,
    examiner: Examiner<'a>,
    notes: Mutex<Notes>,
}

impl Scanner<'_> {
    fn prepare(&self, change: Change, is_second_pass: bool) -> Prepared {
        match change {
            // A log may never be left alone.
            Change::Read(found, None) if self.must_wait(&found) && is_no_media(&found.path()) => {
                self.read(found, None, is_second_pass)
            }
            Change::Read(found, _) | Change::Refresh(found, ..) | Change::Moved(found, ..)
                if self.must_wait(&found) =>
            {
                self.wait(&found)
            }
            Change::Read(found, known) => self.read(found, known, is_second_pass),
            Change::Refresh(found, known, content) if self.kind != ScanKind::Relabelling => {
                self.refresh(&found, known, content, &Labels::default())
            }
            Change::Refresh(found, known, content) | Change::Moved(found, known, content) => {
                self.refresh(&found, known, content, &self.scanning.folder.labels)
            }
            Change::Unreadable(path, error) => Prepared::unreadable(path, error),
        }
    }

    fn must_wait(&self, found: &Found) -> bool {
        let mut stamps = found
            .sidecars
            .iter()
            .map(|it| it.stamp)
            .chain([found.stamp]);
        self.kind == ScanKind::Automatic && stamps.any(|it| it.changed_within(QUIET))
    }

    fn wait(&self, found: &Found) -> Prepared {
        let path = found.directory.below_root.join(&found.name);
        self.notes.lock().scanned.waiting.add(path);
        Prepared::new(found.path(), Action::Postponed)
    }

    fn read(&self, found: Found, known: Option<FolderFile>, is_second_pass: bool) -> Prepared {
        let old = known.and_then(|it| it.content);
        let (path, location) = (found.path(), self.location(&found));
        let purpose = if old.is_some() && !is_second_pass {
            Purpose::Recognise
        } else {
            Purpose::InPlace
        };
        // A file that has a post keeps it, wherever it came from.
        let sidecars = match old {
            Some(_) => Ok(Sidecars::read(&found)),
            None => Sidecars::read(&found).unless_trashed(&found),
        };
        let read =
            sidecars.and_then(|it| Ok((it, self.examiner.examine(&path, found.stamp, purpose)?)));
        let refusal = match read {
            Ok((sidecars, examined)) => {
                let prepared =
                    Prepared::examined(&found, sidecars, examined, &self.scanning.folder.labels);
                return self.in_place(prepared, &found, old.filter(|_| is_second_pass));
            }
            Err(Refusal::Unfinished) if self.kind == ScanKind::Automatic => {
                return self.wait(&found);
            }
            Err(refusal) => refusal,
        };
        let other = FolderFile {
            state: state(&found),
            content: None,
            failed: matches!(refusal, Refusal::Broken(_)),
            missing: false,
            is_outdated: false,
        };
        let mut to_remember = None;
        match (&refusal, old) {
            (Refusal::Unknown, _) => self.notes.lock().edited.push((found, known)),
            // The post waits, offline, for its file to be mended.
            (Refusal::NotMedia | Refusal::Broken(_) | Refusal::OtherKind, Some(_)) => {
                let is_news = known.is_some_and(|it| !it.missing);
                self.notes.lock().gone.extend(is_news.then_some(location));
            }
            (Refusal::NotMedia | Refusal::Broken(_), None)
            | (Refusal::Trashed | Refusal::OtherKind, _) => to_remember = Some((location, other)),
            (Refusal::Unfinished | Refusal::Failed(_), _) => {}
        }
        Prepared {
            to_remember,
            ..Prepared::refused(path, refusal)
        }
    }

    fn refresh(
        &self,
        found: &Found,
        known: FolderFile,
        content: ContentId,
        labels: &Labels,
    ) -> Prepared {
        match self.scanning.hash_of(content) {
            Ok(sha256) => {
                let has_new_sidecars = known.state != state(found) || known.is_outdated;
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
        if let Action::Import(incoming, _) = &mut prepared.action {
            // Only the command that gives the tags puts back one that was removed.
            if self.kind != ScanKind::Relabelling {
                incoming
                    .folder_tags
                    .splice(..0, incoming.labels.tags.drain(..));
            }
            incoming.in_place = Some(InPlace {
                location: self.location(found),
                state: state(found),
                replaces: old.map(|old| (old, self.scanning.began)),
            });
        }
        prepared
    }

    fn location(&self, found: &Found) -> FolderPath {
        self.scanning
            .location(&found.directory.below_root, found.name.clone())
    }
}
