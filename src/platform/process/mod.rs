//! The process itself: its limits, its priority and its window.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::env;

pub use system::*;

/// It must be called before any thread is started.
pub fn prepare() {
    // A compose file passes on a variable that is not set as an empty one.
    for (name, value) in env::vars_os() {
        if value.is_empty() && name.as_encoded_bytes().starts_with(b"POCKETBOORU_") {
            // SAFETY: no other thread runs.
            unsafe { env::remove_var(name) };
        }
    }
    system::prepare();
}
