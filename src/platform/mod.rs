//! All that differs between operating systems. Nothing else uses `libc`, `rustix`, `windows_sys`
//! or `std::os`. Each folder has a file per system, with the same signatures.

pub mod file_system;
pub mod locks;
pub mod ownership;
pub mod paths;
pub mod process;
pub mod signals;
