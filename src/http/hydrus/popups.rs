//! The routes for popups, which are the library's jobs.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    call::Call,
    parameters::{missing, present, wrong},
    reply::Reply,
    search::Digits,
};
use crate::model::{
    Error, Gauge, Job, JobKey, JobOptions, JobReport, JobState, PostId, Problem, Result, Subject,
};

/// Hydrus's window has room for this many, oldest first.
const IN_VIEW: usize = 10;

#[derive(Serialize)]
struct Status {
    key: String,
    creation_time: f64,
    had_error: bool,
    is_cancellable: bool,
    is_cancelled: bool,
    is_done: bool,
    is_pausable: bool,
    /// Nothing here pauses a job.
    is_paused: bool,
    is_working: bool,
    nice_string: String,
    #[serde(flatten)]
    parts: Parts,
}

#[derive(Serialize)]
struct Parts {
    #[serde(skip_serializing_if = "Option::is_none")]
    status_title: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    status_text_1: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    status_text_2: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    popup_gauge_1: Option<(u64, Option<u64>)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    popup_gauge_2: Option<(u64, Option<u64>)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    traceback: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    api_data: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attached_files_mergable: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<Files>,
}

#[derive(Serialize)]
struct Files {
    hashes: Vec<Digits>,
    label: String,
}

fn status(call: &Call, job: Job) -> Result<Status> {
    let (is_running, had_error) = (job.is_running(), job.state == JobState::Failed);
    let report = job.report;
    let lines = [&report.title].into_iter().chain(&report.texts).flatten();
    let nice_string = Vec::from_iter(lines.map(String::as_str)).join("\n");
    let files = Files {
        hashes: call.digits(&report.posts)?,
        label: report.posts_label.unwrap_or_else(|| "new files".to_owned()),
    };
    let [status_text_1, status_text_2] = report.texts;
    let [popup_gauge_1, popup_gauge_2] = report.gauges.map(|it| it.map(|it| (it.done, it.total)));
    Ok(Status {
        key: job.key.to_string(),
        creation_time: job.created.0 as f64 / 1e6,
        had_error,
        is_cancellable: is_running && job.options.cancellable,
        is_cancelled: job.state == JobState::Cancelled,
        is_done: !is_running,
        is_pausable: is_running && job.options.pausable,
        is_paused: false,
        is_working: is_running,
        nice_string,
        parts: Parts {
            status_title: report.title,
            traceback: status_text_1.clone().filter(|_| had_error),
            status_text_1,
            status_text_2,
            popup_gauge_1,
            popup_gauge_2,
            api_data: report.data,
            attached_files_mergable: job.options.mergeable.then_some(true),
            files: Some(files).filter(|it| !it.hashes.is_empty()),
        },
    })
}

#[derive(Serialize)]
struct Statuses {
    job_statuses: Vec<Status>,
}

pub fn list(call: &mut Call) -> Result<Reply> {
    let only_in_view = call.parameters.take_one("only_in_view")? == Some(true);
    call.no_input()?;
    let jobs = call.library().jobs(&call.actor)?.into_iter().rev();
    let jobs = jobs.take(if only_in_view { IN_VIEW } else { usize::MAX });
    let job_statuses = jobs.map(|job| status(call, job)).collect::<Result<_>>()?;
    call.reply(&Statuses { job_statuses })
}

/// What is absent stays as it is, and null removes.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Changes {
    #[serde(deserialize_with = "present")]
    status_title: Option<Option<String>>,
    #[serde(deserialize_with = "present")]
    status_text_1: Option<Option<String>>,
    #[serde(deserialize_with = "present")]
    status_text_2: Option<Option<String>>,
    #[serde(deserialize_with = "present")]
    popup_gauge_1: Option<Option<(u64, Option<u64>)>>,
    #[serde(deserialize_with = "present")]
    popup_gauge_2: Option<Option<(u64, Option<u64>)>>,
    #[serde(deserialize_with = "present")]
    api_data: Option<Option<serde_json::Map<String, Value>>>,
    #[serde(deserialize_with = "present")]
    files_label: Option<Option<String>>,
    #[serde(skip)]
    posts: Option<Vec<PostId>>,
}

