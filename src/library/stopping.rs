//! Telling background work that the program is about to end.

use std::time::Duration;

use parking_lot::{Condvar, Mutex};

use super::Library;

#[derive(Default)]
pub(super) struct Signal {
    is_given: Mutex<bool>,
    given: Condvar,
}

impl Library {
    /// Asks all long work to end at its next safe point.
    pub fn stop(&self) {
        *self.stop.is_given.lock() = true;
        self.stop.given.notify_all();
        // Work that waits for a locked database could not end.
        if let Err(error) = self.store.thaw() {
            tracing::warn!("{error}");
        }
    }

    pub fn is_stopping(&self) -> bool {
        *self.stop.is_given.lock()
    }

    /// Sleeps, and says whether to go on afterwards. A stop cuts the sleep short.
    pub fn pause(&self, span: Duration) -> bool {
        let mut is_given = self.stop.is_given.lock();
        self.stop
            .given
            .wait_while_for(&mut is_given, |is_given| !*is_given, span);
        !*is_given
    }
}
