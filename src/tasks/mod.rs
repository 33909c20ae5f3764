//! The one runner of background work. It sleeps until something is due, and then gives each kind of
//! task a thread, so that a slow download holds up no scan.

mod convert;
mod download;
mod drives;
mod duplicates;
mod examine;
mod gallery;
mod import;
mod meaning;
mod reporter;
mod scan;
mod scheduled_copy;
mod verify;
mod webhook;

use std::{
    collections::HashSet,
    panic::{self, AssertUnwindSafe},
    thread::{self, Scope},
    time::Duration,
};

use parking_lot::Mutex;

use self::{drives::Drives, scan::Watcher};
use crate::{
    library::{JobHandle, Library},
    model::{
        Actor, Error, Failure, Problem, Result, Snapshot, Subject, Task, TaskKind, Time, Work,
    },
    platform::process,
};

/// How soon the runner notices what another process has queued or changed. Looking reads only what
/// the system has in memory, so it wakes no disk.
const POLL: Duration = Duration::from_secs(2);
const TIDY_EVERY: Duration = Duration::from_secs(5 * 60);
/// How long to wait when the queue itself cannot be read or changed, as on a full disk.
const AFTER_TROUBLE: Duration = Duration::from_secs(30);

/// A task's last words, if it has any worth showing, or its failure.
pub type Outcome = Result<Option<String>, Failure>;

/// Writes a change as webhooks get it, which is the szurubooru API's business.
pub type Encoder = fn(&Library, &Snapshot) -> Result<Vec<u8>>;

/// One attempt at a task.
struct Attempt<'a> {
    library: &'a Library,
    task: &'a Task,
    actor: &'a Actor,
    job: &'a JobHandle,
}

impl Attempt<'_> {
    fn is_wanted(&self) -> bool {
        !self.library.is_stopping() && !self.job.is_cancelled()
    }

    fn require_wanted(&self) -> Result<()> {
        match self.is_wanted() {
            true => Ok(()),
            false => Err(Problem::Unavailable.of(Subject::Request, "The task was broken off.")),
        }
    }
}

pub struct Runner<'a> {
    library: &'a Library,
    encode: Encoder,
    /// Hears how each attempt ended.
    report: &'a (dyn Fn(&Task, &Outcome) + Sync),
    /// Only a server watches folders.
    watcher: Option<Watcher>,
    drives: Mutex<Drives>,
    state: Mutex<State>,
}

struct State {
    /// The kinds that have a thread.
    busy: HashSet<TaskKind>,
    /// When the chores were last done.
    tidied: Option<Time>,
    /// Why the queue could not be worked through, and when that was.
    trouble: Option<(Error, Time)>,
}

impl<'a> Runner<'a> {
    pub fn new(
        library: &'a Library,
        encode: Encoder,
        report: &'a (dyn Fn(&Task, &Outcome) + Sync),
    ) -> Self {
        if !library.is_read_only()
            && let Err(error) = library
                .register_webhooks()
                .and_then(|()| library.resume_reexamination())
                .and_then(|()| library.resume_indexing())
        {
            tracing::warn!("{error}");
        }
        Self {
            library,
            encode,
            report,
            watcher: None,
            drives: Mutex::default(),
            state: Mutex::new(State {
                busy: HashSet::new(),
                tidied: None,
                trouble: None,
            }),
        }
    }

    /// Works until the library stops. What the stop cuts short is done again at the next start.
    pub fn serve(mut self) {
        if let Err(error) = self.library.warm_up() {
            tracing::warn!("{error}");
        }
        process::release_memory();
        self.watcher = Some(Watcher::new(self.library));
        thread::scope(|scope| {
            while !self.library.is_stopping() && !self.library.is_read_only() {
                let next = self.start_due(scope).unwrap_or_else(|error| {
                    self.hold_up(error);
                    None
                });
                self.sleep_until(next);
            }
        });
    }

    /// Does all that is due, and waits for what another process is doing of it.
    pub fn run_due(self) -> Result<()> {
        thread::scope(|scope| {
            while !self.library.is_stopping() {
                let was_idle = self.state.lock().busy.is_empty();
                let next = self.start_due(scope)?;
                let state = self.state.lock();
                if let Some((error, _)) = &state.trouble {
                    return Err(error.clone());
                }
                if was_idle && state.busy.is_empty() && next.is_none_or(|it| it > Time::now()) {
                    break;
                }
                drop(state);
                self.sleep_until(next);
            }
            Ok(())
        })
    }

    /// A time in the past is that of work under way, whose end wakes the runner.
    fn sleep_until(&self, next: Option<Time>) {
        let left = next.and_then(|it| u64::try_from(it.0 - Time::now().0).ok());
        self.library
            .wait_for_work(left.map_or(POLL, |it| POLL.min(Duration::from_micros(it))));
    }

