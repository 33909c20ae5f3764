//! How an import or a scan in the background tells of itself: in the log, and in its job.

use std::{
    collections::HashSet,
    path::PathBuf,
    sync::{
        OnceLock,
        atomic::{AtomicU64, Ordering},
    },
};

use parking_lot::Mutex;

use super::{Attempt, Outcome};
use crate::{
    import::{Notice, Observer, Summary, printable, while_counting},
    library::{JobHandle, Library},
    model::{Actor, Folder, Result, Work},
};

/// A job shows this many notices, and the log all of them.
const MOST_SHOWN: usize = 10;

/// Runs a task that imports from `paths`.
pub fn follow(
    attempt: &Attempt,
    paths: &[PathBuf],
    work: impl FnOnce(&Reporter, &mut Summary) -> Result<()>,
) -> Outcome {
    let (logged, mut summary) = (LoggedWarnings::default(), Summary::default());
    let reporter = Reporter::new(attempt.library, Job::Given(attempt.job), &logged);
    let counted = |total| {
        reporter.total.get_or_init(|| total);
    };
    let outcome = while_counting(attempt.library.root(), paths, counted, || {
        work(&reporter, &mut summary)
    });
    let paths = Vec::from_iter(paths.iter().map(|path| printable(path))).join(", ");
    tracing::info!("{paths}: {summary}.");
    outcome?;
    Ok(Some(reporter.text(&summary)))
}

/// An unreadable file is met again by every scan, and is logged only once.
#[derive(Default)]
pub struct LoggedWarnings(Mutex<HashSet<blake3::Hash>>);

impl LoggedWarnings {
    /// Says whether the line is new.
    pub fn warn_once(&self, line: &str) -> bool {
        let is_new = self.0.lock().insert(blake3::hash(line.as_bytes()));
        if is_new {
            tracing::warn!("{line}");
        }
        is_new
    }
}

enum Job<'a> {
    Given(&'a JobHandle),
    /// A scan that no one asked for becomes a job only if it finds work.
    OnDemand(&'a Folder, OnceLock<JobHandle>),
}

pub struct Reporter<'a> {
    library: &'a Library,
    job: Job<'a>,
    logged: &'a LoggedWarnings,
    shown: Mutex<Vec<String>>,
    done: AtomicU64,
    total: OnceLock<u64>,
}

impl<'a> Reporter<'a> {
    pub fn on_demand(library: &'a Library, folder: &'a Folder, logged: &'a LoggedWarnings) -> Self {
        Self::new(library, Job::OnDemand(folder, OnceLock::new()), logged)
    }

    fn new(library: &'a Library, job: Job<'a>, logged: &'a LoggedWarnings) -> Self {
        Self {
            library,
            job,
            logged,
            shown: Mutex::default(),
            done: AtomicU64::new(0),
            total: OnceLock::new(),
        }
    }

    pub fn has_notices(&self) -> bool {
        !self.shown.lock().is_empty()
    }

    /// The job's last words.
    pub fn text(&self, summary: &Summary) -> String {
        let mut lines = self.shown.lock().clone();
        if let Some(last) = lines.get_mut(MOST_SHOWN) {
            *last = "The server's log has more.".to_owned();
        }
        lines.insert(0, format!("{summary:#}."));
        lines.join("\n")
    }

    /// The job that was started on demand, if there was any.
    pub fn into_job(self) -> Option<JobHandle> {
        match self.job {
            Job::Given(_) => None,
            Job::OnDemand(_, job) => job.into_inner(),
        }
    }

    fn job(&self) -> Option<&JobHandle> {
        match &self.job {
            Job::Given(job) => Some(job),
            Job::OnDemand(_, job) => job.get(),
        }
    }
}

impl Observer for Reporter<'_> {
    fn notice(&self, notice: Notice) {
        let (line, mut shown) = (notice.to_string(), self.shown.lock());
        if self.logged.warn_once(&line) && shown.len() <= MOST_SHOWN {
            shown.push(line);
        }
    }

    fn advance(&self, is_unchanged: bool) {
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        if is_unchanged {
            return;
        }
        if let Job::OnDemand(folder, job) = &self.job {
            job.get_or_init(|| {
                self.library
                    .start_job(&Actor::OWNER, Work::scan(folder).title())
            });
        }
        if let Some(job) = self.job() {
            job.progress(done, self.total.get().copied());
        }
    }

    fn is_stopped(&self) -> bool {
        self.library.is_stopping() || self.job().is_some_and(JobHandle::is_cancelled)
    }
}
