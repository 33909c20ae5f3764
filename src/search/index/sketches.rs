//! The sketch of each post's fingerprint, for the first look of a reverse search.

use roaring::RoaringBitmap;

use super::slot;
use crate::model::{Fingerprint, PostId, Sketch};

#[derive(Default)]
pub struct Sketches {
    /// The posts that have one.
    pub(super) posts: RoaringBitmap,
    /// By post.
    pub(super) sketches: Vec<Sketch>,
}

impl Sketches {
    pub fn set(&mut self, post: PostId, fingerprint: Option<&Fingerprint>) {
        if let Some(fingerprint) = fingerprint {
            self.posts.insert(post.0);
            *slot(&mut self.sketches, post.0 as usize) = fingerprint.sketch();
        } else {
            self.posts.remove(post.0);
        }
    }

    /// Those of the posts that have one, by id.
    pub fn of(&self, posts: &RoaringBitmap) -> impl Iterator<Item = (u32, &Sketch)> + use<'_> {
        let posts = (&self.posts & posts).into_iter();
        posts.map(|post| (post, &self.sketches[post as usize]))
    }
}

impl PartialEq for Sketches {
    fn eq(&self, other: &Self) -> bool {
        self.of(&self.posts).eq(other.of(&other.posts))
    }
}
