//! What kind of file system a path is on, which decides what can be trusted there.

use std::{fs::File, io, path::Path};

use rustix::fs::{Timespec, Timestamps, UTIME_NOW};

/// The magic numbers of NFS, 9P, Ceph and AFS.
const NETWORK: [u32; 4] = [0x6969, 0x0102_1997, 0x00c3_6400, 0x5346_414f];
/// Those of SMB in its three generations.
const SMB: [u32; 3] = [0x517b, 0xff53_4d42, 0xfe53_4d42];
const FUSE: u32 = 0x6573_5546;

/// Whether another machine or program keeps the files, so that this kernel does not see every
/// change to them.
pub fn is_remote(path: &Path) -> bool {
    magic(path)
        .is_some_and(|magic| magic == FUSE || NETWORK.contains(&magic) || SMB.contains(&magic))
}

/// The system's table of mounts, which it keeps in memory. Empty where it has none to show.
pub fn mounts() -> Vec<u8> {
    std::fs::read("/proc/self/mountinfo").unwrap_or_default()
}

pub fn is_smb(path: &Path) -> bool {
    magic(path).is_some_and(|magic| SMB.contains(&magic))
}

#[cfg(target_os = "linux")]
fn magic(path: &Path) -> Option<u32> {
    rustix::fs::statfs(path)
        .ok()
        .map(|found| found.f_type as u32)
}

#[cfg(not(target_os = "linux"))]
fn magic(_: &Path) -> Option<u32> {
    None
}

/// Forces all of the file system that holds a folder to disk. False where that cannot be relied on.
#[cfg(target_os = "linux")]
pub fn sync_whole(folder: &Path) -> io::Result<bool> {
    if is_remote(folder) {
        return Ok(false);
    }
    rustix::fs::syncfs(File::open(folder)?)?;
    Ok(true)
}

#[cfg(not(target_os = "linux"))]
pub fn sync_whole(_: &Path) -> io::Result<bool> {
    Ok(false)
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

/// The bytes that may yet be written, if the file system tells.
pub fn free_space(path: &Path) -> Option<u64> {
    let found = rustix::fs::statvfs(path).ok()?;
    (found.f_blocks > 0).then(|| found.f_bavail.saturating_mul(found.f_frsize))
}

/// Drops a synced file from the system's memory, so that the next read comes from the drive.
#[cfg(target_os = "linux")]
pub fn forget_cached(file: &File) {
    rustix::fs::fadvise(file, 0, None, rustix::fs::Advice::DontNeed).ok();
}

#[cfg(not(target_os = "linux"))]
pub fn forget_cached(_: &File) {}

pub fn write_at(file: &File, bytes: &[u8], position: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, position)
}
