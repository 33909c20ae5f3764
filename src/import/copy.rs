//! The ordinary import, which copies files into the library.

use std::path::{Path, PathBuf};

use super::{
    examine::{Examiner, Purpose},
    pipeline::{Destination, Pipeline},
    prepare::{Prepared, Verdict},
    report::{Observer, Summary},
    walk::{Step, Walk},
};
use crate::model::{Labels, Result};

/// Imports everything under some paths, but nothing in the data folder at `root`.
pub fn copy(
    destination: Destination,
    root: &Path,
    paths: &[PathBuf],
    labels: &Labels,
    observer: &dyn Observer,
    summary: &mut Summary,
) -> Result<()> {
    let examiner = Examiner::new(destination, observer);
    Pipeline::new(destination, observer, summary).run(Walk::new(paths, root), |step| match step {
        Step::File(found) => match examiner.examine(&found.path(), found.stamp, Purpose::Copy) {
            Ok(examined) => Prepared::examined(&found, examined, labels),
            Err(refusal) => Prepared::refused(found.path(), refusal),
        },
        Step::Ignored(path) => Prepared::new(path, Verdict::Skipped),
        Step::Unreadable(path, error) => Prepared::unreadable(path, error),
        Step::Enter(_) | Step::Leave => Prepared::new(PathBuf::new(), Verdict::Postponed),
    })
}

/// How many files an import of these paths would deal with. `None` if it is stopped first.
pub fn count_files(root: &Path, paths: &[PathBuf], is_stopped: impl Fn() -> bool) -> Option<u64> {
    Walk::new(paths, root).try_fold(0, |count, step| {
        let is_file = !matches!(step, Step::Enter(_) | Step::Leave);
        (!is_stopped()).then_some(count + u64::from(is_file))
    })
}
