//! Searching through the real binary: every key and sort, and the index across processes.

// Windows cannot have files of its names.
#[cfg(unix)]
mod file_names;
mod index;
mod posts;
mod records;
mod seed;
mod suggestions;
#[path = "../support/mod.rs"]
mod support;
mod syntax;
mod time_zones;
mod words;

use support::Client;

/// Each query must find exactly these posts, in this order.
#[track_caller]
fn assert_finds(client: &Client, cases: &[(&str, &[u64])]) {
    for (query, posts) in cases {
        assert_eq!(client.find(query), *posts, "{query}");
    }
}
