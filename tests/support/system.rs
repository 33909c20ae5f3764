//! What the tests do differently on Windows.

use std::{
    env,
    path::{MAIN_SEPARATOR_STR, PathBuf},
};

pub use self::this::*;

/// By its real path, which is the one that the program shows.
#[expect(clippy::disallowed_methods)]
pub fn temporary_folder() -> PathBuf {
    let real = env::temp_dir().canonicalize().unwrap();
    real.to_str().unwrap().trim_start_matches(r"\\?\").into()
}

/// Text with this system's separator in place of each slash.
pub fn with_separators(text: &str) -> String {
    text.replace('/', MAIN_SEPARATOR_STR)
}

#[cfg(unix)]
mod this {
    pub use std::os::unix::fs::symlink;
    use std::process::{Child, Command};

    pub use rustix::process::Signal;
    use rustix::process::{Pid, kill_process};

    pub fn allow_signals(_: &mut Command) {}

    pub fn send(child: &mut Child, signal: Signal) {
        kill_process(Pid::from_child(child), signal).unwrap();
    }
}

#[cfg(windows)]
mod this {
    use std::{
        env,
        os::windows::process::CommandExt,
        process::{Child, Command},
    };

    use windows_sys::Win32::System::{
        Console::{
            AttachConsole, CTRL_C_EVENT, FreeConsole, GenerateConsoleCtrlEvent,
            SetConsoleCtrlHandler,
        },
        Threading::CREATE_NO_WINDOW,
    };

    const RECEIVER: &str = "POCKETBOORU_TEST_RECEIVER";

    /// All but the last are sent as Ctrl-C.
    #[derive(Clone, Copy, PartialEq)]
    #[expect(clippy::upper_case_acronyms)]
    pub enum Signal {
        INT,
        TERM,
        KILL,
    }

    /// Ctrl-C reaches every program of a console, so this one gets its own.
    pub fn allow_signals(command: &mut Command) {
        command.creation_flags(CREATE_NO_WINDOW);
    }

    pub fn send(child: &mut Child, signal: Signal) {
        if signal == Signal::KILL {
            return child.kill().unwrap();
        }
        let mut sender = Command::new(env::current_exe().unwrap());
        sender.args(["--ignored", "ctrl_c_is_sent"]);
        sender.env(RECEIVER, child.id().to_string());
        assert!(sender.output().unwrap().status.success());
    }

    /// The sender must leave its own console, so `send` runs this as a process of its own.
    #[test]
    #[ignore = "it is a part of other tests"]
    fn ctrl_c_is_sent() {
        let receiver = env::var(RECEIVER).unwrap().parse().unwrap();
        // SAFETY: no call takes a pointer. The third makes this process ignore Ctrl-C.
        unsafe {
            FreeConsole();
            assert_ne!(AttachConsole(receiver), 0);
            SetConsoleCtrlHandler(None, 1);
            assert_ne!(GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0), 0);
        }
    }
}
