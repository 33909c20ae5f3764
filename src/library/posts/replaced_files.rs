//! Replacing a post's file so that it can be undone, and the files that posts had before.

use serde::{Deserialize, Serialize};

use super::merge::without;
use crate::{
    library::{CARD, Edit, Library, posts},
    model::{
        Actor, Changed, Content, ContentId, Flag, HashKind, Page, Post, PostDetails, PostId,
        PostState, Privilege, Problem, Result, Subject, Taken, Time, Turn, Undoable, Undone,
        Window,
    },
    search::View,
    store::{self, Staged, content::Former, handover::CopiedRow},
};

pub enum Replacement {
    Upload(Box<Staged>),
    /// One of the post's replaced files.
    Earlier(ContentId),
}

pub struct ReplacedFile {
    pub id: ContentId,
    pub replaced: Time,
    /// The card of its post, as that would be with this file.
    pub post: PostDetails,
}

/// What replacing a file changed.
#[derive(Serialize, Deserialize)]
pub struct FileChange {
    post: PostId,
    content: Changed<ContentId>,
    flags: Changed<Vec<Flag>>,
    taken: Changed<Option<Taken>>,
    turn: Changed<Turn>,
    /// The row of the new file's name.
    rows: Vec<CopiedRow>,
}

impl Library {
    pub fn replace_file(&self, actor: &Actor, id: PostId, file: Replacement) -> Result<Undoable> {
        self.require(actor, Privilege::PostsEditContent)?;
        match file {
            Replacement::Upload(staged) => {
                let new_file = self.examine(*staged)?;
                self.replace_with(actor, id, |edit, post| edit.replace_content(post, new_file))
            }
            Replacement::Earlier(content) => self.replace_with(actor, id, |edit, post| {
                let earlier = store::content::former_of(edit.db, id)?;
                if earlier.iter().all(|it| it.content.id != content) {
                    let message = format!(
                        "Post {id} has no such earlier file. It has been put back already, or \
                         deleted for good."
                    );
                    return Err(Problem::NotFound.of(Subject::Content, message));
                }
                edit.switch_content(post, content)
            }),
        }
    }

    fn replace_with(
        &self,
        actor: &Actor,
        id: PostId,
        give: impl FnOnce(&mut Edit, &mut Post) -> Result<()>,
    ) -> Result<Undoable> {
        self.write(actor, |edit| {
            let change = edit.change_file(id, give)?;
            let count = u64::from(change.content.0 != change.content.1);
            edit.keep_for_undo(&[Privilege::PostsEditContent], count, change)
        })
    }

    /// The replaced files that the trash keeps, last replaced first.
    pub fn replaced_files(&self, actor: &Actor, window: Window) -> Result<Page<ReplacedFile>> {
        self.require(actor, Privilege::PostsDelete)?;
        self.view(actor, |view| {
            if actor.edits_only_own_posts() {
                // Each of their posts lists its own.
                return Ok(Page {
                    total: 0,
                    items: Vec::new(),
                });
            }
            let Page { total, items } = store::content::former_in_trash(view.db, window)?;
            let items = load(view, actor, items)?;
            Ok(Page { total, items })
        })
    }

    /// Deletes for good those of the replaced files that the trash keeps, and says how many.
    pub fn purge_replaced_files(&self, actor: &Actor, ids: &[ContentId]) -> Result<u64> {
        self.require(actor, Privilege::LibraryManage)?;
        let count = self.write_to_make_room(actor, |edit| {
            let mut files = store::content::replaced_until(edit.db, Time(i64::MAX))?;
            files.retain(|file| ids.contains(&file.id));
            (files.iter()).try_for_each(|file| store::content::release(edit.db, file))?;
            Ok(files.len() as u64)
        })?;
        self.collect_garbage().map(|()| count)
    }
}

pub fn load(view: &View, actor: &Actor, files: Vec<Former>) -> Result<Vec<ReplacedFile>> {
    let ids = Vec::from_iter(files.iter().map(|file| file.post));
    let cards = posts::load(view, actor, &ids, CARD)?;
    let replaced = files
        .into_iter()
        .zip(cards)
        .map(|(file, card)| ReplacedFile {
            id: file.content.id,
            replaced: file.replaced,
            post: PostDetails {
                post: with_earlier_file(&card.post, file.content),
                ..card
            },
        });
    Ok(replaced.collect())
}

/// It counts as trashed, so that its files have other addresses than they had.
pub fn with_earlier_file(post: &Post, content: Content) -> Post {
    Post {
        state: PostState::Trashed,
        sha256: content.hashes.sha256,
        content: Some(content),
        offline: false,
        custom_thumbnail: None,
        turn: Turn::None,
        ..post.clone()
    }
}

impl Edit<'_> {
    /// Lets `give` replace the file of an active post, and records what that changed.
    pub fn change_file(
        &mut self,
        id: PostId,
        give: impl FnOnce(&mut Self, &mut Post) -> Result<()>,
    ) -> Result<FileChange> {
        let before = posts::existing(self.db, id)?;
        if before.state != PostState::Active {
            let message = format!("Post {id} was deleted. Restore it from the trash first.");
            return Err(Problem::NotFound.of(Subject::Post, message));
        }
        let content = store::post::content_id(self.db, id)?;
        let rows = store::handover::copied_rows(self.db, id)?;
        self.change_post(before.clone(), give)?;
        let after = posts::existing(self.db, id)?;
        Ok(FileChange {
            post: id,
            content: Changed(content, store::post::content_id(self.db, id)?),
            flags: Changed(before.flags, after.flags),
            taken: Changed(before.taken, after.taken),
            turn: Changed(before.turn, after.turn),
            rows: without(store::handover::copied_rows(self.db, id)?, &rows),
        })
    }
}

impl FileChange {
    pub fn undo(&self, edit: &mut Edit) -> Result<Undone> {
        let Changed(old, new) = self.content;
        let post = posts::existing(edit.db, self.post)?;
        let is_as_left =
            post.state.has_bytes() && store::post::content_id(edit.db, post.id)? == new;
        if old == new || !is_as_left || !is_spare(edit, old)? {
            return Ok(Undone::NOTHING);
        }
        edit.change_post(post, |edit, post| {
            let (mut flags, mut taken, mut turn) = (post.flags.clone(), post.taken, post.turn);
            edit.switch_content(post, old)?;
            if self.flags.revert(&mut flags) {
                post.flags = flags;
            }
            if self.turn.revert(&mut turn) {
                post.turn = turn;
            }
            self.taken.revert(&mut taken);
            post.taken = taken;
            (self.rows.iter())
                .try_for_each(|row| store::handover::remove_copied_row(edit.db, post.id, row))
        })?;
        Ok(Undone {
            count: 1,
            is_complete: true,
        })
    }
}

/// Whether the bytes have not been erased, and no active post has them.
fn is_spare(edit: &Edit, id: ContentId) -> Result<bool> {
    let Some(content) = store::content::get(edit.db, id)? else {
        return Ok(false);
    };
    let holder = store::content::post_with_hash(edit.db, HashKind::Sha256, &content.hashes.sha256)?;
    Ok(match holder {
        Some(holder) => posts::existing(edit.db, holder)?.state == PostState::Trashed,
        None => content.stored || edit.library.locate(edit.db, &content).is_ok(),
    })
}
