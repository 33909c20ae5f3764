//! Other programs, without which a test is skipped.

use std::{
    env, fs,
    io::{self, Write},
    os::unix::fs::symlink,
    path::PathBuf,
    thread,
};

use super::Site;

/// Says why the running test is skipped. Writing to the stream itself gets past the capture.
pub fn skip<T>(reason: &str) -> Option<T> {
    let test = thread::current();
    let notice = format!("SKIPPED {}: {reason}", test.name().unwrap_or_default());
    assert!(
        env::var_os("POCKETBOORU_TEST_NO_SKIPS").is_none(),
        "{notice}"
    );
    writeln!(io::stderr(), "{notice}").ok();
    None
}

pub fn program(name: &str) -> Option<PathBuf> {
    let path = env::var("PATH").unwrap_or_default() + ":/usr/sbin:/sbin";
    let found = env::split_paths(&path)
        .map(|it| it.join(name))
        .find(|it| it.is_file());
    found.or_else(|| skip(&format!("`{name}` is not installed")))
}

impl Site {
    pub fn with_ffmpeg(self) -> Option<Self> {
        self.with_program("ffmpeg")
    }

    /// Puts one of this machine's programs on the binary's `PATH`.
    pub fn with_program(self, name: &str) -> Option<Self> {
        fs::create_dir_all(self.path("bin")).unwrap();
        symlink(program(name)?, self.path("bin").join(name)).unwrap();
        Some(self)
    }
}
