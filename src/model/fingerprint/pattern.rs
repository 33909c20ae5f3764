//! What a probe keeps of one window: the signs of its spectrum, and which of them can be trusted.

use super::{Sketch, spectrum::Spectrum};

pub struct Pattern {
    pub signs: [u64; 4],
    /// The stronger half of the bits of each word, whose signs an edit seldom changes.
    pub strong: [u64; 4],
    /// The first words of [`Spectrum::strengths`].
    strengths: [u64; 3],
}

impl Pattern {
    /// The patterns of a spectrum as it is and transposed. Flips only invert bits of these.
    #[inline(always)]
    pub fn pair(spectrum: &Spectrum) -> [Self; 2] {
        let ([high, middle, low], mut strong) = (spectrum.strengths(), [0; 4]);
        for (at, word) in strong.iter_mut().enumerate() {
            *word = stronger_half([high[at], middle[at], low[at]]);
        }
        let upright = Self {
            signs: spectrum.signs().0,
            strong,
            strengths: [high[0], middle[0], low[0]],
        };
        let turned = Self {
            signs: transpose_all(upright.signs),
            strong: transpose_all(upright.strong),
            strengths: [transpose(high[0]), transpose(middle[0]), transpose(low[0])],
        };
        [upright, turned]
    }

    /// In how many strong bits a sketch differs, once some bits of each word are inverted.
    #[inline(always)]
    pub fn errors(&self, sketch: &Sketch, inverted: u64) -> u32 {
        let mut errors = 0;
        for word in 0..4 {
            errors +=
                ((self.signs[word] ^ inverted ^ sketch.0[word]) & self.strong[word]).count_ones();
        }
        errors
    }

    /// The size of the level of a bit of the first word: an odd number up to 15.
    pub fn strength(&self, bit: u32) -> u8 {
        let digits = self.strengths.iter().map(|word| (word >> bit & 1) as u8);
        digits.fold(0, |number, digit| 2 * number + digit) * 2 + 1
    }
}

/// The 32 largest of 64 numbers, given as a word for each binary digit. Among equals, the lower
/// frequencies are taken.
#[inline(always)]
fn stronger_half(digits: [u64; 3]) -> u64 {
    let (mut taken, mut tied) = (0, u64::MAX);
    for digit in digits {
        let larger = tied & digit;
        (taken, tied) = match (taken | larger).count_ones() <= 32 {
            true => (taken | larger, tied ^ larger),
            false => (taken, larger),
        };
    }
    let mut left_out = tied;
    for _ in taken.count_ones()..32 {
        left_out &= left_out - 1;
    }
    taken | tied ^ left_out
}

#[inline(always)]
fn transpose_all([a, b, c, d]: [u64; 4]) -> [u64; 4] {
    [transpose(a), transpose(c), transpose(b), transpose(d)]
}

/// Mirrors a square of 8 x 8 bits in its diagonal, by swapping ever larger blocks.
#[inline(always)]
fn transpose(mut square: u64) -> u64 {
    for (distance, blocks) in [
        (7, 0x00aa_00aa_00aa_00aa),
        (14, 0x0000_cccc_0000_cccc),
        (28, 0x0000_0000_f0f0_f0f0),
    ] {
        let differences = (square ^ square >> distance) & blocks;
        square ^= differences | differences << distance;
    }
    square
}

#[cfg(test)]
mod tests {
    use std::{array::from_fn, cmp::Reverse};

    use rand::{SeedableRng, rngs::StdRng};

    use super::*;
    use crate::model::Fingerprint;

    #[test]
    fn a_pattern_has_the_stronger_half_of_its_spectrum_either_way_round() {
        let mut rng = StdRng::seed_from_u64(1);
        for _ in 0..50 {
            let spectrum = Fingerprint::random(&mut rng).spectrum();
            let [upright, turned] = Pattern::pair(&spectrum);
            let mut bits: [u32; 64] = from_fn(|bit| bit as u32);
            bits.sort_by_key(|&bit| Reverse(upright.strength(bit)));
            let strongest: u64 = bits[..32].iter().map(|bit| 1 << bit).sum();
            assert_eq!(upright.strong[0], strongest);
            assert_eq!(turned.strong.map(u64::count_ones), [32; 4]);

            let [expected, _] = Pattern::pair(&spectrum.transposed());
            assert_eq!(
                (turned.signs, turned.strengths),
                (expected.signs, expected.strengths)
            );
        }
    }
}
