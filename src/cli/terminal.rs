//! How an import or a scan looks on the command line: a bar, notices, a summary, and Ctrl-C.

use std::{
    cmp::Reverse,
    collections::BTreeMap,
    io::{self, Write},
    path::{Path, PathBuf},
    process::ExitCode,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
};

use indicatif::ProgressBar;
use parking_lot::Mutex;
use serde::Serialize;

use super::{DataFolder, print, report};
use crate::{
    import::{self, Notice, Observer, Summary},
    model::{Problem, Result, Subject},
    platform::signals::stop_signal,
};

pub struct Terminal {
    bar: ProgressBar,
    is_stopped: Arc<AtomicBool>,
    /// Kept only for the JSON summary.
    notices: Option<Mutex<Vec<Notice>>>,
    skipped: Mutex<Vec<String>>,
    dry_run: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct JsonSummary<'a> {
    #[serde(flatten)]
    summary: Summary,
    dry_run: bool,
    notices: &'a [Notice],
    skipped_files: &'a [String],
}

impl Terminal {
    pub fn new(json: bool, dry_run: bool) -> Self {
        Self {
            bar: report::file_bar(),
            is_stopped: stop_at_signal(),
            notices: json.then(Mutex::default),
            skipped: Mutex::default(),
            dry_run,
        }
    }

    /// Runs an import of `paths`, and prints its summary even if it fails half-way.
    pub fn follow(
        &self,
        data: &DataFolder,
        paths: &[PathBuf],
        work: impl FnOnce(&mut Summary) -> Result<()>,
    ) -> Result<ExitCode> {
        let mut summary = Summary::default();
        let paths = if self.bar.is_hidden() { &[] } else { paths };
        let counted = |total| self.bar.set_length(total);
        let outcome = import::while_counting(data.path(), paths, counted, || work(&mut summary));
        self.bar.finish_and_clear();
        if let (None, Some(types)) = (&self.notices, by_type(&self.skipped.lock())) {
            writeln!(io::stderr(), "Skipped: {types}.").ok();
        }
        self.print_summary(summary)?;
        outcome?;
        if summary.interrupted {
            let message =
                "Stopped. What was imported is kept: run the same command again to finish.";
            return Err(Problem::Unavailable.of(Subject::Request, message));
        }
        Ok(if summary.failed == 0 {
            ExitCode::SUCCESS
        } else {
            ExitCode::FAILURE
        })
    }

    fn print_summary(&self, summary: Summary) -> Result<()> {
        match &self.notices {
            Some(notices) => {
                let whole = JsonSummary {
                    summary,
                    dry_run: self.dry_run,
                    notices: &notices.lock(),
                    skipped_files: &self.skipped.lock(),
                };
                print(serde_json::to_vec(&whole).unwrap_or_default())
            }
            None if self.dry_run => print(format!("Dry run, nothing was written: {summary}.")),
            None => print(format!("{summary}.")),
        }
    }
}

impl Observer for Terminal {
    fn notice(&self, notice: Notice) {
        self.bar.suspend(|| writeln!(io::stderr(), "{notice}").ok());
        if let Some(notices) = &self.notices {
            notices.lock().push(notice);
        }
    }

    fn advance(&self, _is_unchanged: bool) {
        self.bar.inc(1);
    }

    fn skipped(&self, path: &Path) {
        self.skipped.lock().push(path.display().to_string());
    }

    fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }
}

/// Such as `3 .docx, 1 with no ending`, for the ten commonest endings.
fn by_type(paths: &[String]) -> Option<String> {
    let mut counts = BTreeMap::<_, u64>::new();
    for path in paths {
        let ending = Path::new(path)
            .extension()
            .map(|it| import::printable(it.as_ref()).to_lowercase());
        *counts
            .entry(ending.map_or("with no ending".into(), |it| format!(".{it}")))
            .or_default() += 1;
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| Reverse(count));
    let others: u64 = counts.drain(counts.len().min(10)..).map(|it| it.1).sum();
    counts.extend((others > 0).then(|| ("of other types".into(), others)));
    let parts = Vec::from_iter(counts.iter().map(|(name, count)| format!("{count} {name}")));
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// A flag that SIGINT or SIGTERM raises. A second signal ends the process at once, which is as safe.
pub fn stop_at_signal() -> Arc<AtomicBool> {
    let is_stopped = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&is_stopped);
    let listen = async move {
        stop_signal()?.await;
        flag.store(true, Ordering::Relaxed);
        stop_signal()?.await;
        std::process::exit(1)
    };
    thread::spawn(|| -> io::Result<()> {
        tokio::runtime::Builder::new_current_thread()
            .enable_io()
            .build()?
            .block_on(listen)
    });
    is_stopped
}
