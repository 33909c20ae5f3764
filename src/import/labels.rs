//! The tags that come from the person importing: given ones, and the names of folders.

use std::path::Path;

use crate::{
    library::Incoming,
    model::{ForeignTag, Labels},
    sidecar,
};

/// Adds the labels to a file in `directory`, which is relative to the folder that is imported.
pub fn apply(labels: &Labels, directory: &Path, file: &mut Incoming) {
    let folders = directory.iter().filter(|_| labels.from_folders);
    file.labels.tags = as_tags(labels.tags.iter().cloned());
    file.folder_tags = as_tags(folders.map(|name| sidecar::decode_name(name.as_encoded_bytes())));
}

fn as_tags(texts: impl Iterator<Item = String>) -> Vec<ForeignTag> {
    texts
        .filter(|text| !text.trim().is_empty())
        .map(ForeignTag::Text)
        .collect()
}