    /// Gives a thread to each kind that has work, and returns the earliest time of any work.
    fn start_due<'s>(&'s self, scope: &'s Scope<'s, '_>) -> Result<Option<Time>> {
        let (library, now) = (self.library, Time::now());
        let tidied = {
            let mut state = self.state.lock();
            state
                .trouble
                .take_if(|(_, time)| time.plus(AFTER_TROUBLE) < now);
            if state.trouble.is_some() {
                return Ok(None);
            }
            state.tidied
        };
        library.follow_cancellations()?;
        library.queue_webhooks()?;
        library.queue_due_subscriptions()?;
        library.queue_due_copies(|waiting| self.drives.lock().appeared(waiting))?;
        let mut times = library.task_times()?;
        times.push((
            TaskKind::Housekeeping,
            tidied.map_or(now, |it| it.plus(TIDY_EVERY)),
        ));
        if let Some(watcher) = &self.watcher {
            times.extend(
                watcher
                    .next_scan(library)?
                    .map(|time| (TaskKind::Scan, time)),
            );
        }
        for &(kind, _) in times.iter().filter(|(_, due)| *due <= Time::now()) {
            if self.state.lock().busy.contains(&kind) {
                continue;
            }
            let Some(lock) = library.lock_tasks(kind) else {
                continue;
            };
            self.state.lock().busy.insert(kind);
            let work = move || {
                process::lower_thread_priority();
                contained(|| self.work_through(kind)).unwrap_or_else(|error| self.hold_up(error));
                drop(lock);
                self.state.lock().busy.remove(&kind);
                library.wake_runner();
            };
            if let Err(error) = thread::Builder::new().spawn_scoped(scope, work) {
                self.state.lock().busy.remove(&kind);
                return Err(Problem::Unavailable.of(
                    Subject::Library,
                    format!("No thread can be started: {error}."),
                ));
            }
        }
        Ok(times.into_iter().map(|(_, due)| due).min())
    }

    fn hold_up(&self, error: Error) {
        tracing::warn!("The tasks are held up. {error}");
        self.state.lock().trouble = Some((error, Time::now()));
    }

    fn work_through(&self, kind: TaskKind) -> Result<()> {
        if kind == TaskKind::Housekeeping {
            let is_first = self.state.lock().tidied.replace(Time::now()).is_none();
            self.library.tidy(is_first && self.watcher.is_some());
            process::release_memory();
            return Ok(());
        }
        while !self.library.is_stopping()
            && let Some((task, actor)) = self.library.start_task(kind)?
        {
            self.attempt(&task, &actor)?;
        }
        match &self.watcher {
            Some(watcher) if kind == TaskKind::Scan => watcher.scan_due(self.library),
            _ => Ok(()),
        }
    }

    fn attempt(&self, task: &Task, actor: &Actor) -> Result<()> {
        let (library, job) = (self.library, self.library.start_task_job(task));
        let attempt = Attempt {
            library,
            task,
            actor,
            job: &job,
        };
        let outcome = contained(|| Ok(self.perform(&attempt)))
            .unwrap_or_else(|error| Err(Failure::lasting(error)));
        if library.is_stopping() {
            return Ok(());
        }
        let outcome = match outcome {
            Err(_) if job.is_cancelled() => Ok(Some("Cancelled.".to_owned())),
            other => other,
        };
        (self.report)(task, &outcome);
        match &outcome {
            Ok(Some(text)) => job.finish(Ok(text.clone())),
            Err(failure) if task.pause_after(failure).is_none() => {
                job.finish(Err(failure.error.clone()))
            }
            // A task that will be tried again shows its reason while it waits.
            Ok(None) | Err(_) => job.withdraw(),
        }
        library.end_task(task, outcome.as_ref().err())
    }

    fn perform(&self, attempt: &Attempt) -> Outcome {
        match &attempt.task.work {
            Work::Download(download) => download::run(attempt, download),
            Work::Import { paths, base } => import::run(attempt, paths, base),
            Work::Scan { folder, .. } => scan::run(attempt, *folder, self.watcher.as_ref()),
            Work::Model => meaning::download(attempt),
            Work::Meaning => meaning::index(attempt),
            Work::Subscription { id, .. } => gallery::subscription(attempt, *id),
            Work::ScheduledCopy { id, .. } => scheduled_copy::run(attempt, *id),
            Work::Verify => verify::run(attempt),
            Work::Examine => examine::run(attempt),
            Work::Convert { post, format } => convert::run(attempt, *post, *format),
            Work::Duplicates => duplicates::compare(attempt),
            Work::Copies => duplicates::find_copies(attempt),
            Work::PixelHashes { posts } => duplicates::hash_pixels(attempt, posts),
            Work::Webhook { digest, .. } => webhook::run(attempt, digest, self.encode),
        }
    }
}

/// Turns a panic into an error.
fn contained<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "pocketbooru has a fault, which its log describes.";
        Err(Problem::Storage.of(Subject::Request, message))
    })
}
