//! A post search as either syntax builds it, and how the index answers it.

use std::borrow::Cow;

use roaring::RoaringBitmap;

use super::{
    View,
    index::{Column, Mark},
    measure::{Formula, Measure},
    order::{Criterion, Order},
    syntax::{RATIO_SCALE, Sort},
    tree::{Cost, Costed, Tree},
};
use crate::{
    model::{Page, PostId, PostState, Result, TagId, Window},
    store::search::{
        Attribute, Condition, Ranges,
        rows::Field,
        words::{self, Phrase, TextSource},
    },
};

pub type Filter = Tree<Leaf>;

#[derive(Clone, Debug)]
pub struct PostSearch {
    /// Only posts in one of these states are looked at.
    pub states: Vec<PostState>,
    pub filter: Filter,
    /// What these leave tied comes highest id first.
    pub sorts: Vec<Sort<Ranking>>,
}

#[derive(Clone, Debug)]
pub enum Leaf {
    /// It has one of the tags with these ids, or a tag that implies one.
    Tags(RoaringBitmap),
    Marked(Mark),
    /// It has this number, and that is in the ranges.
    Number(Number, Ranges),
    /// A question for SQLite.
    Stored(Attribute, Condition),
    /// It has the phrase in one of these sources. A tag counts for the tags that imply it too.
    Words(Phrase, Vec<TextSource>),
    /// It is one of the posts with these ids.
    Posts(RoaringBitmap),
}

/// A number that the index has for posts.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    Id,
    /// Of its stored tags.
    TagCount,
    Field(Field),
    Combined(Field, Field, Formula),
}

impl Number {
    pub const AREA: Self = Self::Combined(Field::Width, Field::Height, i64::checked_mul);
    /// Times [`RATIO_SCALE`].
    pub const ASPECT_RATIO: Self = Self::Combined(Field::Width, Field::Height, |width, height| {
        (height > 0).then(|| (width as f64 / height as f64 * RATIO_SCALE + 0.5) as i64)
    });

    pub fn within(self, ranges: impl Into<Ranges>) -> Filter {
        Leaf::Number(self, ranges.into()).into()
    }
}

/// What posts can be sorted by. Those that lack it come last.
#[derive(Clone, Debug)]
pub enum Ranking {
    Number(Number),
    Stored(Attribute),
    /// By which of these marks it has. Each weighs more than all before it.
    Marks(Vec<Mark>),
    /// By a number for each post id.
    Given(Column),
}

impl Costed for Leaf {
    fn cost(&self) -> Cost {
        match self {
            Self::Tags(_) | Self::Marked(_) | Self::Posts(_) => Cost::Bitmap,
            Self::Number(Number::Id, _) => Cost::Bitmap,
            Self::Number(..) => Cost::Column,
            Self::Stored(..) | Self::Words(..) => Cost::Query,
        }
    }
}

impl View<'_> {
    /// The ids of all matches.
    pub fn matches(&self, search: &PostSearch) -> Result<RoaringBitmap> {
        let select = |leaf: &Leaf, within: &RoaringBitmap| self.select(leaf, within);
        match search.states.as_slice() {
            [PostState::Active] => search.filter.evaluate(self.active(), &select),
            states => search.filter.evaluate(&self.in_states(states), &select),
        }
    }

    pub fn run(&self, search: &PostSearch, window: Window) -> Result<Page<PostId>> {
        let found = self.matches(search)?;
        Ok(self.order(search, &found)?.page(&found, window, PostId))
    }

    /// The matches right before and after a post, which need not be one itself.
    pub fn neighbours(
        &self,
        search: &PostSearch,
        post: PostId,
    ) -> Result<(Option<PostId>, Option<PostId>)> {
        let mut found = self.matches(search)?;
        found.insert(post.0);
        let (before, after) = self.order(search, &found)?.around(&found, post.0);
        Ok((before.map(PostId), after.map(PostId)))
    }

    fn select(&self, leaf: &Leaf, within: &RoaringBitmap) -> Result<RoaringBitmap> {
        Ok(match leaf {
            Leaf::Tags(tags) => {
                let tags = self.index.tags.with_implying(tags);
                &*self
                    .index
                    .taggings
                    .postings()
                    .having(tags.iter().map(TagId))
                    & within
            }
            Leaf::Marked(mark) => self.index.posts.marked(*mark) & within,
            Leaf::Number(number, ranges) => self.measure(*number).select(ranges, within),
            Leaf::Stored(attribute, condition) => {
                attribute.select(self.db, condition, Some(within))?
            }
            Leaf::Words(phrase, sources) => {
                let found = words::find(self.db, phrase, sources)?;
                self.select(&Leaf::Tags(found.tags), within)? | (found.posts & within)
            }
            Leaf::Posts(posts) => posts & within,
        })
    }

    pub(super) fn measure(&self, number: Number) -> Measure<'_> {
        let column = |field| self.index.posts.column(field);
        match number {
            Number::Id => Measure::Id,
            Number::TagCount => Measure::Counts(self.index.taggings.counts()),
            Number::Field(field) => Measure::Column(Cow::Borrowed(column(field))),
            Number::Combined(first, second, formula) => {
                Measure::Combined(column(first), column(second), formula)
            }
        }
    }

    fn order<'a>(&'a self, search: &'a PostSearch, found: &RoaringBitmap) -> Result<Order<'a>> {
        Order::new(&search.sorts, |ranking| {
            let measure = match ranking {
                Ranking::Number(number) => self.measure(*number),
                Ranking::Stored(attribute) => return Criterion::stored(self.db, *attribute, found),
                Ranking::Marks(marks) => Measure::Column(Cow::Owned(self.weights(marks, found))),
                Ranking::Given(column) => Measure::Column(Cow::Borrowed(column)),
            };
            Ok(Criterion::Number(measure))
        })
    }

    fn weights(&self, marks: &[Mark], posts: &RoaringBitmap) -> Column {
        let mut weights: Column = posts.iter().map(|post| (post, 0)).collect();
        for (place, &mark) in marks.iter().enumerate() {
            for post in self.index.posts.marked(mark) & posts {
                weights.set(post, weights.get(post).map(|it| it | 1 << place));
            }
        }
        weights
    }
}
