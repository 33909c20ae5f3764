//! The Hydrus Client API, through the real binary.

mod access;
mod annotating;
mod app;
mod deleting;
mod fetching;
mod importing;
mod permissions;
#[path = "../support/mod.rs"]
mod support;
mod tagging;
mod three_apis;
mod wire;
