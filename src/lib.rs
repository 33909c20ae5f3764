//! A personal tagged picture and video library in one executable and one folder.
//!
//! The modules are private. `docs/architecture.md` gives the order in which they may import.

mod cli;
mod download;
mod export;
mod http;
mod import;
mod library;
mod meaning;
mod media;
mod model;
mod net;
mod platform;
mod remote;
mod search;
mod sidecar;
mod store;
mod sync;
mod tasks;

pub use cli::run;
pub use library::{SeedPost, seed};
