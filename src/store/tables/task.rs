//! Rows of the tasks that wait, run or have failed.

use crate::{
    model::{Result, Task, TaskId, TaskKind, Time, UserId, Work},
    store::{
        Db,
        db::{
            convert::Json,
            sql::{Columns, Sql},
        },
    },
};

const COLUMNS: &str = "id, work, user_id, state, created, due, failures, reason";

fn read(columns: &mut Columns) -> Result<Task> {
    Ok(Task {
        id: columns.take()?,
        work: columns.take::<Json<_>>()?.0,
        user: columns.take()?,
        state: columns.take()?,
        created: columns.take()?,
        due: columns.take()?,
        failures: columns.take()?,
        reason: columns.take()?,
    })
}

pub fn get(db: &Db, id: TaskId) -> Result<Option<Task>> {
    db.row(
        &format!("SELECT {COLUMNS} FROM task WHERE id = ?"),
        [id],
        read,
    )
}

/// Those of one user or of all: first the running ones, then the failed ones, each oldest first.
pub fn list(db: &Db, user: Option<UserId>, limit: u32) -> Result<Vec<Task>> {
    let sql = format!(
        "SELECT {COLUMNS} FROM task WHERE ?1 IS NULL OR user_id = ?1
         ORDER BY state <> 'running', state <> 'failed', id LIMIT ?2"
    );
    db.rows(&sql, (user, limit), read)
}

/// A task that has this work to do for this user. One that runs is the last choice.
pub fn find(db: &Db, work: &Work, user: Option<UserId>) -> Result<Option<Task>> {
    let sql = format!(
        "SELECT {COLUMNS} FROM task WHERE kind = ? AND work = ? AND user_id IS ?
         ORDER BY state = 'running' LIMIT 1"
    );
    db.row(&sql, (work.kind(), Json(work), user), read)
}

/// How many wait or run.
pub fn count(db: &Db, kind: TaskKind) -> Result<u64> {
    db.scalar(
        "SELECT count(*) FROM task WHERE kind = ? AND state <> 'failed'",
        [kind],
    )
}

/// When the next task of each kind is due.
pub fn due_times(db: &Db) -> Result<Vec<(TaskKind, Time)>> {
    let sql = "SELECT kind, min(due) FROM task WHERE state <> 'failed' GROUP BY kind";
    db.rows(sql, [], |columns| Ok((columns.take()?, columns.take()?)))
}

pub fn insert(db: &Db, work: &Work, user: Option<UserId>, now: Time) -> Result<TaskId> {
    db.scalar(
        "INSERT INTO task (kind, work, user_id, created, due) VALUES (?1, ?2, ?3, ?4, ?4)
         RETURNING id",
        (work.kind(), Json(work), user, now),
    )
}

/// Marks the oldest due task of a kind as running. The caller holds that kind's lock.
pub fn start_next(db: &Db, kind: TaskKind, now: Time) -> Result<Option<Task>> {
    let sql = format!(
        "UPDATE task SET state = 'running' WHERE id = (
             SELECT id FROM task WHERE kind = ? AND state <> 'failed' AND due <= ?
             ORDER BY state <> 'running', id LIMIT 1)
         RETURNING {COLUMNS}"
    );
    db.row(&sql, (kind, now), read)
}

/// Records a failure, with the time of the next attempt if there is to be one.
pub fn fail(db: &Db, id: TaskId, reason: &str, retry: Option<Time>) -> Result<()> {
    db.run(
        "UPDATE task SET state = iif(?3 IS NULL, 'failed', 'waiting'), due = coalesce(?3, due),
             failures = failures + 1, reason = ?2
         WHERE id = ?1",
        (id, reason, retry),
    )
    .map(drop)
}

/// Makes a task due as if it were new, unless it runs.
pub fn reset(db: &Db, id: TaskId, now: Time) -> Result<()> {
    db.run(
        "UPDATE task SET state = 'waiting', due = ?, failures = 0, reason = NULL
         WHERE id = ? AND state <> 'running'",
        (now, id),
    )
    .map(drop)
}

/// Holds back the waiting downloads whose addresses start with `site`.
pub fn delay_downloads(db: &Db, site: &str, until: Time) -> Result<()> {
    db.run(
        "UPDATE task SET due = max(due, ?2) WHERE kind = 'download' AND state = 'waiting'
             AND instr(work ->> 'url', ?1) = 1",
        (site, until),
    )
    .map(drop)
}

pub fn delete(db: &Db, id: TaskId) -> Result<()> {
    db.run("DELETE FROM task WHERE id = ?", [id]).map(drop)
}

pub fn delete_all(db: &Db, kind: TaskKind) -> Result<()> {
    db.run("DELETE FROM task WHERE kind = ?", [kind]).map(drop)
}

/// Those that wait or have failed.
pub fn delete_idle(db: &Db, kind: TaskKind) -> Result<()> {
    db.run(
        "DELETE FROM task WHERE kind = ? AND state <> 'running'",
        [kind],
    )
    .map(drop)
}

/// Removes every task that has this work to do, which cancels one that runs.
pub fn delete_doing(db: &Db, work: &Work) -> Result<()> {
    let sql = "DELETE FROM task WHERE kind = ? AND work = ?";
    db.run(sql, (work.kind(), Json(work))).map(drop)
}
