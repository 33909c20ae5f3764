//! Folders whose files are indexed where they lie, and never written to.

mod scan;
mod watch;

use std::{thread, time::Duration};

pub use self::{
    scan::{Occasion, scan},
    watch::Schedule,
};
use super::report::{Observer, Summary};
use crate::{
    library::Library,
    model::{Actor, FolderId, Result},
};

/// Scans a folder, after any scan of it that another process has under way.
pub fn scan_in_turn(
    library: &Library,
    id: FolderId,
    occasion: Occasion,
    observer: &dyn Observer,
    summary: &mut Summary,
) -> Result<()> {
    while !observer.is_stopped() {
        if let Some(scanning) = library.begin_scan(&Actor::OWNER, id)? {
            return scan(library, &scanning, occasion, observer, summary).map(drop);
        }
        thread::sleep(Duration::from_millis(100));
    }
    summary.interrupted = true;
    Ok(())
}
