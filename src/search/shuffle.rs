//! A seeded order of all ids that can be run backwards, so that its start is found without a scan.
//!
//! The low bits of an id are scrambled by steps that can each be undone. The high bits, which only
//! a library of over a million posts uses, vary the steps and settle ties. So an id's place does
//! not depend on which others exist.

use std::array;

use roaring::RoaringBitmap;

use super::syntax::Direction;

const BITS: u32 = 20;
const MASK: u32 = (1 << BITS) - 1;
/// Odd, so that each has an inverse.
const FACTORS: [u32; 3] = [0x9_e377, 0x8_5ebd, 0xc_2b2f];
const INVERSES: [u32; 3] = [
    inverse(FACTORS[0]),
    inverse(FACTORS[1]),
    inverse(FACTORS[2]),
];

#[derive(Clone, Copy)]
pub struct Shuffle([u32; FACTORS.len()]);

impl Shuffle {
    pub fn new(seed: u64) -> Self {
        let hash = blake3::hash(&seed.to_le_bytes());
        let (words, _) = hash.as_bytes().as_chunks();
        Self(array::from_fn(|round| u32::from_le_bytes(words[round])))
    }

    /// No two ids have the same.
    pub fn place(self, id: u32) -> u32 {
        let (high, mut low) = (id >> BITS, id);
        for (key, factor) in self.keys(high).into_iter().zip(FACTORS) {
            low = fold(low.wrapping_add(key).wrapping_mul(factor));
        }
        low << (32 - BITS) | high
    }

    /// The first `count` of the ids, unless they are so sparse that a scan of them is quicker.
    pub fn first(
        self,
        ids: &RoaringBitmap,
        direction: Direction,
        count: usize,
    ) -> Option<Vec<u32>> {
        let highs = u64::from(ids.max()? >> BITS) + 1;
        let places = highs << BITS;
        if places * count as u64 / ids.len() > ids.len() / 2 {
            return None;
        }
        let all = (0..places).map(|step| {
            let step = match direction {
                Direction::Ascending => step,
                Direction::Descending => places - 1 - step,
            };
            self.id((step / highs) as u32, (step % highs) as u32)
        });
        Some(all.filter(|&id| ids.contains(id)).take(count).collect())
    }

    fn id(self, mut low: u32, high: u32) -> u32 {
        for (key, inverse) in self.keys(high).into_iter().zip(INVERSES).rev() {
            low = fold(low).wrapping_mul(inverse).wrapping_sub(key);
        }
        high << BITS | low & MASK
    }

    fn keys(self, high: u32) -> [u32; FACTORS.len()] {
        self.0.map(|key| key ^ high.wrapping_mul(0x9e37_79b1))
    }
}

/// Mixes the upper half of the low bits into the lower. Doing it twice changes nothing.
fn fold(bits: u32) -> u32 {
    let bits = bits & MASK;
    bits ^ bits >> (BITS / 2)
}

/// By Newton's method, in which each step doubles the number of right bits.
const fn inverse(odd: u32) -> u32 {
    let mut guess = odd;
    while odd.wrapping_mul(guess) != 1 {
        guess = guess.wrapping_mul(2u32.wrapping_sub(odd.wrapping_mul(guess)));
    }
    guess
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_of_a_few_ids_comes_first_about_as_often() {
        for ids in [[1, 2, 3, 4], [7, 7 + 1024, 7 + (1 << 19), 7 + (1 << 20)]] {
            let mut wins = [0; 4];
            for shuffle in (0..4000).map(Shuffle::new) {
                wins[(0..4).min_by_key(|&at| shuffle.place(ids[at])).unwrap()] += 1;
            }
            assert!(wins.iter().all(|it| (880..1120).contains(it)), "{wins:?}");
        }
    }
}
