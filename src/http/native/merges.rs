//! The routes that merge posts, tags, pools and categories. They drop nothing.

use serde::Deserialize;
use utoipa::ToSchema;

use super::replies::Edited;
use crate::{
    http::call::Call,
    library::MergedNames,
    model::{CategoryKind, PoolId, PostId, Result},
};

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct PostMerge {
    remove: PostId,
    into: PostId,
    /// Whether the two change files.
    #[serde(default)]
    take_file: bool,
}

pub fn posts(call: &Call, merge: PostMerge) -> Result<Edited> {
    let pair = [merge.remove, merge.into];
    (call
        .library()
        .merge_posts_fully(&call.actor, pair, merge.take_file))
    .map(Edited::from)
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct TagMerge {
    remove: String,
    into: String,
    /// Whether the removed tag's names become aliases.
    #[serde(default)]
    keep_names: bool,
}

pub fn tags(call: &Call, merge: TagMerge) -> Result<Edited> {
    let names = match merge.keep_names {
        true => MergedNames::KeepAsAliases,
        false => MergedNames::Drop,
    };
    let pair = [merge.remove.as_str(), &merge.into];
    (call.library().merge_tags_fully(&call.actor, pair, names)).map(Edited::from)
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct PoolMerge {
    remove: PoolId,
    into: PoolId,
    /// Whether the removed pool's names become aliases.
    #[serde(default)]
    keep_names: bool,
}

pub fn pools(call: &Call, merge: PoolMerge) -> Result<Edited> {
    let pair = [merge.remove, merge.into];
    (call
        .library()
        .merge_pools_fully(&call.actor, pair, merge.keep_names))
    .map(Edited::from)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct CategoryMerge {
    remove: String,
    into: String,
}

pub fn tag_categories(call: &Call, merge: CategoryMerge) -> Result<Edited> {
    categories(call, CategoryKind::Tag, &merge)
}

pub fn pool_categories(call: &Call, merge: CategoryMerge) -> Result<Edited> {
    categories(call, CategoryKind::Pool, &merge)
}

fn categories(call: &Call, kind: CategoryKind, merge: &CategoryMerge) -> Result<Edited> {
    let pair = [merge.remove.as_str(), &merge.into];
    (call.library().merge_categories(&call.actor, kind, pair)).map(Edited::from)
}
