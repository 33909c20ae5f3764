//! Operations on pools.

mod members;
pub mod merge;
mod rights;

use std::collections::HashSet;

use serde::Serialize;

use super::{
    Edit, Library, Merge, categories,
    history::{properties, unless_empty},
    privileges::any_present,
};
use crate::{
    model::{
        Actor, CategoryKind, Change, Page, Pool, PoolId, PoolName, PoolSummary, PostId, Privilege,
        Problem, Properties, Resource, Result, Subject, Version, Window,
    },
    search::{self, Nameable, Thing},
    store::{self, Db},
};

/// The parts of a pool to set. Those that are `None` stay as they are.
#[derive(Default)]
pub struct PoolEdit {
    pub names: Option<Vec<PoolName>>,
    pub category: Option<String>,
    pub description: Option<String>,
    pub posts: Option<Vec<PostId>>,
}

impl Library {
    pub fn pools(
        &self,
        actor: &Actor,
        query: &str,
        window: Window,
        with_posts: bool,
    ) -> Result<Page<Pool>> {
        self.require(actor, Privilege::PoolsList)?;
        self.read(actor, |db| {
            search::pools(db, query, actor.zone(), window)?.load(|ids| {
                let pools = store::pool::many(db, ids)?.into_iter();
                pools
                    .map(|summary| complete(db, summary, with_posts))
                    .collect()
            })
        })
    }

    pub fn pool(&self, actor: &Actor, id: PoolId, with_posts: bool) -> Result<Pool> {
        self.require(actor, Privilege::PoolsView)?;
        self.load_pool(actor, id, with_posts)
    }

    pub fn create_pool(&self, actor: &Actor, mut pool: PoolEdit, with_posts: bool) -> Result<Pool> {
        self.require(actor, Privilege::PoolsCreate)?;
        let id = self.write(actor, |edit| {
            let category =
                categories::chosen(edit.db, CategoryKind::Pool, pool.category.take().as_deref())?;
            let id = store::pool::insert(edit.db, None, category.id, edit.now)?;
            pool.names.get_or_insert_default();
            edit.apply_to_pool(id, pool)?;
            edit.record_new_pool(id)?;
            Ok(id)
        })?;
        self.load_pool(actor, id, with_posts)
    }

    pub fn update_pool(
        &self,
        actor: &Actor,
        id: PoolId,
        version: Option<Version>,
        change: PoolEdit,
        with_posts: bool,
    ) -> Result<Pool> {
        let parts = [
            (change.names.is_some(), Privilege::PoolsEditNames),
            (change.category.is_some(), Privilege::PoolsEditCategory),
            (
                change.description.is_some(),
                Privilege::PoolsEditDescription,
            ),
            (change.posts.is_some(), Privilege::PoolsEditPosts),
        ];
        if !any_present(&parts) {
            return self.pool(actor, id, with_posts);
        }
        self.require_each(actor, &parts)?;
        self.write(actor, |edit| {
            let pool = current(edit.db, id, version)?;
            edit.require_may_edit_pool(id, &change)?;
            edit.change_pool(&pool, |edit| edit.apply_to_pool(id, change))
        })?;
        self.load_pool(actor, id, with_posts)
    }

    /// Deletes a pool. Its posts stay.
    pub fn delete_pool(&self, actor: &Actor, id: PoolId, version: Option<Version>) -> Result<()> {
        self.require(actor, Privilege::PoolsDelete)?;
        self.write(actor, |edit| {
            current(edit.db, id, version)?;
            edit.delete_pool(id)
        })
    }

    pub fn merge_pools(
        &self,
        actor: &Actor,
        merge: Merge<PoolId>,
        with_posts: bool,
    ) -> Result<Pool> {
        self.require(actor, Privilege::PoolsMerge)?;
        self.write(actor, |edit| {
            current(edit.db, merge.remove, merge.remove_version)?;
            current(edit.db, merge.into, merge.into_version)?;
            edit.merge_pool(merge.remove, merge.into)
        })?;
        self.load_pool(actor, merge.into, with_posts)
    }

    fn load_pool(&self, actor: &Actor, id: PoolId, with_posts: bool) -> Result<Pool> {
        self.read(actor, |db| complete(db, existing(db, id)?, with_posts))
    }
}

