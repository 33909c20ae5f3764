//! Locks on files: this program's own, and the ways in which SQLite may take its.

use std::fs::{File, TryLockError};

/// The names of SQLite's VFS with its usual locks, with none, and with locks that work over SMB.
pub const SQLITE_SHARED: &str = if cfg!(windows) { "win32" } else { "unix" };
pub const SQLITE_UNLOCKED: &str = if cfg!(windows) {
    "win32-none"
} else {
    "unix-none"
};
pub const SQLITE_OVER_SMB: &str = if cfg!(target_os = "linux") {
    "unix-excl"
} else {
    SQLITE_SHARED
};

#[derive(Clone, Copy)]
pub enum Kind {
    Shared,
    Alone,
}

/// Takes the lock, unless another's is in the way.
pub fn is_refused(file: &File, kind: Kind) -> bool {
    // A lock from across NFS or SMB reaches the file's own machine as one on a range of bytes,
    // which `flock` there would not see. So that is only for systems that lack this kind.
    #[cfg(target_os = "linux")]
    {
        use std::{io, os::fd::AsRawFd};

        // SAFETY: zeros are a valid `flock`, which covers the whole file and outlives the call.
        let outcome = unsafe {
            let mut whole: libc::flock = std::mem::zeroed();
            whole.l_type = match kind {
                Kind::Shared => libc::F_RDLCK,
                Kind::Alone => libc::F_WRLCK,
            } as _;
            libc::fcntl(file.as_raw_fd(), libc::F_OFD_SETLK, &whole)
        };
        match (outcome, io::Error::last_os_error().raw_os_error()) {
            (0, _) => return false,
            (_, Some(libc::EAGAIN | libc::EACCES)) => return true,
            _ => {}
        }
    }
    let outcome = match kind {
        Kind::Shared => file.try_lock_shared(),
        Kind::Alone => file.try_lock(),
    };
    matches!(outcome, Err(TryLockError::WouldBlock))
}
