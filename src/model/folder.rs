//! Folders that are indexed in place, and what tells whether a file in one has changed.

use std::{fs::Metadata, time::SystemTime};

use super::Time;

/// A file's size and time. While both stay the same, the file is taken to be unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub size: u64,
    pub modified: Time,
}

impl Stamp {
    pub fn of(metadata: &Metadata) -> Self {
        Self {
            size: metadata.len(),
            modified: metadata.modified().unwrap_or(SystemTime::UNIX_EPOCH).into(),
        }
    }
}
