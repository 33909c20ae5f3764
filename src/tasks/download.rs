//! Fetching a queued URL.

use super::{Attempt, Outcome, gallery::Visit};
use crate::{
    download::{
        self,
        gallery::{Earlier, Gallery},
    },
    library::{self, Imported},
    model::{Download, Failure},
};

pub fn run(attempt: &Attempt, download: &Download) -> Outcome {
    let url = download::parse_url(&download.url)?;
    let Some(gallery) = Gallery::at(attempt.library, attempt.actor, &url)? else {
        return fetch_file(attempt, download);
    };
    let mut visit = Visit::new(attempt, download);
    match visit.run(&gallery, &Earlier::default()) {
        Ok(text) => Ok(Some(text)),
        // The page may have a video, which is yt-dlp's to fetch.
        Err(error) if !visit.has_files() => {
            fetch_file(attempt, download).map_err(|_| Failure::lasting(error))
        }
        // gallery-dl has tried again by itself, and another attempt would fetch every file anew.
        Err(error) => Err(Failure::lasting(error)),
    }
}

fn fetch_file(attempt: &Attempt, download: &Download) -> Outcome {
    let Attempt {
        library,
        actor,
        job,
        task,
    } = *attempt;
    if let behind @ 1.. = library.waiting_downloads()?.saturating_sub(1) {
        job.say(format!("{behind} more waiting."));
    }
    let fetched = download::fetch(library, actor, &download.url, Some(job));
    if let Err(
        failure @ Failure {
            retry_after: Some(asked),
            ..
        },
    ) = &fetched
        && !asked.is_zero()
        && let Some(pause) = task.pause_after(failure)
    {
        library.delay_downloads(&download::parse_url(&download.url)?, pause)?;
    }
    let file = library.examine(fetched?)?.into();
    let Imported { post, outcome, .. } = library.take_download(actor, download, file, true)?;
    if outcome == library::Outcome::Unwanted {
        return Ok(Some(format!(
            "The file was not imported, because it was deleted earlier, as post {post}."
        )));
    }
    job.add_post(post);
    Ok(Some(match outcome.is_new_post() {
        true => format!("Added as post {post}."),
        false => format!("The file is already post {post}."),
    }))
}
