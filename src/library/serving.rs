//! Where a library is served, for other processes to find.

use std::{fs, path::Path};

use super::Library;
use crate::store::{Files, Lock};

/// Where a server last said that it is, within the data folder.
const ADDRESS: &str = "cache/address";
/// The lock that the first server holds.
const SERVER: &str = "server";

impl Library {
    /// Tells other processes of this server, for as long as the result is kept.
    pub fn begin_serving(&self, url: &str) -> Option<Lock> {
        self.store.require_writable().ok()?;
        let lock = self.store.files.try_lock(SERVER)?;
        if self.last_address().as_deref() != Some(url) {
            self.cache(ADDRESS, url.as_bytes());
        }
        Some(lock)
    }

    /// The server may have stopped since.
    pub fn last_address(&self) -> Option<String> {
        fs::read_to_string(self.store.files.path(ADDRESS)).ok()
    }

    /// The address of the server that runs on a data folder. The library is not opened.
    pub fn served_at(root: &Path) -> Option<String> {
        let files = Files::at(root);
        fs::read_to_string(files.path(ADDRESS))
            .ok()
            .filter(|_| files.is_locked(SERVER))
    }
}
