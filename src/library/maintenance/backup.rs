//! Backing a library up, and restoring one.

use std::path::Path;

use crate::{
    library::{Damage, Library, Progress},
    model::{Actor, Privilege, Result, Time},
    store::{
        self, Db, Store,
        backup::Destination,
        inventory::{self, KnownFile},
    },
};

/// What a backup or a restore did.
#[derive(Default)]
pub struct Transfer {
    pub copied: u64,
    pub copied_bytes: u64,
    /// Files that were there already.
    pub kept: u64,
    /// Posts whose files lie in place, and are not in the copy.
    pub left_in_place: u64,
    /// Files that could not be copied. All else was.
    pub damage: Vec<Damage>,
    /// Files that the backup has whole, though the library does not.
    pub outlived: Vec<Damage>,
    /// What files in place held before they changed, which only the backup has now.
    pub superseded: u64,
    /// There was no backup in the folder before.
    pub is_new: bool,
}

#[derive(Clone, Copy)]
pub struct BackupChoices {
    pub include_in_place: bool,
    /// Replace a backup even if it holds changes that the library lacks.
    pub discard_newer: bool,
}

impl Transfer {
    /// Copies a known file's file, and says whether that worked.
    fn copy(&mut self, known: &KnownFile, from: &Path, to: &mut Destination) -> Result<bool> {
        if let Some(flaw) = to.copy(from, &known.content)? {
            self.damage.push(Damage::to_file(known, from, &flaw));
            return Ok(false);
        }
        self.copied += 1;
        self.copied_bytes += known.content.media.size;
        Ok(true)
    }
}

impl Library {
    /// Makes or renews a backup of the library as it is now. An error from `proceed` ends it.
    pub fn back_up(
        &self,
        actor: &Actor,
        folder: &Path,
        choices: BackupChoices,
        progress: Progress,
        proceed: &dyn Fn() -> Result<()>,
    ) -> Result<Transfer> {
        self.require(actor, Privilege::LibraryManage)?;
        let mut backup = self.backup_destination(folder)?;
        if !choices.discard_newer {
            self.store.read(|db| backup.require_past_of(db))?;
        }
        let _originals = self.store.hold_originals()?;
        let database = self.store.read(|db| backup.copy_database(db))?;

        let mut transfer = Transfer {
            is_new: !folder.join(Store::DATABASE).exists(),
            ..Transfer::default()
        };
        let mut unwanted = Vec::new();
        let db = &database.db;
        each_known_file(db, progress, |known| {
            proceed()?;
            let (content, name) = (&known.content, known.name());
            if !content.stored && !known.is_current {
                match (backup.files.path(&name).exists(), known.post) {
                    (true, Some(_)) => unwanted.push(name),
                    // A scan cannot tell damage from an edit, so this may be the last good copy.
                    (true, None) => transfer.superseded += 1,
                    (false, _) => {}
                }
                return Ok(());
            }
            let path = self.store.files.path(&name);
            let is_there = if backup.has(known) {
                transfer.kept += 1;
                let flaw = content
                    .stored
                    .then(|| inventory::flaw(&path, content, false));
                let damage = flaw.flatten().map(|it| Damage::to_file(known, &path, &it));
                transfer.outlived.extend(damage);
                true
            } else if content.stored {
                transfer.copy(known, &path, &mut backup)?
            } else if choices.include_in_place {
                match self.locate_in_place(db, &known.content)? {
                    Some(path) => transfer.copy(known, &path, &mut backup)?,
                    None => {
                        transfer.damage.push(Damage::offline(known));
                        false
                    }
                }
            } else {
                false
            };
            if !is_there {
                backup.set_aside(&name)?;
            }
            match (known.is_in_place(), is_there) {
                // What is restored from this backup has the file itself, and needs no folder.
                (true, true) => inventory::mark_stored(db, known)?,
                (true, false) => transfer.left_in_place += 1,
                (false, _) => {}
            }
            Ok(())
        })?;
        backup.copy_settings(self.root())?;
        backup.finish(database, &unwanted)?;
        Ok(transfer)
    }

    /// Claims a folder for this library's backup, unless it holds something else.
    pub(in crate::library) fn backup_destination(&self, folder: &Path) -> Result<Destination> {
        let identity = hex::encode(&blake3::derive_key("pocketbooru backup", &self.secret)[..8]);
        Destination::for_backup(folder, self.root(), &identity)
    }

    /// Makes a library in `root`, where there must be none, from a backup or a database's copy.
    pub fn restore(source: &Path, root: &Path, progress: Progress) -> Result<Transfer> {
        let source = store::backup::open_source(source)?;
        let mut library = Destination::for_restore(root)?;
        let _originals = source.hold_originals()?;
        let database = source.read(|db| library.copy_database(db))?;
        store::setting::set(&database.db, store::setting::RESTORED, Time::now())?;

        let mut transfer = Transfer::default();
        each_known_file(&database.db, progress, |known| {
            if !known.content.stored {
                transfer.left_in_place += u64::from(known.is_current);
            } else if library.has(known) {
                transfer.kept += 1;
            } else {
                transfer.copy(known, &source.files.path(&known.name()), &mut library)?;
            }
            Ok(())
        })?;
        if !root.join(Store::SETTINGS).exists() {
            library.copy_settings(source.root())?;
        }
        library.finish(database, &[])?;
        Ok(transfer)
    }
}

fn each_known_file(
    db: &Db,
    progress: Progress,
    mut visit: impl FnMut(&KnownFile) -> Result<()>,
) -> Result<()> {
    let total = inventory::count(db)?;
    let visit_all = |page: &[KnownFile]| {
        page.iter()
            .try_for_each(|known| visit(known).inspect(|()| progress(total)))
    };
    inventory::each_page(|after| inventory::page(db, after), visit_all)
}
