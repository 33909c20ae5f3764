//! The szurubooru and oxibooru APIs, over real HTTP.

// Some tests are for Linux alone, and leave their helpers unused elsewhere.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused))]

mod beside_hydrus;
mod downloads;
mod errors;
mod files;
mod history;
mod pools;
mod posts;
mod ranks;
mod resets;
#[path = "../support/mod.rs"]
mod support;
mod tags;
mod users;
mod wire;

use serde_json::Value;

/// One field of each item of a list.
fn each(list: &Value, pointer: &str) -> Value {
    let items = list.as_array().unwrap().iter();
    items
        .map(|item| item.pointer(pointer).unwrap().clone())
        .collect()
}
