//! Puts together all that is known of one file, ready for its commit.

use std::{
    ffi::OsStr,
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
    sync::Arc,
};

use parking_lot::Mutex;

use super::{
    examine::{Examined, Refusal, Shared},
    labels,
    report::{Notice, NoticeKind},
    walk::{Found, FoundSidecar},
};
use crate::{
    library::Incoming,
    model::{Annotations, FolderFile, FolderPath, Format, Labels, Sha256},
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
                    let reason =
                        "In spite of its name, it holds no picture or video. It is skipped.";
                    warnings.push(NoticeKind::Warning.of(&path, reason));
                }
                Action::Skipped
            }
            Refusal::Unfinished => Action::Failed(
                "It is cut short, or still being written. Import it again when it is whole."
                    .to_owned(),
            ),
            Refusal::Broken(reason) | Refusal::Failed(reason) => Action::Failed(reason),
            Refusal::Unknown => Action::Postponed,
        };
        Self {
            warnings,
            ..Self::new(path, action)
        }
    }

    /// A file that has been read, with what its sidecars and its own keywords say.
    pub fn examined(found: &Found, examined: Examined, labels: &Labels) -> Self {
        let (mut collector, warnings) = read_sidecars(found);
        collector.embedded(&examined.embedded, examined.has_own_date);
        let incoming = incoming(found, examined.sha256, collector.finish(), labels);
        let action = Action::Import(incoming, Some(examined.shared));
        Self {
            warnings,
            ..Self::new(found.path(), action)
        }
    }

    /// A file whose bytes are known without reading it.
    pub fn unread(found: &Found, sha256: Sha256, with_sidecars: bool, labels: &Labels) -> Self {
        let (collector, warnings) = if with_sidecars {
            read_sidecars(found)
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
    Box::new(incoming)
}

fn read_sidecars(found: &Found) -> (Collector, Vec<Notice>) {
    let mut collector = Collector::default();
    let warnings = found.sidecars.iter().filter_map(|sidecar| {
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
    (collector, warnings)
}

fn load(path: &Path, sidecar: &FoundSidecar) -> Result<Vec<u8>, Warning> {
    sidecar::check_size(sidecar.stamp.size)?;
    let mut bytes = Vec::with_capacity(sidecar.stamp.size as usize + 1);
    let read =
        File::open(path).and_then(|file| file.take(sidecar::LARGEST + 1).read_to_end(&mut bytes));
    read.map_err(|error| Warning::Broken(format!("cannot be read: {error}")))?;
    Ok(bytes)
}

fn is_named_as_media(path: &Path) -> bool {
    let ending = path.extension().and_then(OsStr::to_str);
    ending.and_then(Format::with_ending).is_some()
}
