//! The copies that a server keeps up by itself: setting them up, and making them due.

mod known_folders;
pub mod verification;

use std::{
    fs::{self, File},
    io::{ErrorKind, Write},
    path::{Path, PathBuf},
};

use url::Url;

use super::{Edit, Library, random_token};
use crate::{
    model::{
        Actor, CopyChoices, CopyId, CopyKind, CopyPlace, Error, Hours, IoContext, Job, Privilege,
        Problem, Result, Runs, ScheduledCopy, Subject, TaskId, Time, Work,
    },
    net::Guard,
    platform::{file_system, paths},
    store::{self, Store, scheduled_copy},
};

const MARKER_TEXT: &str = "By this file, pocketbooru knows that the drive of a copy is here.\n";

impl Library {
    /// It looks at none of their drives.
    pub fn copies(&self, actor: &Actor) -> Result<Vec<ScheduledCopy>> {
        self.require(actor, Privilege::LibraryManage)?;
        self.store.read(scheduled_copy::all)
    }

    /// Readies a folder for a copy, and leaves the marker by which it is known again.
    /// `is_empty` tells whether a sync could start a library in it.
    pub fn mark_copy_folder(
        &self,
        actor: &Actor,
        kind: CopyKind,
        path: &Path,
        is_empty: fn(&Path) -> bool,
    ) -> Result<CopyPlace> {
        self.require(actor, Privilege::LibraryManage)?;
        self.require_writable()?;
        if !self.may_name_folders(actor) {
            let message = "A folder can be named only on the server's own machine. \
                Open this page there.";
            return Err(Problem::Denied.of(Subject::Request, message));
        }
        let path = real_folder(path)?;
        let is_here =
            |it: &ScheduledCopy| it.place.folder() == Some(&path) && it.place.is_present();
        if self.copies(actor)?.iter().any(is_here) {
            let message = format!("{} is a copy already. Change that one.", path.display());
            return Err(Problem::Exists.of(Subject::Request, message));
        }
        let otherwise = "For a copy on another drive, make a folder of a new name on it.";
        self.require_drive_of(&path, otherwise)?;
        match kind {
            CopyKind::Backup => drop(self.backup_destination(&path)?),
            CopyKind::Sync => self.prepare_sync_folder(&path, is_empty)?,
        }
        let marker = format!(".pocketbooru-copy-{}", random_token());
        let write = |mut file: File| {
            file.write_all(MARKER_TEXT.as_bytes())
                .and(file_system::sync(&file))
        };
        let written = File::create(path.join(&marker)).and_then(write);
        written.at("write in", &path)?;
        self.remember_copy_folder(&path)?;
        Ok(CopyPlace::Folder { path, marker })
    }

    fn prepare_sync_folder(&self, path: &Path, is_empty: fn(&Path) -> bool) -> Result<()> {
        let root = paths::real(self.root()).at("find", self.root())?;
        let reason = if path.starts_with(root) {
            "it is inside the library, and would be lost with it"
        } else if store::backup::is_backup(path) {
            "it is a backup, which cannot be synced with. Add it as a backup"
        } else if !path.join(Store::DATABASE).exists() && !is_empty(path) {
            "it has no library, and is not empty. Choose another folder"
        } else {
            return fs::create_dir_all(path).at("create", path);
        };
        Err(unfit(path, reason))
    }

    /// Fails unless the actor may have this server sync with one at `url`, on that schedule. From
    /// afar, an administrator reaches only what the downloader does.
    pub fn require_syncable(&self, actor: &Actor, url: &Url, every: Option<Hours>) -> Result<()> {
        self.require(actor, Privilege::LibraryManage)?;
        every.ok_or_else(no_drive)?;
        let (host, guard) = (
            url.host_str().unwrap_or_default(),
            Guard::new(&self.config.downloader.allow),
        );
        if self.may_name_folders(actor) || guard.resolve(host, 0).is_ok() {
            return Ok(());
        }
        let message = "That host is unknown, or its address is not public. Add the sync on the \
            server's own machine, or put its network in `downloader.allow` in config.toml.";
        Err(Problem::Denied.of(Subject::Request, message))
    }

    /// Its first run is due at once. With the first copy, the originals are verified each month.
    pub fn add_copy(
        &self,
        actor: &Actor,
        kind: CopyKind,
        place: CopyPlace,
        choices: CopyChoices,
        every: Option<Hours>,
    ) -> Result<CopyId> {
        self.require(actor, Privilege::LibraryManage)?;
        self.write(actor, |edit| {
            edit.makes_work.set(true);
            if scheduled_copy::verification(edit.db)?.is_none() {
                edit.schedule_verification(Some(Hours::MONTH))?;
            }
            let copy = ScheduledCopy {
                id: CopyId(0),
                kind,
                place,
                choices,
                every: every.map(Hours::checked).transpose()?,
                due: every.map(|_| edit.now),
                created: edit.now,
                runs: Runs::default(),
            };
            scheduled_copy::insert(edit.db, &copy)
        })
    }

