//! What a contributor may do with a pool: all in their own, and place their own posts in others.

use std::collections::HashSet;

use super::{PoolEdit, existing};
use crate::{
    library::{Edit, Library},
    model::{Actor, PoolId, PostId, Privilege, Problem, Result, Subject},
    store::{self, Db},
};

impl Library {
    /// Whether the actor may edit a pool, as far as that depends on whose it is.
    pub fn may_edit_pool(&self, actor: &Actor, id: PoolId) -> Result<bool> {
        self.require(actor, Privilege::PoolsView)?;
        self.read(actor, |db| may_edit(db, actor, existing(db, id)?.id))
    }
}

impl Edit<'_> {
    pub(super) fn require_may_edit_pool(&self, id: PoolId, change: &PoolEdit) -> Result<()> {
        if may_edit(self.db, self.actor, id)? {
            return Ok(());
        }
        let PoolEdit {
            names,
            category,
            description,
            posts,
        } = change;
        let before = store::pool::post_ids(self.db, id)?;
        let mut others = Vec::new();
        for &post in &before {
            others.extend((!self.may_change(post)?).then_some(post));
        }
        let is_others: HashSet<_> = others.iter().collect();
        let after = posts.as_ref().unwrap_or(&before).iter();
        let keeps_others = after.filter(|it| is_others.contains(it)).eq(&others);
        if keeps_others && names.is_none() && category.is_none() && description.is_none() {
            return Ok(());
        }
        let message = format!(
            "Pool {id} is someone else's. A contributor may add posts to it, and move or remove their own. Ask an editor."
        );
        Err(Problem::Denied.of(Subject::Pool, message))
    }

    pub(super) fn require_may_take_out(&self, id: PoolId, posts: &[PostId]) -> Result<()> {
        match may_edit(self.db, self.actor, id)? {
            true => Ok(()),
            false => posts.iter().try_for_each(|&it| self.require_may_change(it)),
        }
    }
}

fn may_edit(db: &Db, actor: &Actor, id: PoolId) -> Result<bool> {
    Ok(!actor.edits_only_own_posts() || actor.owns(store::snapshot::maker_of_pool(db, id)?))
}
