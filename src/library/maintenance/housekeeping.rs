//! Work that a running server does now and then, and that any command does before it ends.

use std::time::Duration;

use crate::{
    library::Library,
    model::{Actor, Result, Time},
    store::{self, inventory},
};

const DAY: Duration = Duration::from_secs(24 * 60 * 60);
/// A larger database is not copied right at the start, which it would slow.
const QUICKLY_COPIED: u64 = 64 << 20;

impl Library {
    /// Loads the search index, so that the first search need not wait for it.
    pub fn warm_up(&self) -> Result<()> {
        self.view(&Actor::OWNER, |_| Ok(()))?;
        self.store.read(|db| self.search.meaning.warm_up(db))
    }

    /// Makes the daily copy of the database, and removes what has expired: old trash, unused
    /// uploads, and the leavings of a crash. A chore that fails is logged, and stops no other.
    pub fn tidy(&self, is_starting: bool) {
        if self.store.is_read_only() {
            return;
        }
        self.uploads.expire();
        self.partial_uploads.expire();
        self.save_token_uses();
        self.store
            .files
            .limit_cache(self.config.limits.cache_bytes());
        self.store.keep_reserve();
        let chores: [&dyn Fn() -> Result<()>; 4] = [
            &|| self.store.files.sweep_incoming(Some(DAY)),
            &|| self.expire_trash(),
            &|| self.search.save(&self.store),
            &|| self.copy_database(is_starting),
        ];
        for chore in chores {
            if let Err(error) = chore() {
                tracing::warn!("{error}");
            }
        }
        self.store.release_memory();
    }

    fn expire_trash(&self) -> Result<()> {
        let until = Time::now().minus(DAY * self.config.trash_days);
        // What is in an old backup's trash may be the reason for restoring it.
        let restored = self
            .store
            .read(|db| store::setting::get(db, store::setting::RESTORED))?;
        if self.config.trash_days == 0 || restored > Some(until) {
            return self.collect_garbage();
        }
        match self.empty_trash(&Actor::OWNER, until)? {
            0 => {}
            count => {
                tracing::info!("Posts deleted for good after their time in the trash: {count}.")
            }
        }
        Ok(())
    }

    fn copy_database(&self, is_starting: bool) -> Result<()> {
        let count = self.config.database_copies.into();
        if count == 0
            || is_starting && self.store.database_size()? > QUICKLY_COPIED
            || !self.store.read(inventory::any)?
        {
            return Ok(());
        }
        self.store.rotate_copies(count, || !self.is_stopping())
    }

    /// Saves the search index for the next start. Failing to is no loss, so it is only logged.
    pub fn save_index(&self) {
        if let Err(error) = self.search.save(&self.store) {
            tracing::warn!("The search index was not saved. {error}");
        }
    }

    /// Fails unless the library's drive is there and its database can be read.
    pub fn require_health(&self) -> Result<()> {
        self.store.require_present()?;
        self.store.read(store::user::any_exists).map(drop)
    }
}
