//! Short ways to run cached statements and to read their rows.

use std::rc::Rc;

use rusqlite::{
    ErrorCode, Params, Row,
    types::{FromSql, Value, ValueRef},
};

use crate::{
    model::{Error, Problem, Result, Subject},
    store::Db,
};

/// A row's columns, taken from left to right.
pub struct Columns<'a> {
    row: &'a Row<'a>,
    next: usize,
}

impl Columns<'_> {
    pub fn take<T: FromSql>(&mut self) -> Result<T> {
        self.next += 1;
        Ok(self.row.get(self.next - 1)?)
    }

    /// Reads the next `count` columns, or skips them if the first is NULL, as in an outer join.
    pub fn optional<T>(
        &mut self,
        count: usize,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        if self.row.get_ref(self.next)? == ValueRef::Null {
            self.next += count;
            return Ok(None);
        }
        read(self).map(Some)
    }
}

pub trait Sql {
    /// Runs a statement and returns how many rows it changed.
    fn run(&self, sql: &str, params: impl Params) -> Result<usize>;

    fn each(
        &self,
        sql: &str,
        params: impl Params,
        visit: impl FnMut(&mut Columns) -> Result<()>,
    ) -> Result<()>;

    fn rows<T>(
        &self,
        sql: &str,
        params: impl Params,
        mut read: impl FnMut(&mut Columns) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut rows = Vec::new();
        self.each(sql, params, |columns| {
            rows.push(read(columns)?);
            Ok(())
        })?;
        Ok(rows)
    }

    /// The row of a statement that gives at most one.
    fn row<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnMut(&mut Columns) -> Result<T>,
    ) -> Result<Option<T>> {
        Ok(self.rows(sql, params, read)?.pop())
    }

    /// The row of a statement that always gives one.
    fn one<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnMut(&mut Columns) -> Result<T>,
    ) -> Result<T> {
        self.row(sql, params, read)?
            .ok_or_else(|| rusqlite::Error::QueryReturnedNoRows.into())
    }

    /// The first column of every row.
    fn values<T: FromSql>(&self, sql: &str, params: impl Params) -> Result<Vec<T>> {
        self.rows(sql, params, |columns| columns.take())
    }

    /// The first column of a statement that gives at most one row.
    fn value<T: FromSql>(&self, sql: &str, params: impl Params) -> Result<Option<T>> {
        self.row(sql, params, |columns| columns.take())
    }

    /// The first column of a statement that always gives one row: a count, or `RETURNING id`.
    fn scalar<T: FromSql>(&self, sql: &str, params: impl Params) -> Result<T> {
        self.one(sql, params, |columns| columns.take())
    }
}

impl Sql for Db {
    fn run(&self, sql: &str, params: impl Params) -> Result<usize> {
        Ok(self.prepare_cached(sql)?.execute(params)?)
    }

    fn each(
        &self,
        sql: &str,
        params: impl Params,
        mut visit: impl FnMut(&mut Columns) -> Result<()>,
    ) -> Result<()> {
        let mut statement = self.prepare_cached(sql)?;
        let mut rows = statement.query(params)?;
        while let Some(row) = rows.next()? {
            visit(&mut Columns { row, next: 0 })?;
        }
        Ok(())
    }
}

/// Ids as one parameter, for `rarray(?)`. A join that starts from it keeps their order.
pub fn array<T: Copy + Into<i64>>(ids: &[T]) -> Rc<Vec<Value>> {
    Rc::new(ids.iter().map(|&id| Value::Integer(id.into())).collect())
}

/// Whether a reader failed because a crashed writer's journal must be applied first.
pub fn needs_rollback(error: &rusqlite::Error) -> bool {
    let code = error.sqlite_error().map(|it| it.extended_code.get());
    code == Some(rusqlite::ffi::SQLITE_READONLY_ROLLBACK)
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        let (problem, remedy) = match error.sqlite_error_code() {
            _ if needs_rollback(&error) => (
                Problem::Storage,
                "A crash left a write half done, which library.db-journal undoes. Open the library \
                 once where it can be written, or set TMPDIR (on Windows, TMP) to a folder with room for its database.",
            ),
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => (
                Problem::Unavailable,
                "Another program is holding it. Try again when that has finished.",
            ),
            Some(ErrorCode::DiskFull) => (Problem::Storage, "Free some space and try again."),
            Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => (
                Problem::Storage,
                "Give this user write access to the data folder, or use --read-only.",
            ),
            Some(ErrorCode::SystemIoFailure) => (
                Problem::Storage,
                "See that the drive is connected and has room, and try again.",
            ),
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => (
                Problem::Storage,
                "It is damaged. Move it away, and run `pocketbooru restore` with a backup or with \
                 the newest file in the folder `copies`.",
            ),
            _ => (
                Problem::Storage,
                "Run `pocketbooru check` to look for damage.",
            ),
        };
        problem.of(
            Subject::Library,
            format!("The database failed: {error}. {remedy}"),
        )
    }
}
