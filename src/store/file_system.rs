//! What kind of file system a path is on, which decides what can be trusted there.

use std::{io, path::Path};

/// The magic numbers of NFS, SMB, CIFS, SMB2, 9P, Ceph and AFS.
const NETWORK: [u32; 7] = [
    0x6969,
    0x517b,
    0xff53_4d42,
    0xfe53_4d42,
    0x0102_1997,
    0x00c3_6400,
    0x5346_414f,
];
const FUSE: u32 = 0x6573_5546;

pub fn is_on_network(path: &Path) -> bool {
    magic(path).is_some_and(|magic| NETWORK.contains(&magic))
}

/// Whether another machine or program keeps the files, so that this kernel does not see every
/// change to them.
pub fn is_remote(path: &Path) -> bool {
    is_on_network(path) || magic(path) == Some(FUSE)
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
    rustix::fs::syncfs(std::fs::File::open(folder)?)?;
    Ok(true)
}

#[cfg(not(target_os = "linux"))]
pub fn sync_whole(_: &Path) -> io::Result<bool> {
    Ok(false)
}
