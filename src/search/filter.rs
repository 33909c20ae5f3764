//! A post search as either syntax builds it, and how the index answers it.

use std::sync::Arc;

use roaring::RoaringBitmap;

use super::{
    View,
    index::{Column, Mark},
    measure::{Measure, RUN, each_run},
    order::{Criterion, Order},
    syntax::{Direction, RATIO_SCALE, Sort},
    tree::{Cost, Costed, Tree},
};
use crate::{
    model::{Page, PostId, PostState, Result, TagId, Window},
    store::search::{
        Attribute, Condition, Indexed, Listing, Pattern, Ranges,
        attributes::user,
        indexed::{self, Shape},
        rows::Field,
        words::{self, Phrase, TextSource},
    },
};

/// If posts have more than this many of some tags each, their own tags tell soonest which have any.
const DENSE: u64 = if cfg!(test) { 1 } else { 8 };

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
    /// One of its texts fits one of the patterns.
    Text(Indexed, Vec<Pattern>),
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
    /// Of the related posts that are active and in sight.
    RelationCount,
    Field(Field),
    Indexed(Indexed),
}

impl Number {
    /// Times [`RATIO_SCALE`].
    pub const ASPECT_RATIO: Self = Self::Indexed(indexed::ASPECT_RATIO.of(RATIO_SCALE as i64));

    pub fn within(self, ranges: impl Into<Ranges>) -> Filter {
        Leaf::Number(self, ranges.into()).into()
    }
}

/// What posts can be sorted by. Those that lack it come last.
#[derive(Clone, Debug)]
pub enum Ranking {
    Number(Number),
    Text(Indexed),
    Stored(Attribute),
    UploaderName,
    /// By the last of these marks that it has.
    Marks(Vec<Mark>),
    /// By a number for each post id.
    Given(Arc<Column>),
    /// The same, where none lacks it.
    Counts(Vec<u32>),
}

impl Costed for Leaf {
    fn cost(&self) -> Cost {
        match self {
            Self::Tags(_) | Self::Marked(_) | Self::Posts(_) => Cost::Bitmap,
            Self::Number(Number::Id, _) => Cost::Bitmap,
            Self::Number(..) => Cost::Column,
            Self::Text(..) | Self::Stored(..) | Self::Words(..) => Cost::Query,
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
            Leaf::Tags(tags) => self.having(&self.index.tags.with_implying(tags), within),
            Leaf::Marked(mark) => self.index.posts.marked(*mark) & within,
            Leaf::Number(number, ranges) => {
                let mut found = self.measure(*number)?.select(ranges, within);
                if let Number::Indexed(indexed) = number {
                    let others = &self.part(*indexed)?.others;
                    let wanted = others.iter().filter(|it| ranges.contains(it[1]));
                    found |= RoaringBitmap::from_iter(wanted.map(|it| it[0] as u32)) & within;
                }
                found
            }
            Leaf::Text(indexed, patterns) => match self.part(*indexed)? {
                part if part.is_too_large => {
                    let condition = Condition::Text(patterns.clone());
                    indexed.in_sql().select(self.db, &condition, Some(within))?
                }
                part => part.texts.matching(patterns, within),
            },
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

    /// Those of `within` that have one of the tags stored.
    fn having(&self, tags: &RoaringBitmap, within: &RoaringBitmap) -> RoaringBitmap {
        let (taggings, usages) = (&self.index.taggings, self.index.tags.usages());
        let used = |tag: u32| u64::from(usages.get(tag as usize).copied().unwrap_or(0));
        if tags.iter().map(used).sum::<u64>() > DENSE * self.index.posts.active().len() {
            return taggings.having_among(tags, within);
        }
        &*taggings.postings().having(tags.iter().map(TagId)) & within
    }

    pub(super) fn measure(&self, number: Number) -> Result<Measure<'_>> {
        Ok(match number {
            Number::Id => Measure::Id,
            Number::TagCount => Measure::Counts(self.index.taggings.counts().into()),
            Number::RelationCount => Measure::Counts(self.relation_counts()?.into()),
            Number::Field(field) => Measure::Column(self.index.posts.column(field).clone()),
            Number::Indexed(indexed) => match (indexed.shape(), self.part(indexed)?.column.clone())
            {
                (Shape::Total, column) => Measure::Total(column),
                (_, column) => Measure::Column(column),
            },
        })
    }

    fn relation_counts(&self) -> Result<Vec<u32>> {
        let (related, active) = (self.part(indexed::RELATED)?, self.active());
        let posts = related.column.sweep(0, i64::MAX);
        let (mut counts, mut others) = (counts_for(&posts), [0; RUN]);
        let mut count =
            |post: usize, other: i64| counts[post] += u32::from(active.contains(other as u32));
        each_run(&posts, Direction::Ascending, |run| {
            related.column.read(run, &mut others);
            run.iter()
                .zip(others)
                .for_each(|(&post, other)| count(post as usize, other));
        });
        related
            .others
            .iter()
            .for_each(|&[post, other]| count(post as usize, other));
        Ok(counts)
    }

    fn order<'a>(&'a self, search: &'a PostSearch, found: &RoaringBitmap) -> Result<Order<'a>> {
        Order::new(&search.sorts, |ranking| {
            let measure = match ranking {
                Ranking::Number(number) => self.measure(*number)?,
                Ranking::Text(indexed) => {
                    return match self.part(*indexed)? {
                        part if part.is_too_large => {
                            Criterion::stored(self.db, indexed.in_sql(), found)
                        }
                        part => Ok(Criterion::Texts(part)),
                    };
                }
                Ranking::Stored(attribute) => return Criterion::stored(self.db, *attribute, found),
                Ranking::UploaderName => {
                    let (users, mut names) = (Listing::Users.ids(self.db)?, Column::default());
                    user::NAME.rank(self.db, &users, |id, rank| names.set(id, Some(rank)))?;
                    Measure::Through(
                        self.index.posts.column(Field::Uploader).clone(),
                        names.into(),
                    )
                }
                Ranking::Marks(marks) => Measure::Counts(self.places_among(marks, found).into()),
                Ranking::Given(column) => Measure::Column(column.clone()),
                Ranking::Counts(counts) => Measure::Counts(counts.into()),
            };
            Ok(Criterion::Number(measure))
        })
    }

    fn places_among(&self, marks: &[Mark], posts: &RoaringBitmap) -> Vec<u32> {
        let mut places = counts_for(posts);
        for (&mark, place) in marks.iter().zip(1..) {
            each_run(
                &(self.index.posts.marked(mark) & posts),
                Direction::Ascending,
                |run| {
                    run.iter().for_each(|&post| places[post as usize] = place);
                },
            );
        }
        places
    }
}

/// A zero for each id up to the last of these.
fn counts_for(posts: &RoaringBitmap) -> Vec<u32> {
    vec![0; posts.max().map_or(0, |last| last as usize + 1)]
}
