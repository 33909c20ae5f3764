//! A number for each id, wherever it comes from, read a run of ids at a time.

use std::{borrow::Cow, sync::Arc};

use roaring::RoaringBitmap;

use super::{
    index::{ABSENT, Column},
    shuffle::Shuffle,
    syntax::Direction,
};
use crate::{model::ids_in, store::search::Ranges};

/// How many neighbouring ids make up a run. A run's ids and values stay in the nearest cache.
pub const RUN: usize = 2048;

#[derive(Clone)]
pub enum Measure<'a> {
    Id,
    Shuffle(Shuffle),
    /// By id.
    Counts(Cow<'a, [u32]>),
    Column(Arc<Column>),
    /// It is 0 where the column has no value.
    Total(Arc<Column>),
    /// What the second column has for the id that the first has.
    Through(Arc<Column>, Arc<Column>),
}

impl Measure<'_> {
    /// Fills `values`, which is as long as `ids`.
    pub fn read(&self, ids: &[u32], values: &mut [i64]) {
        let pairs = ids.iter().zip(&mut *values);
        match self {
            Self::Id => pairs.for_each(|(&id, value)| *value = id.into()),
            Self::Shuffle(order) => pairs.for_each(|(&id, value)| *value = order.place(id).into()),
            Self::Counts(counts) => pairs.for_each(|(&id, value)| {
                *value = counts.get(id as usize).map_or(0, |&it| it.into());
            }),
            Self::Column(column) => column.read(ids, values),
            Self::Total(column) => {
                column.read(ids, values);
                for value in values {
                    *value = if *value == ABSENT { 0 } else { *value };
                }
            }
            Self::Through(first, second) => {
                first.read(ids, values);
                let ids = values
                    .iter()
                    .map(|&id| u32::try_from(id).unwrap_or(u32::MAX));
                second.read(&Vec::from_iter(ids), values);
            }
        }
    }

    pub fn get(&self, id: u32) -> i64 {
        let mut value = [ABSENT];
        self.read(&[id], &mut value);
        value[0]
    }

    /// Those of `within` whose number is in the ranges.
    pub fn select(&self, ranges: &Ranges, within: &RoaringBitmap) -> RoaringBitmap {
        match (self, ranges.as_slice()) {
            (Self::Id, ranges) => {
                let mut ids = RoaringBitmap::new();
                let last = i64::from(within.max().unwrap_or(0));
                for range in ranges
                    .iter()
                    .filter(|it| *it.start() <= last && *it.end() >= 0)
                {
                    ids |= ids_in(*range.start().max(&0) as u32..=*range.end().min(&last) as u32);
                }
                ids & within
            }
            (Self::Column(column), [only]) if column.is_worth_sweeping(within.len()) => {
                column.sweep(*only.start(), *only.end()) & within
            }
            (Self::Total(column), [only]) if column.is_worth_sweeping(within.len()) => {
                let found = column.sweep(*only.start(), *only.end());
                match only.contains(&0) {
                    true => within - (column.sweep(ABSENT, i64::MAX) - found),
                    false => found & within,
                }
            }
            (_, [only]) => {
                let (low, high) = (*only.start().max(&(ABSENT + 1)), *only.end());
                self.scan(within, |value| (low <= value) & (value <= high))
            }
            _ => self.scan(within, |value| value != ABSENT && ranges.contains(value)),
        }
    }

    /// The sum of the numbers that the ids have.
    pub fn sum(&self, ids: &RoaringBitmap) -> i64 {
        let (mut values, mut sum) = ([0; RUN], 0i64);
        each_run(ids, Direction::Ascending, |run| {
            self.read(run, &mut values[..run.len()]);
            let known = values[..run.len()].iter().filter(|&&it| it != ABSENT);
            sum = known.fold(sum, |sum, &it| sum.saturating_add(it));
        });
        sum
    }

    /// Those of `within` whose number, which may be [`ABSENT`], is wanted.
    pub fn scan(&self, within: &RoaringBitmap, wanted: impl Fn(i64) -> bool) -> RoaringBitmap {
        let mut words = vec![0u64; within.max().map_or(0, |it| it as usize / 64 + 1)];
        let (mut values, mut last, mut word) = ([ABSENT; RUN], 0, 0);
        each_run(within, Direction::Ascending, |ids| {
            self.read(ids, &mut values[..ids.len()]);
            // No branch depends on the values, which a processor could not predict.
            for (&id, &value) in ids.iter().zip(&values) {
                let at = id as usize / 64;
                word = if at == last { word } else { 0 } | u64::from(wanted(value)) << (id % 64);
                (words[at], last) = (word, at);
            }
        });
        let bytes: Vec<_> = words.into_iter().map(u64::to_le_bytes).collect();
        RoaringBitmap::from_lsb0_bytes(0, bytes.as_flattened())
    }
}

/// Hands over all the ids in order, at most [`RUN`] at a time.
pub fn each_run(ids: &RoaringBitmap, direction: Direction, mut visit: impl FnMut(&[u32])) {
    let mut buffer = [0; RUN];
    let Some(last) = ids.max() else { return };
    if direction == Direction::Ascending {
        let mut ids = ids.iter();
        while let run @ [_, ..] = ids.next_many(&mut buffer) {
            visit(run);
        }
        return;
    }
    // Roaring reads in bulk only forwards.
    for first in (0..=last / RUN as u32).rev().map(|run| run * RUN as u32) {
        let run = ids
            .range(first..=first + (RUN as u32 - 1))
            .next_many(&mut buffer);
        run.reverse();
        visit(run);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_of_ids_that_spans_whole_blocks_is_read_whole() {
        for direction in [Direction::Ascending, Direction::Descending] {
            let mut count = 0;
            each_run(&ids_in(1..=200_000), direction, |run| count += run.len());
            assert_eq!(count, 200_000);
        }
    }
}
