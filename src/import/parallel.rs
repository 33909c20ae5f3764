//! Works on all cores, and hands the results on in the order of their inputs.

use std::{num::NonZero, thread, time::Duration};

use crossbeam_channel::{Receiver, RecvTimeoutError, bounded};

/// Results in the order of their inputs. Dropping it stops the work.
pub struct Results<T> {
    order: Receiver<Receiver<T>>,
    awaited: Option<Receiver<T>>,
}

/// What comes next from [`Results`].
pub enum Next<T> {
    Ready(T),
    NotYet,
    End,
}

impl<T> Results<T> {
    pub fn next_within(&mut self, patience: Duration) -> Next<T> {
        let awaited = match self.awaited.take() {
            Some(awaited) => Ok(awaited),
            None => self.order.recv_timeout(patience),
        };
        let result = awaited.and_then(|awaited| {
            let result = awaited.recv_timeout(patience);
            self.awaited = result.is_err().then_some(awaited);
            result
        });
        match result {
            Ok(result) => Next::Ready(result),
            Err(RecvTimeoutError::Timeout) => Next::NotYet,
            Err(RecvTimeoutError::Disconnected) => Next::End,
        }
    }
}

/// Runs `work` on each input, at most `ahead` inputs beyond what `consume` has taken.
pub fn map<I: Send, T: Send, R>(
    inputs: impl Iterator<Item = I> + Send,
    ahead: usize,
    work: impl Fn(I) -> T + Sync,
    consume: impl FnOnce(Results<T>) -> R,
) -> R {
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let (to_order, order) = bounded(ahead);
    let (to_workers, jobs) = bounded(cores);
    thread::scope(|scope| {
        scope.spawn(move || {
            for input in inputs {
                let (to_result, result) = bounded(1);
                if to_order.send(result).is_err() || to_workers.send((input, to_result)).is_err() {
                    break;
                }
            }
        });
        for _ in 0..cores {
            let (jobs, work) = (jobs.clone(), &work);
            scope.spawn(move || {
                for (input, to_result) in jobs {
                    if to_result.send(work(input)).is_err() {
                        break;
                    }
                }
            });
        }
        drop(jobs);
        consume(Results {
            order,
            awaited: None,
        })
    })
}
