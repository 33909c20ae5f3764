//! Taking new bytes into the library: which post they become, or already are.

use crate::{
    library::{
        Edit, NewFile,
        posts::{self, content::default_flags},
    },
    model::{FileName, HashKind, Post, PostId, PostState, Privilege, Result, Sha256},
    store::{self, Db},
};

/// What became of a file, by whichever way it came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Added,
    /// Its post had been trashed or deleted, and is back with all that it had then.
    Restored,
    /// An active post has these bytes.
    Duplicate,
    /// A file in place was edited, and its post has the new content.
    Edited,
    /// These bytes were thrown out, with the post or by replacing its content, and stay out.
    Unwanted,
}

impl Outcome {
    pub fn is_new_post(self) -> bool {
        matches!(self, Self::Added | Self::Restored)
    }
}

impl Edit<'_> {
    /// Finds or makes the post for a new file. Bytes that were thrown out return only if `restore`.
    ///
    /// If the outcome is a new post, the caller fills that in and passes it to `finish_post`.
    pub fn admit(&mut self, new_file: NewFile, restore: bool) -> Result<(Post, Outcome)> {
        let sha256 = &new_file.hashes.sha256;
        self.require_admissible(sha256)?;
        match owner_of(self.db, sha256)? {
            Some((post, Outcome::Duplicate)) => {
                self.mend(&post, new_file)?;
                return Ok((post, Outcome::Duplicate));
            }
            Some(unwanted) if !restore => {
                self.mend_trashed(new_file)?;
                return Ok(unwanted);
            }
            _ => {}
        }
        let earlier = store::content::post_with_hash(self.db, HashKind::Sha256, sha256)?;
        let media = new_file.media.clone();
        let content = self.keep(new_file)?;
        let id = match earlier {
            Some(id) => id,
            None => store::post::insert(self.db, None, content, PostState::Active, self.now)?,
        };
        let mut post = posts::existing(self.db, id)?;
        let was_removed = matches!(post.state, PostState::Trashed | PostState::Deleted);
        post.state = PostState::Active;
        post.inbox = true;
        post.flags = default_flags(&media);
        post.taken = post.taken.or(media.taken);
        post.uploader.clone_from(&self.actor.user);
        post.revision.created = self.now;
        (post.archived, post.removed, post.removal_reason) = (None, None, None);
        if was_removed {
            store::revision::bump(self.db, id, self.now)?;
            return Ok((post, Outcome::Restored));
        }
        Ok((post, Outcome::Added))
    }

    /// Adding a name to a post that was there before takes the privilege of adding a source.
    pub fn add_file_name(
        &self,
        post: PostId,
        outcome: Outcome,
        name: Option<FileName>,
    ) -> Result<()> {
        let is_allowed = outcome.is_new_post()
            || outcome != Outcome::Unwanted
                && self.allows(Privilege::PostsEditSource)
                && self.may_change(post)?;
        store::file_name::add(self.db, post, &name.filter(|_| is_allowed))
    }

    /// Bytes that stay out still mend the copy of them that the trash keeps.
    fn mend_trashed(&mut self, new_file: NewFile) -> Result<()> {
        if let Some(content) = store::content::find_stored(self.db, &new_file.hashes.sha256)? {
            let format = content.media.format;
            self.originals
                .extend(new_file.staged.map(|staged| (staged, format)));
        }
        Ok(())
    }
}

/// The post of which these bytes would be a duplicate, or with which they were thrown out.
pub fn owner_of(db: &Db, sha256: &Sha256) -> Result<Option<(Post, Outcome)>> {
    let Some(id) = store::content::post_with_hash(db, HashKind::Sha256, sha256)? else {
        let former = store::content::former_owner(db, sha256)?;
        let former = former.map(|id| posts::existing(db, id)).transpose()?;
        return Ok(former.map(|post| (post, Outcome::Unwanted)));
    };
    let post = posts::existing(db, id)?;
    Ok(match post.state {
        PostState::Active => Some((post, Outcome::Duplicate)),
        PostState::Trashed | PostState::Deleted => Some((post, Outcome::Unwanted)),
        PostState::Known => None,
    })
}
