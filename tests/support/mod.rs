//! What the integration tests share: the real binary on a scratch folder, over real HTTP.

// Each test program uses its own part of this.
#![allow(dead_code, unused_imports)]

mod client;
mod mock;
mod old_library;
mod pictures;
mod programs;
mod site;
pub mod system;

use std::{
    thread,
    time::{Duration, Instant},
};

pub use self::{
    client::{Client, Response, encode},
    mock::{Mock, Received, respond},
    pictures::{encode_png, fixture, jpeg, png, scene},
    programs::{program, skip},
    site::{BINARY, PASSWORD, Run, Server, Site},
    system::{Signal, with_separators},
};

/// Tag names that mean something in a search, a URL or SQL, each with its escaped form.
pub const ODD_NAMES: [(&str, &str); 15] = [
    ("fate/zero", "fate/zero"),
    ("c++", "c++"),
    ("100%", "100%"),
    ("re:zero", r"re\:zero"),
    (">:)", r">\:)"),
    ("wait...", r"wait\.\.\."),
    ("-_-", r"\-_-"),
    ("or", r"\or"),
    ("a,b", r"a\,b"),
    (":d", r"\:d"),
    ("(", r"\("),
    (r"\o/", r"\\o/"),
    ("[a]?", "[a]?"),
    ("'\";--", "'\";--"),
    ("?#&", "?#&"),
];

/// Waits for something that another process does in its own time. The limit is only there so that
/// a failure ends.
#[track_caller]
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(
            start.elapsed() < Duration::from_secs(90),
            "gave up waiting for {what}"
        );
        thread::sleep(Duration::from_millis(25));
    }
}
