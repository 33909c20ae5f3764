//! Fetching a queued URL.

use super::{Attempt, Outcome};
use crate::{
    download,
    library::{self, Imported},
    model::{Download, Failure},
};

pub fn run(attempt: &Attempt, download: &Download) -> Outcome {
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
    let Imported { post, outcome, .. } = library.take_download(actor, download, fetched?)?;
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
