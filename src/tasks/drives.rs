//! Noticing that the drive of a copy has appeared, without waking any disk.
//!
//! The system answers from memory when it is asked again about a path on a local disk. A share may
//! pass each question on to its server, so it is asked only when the mounts change, and each hour.

use std::{
    collections::HashMap,
    time::{Duration, Instant},
};

use crate::{
    model::{CopyId, ScheduledCopy},
    platform::file_system,
};

const SHARE_PAUSE: Duration = Duration::from_secs(60 * 60);

#[derive(Default)]
pub struct Drives {
    mounts: Vec<u8>,
    seen: HashMap<CopyId, Sighting>,
}

struct Sighting {
    is_present: bool,
    is_remote: bool,
    time: Instant,
}

impl Drives {
    /// Those of the copies that wait whose drives are there, and were not at the last look.
    pub fn appeared(&mut self, waiting: &[ScheduledCopy]) -> Vec<CopyId> {
        self.seen
            .retain(|id, _| waiting.iter().any(|copy| copy.id == *id));
        if waiting.is_empty() {
            return Vec::new();
        }
        let mounts = file_system::mounts();
        let is_remounted = mounts != self.mounts;
        self.mounts = mounts;
        let appeared = waiting.iter().filter(|it| self.look(it, is_remounted));
        appeared.map(|copy| copy.id).collect()
    }

    fn look(&mut self, copy: &ScheduledCopy, is_remounted: bool) -> bool {
        let last = self.seen.get(&copy.id);
        let was_present = last.is_some_and(|it| it.is_present);
        let is_remote = match last.filter(|_| !is_remounted) {
            Some(last) if last.is_remote && last.time.elapsed() < SHARE_PAUSE => return false,
            Some(last) => last.is_remote,
            None => {
                let mut folders = copy
                    .place
                    .folder()
                    .into_iter()
                    .flat_map(|it| it.ancestors());
                folders
                    .find(|it| it.exists())
                    .is_some_and(file_system::is_remote)
            }
        };
        let is_present = copy.place.is_present();
        let sighting = Sighting {
            is_present,
            is_remote,
            time: Instant::now(),
        };
        self.seen.insert(copy.id, sighting);
        is_present && !was_present
    }
}
