//! Tasks as people see them, and cancelling and retrying them.

use super::{jobs::absent, lock_name};
use crate::{
    library::Library,
    model::{
        Actor, Job, JobKey, JobOptions, JobReport, JobState, Privilege, Problem, Result, Subject,
        Task, TaskState, Work,
    },
    store,
};

/// So many are shown beside the jobs. `tasks list` shows all.
const MOST_SHOWN: u32 = 200;

impl Library {
    /// The first tasks that the actor may see.
    pub fn tasks(&self, actor: &Actor, limit: u32) -> Result<Vec<Task>> {
        self.require(actor, Privilege::JobsManage)?;
        let user = match actor.user_id() {
            _ if self.allows(actor, Privilege::LibraryManage) => None,
            None => return Ok(Vec::new()),
            own => own,
        };
        let mut tasks = self.store.read(|db| store::task::list(db, user, limit))?;
        for task in &mut tasks {
            if task.state == TaskState::Running
                && !self.store.files.is_locked(&lock_name(task.work.kind()))
            {
                task.state = TaskState::Waiting;
            }
        }
        Ok(tasks)
    }

    /// This process's jobs, and the tasks that it is not running, newest first.
    pub fn jobs_and_tasks(&self, actor: &Actor) -> Result<Vec<Job>> {
        // In this order, a task that ends in between is in at least one of the lists.
        let tasks = self.tasks(actor, MOST_SHOWN)?;
        let mut jobs = self.jobs(actor)?;
        for task in tasks {
            match jobs.iter_mut().find(|job| job.key == task.id.into()) {
                Some(job) if task.state == TaskState::Running && job.state != JobState::Failed => {}
                Some(job) => *job = as_job(task),
                None => jobs.push(as_job(task)),
            }
        }
        jobs.sort_by_key(|job| std::cmp::Reverse(job.created));
        let shown = |job| self.without_hidden_posts(actor, job);
        jobs.into_iter().map(shown).collect()
    }

    /// Cancels a job if it can be, with its task.
    pub fn cancel_job(&self, actor: &Actor, key: JobKey) -> Result<()> {
        let Some(task) = self.task_of(actor, key)? else {
            return self.cancel_on_board(actor, key);
        };
        if task.work.is_cancellable() && task.state != TaskState::Failed {
            if let Work::Scan { folder, .. } = task.work {
                self.pause_folder(folder);
            }
            if let Work::Meaning = task.work {
                self.pause_indexing(actor, true)?;
            }
            self.store.write(|db| store::task::delete(db, task.id))?;
            if !self.jobs.cancel(key) {
                self.jobs.add(Job {
                    state: JobState::Cancelled,
                    queued: None,
                    ..as_job(task)
                });
            }
        }
        Ok(())
    }

    /// Takes away a job that has ended, with its task if that failed, and says whether it did.
    pub fn dismiss_job(&self, actor: &Actor, key: JobKey) -> Result<bool> {
        match self.task_of(actor, key)? {
            Some(task) if task.state == TaskState::Failed => {
                self.store.write(|db| store::task::delete(db, task.id))?;
                self.jobs.remove(key);
                Ok(true)
            }
            Some(task) if task.state == TaskState::Waiting => Ok(false),
            _ => self.dismiss_from_board(actor, key),
        }
    }

    /// Makes a task that has failed, or that waits to be tried again, due now.
    pub fn retry_job(&self, actor: &Actor, key: JobKey) -> Result<()> {
        let task = self.task_of(actor, key)?.ok_or_else(|| {
            let message = "That job cannot be tried again. It has ended, or has been dismissed.";
            Problem::NotFound.of(Subject::Parameter, message)
        })?;
        self.write(actor, |edit| {
            edit.makes_work.set(true);
            store::task::reset(edit.db, task.id, edit.now)
        })
    }

    /// Ends the jobs here whose tasks someone has cancelled through another process.
    pub fn follow_cancellations(&self) -> Result<()> {
        for job in self.jobs.running() {
            if let Some(id) = job.key.task()
                && self.store.read(|db| store::task::get(db, id))?.is_none()
            {
                self.jobs.cancel(job.key);
            }
        }
        Ok(())
    }

    fn task_of(&self, actor: &Actor, key: JobKey) -> Result<Option<Task>> {
        self.require(actor, Privilege::JobsManage)?;
        let Some(id) = key.task() else {
            return Ok(None);
        };
        match self.store.read(|db| store::task::get(db, id))? {
            Some(task) if !self.may_see_job(actor, task.user) => Err(absent()),
            task => Ok(task),
        }
    }
}

/// To a program that waits for a job to end, one that has not begun is running.
pub fn as_job(task: Task) -> Job {
    Job {
        key: task.id.into(),
        owner: task.user,
        created: task.created,
        state: match task.state {
            TaskState::Failed => JobState::Failed,
            TaskState::Waiting | TaskState::Running => JobState::Running,
        },
        options: JobOptions {
            cancellable: task.work.is_cancellable(),
            pausable: matches!(task.work, Work::Meaning),
            ..JobOptions::default()
        },
        report: JobReport {
            title: Some(task.work.title()),
            texts: [task.reason.clone(), None],
            posts: match task.work {
                Work::Convert { post, .. } => vec![post],
                _ => Vec::new(),
            },
            ..JobReport::default()
        },
        queued: Some(task).filter(|it| it.state != TaskState::Running),
    }
}
