//! The command line, and how the server starts and stops.

mod serving;
#[path = "../support/mod.rs"]
mod support;
