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
        let appeared = waiting
            .iter()
            .filter(|it| self.look(it, is_remounted, Instant::now()));
        appeared.map(|copy| copy.id).collect()
    }

    fn look(&mut self, copy: &ScheduledCopy, is_remounted: bool, now: Instant) -> bool {
        let last = self.seen.get(&copy.id);
        let was_present = last.is_some_and(|it| it.is_present);
        let is_remote = match last.filter(|_| !is_remounted) {
            Some(last) if last.is_remote && now < last.time + SHARE_PAUSE => return false,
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
            time: now,
        };
        self.seen.insert(copy.id, sighting);
        is_present && !was_present
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{CopyKind, CopyPlace, Time};

    #[test]
    fn a_share_is_asked_only_each_hour_and_when_the_mounts_change() {
        let minute = Duration::from_secs(60);
        for (is_remote, is_remounted, pause, is_noticed) in [
            (false, false, minute, true),
            (true, false, minute * 59, false),
            (true, false, minute * 60, true),
            (true, true, minute, true),
        ] {
            let folder = tempfile::tempdir().unwrap();
            let copy = ScheduledCopy {
                id: CopyId(1),
                kind: CopyKind::Backup,
                place: CopyPlace::Folder {
                    path: folder.path().to_owned(),
                    marker: "marker".to_owned(),
                },
                choices: Default::default(),
                every: None,
                due: None,
                created: Time(0),
                runs: Default::default(),
            };
            let (mut drives, start) = (Drives::default(), Instant::now());
            assert!(!drives.look(&copy, true, start));
            drives.seen.get_mut(&copy.id).unwrap().is_remote = is_remote;
            std::fs::write(folder.path().join("marker"), "").unwrap();
            assert_eq!(drives.look(&copy, is_remounted, start + pause), is_noticed);
            // It appears once.
            assert_eq!(drives.look(&copy, false, start + minute * 180), !is_noticed);
        }
    }
}
