//! One bit for each part of a vector, by which a million similarities are estimated in some
//! milliseconds.
//!
//! A bit says on which side of the library's centre the vector lies. A query keeps four bits for
//! each part, and a similarity is then off by about 0.015.

use super::{Vector, vector::weighted_sum};

/// One word of each of four sketches. Each weighs twice as much as the one before.
type Planes = [u64; 4];

#[derive(Default)]
pub struct Sketches {
    centre: Vec<f32>,
    /// By id, as are `facts`.
    bits: Vec<u64>,
    /// What a bit is worth, and the vector's product with the centre. NaN where there is none.
    facts: Vec<[f32; 2]>,
}

impl Sketches {
    /// With room for the ids up to `last`, around the mean of a sample.
    pub fn new(sample: &[Vector], last: u32) -> Self {
        let share = 1.0 / sample.len() as f32;
        let mut sketches = Self {
            centre: weighted_sum(sample.iter().map(|it| (it, share))),
            ..Self::default()
        };
        sketches.grow(last);
        sketches
    }

    fn words(&self) -> usize {
        self.centre.len() / 64
    }

    fn grow(&mut self, last: u32) {
        if self.facts.len() <= last as usize {
            let count = last as usize + 4096;
            self.bits
                .reserve_exact(count * self.words() - self.bits.len());
            self.bits.resize(count * self.words(), 0);
            self.facts.reserve_exact(count - self.facts.len());
            self.facts.resize(count, [f32::NAN; 2]);
        }
    }

    pub fn set(&mut self, id: u32, vector: &Vector) {
        self.grow(id);
        let (values, words) = (Vec::from_iter(vector.values()), self.words());
        let (mut squares, mut sizes, mut products) = ([0.0; 64], [0.0; 64], [0.0; 64]);
        let runs = values
            .as_chunks::<64>()
            .0
            .iter()
            .zip(self.centre.as_chunks::<64>().0);
        for (word, (values, centre)) in self.bits[id as usize * words..].iter_mut().zip(runs) {
            for at in 0..64 {
                let offset = values[at] - centre[at];
                squares[at] += offset * offset;
                sizes[at] += offset.abs();
                products[at] += values[at] * centre[at];
            }
            *word = (0..64).fold(0, |word, at| {
                word | u64::from(values[at] > centre[at]) << at
            });
        }
        let [squares, sizes, product] = [squares, sizes, products].map(|it| it.iter().sum::<f32>());
        self.facts[id as usize] = [squares / sizes.max(1e-30), product];
    }

    /// A function that estimates the similarities of some ids, as NaN for those without a sketch.
    pub fn estimator(&self, query: &Vector) -> impl Fn(&[u32], &mut [f32]) {
        // The query's part along the centre is known exactly, so only the rest adds to the error.
        let product = |values: &mut dyn Iterator<Item = f32>| -> f32 {
            values.zip(&self.centre).map(|(a, b)| a * b).sum()
        };
        let along =
            product(&mut query.values()) / product(&mut self.centre.iter().copied()).max(1e-30);
        let rest = Vec::from_iter(
            query
                .values()
                .zip(&self.centre)
                .map(|(it, centre)| it - along * centre),
        );
        let spread = (rest.iter().map(|it| it * it).sum::<f32>() / rest.len() as f32).sqrt();
        let (step, words) = (spread / 3.0, self.words());
        let mut planes = vec![Planes::default(); words];
        for (at, value) in rest.iter().enumerate().take(words * 64) {
            let level = (value / step + 8.0).clamp(0.0, 15.0) as u64;
            for (plane, word) in planes[at / 64].iter_mut().enumerate() {
                *word |= (level >> plane & 1) << (at % 64);
            }
        }
        let middle = 7.5 * rest.len() as f32;
        move |ids, estimates| {
            distances(&self.bits, &planes, ids, estimates);
            for (&id, estimate) in ids.iter().zip(estimates) {
                let [worth, product] = self.facts.get(id as usize).unwrap_or(&[f32::NAN; 2]);
                *estimate = along * product + worth * step * (middle - *estimate);
            }
        }
    }
}

/// In how many bits the sketch of each id differs from the planes.
fn distances(bits: &[u64], planes: &[Planes], ids: &[u32], outputs: &mut [f32]) {
    // The one instruction that counts bits is quicker here than the vector instructions.
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("popcnt") {
        #[target_feature(enable = "popcnt")]
        fn quickly(bits: &[u64], planes: &[Planes], ids: &[u32], outputs: &mut [f32]) {
            count_differences(bits, planes, ids, outputs);
        }
        // SAFETY: the processor has it.
        return unsafe { quickly(bits, planes, ids, outputs) };
    }
    count_differences(bits, planes, ids, outputs);
}

#[inline(always)]
fn count_differences(bits: &[u64], planes: &[Planes], ids: &[u32], outputs: &mut [f32]) {
    for (&id, output) in ids.iter().zip(outputs) {
        let start = id as usize * planes.len();
        let (words, mut counts) = (bits.get(start..start + planes.len()), [0; 4]);
        for (word, planes) in words.unwrap_or_default().iter().zip(planes) {
            for (count, plane) in counts.iter_mut().zip(planes) {
                *count += u64::from((word ^ plane).count_ones());
            }
        }
        *output = (counts[0] + 2 * counts[1] + 4 * counts[2] + 8 * counts[3]) as u32 as f32;
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::StdRng};

    use super::*;

    #[test]
    fn estimates_are_near_the_true_similarities() {
        let mut random = StdRng::seed_from_u64(1);
        let mut any = || {
            Vector::new(Vec::from_iter(
                (0..768).map(|_| random.random_range(-1.0..1.0)),
            ))
        };
        let (shared, theme) = (any(), any());
        let mix =
            |at: u32| Vector::blend([(&shared, 0.75), (&theme, at as f32 / 200.0), (&any(), 0.5)]);
        let vectors = Vec::from_iter((0..100).map(mix));
        let mut sketches = Sketches::new(&vectors, 0);
        for (id, vector) in (9000..).zip(&vectors) {
            sketches.set(id, vector);
        }
        for query in [&theme, &vectors[99]] {
            let mut estimates = vec![0.0; 20_000];
            sketches.estimator(query)(&Vec::from_iter(0..20_000), &mut estimates);
            estimates.retain(|it| !it.is_nan());
            assert_eq!(estimates.len(), 100);
            let errors = estimates
                .iter()
                .zip(&vectors)
                .map(|(estimate, vector)| (estimate - query.similarity(vector)).abs());
            assert!(errors.sum::<f32>() / 100.0 < 0.02);
        }
    }
}
