//! Bringing files in: walking folders, reading sidecars, watching and downloading.
