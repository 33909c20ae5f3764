//! Making a new database, and bringing an older one to the current format.

use std::path::Path;

use rusqlite::TransactionBehavior;

use super::{
    Db, Files, Store, category,
    db::{copy::DatabaseCopy, pages::Depth, sql::Sql},
    setting,
};
use crate::model::{CategoryKind, Problem, Result, Subject, Time};

pub const SCHEMA: &str = include_str!("../../../schema.sql");

/// The first step takes format 1 to format 2, and so on. Together they end equal to the schema.
const STEPS: &[&str] = &[];

/// Marks the file as ours: "pkbu".
const APPLICATION_ID: u32 = 0x706b_6275;

/// It must not be called while another process has the library open.
pub fn bring_up_to_date(db: &mut Db, files: &Files) -> Result<()> {
    keep_copy(db, files, STEPS)?;
    apply(db, files.root(), STEPS)
}

/// The same for a database that is a copy itself.
pub fn upgrade_copy(db: &mut Db, root: &Path) -> Result<()> {
    apply(db, root, STEPS)
}

pub fn require_current(db: &Db, root: &Path) -> Result<()> {
    let (found, current) = (format(db, root)?, STEPS.len() + 1);
    if found == current {
        return Ok(());
    }
    let message = format!(
        "The library in {} has format {found}, and this pocketbooru needs {current}. \
         To upgrade it, open it for writing while no other pocketbooru has it open.",
        root.display()
    );
    Err(Problem::Unsupported.of(Subject::Library, message))
}

/// The database's format, or 0 if it is empty. One that this program cannot use is an error.
pub fn format(db: &Db, root: &Path) -> Result<usize> {
    format_among(db, root, STEPS)
}

fn format_among(db: &Db, root: &Path, steps: &[&str]) -> Result<usize> {
    let (found, owner, tables): (usize, u32, u32) = db.query_row(
        "SELECT *, (SELECT count(*) FROM sqlite_schema)
         FROM pragma_user_version, pragma_application_id",
        [],
        |row| row.try_into(),
    )?;
    let current = steps.len() + 1;
    let message = if tables == 0 {
        return Ok(0);
    } else if owner != APPLICATION_ID || found == 0 {
        format!(
            "{} is another program's database. Choose another folder with --data.",
            root.join(Store::DATABASE).display()
        )
    } else if found > current {
        format!(
            "The library in {} has format {found}, and this pocketbooru knows formats up to \
             {current}. It was left untouched. Use a newer pocketbooru.",
            root.display()
        )
    } else {
        return Ok(found);
    };
    Err(Problem::Unsupported.of(Subject::Library, message))
}

fn keep_copy(db: &Db, files: &Files, steps: &[&str]) -> Result<()> {
    let found = format_among(db, files.root(), steps)?;
    if !(1..=steps.len()).contains(&found) {
        return Ok(());
    }
    let name = format!("{}/library-format-{found}.db", Store::COPIES);
    DatabaseCopy::take(db, files, || true)?.keep(files, &name, Depth::Quick)
}

fn apply(db: &mut Db, root: &Path, steps: &[&str]) -> Result<()> {
    let current = steps.len() + 1;
    if format_among(db, root, steps)? == current {
        return Ok(());
    }
    // A step may rebuild a table, which must not cascade. References are checked at the end.
    db.pragma_update(None, "foreign_keys", false)?;
    let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
    // Where there are no locks, another process may have done the work in the meantime.
    match format_among(&transaction, root, steps)? {
        0 => create(&transaction)?,
        found => {
            for step in &steps[found - 1..] {
                transaction.execute_batch(step)?;
            }
        }
    }
    if let Some(table) = transaction.value::<String>("PRAGMA foreign_key_check", [])? {
        let message = format!(
            "The upgrade was undone, because rows of `{table}` refer to nothing. \
             Run `pocketbooru check` with the earlier pocketbooru."
        );
        return Err(Problem::Storage.of(Subject::Library, message));
    }
    transaction.pragma_update(None, "user_version", current)?;
    transaction.commit()?;
    Ok(db.pragma_update(None, "foreign_keys", true)?)
}

