//! Bringing files in: walking folders, reading sidecars, watching and downloading.

mod download;
mod litter;
mod order;
pub mod sidecar;
mod walk;
pub mod web;

pub use download::download;
