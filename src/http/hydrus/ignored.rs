//! The parameters that a route does not take. Hydrus ignores them, and apps rely on that.

use std::collections::BTreeSet;

use parking_lot::Mutex;

use crate::model::{Problem, Result, Subject, excerpt};

/// So that a client cannot fill the log or the memory.
const MOST_LOGGED: usize = 200;
/// Whoever sends one of these expects nothing to change.
const REHEARSALS: &[&str] = &["dry_run", "dry-run", "dryrun", "dryRun", "simulate"];

/// Once for each route and name, for as long as the server runs.
pub fn log(route: &'static str, name: &str) {
    static LOGGED: Mutex<BTreeSet<(&str, String)>> = Mutex::new(BTreeSet::new());
    let (mut logged, name) = (LOGGED.lock(), excerpt(name).escape_debug().to_string());
    if logged.len() < MOST_LOGGED && logged.insert((route, name.clone())) {
        tracing::warn!("A Hydrus app sent `{name}` to {route}, which ignores it.");
    }
}

/// For a request that writes: refuses a parameter without which it would do something else than
/// was meant. `absent` are those that the route takes and the request lacks.
pub fn require_harmless(name: &str, absent: &[String]) -> Result<()> {
    let is_meant = |other: &&String| {
        let slips = if other.len() < 10 { 1 } else { 2 };
        name.len().abs_diff(other.len()) <= slips && strsim::osa_distance(name, other) <= slips
    };
    let message = match absent.iter().find(is_meant) {
        Some(meant) => format!("`{name}` looks like a misspelt `{meant}`, so nothing was done."),
        None if REHEARSALS.contains(&name) => {
            format!("`{name}` cannot be honoured, so nothing was done. Leave it out to go ahead.")
        }
        None => return Ok(()),
    };
    Err(Problem::Unsupported.of(Subject::Parameter, message))
}
