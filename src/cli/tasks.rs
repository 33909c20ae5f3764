//! `tasks`: listing the background work, and doing it without a server.

use std::{
    io::{self, Write},
    process::ExitCode,
    sync::atomic::{AtomicU64, Ordering},
    thread,
    time::Duration,
};

use clap::Subcommand;
use indicatif::ProgressBar;
use serde::Serialize;

use super::{
    data_folder::DataFolder,
    print,
    report::{self, counted},
    terminal::stop_at_signal,
};
use crate::{
    http,
    library::Library,
    model::{Actor, Problem, Result, Subject, Task, TaskId, TaskKind, TaskState, Time},
    tasks::{Outcome, Runner},
};

#[derive(Subcommand)]
pub enum Command {
    /// List what waits, runs or has failed, with the reason
    List {
        /// Print a JSON object for each, one per line
        #[arg(long)]
        json: bool,
    },
    /// Do all that is due, then exit; the status is 1 if a task failed
    Run,
}

#[derive(Serialize)]
struct Listed {
    id: TaskId,
    kind: TaskKind,
    title: String,
    state: TaskState,
    /// When a waiting task may start.
    due: Option<Time>,
    failures: u32,
    reason: Option<String>,
}

impl From<Task> for Listed {
    fn from(task: Task) -> Self {
        Self {
            id: task.id,
            kind: task.work.kind(),
            title: task.work.title(),
            state: task.state,
            due: (task.state == TaskState::Waiting).then_some(task.due),
            failures: task.failures,
            reason: task.reason,
        }
    }
}

pub fn run(data: &DataFolder, command: &Command) -> Result<ExitCode> {
    let library = data.open_existing()?;
    match *command {
        Command::List { json } => list(&library, json),
        Command::Run => run_due(&library),
    }
    .map(|()| ExitCode::SUCCESS)
}

fn list(library: &Library, json: bool) -> Result<()> {
    let tasks = library.tasks(&Actor::OWNER, u32::MAX)?;
    if tasks.is_empty() && !json {
        return print("No task waits, runs or has failed.");
    }
    for task in tasks.into_iter().map(Listed::from) {
        if json {
            print(serde_json::to_vec(&task).unwrap_or_default())?;
            continue;
        }
        let until = task
            .due
            .filter(|&due| due > Time::now())
            .map(|due| due.timestamp().strftime(", until %F %T UTC").to_string());
        print(format!(
            "{:<7}  {}{}",
            task.state,
            task.title,
            until.unwrap_or_default()
        ))?;
        task.reason
            .map_or(Ok(()), |reason| print(format!("         {reason}")))?;
    }
    Ok(())
}

fn run_due(library: &Library) -> Result<()> {
    library.require_writable()?;
    let (bar, is_stopped) = (report::stage_bar(), stop_at_signal());
    let (done, failed) = (AtomicU64::new(0), AtomicU64::new(0));
    let report = |task: &Task, outcome: &Outcome| {
        let (title, count) = (
            task.work.title(),
            if outcome.is_ok() { &done } else { &failed },
        );
        count.fetch_add(1, Ordering::Relaxed);
        bar.suspend(|| match outcome {
            Ok(None) => {}
            Ok(Some(text)) => drop(print(format!("{title}: {text}"))),
            Err(failure) => drop(writeln!(io::stderr(), "Failed: {title}: {}", failure.error)),
        });
    };
    let outcome = thread::scope(|scope| {
        let runner = scope.spawn(|| Runner::new(library, http::snapshot_json, &report).run_due());
        while !runner.is_finished() {
            if is_stopped.load(Ordering::Relaxed) {
                library.stop();
            }
            show_progress(library, &bar);
            thread::sleep(Duration::from_millis(50));
        }
        runner
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    bar.finish_and_clear();
    library.save_index();
    outcome?;
    let failed = failed.into_inner();
    print(format!(
        "{} done, {failed} failed.",
        counted(done.into_inner(), "task")
    ))?;
    let message = match failed {
        _ if library.is_stopping() => "Stopped. Run the same command again to finish.",
        0 => return Ok(()),
        _ => "A task failed. `pocketbooru tasks list` says whether it will be tried again.",
    };
    Err(Problem::Unavailable.of(Subject::Request, message))
}

fn show_progress(library: &Library, bar: &ProgressBar) {
    let jobs = library.jobs(&Actor::OWNER).unwrap_or_default();
    if let Some(job) = jobs.into_iter().rfind(|it| it.is_running()) {
        let gauge = job.report.gauges[0];
        let [text, _] = job.report.texts;
        bar.set_message(Vec::from_iter(job.report.title.into_iter().chain(text)).join(". "));
        bar.set_length(gauge.and_then(|it| it.total).unwrap_or(u64::MAX));
        bar.set_position(gauge.map_or(0, |it| it.done));
    }
}
