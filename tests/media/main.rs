//! Every format's size, length and thumbnail, the limits on decoding, and reverse search.

// Some tests are for Linux alone, and leave their helpers unused elsewhere.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused))]

mod containment;
mod converting;
mod copies;
mod formats;
mod kinds;
mod metadata;
mod pictures;
mod shots;
mod similar;
mod stacks;
#[path = "../support/mod.rs"]
mod support;
