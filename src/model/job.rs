//! Notices of work under way: the web client's jobs, and Hydrus's popups.

use std::{fmt, str::FromStr};

use super::{
    Error, PostId, Problem, Result, Subject, Task, TaskId, Time, UserId, excerpt, keywords,
};

/// A task's id, or else random, so that a key from before a restart finds no other job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct JobKey(pub [u8; 32]);

impl From<TaskId> for JobKey {
    fn from(id: TaskId) -> Self {
        let mut key = [0; 32];
        key[28..].copy_from_slice(&id.0.to_be_bytes());
        Self(key)
    }
}

impl JobKey {
    pub fn task(self) -> Option<TaskId> {
        let id = TaskId(u32::from_be_bytes(*self.0.last_chunk()?));
        (Self::from(id) == self).then_some(id)
    }
}

impl fmt::Display for JobKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex::encode(self.0))
    }
}

impl FromStr for JobKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        hex::FromHex::from_hex(text).map(Self).map_err(|_| {
            let message = format!(
                "`{}` is not a job's key, which is 64 hexadecimal digits.",
                excerpt(text)
            );
            Problem::Invalid.of(Subject::Parameter, message)
        })
    }
}

keywords! {
    pub enum JobState("a job's state", Subject::Request) {
        Running = "running",
        Done = "done",
        Failed = "failed",
        Cancelled = "cancelled",
    }
}

/// A progress bar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gauge {
    pub done: u64,
    /// `None` while it is not known.
    pub total: Option<u64>,
}

/// What a job says of itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct JobReport {
    pub title: Option<String>,
    /// Each line of text is shown above the gauge of the same number.
    pub texts: [Option<String>; 2],
    pub gauges: [Option<Gauge>; 2],
    /// The posts that it made or is about.
    pub posts: Vec<PostId>,
    pub posts_label: Option<String>,
    /// Whatever the program behind the job wants to keep with it.
    pub data: Option<serde_json::Value>,
}

/// What the program behind a job will heed. With neither a cancel nor a pause to heed, a job is a
/// mere message, and is done from the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct JobOptions {
    pub cancellable: bool,
    pub pausable: bool,
    /// Its posts join those of an earlier such job with the same label.
    pub mergeable: bool,
}

#[derive(Clone, Debug)]
pub struct Job {
    pub key: JobKey,
    /// `None` for what the server does by itself.
    pub owner: Option<UserId>,
    pub created: Time,
    pub state: JobState,
    pub options: JobOptions,
    pub report: JobReport,
    /// Its task, while that waits or after it has failed.
    pub queued: Option<Task>,
}

impl Job {
    pub fn is_running(&self) -> bool {
        self.state == JobState::Running
    }

    pub fn is_cancellable(&self) -> bool {
        self.is_running() && self.options.cancellable
    }
}
