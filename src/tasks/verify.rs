//! Reading every original again, slowly, and repairing the damaged ones from the copies.

use std::{
    thread,
    time::{Duration, Instant},
};

use super::{Attempt, Outcome};
use crate::{
    library::Library,
    model::{Content, Result, ScheduledCopy},
};

/// It rests for as long as it has read, so that others have the disk half the time, but it must
/// also notice a stop.
const LONGEST_REST: Duration = Duration::from_secs(1);

pub fn run(attempt: &Attempt) -> Outcome {
    let outcome = verify(attempt);
    if outcome.is_ok() || attempt.is_wanted() {
        attempt.library.end_verification(outcome.as_deref())?;
    }
    Ok(Some(outcome?))
}

fn verify(attempt: &Attempt) -> Result<String> {
    let library = attempt.library;
    library.each_unverified(|content, done, total| {
        attempt.require_wanted()?;
        attempt.job.progress(done, Some(total));
        let start = Instant::now();
        library.verify_original(content)?;
        thread::sleep(start.elapsed().min(LONGEST_REST));
        Ok(())
    })?;
    let repaired = repair(attempt)?;
    Ok(match (repaired, library.verification(attempt.actor)?.1) {
        (0, 0) => "Every original is whole.".to_owned(),
        (repaired, left) => format!("Repaired from a copy: {repaired}. Still damaged: {left}."),
    })
}

/// Repairs the originals that are known to be damaged, as far as the copies at hand allow, and
/// says how many those were.
pub fn repair(attempt: &Attempt) -> Result<u64> {
    let (library, mut repaired) = (attempt.library, 0);
    let damaged = library.damaged_originals()?;
    let mut copies = library.copies(attempt.actor)?;
    copies.retain(|copy| !damaged.is_empty() && copy.place.is_present());
    for content in &damaged {
        attempt.require_wanted()?;
        // One copy that cannot be read must not keep the next from its turn.
        let is_repaired = copies.iter().any(|copy| {
            repair_from(library, copy, content).unwrap_or_else(|error| {
                tracing::warn!("An original was not repaired from {}. {error}", copy.place);
                false
            })
        });
        repaired += u64::from(is_repaired);
    }
    Ok(repaired)
}

fn repair_from(library: &Library, copy: &ScheduledCopy, content: &Content) -> Result<bool> {
    let folder = copy.place.folder();
    match folder.and_then(|it| Library::file_in_copy(it, content)) {
        Some(mut file) => library.repair_original(content, &mut file),
        None => Ok(false),
    }
}
