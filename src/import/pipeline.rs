//! Prepares files on every core, and commits them in batches, in the order in which they were found.
//!
//! Ids and results depend on that order alone. Timing decides only where one batch ends.

use std::{
    collections::HashSet,
    path::Path,
    time::{Duration, Instant},
};

use super::{
    parallel::{self, Next},
    prepare::{Action, Prepared},
    report::{NoticeKind, Observer, Summary},
};
use crate::{
    library::{Existing, Imported, Incoming, Library, Outcome},
    model::{Actor, FolderFile, FolderPath, PostId, Result, Sha256},
};

/// The most files in one commit. Fewer would rewrite the same pages of the hash indexes more often
/// as the library grows.
const BATCH: usize = 4000;
/// How far the workers may run ahead of the commits, in files.
pub const AHEAD: usize = BATCH / 2;
/// The longest that a file waits for its commit.
const PATIENCE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub enum Destination<'a> {
    Library(&'a Library),
    /// Nothing is written. There may not even be a library yet.
    DryRun(Option<&'a Library>),
}

impl<'a> Destination<'a> {
    pub fn writable(self) -> Option<&'a Library> {
        match self {
            Self::Library(library) => Some(library),
            Self::DryRun(_) => None,
        }
    }

    pub fn readable(self) -> Option<&'a Library> {
        match self {
            Self::Library(library) => Some(library),
            Self::DryRun(library) => library,
        }
    }

    pub fn look_up(self, sha256: &Sha256) -> Result<Option<Existing>> {
        self.readable()
            .map_or(Ok(None), |library| library.look_up(sha256))
    }
}

pub struct Pipeline<'a> {
    destination: Destination<'a>,
    observer: &'a dyn Observer,
    summary: &'a mut Summary,
    /// What a dry run would have added so far.
    predicted: HashSet<Sha256>,
}

impl<'a> Pipeline<'a> {
    /// The counts go to `summary` as they are committed, so that they outlive a failure.
    pub fn new(
        destination: Destination<'a>,
        observer: &'a dyn Observer,
        summary: &'a mut Summary,
    ) -> Self {
        Self {
            destination,
            observer,
            summary,
            predicted: HashSet::new(),
        }
    }

    /// Fails only if the library does. A file's own failure is counted and reported.
    pub fn run<T: Send>(
        &mut self,
        tasks: impl Iterator<Item = T> + Send,
        prepare: impl Fn(T) -> Prepared + Sync,
    ) -> Result<()> {
        parallel::map(tasks, AHEAD, prepare, |mut results| {
            let (mut batch, mut opened) = (Vec::new(), Instant::now());
            loop {
                let next = results.next_within(TICK);
                // What arrives after a stop may have failed because of it.
                self.summary.interrupted = self.observer.is_stopped();
                match next {
                    Next::Ready(prepared) if !self.summary.interrupted => {
                        if !matches!(prepared.action, Action::Postponed) {
                            self.observer.advance(false);
                        }
                        batch.push(prepared);
                    }
                    Next::NotYet if !self.summary.interrupted => {}
                    _ => return self.commit(batch),
                }

                if batch.len() == BATCH || opened.elapsed() > PATIENCE {
                    self.commit(std::mem::take(&mut batch))?;
                    opened = Instant::now();
                }
            }
        })
    }

    fn commit(&mut self, mut batch: Vec<Prepared>) -> Result<()> {
        let others: Vec<_> = batch
            .iter_mut()
            .filter_map(|it| it.to_remember.take())
            .collect();
        let (mut files, mut reports) = (Vec::new(), Vec::new());
        // The shared work must outlive the commit, or a copy of a file could be decoded again.
        let mut in_flight = Vec::new();
        for Prepared {
            path,
            action,
            warnings,
            ..
        } in batch
        {
            let settled = match action {
                Action::Import(mut file, shared) => {
                    file.new_file = shared
                        .as_ref()
                        .and_then(|shared| shared.lock().new_file.take());
                    files.push(*file);
                    in_flight.push(shared);
                    None
                }
                settled => Some(settled),
            };
            reports.push((path, settled, warnings));
        }
        let mut results = Vec::new();
        let outcome = self.import(files, &others, &mut results);
        let mut results = results.into_iter();
        for (path, settled, warnings) in reports {
            warnings
                .into_iter()
                .for_each(|warning| self.observer.notice(warning));
            match settled {
                Some(Action::Skipped) => {
                    self.summary.skipped += 1;
                    self.observer.skipped(&path);
                }
                Some(Action::Failed(reason)) => self.fail(&path, reason),
                Some(_) => {}
                None => match results.next() {
                    Some(result) => self.count(&path, result),
                    None => break,
                },
            }
        }
        outcome
    }

    /// If it fails, `results` has those of the first files, which were committed.
    fn import(
        &mut self,
        files: Vec<Incoming>,
        others: &[(FolderPath, FolderFile)],
        results: &mut Vec<Result<Imported>>,
    ) -> Result<()> {
        match self.destination {
            Destination::Library(_) if files.is_empty() && others.is_empty() => {}
            Destination::Library(library) => {
                library.sync_incoming(&files)?;
                library.import(&Actor::OWNER, files, others, results)?;
            }
            Destination::DryRun(_) => results.extend(files.iter().map(|file| self.predict(file))),
        }
        Ok(())
    }

    fn predict(&mut self, file: &Incoming) -> Result<Imported> {
        let (post, outcome) = match self.destination.look_up(&file.sha256)? {
            Some(existing) => (existing.post, existing.outcome),
            // A dry run gives no post a number.
            None if self.predicted.insert(file.sha256) => (PostId(0), Outcome::Added),
            None => (PostId(0), Outcome::Duplicate),
        };
        Ok(Imported {
            post,
            outcome,
            left_out: Vec::new(),
        })
    }

    fn count(&mut self, path: &Path, result: Result<Imported>) {
        let imported = match result {
            Ok(imported) => imported,
            Err(error) => return self.fail(path, error.message),
        };
        for error in imported.left_out {
            self.observer.notice(NoticeKind::Warning.of(path, error));
        }
        match imported.outcome {
            Outcome::Added | Outcome::Restored => self.summary.added += 1,
            Outcome::Duplicate => self.summary.duplicate += 1,
            Outcome::Edited => self.summary.edited += 1,
            Outcome::Unwanted => {
                let post = imported.post;
                self.summary.deleted += 1;
                let reason = format!(
                    "It was deleted from post {post}. To have it back, restore it from the trash or upload it."
                );
                self.observer.notice(NoticeKind::Deleted.of(path, reason));
            }
        }
    }

    fn fail(&mut self, path: &Path, reason: String) {
        self.summary.failed += 1;
        self.observer.notice(NoticeKind::Failed.of(path, reason));
    }
}
