//! Locking the database for a backup made by another program.

use crate::{
    library::Library,
    model::{Actor, Privilege, Problem, Result, Subject},
};

impl Library {
    /// Until [`Self::unlock`], `library.db` is complete and no process changes it.
    pub fn lock(&self, actor: &Actor) -> Result<()> {
        self.require(actor, Privilege::LibraryManage)?;
        let is_new = self.store.freeze()?;
        // Work that waits to write would never let the program end.
        if self.is_stopping() {
            self.store.thaw()?;
        }
        is_new
            .then_some(())
            .ok_or_else(|| Problem::Invalid.of(Subject::Request, "The database is locked already."))
    }

    pub fn unlock(&self, actor: &Actor) -> Result<()> {
        self.require(actor, Privilege::LibraryManage)?;
        let was_locked = self.store.thaw()?.then_some(());
        was_locked
            .ok_or_else(|| Problem::Invalid.of(Subject::Request, "The database is not locked."))
    }

    pub fn is_locked(&self) -> bool {
        self.store.is_frozen()
    }

    /// Waits for the write under way, and folds the journal into `library.db`.
    pub fn checkpoint(&self, actor: &Actor) -> Result<()> {
        self.require(actor, Privilege::LibraryManage)?;
        self.store.checkpoint()
    }
}
