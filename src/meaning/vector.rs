//! The meaning of a picture or a phrase, as a direction.

use super::kernels::quantize;

/// A unit vector in 8-bit steps. It is rotated, so that all its parts are of a like size.
#[derive(Clone, Debug, PartialEq)]
pub struct Vector {
    steps: Box<[u8]>,
    /// What makes its length 1.
    scale: f32,
}

impl Vector {
    /// From the model's output, of any length.
    pub fn new(mut values: Vec<f32>) -> Self {
        let mut steps = vec![0; values.len()];
        quantize(&mut values, 0, &mut steps);
        Self::from_bytes(steps)
    }

    pub fn from_bytes(steps: Vec<u8>) -> Self {
        Self {
            scale: 1.0 / (dot(&steps, &steps).max(1) as f32).sqrt(),
            steps: steps.into(),
        }
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.steps
    }

    /// The direction of a sum of vectors, each with a weight.
    pub fn blend<'a>(parts: impl IntoIterator<Item = (&'a Self, f32)>) -> Self {
        let sum = weighted_sum(parts);
        let largest = sum.iter().fold(1e-30, |largest, it| it.abs().max(largest));
        let step = |it: f32| ((it / largest * 127.0).round() as i8).cast_unsigned();
        Self::from_bytes(sum.into_iter().map(step).collect())
    }

    /// The cosine of the angle between the two.
    pub fn similarity(&self, other: &Self) -> f32 {
        dot(&self.steps, &other.steps) as f32 * self.scale * other.scale
    }

    pub fn values(&self) -> impl Iterator<Item = f32> {
        self.steps
            .iter()
            .map(|it| f32::from(it.cast_signed()) * self.scale)
    }
}

pub fn weighted_sum<'a>(parts: impl IntoIterator<Item = (&'a Vector, f32)>) -> Vec<f32> {
    let mut sum = Vec::new();
    for (vector, weight) in parts {
        sum.resize(vector.steps.len().max(sum.len()), 0.0);
        for (sum, value) in sum.iter_mut().zip(vector.values()) {
            *sum += weight * value;
        }
    }
    sum
}

fn dot(a: &[u8], b: &[u8]) -> i32 {
    let wide = |it: &u8| i32::from(it.cast_signed());
    a.iter()
        .zip(b)
        .fold(0, |sum, (a, b)| sum.wrapping_add(wide(a) * wide(b)))
}
