//! Working through the queue of downloads, one at a time so that posts come in the order asked for.

use std::time::Duration;

use crate::{
    download,
    library::{Imported, JobHandle, Library, Outcome, Turn},
    model::{Result, excerpt},
};

/// How often an empty queue is looked at.
const TICK: Duration = Duration::from_millis(200);
/// How long to wait when the queue itself cannot be read or changed, as on a full disk.
const AFTER_TROUBLE: Duration = Duration::from_secs(30);

/// Until the library stops. A download that the stop cuts short is done again at the next start.
pub fn run_downloads(library: &Library) {
    let mut rest = Duration::ZERO;
    while library.pause(rest) {
        let outcome = library.next_download().and_then(|turn| match turn {
            Some(turn) => take_turn(library, &turn).map(|()| Duration::ZERO),
            None => Ok(TICK),
        });
        rest = outcome.unwrap_or_else(|error| {
            tracing::warn!("The queue of downloads is held up. {error}");
            AFTER_TROUBLE
        });
    }
}

fn take_turn(library: &Library, turn: &Turn) -> Result<()> {
    let job = library.start_job(
        &turn.actor,
        format!("Downloading {}", excerpt(&turn.download.url)),
    );
    if let behind @ 1.. = library.waiting_downloads()?.saturating_sub(1) {
        job.say(format!("{behind} more waiting."));
    }
    let outcome = fetch(library, turn, &job);
    if let Err(error) = &outcome {
        if library.is_stopping() {
            return Ok(());
        }
        // The URL stays out of the log, because it may hold a token.
        tracing::warn!("A queued download failed. {error}");
        library.drop_download(turn)?;
    }
    job.finish(outcome);
    Ok(())
}

fn fetch(library: &Library, turn: &Turn, job: &JobHandle) -> Result<String> {
    let file = download::fetch(library, &turn.actor, &turn.download.url, Some(job))?;
    let Imported { post, outcome, .. } = library.take_download(turn, file)?;
    if outcome == Outcome::Unwanted {
        return Ok(format!(
            "The file was not imported, because it was deleted earlier, as post {post}."
        ));
    }
    job.add_post(post);
    Ok(match outcome {
        Outcome::Added => format!("Added as post {post}."),
        _ => format!("The file is already post {post}."),
    })
}
