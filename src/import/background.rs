//! The imports and scans that a running server does, which it reports in its log and as jobs.

use std::{
    collections::HashSet,
    path::PathBuf,
    sync::{
        OnceLock,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, Instant},
};

use parking_lot::Mutex;

use super::{
    copy::{copy, while_counting},
    in_place::{ScanKind, Schedule, scan, scan_in_turn},
    pipeline::Destination,
    report::{Notice, Observer, Summary, printable},
};
use crate::{
    library::{JobHandle, Library},
    model::{Actor, Folder, Labels, Result},
};

/// How often the list of folders is read, which another process may have changed.
const TICK: Duration = Duration::from_millis(500);
/// A job shows this many notices, and the log all of them.
const MOST_SHOWN: usize = 10;

/// Copies files into the library, until they are all in or the server stops.
pub fn import_while_serving(library: &Library, paths: &[PathBuf]) {
    let job = library.start_job(&Actor::OWNER, format!("Importing {}", listed(paths)));
    run_job(library, job, paths, |reporter, summary| {
        let destination = Destination::Library(library);
        copy(
            destination,
            library.root(),
            paths,
            &Labels::default(),
            reporter,
            summary,
        )
    });
}

/// Keeps the library up to date with its folders in place, until the server stops.
pub fn watch_folders(library: &Library) {
    let (mut schedule, said) = (Schedule::new(library.root()), Said::default());
    loop {
        for (folder, job) in library.take_scan_requests() {
            run_job(library, job, &[folder.path], |reporter, summary| {
                scan_in_turn(library, folder.id, ScanKind::Asked, reporter, summary)
            });
        }
        let report = |outcome: Result<()>| {
            if let Err(error) = outcome {
                said.warn_once(&format!("A folder cannot be scanned. {error}"));
            }
        };
        report(library.folders(&Actor::OWNER).map(|folders| {
            for folder in schedule.due(folders) {
                report(rescan(library, &folder, &mut schedule, &said));
            }
        }));
        if !library.pause(TICK) {
            return;
        }
    }
}

fn run_job(
    library: &Library,
    job: JobHandle,
    paths: &[PathBuf],
    work: impl FnOnce(&Reporter, &mut Summary) -> Result<()>,
) {
    let (said, mut summary) = (Said::default(), Summary::default());
    let reporter = Reporter::new(library, Some(job), None, &said);
    let counted = |total| {
        reporter.total.get_or_init(|| total);
    };
    let outcome = while_counting(library.root(), paths, counted, || {
        work(&reporter, &mut summary)
    });

    match &outcome {
        Ok(()) => tracing::info!("{}: {summary}.", listed(paths)),
        Err(error) => tracing::error!("{}: {summary}. {error}", listed(paths)),
    }
    reporter.finish(outcome.map(|()| summary));
}

fn listed(paths: &[PathBuf]) -> String {
    let names: Vec<String> = paths.iter().map(|path| printable(path)).collect();
    names.join(", ")
}

fn rescan(library: &Library, folder: &Folder, schedule: &mut Schedule, said: &Said) -> Result<()> {
    // While another process scans the folder, it stays due.
    let Some(scanning) = library.begin_scan(&Actor::OWNER, folder.id)? else {
        return Ok(());
    };
    let (start, mut summary) = (Instant::now(), Summary::default());
    let reporter = Reporter::new(library, None, Some(folder), said);
    let outcome = scan(
        library,
        &scanning,
        ScanKind::Automatic,
        &reporter,
        &mut summary,
    );
    schedule.scanned(
        folder.id,
        outcome.clone().unwrap_or_default(),
        start.elapsed(),
    );
    // A board full of scans that found nothing new would hide the ones that did.
    if summary.added + summary.edited > 0 || reporter.has_notices() {
        reporter.finish(outcome.clone().map(|_| summary));
    } else if let Some(job) = reporter.job.into_inner() {
        job.withdraw();
    }
    if outcome?.had_changes {
        tracing::info!("{}: {summary}.", printable(&folder.path));
    }
    Ok(())
}

/// The warnings that have been logged. An unreadable file is met again by every scan.
#[derive(Default)]
struct Said(Mutex<HashSet<blake3::Hash>>);

impl Said {
    /// Says whether the line is new.
    fn warn_once(&self, line: &str) -> bool {
        let is_new = self.0.lock().insert(blake3::hash(line.as_bytes()));
        if is_new {
            tracing::warn!("{line}");
        }
        is_new
    }
}

struct Reporter<'a> {
    library: &'a Library,
    job: OnceLock<JobHandle>,
    /// For a scan that no one asked for, which becomes a job only if it finds work.
    folder: Option<&'a Folder>,
    said: &'a Said,
    shown: Mutex<Vec<String>>,
    done: AtomicU64,
    total: OnceLock<u64>,
}

impl<'a> Reporter<'a> {
    fn new(
        library: &'a Library,
        job: Option<JobHandle>,
        folder: Option<&'a Folder>,
        said: &'a Said,
    ) -> Self {
        Self {
            library,
            job: job.map(OnceLock::from).unwrap_or_default(),
            folder,
            said,
            shown: Mutex::default(),
            done: AtomicU64::new(0),
            total: OnceLock::new(),
        }
    }

    fn has_notices(&self) -> bool {
        !self.shown.lock().is_empty()
    }

    fn finish(self, outcome: Result<Summary>) {
        let mut lines = self.shown.into_inner();
        if let Some(last) = lines.get_mut(MOST_SHOWN) {
            *last = "The server's log has more.".to_owned();
        }
        let text = |summary| {
            [format!("{summary}.")]
                .into_iter()
                .chain(lines)
                .collect::<Vec<_>>()
                .join("\n")
        };
        if let Some(job) = self.job.into_inner() {
            job.finish(outcome.map(text));
        }
    }
}

impl Observer for Reporter<'_> {
    fn notice(&self, notice: Notice) {
        let (line, mut shown) = (notice.to_string(), self.shown.lock());
        if self.said.warn_once(&line) && shown.len() <= MOST_SHOWN {
            shown.push(line);
        }
    }

    fn advance(&self, is_unchanged: bool) {
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        if is_unchanged {
            return;
        }
        if let Some(folder) = self.folder {
            self.job
                .get_or_init(|| self.library.start_scan_job(&Actor::OWNER, folder));
        }
        if let Some(job) = self.job.get() {
            job.progress(done, self.total.get().copied());
        }
    }

    fn is_stopped(&self) -> bool {
        self.library.is_stopping() || self.job.get().is_some_and(JobHandle::is_cancelled)
    }
}
