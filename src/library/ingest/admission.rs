//! Taking new bytes into the library: which post they become, or already are.

use crate::{
    library::{
        Edit, NewFile,
        posts::{self, content::default_flags},
    },
    model::{HashKind, Post, PostId, PostState, Result},
    store,
};

/// What became of a new file.
pub enum Admission {
    /// The post is active now. The caller fills it in and passes it to [`Edit::finish_post`].
    Added(Post),
    /// Likewise, for a post that had been trashed or deleted, and that has what it had then.
    Revived(Post),
    /// An active post has these bytes.
    Duplicate(PostId),
    /// These bytes were thrown out, with this post or by replacing its content.
    Unwanted(PostId),
}

impl Edit<'_> {
    /// Finds or makes the post for a new file. Bytes that were thrown out return only if `revive`.
    pub fn admit(&mut self, new_file: NewFile, revive: bool) -> Result<Admission> {
        let sha256 = &new_file.hashes.sha256;
        let holder = store::content::post_with_hash(self.db, HashKind::Sha256, sha256)?;
        let holder = holder.map(|id| posts::existing(self.db, id)).transpose()?;
        let was_removed = match &holder {
            Some(post) if post.state == PostState::Active => {
                self.mend(post, new_file)?;
                return Ok(Admission::Duplicate(post.id));
            }
            Some(post) if post.state == PostState::Known => false,
            Some(post) if !revive => return self.turn_away(new_file, post.id),
            Some(_) => true,
            None => match store::content::former_owner(self.db, sha256)? {
                Some(owner) if !revive => return self.turn_away(new_file, owner),
                _ => false,
            },
        };
        let media = new_file.media.clone();
        let content = self.keep(new_file)?;
        let id = match holder {
            Some(post) => post.id,
            None => store::post::insert(self.db, None, content, PostState::Active, self.now)?,
        };
        let mut post = posts::existing(self.db, id)?;
        post.state = PostState::Active;
        post.inbox = true;
        post.flags = default_flags(&media);
        post.taken = post.taken.or(media.taken);
        post.uploader.clone_from(&self.actor.user);
        post.revision.created = self.now;
        (post.archived, post.removed, post.removal_reason) = (None, None, None);
        if was_removed {
            store::revision::bump(self.db, id, self.now)?;
            return Ok(Admission::Revived(post));
        }
        Ok(Admission::Added(post))
    }

    /// Bytes that stay out still mend the copy of them that the trash keeps.
    fn turn_away(&mut self, new_file: NewFile, post: PostId) -> Result<Admission> {
        if let Some(content) = store::content::find_stored(self.db, &new_file.hashes.sha256)? {
            let format = content.media.format;
            self.originals
                .extend(new_file.staged.map(|staged| (staged, format)));
        }
        Ok(Admission::Unwanted(post))
    }
}
