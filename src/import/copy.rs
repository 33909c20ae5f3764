//! The ordinary import, which copies files into the library.

use std::{
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

use super::{
    examine::{Examiner, Purpose},
    pipeline::{Destination, Pipeline},
    prepare::{Action, Prepared, Sidecars},
    report::{Observer, Summary},
    walk::{Entry, Walk},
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
    let examiner = Examiner::new(destination, observer, &labels.only);
    Pipeline::new(destination, observer, summary).run(Walk::new(paths, root).flat(), |entry| {
        match entry {
            Entry::File(found) => {
                let prepared = Sidecars::read(&found)
                    .unless_trashed(&found)
                    .and_then(|sidecars| {
                        let examined =
                            examiner.examine(&found.path(), found.stamp, Purpose::Copy)?;
                        Ok(Prepared::examined(&found, sidecars, examined, labels))
                    });
                prepared.unwrap_or_else(|refusal| Prepared::refused(found.path(), refusal))
            }
            Entry::Ignored(path) => Prepared::new(path, Action::Skipped),
            Entry::Unreadable(path, error) => Prepared::unreadable(path, error),
        }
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
            let is_wanted = || !is_done.load(Ordering::Relaxed);
            let total = Walk::new(paths, root)
                .flat()
                .try_fold(0, |count, _| is_wanted().then_some(count + 1));
            if let Some(total) = total {
                counted(total);
            }
        });
        let result = work();
        is_done.store(true, Ordering::Relaxed);
        result
    })
}
