//! Giving a user, or visitors, the search outside which they see no post.

use super::users;
use crate::{
    library::{Edit, Library},
    model::{Actor, Limit, Privilege, Problem, Result, Subject, UserId, Viewer},
    search::Searcher,
    store,
};

impl Library {
    /// The actor for a request with no credentials.
    pub fn with_visitors_limit(&self, visitor: Actor) -> Result<Actor> {
        let limit = self
            .store
            .read(|db| store::limit::of(db, Viewer::Visitor))?;
        Ok(Actor {
            is_limited: limit.is_some(),
            ..visitor
        })
    }

    pub fn visitors_limit(&self, actor: &Actor) -> Result<Option<Limit>> {
        self.require(actor, Privilege::LibraryManage)?;
        self.store.read(|db| store::limit::of(db, Viewer::Visitor))
    }

    /// Limits the user of that name, or without one the visitors. An empty query lifts the limit.
    pub fn set_limit(
        &self,
        actor: &Actor,
        user: Option<&str>,
        query: &str,
    ) -> Result<Option<Limit>> {
        self.require(actor, Privilege::LibraryManage)?;
        let find = |name| self.store.read(|db| users::within_rank(db, actor, name));
        let user = user.map(find).transpose()?.map(|user| user.id);
        let limit = self.read_limit(actor, user, query)?;
        if limit.is_some() && user.is_some() && user == actor.user_id() {
            let message = "You could not lift a limit on yourself. Give it to another user.";
            return Err(Problem::Denied.of(Subject::User, message));
        }
        self.write(actor, |edit| {
            edit.limit_viewer(user.map_or(Viewer::Visitor, Viewer::User), limit.as_ref())
        })?;
        Ok(limit)
    }

    /// How many posts the user of that name sees, or without one a visitor.
    pub fn count_seen_by(&self, actor: &Actor, user: Option<&str>) -> Result<u64> {
        self.require(actor, Privilege::LibraryManage)?;
        let viewer = match user {
            Some(name) => {
                Actor::signed_in(&self.store.read(|db| users::existing(db, name))?, false)
            }
            None => Actor::visitor(false),
        };
        self.view(&viewer, |view| Ok(view.post_count()))
    }

    /// Checks a search that is to limit `user`. An empty one is no limit.
    pub(in crate::library) fn read_limit(
        &self,
        actor: &Actor,
        user: Option<UserId>,
        query: &str,
    ) -> Result<Option<Limit>> {
        let searcher = Searcher {
            user,
            ..self.searcher(actor)
        };
        let read = || self.view(actor, |view| view.as_limit(query, searcher));
        (!query.trim().is_empty()).then(read).transpose()
    }
}

impl Edit<'_> {
    fn limit_viewer(&self, viewer: Viewer, limit: Option<&Limit>) -> Result<()> {
        let Some(limit) = limit else {
            return store::limit::delete(self.db, viewer);
        };
        // An undo reaches the posts of its edit wherever they are now.
        store::undo::forget_all(self.db, viewer.user())?;
        self.set_limit(viewer, limit)
    }
}
