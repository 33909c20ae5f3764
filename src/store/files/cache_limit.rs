//! Holding the large derived files to a limit. Thumbnails are small, and all stay.

use std::{
    cmp::Reverse,
    fs::{self, DirEntry},
    path::{Path, PathBuf},
    sync::atomic::Ordering,
    time::SystemTime,
};

use super::Files;

const PICTURES: [&str; 2] = ["cache/display", "cache/screen"];
const VIDEOS: &str = "cache/videos";

struct Cached {
    path: PathBuf,
    size: u64,
    /// Many systems note a read only once a day, and some never.
    used: SystemTime,
}

impl Files {
    /// Removes the copies that were used longest ago, until the rest have at most so many bytes.
    /// The latest video stays even if it is larger than that, since someone is watching it.
    pub fn limit_cache(&self, most: u64) {
        // Looking would wake an idle server's disks.
        if !self.has_cached.swap(false, Ordering::Relaxed) {
            return;
        }
        let mut copies = self.copies_in(VIDEOS);
        copies.sort_by_key(|it| it.used);
        let mut total = copies.pop().map_or(0, |latest| latest.size);
        copies.extend(PICTURES.iter().flat_map(|it| self.copies_in(it)));
        copies.sort_by_key(|it| Reverse(it.used));
        for copy in copies {
            total += copy.size;
            if total > most {
                fs::remove_file(copy.path).ok();
            }
        }
    }

    fn copies_in(&self, folder: &str) -> Vec<Cached> {
        let describe = |entry: DirEntry| {
            let found = entry.metadata().ok()?;
            Some(Cached {
                path: entry.path(),
                size: found.len(),
                used: found.accessed().ok().max(found.modified().ok())?,
            })
        };
        entries(&self.path(folder))
            .flat_map(|it| entries(&it.path()))
            .filter_map(describe)
            .collect()
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = DirEntry> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}
