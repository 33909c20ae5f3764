//! The imports and scans that a running server does by itself.

use std::{
    collections::HashSet,
    path::PathBuf,
    time::{Duration, Instant},
};

use parking_lot::Mutex;

use super::{
    in_place::{Occasion, Schedule, scan},
    pipeline::Destination,
    report::{Notice, Observer, Summary, printable},
};
use crate::{
    library::Library,
    model::{Actor, Folder, Labels, Result},
};

/// How often the list of folders is read, which another process may have changed.
const TICK: Duration = Duration::from_millis(500);

/// Copies files into the library, until they are all in or the server stops.
pub fn import_while_serving(library: &Library, paths: &[PathBuf]) {
    let (log, mut summary) = (Log::new(library), Summary::default());
    let destination = Destination::Library(library);
    let outcome = super::copy(
        destination,
        library.root(),
        paths,
        &Labels::default(),
        &log,
        &mut summary,
    );
    match outcome {
        Ok(()) if summary.interrupted => tracing::info!("The import was stopped: {summary}."),
        Ok(()) => tracing::info!("The import has ended: {summary}."),
        Err(error) => tracing::error!("The import failed after {summary}. {error}"),
    }
}

/// Keeps the library up to date with its folders in place, until the server stops.
pub fn watch_folders(library: &Library) {
    let (mut schedule, log) = (Schedule::new(library.root()), Log::new(library));
    loop {
        let due = library
            .folders(&Actor::OWNER)
            .map(|folders| schedule.due(folders));
        let outcome = due.and_then(|due| {
            due.iter()
                .try_for_each(|it| rescan(library, it, &mut schedule, &log))
        });
        outcome.unwrap_or_else(|error| {
            log.once(format!("Folders in place cannot be scanned. {error}"))
        });
        if !library.pause(TICK) {
            return;
        }
    }
}

fn rescan(library: &Library, folder: &Folder, schedule: &mut Schedule, log: &Log) -> Result<()> {
    // While another process scans the folder, it stays due.
    let Some(scanning) = library.begin_scan(&Actor::OWNER, folder.id)? else {
        return Ok(());
    };
    let (start, mut summary) = (Instant::now(), Summary::default());
    let outcome = scan(library, &scanning, Occasion::Unattended, log, &mut summary);
    schedule.scanned(
        folder.id,
        outcome.clone().unwrap_or_default(),
        start.elapsed(),
    );
    if outcome?.had_changes {
        tracing::info!("Scanned {}: {summary}.", printable(&folder.path));
    }
    Ok(())
}

/// Logs what an unattended import has to say.
struct Log<'a> {
    library: &'a Library,
    /// An unreadable file is met again by every scan.
    said: Mutex<HashSet<blake3::Hash>>,
}

impl<'a> Log<'a> {
    fn new(library: &'a Library) -> Self {
        Self {
            library,
            said: Mutex::default(),
        }
    }

    fn once(&self, line: String) {
        if self.said.lock().insert(blake3::hash(line.as_bytes())) {
            tracing::warn!("{line}");
        }
    }
}

impl Observer for Log<'_> {
    fn notice(&self, notice: Notice) {
        self.once(notice.to_string());
    }

    fn progress(&self, _files: u64) {}

    fn is_stopped(&self) -> bool {
        self.library.is_stopping()
    }
}
