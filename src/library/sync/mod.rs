//! One library's part in a sync: its answers to the requests of `src/sync`.
//!
//! A library keeps a record of facts for each post, tag, pool and category. `records` takes the
//! library's own edits into them and merges the other side's. `posts` and `named` read and write the
//! rows that the facts stand for. `settling` and `families` do what needs all records to be there.

mod families;
mod named;
mod posts;
mod records;
mod settling;

use std::path::PathBuf;

use tempfile::TempDir;

use self::records::Syncing;
use super::{Access, Library, NewFile, Staged};
use crate::{
    model::{
        Actor, Format, IoContext, Post, Privilege, Problem, Result, Subject,
        sync::{Key, Receipt, Record, Reply, Request},
    },
    store::{self, Db, Store, sync},
};

/// How many things one transaction captures, so that other writers need not wait long.
const CAPTURED_AT_ONCE: usize = 500;
const FILES_AT_ONCE: u32 = 1000;

impl Library {
    /// Whoever may sync has the whole library, with everyone's private posts, as with a backup.
    pub fn answer_sync(&self, actor: &Actor, request: Request) -> Result<Reply> {
        self.require(actor, Privilege::LibraryManage)?;
        self.store.require_present()?;
        let mut reply = Reply::default();

        match request {
            Request::Capture if self.store.read(sync::has_work)? => {
                reply.receipt = self.syncing(|it| it.capture(CAPTURED_AT_ONCE).map(drop))?;
                reply.number = 1;
            }
            Request::Capture => {}
            Request::Settle => reply.receipt = self.syncing(|it| it.settle())?,
            Request::CountCaptures => {
                let things = self.store.read(sync::count_marked_and_waiting)?;
                reply.number = things.div_ceil(CAPTURED_AT_ONCE as u64);
            }
            Request::Points => reply.points = self.store.read(sync::points)?,
            Request::Changes(position) => {
                (reply.records, reply.number) = self.store.read(|db| sync::after(db, position))?;
            }
            Request::Records(keys) => self.store.read(|db| {
                for key in keys {
                    let facts = sync::find(db, &key)?.map(|it| it.facts);
                    reply
                        .records
                        .extend(facts.map(|facts| Record { key, facts }));
                }
                Ok(())
            })?,
            Request::Lacking(keys) => self.store.read(|db| {
                for key in keys {
                    reply.keys.extend((!sync::exists(db, &key)?).then_some(key));
                }
                Ok(())
            })?,
            Request::Matching(query) => {
                let owner = Actor {
                    user: actor.user.clone(),
                    zone: actor.zone.clone(),
                    ..Actor::OWNER
                };
                let ids = self.post_ids(&owner, &query)?.into_iter();
                reply.keys = self.store.read(|db| {
                    ids.filter_map(|id| sync::key_of_post(db, id).transpose())
                        .collect()
                })?;
            }
            Request::CountPosts => {
                reply.number = self.store.read(sync::content::count_active_posts)?;
            }
            Request::Receive(records) => {
                reply.receipt =
                    self.syncing(|it| records.iter().try_for_each(|record| it.receive(record)))?;
            }
            Request::WantedFiles(after) => self.store.read(|db| {
                for need in [sync::FILE, sync::TRASHED_FILE] {
                    let keys = sync::waiting(db, need, after.as_ref(), FILES_AT_ONCE)?;
                    reply.keys.extend(keys);
                }
                reply.keys.sort();
                reply.keys.truncate(FILES_AT_ONCE as usize);
                Ok(())
            })?,
            Request::HeldFiles(keys) => self.store.read(|db| {
                for key in keys {
                    if let Some(post) = holder(db, &key)? {
                        reply.keys.push(key);
                        reply.ids.push(post.id);
                    }
                }
                Ok(())
            })?,
            Request::Note(conflicts) => {
                self.syncing(|it| conflicts.iter().try_for_each(|one| it.note(one)))?;
            }
            Request::Labels(keys) => {
                let labels = |db: &Db| keys.iter().map(|key| records::label(db, key)).collect();
                reply.labels = self.store.read(labels)?;
            }
            Request::GiveUpTrash => self.store.write(sync::give_up_trash)?,
            Request::Finish(point) => self.store.write(|db| sync::add_point(db, point))?,
        }
        Ok(reply)
    }

    /// The post that has a file which the other side wants, and where that is.
    pub fn file_to_sync(&self, actor: &Actor, key: &Key) -> Result<(Post, Format, PathBuf)> {
        self.require(actor, Privilege::LibraryManage)?;
        self.store.read(|db| {
            let post = holder(db, key)?;
            let found = post.and_then(|post| Some((post.content.clone()?, post)));
            let (content, post) = found.ok_or_else(|| {
                Problem::NotFound.of(Subject::Content, "No post has a file with that hash.")
            })?;
            Ok((post, content.media.format, self.locate(db, &content)?))
        })
    }

    /// Makes the posts of files whose records have arrived, in one transaction.
    pub fn admit_synced(&self, actor: &Actor, files: Vec<NewFile>) -> Result<Receipt> {
        self.require(actor, Privilege::LibraryManage)?;
        self.syncing(|it| files.into_iter().try_for_each(|file| it.admit(file)))
    }

    /// The same for one file that came in a request.
    pub fn admit_sent(&self, actor: &Actor, key: &Key, file: &Staged) -> Result<Receipt> {
        self.require(actor, Privilege::LibraryManage)?;
        let file = self.examine_synced(key, self.store.files.duplicate(file)?)?;
        self.admit_synced(actor, vec![file])
    }

    pub fn examine_synced(&self, key: &Key, file: Staged) -> Result<NewFile> {
        if Key::of_post(&file.hashes.sha256) != *key {
            let message = "Its file is damaged, or was changed in place. \
                Run `pocketbooru check --deep` on the side that has it.";
            return Err(Problem::Invalid.of(Subject::Content, message));
        }
        self.examine(file)
    }

    /// A copy with no files, in which a dry run can capture edits. `None` if there are none.
    pub fn scratch_copy_for_sync(&self) -> Result<Option<(Self, TempDir)>> {
        if !self.store.read(sync::has_work)? {
            return Ok(None);
        }
        let (library, folder) = Self::scratch(|path| {
            self.store
                .read(|db| store::sync::copy_database(db, &path.join(Store::DATABASE)))
        })?;
        Ok(Some((library, folder)))
    }

    /// A library in a temporary folder, which `fill` is given first.
    pub fn scratch(fill: impl FnOnce(&std::path::Path) -> Result<()>) -> Result<(Self, TempDir)> {
        let folder = TempDir::new().at("write in", &std::env::temp_dir())?;
        fill(folder.path())?;
        let library = Self::open(folder.path(), Access::ReadWrite, false, &|_, _, _| {})?;
        Ok((library, folder))
    }

    fn syncing(&self, work: impl FnOnce(&mut Syncing) -> Result<()>) -> Result<Receipt> {
        // One step follows another at once, which would keep a server's own writes out.
        self.store.give_way();
        self.write(&Actor::OWNER, |edit| {
            let mut syncing = Syncing::begin(edit)?;
            work(&mut syncing)?;
            syncing.end()
        })
    }
}

fn holder(db: &Db, key: &Key) -> Result<Option<Post>> {
    Ok(posts::find(db, key)?.filter(|post| post.state.has_bytes()))
}
