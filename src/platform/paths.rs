//! Well-known places, and names as the system keeps them.

use std::{
    env,
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
};

/// Where this user's programs keep their data.
pub fn application_data() -> Option<PathBuf> {
    let variable = |name| {
        env::var_os(name)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    if cfg!(target_os = "macos") {
        Some(variable("HOME")?.join("Library/Application Support"))
    } else {
        variable("XDG_DATA_HOME").or_else(|| Some(variable("HOME")?.join(".local/share")))
    }
}

/// What to run to have another process of this program.
pub fn own_executable() -> PathBuf {
    // This link still leads to the running program after an upgrade has replaced its file.
    let running = Some(PathBuf::from("/proc/self/exe")).filter(|link| link.exists());
    running
        .or_else(|| env::current_exe().ok())
        .or_else(|| env::args_os().next().map(PathBuf::from))
        .unwrap_or_default()
}

/// A name from the bytes that `as_encoded_bytes` gave, on this system or on another.
pub fn name_from_bytes(bytes: Vec<u8>) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes);
    #[cfg(not(unix))]
    return String::from_utf8_lossy(&bytes).into_owned().into();
}

/// What a folder is, whichever link or mount leads to it.
pub type Identity = (u64, u64);

#[cfg(unix)]
pub fn identity(folder: &Path) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;

    fs::metadata(folder)
        .ok()
        .map(|found| (found.dev(), found.ino()))
}

#[cfg(not(unix))]
pub fn identity(folder: &Path) -> Option<Identity> {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

    let real = fs::canonicalize(folder).ok()?;
    Some((0, BuildHasherDefault::<DefaultHasher>::new().hash_one(real)))
}
