//! Every format's size, length and thumbnail, the limits on decoding, and reverse search.

mod containment;
mod formats;
mod metadata;
mod pictures;
mod similar;
#[path = "../support/mod.rs"]
mod support;
