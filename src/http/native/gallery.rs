//! The routes behind a grid of posts: a search's commonest tags, other searches, and pools.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::replies::{Card, List, Paged};
use crate::{
    http::call::Call,
    library,
    model::{PoolId, Result, Subject, TagSummary},
};

pub fn pool(call: &Call) -> Result<Paged<Card>> {
    let (library, id) = (call.library(), PoolId(call.id(Subject::Parameter)?));
    let page = library.pool_cards(&call.actor, id, call.window()?)?;
    Ok(Card::page(library, page))
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PoolRights {
    /// False for a contributor who did not make it. The privileges count too.
    may_edit: bool,
}

pub fn pool_rights(call: &Call) -> Result<PoolRights> {
    let id = PoolId(call.id(Subject::Parameter)?);
    let may_edit = call.library().may_edit_pool(&call.actor, id)?;
    Ok(PoolRights { may_edit })
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct TagCount {
    name: String,
    category: String,
    /// Exactly how many of the results have it stored.
    count: u32,
    /// The same, with those that only have a tag which implies it.
    post_count: u64,
}

pub fn common_tags(call: &Call) -> Result<List<TagCount>> {
    let tags = call
        .library()
        .commonest_tags(&call.actor, call.search(), call.window()?)?;
    Ok(tags.iter().map(tag_count).collect())
}

pub fn common_tags_by_category(call: &Call) -> Result<List<TagCount>> {
    let (library, limit) = (call.library(), call.window()?.limit);
    let tags = library.commonest_tags_by_category(&call.actor, call.search(), limit)?;
    Ok(tags.iter().map(tag_count).collect())
}

fn tag_count((tag, count, post_count): &(Arc<TagSummary>, u32, u64)) -> TagCount {
    TagCount {
        name: tag.name().to_owned(),
        category: tag.category.to_string(),
        count: *count,
        post_count: *post_count,
    }
}

#[derive(Serialize, ToSchema)]
pub struct Suggestions {
    /// The search with the nearest tags in the place of those that no post has, best first.
    tags: Vec<Suggestion>,
    /// The search with `text:` before its words. It may find nothing either.
    text: Option<Suggestion>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Suggestion {
    query: String,
    post_count: u64,
}

pub fn suggestions(call: &Call) -> Result<Suggestions> {
    let found = call
        .library()
        .search_suggestions(&call.actor, call.search())?;
    let show = |library::Suggestion { query, post_count }| Suggestion { query, post_count };
    Ok(Suggestions {
        tags: found.tags.into_iter().map(show).collect(),
        text: found.text.map(show),
    })
}

#[derive(Serialize, ToSchema)]
pub struct SearchKey {
    name: &'static str,
    description: &'static str,
    /// The words that it takes, if it takes any.
    values: Vec<SearchValue>,
}

#[derive(Serialize, ToSchema)]
struct SearchValue {
    name: &'static str,
    description: Option<&'static str>,
}

pub fn search_keys(call: &Call) -> Result<List<SearchKey>> {
    let help = call.library().search_help(&call.actor)?;
    let value = |name, description| SearchValue { name, description };
    let keys = help.keys.iter().map(|key| SearchKey {
        name: key.name,
        description: key.description,
        values: key.values.iter().map(|name| value(name, None)).collect(),
    });
    let sorts = help.sorts.iter();
    let sort = SearchKey {
        name: "sort",
        description: "Puts the results in this order",
        values: sorts
            .map(|sort| value(sort.name, Some(sort.description)))
            .collect(),
    };
    Ok(keys.chain([sort]).collect())
}
