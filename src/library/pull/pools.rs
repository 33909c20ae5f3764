//! Saving pulled pools, once their posts are here.

use std::collections::HashSet;

use super::{Origin, Saved, Times};
use crate::{
    library::{Edit, Library, pools},
    model::{Actor, CategoryKind, CategoryName, PoolId, PoolName, PostId, Result, Subject},
    store,
};

pub struct RemotePool {
    pub id: u64,
    /// Never empty.
    pub names: Vec<PoolName>,
    pub category: Option<CategoryName>,
    pub description: String,
    /// By their numbers there.
    pub posts: Vec<u64>,
    pub times: Times,
}

impl Library {
    /// A pool that shares a name with one here is taken to be that one.
    pub fn save_pulled_pool(
        &self,
        actor: &Actor,
        origin: &Origin,
        pool: &RemotePool,
    ) -> Result<Saved> {
        self.save_pulled(actor, |edit| {
            let mut posts = Vec::new();
            for &remote_id in &pool.posts {
                posts.extend(edit.pulled_post(origin, remote_id)?);
            }
            let mut seen = HashSet::new();
            posts.retain(|&post| seen.insert(post));
            for name in &pool.names {
                if let Some(id) = store::names::owner(edit.db, name.as_ref())? {
                    return edit.complete_pool(id, pool, &posts);
                }
            }
            edit.begin_pool(origin, pool, &posts)
        })
    }
}

impl Edit<'_> {
    fn begin_pool(&self, origin: &Origin, pool: &RemotePool, posts: &[PostId]) -> Result<Saved> {
        let category = self.named_category(CategoryKind::Pool, pool.category.as_ref())?;
        let number = origin.kept_number(pool.id).map(PoolId);
        let is_free = store::pool::many(self.db, number.as_slice())?.is_empty();
        let id = store::pool::insert(self.db, number.filter(|_| is_free), category.id, self.now)?;
        self.rename(id, &pool.names, Subject::Pool)?;
        store::pool::set_description(self.db, id, &pool.description)?;
        store::pool::set_posts(self.db, id, posts)?;
        self.backdate(id, pool.times)?;
        self.record_new_pool(id)?;
        Ok(Saved {
            is_new: true,
            left_out: Vec::new(),
        })
    }

    fn complete_pool(&self, id: PoolId, pool: &RemotePool, posts: &[PostId]) -> Result<Saved> {
        let mut left_out = Vec::new();
        let aliases = self.free_names(id, &pool.names, &mut left_out)?;
        let summary = pools::existing(self.db, id)?;
        let is_described = summary.description.is_empty() && !pool.description.is_empty();
        let present = store::pool::post_ids(self.db, id)?;
        let members = merge_lists(&present, posts);
        if is_described || !aliases.is_empty() || members != present {
            self.change_pool(&summary, |edit| {
                if is_described {
                    store::pool::set_description(edit.db, id, &pool.description)?;
                }
                edit.add_aliases(id, aliases)?;
                store::pool::set_posts(edit.db, id, &members)
            })?;
        }
        Ok(Saved {
            is_new: false,
            left_out,
        })
    }
}

/// Both lists as one. If `present` only lacks some of `arriving`, those take their places in it.
/// Otherwise someone has arranged it, and they go at the end.
pub fn merge_lists<T: Copy + Eq + std::hash::Hash>(present: &[T], arriving: &[T]) -> Vec<T> {
    let mut rest = arriving.iter();
    if present.iter().all(|item| rest.any(|other| other == item)) {
        return arriving.to_vec();
    }
    let known: HashSet<_> = present.iter().collect();
    present
        .iter()
        .chain(arriving.iter().filter(|item| !known.contains(item)))
        .copied()
        .collect()
}
