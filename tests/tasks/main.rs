//! Background work: the runner, downloads that are tried again, and examining old files again.

mod copies;
mod downloads;
mod examining;
mod galleries;
mod runner;
#[path = "../support/mod.rs"]
mod support;

use serde_json::Value;
use support::Site;

fn listed(site: &Site) -> Vec<Value> {
    site.run(&["tasks", "list", "--json"]).json_lines()
}

/// Makes every waiting task due, as time would.
fn pass_time(site: &Site) {
    site.sql("UPDATE task SET due = 0");
}
