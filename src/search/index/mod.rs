//! The index: all that post searches need often, in memory, as of one row of the change log.
//!
//! A clone shares all that is large with its original, until one of the two changes it. So the index
//! can move on while a slow search still reads its older state.

mod column;
mod file;
mod names;
mod part;
mod parts;
mod postings;
mod posts;
mod sketches;
pub mod snapshot;
mod taggings;
mod tags;
mod text_list;
mod texts;

use std::sync::Arc;

use roaring::RoaringBitmap;

pub use self::{
    column::{ABSENT, Column, ZONE},
    part::Part,
    parts::Parts,
    posts::{Mark, Posts},
    sketches::Sketches,
    taggings::Taggings,
    tags::Tags,
    texts::Texts,
};
use super::scope::Scopes;
use crate::{
    model::{PostId, Result, TagId},
    store::{
        Db,
        search::{
            changes::{self, Change, Position},
            rows,
        },
    },
};

/// How many changed rows one statement reads.
const BATCH: usize = 4096;

#[derive(Clone)]
pub struct Index {
    pub position: Position,
    pub posts: Arc<Posts>,
    pub taggings: Arc<Taggings>,
    pub tags: Arc<Tags>,
    /// How many changes to tags and taggings it has followed.
    pub tag_changes: u64,
    pub parts: Parts,
    pub scopes: Scopes,
}

impl Index {
    pub fn build(db: &Db) -> Result<Self> {
        let position = changes::head(db)?;
        let mut posts = Posts::default();
        rows::posts(db, None, |row| posts.insert(&row))?;
        let mut taggings = taggings::Builder::default();
        rows::taggings(db, |post, tags| taggings.add(post, tags))?;
        let taggings = taggings.finish();
        let tags = Tags::load(db)?.with_usages(taggings.tally(posts.active()));
        Ok(Self::of(position, posts, taggings, tags))
    }

    fn of(position: Position, posts: Posts, taggings: Taggings, tags: Tags) -> Self {
        Self {
            position,
            posts: posts.into(),
            taggings: taggings.into(),
            tags: tags.into(),
            tag_changes: 0,
            parts: Parts::default(),
            scopes: Scopes::default(),
        }
    }

    /// Follows the log, which must reach back to the index's position, to its end.
    /// A failure would leave the index half changed, so then it is gone.
    pub fn catch_up(mut self, db: &Db) -> Result<Self> {
        let (mut posts, mut tags) = (RoaringBitmap::new(), RoaringBitmap::new());
        changes::since(db, self.position, |change| match change {
            Change::Post(post) => drop(posts.insert(post.0)),
            Change::Tag(tag) => drop(tags.insert(tag.0)),
            Change::Tagging { post, tag, added } => {
                self.tag_changes += 1;
                let is_news = Arc::make_mut(&mut self.taggings).set(post, tag, added);
                if is_news && self.posts.active().contains(post.0) {
                    Arc::make_mut(&mut self.tags).count(tag, added);
                }
            }
        })?;
        for batch in Vec::from_iter(posts.iter().map(PostId)).chunks(BATCH) {
            self.refresh_posts(db, batch)?;
        }
        for batch in Vec::from_iter(tags.iter().map(TagId)).chunks(BATCH) {
            Arc::make_mut(&mut self.tags).refresh(db, batch)?;
        }
        self.tag_changes += tags.len();
        self.position = changes::head(db)?;
        Ok(self)
    }

    fn refresh_posts(&mut self, db: &Db, changed: &[PostId]) -> Result<()> {
        let active = |posts: &Posts, post: &PostId| posts.active().contains(post.0);
        let before: Vec<_> = changed.iter().map(|it| active(&self.posts, it)).collect();
        let mut rows = Vec::new();
        rows::posts(db, Some(changed), |row| rows.push(row))?;
        Arc::make_mut(&mut self.posts).replace(changed, &rows);
        for (post, was_active) in changed.iter().zip(before) {
            if active(&self.posts, post) != was_active {
                for tag in self.taggings.tags(*post) {
                    Arc::make_mut(&mut self.tags).count(tag, !was_active);
                }
            }
        }
        Ok(())
    }

    /// The names of the parts in which two indexes differ.
    pub fn differences(&self, other: &Self) -> Vec<&'static str> {
        let parts = [
            ("posts", self.posts == other.posts),
            ("the tags of posts", self.taggings == other.taggings),
            ("tags", self.tags == other.tags),
        ];
        let differing = parts.into_iter().filter(|(_, same)| !same);
        differing.map(|(part, _)| part).collect()
    }
}

/// The item at a place, in a list that grows to have that place.
fn slot<T: Default>(items: &mut Vec<T>, at: usize) -> &mut T {
    if items.len() <= at {
        reserve(items, at + 1);
        items.resize_with(at + 1, T::default);
    }
    &mut items[at]
}

/// Makes room for a length. Doubling, as `Vec` does, would waste up to half of the index's memory.
fn reserve<T>(items: &mut Vec<T>, length: usize) {
    if items.capacity() < length {
        items.reserve_exact(length + length / 8 - items.len());
    }
}
