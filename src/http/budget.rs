//! The memory that request bodies may take: each on its own, and all together.

use std::time::Duration;

use tokio::sync::{Semaphore, SemaphorePermit};

use super::document_size::MOST_VALUES;
use crate::model::{Error, Problem, Result, Subject};

/// The largest body that is not a file. It has room for a pool of some hundred thousand posts.
pub const LARGEST_DOCUMENT: usize = 8 << 20;
/// A body up to this size is never counted, so that large ones cannot keep it out.
const SMALL: usize = 8 << 10;

/// The memory that a byte of a body may take once it is parsed, and so may a value.
const VALUE: usize = 64;
const HEAVIEST: usize = MOST_VALUES * VALUE;

static RECEIVED: Semaphore = Semaphore::const_new(4 * LARGEST_DOCUMENT);
static PARSED: Semaphore = Semaphore::const_new(2 * HEAVIEST);

/// One request's share, which is given back when it is dropped.
#[derive(Default)]
pub struct Share {
    bytes: usize,
    received: Option<SemaphorePermit<'static>>,
    parsed: Option<SemaphorePermit<'static>>,
}

impl Share {
    /// Counts bytes that have arrived. It never waits, since a slow sender may hold the rest.
    pub fn receive(&mut self, bytes: usize) -> Result<()> {
        self.bytes += bytes;
        if self.bytes > LARGEST_DOCUMENT {
            return Err(too_large());
        }
        if self.bytes > SMALL {
            let permit = RECEIVED.try_acquire_many(bytes as u32);
            let permit = permit.map_err(|_| crowded())?;
            match &mut self.received {
                Some(held) => held.merge(permit),
                None => self.received = Some(permit),
            }
        }
        Ok(())
    }

    /// Waits for the room to parse all that has arrived, whatever it holds.
    pub async fn make_room(&mut self) -> Result<()> {
        if self.bytes > SMALL {
            self.parsed = None;
            let at_worst = (self.bytes * VALUE).min(HEAVIEST);
            let permit = PARSED.acquire_many(at_worst as u32);
            let permit = tokio::time::timeout(Duration::from_secs(60), permit).await;
            self.parsed = Some(permit.ok().and_then(Result::ok).ok_or_else(crowded)?);
        }
        Ok(())
    }
}

pub fn too_large() -> Error {
    let message = format!(
        "The request is larger than the limit of {} MB. Split it into several.",
        LARGEST_DOCUMENT >> 20
    );
    Problem::TooLarge.of(Subject::Body, message)
}

fn crowded() -> Error {
    let message = "The server has too many large requests at once. Try again in a moment.";
    Problem::Unavailable.of(Subject::Body, message)
}
