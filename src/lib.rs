//! A personal tagged picture and video library in one executable and one folder.
//!
//! The layers are private, and each imports only from those after it in this order: `cli`, `http`,
//! `import`, `library`, `search`, `store`, `media`, `model`.

mod cli;
mod http;
mod import;
mod library;
mod media;
mod model;
mod search;
mod store;

pub use cli::run;
pub use library::{SeedPost, seed};
