//! Recording what changed, and reading that back.

use serde::Serialize;
use serde_json::Value;

use super::{Edit, Library};
use crate::{
    model::{
        Actor, Change, Difference, Page, PostId, Privilege, Properties, Resource, Result, Snapshot,
        Window,
    },
    search::{self, View},
    store::{self, seen},
};

impl Library {
    pub fn snapshots(&self, actor: &Actor, query: &str, window: Window) -> Result<Page<Snapshot>> {
        self.require(actor, Privilege::SnapshotsList)?;
        self.view(actor, |view| {
            let mut page = search::snapshots(view, query, actor.zone(), window)?
                .load(|ids| store::snapshot::many(view.db, ids))?;
            if !view.is_whole() {
                page.items
                    .iter_mut()
                    .for_each(|it| leave_out_hidden(view, &mut it.change));
            }
            Ok(page)
        })
    }
}

impl Edit<'_> {
    pub(super) fn record(
        &self,
        resource: Resource,
        key: impl ToString,
        change: Change,
    ) -> Result<()> {
        let snapshot = Snapshot {
            time: self.now,
            user: self.actor.user.clone(),
            resource,
            key: key.to_string(),
            change,
        };
        match (resource, &snapshot.change, snapshot.key.parse()) {
            (Resource::Post, Change::Created(_), _) => {}
            (Resource::Post, _, Ok(id)) => self.require_may_change(PostId(id))?,
            _ => self.touches_names.set(true),
        }
        store::snapshot::insert(self.db, &snapshot)
    }

    /// Records how two states of a resource differ, and says whether they do.
    pub(super) fn record_difference(
        &self,
        resource: Resource,
        key: impl ToString,
        before: &Properties,
        after: &Properties,
    ) -> Result<bool> {
        match Change::between(before, after) {
            Some(change) => self.record(resource, key, change).map(|()| true),
            None => Ok(false),
        }
    }
}

/// The fields of a struct, by name.
pub(super) fn properties(fields: impl Serialize) -> Properties {
    match serde_json::to_value(fields) {
        Ok(Value::Object(fields)) => fields.into_iter().collect(),
        _ => Properties::new(),
    }
}

/// The history writes empty text as null.
pub(super) fn unless_empty(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty())
}

/// Takes hidden posts and tags out of what an entry says of something that is seen.
fn leave_out_hidden(view: &View, change: &mut Change) {
    let is_seen = |property: &str, item: &Value| match (property, item.as_u64(), item.as_str()) {
        ("relations" | "posts", Some(id), _) => seen::has(PostId(id as u32)),
        ("implications" | "suggestions", _, Some(name)) => view.is_tag(name) == Ok(true),
        _ => true,
    };
    match change {
        Change::Created(properties) | Change::Deleted(properties) => {
            for (property, value) in properties {
                if let Value::Array(items) = value {
                    items.retain(|item| is_seen(property, item));
                }
            }
        }
        Change::Modified(differences) => {
            for (property, difference) in differences {
                if let Difference::List { added, removed } = difference {
                    added.retain(|item| is_seen(property, item));
                    removed.retain(|item| is_seen(property, item));
                }
            }
        }
        Change::Merged(_) => {}
    }
}
