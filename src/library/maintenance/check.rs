//! Verifying the storage invariants, and making again what is derived.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use crate::{
    library::Library,
    model::{Actor, Error, PostId, Privilege, Result},
    store::{
        self, Db, integrity,
        inventory::{self, KnownFile},
        pages::{self, Depth},
    },
};

/// Called once for each file, with the number of all.
pub type Progress<'a> = &'a (dyn Fn(u64) + Sync);

/// A file of a post that is not as it should be.
pub struct Damage {
    post: Option<PostId>,
    what: String,
}

impl Damage {
    pub fn to_file(known: &KnownFile, path: &Path, flaw: &str) -> Self {
        let which = if known.is_current { "" } else { "former " };
        Self {
            post: known.post,
            what: format!("its {which}file {} {flaw}", path.display()),
        }
    }

    pub fn offline(known: &KnownFile) -> Self {
        Self {
            post: known.post,
            what: "its file is offline".to_owned(),
        }
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.post {
            Some(post) => write!(f, "post {post}: {}", self.what),
            None => write!(f, "no post: {}", self.what),
        }
    }
}

#[derive(Clone, Copy)]
pub struct CheckOptions {
    /// Read every file, and compare its hash.
    pub deep: bool,
    pub repair: bool,
}

#[derive(Default)]
pub struct Findings {
    /// Faults in the tables, which only a restore undoes.
    pub database: Vec<String>,
    /// Faults in what is derived from the tables.
    pub indexes: Vec<String>,
    pub damage: Vec<Damage>,
    pub sound_files: u64,
    /// Posts whose files in place are absent or were edited, which is no damage.
    pub offline: u64,
    /// Originals that no post has, as a crash may leave them.
    pub spare: Vec<String>,
    pub thumbnails_made: u64,
}

impl Findings {
    pub fn is_sound(&self) -> bool {
        self.database.is_empty() && self.indexes.is_empty() && self.damage.is_empty()
    }
}

impl Library {
    /// Looks for damage. With a repair, the findings are those that remain after it.
    pub fn check(&self, actor: &Actor, how: CheckOptions, progress: Progress) -> Result<Findings> {
        self.require(actor, Privilege::LibraryManage)?;
        if how.repair {
            self.store.require_writable()?;
        }
        let (mut findings, mut is_intact) = self.check_database();
        // Writing to damaged pages could make the damage worse.
        if how.repair && is_intact {
            self.store.write(|db| {
                integrity::rebuild_indexes(db)?;
                store::search::changes::restart(db)
            })?;
            (findings, is_intact) = self.check_database();
            self.save_index();
        }
        let _originals = self.store.hold_originals()?;
        let repair = how.repair && is_intact;
        match self.check_files(CheckOptions { repair, ..how }, progress, &mut findings) {
            Err(error) if !is_intact => findings.database.push(error.message),
            outcome => outcome?,
        }
        findings.database.dedup();
        Ok(findings)
    }

    /// Also says whether the pages of all tables are intact.
    fn check_database(&self) -> (Findings, bool) {
        // A query that fails has found damage too.
        let ask = |query: fn(&Db) -> Result<Vec<String>>| {
            let faults = self.store.read(query);
            faults.unwrap_or_else(|error| vec![error.message])
        };
        let (mut indexes, mut database): (Vec<_>, Vec<_>) =
            ask(|db| pages::faults(db, Depth::Full))
                .into_iter()
                .partition(|fault| pages::concerns_an_index(fault));
        database.extend(ask(integrity::missing_tables));
        let is_intact = database.is_empty();
        if is_intact {
            database = ask(integrity::broken_rules);
            indexes.extend(ask(integrity::missing_indexes));
            indexes.extend(ask(integrity::stale_text_indexes));
            indexes.extend(self.search_index_faults());
        }
        let findings = Findings {
            database,
            indexes,
            ..Findings::default()
        };
        (findings, is_intact)
    }

    fn search_index_faults(&self) -> Vec<String> {
        let describe = |part| format!("The search index differs from the database in {part}.");
        self.view(&Actor::OWNER, |view| {
            Ok(view.index_faults()?.into_iter().map(describe).collect())
        })
        .unwrap_or_else(|error: Error| vec![error.message])
    }

    fn check_files(
        &self,
        how: CheckOptions,
        progress: Progress,
        findings: &mut Findings,
    ) -> Result<()> {
        let total = self.store.read(inventory::count)?;
        let next = |after| self.store.read(|db| inventory::page(db, after));
        inventory::each_page(next, |page| {
            let mut sound = Vec::new();
            for known in page.iter().inspect(|_| progress(total)) {
                let Some(path) = self.place_of(known)? else {
                    findings.offline += u64::from(known.is_in_place());
                    continue;
                };
                match inventory::flaw(&path, &known.content, how.deep) {
                    Some(flaw) => findings.damage.push(Damage::to_file(known, &path, &flaw)),
                    None => {
                        findings.sound_files += 1;
                        sound.extend(known.is_current.then_some((&known.content, path)));
                    }
                }
            }
            if how.repair {
                findings.thumbnails_made += self.repair_previews(&sound)?;
            }
            Ok(())
        })?;
        self.store.files.each_original(|names| {
            let spare = self.store.read(|db| inventory::unknown_among(db, names))?;
            findings.spare.extend(spare);
            Ok(())
        })
    }

    /// Where a known file's bytes must be. A file in place counts only while it looks unchanged.
    fn place_of(&self, known: &KnownFile) -> Result<Option<PathBuf>> {
        if known.content.stored {
            return Ok(Some(self.store.files.path(&known.name())));
        }
        if !known.is_current {
            return Ok(None);
        }
        self.store
            .read(|db| self.unchanged_in_place(db, &known.content))
    }
}
