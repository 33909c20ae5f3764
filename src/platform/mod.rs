//! All that differs between operating systems. Nothing else uses `libc`, `rustix` or `std::os`.

pub mod file_system;
pub mod process;
