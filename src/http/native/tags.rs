//! The routes behind the list of tags, and the boxes in which tags are typed.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    post::TagRef,
    replies::{List, Paged},
};
use crate::{http::call::Call, model::Result};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ListedTag {
    #[serde(flatten)]
    tag: TagRef,
    /// How many posts a search for it finds: also those that only have a tag which implies it.
    post_count: u64,
    implications: Vec<TagRef>,
}

pub fn search(call: &Call) -> Result<Paged<ListedTag>> {
    let page = call
        .library()
        .counted_tags(&call.actor, call.search(), call.window()?)?;
    Ok(Paged::new(page, |(tag, post_count)| ListedTag {
        tag: TagRef::new(&tag.summary),
        post_count: *post_count,
        implications: tag.implications.iter().map(TagRef::new).collect(),
    }))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TypedNames {
    /// Each may have a category before it, as in `artist:ada_lune`.
    names: Vec<String>,
}

#[derive(Default, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct TypedTag {
    name: String,
    category: String,
    /// The category's.
    color: String,
    is_new: bool,
    /// Why the text cannot be a tag's name.
    problem: Option<String>,
}

pub fn read(call: &Call, TypedNames { names }: TypedNames) -> Result<List<TypedTag>> {
    let readings = call.library().read_tags(&call.actor, &names)?.into_iter();
    let tags = readings.zip(names).map(|(reading, name)| match reading {
        Ok(tag) => TypedTag {
            name: tag.name,
            category: tag.category,
            color: tag.color,
            is_new: tag.is_new,
            problem: None,
        },
        Err(error) => TypedTag {
            name,
            problem: Some(error.message),
            ..TypedTag::default()
        },
    });
    Ok(tags.collect())
}

pub fn make(call: &Call, TypedNames { names }: TypedNames) -> Result<List<String>> {
    let names = names.iter().map(|name| name.parse());
    let names = names.collect::<Result<Vec<_>>>()?;
    Ok(List::from_iter(
        call.library().make_tags(&call.actor, &names)?,
    ))
}
