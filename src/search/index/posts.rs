//! Every post's marks as bitmaps, and its numbers and times as columns.

use std::collections::BTreeMap;

use roaring::RoaringBitmap;

use super::{Column, Sketches};
use crate::{
    model::{Format, PostId, PostState, PostType, Safety},
    store::search::rows::{Field, PostRow, Trait},
};

/// Something that a post is or has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    State(PostState),
    Safety(Safety),
    Type(PostType),
    Format(Format),
    Trait(Trait),
}

impl Mark {
    pub const ACTIVE: Self = Self::State(PostState::Active);

    fn all() -> impl Iterator<Item = Self> {
        let states = PostState::ALL.iter().copied().map(Self::State);
        states
            .chain(Safety::ALL.iter().copied().map(Self::Safety))
            .chain(PostType::ALL.iter().copied().map(Self::Type))
            .chain(Format::ALL.iter().copied().map(Self::Format))
            .chain(Trait::ALL.map(Self::Trait))
    }

    fn of(row: &PostRow) -> impl Iterator<Item = Self> {
        let traits = Trait::ALL.into_iter().zip(row.traits);
        [Self::State(row.state), Self::Safety(row.safety)]
            .into_iter()
            .chain(row.kind.map(Self::Type))
            .chain(row.format.map(Self::Format))
            .chain(traits.filter_map(|(it, held)| held.then_some(Self::Trait(it))))
    }
}

#[derive(PartialEq)]
pub struct Posts {
    /// It has every mark.
    pub(super) marks: BTreeMap<Mark, RoaringBitmap>,
    pub(super) columns: [Column; Field::ALL.len()],
    pub(super) sketches: Sketches,
    /// Of the active posts.
    pub(super) total_size: u64,
}

impl Default for Posts {
    fn default() -> Self {
        Self {
            marks: Mark::all().map(|it| (it, RoaringBitmap::new())).collect(),
            columns: Default::default(),
            sketches: Sketches::default(),
            total_size: 0,
        }
    }
}

impl Posts {
    pub fn marked(&self, mark: Mark) -> &RoaringBitmap {
        &self.marks[&mark]
    }

    pub fn active(&self) -> &RoaringBitmap {
        self.marked(Mark::ACTIVE)
    }

    pub fn column(&self, field: Field) -> &Column {
        &self.columns[field as usize]
    }

    pub fn sketches(&self) -> &Sketches {
        &self.sketches
    }

    pub fn total_size(&self) -> u64 {
        self.total_size
    }

    /// Adds a post that is not here.
    pub fn insert(&mut self, row: &PostRow) {
        for mark in Mark::of(row) {
            self.marks.entry(mark).or_default().insert(row.id.0);
        }
        for (column, value) in self.columns.iter_mut().zip(row.fields) {
            column.set(row.id.0, value);
        }
        self.sketches.set(row.id, row.fingerprint.as_ref());
        if row.state == PostState::Active {
            self.total_size += self.size(row.id);
        }
    }

    pub fn remove(&mut self, post: PostId) {
        if self.active().contains(post.0) {
            self.total_size -= self.size(post);
        }
        for posts in self.marks.values_mut() {
            posts.remove(post.0);
        }
        for column in &mut self.columns {
            column.set(post.0, None);
        }
        self.sketches.set(post, None);
    }

    fn size(&self, post: PostId) -> u64 {
        let size = self.column(Field::Size).get(post.0);
        size.map_or(0, i64::unsigned_abs)
    }
}
