//! Names that operating systems, NAS boxes and downloaders leave among a user's files.

use std::ffi::OsStr;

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

/// Whether a file or folder of this name is never part of a collection.
pub fn is_litter(name: &OsStr) -> bool {
    let name = name.as_encoded_bytes();
    let is = |part: Option<&[u8]>, word: &[u8]| part.is_some_and(|p| p.eq_ignore_ascii_case(word));
    LITTER.iter().any(|pattern| match pattern.as_bytes() {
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
        ] {
            assert!(is_litter(name.as_ref()), "{name}");
        }
        for name in ["trash", ".hidden", "recycled art", "part", "_a.png"] {
            assert!(!is_litter(name.as_ref()), "{name}");
        }
    }
}
