//! What kind of file system a path is on, and making writes last there.

#[cfg(unix)]
mod unix;

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(all(unix, not(target_os = "linux")), path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub use system::*;
#[cfg(unix)]
pub use unix::*;
