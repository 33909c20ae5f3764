//! Making, listing and removing share links.

pub mod shown;

use std::time::Duration;

use super::{Library, names::label, random_token};
use crate::{
    model::{
        Actor, Limit, Privilege, Problem, Result, Share, ShareId, Subject, Time, Viewer, Window,
    },
    store::{self, share::NewShare},
};

const MOST_DAYS: u32 = 36_500;

pub struct ShareEdit {
    pub query: String,
    pub title: Option<String>,
    /// Without it, the link lasts until it is removed.
    pub days: Option<u32>,
    pub offers_originals: bool,
}

impl Library {
    /// The actor's own, or everyone's for one who manages the library. Newest first.
    pub fn shares(&self, actor: &Actor) -> Result<Vec<Share>> {
        self.require(actor, Privilege::SharesManage)?;
        let mut shares = self.store.read(store::share::all)?;
        let is_own = |share: &Share| {
            share
                .maker
                .as_ref()
                .is_some_and(|maker| actor.user_id() == Some(maker.id))
        };
        shares.retain(|share| is_own(share) || self.allows(actor, Privilege::LibraryManage));
        Ok(shares)
    }

    /// The new link, and how many posts it shows now.
    pub fn create_share(&self, actor: &Actor, values: &ShareEdit) -> Result<(Share, u64)> {
        self.require(actor, Privilege::SharesManage)?;
        self.require_each(
            actor,
            &[(values.offers_originals, Privilege::PostsViewPosition)],
        )?;
        if actor.viewer == Viewer::Visitor {
            return Err(Problem::Unauthenticated
                .of(Subject::Request, "A link needs a maker. Sign in first."));
        }
        let limit = self
            .read_limit(actor, actor.user_id(), &values.query)?
            .ok_or_else(|| {
                Problem::Missing.of(
                    Subject::Query,
                    "A link needs a search. To share every post, give `*`.",
                )
            })?;
        let limit = self.in_pool_order(actor, limit)?;
        let title = values
            .title
            .as_deref()
            .filter(|title| !title.trim().is_empty());
        let title = title
            .map(|title| label(title, "a link's title"))
            .transpose()?;
        let (token, expires) = (random_token(), values.days.map(expiry).transpose()?);
        let new = NewShare {
            token: &token,
            maker: actor.user_id(),
            title: &title.unwrap_or_default(),
            offers_originals: values.offers_originals,
            expires,
        };
        self.write(actor, |edit| {
            let id = store::share::insert(edit.db, &new, edit.now)?;
            edit.set_limit(Viewer::Link(id), &limit)
        })?;
        let (share, page) = self.shared_posts(
            &token,
            Window {
                offset: 0,
                limit: 0,
            },
        )?;
        Ok((share, page.total))
    }

    /// A search for one pool that asks for no order gets the pool's.
    fn in_pool_order(&self, actor: &Actor, limit: Limit) -> Result<Limit> {
        let ordered = Limit {
            query: format!("{} sort:pool-order", limit.query),
            fault: None,
        };
        self.view(actor, |view| {
            let parse = |limit| view.parse_limit(limit, actor.user_id());
            let is_better = parse(&limit)?.sorts.is_empty() && parse(&ordered).is_ok();
            Ok(if is_better { &ordered } else { &limit }.clone())
        })
    }

    /// The link and the addresses of its files stop working at once.
    pub fn delete_share(&self, actor: &Actor, id: ShareId) -> Result<()> {
        if self.shares(actor)?.iter().all(|share| share.id != id) {
            let message = format!("You have no link {id}. It may have been removed.");
            return Err(Problem::NotFound.of(Subject::Request, message));
        }
        self.store.write(|db| store::share::delete(db, id))
    }
}

fn expiry(days: u32) -> Result<Time> {
    if !(1..=MOST_DAYS).contains(&days) {
        let message =
            format!("A link lasts from 1 to {MOST_DAYS} days. For one with no end, give no days.");
        return Err(Problem::Invalid.of(Subject::Expiry, message));
    }
    Ok(Time::now().plus(Duration::from_secs(u64::from(days) * 24 * 60 * 60)))
}
