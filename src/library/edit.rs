//! One write to the library: its transaction, its actor, and the files that go with it.

use std::cell::Cell;

use super::Library;
use crate::{
    model::{Actor, Format, PostId, Privilege, Problem, Result, Subject, Time},
    store::{self, Db, Staged, seen},
};

pub struct Edit<'a> {
    pub(super) library: &'a Library,
    pub(super) db: &'a Db,
    pub(super) actor: &'a Actor,
    /// The time of everything that this write does.
    pub(super) now: Time,
    /// Originals to put in place before the commit.
    pub(super) originals: Vec<(Staged, Format)>,
    /// Cache files to write after it, by name.
    pub(super) derived: Vec<(String, Vec<u8>)>,
    /// Whether the task runner has something to do after it.
    pub(super) makes_work: Cell<bool>,
    /// Whether it has touched a tag, a pool, a category or a user, which a limit may name.
    pub(super) touches_names: Cell<bool>,
}

impl Library {
    /// Runs `work` in one transaction. If it fails, nothing has changed.
    pub(super) fn write<T>(
        &self,
        actor: &Actor,
        work: impl FnOnce(&mut Edit) -> Result<T>,
    ) -> Result<T> {
        let seen_posts = self.seen_posts(actor)?;
        let (result, derived, makes_work) = self.store.write(|db| {
            let earlier_rows = db.total_changes();
            let mut edit = Edit {
                library: self,
                db,
                actor,
                now: Time::now(),
                originals: Vec::new(),
                derived: Vec::new(),
                makes_work: Cell::new(!self.config.webhooks.is_empty()),
                touches_names: Cell::new(false),
            };
            let result = edit.keeping_limits(|edit| seen::within(seen_posts, || work(edit)))?;
            self.search.prepare(db, db.total_changes() - earlier_rows);
            self.store.files.place(edit.originals)?;
            Ok((result, edit.derived, edit.makes_work.get()))
        })?;
        for (name, bytes) in derived {
            self.cache(&name, &bytes);
        }
        if makes_work {
            self.wake_runner();
        }
        Ok(result)
    }

    /// Works through some items in one write, or in several if others come to wait. What `work` gives
    /// for each write is added to `committed`, so that it outlives a later failure.
    pub(super) fn write_in_turns<T, R>(
        &self,
        actor: &Actor,
        items: Vec<T>,
        committed: &mut Vec<R>,
        mut work: impl FnMut(&mut Edit, &mut dyn Iterator<Item = T>) -> Result<Vec<R>>,
    ) -> Result<()> {
        let mut items = items.into_iter();
        loop {
            self.store.give_way();
            let turn = |edit: &mut Edit| work(edit, &mut self.store.turn(&mut items));
            committed.extend(self.write(actor, turn)?);
            if items.len() == 0 {
                return Ok(());
            }
        }
    }

    /// Removes the files that committed edits have given up.
    pub(super) fn collect_garbage(&self) -> Result<()> {
        let collect = |db: &_| store::garbage::collect(db, &self.store.files);
        self.store.to_make_room(|| self.store.write(collect))
    }

    /// A write that deletes, which must work on a full disk too.
    pub(super) fn write_to_make_room<T>(
        &self,
        actor: &Actor,
        work: impl Fn(&mut Edit) -> Result<T>,
    ) -> Result<T> {
        self.store.to_make_room(|| self.write(actor, &work))
    }
}

impl Edit<'_> {
    pub(super) fn allows(&self, privilege: Privilege) -> bool {
        self.library.allows(self.actor, privilege)
    }

    pub(super) fn require(&self, privilege: Privilege) -> Result<()> {
        self.library.require(self.actor, privilege)
    }

    /// Whether the actor may change this post, as far as that depends on whose it is.
    pub(super) fn may_change(&self, post: PostId) -> Result<bool> {
        Ok(!self.actor.edits_only_own_posts()
            || self.actor.owns(store::post::uploader(self.db, post)?))
    }

    /// Every change that enters a post's history passes this. The others must ask themselves.
    pub(super) fn require_may_change(&self, post: PostId) -> Result<()> {
        if self.may_change(post)? {
            return Ok(());
        }
        let message = format!(
            "Post {post} is someone else's, and a contributor changes only their own. Leave it out, or ask an editor."
        );
        Err(Problem::Denied.of(Subject::Post, message))
    }
}
