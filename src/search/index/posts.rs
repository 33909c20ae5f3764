//! Every post's marks as bitmaps, and its most used numbers as columns.

use std::{collections::BTreeMap, io, sync::Arc};

use roaring::{MultiOps, RoaringBitmap};

use super::{
    Column,
    file::{Input, Output, Saved},
};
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

#[derive(Clone, PartialEq)]
pub struct Posts {
    /// It has every mark.
    pub(super) marks: BTreeMap<Mark, RoaringBitmap>,
    columns: [Arc<Column>; Field::ALL.len()],
    /// Of the active posts.
    total_size: u64,
}

impl Default for Posts {
    fn default() -> Self {
        Self {
            marks: Mark::all().map(|it| (it, RoaringBitmap::new())).collect(),
            columns: Default::default(),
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

    pub fn column(&self, field: Field) -> &Arc<Column> {
        &self.columns[field as usize]
    }

    /// In any state.
    pub fn all(&self) -> RoaringBitmap {
        let in_state = |&state| self.marked(Mark::State(state));
        PostState::ALL.iter().map(in_state).union()
    }

    pub fn total_size(&self) -> u64 {
        self.total_size
    }

    /// Adds a post that has no marks.
    pub fn insert(&mut self, row: &PostRow) {
        for mark in Mark::of(row) {
            self.marks.entry(mark).or_default().insert(row.id.0);
        }
        self.set_fields(row.id, row.fields);
        if row.state == PostState::Active {
            self.total_size += self.size(row.id);
        }
    }

    /// Both are in rising order. A post without a row is gone.
    pub fn replace(&mut self, posts: &[PostId], rows: &[PostRow]) {
        for &post in posts {
            if self.active().contains(post.0) {
                self.total_size -= self.size(post);
            }
            for marked in self.marks.values_mut() {
                marked.remove(post.0);
            }
            match rows.binary_search_by_key(&post, |row| row.id) {
                Ok(at) => self.insert(&rows[at]),
                Err(_) => self.set_fields(post, Default::default()),
            }
        }
    }

    fn set_fields(&mut self, post: PostId, values: [Option<i64>; Field::ALL.len()]) {
        for (column, value) in self.columns.iter_mut().zip(values) {
            Column::update(column, post.0, value);
        }
    }

    fn size(&self, post: PostId) -> u64 {
        let size = self.column(Field::Size).get(post.0);
        size.map_or(0, i64::unsigned_abs)
    }
}

impl Saved for Posts {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        output.value(self.total_size)?;
        self.marks.values().try_for_each(|it| it.write(output))?;
        self.columns.iter().try_for_each(|it| it.write(output))
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        let mut posts = Self {
            total_size: input.value()?,
            ..Self::default()
        };
        for marked in posts.marks.values_mut() {
            *marked = Saved::read(input)?;
        }
        for column in &mut posts.columns {
            *column = Saved::read(input)?;
        }
        Ok(posts)
    }
}
