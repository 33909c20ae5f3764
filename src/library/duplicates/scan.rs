//! Proposing pairs of duplicates, by looking once for the lookalikes of each new picture.
//!
//! An import only queues its posts. Whoever asks for pairs has the newest examined first, for a
//! moment, and the rest is left to a task.

use std::{
    cmp::Reverse,
    panic,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
    time::{Duration, Instant},
};

use parking_lot::Mutex;

use crate::{
    library::Library,
    model::{Actor, Job, Privilege, Result, Work},
    store::{self, duplicates::QueuePosition},
};

/// How long a request may spend on examining posts.
const PATIENCE: Duration = Duration::from_secs(2);
/// How much work goes into one commit.
const BATCH: (usize, Duration) = (2000, Duration::from_millis(500));
const MOST_THREADS: usize = 4;

/// The posts in the queue up to this position are not a request's business any more.
pub type Compared = Mutex<QueuePosition>;

/// What a batch came to.
pub struct Comparisons {
    pub posts: u64,
    pub new_pairs: u64,
}

impl Library {
    /// Starts the job that examines every waiting post, unless it is running.
    pub fn scan_for_duplicates(&self, actor: &Actor) -> Result<Job> {
        self.require(actor, Privilege::PostsMerge)?;
        self.queue(actor, &Work::Duplicates)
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
        let (mut seen, start) = (self.compared.lock(), Instant::now());
        let newest = self
            .store
            .read(|db| store::duplicates::unexamined(db, *seen, 1))?;
        let Some(&(newest, _)) = newest.first() else {
            return Ok(());
        };
        while self.compare_batch(*seen)?.posts > 0 {
            if start.elapsed() > PATIENCE {
                self.queue(actor, &Work::Duplicates)?;
                break;
            }
        }
        *seen = newest;
        Ok(())
    }

    pub fn count_uncompared(&self) -> Result<u64> {
        self.store.read(store::duplicates::count_unexamined)
    }

    /// Looks for the lookalikes of the next few waiting posts.
    pub fn compare_some(&self) -> Result<Comparisons> {
        self.compare_batch(0)
    }

    fn compare_batch(&self, after: QueuePosition) -> Result<Comparisons> {
        let start = Instant::now();
        let waiting = self
            .store
            .read(|db| store::duplicates::unexamined(db, after, BATCH.0))?;
        let next = AtomicUsize::new(0);
        let work = || {
            let mut pairs = Vec::new();
            while let Some(&(position, post)) = waiting.get(next.fetch_add(1, Ordering::Relaxed)) {
                // A view for each post, because an open one holds up searches after a write.
                pairs.push((
                    position,
                    self.view(&Actor::OWNER, |view| view.pairs_with(post))?,
                ));
                if start.elapsed() > BATCH.1 {
                    break;
                }
            }
            Result::<_>::Ok(pairs)
        };
        // Unlike a pool's, these threads inherit a task's low priority.
        let threads = thread::available_parallelism()
            .map_or(1, usize::from)
            .min(MOST_THREADS);
        let mut found = thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let helpers = Vec::from_iter((1..threads.min(waiting.len())).filter_map(spawn));
            let mut found = work()?;
            for helper in helpers {
                found.extend(
                    helper
                        .join()
                        .unwrap_or_else(|fault| panic::resume_unwind(fault))?,
                );
            }
            Result::<_>::Ok(found)
        })?;
        found.sort_unstable_by_key(|&(position, _)| Reverse(position));
        let (positions, pairs): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let mut examined = Comparisons {
            posts: positions.len() as u64,
            new_pairs: 0,
        };
        if !positions.is_empty() {
            self.store.write(|db| {
                for pair in pairs.iter().flatten() {
                    if !store::stack::is_one_shot(db, pair.posts)? {
                        examined.new_pairs += u64::from(store::duplicates::propose(db, pair)?);
                    }
                }
                store::duplicates::mark_examined(db, &positions)
            })?;
        }
        Ok(examined)
    }
}
