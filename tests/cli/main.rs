//! The command line, and how the server starts and stops.

mod examples;
mod searching;
mod serving;
#[path = "../support/mod.rs"]
mod support;
mod tags;
mod usage;
mod users;
