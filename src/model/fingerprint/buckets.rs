//! Sketches sorted into buckets by a few of their bits, so that a probe need not meet them all.
//!
//! A copy's sketch differs from its original's mostly where a frequency is weak, and the probe knows
//! which those are. So it looks in its own bucket, and in those that differ in its weak bits.

use super::{Sketch, pattern::Pattern, spectrum::inverted_signs};
use crate::model::Orientation;

/// For each table, the bits of a sketch's first word that name its bucket: the lowest frequencies,
/// which a crop changes least, and the next, which tell screenshots and pages of text apart.
const KEYS: [u64; 2] = [0x0000_0003_0f0f_1e1c, 0x0003_0f1c_3030_6060];
const BUCKETS: usize = 1 << KEYS[0].count_ones();
/// The first horizontal and the first vertical frequency.
const ACROSS: u64 = 1 << 1;
const DOWN: u64 = 1 << 8;

#[derive(Clone)]
pub struct Buckets {
    /// For each bucket of each table, where its entries begin.
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

/// A sketch's first word lies beside its id, so that most strangers need not be fetched.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Entry {
    /// With its [`flips`] inverted.
    pub word: u64,
    pub id: u32,
}

/// A bucket to look in for a pattern.
#[derive(Clone, Copy)]
pub(super) struct Look<'a> {
    pub pattern: &'a Pattern,
    pub bucket: usize,
    /// The [`flips`] of the word that led there.
    pub flips: u64,
    /// The strengths of the bits in which that word differs from the pattern's, added up.
    cost: u8,
}

/// How far from its own bucket a probe looks, in each table.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// The most that a [`Look`] may cost.
    cost: u8,
    buckets: usize,
}

impl Buckets {
    pub fn new<'a>(sketches: impl Iterator<Item = (u32, &'a Sketch)> + Clone) -> Self {
        let mut starts = vec![0; KEYS.len() * BUCKETS + 1];
        for (_, sketch) in sketches.clone() {
            for bucket in buckets(sketch.0[0]) {
                starts[bucket + 1] += 1;
            }
        }
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut entries = vec![Entry::default(); starts[KEYS.len() * BUCKETS] as usize];
        let mut ends = starts.clone();
        for (id, &Sketch([first, ..])) in sketches {
            for bucket in buckets(first) {
                let word = first ^ flips(first);
                entries[ends[bucket] as usize] = Entry { word, id };
                ends[bucket] += 1;
            }
        }
        Self { starts, entries }
    }

    #[inline(always)]
    pub(super) fn entries(&self, bucket: usize) -> &[Entry] {
        &self.entries[self.starts[bucket] as usize..self.starts[bucket + 1] as usize]
    }
}

impl Reach {
    pub const fn new(cost: u8, buckets: usize) -> Self {
        Self { cost, buckets }
    }

    /// Adds the pattern's own buckets, and those of each cheap enough choice of its bits inverted,
    /// the weakest bits first.
    #[inline(always)]
    pub fn add_looks<'a>(self, pattern: &'a Pattern, looks: &mut Vec<Look<'a>>) {
        if self.buckets == 0 {
            return;
        }
        for (table, bucket) in buckets(pattern.signs[0]).into_iter().enumerate() {
            let first = looks.len();
            looks.push(Look {
                pattern,
                bucket,
                flips: flips(pattern.signs[0]),
                cost: 0,
            });
            if self.buckets == 1 {
                continue;
            }
            let bits = (0..64).filter(|bit| (KEYS[table] | ACROSS | DOWN) >> bit & 1 == 1);
            let mut bits = Vec::from_iter(bits.map(|bit| (pattern.strength(bit), 1 << bit)));
            bits.sort_unstable();
            for (cost, bit) in bits {
                // Inverting a bit of any word changes its bucket and its flips in the same way.
                let moved = buckets(bit)[table] % BUCKETS;
                for at in first..looks.len() {
                    let near = looks[at];
                    if near.cost + cost <= self.cost && looks.len() - first < self.buckets {
                        looks.push(Look {
                            pattern,
                            bucket: near.bucket ^ moved,
                            flips: near.flips ^ flips(bit),
                            cost: near.cost + cost,
                        });
                    }
                }
            }
        }
    }
}

/// The bits to invert so that a picture and its mirror images all give one word.
#[inline(always)]
pub(super) fn flips(word: u64) -> u64 {
    inverted_signs(Orientation {
        transpose: false,
        flip_x: word & ACROSS != 0,
        flip_y: word & DOWN != 0,
    })
}

/// The bucket of a first word in each table.
#[inline(always)]
fn buckets(word: u64) -> [usize; KEYS.len()] {
    let (word, mut buckets) = (word ^ flips(word), [0; KEYS.len()]);
    for table in 0..KEYS.len() {
        let mut key = KEYS[table];
        buckets[table] = table;
        for _ in 0..BUCKETS.ilog2() {
            buckets[table] = buckets[table] << 1 | (word >> key.trailing_zeros() & 1) as usize;
            key &= key - 1;
        }
    }
    buckets
}
