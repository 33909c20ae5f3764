//! The routes of a search as the gallery shows it: its tiles, its months and its folders.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    post_ids::{AllIds, PostIds},
    replies::{Card, List, Paged},
};
use crate::{
    http::call::Call,
    library::{self, Stacks},
    model::{PostId, Result, Subject},
};

fn stacks(call: &Call) -> Stacks {
    match call.parameter("stacked") {
        Some("true") => Stacks::Shared,
        _ => Stacks::Apart,
    }
}

#[derive(Serialize, ToSchema)]
pub struct Tile {
    #[serde(flatten)]
    card: Card,
    /// With `stacked`: its raw file and its live photo's video.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    companions: Vec<Card>,
    /// If the search is sorted by date: such as `2019-05`, or `none`.
    #[serde(skip_serializing_if = "Option::is_none")]
    month: Option<String>,
}

pub fn search(call: &Call) -> Result<Paged<Tile>> {
    let library = call.library();
    let page = library.tiles(&call.actor, call.search(), stacks(call), call.window()?)?;
    Ok(Paged::new(page, |tile: &library::Tile| Tile {
        card: Card::new(library, &tile.details),
        companions: tile
            .companions
            .iter()
            .map(|it| Card::new(library, it))
            .collect(),
        month: tile.month.map(|it| it.to_string()),
    }))
}

pub fn ids(call: &Call) -> Result<AllIds> {
    let ids = call
        .library()
        .tile_ids(&call.actor, call.search(), stacks(call))?;
    Ok(AllIds { ids })
}

#[derive(Serialize, ToSchema)]
pub struct Neighbours {
    previous: Option<PostId>,
    next: Option<PostId>,
}

pub fn around(call: &Call) -> Result<Neighbours> {
    let id = PostId(call.id(Subject::Post)?);
    let (previous, next) =
        call.library()
            .tiles_around(&call.actor, id, call.search(), stacks(call))?;
    Ok(Neighbours { previous, next })
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Covers {
    ids: PostIds,
}

pub fn companions(call: &Call, covers: Covers) -> Result<AllIds> {
    let ids = call
        .library()
        .companions(&call.actor, &covers.ids.into_list()?)?;
    Ok(AllIds { ids })
}

#[derive(Serialize, ToSchema)]
pub struct MonthCount {
    /// Such as `2019-05`, or `none` for the posts that have no date.
    month: String,
    count: u64,
}

pub fn months(call: &Call) -> Result<List<MonthCount>> {
    let months = call
        .library()
        .months(&call.actor, call.search(), stacks(call))?;
    Ok(months
        .into_iter()
        .map(|(month, count)| MonthCount {
            month: month.to_string(),
            count,
        })
        .collect())
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Subfolder {
    name: String,
    /// Of the results from it, or from any folder inside it.
    count: u64,
    has_folders: bool,
}

pub fn folders(call: &Call) -> Result<List<Subfolder>> {
    let parent = call.parameter("parent").unwrap_or_default();
    let found = call
        .library()
        .subfolders(&call.actor, call.search(), stacks(call), parent)?;
    Ok(found
        .into_iter()
        .map(|it| Subfolder {
            count: it.posts.len(),
            name: it.name,
            has_folders: it.has_folders,
        })
        .collect())
}
