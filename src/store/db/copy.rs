//! Copying the database while it is in use: for a backup, before an upgrade, and once a day.

use std::{
    fs::{self, File},
    io::{Seek, SeekFrom, Write},
    path::Path,
};

use rusqlite::backup::{Backup, Progress, StepResult};
use tempfile::TempPath;

use super::{
    connection::{self, Locking},
    pages::{self, Depth},
    read_only::{JOURNAL_MARK, beside},
    sql::Sql,
};
use crate::{
    model::{IoContext, Problem, Result, Subject, Time},
    platform::file_system,
    store::{Db, Files, Store},
};

const PAGES_AT_ONCE: i32 = 4096;

/// A copy under a temporary name, which is removed unless it is kept.
pub struct DatabaseCopy {
    pub db: Db,
    path: TempPath,
}

impl DatabaseCopy {
    /// Copies one state of `source` to the drive of `files`, for as long as `go_on` says. It is
    /// told how many pages are done, and how many there are.
    pub fn take(source: &Db, files: &Files, go_on: impl Fn(u64, u64) -> bool) -> Result<Self> {
        let (mut file, path) = files.temporary()?.into_parts();
        // Reading starts the source's transaction, without which each write would restart the copy.
        source.scalar::<u32>("PRAGMA user_version", [])?;
        let mut target = open_scratch(&path)?;
        let backup = Backup::new(source, &mut target)?;
        while backup.step(PAGES_AT_ONCE)? != StepResult::Done {
            let Progress {
                remaining,
                pagecount,
            } = backup.progress();
            if !go_on((pagecount - remaining) as u64, pagecount as u64) {
                let message = "The database was not copied, since pocketbooru is stopping.";
                return Err(Problem::Unavailable.of(Subject::Library, message));
            }
        }
        drop(backup);
        drop(target);
        // A copy is one file that any file system can hold, so it is not marked for a WAL.
        file.seek(SeekFrom::Start(JOURNAL_MARK as u64))
            .and_then(|_| file.write_all(&[1, 1]))
            .at("write", &path)?;
        drop(file);
        Ok(Self {
            db: open_scratch(&path)?,
            path,
        })
    }

    /// Syncs the copy, reads it back from the disk to `check` it, and only then gives it its name in `files`.
    pub fn keep(self, files: &Files, name: &str, check: Option<Depth>) -> Result<()> {
        let Self { db, path } = self;
        drop(db);
        let sync =
            |file: File| file_system::sync(&file).map(|()| file_system::forget_cached(&file));
        let file = File::options().write(true).open(&path);
        file.and_then(sync).at("sync", &path)?;
        if let Some(depth) = check
            && let Some(fault) = pages::faults(&open_scratch(&path)?, depth)?.first()
        {
            let message = format!(
                "The database's copy is damaged ({fault}), so it replaced no earlier one. \
                 Run `pocketbooru check` on what it was copied from."
            );
            return Err(Problem::Storage.of(Subject::Library, message));
        }
        files.settle(path, name)
    }
}

/// An unfinished copy is thrown away, and is no one else's business, so it needs no journal
/// and no locks.
fn open_scratch(path: &Path) -> Result<Db> {
    let db = connection::open(path, Locking::None)?;
    db.execute_batch("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF")?;
    Ok(db)
}

impl Store {
    pub fn database_size(&self) -> Result<u64> {
        self.read(|db| {
            let sql = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size";
            db.scalar(sql, [])
        })
    }

    /// Makes today's copy unless it is there or nothing has changed since the last, and then
    /// removes all but the `count` newest.
    pub fn rotate_copies(&self, count: usize, go_on: impl Fn() -> bool) -> Result<()> {
        let today = format!("library-{}.db", Time::now().timestamp().strftime("%F"));
        let folder = self.files.path(Self::COPIES);
        let entries = fs::read_dir(&folder).into_iter().flatten().flatten();
        let mut earlier =
            Vec::from_iter(entries.filter_map(|entry| entry.file_name().into_string().ok()));
        earlier.retain(|name| is_daily(name));
        earlier.sort();
        if earlier.contains(&today)
            || earlier
                .last()
                .is_some_and(|it| self.is_unchanged_since(&folder.join(it)))
        {
            return Ok(());
        }
        // The copy must never be what fills the disk.
        let needed = 2 * self.database_size()? + (16 << 20);
        if file_system::free_space(&self.root).is_some_and(|free| free < needed) {
            let message = "There is no room for today's copy of the database. Free some space.";
            return Err(Problem::Storage.of(Subject::Library, message));
        }
        let copy = self.read(|db| DatabaseCopy::take(db, &self.files, |_, _| go_on()))?;
        let name = format!("{}/{today}", Self::COPIES);
        copy.keep(&self.files, &name, Some(Depth::Quick))?;

        let mut surplus = earlier.iter().rev().skip(count.saturating_sub(1));
        surplus.try_for_each(|name| self.files.remove(&format!("{}/{name}", Self::COPIES)))
    }

    fn is_unchanged_since(&self, copy: &Path) -> bool {
        let time = |path: &Path| fs::metadata(path).and_then(|it| it.modified()).ok();
        let written =
            ["", "-wal"].map(|suffix| time(&beside(&self.root.join(Self::DATABASE), suffix)));
        written.iter().all(|it| *it < time(copy))
    }
}

fn is_daily(name: &str) -> bool {
    let date = || name.strip_prefix("library-")?.strip_suffix(".db");
    date().is_some_and(|date| date.parse::<jiff::civil::Date>().is_ok())
}
