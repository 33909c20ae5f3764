//! The queue of tasks, which `src/tasks` works through, and the jobs that show people how they go.

pub mod jobs;
pub mod listing;
pub mod signal;
pub mod webhooks;

use super::{Edit, Library};
use crate::{
    model::{Actor, Failure, Job, Result, Task, TaskId, TaskKind, TaskState, Time, UserId, Work},
    store::{self, Lock},
};

impl Library {
    /// Queues work whose privilege the caller has checked, and returns its job.
    pub fn queue(&self, actor: &Actor, work: &Work) -> Result<Job> {
        self.queue_with(actor, |edit| edit.queue(work))
    }

    /// The same, for work that is queued along with a change.
    pub(super) fn queue_with(
        &self,
        actor: &Actor,
        queue: impl FnOnce(&Edit) -> Result<TaskId>,
    ) -> Result<Job> {
        let task = self.write(actor, |edit| {
            let id = queue(edit)?;
            store::task::get(edit.db, id)?.ok_or_else(jobs::absent)
        })?;
        Ok(listing::as_job(task))
    }

    /// When the next task of each kind is due. One that runs, in any process, counts as due.
    pub fn task_times(&self) -> Result<Vec<(TaskKind, Time)>> {
        self.store.read(store::task::due_times)
    }

    /// The sole right to run tasks of a kind, unless another process has it.
    pub fn lock_tasks(&self, kind: TaskKind) -> Option<Lock> {
        self.store.files.try_lock(&lock_name(kind))
    }

    /// The next due task of a kind whose lock the caller holds, and whom it is for, with the rank
    /// that they have now.
    pub fn start_task(&self, kind: TaskKind) -> Result<Option<(Task, Actor)>> {
        self.store.write(|db| {
            let Some(task) = store::task::start_next(db, kind, Time::now())? else {
                return Ok(None);
            };
            let user = task
                .user
                .map(|id| store::user::get(db, id))
                .transpose()?
                .flatten();
            let actor = user.map_or(Actor::OWNER, |user| Actor::signed_in(&user, false));
            Ok(Some((task, actor)))
        })
    }

    /// Removes a task that is done, or records its failure and when it is tried again.
    pub fn end_task(&self, task: &Task, failure: Option<&Failure>) -> Result<()> {
        self.store.write(|db| match failure {
            None => store::task::delete(db, task.id),
            Some(failure) => {
                let retry = task.pause_after(failure).map(|it| Time::now().plus(it));
                store::task::fail(db, task.id, &failure.error.message, retry)
            }
        })
    }
}

impl Edit<'_> {
    /// The same work, if it waits or has failed, becomes due and is not queued twice.
    pub fn queue(&self, work: &Work) -> Result<TaskId> {
        self.queue_for(self.actor.user_id(), work)
    }

    /// The same, for another user, or for the library itself.
    pub fn queue_for(&self, user: Option<UserId>, work: &Work) -> Result<TaskId> {
        self.makes_work.set(true);
        match store::task::find(self.db, work, user)? {
            Some(same) if same.state != TaskState::Running || work.is_covered_by_running() => {
                store::task::reset(self.db, same.id, self.now).map(|()| same.id)
            }
            _ => store::task::insert(self.db, work, user, self.now),
        }
    }
}

fn lock_name(kind: TaskKind) -> String {
    format!("task-{kind}")
}
