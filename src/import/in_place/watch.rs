//! Decides when a running server scans each folder: at start, soon after the system reports a
//! change, and at intervals in case it does not. A reported change has only its own part scanned.

use std::{
    collections::BTreeMap,
    mem::take,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

use notify::{Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use parking_lot::Mutex;

use super::scan::Scanned;
use crate::{
    import::{Part, examine::QUIET, litter::has_litter},
    model::{Folder, FolderId},
    platform::{
        file_system::is_remote,
        paths::{Identity, identity, real},
    },
};

/// The pause after a scan: at least so long, and at least so many times what the scan took.
struct Pause(Duration, u32);

/// Before the next scan, while changes keep coming.
const BUSY: Pause = Pause(Duration::ZERO, 3);
/// Where the system does not report changes.
const POLLED: Pause = Pause(Duration::from_secs(5), 20);
/// That pause grows by itself with each scan that finds nothing, up to so many times.
const MOST_QUIET_SCANS: u32 = 12;
/// Where it seems to. It may still miss some, such as those behind a link.
const WATCHED: Pause = Pause(Duration::from_secs(60 * 60), 200);
/// Changes come in bursts, such as the two halves of a move.
const SETTLE: Duration = Duration::from_millis(500);

/// The folders that are watched, each with the time of its next scan.
pub struct Schedule {
    library: PathBuf,
    folders: BTreeMap<FolderId, Watched>,
}

struct Watched {
    path: PathBuf,
    /// It differs when a drive is mounted there, or unmounted.
    identity: Option<Identity>,
    /// Reports changes for as long as it is kept.
    _watcher: Option<RecommendedWatcher>,
    /// What the watcher has reported, and no plan has taken in yet.
    news: Arc<Mutex<Part>>,
    is_polled: bool,
    /// Whether the next scan is expected to find something.
    is_announced: bool,
    /// What the next scan is to look at, unless a whole one is due.
    pending: Part,
    /// How many scans in a row have found nothing.
    quiet_scans: u32,
    not_before: Instant,
    due: Instant,
    whole_due: Instant,
}

impl Schedule {
    /// What happens in the library's own folder is no news.
    pub fn new(library: &Path) -> Self {
        Self {
            library: real(library).unwrap_or_else(|_| library.to_owned()),
            folders: BTreeMap::new(),
        }
    }

    /// Follows the library's list of folders and the system's reports, and says when a scan is due.
    pub fn follow(&mut self, folders: &[Folder]) -> Option<Instant> {
        self.folders.retain(|id, watched| {
            let is_same = |folder: &Folder| folder.id == *id && folder.path == watched.path;
            folders.iter().any(is_same) && identity(&watched.path) == watched.identity
        });
        let due = |folder: &Folder| {
            let watched = self.folders.entry(folder.id);
            watched
                .or_insert_with(|| Watched::new(&folder.path, &self.library))
                .due()
        };
        folders.iter().map(due).min()
    }

    /// The part of a folder that is due, if any is. The caller scans it now.
    pub fn take_due(&mut self, id: FolderId) -> Option<Part> {
        let now = Instant::now();
        let watched = self.folders.get_mut(&id).filter(|it| it.due <= now)?;
        let pending = take(&mut watched.pending);
        Some(if watched.whole_due <= now {
            Part::whole()
        } else {
            pending
        })
    }

    /// Plans a folder's next scan, after one of this part that found this and took so long.
    pub fn scanned(&mut self, id: FolderId, part: &Part, scanned: Scanned, took: Duration) {
        let Some(watched) = self.folders.get_mut(&id) else {
            return;
        };
        // What was reported during the scan may have come too late for it.
        let mut news = watched.news.lock();
        news.merge(std::mem::replace(&mut watched.pending, scanned.waiting));
        let was_silent = !watched.is_announced && news.is_empty();
        drop(news);
        watched.is_polled |= scanned.had_changes && was_silent;
        watched.is_announced = !watched.pending.is_empty();
        // A scan that imported much says nothing about the cost of the next.
        let cost = if scanned.had_changes {
            took.min(QUIET)
        } else {
            took
        };
        watched.quiet_scans = if scanned.had_changes {
            0
        } else {
            watched.quiet_scans.saturating_add(1)
        };
        let after = |Pause(least, times)| Instant::now() + least.max(cost * times);
        watched.not_before = after(BUSY);
        if part.is_whole() {
            let quiet_scans = watched.quiet_scans.clamp(1, MOST_QUIET_SCANS);
            watched.whole_due = match watched.is_polled {
                true => after(Pause(POLLED.0 * quiet_scans, POLLED.1)),
                false => after(WATCHED),
            };
        }
        watched.due = match watched.pending.is_empty() {
            true => watched.whole_due,
            false => after(Pause(QUIET / 2, BUSY.1)),
        };
    }
}

impl Watched {
    fn new(path: &Path, library: &Path) -> Self {
        let news = Arc::default();
        let identity = identity(path);
        let watcher = identity.and_then(|_| {
            let watcher = start_watcher(path, library, Arc::clone(&news));
            let polling = |error: &notify::Error| {
                tracing::info!(
                    "{} is polled, since it cannot be watched: {error}",
                    path.display()
                );
            };
            watcher.inspect_err(polling).ok()
        });
        Self {
            path: path.to_owned(),
            identity,
            is_polled: watcher.is_none() || is_remote(path),
            _watcher: watcher,
            news,
            is_announced: true,
            pending: Part::default(),
            quiet_scans: 0,
            not_before: Instant::now(),
            due: Instant::now(),
            whole_due: Instant::now(),
        }
    }

    fn due(&mut self) -> Instant {
        let now = Instant::now();
        let news = take(&mut *self.news.lock());
        if !news.is_empty() {
            self.is_announced = true;
            self.pending.merge(news);
            self.due = self.due.min(self.not_before.max(now + SETTLE));
        }
        self.due
    }
}

fn start_watcher(
    folder: &Path,
    library: &Path,
    news: Arc<Mutex<Part>>,
) -> notify::Result<RecommendedWatcher> {
    let (root, library) = (folder.to_owned(), library.to_owned());
    let on_event = move |event: notify::Result<Event>| {
        let paths = event.map(|it| it.paths).unwrap_or_default();
        let mut news = news.lock();
        // An error or an event without a path means that changes may have been lost.
        if paths.is_empty() {
            *news = Part::whole();
        }
        for path in paths {
            let below = path.strip_prefix(&root).unwrap_or(Path::new(""));
            let is_in_library = path.starts_with(&library) && !root.starts_with(&library);
            if !is_in_library && !has_litter(below) {
                news.add(below.to_owned());
            }
        }
    };
    let config = notify::Config::default()
        .with_follow_symlinks(false)
        .with_event_kinds(EventKindMask::CORE);
    let mut watcher = RecommendedWatcher::new(on_event, config)?;
    watcher.watch(folder, RecursiveMode::Recursive)?;
    Ok(watcher)
}
