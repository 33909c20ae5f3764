//! Putting matches in order: a page of them, or the neighbours of one, without sorting the rest.

use std::{
    cmp::{Ordering, Reverse},
    collections::BinaryHeap,
    sync::Arc,
};

use roaring::RoaringBitmap;

use super::{
    index::{ABSENT, Column, Part, ZONE},
    measure::{Measure, RUN, each_run},
    shuffle::Shuffle,
    syntax::{Direction, Sort, SortBy},
};
use crate::{
    model::{Page, Result, Window},
    store::{Db, search::Attribute},
};

pub enum Criterion<'a> {
    /// An id without a number comes last in either direction.
    Number(Measure<'a>),
    /// By the least of a post's texts. One without any comes last too.
    Texts(Arc<Part>),
    /// Whatever its letter case.
    Text(Box<dyn Fn(u32) -> &'a str + 'a>),
}

impl Criterion<'_> {
    pub fn stored(db: &Db, attribute: Attribute, ids: &RoaringBitmap) -> Result<Self> {
        let mut column = Column::default();
        attribute.rank(db, ids, |id, rank| column.set(id, Some(rank)))?;
        Ok(Self::Number(match attribute.is_count() {
            true => Measure::Total(column.into()),
            false => Measure::Column(column.into()),
        }))
    }
}

/// A total order: what the criteria leave tied goes by id.
pub struct Order<'a> {
    pub(super) criteria: Vec<(Criterion<'a>, Direction)>,
    pub(super) ids: Direction,
}

/// An id behind its rank by the first criterion, which settles most comparisons.
pub(super) type Entry = (u64, u32);

