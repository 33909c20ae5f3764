//! `pull`, `push` and `sync`, between real servers.

mod faults;
mod furnished;
mod hydrus;
mod kinds;
mod pulling;
mod pushing;
mod relay;
#[path = "../support/mod.rs"]
mod support;
mod syncing;

use support::{PASSWORD, Run, Site};

/// Runs a command as the other server's `admin`.
fn as_admin(site: &Site, arguments: &[&str]) -> Run {
    let mut command = site.command(arguments);
    command
        .env("POCKETBOORU_REMOTE_USER", "admin")
        .env("POCKETBOORU_REMOTE_SECRET", PASSWORD);
    Run::of(&mut command, "")
}

/// A row of the closing table: found, new, already there, left out, and the total afterwards.
#[track_caller]
fn counts(stdout: &str, kind: &str) -> String {
    let row = stdout.lines().find_map(|line| line.strip_prefix(kind));
    row.unwrap_or_else(|| panic!("no {kind} in {stdout}"))
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}
