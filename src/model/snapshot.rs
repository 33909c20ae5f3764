//! The history of changes, which the booru APIs call snapshots.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Subject, Time, UserSummary, keywords};

keywords! {
    pub enum Resource("a resource type", Subject::Query) {
        Post = "post",
        Tag = "tag",
        TagCategory = "tag_category",
        Pool = "pool",
        PoolCategory = "pool_category",
    }
}

keywords! {
    pub enum Operation("an operation", Subject::Query) {
        Created = "created",
        Modified = "modified",
        Deleted = "deleted",
        Merged = "merged",
    }
}

/// A resource's properties at one time, by name.
pub type Properties = BTreeMap<String, Value>;

#[derive(Clone, Debug, PartialEq)]
pub struct Snapshot {
    pub time: Time,
    pub user: Option<UserSummary>,
    pub resource: Resource,
    /// A post's or pool's id, or a tag's or category's name at the time.
    pub key: String,
    pub change: Change,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Change {
    Created(Properties),
    Modified(BTreeMap<String, Difference>),
    Deleted(Properties),
    /// The key of what it was merged into.
    Merged(String),
}

impl Change {
    pub const fn operation(&self) -> Operation {
        match self {
            Self::Created(_) => Operation::Created,
            Self::Modified(_) => Operation::Modified,
            Self::Deleted(_) => Operation::Deleted,
            Self::Merged(_) => Operation::Merged,
        }
    }

    /// What differs between two states of a resource, if anything does.
    pub fn between(before: &Properties, after: &Properties) -> Option<Self> {
        let differences: BTreeMap<_, _> = (after.keys().chain(before.keys()))
            .filter_map(|name| {
                let [old, new] = [before, after].map(|it| it.get(name).unwrap_or(&Value::Null));
                Some((name.clone(), Difference::between(old, new)?))
            })
            .collect();
        (!differences.is_empty()).then_some(Self::Modified(differences))
    }
}

/// How one property changed. It serialises as the booru APIs write it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type")]
pub enum Difference {
    #[serde(rename = "primitive change", rename_all = "kebab-case")]
    Primitive { old_value: Value, new_value: Value },
    /// Both lists are empty if only the order changed.
    #[serde(rename = "list change")]
    List {
        added: Vec<Value>,
        removed: Vec<Value>,
    },
}

impl Difference {
    fn between(old: &Value, new: &Value) -> Option<Self> {
        let without = |items: &[Value], others: &[Value]| {
            let others: HashSet<_> = others.iter().collect();
            items
                .iter()
                .filter(|item| !others.contains(item))
                .cloned()
                .collect()
        };
        match (old, new) {
            _ if old == new => None,
            (Value::Array(old), Value::Array(new)) => Some(Self::List {
                added: without(new, old),
                removed: without(old, new),
            }),
            _ => Some(Self::Primitive {
                old_value: old.clone(),
                new_value: new.clone(),
            }),
        }
    }
}
