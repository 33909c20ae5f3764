//! The board of jobs: the progress and results of this process's work, and the messages of Hydrus
//! apps. It lives in memory.

use std::{collections::HashSet, sync::Arc, time::Duration};

use parking_lot::Mutex;

use super::listing::as_job;
use crate::{
    library::Library,
    model::{
        Actor, Error, Gauge, Job, JobKey, JobOptions, JobReport, JobState, PostId, Privilege,
        Problem, Result, Subject, Task, Time, UserId,
    },
};

/// A new job beyond this many pushes out the oldest that has ended, and a failed one last.
const MOST_JOBS: usize = 200;
pub const MOST_POSTS: usize = 10_000;
/// In bytes, for a job's texts and data together.
const LONGEST_REPORT: usize = 64 * 1024;

/// Oldest first.
#[derive(Clone, Default)]
pub struct Board(Arc<Mutex<Vec<Entry>>>);

struct Entry {
    job: Job,
    dismissed_from: Option<Time>,
}

/// How background work reports, and learns of a cancel. Dropped unfinished, its job has failed.
pub struct JobHandle {
    board: Board,
    key: JobKey,
}

impl Board {
    fn with<T>(&self, work: impl FnOnce(&mut Vec<Entry>) -> T) -> T {
        let (mut entries, now) = (self.0.lock(), Time::now());
        entries.retain(|it| it.dismissed_from.is_none_or(|time| time > now));
        work(&mut entries)
    }

    pub fn add(&self, job: Job) {
        self.with(|entries| {
            entries.retain(|it| it.job.key != job.key);
            let done = entries.iter().position(|it| it.job.state == JobState::Done);
            let ended = done.or_else(|| entries.iter().position(|it| !it.job.is_running()));
            if let Some(oldest) = ended.filter(|_| entries.len() >= MOST_JOBS) {
                entries.remove(oldest);
            }
            entries.push(Entry {
                job,
                dismissed_from: None,
            });
        });
    }

    pub fn remove(&self, key: JobKey) {
        self.with(|entries| entries.retain(|it| it.job.key != key));
    }

    pub fn running(&self) -> Vec<Job> {
        self.with(|entries| {
            entries
                .iter()
                .map(|it| &it.job)
                .filter(|job| job.is_running())
                .cloned()
                .collect()
        })
    }

    /// Says whether the job was on the board.
    pub fn cancel(&self, key: JobKey) -> bool {
        self.entry(key, |entry| entry.end(JobState::Cancelled))
            .is_some()
    }

    fn entry<T>(&self, key: JobKey, work: impl FnOnce(&mut Entry) -> T) -> Option<T> {
        self.with(|entries| entries.iter_mut().find(|it| it.job.key == key).map(work))
    }
}

impl Entry {
    /// The first end counts: a cancelled job stays cancelled when its work has wound up.
    fn end(&mut self, state: JobState) {
        if self.job.is_running() {
            self.job.state = state;
        }
    }
}

impl Library {
    /// Shows work that this program does for `actor`, whose right to it the caller has checked.
    pub fn start_job(&self, actor: &Actor, title: impl Into<String>) -> JobHandle {
        let options = JobOptions {
            cancellable: true,
            ..JobOptions::default()
        };
        let report = JobReport {
            title: Some(title.into()),
            ..JobReport::default()
        };
        self.show_job(new_job(actor, options, report))
    }

    /// Shows a task that this process has started.
    pub fn start_task_job(&self, task: &Task) -> JobHandle {
        let mut job = as_job(task.clone());
        job.report.texts = Default::default();
        self.show_job(job)
    }

    fn show_job(&self, job: Job) -> JobHandle {
        let handle = JobHandle {
            board: self.jobs.clone(),
            key: job.key,
        };
        self.jobs.add(job);
        handle
    }

    /// Shows a message from another program, or work that it does.
    pub fn announce_job(
        &self,
        actor: &Actor,
        options: JobOptions,
        report: JobReport,
    ) -> Result<Job> {
        self.require(actor, Privilege::JobsManage)?;
        let job = new_job(actor, options, within_limits(report)?);
        if let Some(merged) = self.merge_job(&job)? {
            return self.without_hidden_posts(actor, merged);
        }
        let running = self.jobs.running().len();
        if job.is_running() && running >= MOST_JOBS {
            let message = format!("{running} jobs are running already. Finish or cancel some.");
            return Err(Problem::TooLarge.of(Subject::Request, message));
        }
        self.jobs.add(job.clone());
        Ok(job)
    }

    fn merge_job(&self, new: &Job) -> Result<Option<Job>> {
        let merges =
            |job: &Job| job.options.mergeable && !job.is_running() && !job.report.posts.is_empty();
        let kind = |job: &Job| (merges(job), job.owner, job.report.posts_label.clone());
        if !merges(new) {
            return Ok(None);
        }
        self.jobs.with(|entries| {
            let Some(Entry { job, .. }) = entries.iter_mut().find(|it| kind(&it.job) == kind(new))
            else {
                return Ok(None);
            };
            let mut report = job.report.clone();
            report.posts.extend(&new.report.posts);
            job.report = within_limits(report)?;
            Ok(Some(job.clone()))
        })
    }

    /// The jobs that the actor may see, newest first.
    pub fn jobs(&self, actor: &Actor) -> Result<Vec<Job>> {
        self.require(actor, Privilege::JobsManage)?;
        let jobs = self.jobs.with(|entries| {
            let jobs = entries.iter().rev().map(|it| &it.job);
            Vec::from_iter(
                jobs.filter(|job| self.may_see_job(actor, job.owner))
                    .cloned(),
            )
        });
        jobs.into_iter()
            .map(|job| self.without_hidden_posts(actor, job))
            .collect()
    }