impl Changes {
    /// Takes the last parameters.
    fn take(call: &mut Call) -> Result<Self> {
        let files = call.optional_files()?;
        let mut changes: Self = call.input()?;
        changes.posts = match (files, &changes.files_label) {
            (Some(files), None | Some(None)) if !files.is_empty() => {
                return Err(missing("files_label"));
            }
            (Some(files), _) => Some(call.library().posts_for_job(&call.actor, &files)?),
            (None, Some(None)) => Some(Vec::new()),
            (None, _) => None,
        };
        Ok(changes)
    }

    fn apply(self, report: &mut JobReport) {
        fn set<T>(field: &mut T, change: Option<T>) {
            if let Some(value) = change {
                *field = value;
            }
        }
        let gauge = |given: Option<_>| given.map(|(done, total)| Gauge { done, total });
        set(&mut report.title, self.status_title);
        set(&mut report.texts[0], self.status_text_1);
        set(&mut report.texts[1], self.status_text_2);
        set(&mut report.gauges[0], self.popup_gauge_1.map(gauge));
        set(&mut report.gauges[1], self.popup_gauge_2.map(gauge));
        set(
            &mut report.data,
            self.api_data.map(|data| data.map(Value::Object)),
        );
        set(&mut report.posts_label, self.files_label);
        set(&mut report.posts, self.posts);
    }
}

#[derive(Deserialize)]
struct Options {
    is_cancellable: Option<bool>,
    is_pausable: Option<bool>,
    attached_files_mergable: Option<bool>,
}

#[derive(Serialize)]
struct One {
    job_status: Status,
}

pub fn add(call: &mut Call) -> Result<Reply> {
    let given: Options = call.parameters.take()?;
    let options = JobOptions {
        cancellable: given.is_cancellable == Some(true),
        pausable: given.is_pausable == Some(true),
        mergeable: given.attached_files_mergable == Some(true),
    };
    let mut report = JobReport::default();
    Changes::take(call)?.apply(&mut report);
    let job = call.library().announce_job(&call.actor, options, report)?;
    call.reply(&One {
        job_status: status(call, job)?,
    })
}

fn job_key(call: &mut Call) -> Result<JobKey> {
    let key = call.parameters.take_one::<String>("job_status_key")?;
    key.ok_or_else(|| missing("job_status_key"))?.parse()
}

/// Hydrus answers an unknown key with 400, where the rest of its API would with 404.
fn as_hydrus(error: Error) -> Error {
    match error.problem {
        Problem::NotFound => Problem::Invalid.of(Subject::Parameter, error.message),
        _ => error,
    }
}

/// Runs an operation on the job that the last parameter names.
fn act<T>(call: &mut Call, operation: impl FnOnce(&Call, JobKey) -> Result<T>) -> Result<Reply> {
    let key = job_key(call)?;
    call.no_input()?;
    operation(call, key)
        .map(|_| Reply::Empty)
        .map_err(as_hydrus)
}

pub fn update(call: &mut Call) -> Result<Reply> {
    let (key, changes) = (job_key(call)?, Changes::take(call)?);
    let job = call
        .library()
        .update_job(&call.actor, key, |report| changes.apply(report));
    call.reply(&One {
        job_status: status(call, job.map_err(as_hydrus)?)?,
    })
}

/// Only Hydrus's own downloaders put a button on a popup.
pub fn call_user_callable(call: &mut Call) -> Result<Reply> {
    act(call, |call, key| -> Result<()> {
        call.library().job(&call.actor, key)?;
        Err(wrong("job_status_key", "that job has no user callable"))
    })
}

pub fn cancel(call: &mut Call) -> Result<Reply> {
    act(call, |call, key| {
        call.library().cancel_job(&call.actor, key)
    })
}

pub fn dismiss(call: &mut Call) -> Result<Reply> {
    act(call, |call, key| {
        call.library().dismiss_job(&call.actor, key)
    })
}

pub fn finish(call: &mut Call) -> Result<Reply> {
    act(call, |call, key| {
        call.library().finish_job(&call.actor, key, None)
    })
}

pub fn finish_and_dismiss(call: &mut Call) -> Result<Reply> {
    let linger = Duration::from_secs(call.parameters.take_one("seconds")?.unwrap_or(0));
    act(call, |call, key| {
        call.library().finish_job(&call.actor, key, Some(linger))
    })
}
