//! Names that operating systems, NAS boxes, photo programs and downloaders leave among a user's files.

use std::{ffi::OsStr, path::Path};

/// Lower-case names, in which a `*` at either end stands for anything.
const LITTER: &[&str] = &[
    // Recycle bins and trash
    "$recycle.bin",
    "recycler",
    "#recycle",
    "@recycle",
    ".recycle",
    ".trash",
    ".trash-*",
    ".trashes",
    ".trashed-*",
    ".dtrash",
    "network trash folder",
    // Snapshots and old versions
    "#snapshot",
    "@recently-snapshot",
    ".snapshot",
    ".snapshots",
    ".zfs",
    ".stversions",
    ".git",
    // Thumbnails and indexes
    "@eadir",
    ".@__thumb",
    ".thumbnails",
    "thumbs.db",
    "desktop.ini",
    "system volume information",
    "lost+found",
    // Photo programs' previews
    "*.lrdata",
    "*.lrprev",
    "*.lrcat-data",
    "ipod photo cache",
    // macOS
    "._*",
    ".ds_store",
    "__macosx",
    ".appledouble",
    ".spotlight-v100",
    ".fseventsd",
    ".temporaryitems",
    // Unfinished downloads
    "*.part",
    "*.partial",
    "*.crdownload",
    "*.!qb",
    ".syncthing.*",
    ".pending-*",
];

/// The folders in which photo programs keep a library. In these, only `ORIGINALS` count.
const LIBRARIES: &[&str] = &[
    "*.photoslibrary",
    "*.photolibrary",
    "*.migratedphotolibrary",
    "*.aplibrary",
    "*.migratedaplibrary",
    "*.cocatalog",
    "iphoto library",
];
const ORIGINALS: &[&str] = &["originals", "masters"];

/// Whether a file or folder of this name, in a folder called `parent`, is never part of a collection.
pub fn is_litter(parent: &OsStr, name: &OsStr) -> bool {
    is_among(name, LITTER) || is_among(parent, LIBRARIES) && !is_among(name, ORIGINALS)
}

/// Whether any part of a path is litter.
pub fn has_litter(path: &Path) -> bool {
    let parents = [OsStr::new("")].into_iter().chain(path);
    parents
        .zip(path)
        .any(|(parent, name)| is_litter(parent, name))
}

fn is_among(name: &OsStr, patterns: &[&str]) -> bool {
    let name = name.as_encoded_bytes();
    let is = |part: Option<&[u8]>, word: &[u8]| part.is_some_and(|p| p.eq_ignore_ascii_case(word));
    patterns.iter().any(|pattern| match pattern.as_bytes() {
        [b'*', end @ ..] => is(name.get(name.len().saturating_sub(end.len())..), end),
        [start @ .., b'*'] => is(name.get(..start.len()), start),
        whole => is(Some(name), whole),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn system_names_are_litter_and_users_names_are_not() {
        for name in [
            "@eaDir",
            "._a.png",
            "$Recycle.Bin",
            ".Trash-1000",
            "a.jpg.part",
            "Catalog Smart Previews.lrdata/0/a.dng",
            "Photos.photoslibrary/resources/renders/a.jpeg",
            "Old.aplibrary/Previews/a.jpg",
        ] {
            assert!(has_litter(name.as_ref()), "{name}");
        }
        for name in [
            "trash",
            ".hidden",
            "recycled art",
            "part",
            "_a.png",
            "resources/derivatives/a.jpg",
            "Photos.photoslibrary/originals/A/a.heic",
            "Old.photolibrary/Masters/a.jpg",
        ] {
            assert!(!has_litter(name.as_ref()), "{name}");
        }
    }
}
