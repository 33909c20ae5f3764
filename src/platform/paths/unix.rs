//! A path is any bytes, with slashes between its parts.

use std::{
    borrow::Cow,
    ffi::{OsStr, OsString},
    fs, io,
    os::unix::{ffi::OsStringExt, fs::MetadataExt},
    path::{Path, PathBuf},
};

use super::{Identity, from_variable};

/// Where this user's programs keep their data.
pub fn application_data() -> Option<PathBuf> {
    if cfg!(target_os = "macos") {
        Some(from_variable("HOME")?.join("Library/Application Support"))
    } else {
        from_variable("XDG_DATA_HOME").or_else(|| Some(from_variable("HOME")?.join(".local/share")))
    }
}

/// The full path of something that exists, with no links in it.
#[expect(clippy::disallowed_methods)]
pub fn real(path: impl AsRef<Path>) -> io::Result<PathBuf> {
    fs::canonicalize(path)
}

/// A path as C code must be given it, however long it is.
pub fn verbatim(path: &Path) -> PathBuf {
    path.to_owned()
}

/// A path as a library stores it, which is with slashes on every system.
pub fn to_stored(path: &OsStr) -> Cow<'_, [u8]> {
    path.as_encoded_bytes().into()
}

pub fn from_stored(bytes: Vec<u8>) -> OsString {
    OsString::from_vec(bytes)
}

pub fn identity(folder: &Path) -> Option<Identity> {
    let found = fs::metadata(folder).ok()?;
    Some((found.dev(), found.ino()))
}
