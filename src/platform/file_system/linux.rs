//! Linux tells file systems by their magic numbers.

use std::{fs::File, io, path::Path};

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

/// Bytes that change when a drive is mounted or unmounted. Asking wakes no disk.
pub fn mounts() -> Vec<u8> {
    std::fs::read("/proc/self/mountinfo").unwrap_or_default()
}

pub fn is_smb(path: &Path) -> bool {
    magic(path).is_some_and(|magic| SMB.contains(&magic))
}

fn magic(path: &Path) -> Option<u32> {
    rustix::fs::statfs(path)
        .ok()
        .map(|found| found.f_type as u32)
}

/// Forces all of the file system that holds a folder to disk. False where that cannot be relied on.
pub fn sync_whole(folder: &Path) -> io::Result<bool> {
    if is_remote(folder) {
        return Ok(false);
    }
    rustix::fs::syncfs(File::open(folder)?)?;
    Ok(true)
}

/// The bytes that may yet be written, if the file system tells.
pub fn free_space(path: &Path) -> Option<u64> {
    let found = rustix::fs::statvfs(path).ok()?;
    (found.f_blocks > 0).then(|| found.f_bavail.saturating_mul(found.f_frsize))
}

/// Drops a synced file from the system's memory, so that the next read comes from the drive.
pub fn forget_cached(file: &File) {
    rustix::fs::fadvise(file, 0, None, rustix::fs::Advice::DontNeed).ok();
}
