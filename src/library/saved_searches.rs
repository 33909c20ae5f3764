//! Each user's saved searches, as the web client edits them and as Hydrus clients fill them.

use std::collections::HashSet;

use super::{Edit, Library, names::label, privileges::signed_in};
use crate::{
    model::{
        Actor, Error, FileRef, PageKey, PostId, PostState, Privilege, Problem, Result, SavedSearch,
        SavedSearchId, Subject, UserId, Window,
    },
    store::{self, Db},
};

const MOST_SAVED: usize = 500;
const NAME: &str = "a saved search's name";

/// Hydrus clients expect a page to put files on. It is saved only once one of them uses it.
const FIRST_PAGE: (PageKey, &str) = ([1; 32], "files");

/// A saved search as Hydrus clients list it.
pub struct Tab {
    pub key: PageKey,
    pub name: String,
    pub is_selected: bool,
}

impl Library {
    /// Each with a query that finds all that it holds.
    pub fn saved_searches(&self, actor: &Actor) -> Result<Vec<(SavedSearch, String)>> {
        let user = self.search_owner(actor)?;
        self.view(actor, |view| {
            let is_valid = |query: &str| view.parse(query, self.searcher(actor)).is_ok();
            let with_query = |search| {
                let query = whole_query(&search, is_valid);
                (search, query)
            };
            let searches = store::saved_search::of_user(view.db, user)?;
            Ok(searches.into_iter().map(with_query).collect())
        })
    }

    pub fn save_search(&self, actor: &Actor, name: &str, query: &str) -> Result<SavedSearch> {
        self.search_owner(actor)?;
        self.view(actor, |view| view.parse(query, self.searcher(actor)))?;
        self.write(actor, |edit| {
            edit.new_saved_search(rand::random(), name, Some(query))
        })
    }

    /// The posts that were put on it stay only if the query still names them.
    pub fn update_saved_search(
        &self,
        actor: &Actor,
        id: SavedSearchId,
        name: &str,
        query: &str,
    ) -> Result<SavedSearch> {
        let user = self.search_owner(actor)?;
        self.view(actor, |view| view.parse(query, self.searcher(actor)))?;
        self.write(actor, |edit| {
            let mut search = own(edit.db, user, |it| it.id == id)?.ok_or_else(absent)?;
            search.name = label(name, NAME)?;
            search.query = (query != search.term()).then(|| query.to_owned());
            if !search.is_named_in(query) {
                store::saved_search::clear_posts(edit.db, id)?;
            }
            store::saved_search::update(edit.db, &search)?;
            Ok(search)
        })
    }

    pub fn delete_saved_search(&self, actor: &Actor, id: SavedSearchId) -> Result<()> {
        let user = self.search_owner(actor)?;
        self.write(actor, |edit| {
            own(edit.db, user, |it| it.id == id)?.ok_or_else(absent)?;
            store::saved_search::delete(edit.db, id)
        })
    }

    /// Never empty, and exactly one is selected.
    pub fn tabs(&self, actor: &Actor) -> Result<Vec<Tab>> {
        self.require(actor, Privilege::SavedSearchesManage)?;
        // A key that was made before any user has none.
        let of_user = |user| self.store.read(|db| store::saved_search::of_user(db, user));
        let searches = actor.user_id().map_or(Ok(Vec::new()), of_user)?;
        let focused = searches
            .iter()
            .filter_map(|it| Some((it.focused?, it.key)))
            .max();
        let selected = focused.map_or(FIRST_PAGE.0, |(_, key)| key);
        let mut named: Vec<_> = searches.into_iter().map(|it| (it.key, it.name)).collect();
        let first = match named.iter().position(|(key, _)| *key == FIRST_PAGE.0) {
            Some(place) => named.remove(place),
            None => (FIRST_PAGE.0, FIRST_PAGE.1.to_owned()),
        };
        let tabs = [first].into_iter().chain(named);
        Ok(tabs
            .map(|(key, name)| Tab {
                key,
                name,
                is_selected: key == selected,
            })
            .collect())
    }

    /// A tab with its active posts: those that its query finds, then those that were put on it.
    pub fn tab(&self, actor: &Actor, key: PageKey) -> Result<(Tab, Vec<PostId>)> {
        self.require(actor, Privilege::PostsList)?;
        let tab = self
            .tabs(actor)?
            .into_iter()
            .find(|it| it.key == key)
            .ok_or_else(absent)?;
        let posts = self.view(actor, |view| {
            let find = |user| own(view.db, user, |it| it.key == key);
            let Some(search) = actor.user_id().map_or(Ok(None), find)? else {
                return Ok(Vec::new());
            };
            let mut posts = match &search.query {
                Some(query) => view.posts(query, self.searcher(actor), Window::ALL)?.items,
                None => Vec::new(),
            };
            let mut added = store::saved_search::posts(view.db, search.id)?;
            added.retain(|&post| view.is_in(post, &[PostState::Active]));
            let is_added: HashSet<_> = added.iter().collect();
            posts.retain(|post| !is_added.contains(post));
            posts.extend(&added);
            Ok(posts)
        })?;
        Ok((tab, posts))
    }

