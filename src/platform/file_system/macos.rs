//! macOS tells file systems by their names and flags, as the BSDs do.

use std::{fs::File, io, path::Path, ptr};

use rustix::fs::StatFs;

pub fn is_remote(path: &Path) -> bool {
    rustix::fs::statfs(path).is_ok_and(|found| {
        // macFUSE can be told to claim that it is local.
        found.f_flags & libc::MNT_LOCAL as u32 == 0 || type_of(&found).contains("fuse")
    })
}

pub fn is_smb(path: &Path) -> bool {
    rustix::fs::statfs(path).is_ok_and(|found| type_of(&found) == "smbfs")
}

fn type_of(found: &StatFs) -> String {
    let letters = found.f_fstypename.iter().take_while(|&&it| it != 0);
    letters.map(|&it| char::from(it as u8)).collect()
}

pub fn mounts() -> Vec<u8> {
    // SAFETY: without a buffer, the call only counts the mounts.
    let count = unsafe { libc::getfsstat(ptr::null_mut(), 0, libc::MNT_NOWAIT) };
    count.to_ne_bytes().to_vec()
}

pub fn sync_whole(_: &Path) -> io::Result<bool> {
    Ok(false)
}

pub fn free_space(path: &Path) -> Option<u64> {
    // `statvfs` counts blocks in 32 bits here, which is too few for a large drive.
    let found = rustix::fs::statfs(path).ok()?;
    (found.f_blocks > 0).then(|| found.f_bavail.saturating_mul(found.f_bsize.into()))
}

/// macOS has no call for this.
pub fn forget_cached(_: &File) {}
