//! The web client's lists of tags: counted, with covers, and in pairs of likely twins.

use std::{collections::HashSet, sync::Arc};

use super::load;
use crate::{
    library::Library,
    model::{Actor, Page, Privilege, Result, Tag, TagId, TagSummary, Window},
    search::View,
};

pub struct CountedTag {
    pub tag: Tag,
    /// How many posts a search for it finds.
    pub post_count: u64,
    /// How many tags imply it directly.
    pub implier_count: usize,
}

impl Library {
    pub fn counted_tags(
        &self,
        actor: &Actor,
        query: &str,
        window: Window,
    ) -> Result<Page<CountedTag>> {
        self.require(actor, Privilege::TagsList)?;
        self.view(actor, |view| {
            view.tags(query, actor.zone(), window)?
                .load(|ids| counted(view, ids))
        })
    }

    /// The shown names of all the tags that a search finds.
    pub fn tag_names(&self, actor: &Actor, query: &str) -> Result<Vec<String>> {
        self.require(actor, Privilege::TagsList)?;
        self.view(actor, |view| {
            let ids = view
                .tags(query, actor.zone(), Window::ALL)?
                .items
                .into_iter();
            Ok(ids
                .filter_map(|id| Some(view.tag(id)?.name().to_owned()))
                .collect())
        })
    }

    /// Pairs of a tag and the one that it should likely be merged into. The search finds at least
    /// one of each pair.
    pub fn twin_tags(
        &self,
        actor: &Actor,
        query: &str,
        window: Window,
    ) -> Result<Page<[Arc<TagSummary>; 2]>> {
        self.require(actor, Privilege::TagsList)?;
        self.view(actor, |view| {
            let mut pairs = view.twins()?;
            if !query.trim().is_empty() {
                let found =
                    HashSet::<TagId>::from_iter(view.tags(query, actor.zone(), Window::ALL)?.items);
                pairs.retain(|pair| pair.iter().any(|tag| found.contains(tag)));
            }
            let shown = pairs.iter().skip(window.offset).take(window.limit);
            let summaries =
                shown.filter_map(|&[a, b]| Some([view.tag(a)?.clone(), view.tag(b)?.clone()]));
            Ok(Page {
                total: pairs.len() as u64,
                items: summaries.collect(),
            })
        })
    }
}

fn counted(view: &View, ids: &[TagId]) -> Result<Vec<CountedTag>> {
    let count = |tag: Tag| CountedTag {
        post_count: view.total_usages(tag.summary.id),
        implier_count: view.implier_count(tag.summary.id),
        tag,
    };
    Ok(load(view, ids)?.into_iter().map(count).collect())
}
