//! Reading the originals again, and repairing a damaged one from a copy.

use std::{fs::File, io::Read, path::Path};

use crate::{
    library::{Edit, Library},
    model::{
        Actor, Content, ContentId, Error, Hours, Job, Privilege, Result, Sha256, TaskId, Time,
        Verification, Work,
    },
    store::{self, Files, inventory, scheduled_copy},
};

impl Library {
    /// With it comes the number of originals that are known to be damaged.
    pub fn verification(&self, actor: &Actor) -> Result<(Verification, usize)> {
        self.require(actor, Privilege::LibraryManage)?;
        self.store.read(|db| {
            let state = scheduled_copy::verification(db)?.unwrap_or_default();
            Ok((state, scheduled_copy::damaged(db)?.len()))
        })
    }

    pub fn schedule_verification(&self, actor: &Actor, every: Option<Hours>) -> Result<()> {
        self.require(actor, Privilege::LibraryManage)?;
        let every = every.map(Hours::checked).transpose()?;
        self.write(actor, |edit| edit.schedule_verification(every))
    }

    pub fn verify_now(&self, actor: &Actor) -> Result<Job> {
        self.require(actor, Privilege::LibraryManage)?;
        self.queue_with(actor, |edit| edit.queue_verification())
    }

    pub(super) fn queue_due_verification(&self) -> Result<()> {
        let state = self.store.read(scheduled_copy::verification)?;
        if state
            .and_then(|it| it.due)
            .is_some_and(|due| due <= Time::now())
        {
            self.write(&Actor::OWNER, |edit| edit.queue_verification())?;
        }
        Ok(())
    }

    /// Visits the stored originals, from where the last pass was cut short. With each come the
    /// numbers of the contents before it, and of all.
    pub fn each_unverified(
        &self,
        mut visit: impl FnMut(&Content, u64, u64) -> Result<()>,
    ) -> Result<()> {
        let start = self.verification(&Actor::OWNER)?.0.reached;
        let total = self.store.read(inventory::count)?;
        let mut done = u64::from(start);
        let next = |after: ContentId| {
            self.store
                .read(|db| inventory::page(db, after.max(ContentId(start))))
        };
        inventory::each_page(next, |page| {
            for known in page {
                if known.content.stored {
                    visit(&known.content, done.min(total), total)?;
                }
                done += 1;
            }
            let reached = page.last().map_or(0, |it| it.content.id.0);
            self.store
                .write(|db| scheduled_copy::change_verification(db, |it| it.reached = reached))
        })
    }

    pub fn end_verification(&self, outcome: Result<&str, &Error>) -> Result<()> {
        self.store.write(|db| {
            scheduled_copy::change_verification(db, |state| {
                state.runs.record(outcome);
                if outcome.is_ok() {
                    state.reached = 0;
                }
            })
        })
    }

    /// Reads all of an original, and lists it as damaged if it is.
    pub fn verify_original(&self, content: &Content) -> Result<()> {
        let sha256 = &content.hashes.sha256;
        if !self.needs_mending(sha256)? {
            return Ok(());
        }
        // Every file of a drive that has gone would look damaged.
        self.store.require_present()?;
        self.store
            .write(|db| scheduled_copy::set_damaged(db, sha256, true))
    }

    /// Those listed as damaged. One that has been mended another way leaves the list.
    pub fn damaged_originals(&self) -> Result<Vec<Content>> {
        let mut contents = Vec::new();
        for sha256 in self.store.read(scheduled_copy::damaged)? {
            if self.needs_mending(&sha256)? {
                contents.extend(self.stored_content(&sha256)?);
            } else {
                self.store
                    .write(|db| scheduled_copy::set_damaged(db, &sha256, false))?;
            }
        }
        Ok(contents)
    }

    fn stored_content(&self, sha256: &Sha256) -> Result<Option<Content>> {
        self.store
            .read(|db| store::content::find_stored(db, sha256))
    }

    /// A content's file in a backup or another data folder, which may be damaged too.
    pub fn file_in_copy(folder: &Path, content: &Content) -> Option<File> {
        let name = Files::original_name(&content.hashes.sha256, content.media.format);
        File::open(folder.join(name)).ok()
    }

    /// Replaces an original by a rename, if `source` has exactly its bytes. Says whether it had.
    pub fn repair_original(&self, content: &Content, source: &mut dyn Read) -> Result<bool> {
        let sha256 = &content.hashes.sha256;
        let staged = self.stage_stream(&mut source.take(content.media.size))?;
        if staged.hashes.sha256 != *sha256 {
            return Ok(false);
        }
        staged.sync()?;
        self.write(&Actor::OWNER, |edit| {
            // It may have been deleted for good in the meantime.
            if store::content::find_stored(edit.db, sha256)?.is_some() {
                edit.originals.push((staged, content.media.format));
            }
            scheduled_copy::set_damaged(edit.db, sha256, false).map(|()| true)
        })
    }
}

impl Edit<'_> {
    pub(super) fn schedule_verification(&self, every: Option<Hours>) -> Result<()> {
        scheduled_copy::change_verification(self.db, |state| {
            let last = state.runs.last_success.unwrap_or(self.now);
            (state.every, state.due) = (every, every.map(|it| it.after(last)));
        })
    }

    fn queue_verification(&self) -> Result<TaskId> {
        scheduled_copy::change_verification(self.db, |state| {
            state.due = state.every.map(|it| it.after(self.now));
        })?;
        self.queue_for(None, &Work::Verify)
    }
}