fn create(db: &Db) -> Result<()> {
    db.execute_batch(SCHEMA)?;
    db.pragma_update(None, "application_id", APPLICATION_ID)?;
    setting::set(db, setting::SECRET, rand::random::<[u8; 32]>())?;
    for &kind in CategoryKind::ALL {
        let id = category::insert(db, kind, "default", "default", 1, Time::now())?;
        category::set_default(db, kind, id)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const ADD_TABLE: &str = "CREATE TABLE trial (n INTEGER)";

    fn new_library() -> (tempfile::TempDir, Db) {
        let folder = tempfile::tempdir().unwrap();
        let mut db = Db::open(folder.path().join(Store::DATABASE)).unwrap();
        apply(&mut db, folder.path(), &[]).unwrap();
        (folder, db)
    }

    /// The format, the number of categories, and whether the trial table is there.
    fn state(db: &Db) -> (u32, u32, bool) {
        let sql = "SELECT user_version, (SELECT count(*) FROM category),
                       EXISTS (SELECT 1 FROM sqlite_schema WHERE name = 'trial')
                   FROM pragma_user_version";
        db.query_row(sql, [], |row| row.try_into()).unwrap()
    }

    #[test]
    fn an_upgrade_keeps_the_data_and_a_copy_of_the_old_database() {
        let (folder, mut db) = new_library();
        keep_copy(&db, &Files::prepare(folder.path()).unwrap(), &[ADD_TABLE]).unwrap();
        apply(&mut db, folder.path(), &[ADD_TABLE]).unwrap();
        assert_eq!(state(&db), (2, 2, true));
        let copy = Db::open(folder.path().join("copies/library-format-1.db")).unwrap();
        assert_eq!(state(&copy), (1, 2, false));
    }

    #[test]
    fn an_upgrade_that_fails_half_way_changes_nothing() {
        let (folder, mut db) = new_library();
        let steps = [ADD_TABLE, "DELETE FROM category; SELECT * FROM absent"];
        assert!(apply(&mut db, folder.path(), &steps).is_err());
        assert_eq!(state(&db), (1, 2, false));
    }

    #[test]
    fn an_upgrade_that_leaves_rows_referring_to_nothing_is_undone() {
        let (folder, mut db) = new_library();
        let steps = ["INSERT INTO tag (category_id, spelling, created) VALUES (99, 'a', 0)"];
        let error = apply(&mut db, folder.path(), &steps).unwrap_err();
        assert!(error.message.contains("rows of `tag`"), "{error}");
        assert_eq!(state(&db), (1, 2, false));
    }

    #[test]
    fn a_copy_that_is_being_restored_goes_through_every_step() {
        let (folder, db) = new_library();
        let files = Files::prepare(folder.path()).unwrap();
        let mut copy = DatabaseCopy::take(&db, &files, || true).unwrap();
        let steps = [ADD_TABLE, "INSERT INTO trial VALUES (1)"];
        apply(&mut copy.db, folder.path(), &steps).unwrap();
        copy.keep(&files, "restored.db", Depth::Full).unwrap();
        let restored = Db::open(folder.path().join("restored.db")).unwrap();
        assert_eq!(
            (state(&restored), state(&db)),
            ((3, 2, true), (1, 2, false))
        );
    }

    #[test]
    fn a_newer_library_is_refused() {
        let (folder, mut db) = new_library();
        apply(&mut db, folder.path(), &[ADD_TABLE]).unwrap();
        let error = apply(&mut db, folder.path(), &[]).unwrap_err();
        assert!(error.message.contains("has format 2"), "{error}");
        assert_eq!(state(&db), (2, 2, true));
    }
}
