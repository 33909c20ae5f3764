//! The command line, and how the server starts and stops.

// Some tests are for Linux alone, and leave their helpers unused elsewhere.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused))]

mod examples;
mod portable;
mod searching;
mod serving;
#[path = "../support/mod.rs"]
mod support;
mod tags;
mod usage;
mod users;
#[cfg(windows)]
mod windows;
