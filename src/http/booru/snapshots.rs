//! The route of snapshots, which words the library's history in each dialect.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;

use super::{
    Dialect,
    call::Call,
    reply::{Fields, Reply, Wire, resource},
};
use crate::{
    library::Library,
    model::{Change, Difference, HashKind, Resource, Result, Snapshot},
};

resource!(|it: Snapshot, wire| {
    "operation" => it.change.operation(),
    "type" => it.resource,
    "id" => it.key,
    "user" => wire.one(it.user.as_ref()),
    "data" => data(it, wire.dialect),
    "time" => it.time,
});

#[derive(Serialize)]
#[serde(untagged)]
enum Data<'a> {
    Whole(BTreeMap<&'a str, Value>),
    Changed(ObjectChange<'a>),
    MergedInto(Resource, Value),
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "object change")]
struct ObjectChange<'a> {
    value: BTreeMap<&'a str, Difference>,
}

pub fn list(call: &mut Call) -> Result<Reply> {
    call.reply_page(|window, _| call.library().snapshots(&call.actor, call.search(), window))
}

/// As the target of a merge, posts and pools go by number and the rest by name.
fn key(resource: Resource, key: &str) -> Value {
    match (resource, key.parse::<u32>()) {
        (Resource::Post | Resource::Pool, Ok(id)) => id.into(),
        _ => key.into(),
    }
}

fn data(snapshot: &Snapshot, dialect: Dialect) -> Data<'_> {
    let text = |value: &Value| match value {
        Value::Null => dialect.text("").into(),
        other => other.clone(),
    };
    match &snapshot.change {
        Change::Created(properties) | Change::Deleted(properties) => {
            Data::Whole(in_dialect(properties, dialect, text))
        }
        Change::Modified(differences) => Data::Changed(ObjectChange {
            value: in_dialect(differences, dialect, |difference| match difference {
                Difference::Primitive {
                    old_value,
                    new_value,
                } => Difference::Primitive {
                    old_value: text(old_value),
                    new_value: text(new_value),
                },
                list => list.clone(),
            }),
        }),
        Change::Merged(target) => {
            Data::MergedInto(snapshot.resource, key(snapshot.resource, target))
        }
    }
}

/// Converts each property, and keeps the dialect's own hash alone, as `checksum`.
fn in_dialect<T>(
    properties: &BTreeMap<String, T>,
    dialect: Dialect,
    convert: impl Fn(&T) -> T,
) -> BTreeMap<&str, T> {
    let named = properties
        .iter()
        .filter_map(|(name, value)| match name.parse::<HashKind>() {
            Ok(kind) => (kind == dialect.checksum()).then(|| ("checksum", convert(value))),
            Err(_) => Some((name.as_str(), convert(value))),
        });
    named.collect()
}

/// A change in szurubooru's form, as webhooks get it.
pub fn snapshot_json(library: &Library, snapshot: &Snapshot) -> Result<Vec<u8>> {
    let wire = Wire {
        library,
        dialect: Dialect::Szurubooru,
    };
    Ok(Reply::json(&wire.show(snapshot, Fields::ALL))?.into_bytes())
}
