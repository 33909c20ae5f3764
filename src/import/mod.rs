//! Bringing files in: walking folders, reading sidecars, watching and downloading.

mod litter;
mod order;
pub mod sidecar;
mod walk;
