//! What an import tells whoever started it.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use serde::{Serialize, Serializer};

/// How many files came to what. Sidecars are not counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Summary {
    pub added: u64,
    /// Already in the library.
    pub duplicate: u64,
    /// Those of the duplicates that a scan found as it had left them.
    #[serde(skip)]
    pub unchanged: u64,
    /// Of no known format.
    pub skipped: u64,
    pub failed: u64,
    /// Left out because its post was deleted.
    pub deleted: u64,
    /// Changed where it lies, so that its post has new content.
    pub edited: u64,
    /// Posts whose files in place are missing.
    pub offline: u64,
    pub interrupted: bool,
}

/// The alternate form counts unchanged files apart from the duplicates.
impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            added,
            duplicate,
            skipped,
            failed,
            ..
        } = self;
        let unchanged = if f.alternate() { self.unchanged } else { 0 };
        let duplicate = duplicate - unchanged;
        write!(
            f,
            "{added} added, {duplicate} duplicate, {skipped} skipped, {failed} failed"
        )?;
        let rarer = [
            (unchanged, "unchanged"),
            (self.deleted, "deleted earlier"),
            (self.edited, "edited"),
            (self.offline, "offline"),
        ];
        let mut rarer = rarer.iter().filter(|(count, _)| *count > 0);
        rarer.try_for_each(|(count, what)| write!(f, ", {count} {what}"))?;
        f.write_str(if self.interrupted {
            ", and the rest left for later"
        } else {
            ""
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum NoticeKind {
    /// The file, or the folder, had to be left out.
    Failed,
    /// The file was left out because its post was deleted.
    Deleted,
    /// Anything else, such as a broken sidecar.
    Warning,
}

/// Something to say about one file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Notice {
    pub kind: NoticeKind,
    #[serde(serialize_with = "lossy")]
    pub path: PathBuf,
    pub reason: String,
}

impl NoticeKind {
    pub fn of(self, path: &Path, reason: impl ToString) -> Notice {
        Notice {
            kind: self,
            path: path.to_owned(),
            reason: reason.to_string(),
        }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            NoticeKind::Failed => "Failed",
            NoticeKind::Deleted => "Skipped",
            NoticeKind::Warning => "Warning",
        };
        write!(f, "{kind}: {}: {}", printable(&self.path), self.reason)
    }
}

/// A path for a terminal or a log, which its control characters must not reach.
pub fn printable(path: &Path) -> String {
    path.to_string_lossy().replace(char::is_control, "\u{fffd}")
}

fn lossy<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

/// Whoever watches an import, and may stop it.
pub trait Observer: Sync {
    /// Notices come in the order of their files.
    fn notice(&self, notice: Notice);

    /// One more file has been dealt with. A rescan passes most of them as unchanged.
    fn advance(&self, is_unchanged: bool);

    /// A file was counted as skipped.
    fn skipped(&self, _path: &Path) {}

    /// Once this is true, the import commits what is ready and ends.
    fn is_stopped(&self) -> bool;
}
