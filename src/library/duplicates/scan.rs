//! Proposing pairs of duplicates, by holding each new picture against the index once.
//!
//! An import only queues its posts. Whoever asks for pairs has the newest examined first, for a
//! moment, and the rest is left to a job.

use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::{
    library::{JobHandle, Library},
    model::{Actor, Job, JobKey, Privilege, Result},
    store::{self, duplicates::QueuePosition},
};

/// How long a request may spend on examining posts.
const PATIENCE: Duration = Duration::from_secs(2);
/// How much work goes into one commit.
const BATCH: (usize, Duration) = (500, Duration::from_millis(500));
const IDLE: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct Pairing {
    /// Posts up to this one are not a request's business any more.
    seen: Mutex<QueuePosition>,
    scan: Mutex<Scan>,
}

#[derive(Default)]
struct Scan {
    latest: Option<JobKey>,
    /// The job, until its work begins.
    waiting: Option<JobHandle>,
}

/// What a batch came to.
struct Examined {
    posts: u64,
    new_pairs: u64,
}

impl Library {
    /// Starts the job that examines every waiting post, unless it is running.
    pub fn scan_for_duplicates(&self, actor: &Actor) -> Result<Job> {
        self.require(actor, Privilege::PostsMerge)?;
        self.store.require_writable()?;
        self.job(&Actor::OWNER, self.start_scan(actor))
    }

    /// Does the scans that are asked for, until the library stops.
    pub fn run_duplicate_scans(&self) {
        while self.pause(IDLE) {
            let waiting = self.pairing.scan.lock().waiting.take();
            if let Some(job) = waiting {
                let outcome = self.examine_all(&job);
                job.finish(outcome);
            }
        }
    }

    /// Examines what has arrived since the last call, or as much of it as a request can wait for.
    /// If new pairs cannot be written, as on a full disk, the old ones can still be read.
    pub(in crate::library) fn compare_new_posts(&self, actor: &Actor) {
        if !self.store.is_read_only()
            && let Err(error) = self.compare_newest(actor)
        {
            tracing::warn!("New posts were not examined for duplicates. {error}");
        }
    }

    fn compare_newest(&self, actor: &Actor) -> Result<()> {
        let (mut seen, start) = (self.pairing.seen.lock(), Instant::now());
        let newest = self
            .store
            .read(|db| store::duplicates::unexamined(db, *seen, 1))?;
        let Some(&(newest, _)) = newest.first() else {
            return Ok(());
        };
        while self.examine_batch(*seen)?.posts > 0 {
            if start.elapsed() > PATIENCE {
                self.start_scan(actor);
                break;
            }
        }
        *seen = newest;
        Ok(())
    }

    fn start_scan(&self, actor: &Actor) -> JobKey {
        let mut scan = self.pairing.scan.lock();
        let is_running =
            |&key: &JobKey| self.job(&Actor::OWNER, key).is_ok_and(|it| it.is_running());
        scan.latest.filter(is_running).unwrap_or_else(|| {
            let job = self.start_job(actor, "Looking for duplicates");
            let key = job.key();
            *scan = Scan {
                latest: Some(key),
                waiting: Some(job),
            };
            key
        })
    }

    fn examine_all(&self, job: &JobHandle) -> Result<String> {
        let total = self.store.read(store::duplicates::count_unexamined)?;
        let (mut posts, mut pairs) = (0, 0);
        while !job.is_cancelled() {
            job.progress(posts, Some(total.max(posts)));
            let start = Instant::now();
            let batch = self.examine_batch(0)?;
            (posts, pairs) = (posts + batch.posts, pairs + batch.new_pairs);
            // Resting as long as it worked leaves a small machine free to answer requests.
            if batch.posts == 0 || !self.pause(start.elapsed()) {
                break;
            }
        }
        Ok(format!("Posts examined: {posts}. New pairs: {pairs}."))
    }

    fn examine_batch(&self, after: QueuePosition) -> Result<Examined> {
        let (mut positions, mut pairs, start) = (Vec::new(), Vec::new(), Instant::now());
        let waiting = self
            .store
            .read(|db| store::duplicates::unexamined(db, after, BATCH.0))?;
        for (position, post) in waiting {
            // A view for each post, because an open one holds up searches after a write.
            pairs.extend(self.view(|view| view.pairs_with(post))?);
            positions.push(position);
            if start.elapsed() > BATCH.1 {
                break;
            }
        }
        let mut examined = Examined {
            posts: positions.len() as u64,
            new_pairs: 0,
        };
        if !positions.is_empty() {
            self.store.write(|db| {
                for pair in &pairs {
                    examined.new_pairs += u64::from(store::duplicates::propose(db, pair)?);
                }
                store::duplicates::mark_examined(db, &positions)
            })?;
        }
        Ok(examined)
    }
}
