//! Reading every original again, slowly, and repairing the damaged ones from the copies.

use std::{
    io::Read,
    path::PathBuf,
    thread,
    time::{Duration, Instant},
};

use super::{Attempt, Outcome};
use crate::{
    library::Library,
    model::{Content, CopyPlace, Result},
    remote::{self, Connection},
    sync,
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
    if damaged.is_empty() {
        return Ok(0);
    }
    let mut sources = Vec::new();
    for copy in library.copies(attempt.actor)? {
        match copy.place {
            CopyPlace::Site(site) => {
                sources.extend(remote::sign_in_to_copy(&site).ok().map(Source::Site))
            }
            place if place.is_present() => {
                sources.extend(place.folder().cloned().map(Source::Folder))
            }
            CopyPlace::Folder { .. } => {}
        }
    }
    for content in &damaged {
        attempt.require_wanted()?;
        // One copy that cannot be read must not keep the next from its turn.
        let is_repaired = sources.iter().any(|source| {
            let repaired = source.repair(library, content);
            repaired
                .inspect_err(|error| tracing::warn!("A copy could not repair an original. {error}"))
                .unwrap_or(false)
        });
        repaired += u64::from(is_repaired);
    }
    Ok(repaired)
}

/// A copy that is at hand.
enum Source {
    Folder(PathBuf),
    Site(Connection),
}

impl Source {
    /// Says whether it has the content whole.
    fn repair(&self, library: &Library, content: &Content) -> Result<bool> {
        let file: Option<Box<dyn Read>> = match self {
            Self::Folder(folder) => {
                Library::file_in_copy(folder, content).map(|it| Box::new(it) as _)
            }
            Self::Site(site) => sync::open_original(site, &content.hashes.sha256)?,
        };
        file.map_or(Ok(false), |mut file| {
            library.repair_original(content, &mut file)
        })
    }
}
