//! The routes behind the list of tags, and the boxes in which tags are typed.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    post::TagRef,
    replies::{Card, Edited, List, Paged},
};
use crate::{
    http::call::Call,
    library::CountedTag,
    model::{Page, Problem, Result, Subject, TagChange, TagName},
};

const MOST_CHANGES: usize = 500_000;

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ListedTag {
    #[serde(flatten)]
    tag: TagRef,
    /// How many posts a search for it finds: also those that only have a tag which implies it.
    post_count: u64,
    implications: Vec<TagRef>,
    /// How many tags imply it directly.
    implier_count: usize,
}

impl ListedTag {
    fn new(counted: &CountedTag) -> Self {
        Self {
            tag: TagRef::new(&counted.tag.summary),
            post_count: counted.post_count,
            implications: counted.tag.implications.iter().map(TagRef::new).collect(),
            implier_count: counted.implier_count,
        }
    }
}

fn found(call: &Call) -> Result<Page<CountedTag>> {
    call.library()
        .counted_tags(&call.actor, call.search(), call.window()?)
}

pub fn search(call: &Call) -> Result<Paged<ListedTag>> {
    Ok(Paged::new(found(call)?, ListedTag::new))
}

pub fn names(call: &Call) -> Result<List<String>> {
    Ok(List::from_iter(
        call.library().tag_names(&call.actor, call.search())?,
    ))
}

#[derive(Serialize, ToSchema)]
pub struct CoveredTag {
    #[serde(flatten)]
    tag: ListedTag,
    /// The newest of its safest posts.
    cover: Option<Card>,
}

pub fn covers(call: &Call) -> Result<Paged<CoveredTag>> {
    let (library, page) = (call.library(), found(call)?);
    let ids = Vec::from_iter(page.items.iter().map(|it| it.tag.summary.id));
    let mut covers = library.tag_covers(&call.actor, &ids)?.into_iter();
    Ok(Paged::new(page, |tag| CoveredTag {
        tag: ListedTag::new(tag),
        cover: covers.next().flatten().map(|it| Card::new(library, &it)),
    }))
}

#[derive(Serialize, ToSchema)]
pub struct Twins {
    tag: TagRef,
    /// The one to keep, which is mostly the more used.
    into: TagRef,
}

pub fn twins(call: &Call) -> Result<Paged<Twins>> {
    let page = call
        .library()
        .twin_tags(&call.actor, call.search(), call.window()?)?;
    Ok(Paged::new(page, |[tag, into]| Twins {
        tag: TagRef::new(tag),
        into: TagRef::new(into),
    }))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TagEdits {
    edits: Vec<TagEdit>,
}

/// Some tags, and what to do to each. What is given is done in this order.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct TagEdit {
    tags: Vec<String>,
    category: Option<String>,
    imply: Vec<String>,
    merge_into: Option<String>,
    /// Whether the names of the merged tags become aliases.
    keep_names: bool,
    delete: bool,
}

pub fn edit(call: &Call, TagEdits { edits }: TagEdits) -> Result<Edited> {
    let mut changes = Vec::new();
    for edit in edits {
        for name in &edit.tags {
            let name: TagName = name.parse()?;
            let tag = || name.clone();
            changes.extend((edit.category.clone()).map(|category| TagChange::Move {
                tag: tag(),
                category,
            }));
            for implied in edit.imply.iter().filter(|it| *it != name.as_ref()) {
                changes.push(TagChange::Imply {
                    tag: tag(),
                    implied: implied.parse()?,
                });
            }
            if let Some(into) = &edit.merge_into {
                changes.push(TagChange::Merge {
                    tag: tag(),
                    into: into.parse()?,
                    keeps_names: edit.keep_names,
                });
            }
            changes.extend(edit.delete.then(|| TagChange::Delete { tag: tag() }));
            if changes.len() > MOST_CHANGES {
                let message =
                    format!("That is more than {MOST_CHANGES} changes. Make them in parts.");
                return Err(Problem::TooLarge.of(Subject::Request, message));
            }
        }
    }
    call.library()
        .change_tags(&call.actor, &changes)
        .map(Edited::from)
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