    pub fn add_to_tab(&self, actor: &Actor, key: PageKey, files: &[FileRef]) -> Result<()> {
        self.change_tab(actor, key, |edit, search| {
            let posts = Vec::from_iter(edit.find_or_insert_all(files)?.iter().map(|post| post.id));
            store::saved_search::add_posts(edit.db, search.id, &posts)
        })
    }

    pub fn focus_tab(&self, actor: &Actor, key: PageKey) -> Result<()> {
        self.change_tab(actor, key, |edit, search| edit.focus(search))
    }

    /// A tab with a query goes back to what that finds. One without puts its posts in order.
    pub fn refresh_tab(&self, actor: &Actor, key: PageKey) -> Result<()> {
        self.change_tab(actor, key, |edit, search| {
            let mut posts = store::saved_search::posts(edit.db, search.id)?;
            store::saved_search::clear_posts(edit.db, search.id)?;
            if search
                .query
                .as_ref()
                .is_some_and(|query| !search.is_named_in(query))
            {
                return Ok(());
            }
            posts.sort_unstable_by(|a, b| b.cmp(a));
            store::saved_search::add_posts(edit.db, search.id, &posts)
        })
    }

    fn change_tab(
        &self,
        actor: &Actor,
        key: PageKey,
        change: impl FnOnce(&Edit, SavedSearch) -> Result<()>,
    ) -> Result<()> {
        self.search_owner(actor)?;
        self.write(actor, |edit| {
            change(edit, edit.tab_with_key(key)?.ok_or_else(absent)?)
        })
    }

    fn search_owner(&self, actor: &Actor) -> Result<UserId> {
        self.require(actor, Privilege::SavedSearchesManage)?;
        signed_in(actor)
    }
}

impl Edit<'_> {
    pub(super) fn tab_with_key(&self, key: PageKey) -> Result<Option<SavedSearch>> {
        match own(self.db, signed_in(self.actor)?, |it| it.key == key)? {
            None if key == FIRST_PAGE.0 => self.new_saved_search(key, FIRST_PAGE.1, None).map(Some),
            found => Ok(found),
        }
    }

    /// It is made if the actor has none of that name.
    pub(super) fn tab_named(&self, name: &str) -> Result<SavedSearch> {
        let user = signed_in(self.actor)?;
        if let Some(found) = own(self.db, user, |it| it.name == name.trim())? {
            return Ok(found);
        }
        let is_first =
            name == FIRST_PAGE.1 && own(self.db, user, |it| it.key == FIRST_PAGE.0)?.is_none();
        self.new_saved_search(
            if is_first {
                FIRST_PAGE.0
            } else {
                rand::random()
            },
            name,
            None,
        )
    }

    pub(super) fn focus(&self, mut search: SavedSearch) -> Result<()> {
        search.focused = Some(self.now);
        store::saved_search::update(self.db, &search)
    }

    fn new_saved_search(
        &self,
        key: PageKey,
        name: &str,
        query: Option<&str>,
    ) -> Result<SavedSearch> {
        self.require(Privilege::SavedSearchesManage)?;
        let user = signed_in(self.actor)?;
        if store::saved_search::of_user(self.db, user)?.len() >= MOST_SAVED {
            let message =
                format!("You have {MOST_SAVED} saved searches, the most there can be. Remove one.");
            return Err(Problem::TooLarge.of(Subject::Request, message));
        }
        store::saved_search::insert(self.db, user, key, &label(name, NAME)?, query)
    }
}

fn own(
    db: &Db,
    user: UserId,
    is_wanted: impl Fn(&SavedSearch) -> bool,
) -> Result<Option<SavedSearch>> {
    Ok(store::saved_search::of_user(db, user)?
        .into_iter()
        .find(is_wanted))
}

fn whole_query(search: &SavedSearch, is_valid: impl Fn(&str) -> bool) -> String {
    match &search.query {
        None => search.term(),
        Some(query) if search.has_added_posts && !search.is_named_in(query) => {
            // A query with no terms cannot stand in brackets, and finds every post as it is.
            let joined = format!("( {query} ) or {}", search.term());
            if is_valid(&joined) {
                joined
            } else {
                query.clone()
            }
        }
        Some(query) => query.clone(),
    }
}

fn absent() -> Error {
    Problem::NotFound.of(
        Subject::Request,
        "You have no such saved search. It may have been removed.",
    )
}
