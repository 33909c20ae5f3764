//! What the web client reads to draw a gallery, beside the search itself.

use std::sync::Arc;

use crate::{
    library::{Library, pools, posts},
    model::{
        Actor, Page, PoolId, PostDetails, PostId, PostParts, Privilege, Result, TagSummary, Window,
    },
    search, store,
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
            let shown = counts.into_iter().skip(window.offset);
            Ok(shown
                .filter_map(|(id, stored, all)| Some((view.tag(id)?.clone(), stored, all)))
                .collect())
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
