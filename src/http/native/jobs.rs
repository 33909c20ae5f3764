//! The routes of the board of jobs.

use serde::Serialize;
use utoipa::ToSchema;

use super::replies::Done;
use crate::{
    http::call::Call,
    model::{self, JobKey, JobState, PostId, Problem, Result, Subject, TaskKind, TaskState, Time},
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Job {
    id: String,
    title: String,
    text: Option<String>,
    state: JobState,
    done: Option<u64>,
    total: Option<u64>,
    cancellable: bool,
    /// Whether a cancel only pauses it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pausable: bool,
    /// When a job that has not begun, or that will be tried again, may start. Its state is `running`.
    #[serde(skip_serializing_if = "Option::is_none")]
    due_time: Option<Time>,
    /// Whether it has failed, and `POST /job/{key}/retry` would try it again now.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    retryable: bool,
    post_ids: Vec<PostId>,
    creation_time: Time,
}

impl From<model::Job> for Job {
    fn from(job: model::Job) -> Self {
        let (cancellable, report) = (job.is_cancellable(), job.report);
        let gauge = report.gauges[0].or(report.gauges[1]);
        let mut lines = [report.title].into_iter().chain(report.texts).flatten();
        Self {
            id: job.key.to_string(),
            title: lines
                .next()
                .or(report.posts_label)
                .unwrap_or_else(|| "A message from an app".to_owned()),
            text: lines.reduce(|text, line| format!("{text}\n{line}")),
            state: job.state,
            done: gauge.map(|it| it.done),
            total: gauge.and_then(|it| it.total),
            cancellable,
            pausable: job.options.pausable && job.key.task().is_some(),
            due_time: job
                .queued
                .as_ref()
                .filter(|it| it.state == TaskState::Waiting)
                .map(|it| it.due),
            retryable: job.queued.is_some_and(|it| it.failures > 0),
            post_ids: report.posts,
            creation_time: job.created,
        }
    }
}

#[derive(Serialize, ToSchema)]
pub struct Jobs {
    results: Vec<Job>,
    /// The first of the downloads whose turn has not come.
    queued: Vec<Job>,
}

pub fn list(call: &Call) -> Result<Jobs> {
    let is_queued = |job: &model::Job| {
        job.queued
            .as_ref()
            .is_some_and(|it| it.work.kind() == TaskKind::Download && it.failures == 0)
    };
    let jobs = call.library().jobs_and_tasks(&call.actor)?;
    let (queued, results): (Vec<_>, Vec<_>) = jobs.into_iter().partition(is_queued);
    Ok(Jobs {
        results: results.into_iter().map(Job::from).collect(),
        queued: queued.into_iter().rev().map(Job::from).collect(),
    })
}

pub fn cancel(call: &Call) -> Result<Done> {
    call.library().cancel_job(&call.actor, key(call))?;
    Ok(Done {})
}

pub fn retry(call: &Call) -> Result<Done> {
    call.library().retry_job(&call.actor, key(call))?;
    Ok(Done {})
}

pub fn dismiss(call: &Call) -> Result<Done> {
    if !call.library().dismiss_job(&call.actor, key(call))? {
        let message = "That job is still running. Cancel it, or wait for its end.";
        return Err(Problem::InUse.of(Subject::Request, message));
    }
    Ok(Done {})
}

/// What is no key stands for one that no job has.
fn key(call: &Call) -> JobKey {
    call.segment(0).parse().unwrap_or(JobKey([0; 32]))
}
