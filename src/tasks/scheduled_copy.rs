//! Renewing a copy of the library.

use std::{
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, AtomicU64, Ordering},
};

use super::{Attempt, Outcome, verify};
use crate::{
    library::BackupChoices,
    model::{
        CopyId, CopyKind, CopyPlace, Failure, Problem, Result, ScheduledCopy, Subject, sync::Tally,
    },
    platform::file_system,
    remote,
    sync::{self, Other},
};

/// A summary names so many conflicts, and the log all of them.
const MOST_NAMED: usize = 5;

pub fn run(attempt: &Attempt, id: CopyId) -> Outcome {
    let library = attempt.library;
    let copy = library.copy(attempt.actor, id).map_err(Failure::lasting)?;
    // While a folder is open, its drive cannot be unmounted from under the copy.
    let _held = copy.place.folder().map(|it| file_system::open_folder(it));
    if !copy.place.is_present() {
        library.await_drive(id)?;
        return Ok(None);
    }
    // This comes first, so that the copy does not fail for an original that it can repair.
    let outcome = verify::repair(attempt).and_then(|repaired| {
        let text = renew(attempt, &copy)?;
        Ok(match repaired {
            0 => text,
            count => format!("{text} Originals repaired: {count}."),
        })
    });
    if outcome.is_err() && !attempt.is_wanted() {
        return Ok(None);
    }
    library.end_copy(id, outcome.as_deref())?;
    if outcome.is_err() && !copy.place.is_present() {
        library.await_drive(id)?;
        return Ok(None);
    }
    Ok(Some(outcome?))
}

fn renew(attempt: &Attempt, copy: &ScheduledCopy) -> Result<String> {
    match (copy.kind, &copy.place) {
        (CopyKind::Backup, CopyPlace::Folder { path, .. }) => back_up(attempt, copy, path),
        (CopyKind::Sync, CopyPlace::Folder { path, .. }) => {
            sync_with(attempt, copy, &Other::Folder(path))
        }
        (_, CopyPlace::Site(site)) => {
            sync_with(attempt, copy, &Other::Site(&remote::sign_in_to_copy(site)?))
        }
    }
}

fn back_up(attempt: &Attempt, copy: &ScheduledCopy, folder: &Path) -> Result<String> {
    let choices = BackupChoices {
        include_in_place: copy.choices.include_in_place,
        discard_newer: false,
    };
    let (done, job) = (AtomicU64::new(0), attempt.job);
    let progress = |total| job.progress(done.fetch_add(1, Ordering::Relaxed) + 1, Some(total));
    let proceed = || attempt.require_wanted();
    let library = attempt.library;
    let transfer = library.back_up(attempt.actor, folder, choices, &progress, &proceed)?;
    if let Some(first) = transfer.damage.first() {
        let message = format!(
            "The backup has all else, but lacks files that could not be copied: {}. The first is \
             of {first}. `pocketbooru check --deep` lists the damaged ones.",
            transfer.damage.len()
        );
        return Err(Problem::Invalid.of(Subject::Content, message));
    }
    let mut text = format!(
        "Files copied: {}. There already: {}.",
        transfer.copied, transfer.kept
    );
    if transfer.left_in_place > 0 {
        text += &format!(" In place, and not included: {}.", transfer.left_in_place);
    }
    Ok(text)
}

fn sync_with(attempt: &Attempt, copy: &ScheduledCopy, other: &Other) -> Result<String> {
    let is_new = |path: &PathBuf| copy.runs.last_success.is_none() && sync::is_place_for_copy(path);
    let options = sync::Options {
        query: copy.choices.query.clone(),
        may_start_copy: copy.place.folder().is_some_and(is_new),
        // Its marker has been seen.
        is_drive_present: true,
        ..sync::Options::default()
    };
    let (is_stopped, mut summary) = (AtomicBool::new(false), sync::Summary::default());
    let watch = sync::Watch {
        progress: &|stage, done| {
            attempt.job.say(stage);
            attempt.job.progress(done, None);
            is_stopped.store(!attempt.is_wanted(), Ordering::Relaxed);
        },
        is_stopped: &is_stopped,
    };
    let outcome = sync::sync(attempt.library, other, &options, &watch, &mut summary);
    for line in summary.conflicts.iter().chain(&summary.failures) {
        tracing::warn!("Syncing with {}: {line}", copy.place);
    }
    outcome.map_err(|mut error| {
        if sync::is_trash_refusal(&error) {
            error.message += " Nothing was synced. To go on, run `pocketbooru sync`, which asks.";
        }
        error
    })?;
    let mut text = format!(
        "Here: {}. There: {}.",
        tell(summary.here),
        tell(summary.there)
    );
    if let conflicts @ [_, ..] = &summary.conflicts[..] {
        let named = conflicts[..conflicts.len().min(MOST_NAMED)].join("; ");
        text += &format!(
            " Conflicts, whose other values are in the history: {} ({named}).",
            conflicts.len()
        );
    }
    match summary.failures.first() {
        None => Ok(text),
        Some(first) => {
            let message = format!(
                "{text} Files that could not be copied: {}. The first: {first}",
                summary.failures.len()
            );
            Err(Problem::Invalid.of(Subject::Content, message))
        }
    }
}

fn tell(tally: Tally) -> String {
    format!(
        "{} added, {} changed, {} trashed",
        tally.added_posts,
        tally.changed_posts + tally.others,
        tally.trashed_posts
    )
}
