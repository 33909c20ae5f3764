//! How a backup, a restore and a check look on the command line.

use std::{process::ExitCode, time::Duration};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use super::print;
use crate::{
    library::{Damage, Progress, Transfer},
    model::{Problem, Result, Subject},
};

/// A bar for work that goes file by file. It shows only on a terminal.
pub fn file_bar() -> ProgressBar {
    bar("{wide_bar} {human_pos}/{human_len} files, {eta} left")
}

/// A bar for work in named stages, some of which cannot tell how far they are.
pub fn stage_bar() -> ProgressBar {
    let bar = bar("{spinner} {msg} {wide_bar} {percent}%, {elapsed}");
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}

fn bar(template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template);
    ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

pub fn with_progress<T>(work: impl FnOnce(Progress) -> T) -> T {
    let bar = file_bar();
    let outcome = work(&|total| {
        bar.set_length(total);
        bar.inc(1);
    });
    bar.finish_and_clear();
    outcome
}

pub fn damage(damage: &[Damage]) -> Result<()> {
    damage
        .iter()
        .try_for_each(|it| print(format!("Damaged: {it}.")))
}

/// Fails if some files were not copied. `lack` says what that means, as in "the backup lacks".
pub fn conclude_transfer(transfer: &Transfer, lack: &str) -> Result<ExitCode> {
    if transfer.damage.is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    let message = format!(
        "All else was copied, but {lack} the {} named above. \
         Uploading or importing a good copy of a file mends its post.",
        counted(transfer.damage.len() as u64, "damaged or missing file")
    );
    Err(Problem::Storage.of(Subject::Library, message))
}

/// `1 file`, `1,200 files`.
pub fn counted(count: u64, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", HumanCount(count))
}
