//! Telling another server of each change, in order.
//!
//! A task follows the history table. So it sends only what was committed, by any process, and a
//! slow receiver holds up no request.

use std::time::Duration;

use ureq::Agent;
use url::Url;

use super::{Attempt, Encoder, Outcome};
use crate::{
    model::{Failure, Problem, Subject},
    net,
};

const TIMEOUT: Duration = Duration::from_secs(10);

/// Sends the next few changes. The runner queues another task while there are more.
pub fn run(attempt: &Attempt, digest: &str, encode: Encoder) -> Outcome {
    let library = attempt.library;
    let Some(webhook) = library.webhooks().find(|it| it.digest == digest) else {
        return Ok(None);
    };
    let agent = net::agent(Some(TIMEOUT), None);
    let mut sent = None;
    for (id, snapshot) in library.unsent_changes(&webhook)? {
        if !attempt.is_wanted() {
            break;
        }
        match send(&agent, webhook.url, &encode(library, &snapshot)?) {
            Ok(()) => sent = Some(id),
            // This is the change's first failure, so it gets a task of its own.
            Err(failure) if failure.retry_after.is_some() && sent.is_some() => break,
            Err(failure) if failure.retry_after.is_some() && !attempt.task.is_last_attempt() => {
                return Err(failure);
            }
            // One change that is refused must not hold up all that follow.
            Err(failure) => {
                tracing::warn!("{}", failure.error);
                sent = Some(id);
            }
        }
    }
    sent.map_or(Ok(()), |id| library.mark_sent(&webhook, id))?;
    Ok(None)
}

fn send(agent: &Agent, url: &Url, json: &[u8]) -> Result<(), Failure> {
    let request = agent.post(url.as_str()).content_type("application/json");
    let (cause, retry_after) = match request.send(json) {
        Ok(response) if response.status().is_success() => return Ok(()),
        Ok(response) => (
            response.status().to_string(),
            net::may_pass(response.status())
                .then(|| net::retry_after(response.headers()).unwrap_or_default()),
        ),
        Err(error) => (error.to_string(), Some(Duration::ZERO)),
    };
    // The rest of the address may be a secret.
    let host = url.host_str().unwrap_or_default();
    let message = format!("A change was not delivered to the webhook at {host}: {cause}.");
    Err(Failure {
        error: Problem::Unavailable.of(Subject::Download, message),
        retry_after,
    })
}
