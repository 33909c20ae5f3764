//! Puts together all that is known of one file, ready for its commit.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
    sync::Arc,
};

use parking_lot::Mutex;

use super::{
    examine::{Examined, Refusal, Shared, is_named_as_media},
    labels,
    report::{Notice, NoticeKind},
    walk::{Found, FoundSidecar},
};
use crate::{
    library::Incoming,
    model::{Annotations, Extra, FolderFile, FolderPath, Labels, Sha256},
    sidecar::{self, Collector, Warning},
};

pub struct Prepared {
    pub path: PathBuf,
    pub action: Action,
    pub warnings: Vec<Notice>,
    /// A file in place that is not imported, and that need not be read again while it is unchanged.
    pub to_remember: Option<(FolderPath, FolderFile)>,
}

pub enum Action {
    /// The new file, if there is one, is still in the shared work.
    Import(Box<Incoming>, Option<Arc<Mutex<Shared>>>),
    Skipped,
    Failed(String),
    /// It will be dealt with later, and is not counted now.
    Postponed,
}

impl Prepared {
    pub fn new(path: PathBuf, action: Action) -> Self {
        Self {
            path,
            action,
            warnings: Vec::new(),
            to_remember: None,
        }
    }

    pub fn unreadable(path: PathBuf, error: io::Error) -> Self {
        Self::refused(path, error.into())
    }

    pub fn refused(path: PathBuf, refusal: Refusal) -> Self {
        let mut warnings = Vec::new();
        let action = match refusal {
            Refusal::NotMedia => {
                if is_named_as_media(&path) {
                    let reason = "In spite of its name, it holds nothing that a library takes. It is skipped.";
                    warnings.push(NoticeKind::Warning.of(&path, reason));
                }
                Action::Skipped
            }
            Refusal::Unfinished => Action::Failed(
                "It is cut short, or still being written. Import it again when it is whole, \
                 or once it has been left alone for ten minutes."
                    .to_owned(),
            ),
            Refusal::Broken(reason) | Refusal::Failed(reason) => Action::Failed(reason),
            Refusal::Trashed | Refusal::OtherKind => Action::Skipped,
            Refusal::Unknown => Action::Postponed,
        };
        Self {
            warnings,
            ..Self::new(path, action)
        }
    }

    /// A file that has been read, with what its sidecars and its own keywords say.
    pub fn examined(
        found: &Found,
        sidecars: Sidecars,
        examined: Examined,
        labels: &Labels,
    ) -> Self {
        let Sidecars {
            mut collector,
            mut warnings,
        } = sidecars;
        collector.embedded(&examined.embedded);
        let warning = examined.embedded.warning;
        warnings.extend(warning.map(|it| NoticeKind::Warning.of(&found.path(), it)));
        if examined.is_cut_short {
            let reason = "It seems to be cut short. Look for a whole copy of it.";
            warnings.push(NoticeKind::Warning.of(&found.path(), reason));
        }
        let incoming = incoming(found, examined.sha256, collector.finish(), labels);
        let action = Action::Import(incoming, Some(examined.shared));
        Self {
            warnings,
            ..Self::new(found.path(), action)
        }
    }

    /// A file whose bytes are known without reading it.
    pub fn unread(found: &Found, sha256: Sha256, with_sidecars: bool, labels: &Labels) -> Self {
        let Sidecars {
            collector,
            warnings,
        } = if with_sidecars {
            Sidecars::read(found)
        } else {
            Default::default()
        };
        let action = Action::Import(incoming(found, sha256, collector.finish(), labels), None);
        Self {
            warnings,
            ..Self::new(found.path(), action)
        }
    }
}

fn incoming(
    found: &Found,
    sha256: Sha256,
    annotations: Annotations,
    labels: &Labels,
) -> Box<Incoming> {
    let directory = &found.directory.below_root;
    let mut incoming = Incoming {
        sha256,
        annotations,
        name: sidecar::file_name(&directory.join(&found.name)),
        modified: Some(found.stamp.modified),
        ..Incoming::default()
    };
    labels::apply(labels, directory, &mut incoming);
    if labels.folder_pools {
        incoming
            .labels
            .extras
            .extend(labels::pool_of(&found.directory).map(Extra::Album));
    }
    Box::new(incoming)
}

/// What a file's sidecars say, and what is wrong with them.
#[derive(Default)]
pub struct Sidecars {
    collector: Collector,
    warnings: Vec<Notice>,
}

impl Sidecars {
    /// Refuses a file that its owner had thrown out.
    pub fn unless_trashed(self, found: &Found) -> Result<Self, Refusal> {
        match self.collector.is_trashed(&found.directory.path) {
            true => Err(Refusal::Trashed),
            false => Ok(self),
        }
    }

    pub fn read(found: &Found) -> Self {
        let mut collector = Collector::default();
        let is_worth_reading = |it: &&FoundSidecar| {
            it.format != sidecar::Format::TakeoutAlbum || it.stamp.size <= sidecar::LARGEST_ALBUM
        };
        let warnings = found
            .sidecars
            .iter()
            .filter(is_worth_reading)
            .filter_map(|sidecar| {
                let path = found.directory.path.join(&sidecar.name);
                let remark = match load(&path, sidecar) {
                    Ok(bytes) => {
                        collector.sidecar(&found.name.to_string_lossy(), sidecar.format, &bytes)?
                    }
                    Err(remark) => remark,
                };
                Some(NoticeKind::Warning.of(&path, remark))
            });
        let warnings = warnings.collect();
        Self {
            collector,
            warnings,
        }
    }
}

fn load(path: &Path, sidecar: &FoundSidecar) -> Result<Vec<u8>, Warning> {
    sidecar::check_size(sidecar.stamp.size)?;
    let mut bytes = Vec::with_capacity(sidecar.stamp.size as usize + 1);
    let read =
        File::open(path).and_then(|file| file.take(sidecar::LARGEST + 1).read_to_end(&mut bytes));
    read.map_err(|error| Warning::Broken(format!("cannot be read: {error}")))?;
    Ok(bytes)
}
