//! Names for exported files that people can read, and that every file system accepts.

use crate::model::{PostId, TagSummary};

/// In bytes. With a sidecar's suffixes it stays well within what encrypted folders allow.
const LONGEST: usize = 100;
/// In bytes, of an original name. With a number and a sidecar's ending, they stay within 255.
const LONGEST_STEM: usize = 225;
const LONGEST_ENDING: usize = 10;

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

/// A file's or a folder's own name, with its number if that is not 1. What some file systems
/// refuse becomes an underscore, and a long name is cut to leave room for a sidecar's ending.
pub fn numbered(name: &str, number: u32) -> String {
    let mut name = name.replace(['<', '>', ':', '"', '\\', '|', '?', '*'], "_");
    // Windows would drop a final dot or space.
    if name.ends_with(['.', ' ']) {
        name.pop();
        name.push('_');
    }
    if is_device(&name) {
        name.insert(0, '_');
    }
    let dot = name
        .rfind('.')
        .filter(|&dot| dot > 0 && name.len() - dot <= LONGEST_ENDING);
    let (stem, ending) = name.split_at(dot.unwrap_or(name.len()));
    let stem = &stem[..stem.floor_char_boundary(LONGEST_STEM)];
    match number {
        1 => format!("{stem}{ending}"),
        _ => format!("{stem} ({number}){ending}"),
    }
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

/// Windows takes these names for devices, whatever their endings.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default();
    matches!(
        stem.trim_end().to_ascii_uppercase().as_bytes(),
        b"CON"
            | b"CONIN$"
            | b"CONOUT$"
            | b"PRN"
            | b"AUX"
            | b"NUL"
            | [b'C', b'O', b'M', b'0'..=b'9']
            | [b'L', b'P', b'T', b'0'..=b'9']
    )
}

#[cfg(test)]
mod tests {
    use super::numbered;

    #[test]
    fn names_that_windows_forbids_are_changed() {
        for (name, expected) in [
            ("a:b?.png", "a_b_.png"),
            ("con.png", "_con.png"),
            ("LPT1", "_LPT1"),
            ("console.png", "console.png"),
            ("and so on...", "and so on.._"),
            ("folder ", "folder_"),
        ] {
            assert_eq!(numbered(name, 1), expected);
        }
    }
}
