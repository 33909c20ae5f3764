//! What Linux and macOS do alike.

use std::{
    fs::{self, File},
    io,
    path::Path,
};

use rustix::fs::{Timespec, Timestamps, UTIME_NOW};

pub fn open_folder(folder: &Path) -> io::Result<File> {
    File::open(folder)
}

/// Forces a file to disk.
pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // On macOS that call is `F_FULLFSYNC`, which shares and some drives lack.
        Err(error)
            if cfg!(target_os = "macos")
                && matches!(
                    error.raw_os_error(),
                    Some(libc::ENOTSUP | libc::ENOTTY | libc::EINVAL)
                ) =>
        {
            Ok(rustix::fs::fsync(file)?)
        }
        result => result,
    }
}

/// Forces the names in a folder to disk.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    match sync(&File::open(folder)?) {
        // Some file systems cannot sync a folder, and make a rename durable by themselves.
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => Ok(()),
        result => result,
    }
}

/// Gives a file another name in one step, in place of any file of that name.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// Fails if this user may not write to a path. Root may write anywhere, but heeds a mode that
/// lets no one.
pub fn test_writing(path: &Path) -> io::Result<()> {
    rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?;
    if path.metadata()?.permissions().readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    Ok(())
}

/// Dates a file by the clock that dates the writes beside it. This program's own clock can be ahead
/// of that: by a tick on a local disk, and by any amount on a share.
pub fn touch(path: &Path) -> io::Result<()> {
    let now = Timespec {
        tv_sec: 0,
        tv_nsec: UTIME_NOW,
    };
    let times = Timestamps {
        last_access: now,
        last_modification: now,
    };
    Ok(rustix::fs::futimens(File::open(path)?, &times)?)
}
