//! Scanning folders in place: when someone asks, and in a server whenever the schedule says.

use std::time::Instant;

use parking_lot::Mutex;

use super::{
    Attempt, Outcome,
    reporter::{self, LoggedWarnings, Reporter},
};
use crate::{
    import::{self, Part, ScanKind, Scanned, Schedule, Summary, printable},
    library::Library,
    model::{Actor, Folder, FolderId, Result, Time},
};

const PAUSED: &str = "The folder is not watched until it is scanned again, or the server restarts.";

pub fn run(attempt: &Attempt, id: FolderId, watcher: Option<&Watcher>) -> Outcome {
    let (library, start) = (attempt.library, Instant::now());
    let folders = library.folders(&Actor::OWNER)?;
    let Some(folder) = folders.into_iter().find(|it| it.id == id) else {
        return Ok(None);
    };
    let mut scanned = Scanned::default();
    let outcome = reporter::follow(attempt, &[folder.path], |reporter, summary| {
        scanned = import::scan_in_turn(library, id, ScanKind::Asked, reporter, summary)?;
        Ok(())
    });
    if attempt.job.is_cancelled() {
        library.pause_folder(id);
        return outcome.map(|text| text.map(|it| format!("{it}\n{PAUSED}")));
    }
    if let Some(watcher) = watcher {
        watcher
            .schedule
            .lock()
            .scanned(id, &Part::whole(), scanned, start.elapsed());
    }
    outcome
}

/// The scans that no one asked for. The schedule makes them due, so they have no rows.
pub struct Watcher {
    schedule: Mutex<Schedule>,
    logged: LoggedWarnings,
}

impl Watcher {
    pub fn new(library: &Library) -> Self {
        Self {
            schedule: Mutex::new(Schedule::new(library.root())),
            logged: LoggedWarnings::default(),
        }
    }

    /// Follows the library's list of folders, and says when the first is due.
    pub fn next_scan(&self, library: &Library) -> Result<Option<Time>> {
        let due = self.schedule.lock().follow(&library.watched_folders()?);
        Ok(due.map(|it| Time::now().plus(it.saturating_duration_since(Instant::now()))))
    }

    pub fn scan_due(&self, library: &Library) -> Result<()> {
        for folder in library.watched_folders()? {
            let due = self.schedule.lock().take_due(folder.id);
            let Some(part) = due.filter(|_| !library.is_stopping()) else {
                continue;
            };
            let start = Instant::now();
            let scanned = self.scan(library, &folder, &part).unwrap_or_else(|error| {
                self.logged
                    .warn_once(&format!("A folder cannot be scanned. {error}"));
                Scanned::default()
            });
            self.schedule
                .lock()
                .scanned(folder.id, &part, scanned, start.elapsed());
        }
        Ok(())
    }

    fn scan(&self, library: &Library, folder: &Folder, part: &Part) -> Result<Scanned> {
        // Another process is scanning it, and may already have passed what changed.
        let Some(scanning) = library.begin_scan(&Actor::OWNER, folder.id)? else {
            return Ok(Scanned {
                waiting: part.clone(),
                had_changes: false,
            });
        };
        let (reporter, mut summary) = (
            Reporter::on_demand(library, folder, &self.logged),
            Summary::default(),
        );
        let outcome = import::scan(
            library,
            &scanning,
            ScanKind::Automatic,
            part,
            &reporter,
            &mut summary,
        );
        // A board full of scans that found nothing new would hide the ones that did.
        let is_news = summary.added + summary.edited > 0 || reporter.has_notices();
        let text = reporter.text(&summary);
        match reporter.into_job() {
            Some(job) if job.is_cancelled() => {
                library.pause_folder(folder.id);
                job.finish(Ok(format!("{text}\n{PAUSED}")));
            }
            Some(job) if is_news => {
                job.finish(outcome.as_ref().map(|_| text).map_err(Clone::clone))
            }
            Some(job) => job.withdraw(),
            None => {}
        }
        outcome.inspect(|scanned| {
            if scanned.had_changes {
                tracing::info!("{}: {summary}.", printable(&folder.path));
            }
        })
    }
}
