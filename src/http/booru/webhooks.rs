//! Telling another server of each change, as a snapshot in szurubooru's form.
//!
//! A sender follows the history table. So it sends only what was committed, by any process, and
//! a slow receiver holds up no request.

use std::time::Duration;

use ureq::Agent;
use url::Url;

use super::{
    Dialect,
    reply::{Fields, Reply, Wire},
};
use crate::{
    library::Library,
    model::{Result, SnapshotId},
    net,
};

const POLL: Duration = Duration::from_millis(200);
const TIMEOUT: Duration = Duration::from_secs(10);
/// The pause before each further attempt. After the last, the snapshot is given up.
const RETRIES: [Duration; 3] = [
    Duration::from_millis(500),
    Duration::from_secs(2),
    Duration::from_secs(8),
];

/// Sends the changes after `cursor` to one address, in order, until the library stops.
pub fn send_webhooks(library: &Library, url: &Url, mut cursor: SnapshotId) {
    let agent = net::agent(Some(TIMEOUT), None);
    while library.pause(POLL) {
        if let Err(error) = catch_up(library, &agent, url, &mut cursor) {
            tracing::warn!("The history cannot be read for a webhook. {error}");
        }
    }
}

fn catch_up(library: &Library, agent: &Agent, url: &Url, cursor: &mut SnapshotId) -> Result<()> {
    let wire = Wire {
        library,
        dialect: Dialect::Szurubooru,
    };
    loop {
        let snapshots = library.history_after(cursor)?;
        if snapshots.is_empty() {
            return Ok(());
        }
        for snapshot in &snapshots {
            if library.is_stopping() {
                return Ok(());
            }
            deliver(
                library,
                agent,
                url,
                &Reply::json(&wire.show(snapshot, Fields::ALL))?.into_bytes(),
            );
        }
    }
}

fn deliver(library: &Library, agent: &Agent, url: &Url, json: &[u8]) {
    let mut pauses = RETRIES.into_iter();
    let failure = loop {
        let (failure, may_pass) = match agent
            .post(url.as_str())
            .content_type("application/json")
            .send(json)
        {
            Ok(response) if response.status().is_success() => return,
            Ok(response) => (
                response.status().to_string(),
                net::may_pass(response.status()),
            ),
            Err(error) => (error.to_string(), true),
        };
        if !may_pass || !pauses.next().is_some_and(|pause| library.pause(pause)) {
            break failure;
        }
    };
    // The rest of the address may be a secret.
    let host = url.host_str().unwrap_or_default();
    tracing::warn!("A change was not delivered to the webhook at {host}: {failure}.");
}
