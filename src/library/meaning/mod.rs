//! The model that gives pictures and words their vectors: installing it, and its state.

pub mod indexing;
pub mod learned_tags;

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use super::{Edit, Library};
use crate::{
    meaning::{self, Model},
    model::{Actor, Error, Job, Privilege, Problem, Result, Subject, TaskKind, Work},
    platform::file_system,
    store::{self, Files, setting},
};

const UNFINISHED: &str = "model/unfinished";
const DOWNLOADS: &str = "model/download";

/// The values of [`setting::INDEXING`]. Triggers queue the task while it is on.
const ON: &str = "on";
const PAUSED: &str = "paused";

pub struct ModelStatus {
    /// Its name and its size in bytes, if the library has one.
    pub installed: Option<(String, u64)>,
    pub is_paused: bool,
    /// Of the active posts.
    pub indexed: u64,
    pub posts: u64,
    /// The download or the indexing, if that runs, waits or has failed.
    pub job: Option<Job>,
}

impl Library {
    pub fn has_model(&self) -> bool {
        self.store.files.path(Files::MODEL).exists()
    }

    pub fn model(&self) -> Result<Option<Model>> {
        self.search.meaning.model()
    }

    pub fn model_status(&self, actor: &Actor) -> Result<ModelStatus> {
        self.require(actor, Privilege::LibraryManage)?;
        let size = fs::metadata(self.store.files.path(Files::MODEL)).map_or(0, |it| it.len());
        let installed = match self.model() {
            Ok(model) => model.map(|it| (it.contents.name, size)),
            Err(_) => Some(("a damaged model".to_owned(), size)),
        };
        let tasks = self.tasks(actor, u32::MAX)?;
        let task = tasks
            .iter()
            .find(|it| matches!(it.work, Work::Model | Work::Meaning));
        let job = self
            .jobs_and_tasks(actor)?
            .into_iter()
            .find(|job| task.is_some_and(|it| job.key == it.id.into()));
        let indexed = self.store.read(store::vectors::indexed_posts)?;
        let (posts, left) = self.view(actor, |view| {
            Ok((view.post_count(), view.active_but(&indexed).len()))
        })?;
        Ok(ModelStatus {
            installed,
            is_paused: self.is_indexing_paused()?,
            indexed: posts - left,
            posts,
            job,
        })
    }

    pub fn queue_model_download(&self, actor: &Actor) -> Result<Job> {
        self.require(actor, Privilege::LibraryManage)?;
        self.queue(&Actor::OWNER, &Work::Model)
    }

    /// A file of the download, which keeps what has arrived so far.
    pub fn model_download(&self, name: &str) -> Result<(fs::File, PathBuf)> {
        let name = format!("{DOWNLOADS}/{name}");
        Ok((
            self.store.files.create(&name)?,
            self.store.files.path(&name),
        ))
    }

    /// Converts the makers' files in `folder`, puts the result in place whole, and has the posts
    /// indexed. The caller holds the lock of [`TaskKind::Model`].
    pub fn install_model(&self, folder: &Path, name: &str, id: &str) -> Result<()> {
        self.require_writable()?;
        let (files, unfinished) = (&self.store.files, self.store.files.path(UNFINISHED));
        let file = files.create(UNFINISHED)?;
        let converted = (file.set_len(0))
            .and_then(|()| meaning::convert(folder, name, id, &file))
            .and_then(|()| file_system::sync(&file))
            .and_then(|()| file_system::rename(&unfinished, &files.path(Files::MODEL)));
        if let Err(error) = converted {
            files.remove(UNFINISHED).ok();
            return Err(match error.kind() {
                io::ErrorKind::Other | io::ErrorKind::UnexpectedEof => {
                    let message = format!(
                        "The model in {} cannot be used: {error}. Give a folder with SigLIP 2 as \
                         its makers publish it.",
                        folder.display()
                    );
                    Problem::Unsupported.of(Subject::Download, message)
                }
                _ => Error::io("write", &unfinished, &error),
            });
        }
        fs::remove_dir_all(files.path(DOWNLOADS)).ok();
        self.write(&Actor::OWNER, |edit| {
            store::vectors::adopt_model(edit.db, id)?;
            store::task::delete_idle(edit.db, TaskKind::Model)?;
            edit.switch_indexing(true)
        })
    }

    /// Removes the model and any unfinished download, and says whether there was either. The
    /// vectors stay, since they take hours to make.
    pub fn remove_model(&self, actor: &Actor) -> Result<bool> {
        self.require(actor, Privilege::LibraryManage)?;
        self.write_to_make_room(actor, |edit| {
            edit.drop_tasks(TaskKind::Model)?;
            edit.drop_tasks(TaskKind::Meaning)?;
            setting::delete(edit.db, setting::INDEXING)
        })?;
        let files = &self.store.files;
        let had_any = self.has_model() || files.path(DOWNLOADS).exists();
        files.remove(Files::MODEL)?;
        files.remove(UNFINISHED)?;
        fs::remove_dir_all(files.path(DOWNLOADS)).ok();
        Ok(had_any)
    }

    pub fn pause_indexing(&self, actor: &Actor, is_paused: bool) -> Result<()> {
        self.require(actor, Privilege::LibraryManage)?;
        if !self.has_model() {
            let message = "There is no model to index with. Run `pocketbooru model get` first.";
            return Err(Problem::NotFound.of(Subject::Request, message));
        }
        self.write(actor, |edit| edit.switch_indexing(!is_paused))
    }

    /// Takes up a model that was copied in, and the posts that were offline the last time.
    pub fn resume_indexing(&self) -> Result<()> {
        if self.has_model() && !self.is_indexing_paused()? {
            return self.write(&Actor::OWNER, |edit| edit.switch_indexing(true));
        }
        Ok(())
    }

    fn is_indexing_paused(&self) -> Result<bool> {
        let state: Option<String> = self.store.read(|db| setting::get(db, setting::INDEXING))?;
        Ok(state.as_deref() == Some(PAUSED))
    }
}

impl Edit<'_> {
    pub(super) fn switch_indexing(&self, is_on: bool) -> Result<()> {
        setting::set(self.db, setting::INDEXING, if is_on { ON } else { PAUSED })?;
        match is_on {
            true => store::task::delete_idle(self.db, TaskKind::Meaning)
                .and_then(|()| self.want_indexing()),
            false => self.drop_tasks(TaskKind::Meaning),
        }
    }

    /// As the triggers do.
    fn want_indexing(&self) -> Result<()> {
        self.makes_work.set(true);
        setting::touch(self.db, setting::INDEXING)
    }

    /// The runner then stops the one that runs.
    fn drop_tasks(&self, kind: TaskKind) -> Result<()> {
        self.makes_work.set(true);
        store::task::delete_all(self.db, kind)
    }
}
