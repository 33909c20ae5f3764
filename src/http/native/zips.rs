//! The route that prepares a ZIP download.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::post_ids::PostIds;
use crate::{
    http::{call::Call, zip},
    library::Selection,
    model::{Problem, Result, Subject},
};

/// One of the two.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Wanted {
    ids: Option<PostIds>,
    query: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Zip {
    /// It needs no credentials, and works for an hour at most.
    url: String,
    /// Of the files that it will hold, and their bytes.
    count: usize,
    size: u64,
    /// How many more are offline. A text file in it names them.
    offline: usize,
}

pub fn prepare(call: &Call, wanted: Wanted) -> Result<Zip> {
    let selection = match (wanted.ids, wanted.query) {
        (Some(ids), None) => Selection::Ids(ids.into_list()?),
        (None, Some(query)) => Selection::Query(query),
        _ => return Err(Problem::Invalid.of(Subject::Request, "Give either `ids` or `query`.")),
    };
    let plan = call.library().plan_zip(&call.actor, selection)?;
    Ok(Zip {
        count: plan.posts.len() - plan.offline,
        size: plan.size,
        offline: plan.offline,
        url: zip::url(&call.library().keep_zip(plan)),
    })
}
