//! Searching: a query becomes a filter tree, the index turns that into a set of ids, and only the
//! page that was asked for is put in order.
//!
//! SQLite holds the truth. The index follows its change log, and starts from a snapshot file.

mod booru;
mod completion;
mod filter;
pub mod hydrus;
mod index;
mod keys;
mod limit;
mod meaning;
mod measure;
mod months;
mod numbered_tags;
mod order;
mod records;
mod rename;
mod scope;
mod searcher;
mod shuffle;
mod similar;
mod stacks;
mod suggestions;
mod syntax;
mod tag_lists;
#[cfg(test)]
mod tests;
mod text;
mod totals;
mod tree;
mod twins;
mod view;

use std::{
    path::PathBuf,
    sync::atomic::{AtomicBool, Ordering},
};

use parking_lot::{Mutex, RwLock, RwLockWriteGuard};

use self::index::{Index, snapshot};
pub use self::{
    completion::Counting,
    filter::PostSearch,
    limit::{Named, Thing},
    months::Month,
    records::{comments, pools, snapshots, users},
    rename::{Nameable, Renaming},
    scope::Sight,
    searcher::Searcher,
    suggestions::{Suggestion, Suggestions},
    syntax::{Help, escape},
    view::View,
};
use crate::{
    model::Result,
    store::{Db, Store, search::changes},
};

/// Following this many rows of the log takes some milliseconds. So a snapshot may lag by as many,
/// and as many are kept behind it for another process whose index lags.
const SLACK: i64 = 20_000;

/// The keys and sorts of a post search.
pub fn help() -> Help {
    keys::posts::POSTS.help()
}

pub struct Search {
    snapshot: PathBuf,
    /// `None` until it is first needed, and after a failure to bring it up to date.
    index: RwLock<Option<Index>>,
    /// The index was built from the database, so the snapshot is of no use, whatever it claims.
    unsaved: AtomicBool,
    saving: Mutex<()>,
    pub meaning: meaning::Meaning,
}

impl Search {
    pub fn new(store: &Store) -> Self {
        Self {
            snapshot: store.files.path(snapshot::NAME),
            index: RwLock::default(),
            unsaved: AtomicBool::default(),
            saving: Mutex::default(),
            meaning: meaning::Meaning::new(&store.files),
        }
    }

    /// Runs `work` on the database as it is now, with the index in exactly that state.
    ///
    /// After any write, new views wait for the open ones. So keep it short, and never nest it.
    pub fn view<T>(&self, store: &Store, work: impl FnOnce(&View) -> Result<T>) -> Result<T> {
        // The lock always comes before the transaction, so the index is never ahead of that.
        let shared = self.index.read();
        let outcome = store.read(|db| match &*shared {
            Some(index) if index.position == changes::head(db)? => {
                work(&View::whole(db, index, &self.meaning)).map(Ok)
            }
            _ => Ok(Err(work)),
        })?;
        drop(shared);
        outcome.or_else(|work| {
            let mut exclusive = self.index.write();
            store.read(|db| {
                *exclusive = Some(self.current(db, exclusive.take())?);
                let shared = RwLockWriteGuard::downgrade(exclusive);
                let index = shared.as_ref().expect("it was put there under this lock");
                work(&View::whole(db, index, &self.meaning))
            })
        })
    }

    /// Writes a snapshot if the last one is of little or no use, and then prunes the log.
    pub fn save(&self, store: &Store) -> Result<()> {
        let _alone = self.saving.lock();
        if store.is_read_only() || !store.read(|db| self.is_worth_saving(db))? {
            return Ok(());
        }
        // Two processes would write the same unfinished file.
        let Some(_lock) = store.files.try_lock("index") else {
            return Ok(());
        };
        let saved = self.view(store, |view| {
            snapshot::write(&store.files, view.index)?;
            self.unsaved.store(false, Ordering::Relaxed);
            Ok(view.index.position)
        })?;
        store.write(|db| changes::prune(db, saved.row - SLACK))
    }

    fn is_worth_saving(&self, db: &Db) -> Result<bool> {
        let since = match snapshot::position(&self.snapshot, db)? {
            Some(position) => position.row,
            None => changes::first_row(db)?,
        };
        Ok(self.unsaved.load(Ordering::Relaxed) || changes::head(db)?.row - since > SLACK)
    }

    /// The index for the state of `db`, by the shortest way that is open.
    fn current(&self, db: &Db, held: Option<Index>) -> Result<Index> {
        if let Some(index) = held
            && changes::reaches(db, index.position)?
        {
            return index.catch_up(db);
        }
        match snapshot::read(&self.snapshot, db)? {
            Some(index) => index.catch_up(db),
            None => {
                self.unsaved.store(true, Ordering::Relaxed);
                Index::build(db)
            }
        }
    }
}
