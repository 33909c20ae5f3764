//! Keeping the pool of a folder in the natural order of its files, until a person gives it another.

use std::collections::BTreeSet;

use super::Incoming;
use crate::{
    library::Edit,
    model::{Extra, PoolId, PostId, Result, name_key},
    store,
};

/// A pool's name, and the folder that it is made of.
type FolderPool = (String, String);

/// The pools that the files' folders are to have.
pub(super) fn of(files: &[Incoming]) -> BTreeSet<FolderPool> {
    let pool_of = |file: &Incoming| match &file.labels.extras[..] {
        [Extra::Album(pool)] => Some((pool.to_string(), file.name.as_ref()?.folder.clone())),
        _ => None,
    };
    files.iter().filter_map(pool_of).collect()
}

impl Edit<'_> {
    /// Those that are in natural order, or are yet to be made.
    pub(super) fn folder_pools_in_order(
        &self,
        pools: &BTreeSet<FolderPool>,
    ) -> Result<Vec<FolderPool>> {
        let mut in_order = Vec::new();
        for pool in pools {
            if self.sorted_members(pool)?.is_none() {
                in_order.push(pool.clone());
            }
        }
        Ok(in_order)
    }

    pub(super) fn sort_folder_pools(&self, pools: &[FolderPool]) -> Result<()> {
        for pool in pools {
            if let Some((id, members)) = self.sorted_members(pool)? {
                store::pool::set_posts(self.db, id, &members)?;
            }
        }
        Ok(())
    }

    /// Its members in natural order, unless they have that already. Posts from elsewhere keep
    /// their places.
    fn sorted_members(&self, (pool, folder): &FolderPool) -> Result<Option<(PoolId, Vec<PostId>)>> {
        let Some(id) = store::names::owner(self.db, pool)? else {
            return Ok(None);
        };
        let members = store::pool::post_ids(self.db, id)?;
        let names = store::file_name::in_folder(self.db, &members, folder)?;
        let mut named = Vec::from_iter(members.iter().copied().filter(|it| names.contains_key(it)));
        named.sort_by_cached_key(|it| name_key(names[it].as_ref()));
        let mut named = named.into_iter();
        let sorted = Vec::from_iter(
            members
                .iter()
                .filter_map(|it| match names.contains_key(it) {
                    true => named.next(),
                    false => Some(*it),
                }),
        );
        Ok((sorted != members).then_some((id, sorted)))
    }
}
