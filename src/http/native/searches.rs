//! The routes of the caller's saved searches.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::replies::{Done, List};
use crate::{
    http::call::Call,
    model::{self, Result, SavedSearchId, Subject},
};

#[derive(Serialize, ToSchema)]
pub struct SavedSearch {
    id: SavedSearchId,
    name: String,
    /// It also finds the posts that Hydrus clients put on it.
    query: String,
}

impl SavedSearch {
    fn new(search: model::SavedSearch, query: String) -> Self {
        Self {
            id: search.id,
            name: search.name,
            query,
        }
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NamedQuery {
    name: String,
    query: String,
}

pub fn list(call: &Call) -> Result<List<SavedSearch>> {
    let searches = call.library().saved_searches(&call.actor)?.into_iter();
    Ok(searches
        .map(|(search, query)| SavedSearch::new(search, query))
        .collect())
}

pub fn create(call: &Call, NamedQuery { name, query }: NamedQuery) -> Result<SavedSearch> {
    let search = call.library().save_search(&call.actor, &name, &query)?;
    Ok(SavedSearch::new(search, query))
}

pub fn update(call: &Call, NamedQuery { name, query }: NamedQuery) -> Result<SavedSearch> {
    let id = SavedSearchId(call.id(Subject::Parameter)?);
    let search = call
        .library()
        .update_saved_search(&call.actor, id, &name, &query)?;
    Ok(SavedSearch::new(search, query))
}

pub fn delete(call: &Call) -> Result<Done> {
    let id = SavedSearchId(call.id(Subject::Parameter)?);
    call.library().delete_saved_search(&call.actor, id)?;
    Ok(Done {})
}
