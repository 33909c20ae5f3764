//! What comes from the person importing: given tags, and folders as tags or pools.

use std::path::Path;

use super::walk::Directory;
use crate::{
    library::Incoming,
    model::{ForeignTag, Labels, PoolName, underscored},
    sidecar,
};

/// Adds the labels to a file in `directory`, which is relative to the folder that is imported.
pub fn apply(labels: &Labels, directory: &Path, file: &mut Incoming) {
    let folders = directory.iter().filter(|_| labels.from_folders);
    file.labels.tags = as_tags(labels.tags.iter().cloned());
    file.folder_tags = as_tags(folders.map(|name| sidecar::decode_name(name.as_encoded_bytes())));
}

/// A folder's pool is named by its path, from the folder that is imported: `Comics/Chapter_1`.
pub fn pool_of(directory: &Directory) -> Option<PoolName> {
    let folders = directory
        .root_name
        .as_deref()
        .into_iter()
        .chain(&directory.below_root);
    let names = folders.map(|name| sidecar::decode_name(name.as_encoded_bytes()));
    underscored(&Vec::from_iter(names).join("/")).parse().ok()
}

fn as_tags(texts: impl Iterator<Item = String>) -> Vec<ForeignTag> {
    texts
        .filter(|text| !text.trim().is_empty())
        .map(ForeignTag::Text)
        .collect()
}
