//! Adding posts to a pool and taking them out, without reading the rest of it.

use std::collections::BTreeMap;

use crate::{
    library::Edit,
    model::{Change, Difference, PoolId, PostId, Resource, Result},
    store,
};

impl Edit<'_> {
    /// Adds one post at a position or at the end, and says whether it was not there yet.
    pub fn add_to_pool(&self, id: PoolId, post: PostId, position: Option<i64>) -> Result<bool> {
        if !store::pool::add(self.db, id, post, position)? {
            return Ok(false);
        }
        self.record_members(id, &[post], &[])?;
        Ok(true)
    }

    /// Puts posts at positions in a pool, and returns those that were not in it yet.
    pub fn join_pool(&self, pool: PoolId, places: &[(PostId, i64)]) -> Result<Vec<PostId>> {
        let mut joined = Vec::new();
        for &(post, position) in places {
            joined.extend(store::pool::add(self.db, pool, post, Some(position))?.then_some(post));
        }
        self.record_members(pool, &joined, &[])?;
        Ok(joined)
    }

    /// Takes posts out of a pool, and returns those that were in it with their positions.
    pub fn leave_pool(&self, pool: PoolId, ids: &[PostId]) -> Result<Vec<(PostId, i64)>> {
        let places = store::pool::remove(self.db, pool, ids)?;
        let left: Vec<_> = places.iter().map(|&(post, _)| post).collect();
        self.require_may_take_out(pool, &left)?;
        self.record_members(pool, &[], &left)?;
        Ok(places)
    }

    fn record_members(&self, pool: PoolId, added: &[PostId], removed: &[PostId]) -> Result<()> {
        if added.is_empty() && removed.is_empty() {
            return Ok(());
        }
        let numbers = |ids: &[PostId]| ids.iter().map(|id| id.0.into()).collect();
        let difference = Difference::List {
            added: numbers(added),
            removed: numbers(removed),
        };
        let differences = BTreeMap::from([("posts".to_owned(), difference)]);
        self.record(Resource::Pool, pool, Change::Modified(differences))?;
        store::revision::bump(self.db, pool, self.now)
    }
}
