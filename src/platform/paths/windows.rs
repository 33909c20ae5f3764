//! A path has backslashes, and one of over 260 characters must begin with `\\?\`. Rust adds that
//! where it is needed, so paths are kept, compared and shown without it.

use std::{
    borrow::Cow,
    ffi::{OsStr, OsString},
    fs,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    io,
    os::windows::fs::MetadataExt,
    path::{self, Component, Path, PathBuf, Prefix},
};

use super::{Identity, from_variable};

/// It leaves room for the endings that SQLite adds.
const SHORT: usize = 240;

pub fn application_data() -> Option<PathBuf> {
    from_variable("LOCALAPPDATA")
}

#[expect(clippy::disallowed_methods)]
pub fn real(path: impl AsRef<Path>) -> io::Result<PathBuf> {
    let path = path.as_ref();
    // Some virtual drives cannot tell a final name.
    let found = fs::canonicalize(path).or_else(|_| fs::metadata(path).and(path::absolute(path)))?;
    Ok(with_prefix(found, |prefix| match prefix {
        Prefix::VerbatimDisk(letter) => Some(format!("{}:", char::from(letter))),
        Prefix::VerbatimUNC(host, share) => {
            Some(format!(r"\\{}\{}", host.display(), share.display()))
        }
        _ => None,
    }))
}

pub fn verbatim(path: &Path) -> PathBuf {
    let full = path::absolute(path).unwrap_or_else(|_| path.to_owned());
    if full.as_os_str().len() <= SHORT {
        return full;
    }
    with_prefix(full, |prefix| match prefix {
        Prefix::Disk(letter) => Some(format!(r"\\?\{}:", char::from(letter))),
        Prefix::UNC(host, share) => {
            Some(format!(r"\\?\UNC\{}\{}", host.display(), share.display()))
        }
        _ => None,
    })
}

fn with_prefix(path: PathBuf, replace: impl Fn(Prefix) -> Option<String>) -> PathBuf {
    let mut parts = path.components();
    if let Some(Component::Prefix(prefix)) = parts.next()
        && let Some(prefix) = replace(prefix.kind())
    {
        let mut replaced = PathBuf::from(prefix);
        replaced.extend(parts);
        return replaced;
    }
    path
}

pub fn to_stored(path: &OsStr) -> Cow<'_, [u8]> {
    path.to_string_lossy()
        .replace('\\', "/")
        .into_bytes()
        .into()
}

pub fn from_stored(bytes: Vec<u8>) -> OsString {
    String::from_utf8_lossy(&bytes).replace('/', r"\").into()
}

/// The numbers of files cannot be trusted on FAT or on a share, so this goes by the path. The time
/// tells another drive at the same letter.
pub fn identity(folder: &Path) -> Option<Identity> {
    let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(real(folder).ok()?);
    Some((fs::metadata(folder).ok()?.creation_time(), hash))
}
