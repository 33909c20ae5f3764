//! Every format's size, length and thumbnail, the limits on decoding, and reverse search.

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
