//! What tests need of the machine: other programs and root.

use std::{env, fs, path::Path, process::Command};

pub use crate::support::program;
use crate::support::{Run, skip};

#[cfg(unix)]
pub fn root() -> Option<()> {
    let is_root = rustix::process::geteuid().is_root();
    is_root.then_some(()).or_else(|| skip("it needs root"))
}

/// Runs a program that this machine may refuse.
pub fn attempt(name: &str, arguments: &[&str]) -> Option<()> {
    let run = Run::of(Command::new(program(name)?).args(arguments), "");
    let is_done = run.status == Some(0);
    is_done
        .then_some(())
        .or_else(|| skip(&format!("`{name}` failed: {}", run.stderr.trim())))
}

/// The length of a long test, from a variable.
pub fn length(variable: &str, quick: u64) -> u64 {
    env::var(variable).map_or(quick, |text| text.parse().unwrap())
}

/// The same command, run by another program.
pub fn wrapped(wrapper: &Path, arguments: &[&str], inner: &Command) -> Command {
    let mut command = Command::new(wrapper);
    command
        .args(arguments)
        .arg(inner.get_program())
        .args(inner.get_args());
    command.envs(
        inner
            .get_envs()
            .filter_map(|(name, value)| Some((name, value?))),
    );
    command.current_dir(inner.get_current_dir().unwrap());
    command
}

/// A figure of a process, such as `VmRSS`, in megabytes.
pub fn memory(process: u32, figure: &str) -> u64 {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let line = status
        .lines()
        .find(|line| line.starts_with(figure))
        .unwrap();
    line.split_whitespace()
        .nth(1)
        .unwrap()
        .parse::<u64>()
        .unwrap()
        >> 10
}
