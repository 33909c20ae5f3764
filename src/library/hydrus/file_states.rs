//! Moving the files that a Hydrus client names between the inbox, the archive, the trash and
//! deletion. A file that is already where it is sent, or cannot go there, is passed over.

use crate::{
    library::{Library, posts::file_refs},
    model::{Actor, FileRef, PostState, Privilege, Problem, Result, Subject},
    store,
};

impl Library {
    /// A file that the library does not have gets a record that it is unwanted.
    pub fn trash_files(
        &self,
        actor: &Actor,
        files: &[FileRef],
        reason: Option<&str>,
    ) -> Result<()> {
        self.require(actor, Privilege::PostsDelete)?;
        self.write_to_make_room(actor, |edit| {
            for mut post in edit.find_or_insert_all(files)? {
                let reason = reason.map(str::to_owned);
                match post.state {
                    PostState::Active => edit.trash(post, reason)?,
                    PostState::Known => {
                        post.removal_reason = reason;
                        edit.purge(post)?;
                    }
                    PostState::Trashed | PostState::Deleted => {}
                }
            }
            Ok(())
        })
    }

    /// Deletes for good, and records that the files are unwanted. One in place stays where it is.
    pub fn purge_files(
        &self,
        actor: &Actor,
        files: &[FileRef],
        reason: Option<&str>,
    ) -> Result<()> {
        self.require(actor, Privilege::PostsDelete)?;
        self.require(actor, Privilege::LibraryManage)?;
        self.write_to_make_room(actor, |edit| {
            for mut post in edit.find_or_insert_all(files)? {
                if post.state == PostState::Active {
                    edit.trash(post.clone(), None)?;
                }
                post.removal_reason = reason.map(str::to_owned).or(post.removal_reason);
                edit.purge(post)?;
            }
            Ok(())
        })?;
        self.collect_garbage()
    }

    pub fn restore_files(&self, actor: &Actor, files: &[FileRef]) -> Result<()> {
        self.require(actor, Privilege::PostsDelete)?;
        self.write(actor, |edit| {
            let posts = file_refs::find_all(edit.db, files)?.into_iter();
            let mut trashed = posts.filter(|post| post.state == PostState::Trashed);
            trashed.try_for_each(|post| edit.restore(post))
        })
    }

    /// Lets files that were deleted for good, or replaced in their posts, be imported again.
    pub fn forget_deletions(&self, actor: &Actor, files: &[FileRef]) -> Result<()> {
        self.require(actor, Privilege::PostsDelete)?;
        self.write(actor, |edit| {
            for file in files {
                if let FileRef::Hash(hash) = file
                    && store::content::former_owner(edit.db, hash)?.is_some()
                {
                    edit.find_or_insert(*file)?;
                }
            }
            for mut post in file_refs::find_all(edit.db, files)? {
                if post.state == PostState::Deleted {
                    edit.require_may_change(post.id)?;
                    (post.state, post.removed, post.removal_reason) =
                        (PostState::Known, None, None);
                    store::post::update(edit.db, &post)?;
                }
            }
            Ok(())
        })
    }

    pub fn set_inbox(&self, actor: &Actor, files: &[FileRef], inbox: bool) -> Result<()> {
        self.require(actor, Privilege::PostsEditTags)?;
        self.write(actor, |edit| {
            for mut post in file_refs::find_all(edit.db, files)? {
                if post.state.has_bytes() && post.inbox != inbox {
                    edit.require_may_change(post.id)?;
                    (post.inbox, post.archived) = (inbox, (!inbox).then_some(edit.now));
                    store::post::update(edit.db, &post)?;
                }
            }
            Ok(())
        })
    }

    /// Refuses any file that is not an active post.
    pub fn require_active(&self, actor: &Actor, files: &[FileRef]) -> Result<()> {
        self.require(actor, Privilege::PostsView)?;
        self.read(actor, |db| {
            for &file in files {
                if file_refs::find(db, file)?.is_none_or(|post| post.state != PostState::Active) {
                    let message =
                        format!("{file} is not in \"my files\". Import or undelete it first.");
                    return Err(Problem::Invalid.of(Subject::Post, message));
                }
            }
            Ok(())
        })
    }
}
