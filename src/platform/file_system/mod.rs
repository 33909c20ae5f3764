//! What kind of file system a path is on, and making writes last there.

#[cfg(unix)]
mod unix;

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(all(unix, not(target_os = "linux")), path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::{fs, path::Path};

pub use system::*;
#[cfg(unix)]
pub use unix::*;

/// False too for a folder that is absent or cannot be read.
pub fn has_entries(folder: &Path) -> bool {
    fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some())
}
