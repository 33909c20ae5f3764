//! Examining again the files that an earlier release read.

use super::{Attempt, Outcome};
use crate::library::Reexamination;

pub fn run(attempt: &Attempt) -> Outcome {
    let total = attempt.library.count_outdated_files()?;
    let mut progress = Reexamination::default();
    while attempt.is_wanted()
        && attempt
            .library
            .reexamine_some(&mut progress, || attempt.is_wanted())?
    {
        attempt
            .job
            .progress(progress.examined + progress.unavailable, Some(total));
    }
    let Reexamination {
        examined,
        changed,
        unavailable,
        ..
    } = progress;
    if unavailable == 0 && attempt.is_wanted() {
        attempt.library.finish_reexamination()?;
    }
    let rest = match unavailable {
        0 => String::new(),
        _ => format!(" Offline or missing: {unavailable}."),
    };
    Ok((examined + unavailable > 0)
        .then(|| format!("Files examined: {examined}. Posts updated: {changed}.{rest}")))
}
