//! Reading as an actor, for whom the posts outside their limit and others' private ones do not exist.
//!
//! Whatever reads posts for someone goes through [`Library::view`], [`Library::read`] or
//! [`Library::write`]. The store's own `read` and `write` hide nothing.

use std::sync::Arc;

use roaring::RoaringBitmap;

use super::Library;
use crate::{
    model::{Actor, Problem, Rank, Result, Subject, Viewer},
    search::{Sight, View},
    store::{self, Db, seen},
};

impl Library {
    /// Reads the database together with the search index, both in the same state.
    pub(super) fn view<T>(
        &self,
        actor: &Actor,
        work: impl FnOnce(&View) -> Result<T>,
    ) -> Result<T> {
        self.search.view(&self.store, |whole| {
            whole.narrowed(sight(whole.db, actor.viewer)?.as_ref(), work)
        })
    }

    /// Reads the database alone. Never call it inside a view or a write.
    pub(super) fn read<T>(&self, actor: &Actor, work: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        seen::within(self.seen_posts(actor)?, || self.store.read(work))
    }

    /// `None` is all of them, which is known without the index.
    pub(super) fn seen_posts(&self, actor: &Actor) -> Result<Option<Arc<RoaringBitmap>>> {
        if actor.viewer == Viewer::Owner || self.store.read(|db| sight(db, actor.viewer))?.is_none()
        {
            return Ok(None);
        }
        self.view(actor, |view| Ok(view.seen_posts()))
    }
}

/// It is read in the transaction that uses it, so a limit is never older than the names in it.
fn sight(db: &Db, viewer: Viewer) -> Result<Option<Sight>> {
    let gone = || {
        Problem::Unauthenticated.of(
            Subject::Request,
            "Your account or link has just been removed.",
        )
    };
    let mut sight = Sight::default();
    match viewer {
        Viewer::Owner => return Ok(None),
        Viewer::Outsider => {}
        Viewer::Visitor => sight.limits.extend(store::limit::of(db, viewer)?),
        Viewer::User(id) => {
            let user = store::user::get(db, id)?.ok_or_else(gone)?;
            sight.user = Some(id);
            sight.limits.extend(user.limit);
            sight.private_of.push(Some(id));
            sight
                .private_of
                .extend((user.rank == Rank::Administrator).then_some(None));
        }
        Viewer::Link(id) => {
            let share = store::share::get(db, id)?.ok_or_else(gone)?;
            sight.user = share.maker.map(|maker| maker.id);
            sight.limits.push(share.limit);
            if let Some(maker) = sight.user {
                sight
                    .limits
                    .extend(store::limit::of(db, Viewer::User(maker))?);
            }
        }
    }
    let hides_some = !sight.limits.is_empty() || store::post::any_is_private(db)?;
    Ok(hides_some.then_some(sight))
}
