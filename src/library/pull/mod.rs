//! Taking in what another server holds, with its own numbers and times.
//!
//! Saving only adds, and saving the same thing again changes nothing. So a pull can be
//! interrupted at any point, and repeated.

mod pools;
mod posts;
mod tags;
mod users;

pub use self::{
    pools::{RemotePool, merge_lists},
    posts::{RemoteComment, RemoteFile, RemotePost, unwanted},
    tags::{RemoteCategory, RemoteSpelling, RemoteTag},
    users::RemoteUser,
};
use super::{Edit, Library};
use crate::{
    model::{
        Actor, Error, PoolId, Privilege, Problem, Resource, Result, Subject, TagId, Time, fold,
    },
    store::{self, revision::Revised},
};

/// The setting that names the server whose numbers the library's posts and pools have.
const NUMBERED_AFTER: &str = "numbered_after";

/// The search index takes memory up to the highest number, however few posts there are.
const HIGHEST_KEPT_NUMBER: u32 = 20_000_000;

/// The server that things come from.
pub struct Origin {
    pub address: String,
    pub keeps_numbers: bool,
}

impl Origin {
    fn kept_number(&self, remote_id: u64) -> Option<u32> {
        let number = u32::try_from(remote_id)
            .ok()
            .filter(|_| self.keeps_numbers)?;
        (1..=HIGHEST_KEPT_NUMBER)
            .contains(&number)
            .then_some(number)
    }
}

/// When something was made and last edited, as far as its server says.
#[derive(Clone, Copy, Debug, Default)]
pub struct Times {
    pub created: Option<Time>,
    pub edited: Option<Time>,
}

/// What became of one thing.
#[derive(Debug, Default)]
pub struct Saved {
    pub is_new: bool,
    /// Why parts of it could not be taken.
    pub left_out: Vec<Error>,
}

impl Library {
    /// Begins to pull from a booru. Its numbers are kept if the library was empty when the first
    /// pull from it began.
    pub fn numbered_origin(&self, actor: &Actor, address: &str) -> Result<Origin> {
        self.save_pulled(actor, |edit| {
            if !store::post::any_exists(edit.db)? {
                store::setting::set(edit.db, NUMBERED_AFTER, address)?;
            }
            let followed: Option<String> = store::setting::get(edit.db, NUMBERED_AFTER)?;
            Ok(Origin {
                address: address.to_owned(),
                keeps_numbers: followed.as_deref() == Some(address),
            })
        })
    }

    /// Whether a tag or a pool has this name.
    pub fn has_name(&self, resource: Resource, name: &str) -> Result<bool> {
        self.store.read(|db| match resource {
            Resource::Pool => Ok(store::names::owner::<PoolId>(db, name)?.is_some()),
            _ => Ok(store::names::owner::<TagId>(db, name)?.is_some()),
        })
    }

    fn save_pulled<T>(
        &self,
        actor: &Actor,
        work: impl FnOnce(&mut Edit) -> Result<T>,
    ) -> Result<T> {
        self.require(actor, Privilege::LibraryManage)?;
        self.write(actor, work)
    }
}

impl Edit<'_> {
    /// Gives a row that was just made its original times.
    fn backdate(&self, id: impl Revised, times: Times) -> Result<()> {
        let created = times.created.unwrap_or(self.now);
        store::revision::backdate(
            self.db,
            id,
            created,
            times.edited.filter(|&edited| edited > created),
        )
    }

    /// The names that no other tag or pool has. The rest are noted in `left_out`.
    fn free_names<Id: store::names::Named + PartialEq>(
        &self,
        own: Id,
        names: &[impl AsRef<str>],
        left_out: &mut Vec<Error>,
    ) -> Result<Vec<String>> {
        let mut free: Vec<String> = Vec::new();
        for name in names.iter().map(AsRef::as_ref) {
            match store::names::owner::<Id>(self.db, name)? {
                None if free.iter().all(|it| fold(it) != fold(name)) => free.push(name.to_owned()),
                Some(owner) if owner != own => {
                    let message =
                        format!("Its name `{name}` belongs to another {} here.", Id::OWNER);
                    left_out.push(Problem::Exists.of(Subject::Request, message));
                }
                _ => {}
            }
        }
        Ok(free)
    }
}
