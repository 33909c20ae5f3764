//! Finding the posts that a Hydrus client names, in any state.

use std::collections::HashSet;

use crate::{
    library::{Edit, posts},
    model::{FileRef, HashKind, Post, PostId, PostState, Problem, Result, Sha256, Subject},
    store::{self, Db},
};

pub fn with_hash(db: &Db, hash: &Sha256) -> Result<Option<PostId>> {
    store::content::post_with_hash(db, HashKind::Sha256, hash)
}

/// `None` for a hash that no post has. An id that none has is an error.
pub fn find(db: &Db, file: FileRef) -> Result<Option<Post>> {
    let id = match file {
        FileRef::Id(id) => Some(id),
        FileRef::Hash(hash) => with_hash(db, &hash)?,
    };
    id.map(|id| posts::existing(db, id)).transpose()
}

/// The posts that there are, each once.
pub fn find_all(db: &Db, files: &[FileRef]) -> Result<Vec<Post>> {
    distinct(files.iter().filter_map(|&file| find(db, file).transpose()))
}

impl Edit<'_> {
    /// The post of a file. A hash that none has gets one that is merely known.
    pub fn find_or_insert(&self, file: FileRef) -> Result<Post> {
        let hash = match file {
            FileRef::Id(id) => return posts::existing(self.db, id),
            FileRef::Hash(hash) => hash,
        };
        let id = match with_hash(self.db, &hash)? {
            Some(id) => id,
            // They would not see the new post, and must not learn of a hidden one.
            None if self.actor.is_limited
                || store::content::hidden_holder(self.db, &hash)?.is_some() =>
            {
                let message = format!("{file} is not in the library. Import it first.");
                return Err(Problem::NotFound.of(Subject::Post, message));
            }
            None => {
                let content = store::content::find_or_insert(self.db, &hash)?;
                // Bytes that were replaced stay unwanted, and stay with their post's history.
                let state = match store::content::former_owner(self.db, &hash)? {
                    Some(_) => PostState::Deleted,
                    None => PostState::Known,
                };
                store::post::insert(self.db, None, content, state, self.now)?
            }
        };
        posts::existing(self.db, id)
    }

    /// Likewise for several, each once.
    pub fn find_or_insert_all(&self, files: &[FileRef]) -> Result<Vec<Post>> {
        distinct(files.iter().map(|&file| self.find_or_insert(file)))
    }

    /// The same for posts that are to be changed in a way that the history does not record.
    pub fn files_to_change(&self, files: &[FileRef]) -> Result<Vec<Post>> {
        let posts = self.find_or_insert_all(files)?;
        posts
            .iter()
            .try_for_each(|post| self.require_may_change(post.id))?;
        Ok(posts)
    }
}

fn distinct(posts: impl Iterator<Item = Result<Post>>) -> Result<Vec<Post>> {
    let mut seen = HashSet::new();
    let is_new = |post: &Result<Post>| post.as_ref().map_or(true, |post| seen.insert(post.id));
    posts.filter(is_new).collect()
}