    pub fn reschedule_copy(&self, actor: &Actor, id: CopyId, every: Option<Hours>) -> Result<()> {
        if self.copy(actor, id)?.place.folder().is_none() && every.is_none() {
            return Err(no_drive());
        }
        let every = every.map(Hours::checked).transpose()?;
        self.change_copy(id, |copy| {
            let last = copy.runs.last_success.unwrap_or(Time(0));
            (copy.every, copy.due) = (every, every.map(|it| it.after(last)));
        })
    }

    pub fn run_copy(&self, actor: &Actor, id: CopyId) -> Result<Job> {
        let copy = self.copy(actor, id)?;
        if !copy.place.is_present() {
            let message = format!(
                "The drive of {} is not there, or is another one. Plug it in, and mount it.",
                copy.place
            );
            return Err(Problem::NotFound.of(Subject::Parameter, message));
        }
        self.queue_with(actor, |edit| edit.queue_copy(id))
    }

    /// Stops keeping a copy up. What it holds stays.
    pub fn forget_copy(&self, actor: &Actor, id: CopyId) -> Result<()> {
        let copy = self.copy(actor, id)?;
        self.store.write(|db| {
            store::task::delete_doing(db, &Work::copy(&copy))?;
            scheduled_copy::delete(db, id)
        })
    }

    pub fn copy(&self, actor: &Actor, id: CopyId) -> Result<ScheduledCopy> {
        let found = self.copies(actor)?.into_iter().find(|it| it.id == id);
        found.ok_or_else(|| no_such_copy(id))
    }

    /// Queues the copies that are due, and the verification. `has_appeared` is asked about each
    /// copy that waits for its drive. It writes nothing unless something is due.
    pub fn queue_due_copies(
        &self,
        has_appeared: impl FnOnce(&[ScheduledCopy]) -> Vec<CopyId>,
    ) -> Result<()> {
        let now = Time::now();
        let copies = self.copies(&Actor::OWNER)?.into_iter();
        let (waiting, timed): (Vec<_>, Vec<_>) = copies.partition(|it| it.due.is_none());
        let due = timed
            .iter()
            .filter(|it| it.due <= Some(now))
            .map(|it| it.id);
        for id in due.chain(has_appeared(&waiting)) {
            match self.write(&Actor::OWNER, |edit| edit.queue_copy(id)) {
                Err(error) if error.problem != Problem::NotFound => return Err(error),
                _ => {}
            }
        }
        self.queue_due_verification()
    }

    /// Has a copy run when its drive is back, and not before.
    pub fn await_drive(&self, id: CopyId) -> Result<()> {
        self.change_copy(id, |copy| copy.due = None)
    }

    pub fn end_copy(&self, id: CopyId, outcome: Result<&str, &Error>) -> Result<()> {
        self.change_copy(id, |copy| copy.runs.record(outcome))
    }

    fn change_copy(&self, id: CopyId, change: impl FnOnce(&mut ScheduledCopy)) -> Result<()> {
        self.store.write(|db| {
            let Some(mut copy) = scheduled_copy::get(db, id)? else {
                return Ok(());
            };
            change(&mut copy);
            scheduled_copy::update(db, &copy)
        })
    }
}

impl Edit<'_> {
    fn queue_copy(&self, id: CopyId) -> Result<TaskId> {
        let mut copy = scheduled_copy::get(self.db, id)?.ok_or_else(|| no_such_copy(id))?;
        copy.due = copy.every.map(|it| it.after(self.now));
        scheduled_copy::update(self.db, &copy)?;
        self.queue_for(None, &Work::copy(&copy))
    }
}

/// A folder with its links followed. Only its last part may be new, since a missing drive would
/// otherwise be made up on another disk.
fn real_folder(path: &Path) -> Result<PathBuf> {
    let refuse = |reason: &str| unfit(path, reason);
    if !path.is_absolute() {
        return Err(refuse(
            "it is not a full path. Give one such as /mnt/usb/booru or E:\\booru",
        ));
    }
    let real = match (paths::real(path), path.parent().zip(path.file_name())) {
        (Err(error), Some((above, name))) if error.kind() == ErrorKind::NotFound => {
            paths::real(above).map(|above| above.join(name))
        }
        (found, _) => found,
    };
    let real = real.map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            refuse("the folder above it is missing. Check that its drive is there")
        }
        kind => refuse(&kind.to_string()),
    })?;
    match real.to_str() {
        Some(_) => Ok(real),
        None => Err(refuse("its real path is not UTF-8. Choose another folder")),
    }
}

fn unfit(path: &Path, reason: &str) -> Error {
    let message = format!("`{}` cannot hold a copy: {reason}.", path.display());
    Problem::Invalid.of(Subject::Request, message)
}

fn no_such_copy(id: CopyId) -> Error {
    let message = format!("There is no copy {id}. It may have been removed.");
    Problem::NotFound.of(Subject::Parameter, message)
}

fn no_drive() -> Error {
    let message = "Another server has no drive that could appear. Give it a schedule.";
    Problem::Invalid.of(Subject::Request, message)
}
