//! The tags that come from the person importing: given ones, and the names of folders.

use std::path::Path;

use crate::{
    model::{Annotations, ForeignTag, Labels},
    sidecar,
};

/// The labels for a file in `directory`, which is relative to the folder that is imported.
pub fn annotations(labels: &Labels, directory: &Path) -> Annotations {
    let folders = directory.iter().filter(|_| labels.from_folders);
    let folders = folders.map(|name| sidecar::decode_name(name.as_encoded_bytes()));
    let texts = labels.tags.iter().cloned().chain(folders);
    Annotations {
        tags: texts
            .filter(|text| !text.trim().is_empty())
            .map(ForeignTag::Text)
            .collect(),
        ..Annotations::default()
    }
}
