//! Every format's size, length and thumbnail, the limits on decoding, and reverse search.

mod containment;
mod copies;
mod formats;
mod kinds;
mod metadata;
mod pictures;
mod shots;
mod similar;
#[path = "../support/mod.rs"]
mod support;
