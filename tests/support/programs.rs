//! Other programs, without which a test is skipped.

use std::{
    env, fs,
    io::{self, Write},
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
    let path = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&path)
        .chain(["/usr/sbin", "/sbin"].map(PathBuf::from))
        .map(|it| it.join(format!("{name}{}", env::consts::EXE_SUFFIX)))
        .find(|it| it.is_file());
    found.or_else(|| skip(&format!("`{name}` is not installed")))
}

impl Site {
    pub fn with_ffmpeg(self) -> Option<Self> {
        self.with_program("ffmpeg")
    }

    /// Puts one of this machine's programs on the binary's `PATH`.
    pub fn with_program(self, name: &str) -> Option<Self> {
        let program = program(name)?;
        let link = self.path("bin").join(program.file_name()?);
        fs::create_dir_all(self.path("bin")).unwrap();
        #[cfg(unix)]
        super::system::symlink(program, link).unwrap();
        #[cfg(windows)]
        fs::copy(program, link).unwrap();
        Some(self)
    }

    /// Puts a shell script on the binary's `PATH`, to stand in for a program.
    #[cfg(unix)]
    pub fn install_script(&self, name: &str, script: &str) {
        use std::os::unix::fs::PermissionsExt;

        let text = format!("#!/bin/bash\nPATH=/usr/bin:/bin\n{script}\n");
        let path = self.write(&format!("bin/{name}"), text);
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }
}
