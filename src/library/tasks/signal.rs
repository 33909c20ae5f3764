//! Waking the task runner, and telling background work that the program is about to end.

use std::time::Duration;

use parking_lot::{Condvar, Mutex};

use crate::library::Library;

#[derive(Default)]
pub struct Signal {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    is_stopping: bool,
    has_work: bool,
}

impl Library {
    /// Asks all long work to end at its next safe point.
    pub fn stop(&self) {
        self.signal.state.lock().is_stopping = true;
        self.signal.changed.notify_all();
        // Work that waits for a locked database could not end.
        if let Err(error) = self.store.thaw() {
            tracing::warn!("{error}");
        }
    }

    pub fn is_stopping(&self) -> bool {
        self.signal.state.lock().is_stopping
    }

    /// Has the runner look for work now.
    pub fn wake_runner(&self) {
        self.signal.state.lock().has_work = true;
        self.signal.changed.notify_all();
    }

    /// The runner's sleep, which a call to wake it or a stop cuts short.
    pub fn wait_for_work(&self, longest: Duration) {
        let mut state = self.signal.state.lock();
        let is_idle = |it: &mut State| !it.is_stopping && !it.has_work;
        self.signal
            .changed
            .wait_while_for(&mut state, is_idle, longest);
        state.has_work = false;
    }
}