impl<'a> Order<'a> {
    /// Unless a sort is by id, the highest id wins a tie.
    pub fn new<'s, S: 's>(
        sorts: impl IntoIterator<Item = &'s Sort<S>>,
        criterion: impl Fn(&'s S) -> Result<Criterion<'a>>,
    ) -> Result<Self> {
        let mut order = Self {
            criteria: Vec::new(),
            ids: Direction::Descending,
        };
        for sort in sorts {
            let criterion = match &sort.by {
                SortBy::Key(key) => criterion(key)?,
                SortBy::Shuffle(seed) => Criterion::Number(Measure::Shuffle(Shuffle::new(*seed))),
                // A post search has turned it into a key, and nothing else has tags.
                SortBy::Tagged(_) => continue,
            };
            if matches!(criterion, Criterion::Number(Measure::Id)) {
                order.ids = sort.direction;
                break;
            }
            order.criteria.push((criterion, sort.direction));
        }
        Ok(order)
    }

    pub fn page<T>(&self, ids: &RoaringBitmap, window: Window, wrap: fn(u32) -> T) -> Page<T> {
        let total = ids.len();
        let end = window
            .offset
            .saturating_add(window.limit)
            .min(total as usize);
        let items = if window.offset >= end {
            Vec::new()
        } else if self.criteria.is_empty() {
            self.slice(ids, window.offset, end)
        } else if let (Criterion::Number(Measure::Shuffle(shuffle)), direction) = &self.criteria[0]
            && let Some(mut first) = shuffle.first(ids, *direction, end)
        {
            first.split_off(window.offset)
        } else {
            let mut entries = self.leading(&self.narrowed(ids, end), end);
            if window.offset > 0 {
                entries.select_nth_unstable_by(window.offset, |a, b| self.compare(a, b));
            }
            let page = &mut entries[window.offset..];
            page.sort_unstable_by(|a, b| self.compare(a, b));
            page.iter().map(|&(_, id)| id).collect()
        };
        let items = items.into_iter().map(wrap).collect();
        Page { total, items }
    }

    /// The ids right before and after the place that `id` has, or would have, among them.
    pub fn around(&self, ids: &RoaringBitmap, id: u32) -> (Option<u32>, Option<u32>) {
        if self.criteria.is_empty() {
            let below = ids.range(..id).next_back();
            let above = ids.range(id..).find(|&other| other != id);
            return match self.ids {
                Direction::Ascending => (below, above),
                Direction::Descending => (above, below),
            };
        }
        let ids = &self.narrowed_around(ids, id);
        let mut own = [0];
        self.rank(&[id], &mut own);
        let own = (own[0].cast_unsigned(), id);
        let (mut before, mut after) = (None::<Entry>, None::<Entry>);
        // Nearly all entries lie outside the neighbours found so far.
        let (mut lowest, mut spread) = (0, u64::MAX);
        self.each_entry(ids, |entry| {
            if entry.0.wrapping_sub(lowest) > spread {
                return;
            }
            let (nearest, side) = match self.compare(&entry, &own) {
                Ordering::Equal => return,
                Ordering::Less => (&mut before, Ordering::Less),
                Ordering::Greater => (&mut after, Ordering::Greater),
            };
            if nearest.is_none_or(|it| self.compare(&it, &entry) == side) {
                *nearest = Some(entry);
                lowest = before.map_or(0, |it| it.0);
                spread = after.map_or(u64::MAX, |it| it.0) - lowest;
            }
        });
        (before.map(|it| it.1), after.map(|it| it.1))
    }

    /// The places from `start` to `end`, by id alone.
    pub(super) fn slice(&self, ids: &RoaringBitmap, start: usize, end: usize) -> Vec<u32> {
        let skipped = match self.ids {
            Direction::Ascending => start,
            Direction::Descending => ids.len() as usize - end,
        };
        let lowest = ids.select(skipped as u32).unwrap_or(0);
        let mut page: Vec<_> = ids.range(lowest..).take(end - start).collect();
        if self.ids == Direction::Descending {
            page.reverse();
        }
        page
    }

    /// The first `count` entries, in no order.
    pub(super) fn leading(&self, ids: &RoaringBitmap, count: usize) -> Vec<Entry> {
        // A zone costs as much as some dozens of ids, and holds a wanted one as often as any id is.
        let zones_needed = count as u64 * u64::from(ids.max().unwrap_or(0)) / ids.len();
        let mut entries = match &self.criteria[0] {
            (Criterion::Number(Measure::Column(column)), _) if zones_needed * 32 < ids.len() => {
                self.hopefuls_by_zone(column, ids, count)
            }
            _ => self.hopefuls(ids, count),
        };
        if entries.len() > count {
            self.keep_best(&mut entries, count);
        }
        entries
    }

    /// Entries among which are the first `count`, from a look at every id.
    fn hopefuls(&self, ids: &RoaringBitmap, count: usize) -> Vec<Entry> {
        let room = (2 * count).max(256);
        let mut entries = Vec::with_capacity(room.min(ids.len() as usize));
        let mut worst = u64::MAX;
        self.each_entry(ids, |entry| {
            if entry.0 <= worst {
                entries.push(entry);
                if entries.len() == room {
                    // Ids come in their own order, so a later one loses such a tie.
                    let (rank, _) = self.keep_best(&mut entries, count);
                    worst = rank.saturating_sub(self.ties_go_by_id().into());
                }
            }
        });
        entries
    }

    /// The same from the most promising zones, until no other can hold one of them.
    fn hopefuls_by_zone(&self, column: &Column, ids: &RoaringBitmap, count: usize) -> Vec<Entry> {
        let direction = self.criteria[0].1;
        // Zones that promise the same come in the order of their ids.
        let turn = |zone: u32| {
            if self.ids == Direction::Ascending {
                zone
            } else {
                !zone
            }
        };
        let zone_of = |id: Option<u32>| id.unwrap_or(0) / ZONE as u32;
        let promises = (zone_of(ids.min())..=zone_of(ids.max())).map(|zone| {
            let best =
                column.bounds(zone as usize)[usize::from(direction == Direction::Descending)];
            Reverse((rank_of(best, direction), turn(zone)))
        });
        let mut promises = BinaryHeap::from_iter(promises);
        let (mut entries, mut worst) = (Vec::new(), (u64::MAX, u32::MAX));
        let (mut buffer, mut ranks) = ([0; ZONE], [0; ZONE]);
        while let Some(Reverse(promise)) = promises.pop().filter(|it| it.0 <= worst) {
            let first = turn(promise.1) * ZONE as u32;
            let run = ids
                .range(first..=first + (ZONE as u32 - 1))
                .next_many(&mut buffer);
            self.rank(run, &mut ranks[..run.len()]);
            let found = ranks
                .iter()
                .zip(&*run)
                .map(|(rank, &id)| (rank.cast_unsigned(), id));
            entries.extend(found.filter(|entry| entry.0 <= worst.0));
            if entries.len() > count + count / 4 {
                let (rank, id) = self.keep_best(&mut entries, count);
                let last_turn = if self.ties_go_by_id() {
                    turn(zone_of(Some(id)))
                } else {
                    u32::MAX
                };
                worst = (rank, last_turn);
            }
        }
        entries
    }

    /// Drops all but the first `count` entries, and returns the last of those.
    fn keep_best(&self, entries: &mut Vec<Entry>, count: usize) -> Entry {
        let (_, &mut last, _) =
            entries.select_nth_unstable_by(count - 1, |a, b| self.compare(a, b));
        entries.truncate(count);
        last
    }

    /// Whether nothing but their ids can part two entries of the same rank.
    fn ties_go_by_id(&self) -> bool {
        matches!(self.criteria[..], [(Criterion::Number(_), _)])
    }

    fn each_entry(&self, ids: &RoaringBitmap, mut visit: impl FnMut(Entry)) {
        let mut ranks = [0; RUN];
        each_run(ids, self.ids, |run| {
            self.rank(run, &mut ranks[..run.len()]);
            for (&rank, &id) in ranks.iter().zip(run) {
                visit((rank.cast_unsigned(), id));
            }
        });
    }

    /// Fills `ranks` with the bits of each id's rank by the first criterion.
    fn rank(&self, ids: &[u32], ranks: &mut [i64]) {
        match &self.criteria[0] {
            (Criterion::Number(measure), direction) => {
                measure.read(ids, ranks);
                for value in ranks {
                    *value = rank_of(*value, *direction).cast_signed();
                }
            }
            (Criterion::Texts(part), direction) => {
                for (&id, rank) in ids.iter().zip(ranks) {
                    *rank = rank_of_text(part.texts.least(id), *direction).cast_signed();
                }
            }
            (Criterion::Text(_), _) => ranks.fill(0),
        }
    }

    #[inline]
    fn compare(&self, a: &Entry, b: &Entry) -> Ordering {
        a.0.cmp(&b.0).then_with(|| self.break_tie(a.1, b.1))
    }

    fn break_tie(&self, a: u32, b: u32) -> Ordering {
        let mut orderings = self.criteria.iter().enumerate().map(|it| match it {
            (0, (Criterion::Number(_), _)) => Ordering::Equal,
            (_, (Criterion::Number(measure), direction)) => {
                rank_of(measure.get(a), *direction).cmp(&rank_of(measure.get(b), *direction))
            }
            (_, (Criterion::Texts(part), direction)) => {
                match (part.texts.least(a), part.texts.least(b)) {
                    (Some(a), Some(b)) => direction.apply(a.cmp(b)),
                    (a, b) => a.is_none().cmp(&b.is_none()),
                }
            }
            (_, (Criterion::Text(text), direction)) => {
                let letters = |id| text(id).chars().flat_map(char::to_lowercase);
                direction.apply(letters(a).cmp(letters(b)))
            }
        });
        let decided = orderings.find(|ordering| ordering.is_ne());
        decided.unwrap_or_else(|| self.ids.apply(a.cmp(&b)))
    }
}

/// Lower ranks come first, and [`ABSENT`] wraps around to the highest.
fn rank_of(value: i64, direction: Direction) -> u64 {
    match direction {
        Direction::Ascending => value.wrapping_sub(ABSENT + 1).cast_unsigned(),
        Direction::Descending => i64::MAX.wrapping_sub(value).cast_unsigned(),
    }
}

/// The same by a text's first bytes, so texts of one rank may still differ.
fn rank_of_text(text: Option<&[u8]>, direction: Direction) -> u64 {
    let Some(text) = text else { return u64::MAX };
    let start = u64::from_be_bytes(std::array::from_fn(|at| text.get(at).copied().unwrap_or(0)));
    match direction {
        Direction::Ascending => start,
        Direction::Descending => !start,
    }
}
