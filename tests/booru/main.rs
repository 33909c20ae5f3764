//! The szurubooru and oxibooru APIs, over real HTTP.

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
