//! All that differs between operating systems. Nothing else uses `libc`, `rustix` or `std::os`.

pub mod file_system;
pub mod locks;
pub mod ownership;
pub mod paths;
pub mod process;
pub mod signals;
