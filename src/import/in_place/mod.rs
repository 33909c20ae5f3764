//! Folders whose files are indexed where they lie, and never written to.

mod changes;
mod scan;
mod watch;

use std::{thread, time::Duration};

pub use self::{
    scan::{Scanned, scan},
    watch::Schedule,
};
use super::{
    Part,
    report::{Observer, Summary},
};
use crate::{
    library::Library,
    model::{Actor, FolderId, Result},
};

/// Who wants the scan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScanKind {
    /// The server, by itself. Files that are being written wait for a later scan.
    Automatic,
    /// A person, who is told of each file that is left out, however often it has failed.
    Asked,
    /// Likewise, and the folder's labels go to unchanged files too.
    Relabelling,
}

/// Scans a folder, after any scan of it that another process has under way.
pub fn scan_in_turn(
    library: &Library,
    id: FolderId,
    kind: ScanKind,
    observer: &dyn Observer,
    summary: &mut Summary,
) -> Result<Scanned> {
    while !observer.is_stopped() {
        if let Some(scanning) = library.begin_scan(&Actor::OWNER, id)? {
            return scan(library, &scanning, kind, &Part::whole(), observer, summary);
        }
        thread::sleep(Duration::from_millis(100));
    }
    summary.interrupted = true;
    Ok(Scanned::default())
}
