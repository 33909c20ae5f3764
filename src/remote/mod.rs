//! Another server, through its API: pulling a library from it, and pushing one to it.

mod booru;
mod connection;
mod copy_site;
mod discovery;
mod pull;
mod push;
mod report;
mod wire;

pub use self::{
    connection::{Connection, persist},
    copy_site::sign_in_to_copy,
    discovery::{Login, Offer, Server, parse_address, sign_in_to_site},
    pull::{Selection, pull},
    push::push,
    report::{Kind, Omission, Report, Watcher},
};
use crate::model::{Problem, Result, Subject};

/// How many requests are under way at once.
const CONNECTIONS: usize = 4;

/// Runs `work` on each item, a few at a time, and gives the results in the items' order.
pub fn in_parallel<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> T + Sync) -> Result<Vec<T>> {
    use rayon::prelude::*;

    let threads = rayon::ThreadPoolBuilder::new()
        .num_threads(CONNECTIONS)
        .build()
        .map_err(|error| {
            Problem::Unavailable.of(Subject::Library, format!("Cannot start a thread: {error}."))
        })?;
    Ok(threads.install(|| items.par_iter().with_max_len(1).map(&work).collect()))
}
