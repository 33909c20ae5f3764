//! Downloading the model, and indexing posts by meaning with it.

use std::time::Instant;

use super::{Attempt, Outcome};
use crate::download::SIGLIP;

/// Fewer posts are no news: every upload has its post indexed.
const WORTH_TELLING: u64 = 20;

pub fn download(attempt: &Attempt) -> Outcome {
    if !attempt.library.has_model() {
        SIGLIP.download(attempt.library, &|stage, bytes| {
            attempt.job.say(format!("{stage}, in megabytes."));
            attempt
                .job
                .progress(bytes >> 20, Some(SIGLIP.download_size() >> 20));
            attempt.is_wanted()
        })?;
    }
    Ok(Some("The model is ready.".to_owned()))
}

pub fn index(attempt: &Attempt) -> Outcome {
    let (library, start) = (attempt.library, Instant::now());
    let Some(mut run) = library.start_indexing()? else {
        return Ok(None);
    };
    while attempt.is_wanted() && library.index_some(&mut run, || attempt.is_wanted())? {
        attempt.job.progress(run.done, Some(run.done + run.left));
        if run.done > 0 {
            attempt.job.say(time_left(
                start.elapsed().as_secs_f64() * run.left as f64 / run.done as f64,
            ));
        }
    }
    let (indexed, offline) = (run.done - run.offline, run.offline);
    drop(run);
    let tagged = library.add_automatic_tags(|| attempt.is_wanted())?;
    crate::platform::process::release_memory();
    if attempt.job.is_cancelled() {
        return Ok(Some(
            "Paused. Resume it in Settings, under Meaning.".to_owned(),
        ));
    }
    let mut words = format!("Posts indexed: {indexed}.");
    for (count, what) in [
        (offline, "Offline, with no thumbnail"),
        (tagged, "Tags added automatically"),
    ] {
        if count > 0 {
            words += &format!(" {what}: {count}.");
        }
    }
    Ok((indexed >= WORTH_TELLING || tagged > 0).then_some(words))
}

fn time_left(seconds: f64) -> String {
    match (seconds / 60.0).round() as u64 {
        0 | 1 => "About a minute left.".to_owned(),
        minutes @ ..120 => format!("About {minutes} minutes left."),
        minutes => format!("About {} hours left.", (minutes + 30) / 60),
    }
}
