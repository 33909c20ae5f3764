//! Making a new database, and bringing an older one to the current format.

mod format_2;
#[cfg(test)]
mod tests;

use std::path::Path;

use rusqlite::TransactionBehavior;

use super::{
    Db, Files, Store, category,
    db::{copy::DatabaseCopy, private_copy::PrivateCopy, read_only::ReadOnlyDatabase},
    rating, setting,
};
use crate::model::{CategoryKind, Error, Problem, READER_VERSION, Result, Subject, Time};

pub const SCHEMA: &str = include_str!("../../../schema.sql");

/// The first step takes format 1 to format 2, and so on. Together they end equal to the schema.
const STEPS: &[fn(&Db, UpgradeProgress) -> Result<()>] = &[format_2::run];
pub const CURRENT: usize = STEPS.len() + 1;

/// Marks the file as ours: "pkbu".
const APPLICATION_ID: u32 = 0x706b_6275;

/// Hears what an upgrade is doing, how much of that is done, and how much there is.
pub type UpgradeProgress<'a> = &'a dyn Fn(&str, u64, u64);

/// Makes the tables, or upgrades them after keeping a copy. No other process may have the library
/// open for writing.
pub fn bring_up_to_date(db: &mut Db, files: &Files, progress: UpgradeProgress) -> Result<()> {
    let found = format(db, files.root())?;
    if !(1..CURRENT).contains(&found) {
        return apply(db, files.root(), progress);
    }
    let mut upgrade = || {
        let copying = |done, total| {
            progress("Keeping a copy of the database", done, total);
            true
        };
        let name = format!("{}/library-format-{found}.db", Store::COPIES);
        DatabaseCopy::take(db, files, copying)?.keep(files, &name, None)?;
        apply(db, files.root(), progress)
    };
    upgrade().map_err(|error| failed(error, "An upgrade needs room for two copies of library.db."))
}

/// An upgraded copy for this process alone, of a database that must not be written.
pub fn upgraded_copy(
    source: &ReadOnlyDatabase,
    root: &Path,
    progress: UpgradeProgress,
) -> Result<PrivateCopy> {
    let upgrade = || {
        progress("Making a temporary copy of the database", 0, 1);
        let copy = PrivateCopy::of(source)?;
        apply(&mut copy.open()?, root, progress).map(|()| copy)
    };
    upgrade().map_err(|error| {
        failed(
            error,
            "To read it as it is, set TMPDIR (on Windows, TMP) to a folder with room for library.db.",
        )
    })
}

fn failed(error: Error, advice: &str) -> Error {
    let message = format!(
        "The library has an older format, and is unchanged, since its upgrade failed. {error} {advice}"
    );
    error.problem.of(Subject::Upgrade, message)
}

/// For a writer that joins others, and so cannot upgrade.
pub fn require_current(db: &Db, root: &Path) -> Result<()> {
    let found = format(db, root)?;
    if found == CURRENT {
        return Ok(());
    }
    let message = format!(
        "The library in {} has format {found}, and an older pocketbooru has it open. \
         Stop that one, and this one will upgrade the library to format {CURRENT}.",
        root.display()
    );
    Err(Problem::Unsupported.of(Subject::Library, message))
}

/// The database's format, or 0 if it is empty. One that this program cannot use is an error.
pub fn format(db: &Db, root: &Path) -> Result<usize> {
    let (found, owner, tables): (usize, u32, u32) = db.query_row(
        "SELECT *, (SELECT count(*) FROM sqlite_schema)
         FROM pragma_user_version, pragma_application_id",
        [],
        |row| row.try_into(),
    )?;
    let message = if tables == 0 {
        return Ok(0);
    } else if owner != APPLICATION_ID || found == 0 {
        format!(
            "{} is another program's database. Choose another folder with --data.",
            root.join(Store::DATABASE).display()
        )
    } else if found > CURRENT {
        format!(
            "The library in {} has format {found}, and this pocketbooru knows formats up to \
             {CURRENT}. It was left untouched. Use a newer pocketbooru.",
            root.display()
        )
    } else {
        return Ok(found);
    };
    Err(Problem::Unsupported.of(Subject::Library, message))
}

/// Runs the steps that the database lacks, in one transaction.
pub fn apply(db: &mut Db, root: &Path, progress: UpgradeProgress) -> Result<()> {
    if format(db, root)? == CURRENT {
        return Ok(());
    }
    db.pragma_update(None, "foreign_keys", true)?;
    let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
    // Where there are no locks, another process may have done the work in the meantime.
    match format(&transaction, root)? {
        0 => create(&transaction)?,
        found => STEPS[found - 1..]
            .iter()
            .try_for_each(|step| step(&transaction, progress))?,
    }
    transaction.pragma_update(None, "user_version", CURRENT)?;
    Ok(transaction.commit()?)
}

/// Runs a step's SQL. Its progress is counted in paragraphs.
fn run_script(db: &Db, script: &str, progress: UpgradeProgress) -> Result<()> {
    let paragraphs = Vec::from_iter(script.split("\n\n"));
    for (paragraph, done) in paragraphs.iter().zip(0..) {
        progress("Changing the tables", done, paragraphs.len() as u64);
        db.execute_batch(paragraph)?;
    }
    Ok(())
}

fn create(db: &Db) -> Result<()> {
    db.execute_batch(SCHEMA)?;
    db.pragma_update(None, "application_id", APPLICATION_ID)?;
    setting::set(db, setting::SECRET, rand::random::<[u8; 32]>())?;
    setting::set(db, setting::READER_VERSION, READER_VERSION)?;
    for &kind in CategoryKind::ALL {
        let id = category::insert(db, None, kind, ("default", "default", 1), Time::now())?;
        category::set_default(db, kind, id)?;
    }
    rating::add_first_service(db)
}
