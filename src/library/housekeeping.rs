//! Work that a running server does now and then, and that any command does before it ends.

use std::time::Duration;

use super::Library;
use crate::model::{Actor, Result, Time};

const DAY: Duration = Duration::from_secs(24 * 60 * 60);

impl Library {
    /// Loads the search index, so that the first search need not wait for it.
    pub fn warm_up(&self) -> Result<()> {
        self.view(|_| Ok(()))
    }

    /// Removes what has expired: old trash, unused uploads, and the leavings of a crash.
    pub fn tidy(&self) -> Result<()> {
        if self.store.is_read_only() {
            return Ok(());
        }
        self.uploads.expire();
        self.store.files.sweep_incoming(DAY)?;
        match self.config.trash_days {
            0 => self.collect_garbage()?,
            days => drop(self.empty_trash(&Actor::OWNER, Time::now().minus(DAY * days))?),
        }
        self.search.save(&self.store)
    }

    /// Saves the search index for the next start. Failing to is no loss, so it is only logged.
    pub fn save_index(&self) {
        if let Err(error) = self.search.save(&self.store) {
            tracing::warn!("The search index was not saved. {error}");
        }
    }
}
