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
mod narrowing;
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
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use parking_lot::{Mutex, MutexGuard};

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

/// A write of more rows than this brings the index up to date itself.
const LARGE_WRITE: u64 = 20_000;

/// The keys and sorts of a post search.
pub fn help() -> Help {
    keys::posts::POSTS.help()
}

pub struct Search {
    /// `None` until it is first needed, and after a failure to bring it up to date.
    index: Mutex<Option<Arc<Index>>>,
    /// The index as it will be once a large write has committed.
    prepared: Mutex<Option<Index>>,
    /// The index was built from the database, so the snapshot is of no use, whatever it claims.
    unsaved: AtomicBool,
    saving: Mutex<()>,
    pub meaning: meaning::Meaning,
}

impl Search {
    pub fn new(store: &Store) -> Self {
        Self {
            index: Mutex::default(),
            prepared: Mutex::default(),
            unsaved: AtomicBool::default(),
            saving: Mutex::default(),
            meaning: meaning::Meaning::new(&store.files),
        }
    }

    /// Runs `work` on the database as it is now, with the index in exactly that state. No write
    /// and no other view waits for it, however long it takes.
    pub fn view<T>(&self, store: &Store, work: impl FnOnce(&View) -> Result<T>) -> Result<T> {
        // The lock always comes before the transaction, so the index is never ahead of that.
        let held = self.index.lock();
        store.read(|db| {
            let index = self.current(store, db, held)?;
            work(&View::whole(store, db, &index, &self.meaning))
        })
    }

    /// To be called at the end of a write, before its commit. After a large one it makes the next
    /// index beside the present one, so that no search has to. If the write fails, the log never
    /// reaches that index.
    pub fn prepare(&self, db: &Db, rows_written: u64) {
        if rows_written <= LARGE_WRITE {
            return;
        }
        let next = || -> Result<_> {
            // An index that is still being read is not worth holding up the write.
            let Some(mut held) = self.index.try_lock_for(Duration::from_millis(20)) else {
                return Ok(None);
            };
            let Some(index) = self.latest(db, &mut held)? else {
                return Ok(None);
            };
            *held = Some(index.clone());
            drop(held);
            Index::clone(&index).catch_up(db).map(Some)
        };
        *self.prepared.lock() = next().unwrap_or_default();
    }

    /// Writes a snapshot if the last one is of little or no use, and then prunes the log.
    pub fn save(&self, store: &Store) -> Result<()> {
        let _alone = self.saving.lock();
        if store.is_read_only() || !store.read(|db| self.is_worth_saving(store, db))? {
            return Ok(());
        }
        // Two processes would write the same unfinished file.
        let Some(_lock) = store.files.try_lock("index") else {
            return Ok(());
        };
        let saved = self.view(store, |view| {
            snapshot::write(&store.files, view.index)?;
            self.unsaved.store(false, Ordering::Relaxed);
            view.save_parts()?;
            Ok(view.index.position)
        })?;
        store.write(|db| changes::prune(db, saved.row - SLACK))
    }

    fn is_worth_saving(&self, store: &Store, db: &Db) -> Result<bool> {
        let since = match snapshot::file(&store.files).open(db)? {
            Some(saved) => saved.position.row,
            None => changes::first_row(db)?,
        };
        Ok(self.unsaved.load(Ordering::Relaxed) || changes::head(db)?.row - since > SLACK)
    }

    /// The index for the state of `db`, by the shortest way that is open.
    fn current(
        &self,
        store: &Store,
        db: &Db,
        mut held: MutexGuard<Option<Arc<Index>>>,
    ) -> Result<Arc<Index>> {
        let head = changes::head(db)?;
        if let Some(index) = held.as_ref().filter(|it| it.position == head) {
            return Ok(index.clone());
        }
        let older = match self.latest(db, &mut held)? {
            Some(index) => Some(Arc::unwrap_or_clone(index)),
            None => snapshot::read(&store.files, db)?,
        };
        let index = match older {
            Some(index) => index.catch_up(db)?,
            None => {
                self.unsaved.store(true, Ordering::Relaxed);
                Index::build(db)?
            }
        };
        Ok(held.insert(Arc::new(index)).clone())
    }

    /// Takes the latest index in memory that the log reaches.
    fn latest(&self, db: &Db, held: &mut Option<Arc<Index>>) -> Result<Option<Arc<Index>>> {
        let head = changes::head(db)?;
        let prepared = self
            .prepared
            .lock()
            .take_if(|it| it.position.row <= head.row);
        for index in [prepared.map(Arc::new), held.take()].into_iter().flatten() {
            if changes::reaches(db, index.position)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }
}
