//! Saved searches: tabs in the web client, and pages to Hydrus clients.

use super::{SavedSearchId, Time};

/// By which Hydrus clients know one of a user's saved searches.
pub type PageKey = [u8; 32];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SavedSearch {
    pub id: SavedSearchId,
    pub key: PageKey,
    pub name: String,
    /// `None` if it holds only the posts that were put on it.
    pub query: Option<String>,
    pub has_added_posts: bool,
    /// When a Hydrus client last asked to show it.
    pub focused: Option<Time>,
}

impl SavedSearch {
    /// The search term that finds the posts that were put on it.
    pub fn term(&self) -> String {
        format!("saved-search:{}", self.id)
    }

    pub fn is_named_in(&self, query: &str) -> bool {
        let term = self.term();
        query.split_whitespace().any(|word| word == term)
    }
}
