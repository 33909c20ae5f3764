//! `sync`: making this library and another equal.

use std::{
    io::{self, IsTerminal, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::Args;
use indicatif::{HumanCount, ProgressBar};

use super::{DataFolder, print, report::counted, terminal, transfer};
use crate::{
    model::{Error, Problem, Result, Subject, sync::Tally},
    remote,
    store::Store,
    sync::{self, Other, Summary, Watch},
};

#[derive(Args)]
#[command(
    after_help = "A URL needs an administrator's name and token or password, which are asked for. \
    Without a terminal, pipe in NAME:SECRET, or set POCKETBOORU_REMOTE_USER and \
    POCKETBOORU_REMOTE_SECRET."
)]
pub struct Options {
    /// A data folder, an empty folder to start a copy in, or another pocketbooru's URL
    other: PathBuf,
    /// Copy only the posts that match. Those that both sides have are synced regardless
    #[arg(long, allow_hyphen_values = true)]
    query: Option<String>,
    /// Say what would be done, and change nothing on either side
    #[arg(long)]
    dry_run: bool,
    /// Start a copy even in an empty folder that had one, which is otherwise taken for an absent drive
    #[arg(long)]
    new_copy: bool,
    /// Do not ask before moving a large share of a library to the trash
    #[arg(long, short)]
    yes: bool,
}

pub fn run(data: &DataFolder, given: Options) -> Result<ExitCode> {
    let address = given.other.to_str().filter(|it| it.contains("://"));
    let site = address.map(|it| remote::sign_in_to_site(&transfer::address(it), transfer::log_in));
    let site = site.transpose()?;
    let other = site
        .as_ref()
        .map_or(Other::Folder(&given.other), Other::Site);
    let mut options = sync::Options {
        query: given.query.filter(|query| !query.trim().is_empty()),
        is_dry_run: given.dry_run,
        may_start_copy: site.is_none() && sync::is_place_for_copy(&given.other),
        is_drive_present: given.new_copy,
        may_trash_many: given.yes,
    };
    // This side may be the new one, but not both.
    if !data.has_library() && site.is_none() && !has_library(&given.other) {
        data.open_existing()?;
    }
    let (opened, scratch);
    let library = match data.open_unless_dry(given.dry_run)? {
        Some(library) => {
            opened = library;
            &opened
        }
        None => {
            scratch = crate::library::Library::scratch(|_| Ok(()))?;
            &scratch.0
        }
    };
    let (is_stopped, mut summary) = (terminal::stop_at_signal(), Summary::default());
    let mut attempt = |options: &sync::Options| {
        let bar = ProgressBar::new_spinner();
        let watch = Watch {
            progress: &|stage, done| match done {
                0 => bar.set_message(stage.to_owned()),
                _ => bar.set_message(format!("{stage}: {}", HumanCount(done))),
            },
            is_stopped: &is_stopped,
        };
        let outcome = sync::sync(library, &other, options, &watch, &mut summary);
        bar.finish_and_clear();
        outcome
    };
    let mut outcome = attempt(&options);
    if let Err(refusal) = &outcome
        && sync::is_trash_refusal(refusal)
    {
        confirm(refusal)?;
        options.may_trash_many = true;
        outcome = attempt(&options);
    }
    let has_news = (summary.here, summary.there) != Default::default();
    if outcome.is_ok() || has_news || !summary.conflicts.is_empty() {
        print_summary(&summary, given.dry_run)?;
    }
    outcome?;
    if summary.failures.is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    let message = format!(
        "All else was synced, but not the {} named above. Sync again once that is mended.",
        counted(summary.failures.len() as u64, "file")
    );
    Err(Problem::Unavailable.of(Subject::Content, message))
}

fn has_library(folder: &Path) -> bool {
    folder.join(Store::DATABASE).exists()
}

fn confirm(refusal: &Error) -> Result<()> {
    let mut answer = String::new();
    if io::stdin().is_terminal() {
        write!(io::stderr(), "{refusal} Go on? [y/N] ").ok();
        io::stdin().read_line(&mut answer).ok();
    }
    if matches!(answer.trim().to_lowercase().as_str(), "y" | "yes") {
        return Ok(());
    }
    let message = format!(
        "{refusal} Nothing was synced. Add --yes to go on, or restore them where they were deleted."
    );
    Err(Problem::Denied.of(Subject::Request, message))
}

fn print_summary(summary: &Summary, is_dry_run: bool) -> Result<()> {
    for conflict in &summary.conflicts {
        print(format!("Conflict: {conflict}."))?;
    }
    for failure in &summary.failures {
        writeln!(io::stderr(), "Failed: {failure}").ok();
    }
    print(format!("Here: {}.", describe(summary.here)))?;
    print(format!("There: {}.", describe(summary.there)))?;
    match summary.conflicts.len() as u64 {
        _ if is_dry_run => print("That was a dry run: nothing was changed."),
        0 => Ok(()),
        count => print(format!(
            "{}. The values that were not kept are in the history.",
            counted(count, "conflict")
        )),
    }
}

fn describe(tally: Tally) -> String {
    let parts = [
        (tally.added_posts, "post", "added"),
        (tally.changed_posts, "post", "changed"),
        (tally.trashed_posts, "post", "moved to the trash"),
        (tally.others, "change", "to tags, pools and categories"),
    ];
    let parts = parts.into_iter().filter(|part| part.0 > 0);
    let parts = parts.map(|(count, noun, rest)| format!("{} {rest}", counted(count, noun)));
    match Vec::from_iter(parts).join(", ") {
        text if text.is_empty() => "nothing changed".to_owned(),
        text => text,
    }
}
