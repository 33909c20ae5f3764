//! Recording what changed, and reading that back.

use serde::Serialize;

use super::{Edit, Library};
use crate::{
    model::{Actor, Change, Page, Privilege, Properties, Resource, Result, Snapshot, Window},
    search, store,
};

impl Library {
    pub fn snapshots(&self, actor: &Actor, query: &str, window: Window) -> Result<Page<Snapshot>> {
        self.require(actor, Privilege::SnapshotsList)?;
        self.store.read(|db| {
            search::snapshots(db, query, actor.zone(), window)?
                .load(|ids| store::snapshot::many(db, ids))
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
        Ok(serde_json::Value::Object(fields)) => fields.into_iter().collect(),
        _ => Properties::new(),
    }
}

/// The history writes empty text as null.
pub(super) fn unless_empty(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty())
}
