//! Windows has drive letters and shares, and lets a program that has a file open keep others off it.

use std::{
    fs::{self, File},
    io,
    os::windows::{ffi::OsStrExt, fs::OpenOptionsExt},
    path::{Component, Path, Prefix},
    ptr, thread,
    time::{Duration, Instant},
};

use windows_sys::Win32::{
    Foundation::{
        ERROR_ACCESS_DENIED, ERROR_INVALID_FUNCTION, ERROR_INVALID_PARAMETER, ERROR_NOT_SUPPORTED,
        ERROR_SHARING_VIOLATION,
    },
    Storage::FileSystem::{
        FILE_ADD_FILE, FILE_FLAG_BACKUP_SEMANTICS, GetDiskFreeSpaceExW, GetDriveTypeW,
        GetLogicalDrives,
    },
};

use crate::platform::paths;

const DRIVE_REMOTE: u32 = 4;
/// How long a virus scanner, or a reader, may keep a file from being renamed or replaced.
const PATIENCE: Duration = Duration::from_secs(3);

pub fn is_remote(path: &Path) -> bool {
    let Ok(real) = paths::real(path) else {
        return false;
    };
    let Some(Component::Prefix(prefix)) = real.components().next() else {
        return false;
    };
    match prefix.kind() {
        Prefix::Disk(letter) => {
            let root = [letter, b':', b'\\', 0].map(u16::from);
            // SAFETY: the text ends with a zero, and outlives the call.
            unsafe { GetDriveTypeW(root.as_ptr()) == DRIVE_REMOTE }
        }
        kind => matches!(kind, Prefix::UNC(..)),
    }
}

/// Nearly every share is SMB here, and its rules are the strictest.
pub fn is_smb(path: &Path) -> bool {
    is_remote(path)
}

pub fn mounts() -> Vec<u8> {
    // SAFETY: it takes no pointer.
    unsafe { GetLogicalDrives() }.to_ne_bytes().to_vec()
}

pub fn free_space(path: &Path) -> Option<u64> {
    // Only this form of a path may be long, and a share's must end with a backslash.
    let path = paths::verbatim(path).join("");
    let path = Vec::from_iter(path.as_os_str().encode_wide().chain([0]));
    let mut free = 0;
    // SAFETY: the text ends with a zero, and it and the number outlive the call.
    let is_known =
        unsafe { GetDiskFreeSpaceExW(path.as_ptr(), &mut free, ptr::null_mut(), ptr::null_mut()) };
    (is_known != 0).then_some(free)
}

pub fn open_folder(folder: &Path) -> io::Result<File> {
    File::options()
        .read(true)
        .custom_flags(FILE_FLAG_BACKUP_SEMANTICS)
        .open(folder)
}

fn open_folder_to_write(folder: &Path) -> io::Result<File> {
    File::options()
        .access_mode(FILE_ADD_FILE)
        .custom_flags(FILE_FLAG_BACKUP_SEMANTICS)
        .open(folder)
}

pub fn test_writing(path: &Path) -> io::Result<()> {
    match path.metadata()? {
        found if found.is_dir() => open_folder_to_write(path).map(drop),
        found if found.permissions().readonly() => Err(io::ErrorKind::PermissionDenied.into()),
        _ => File::options().write(true).open(path).map(drop),
    }
}

/// The file must be open for writing.
pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}

pub fn sync_folder(folder: &Path) -> io::Result<()> {
    let unable = [
        ERROR_ACCESS_DENIED,
        ERROR_INVALID_FUNCTION,
        ERROR_INVALID_PARAMETER,
        ERROR_NOT_SUPPORTED,
    ];
    match open_folder_to_write(folder)?.sync_all() {
        // A share cannot sync a folder.
        Err(error) if is_among(&error, &unable) => Ok(()),
        result => result,
    }
}

/// Only an administrator may sync a whole drive.
pub fn sync_whole(_: &Path) -> io::Result<bool> {
    Ok(false)
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let (start, in_use) = (
        Instant::now(),
        [ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION],
    );
    loop {
        match fs::rename(from, to) {
            Err(error) if is_among(&error, &in_use) && start.elapsed() < PATIENCE => {
                thread::sleep(Duration::from_millis(20));
            }
            Err(error) if is_among(&error, &in_use) && to.is_file() => return push_aside(from, to),
            result => return result,
        }
    }
}

/// Only NTFS can replace a file that is open, but most such files can be renamed and removed. It is
/// the last resort, since a crash between the two renames leaves the old file under another name.
fn push_aside(from: &Path, to: &Path) -> io::Result<()> {
    let old = to.with_added_extension(format!("{:08x}.old", rand::random::<u32>()));
    fs::rename(to, &old)?;
    if let Err(error) = fs::rename(from, to) {
        return fs::rename(&old, to).and(Err(error));
    }
    // An executable that runs cannot be removed.
    fs::remove_file(&old).ok();
    Ok(())
}

fn is_among(error: &io::Error, codes: &[u32]) -> bool {
    error
        .raw_os_error()
        .is_some_and(|code| codes.contains(&code.cast_unsigned()))
}

pub fn touch(path: &Path) -> io::Result<()> {
    let file = File::options().write(true).open(path)?;
    file.set_len(file.metadata()?.len())
}

/// Windows has no call for this.
pub fn forget_cached(_: &File) {}
