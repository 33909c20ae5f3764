//! Fairness among writers. SQLite's lock goes to whoever asks at the right moment, so a run of long
//! writes would keep a short one out.

use std::{
    iter, thread,
    time::{Duration, Instant},
};

use super::{Lock, Store, files::locks::WAITING};

/// How long a write may go on while another waits. Committing takes about as long again.
const TURN: Duration = Duration::from_millis(40);
/// A waiting process looks at SQLite's lock at least this often.
const LONGEST_PAUSE: Duration = Duration::from_millis(150);

impl Store {
    /// Lets long writes know of this one, until the result is dropped.
    pub(super) fn wait_in_line(&self) -> Option<Lock> {
        Lock::shared_within(&self.files, WAITING, TURN)
    }

    /// For a write that has begun, and can end early: the items that it has time for, at least one.
    pub fn turn<T>(&self, items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        let (mut items, mut since) = (items, None::<Instant>);
        iter::from_fn(move || {
            if since.get_or_insert_with(Instant::now).elapsed() > TURN {
                if self.is_awaited() {
                    return None;
                }
                since = None;
            }
            items.next()
        })
    }

    /// Lets the writes that are waiting go first.
    pub fn give_way(&self) {
        let start = Instant::now();
        while self.is_awaited() && start.elapsed() < LONGEST_PAUSE {
            thread::sleep(Duration::from_millis(2));
        }
    }

    fn is_awaited(&self) -> bool {
        self.files.try_lock(WAITING).is_none()
    }
}