impl Edit<'_> {
    pub fn delete_pool(&self, id: PoolId) -> Result<()> {
        let described = describe(self.db, &existing(self.db, id)?)?;
        store::pool::delete(self.db, id)?;
        self.record(Resource::Pool, id, Change::Deleted(described))
    }

    pub fn merge_pool(&self, from: PoolId, into: PoolId) -> Result<()> {
        if from == into {
            let message = "A pool cannot be merged with itself. Name two different pools.";
            return Err(Problem::Cycle.of(Subject::Pool, message));
        }
        let key = into.to_string();
        self.merge_in_limits(Thing::Pool, [from.0, into.0], true)?;
        for name in [from.to_string()]
            .into_iter()
            .chain(store::names::of(self.db, from)?)
        {
            self.rename_in_searches(Nameable::Pool, &name, &key)?;
        }
        store::pool::merge(self.db, from, into)?;
        store::sync::set_heir(self.db, Resource::Pool, [from.0, into.0])?;
        store::pool::delete(self.db, from)?;
        store::revision::bump(self.db, into, self.now)?;
        self.record(Resource::Pool, from, Change::Merged(key))
    }

    /// Runs an edit of one pool, and gives it a new version and an entry in the history.
    pub fn change_pool(
        &self,
        pool: &PoolSummary,
        work: impl FnOnce(&Self) -> Result<()>,
    ) -> Result<()> {
        let before = describe(self.db, pool)?;
        work(self)?;
        store::revision::bump(self.db, pool.id, self.now)?;
        let after = describe(self.db, &existing(self.db, pool.id)?)?;
        self.record_difference(Resource::Pool, pool.id, &before, &after)
            .map(drop)
    }

    pub fn record_new_pool(&self, id: PoolId) -> Result<()> {
        let described = describe(self.db, &existing(self.db, id)?)?;
        self.record(Resource::Pool, id, Change::Created(described))
    }

    fn apply_to_pool(&self, id: PoolId, change: PoolEdit) -> Result<()> {
        if let Some(names) = &change.names {
            self.rename(id, names, Subject::Pool)?;
        }
        if let Some(category) = &change.category {
            let category = categories::existing(self.db, CategoryKind::Pool, category)?;
            store::pool::set_category(self.db, id, category.id)?;
        }
        if let Some(description) = &change.description {
            store::pool::set_description(self.db, id, description)?;
        }
        if let Some(posts) = &change.posts {
            let mut seen = HashSet::with_capacity(posts.len());
            if let Some(post) = posts.iter().find(|&post| !seen.insert(post)) {
                let message = format!("Post {post} is in the pool twice. List each post once.");
                return Err(Problem::Exists.of(Subject::PoolPost, message));
            }
            if let Some(post) = store::post::first_inactive(self.db, posts)? {
                let message = format!("There is no post {post}. Leave it out of the pool.");
                return Err(Problem::NotFound.of(Subject::PoolPost, message));
            }

            store::pool::set_posts(self.db, id, posts)?;
        }
        Ok(())
    }
}

pub fn existing(db: &Db, id: PoolId) -> Result<PoolSummary> {
    let absent = || Problem::NotFound.of(Subject::Pool, format!("There is no pool {id}."));
    store::pool::many(db, &[id])?.pop().ok_or_else(absent)
}

/// The pool, if it is still at the version that the client saw.
fn current(db: &Db, id: PoolId, version: Option<Version>) -> Result<PoolSummary> {
    let pool = existing(db, id)?;
    pool.revision.expect(version)?;
    Ok(pool)
}

fn complete(db: &Db, summary: PoolSummary, with_posts: bool) -> Result<Pool> {
    let posts = if with_posts {
        store::pool::posts(db, summary.id)?
    } else {
        Vec::new()
    };
    Ok(Pool { summary, posts })
}

fn describe(db: &Db, pool: &PoolSummary) -> Result<Properties> {
    #[derive(Serialize)]
    struct Fields<'a> {
        names: &'a [String],
        category: &'a str,
        description: Option<&'a str>,
        posts: Vec<PostId>,
    }
    Ok(properties(Fields {
        names: &pool.names,
        category: &pool.category,
        description: unless_empty(&pool.description),
        posts: store::pool::post_ids(db, pool.id)?,
    }))
}
