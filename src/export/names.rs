//! Names for exported files that people can read, and that every file system accepts.

use crate::model::{PostId, TagSummary};

/// In bytes. With a sidecar's suffixes it stays well within what encrypted folders allow.
const LONGEST: usize = 100;
/// The categories whose tags say most about a picture come first.
const TELLING: &[&str] = &[
    "artist",
    "creator",
    "person",
    "character",
    "copyright",
    "series",
];

/// The post's number and as many of its tags as fit: `12-ada_lune-oren-hat`.
///
/// The number keeps names unique and in order, and clear of those that Windows reserves.
pub fn stem(id: PostId, tags: &[impl AsRef<TagSummary>]) -> String {
    let mut tags: Vec<&TagSummary> = tags.iter().map(AsRef::as_ref).collect();
    tags.sort_by_key(|tag| {
        TELLING
            .iter()
            .position(|it| **it == *tag.category)
            .unwrap_or(TELLING.len())
    });
    let mut stem = id.to_string();
    for word in tags.iter().map(|tag| portable(tag.name())) {
        if !word.is_empty() && stem.len() + 1 + word.len() <= LONGEST {
            stem.push('-');
            stem.push_str(&word);
        }
    }
    stem
}

/// The post that a file of this name was exported from.
pub fn post_of(name: &str) -> Option<PostId> {
    name.split(['-', '.']).next()?.parse().ok().map(PostId)
}

/// The letters and digits of a tag, with one underscore for whatever lies between them.
fn portable(tag: &str) -> String {
    let words = tag.split(|character: char| !character.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}
