//! Making a new database, and bringing an older one to the current format.

use std::path::Path;

use rusqlite::TransactionBehavior;

use super::{Db, Store, category, setting, sql::Sql};
use crate::model::{CategoryKind, Problem, Result, Subject, Time};

const SCHEMA: &str = include_str!("../../schema.sql");

/// The first step takes format 1 to format 2, and so on. Together they end equal to the schema.
const STEPS: &[&str] = &[];

/// Marks the file as ours: "pkbu".
const APPLICATION_ID: u32 = 0x706b_6275;

pub fn bring_up_to_date(db: &mut Db, root: &Path) -> Result<()> {
    apply(db, root, STEPS)
}

pub fn require_current(db: &Db, root: &Path) -> Result<()> {
    let (found, current) = (format(db, root, STEPS)?, STEPS.len() + 1);
    if found == current {
        return Ok(());
    }
    let message = format!(
        "The library in {} has format {found}, and this pocketbooru needs {current}. \
         Open it once without --read-only, which upgrades it.",
        root.display()
    );
    Err(Problem::Unsupported.of(Subject::Library, message))
}

/// The database's format, or 0 if it is empty. One that this program cannot use is an error.
fn format(db: &Db, root: &Path, steps: &[&str]) -> Result<usize> {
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

fn apply(db: &mut Db, root: &Path, steps: &[&str]) -> Result<()> {
    let current = steps.len() + 1;
    match format(db, root, steps)? {
        found if found == current => return Ok(()),
        0 => {}
        found => {
            let copy = root.join(format!("library-format-{found}.db"));
            db.backup(rusqlite::MAIN_DB, copy, None::<fn(_)>)?;
        }
    }
    // A step may rebuild a table, which must not cascade. References are checked at the end.
    db.pragma_update(None, "foreign_keys", false)?;
    let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
    // Another process may have done the work while this one waited to write.
    match format(&transaction, root, steps)? {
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
        apply(&mut db, folder.path(), &[ADD_TABLE]).unwrap();
        assert_eq!(state(&db), (2, 2, true));
        let copy = Db::open(folder.path().join("library-format-1.db")).unwrap();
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
    fn a_newer_library_is_refused() {
        let (folder, mut db) = new_library();
        apply(&mut db, folder.path(), &[ADD_TABLE]).unwrap();
        let error = apply(&mut db, folder.path(), &[]).unwrap_err();
        assert!(error.message.contains("has format 2"), "{error}");
        assert_eq!(state(&db), (2, 2, true));
    }
}
