//! What the web client reads to draw a gallery, beside the search itself.

use std::sync::Arc;

use crate::{
    library::{Library, pools, posts},
    model::{
        Actor, Page, PoolId, PostDetails, PostId, PostParts, Privilege, Result, TagId, TagSummary,
        Window,
    },
    search::{self, View},
    store,
};

/// The parts of a post that a grid of thumbnails shows.
pub const CARD: PostParts = PostParts {
    tags: true,
    favorites: true,
    sources: false,
    notes: false,
    relations: false,
    scores: false,
    features: false,
    comments: false,
    pools: false,
};

impl Library {
    pub fn search_help(&self, actor: &Actor) -> Result<search::Help> {
        self.require(actor, Privilege::PostsList)?;
        Ok(search::help())
    }

    /// Every result of a search, in its order.
    pub fn post_ids(&self, actor: &Actor, query: &str) -> Result<Vec<PostId>> {
        self.require(actor, Privilege::PostsList)?;
        self.view(actor, |view| {
            Ok(view.posts(query, self.searcher(actor), Window::ALL)?.items)
        })
    }

    /// Other searches to try, if this one finds nothing.
    pub fn search_suggestions(&self, actor: &Actor, query: &str) -> Result<search::Suggestions> {
        self.require(actor, Privilege::PostsList)?;
        let mut found = self.view(actor, |view| view.suggestions(query, self.searcher(actor)))?;
        if !self.allows(actor, Privilege::TagsList) {
            found.tags.clear();
        }
        Ok(found)
    }

    /// The tags that most results of a search have stored, with how many have each stored, and
    /// how many have it stored or implied.
    pub fn commonest_tags(
        &self,
        actor: &Actor,
        query: &str,
        window: Window,
    ) -> Result<Vec<(Arc<TagSummary>, u32, u64)>> {
        self.require(actor, Privilege::PostsList)?;
        self.view(actor, |view| {
            let end = window.offset.saturating_add(window.limit);
            let counts = view.commonest_tags(query, self.searcher(actor), end)?;
            Ok(summarized(
                view,
                counts.get(window.offset..).unwrap_or_default(),
            ))
        })
    }

    /// The same, with so many for each category.
    pub fn commonest_tags_by_category(
        &self,
        actor: &Actor,
        query: &str,
        limit: usize,
    ) -> Result<Vec<(Arc<TagSummary>, u32, u64)>> {
        self.require(actor, Privilege::PostsList)?;
        self.view(actor, |view| {
            let counts = view.commonest_tags_by_category(query, self.searcher(actor), limit)?;
            Ok(summarized(view, &counts))
        })
    }

    /// The card of the post that stands for each tag, if the actor can see one.
    pub fn tag_covers(&self, actor: &Actor, tags: &[TagId]) -> Result<Vec<Option<PostDetails>>> {
        self.require(actor, Privilege::PostsList)?;
        self.view(actor, |view| {
            let card =
                |post: Option<PostId>| Ok(posts::load(view, actor, post.as_slice(), CARD)?.pop());
            view.covers(tags, self.searcher(actor))?
                .into_iter()
                .map(card)
                .collect()
        })
    }

    pub fn pool_cards(
        &self,
        actor: &Actor,
        id: PoolId,
        window: Window,
    ) -> Result<Page<PostDetails>> {
        self.require(actor, Privilege::PoolsView)?;
        self.require(actor, Privilege::PostsView)?;
        self.view(actor, |view| {
            pools::existing(view.db, id)?;
            let members = store::pool::post_ids(view.db, id)?;
            let shown = members.iter().skip(window.offset).take(window.limit);
            Ok(Page {
                total: members.len() as u64,
                items: posts::load(view, actor, &shown.copied().collect::<Vec<_>>(), CARD)?,
            })
        })
    }
}

fn summarized(view: &View, counts: &[(TagId, u32, u64)]) -> Vec<(Arc<TagSummary>, u32, u64)> {
    let summary = |&(id, stored, all)| Some((view.tag(id)?.clone(), stored, all));
    counts.iter().filter_map(summary).collect()
}
