//! Proposing pairs of duplicates, by comparing each new picture with all others once.
//!
//! An import only queues its posts. Whoever asks for pairs has the newest examined first, for a
//! moment, and the rest is left to a task.

use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::{
    library::Library,
    model::{Actor, Job, Privilege, Result, Work},
    store::{self, duplicates::QueuePosition},
};

/// How long a request may spend on examining posts.
const PATIENCE: Duration = Duration::from_secs(2);
/// How much work goes into one commit.
const BATCH: (usize, Duration) = (500, Duration::from_millis(500));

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

    /// Compares the next few waiting posts with all others.
    pub fn compare_some(&self) -> Result<Comparisons> {
        self.compare_batch(0)
    }

    fn compare_batch(&self, after: QueuePosition) -> Result<Comparisons> {
        let (mut positions, mut pairs, start) = (Vec::new(), Vec::new(), Instant::now());
        let waiting = self
            .store
            .read(|db| store::duplicates::unexamined(db, after, BATCH.0))?;
        for (position, post) in waiting {
            // A view for each post, because an open one holds up searches after a write.
            pairs.extend(self.view(&Actor::OWNER, |view| view.pairs_with(post))?);
            positions.push(position);
            if start.elapsed() > BATCH.1 {
                break;
            }
        }
        let mut examined = Comparisons {
            posts: positions.len() as u64,
            new_pairs: 0,
        };
        if !positions.is_empty() {
            self.store.write(|db| {
                for pair in &pairs {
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