    pub fn job(&self, actor: &Actor, key: JobKey) -> Result<Job> {
        let job = self.with_job(actor, key, |entry| Ok(entry.job.clone()))?;
        self.without_hidden_posts(actor, job)
    }

    pub(super) fn without_hidden_posts(&self, actor: &Actor, mut job: Job) -> Result<Job> {
        if !job.report.posts.is_empty()
            && let Some(seen) = self.seen_posts(actor)?
        {
            job.report.posts.retain(|post| seen.contains(post.0));
        }
        Ok(job)
    }

    pub fn update_job(
        &self,
        actor: &Actor,
        key: JobKey,
        change: impl FnOnce(&mut JobReport),
    ) -> Result<Job> {
        self.with_job(actor, key, |entry| {
            let mut report = entry.job.report.clone();
            change(&mut report);
            entry.job.report = within_limits(report)?;
            Ok(())
        })?;
        self.job(actor, key)
    }

    pub(super) fn cancel_on_board(&self, actor: &Actor, key: JobKey) -> Result<()> {
        self.with_job(actor, key, |entry| {
            if entry.job.is_cancellable() {
                entry.end(JobState::Cancelled);
            }
            Ok(())
        })
    }

    /// Marks a job as done. It leaves the board after `linger`, or stays until it is dismissed.
    pub fn finish_job(&self, actor: &Actor, key: JobKey, linger: Option<Duration>) -> Result<()> {
        self.with_job(actor, key, |entry| {
            entry.end(JobState::Done);
            entry.dismissed_from = linger
                .map(|span| Time::now().plus(span))
                .or(entry.dismissed_from);
            Ok(())
        })
    }

    /// Takes a job off the board unless it is running, and says whether it did.
    pub(super) fn dismiss_from_board(&self, actor: &Actor, key: JobKey) -> Result<bool> {
        self.with_job(actor, key, |entry| {
            entry.dismissed_from = (!entry.job.is_running()).then_some(Time(0));
            Ok(entry.dismissed_from.is_some())
        })
    }

    fn with_job<T>(
        &self,
        actor: &Actor,
        key: JobKey,
        work: impl FnOnce(&mut Entry) -> Result<T>,
    ) -> Result<T> {
        self.require(actor, Privilege::JobsManage)?;
        let found = self.jobs.entry(key, |entry| {
            self.may_see_job(actor, entry.job.owner)
                .then(|| work(entry))
        });
        found.flatten().unwrap_or_else(|| Err(absent()))
    }

    pub(super) fn may_see_job(&self, actor: &Actor, owner: Option<UserId>) -> bool {
        let is_own = owner.is_some() && owner == actor.user_id();
        is_own || self.allows(actor, Privilege::LibraryManage)
    }
}

impl JobHandle {
    pub fn progress(&self, done: u64, total: Option<u64>) {
        self.report(|report| report.gauges[0] = Some(Gauge { done, total }));
    }

    /// Replaces the job's line of text.
    pub fn say(&self, text: impl Into<String>) {
        self.report(|report| report.texts[0] = Some(text.into()));
    }

    /// Lists a post among the job's results, up to a limit.
    pub fn add_post(&self, post: PostId) {
        self.report(|report| {
            if report.posts.len() < MOST_POSTS {
                report.posts.push(post);
            }
        });
    }

    /// Whether someone has ended the job, so that its work should end too.
    pub fn is_cancelled(&self) -> bool {
        self.board.entry(self.key, |entry| entry.job.is_running()) != Some(true)
    }

    /// Ends the job with its last words, or with the reason why it failed.
    pub fn finish(self, outcome: Result<String>) {
        let (state, text) = match outcome {
            Ok(text) => (JobState::Done, text),
            Err(error) => (JobState::Failed, error.message),
        };
        self.board.entry(self.key, |entry| {
            entry.job.report.texts[0] = Some(text);
            entry.end(state);
        });
    }

    /// Takes the job off the board, for work that turned out to be no news.
    pub fn withdraw(self) {
        self.board.remove(self.key);
    }

    fn report(&self, change: impl FnOnce(&mut JobReport)) {
        self.board
            .entry(self.key, |entry| change(&mut entry.job.report));
    }
}

impl Drop for JobHandle {
    fn drop(&mut self) {
        self.board
            .entry(self.key, |entry| entry.end(JobState::Failed));
    }
}

fn new_job(actor: &Actor, options: JobOptions, report: JobReport) -> Job {
    let is_work = options.cancellable || options.pausable;
    Job {
        key: JobKey(rand::random()),
        owner: actor.user_id(),
        created: Time::now(),
        state: if is_work {
            JobState::Running
        } else {
            JobState::Done
        },
        options,
        report,
        queued: None,
    }
}

fn within_limits(mut report: JobReport) -> Result<JobReport> {
    let mut seen = HashSet::new();
    report.posts.retain(|&post| seen.insert(post));
    let data = report.data.as_ref().map(ToString::to_string);
    let texts = [&report.title, &report.posts_label, &data]
        .into_iter()
        .chain(&report.texts);
    let length: usize = texts.flatten().map(String::len).sum();
    if length > LONGEST_REPORT || report.posts.len() > MOST_POSTS {
        let message = format!(
            "A job holds at most {LONGEST_REPORT} bytes of text and data, and {MOST_POSTS} files."
        );
        return Err(Problem::TooLarge.of(Subject::Request, message));
    }
    Ok(report)
}

pub fn absent() -> Error {
    let message = "There is no job with that key. It may have been dismissed.";
    Problem::NotFound.of(Subject::Parameter, message)
}
