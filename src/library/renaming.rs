//! Making saved searches, blacklists and limits follow a name that goes away, and taking that back.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::Edit;
use crate::{
    model::{Changed, Limit, Result, SavedSearchId, Viewer},
    search::{Nameable, Renaming},
    store,
};

/// The saved searches and the limits that a merge rewrote.
#[derive(Default, Serialize, Deserialize)]
pub struct Rewritten {
    searches: HashMap<SavedSearchId, Changed<String>>,
    limits: Vec<(Viewer, Changed<Limit>)>,
}

impl Edit<'_> {
    /// Makes every saved search, blacklist and limit follow a name that is going away.
    pub fn rename_in_searches(&self, kind: Nameable, old: &str, new: &str) -> Result<()> {
        let is_category =
            |name: &str| store::category::for_prefix(self.db, name).is_ok_and(|it| !it.is_empty());
        let rewrite = |query: &str| (Renaming { kind, old, new }).apply(query, &is_category);
        for (id, query) in store::saved_search::queries(self.db)? {
            if let Some(query) = rewrite(&query) {
                store::saved_search::set_query(self.db, id, &query)?;
            }
        }
        self.rewrite_blacklists(rewrite)?;
        self.rewrite_limits(rewrite)
    }

    /// Runs `work`, and records the queries that it rewrote.
    pub fn searches_changed_by(&self, work: impl FnOnce() -> Result<()>) -> Result<Rewritten> {
        let mut before: HashMap<_, _> =
            store::saved_search::queries(self.db)?.into_iter().collect();
        let limits = self.limits_changed_by(work)?;
        let changed = store::saved_search::queries(self.db)?
            .into_iter()
            .filter_map(|(id, query)| {
                let old = before.remove(&id).filter(|old| *old != query)?;
                Some((id, Changed(old, query)))
            });
        Ok(Rewritten {
            searches: changed.collect(),
            limits,
        })
    }

    /// A query that has been edited since stays as it is.
    pub fn revert_searches(&self, rewritten: &Rewritten) -> Result<()> {
        for (id, mut query) in store::saved_search::queries(self.db)? {
            if rewritten
                .searches
                .get(&id)
                .is_some_and(|change| change.revert(&mut query))
            {
                store::saved_search::set_query(self.db, id, &query)?;
            }
        }
        self.revert_limits(&rewritten.limits)
    }
}
