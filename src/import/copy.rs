//! The ordinary import, which copies files into the library.

use std::{
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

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

/// Runs `work` while another thread counts the files under some paths, for a display of progress.
/// If the work ends first, `counted` is not called.
pub fn while_counting<T>(
    root: &Path,
    paths: &[PathBuf],
    counted: impl FnOnce(u64) + Send,
    work: impl FnOnce() -> T,
) -> T {
    let is_done = AtomicBool::new(false);
    thread::scope(|scope| {
        scope.spawn(|| {
            let total = Walk::new(paths, root).try_fold(0, |count, step| {
                let is_file = !matches!(step, Step::Enter(_) | Step::Leave);
                (!is_done.load(Ordering::Relaxed)).then_some(count + u64::from(is_file))
            });
            if let Some(total) = total {
                counted(total);
            }
        });
        let result = work();
        is_done.store(true, Ordering::Relaxed);
        result
    })
}
