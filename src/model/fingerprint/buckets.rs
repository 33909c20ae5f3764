//! Sketches sorted into buckets by a few of their bits, so that a probe need not meet them all.
//!
//! A copy's sketch differs from its original's mostly where a frequency is weak, and the probe knows
//! which those are. So it looks in its own bucket, and in those that differ in its weak bits.

use super::{Sketch, spectrum::inverted_signs};
use crate::model::Orientation;

/// For each table, the bits of a sketch's first word that name its bucket: the lowest frequencies,
/// which a crop changes least, and the next, which tell screenshots and pages of text apart.
const KEYS: [u64; 2] = [0x0000_0003_0f0f_1e1c, 0x0003_0f1c_3030_6060];
const BUCKETS: usize = 1 << KEYS[0].count_ones();
/// The first horizontal and the first vertical frequency.
const ACROSS: u64 = 1 << 1;
const DOWN: u64 = 1 << 8;

pub struct Buckets([Table; KEYS.len()]);

struct Table {
    key: u64,
    /// For each bucket, where its ids begin.
    starts: Vec<u32>,
    ids: Vec<u32>,
}

/// How far from its own bucket a probe looks.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// The most that the levels of the differing bits may add up to.
    pub levels: u8,
    pub buckets: usize,
}

impl Buckets {
    /// Within a bucket, ids keep their order.
    pub fn new<'a>(sketches: impl Iterator<Item = (u32, &'a Sketch)> + Clone) -> Self {
        Self(KEYS.map(|key| {
            let places = Vec::from_iter(
                sketches
                    .clone()
                    .map(|(id, it)| (id, bucket(it.0[0], key) as u32)),
            );
            let mut starts = vec![0; BUCKETS + 1];
            places.iter().for_each(|&(_, at)| starts[at as usize] += 1);
            (1..=BUCKETS).for_each(|at| starts[at] += starts[at - 1]);
            let mut ids = vec![0; places.len()];
            for &(id, at) in places.iter().rev() {
                starts[at as usize] -= 1;
                ids[starts[at as usize] as usize] = id;
            }
            Table { key, starts, ids }
        }))
    }

    /// Adds the buckets near a first word, whose bits have these levels. Each comes with the
    /// [`flips`] of the word that led there.
    #[inline(always)]
    pub(super) fn near<'a>(
        &'a self,
        word: u64,
        levels: &[i8; 64],
        reach: Reach,
        found: &mut Vec<(&'a [u32], u64)>,
    ) {
        for table in &self.0 {
            let mut look = |word: u64| {
                let at = bucket(word, table.key);
                let ids = table.starts[at] as usize..table.starts[at + 1] as usize;
                found.push((&table.ids[ids], flips(word)));
            };
            match reach.buckets {
                1 => look(word),
                _ => variants(word, levels, table.key | ACROSS | DOWN, reach).for_each(look),
            }
        }
    }
}

/// The word with each cheap enough choice of some bits inverted, those of the weakest bits first.
fn variants(word: u64, levels: &[i8; 64], bits: u64, reach: Reach) -> impl Iterator<Item = u64> {
    let costs = (0..64)
        .filter(|bit| bits >> bit & 1 == 1)
        .map(|bit| (levels[bit].unsigned_abs(), bit));
    let mut weak = Vec::from_iter(costs.filter(|&(cost, _)| cost <= reach.levels));
    weak.sort_unstable();
    let mut words = vec![(word, 0)];
    for (cost, bit) in weak {
        for at in 0..words.len() {
            let (word, spent) = words[at];
            if spent + cost <= reach.levels && words.len() < reach.buckets {
                words.push((word ^ 1 << bit, spent + cost));
            }
        }
    }
    words.into_iter().map(|(word, _)| word)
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

#[inline(always)]
fn bucket(word: u64, mut key: u64) -> usize {
    let (word, mut bucket) = (word ^ flips(word), 0);
    while key != 0 {
        bucket = bucket << 1 | (word >> key.trailing_zeros() & 1) as usize;
        key &= key - 1;
    }
    bucket
}
