//! Well-known places, and paths as the system keeps them.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::{env, path::PathBuf};

pub use system::*;

/// What a folder is, whichever link or mount leads to it.
pub type Identity = (u64, u64);

/// The folder that a variable such as `HOME` names.
pub fn from_variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .map(PathBuf::from)
        .filter(|path| path.is_absolute())
}

/// What to run to have another process of this program.
pub fn own_executable() -> PathBuf {
    // This link still leads to the running program after an upgrade has replaced its file.
    let running = Some(PathBuf::from("/proc/self/exe"))
        .filter(|link| cfg!(target_os = "linux") && link.exists());
    running
        .or_else(|| env::current_exe().ok())
        .or_else(|| env::args_os().next().map(PathBuf::from))
        .unwrap_or_default()
}
