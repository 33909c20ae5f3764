//! The arithmetic in 32-bit floats, in loops that the compiler turns into vector instructions.
#![expect(
    clippy::needless_range_loop,
    reason = "plain loops are sure to be vectorised"
)]

use std::io::{self, Read, Write};

use super::PANEL;

/// How many values are worked on side by side.
const RUN: usize = 16;
/// Adding it to a small number leaves that, rounded, in the lowest bits.
pub const ROUNDER: f32 = 12_582_912.0;

/// The rows of a matrix, which may be some columns of a wider one.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub values: &'a [f32],
    pub count: usize,
    pub stride: usize,
}

impl<'a> Rows<'a> {
    pub fn new(values: &'a [f32], stride: usize) -> Self {
        Self {
            values,
            count: values.len() / stride,
            stride,
        }
    }

    pub fn without_columns(self, count: usize) -> Self {
        Self {
            values: &self.values[count..],
            ..self
        }
    }

    #[inline(always)]
    pub fn row(self, number: usize, length: usize) -> &'a [f32] {
        &self.values[number * self.stride..][..length]
    }
}

pub fn read(source: &mut impl Read, count: usize) -> io::Result<Vec<f32>> {
    let mut bytes = vec![[0; 4]; count];
    source.read_exact(bytes.as_flattened_mut())?;
    Ok(bytes.into_iter().map(f32::from_le_bytes).collect())
}

pub fn write(out: &mut impl Write, values: &[f32]) -> io::Result<()> {
    values
        .iter()
        .try_for_each(|it| out.write_all(&it.to_le_bytes()))
}

#[inline(always)]
fn multiply_add<const FUSED: bool>(a: f32, b: f32, c: f32) -> f32 {
    if FUSED { a.mul_add(b, c) } else { a * b + c }
}

/// Folds all values, of which there are whole runs.
#[inline(always)]
fn fold(
    values: &[f32],
    each: impl Fn(f32) -> f32,
    join: impl Fn(f32, f32) -> f32,
    start: f32,
) -> f32 {
    let mut lanes = [start; RUN];
    for run in values.as_chunks::<RUN>().0 {
        for at in 0..RUN {
            lanes[at] = join(lanes[at], each(run[at]));
        }
    }
    lanes.into_iter().fold(start, join)
}

/// The bits of floats without a sign are in the order of their sizes.
#[inline(always)]
pub fn largest_size(values: &[f32]) -> f32 {
    let mut largest = 0;
    for value in values {
        largest = largest.max(value.abs().to_bits().cast_signed());
    }
    f32::from_bits(largest.cast_unsigned())
}

/// Flips some signs, and then takes the Hadamard transform of each block of up to 256 values.
/// Lengths and angles stay as they were. Stored weights and vectors depend on this very rotation.
#[inline(always)]
pub fn rotate(values: &mut [f32]) {
    const SIGNS: [f32; 256] = {
        let (mut signs, mut at, mut state) = ([1.0; 256], 0, 1_u32);
        while at < signs.len() {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            signs[at] = if state >> 31 == 0 { 1.0 } else { -1.0 };
            at += 1;
        }
        signs
    };
    if values.len().is_multiple_of(256) {
        for block in values.as_chunks_mut::<256>().0 {
            for at in 0..256 {
                block[at] *= SIGNS[at] / 16.0;
            }
            mix::<16>(block);
            mix::<64>(block);
            transpose::<16>(block);
            mix::<16>(block);
            mix::<64>(block);
        }
    } else {
        for block in values.as_chunks_mut::<PANEL>().0 {
            for at in 0..PANEL {
                block[at] *= SIGNS[at] / 2.0;
            }
            mix::<16>(block);
        }
    }
}

/// Two steps of the transform, among values that lie `APART`.
#[inline(always)]
fn mix<const APART: usize>(block: &mut [f32]) {
    for [a, b, c, d] in block.as_chunks_mut::<APART>().0.as_chunks_mut::<4>().0 {
        for at in 0..APART {
            let (sums, differences) = (
                (a[at] + b[at], c[at] + d[at]),
                (a[at] - b[at], c[at] - d[at]),
            );
            (a[at], c[at]) = (sums.0 + sums.1, sums.0 - sums.1);
            (b[at], d[at]) = (differences.0 + differences.1, differences.0 - differences.1);
        }
    }
}

/// By interleaving the two halves again and again, which vector instructions do well.
#[inline(always)]
fn transpose<const SIDE: usize>(block: &mut [f32; 256]) {
    for _ in 0..SIDE.ilog2() {
        let before = *block;
        for at in 0..128 {
            (block[2 * at], block[2 * at + 1]) = (before[at], before[128 + at]);
        }
    }
}

#[inline(always)]
pub fn product<const FUSED: bool, const ROWS: usize, const COLUMNS: usize>(
    left: Rows,
    panel: &[f32],
    outputs: &mut [f32],
    stride: usize,
) {
    let (panel, _) = panel.as_chunks::<PANEL>();
    for first in (0..left.count).step_by(ROWS) {
        let mut rows = [&[][..]; ROWS];
        for row in 0..ROWS {
            rows[row] = left.row((first + row).min(left.count - 1), panel.len());
        }
        for part in 0..PANEL / COLUMNS {
            let mut sums = [[0.0; COLUMNS]; ROWS];
            for depth in 0..panel.len() {
                let right = panel[depth].as_chunks::<COLUMNS>().0[part];
                for row in 0..ROWS {
                    // SAFETY: each row was cut to the panel's length.
                    let factor = unsafe { *rows[row].get_unchecked(depth) };
                    for at in 0..COLUMNS {
                        sums[row][at] = multiply_add::<FUSED>(factor, right[at], sums[row][at]);
                    }
                }
            }
            for row in 0..ROWS {
                if first + row < left.count {
                    outputs[(first + row) * stride + part * COLUMNS..][..COLUMNS]
                        .copy_from_slice(&sums[row]);
                }
            }
        }
    }
}

/// Within four parts in a million. It stays so far from zero that no product of it is subnormal.
#[inline(always)]
fn exp<const FUSED: bool>(x: f32) -> f32 {
    let power = (x * std::f32::consts::LOG2_E).clamp(-60.0, 60.0);
    let whole = power + ROUNDER;
    let rest = power - (whole - ROUNDER);
    let mut series = 0.001_333_355_8;
    for term in [
        0.009_618_129,
        0.055_504_11,
        0.240_226_5,
        std::f32::consts::LN_2,
        1.0,
    ] {
        series = multiply_add::<FUSED>(series, rest, term);
    }
    f32::from_bits(series.to_bits().wrapping_add(whole.to_bits() << 23))
}

#[inline(always)]
pub fn softmax<const FUSED: bool>(row: &mut [f32], count: usize) {
    let row = &mut row[..count.next_multiple_of(RUN)];
    row[count..].fill(f32::MIN);
    let highest = fold(row, |it| it, |a, b| if a > b { a } else { b }, f32::MIN);
    for run in row.as_chunks_mut::<RUN>().0 {
        for value in run {
            *value = exp::<FUSED>(*value - highest);
        }
    }
    let share = 1.0 / fold(row, |it| it, |a, b| a + b, 0.0);
    for value in row {
        *value *= share;
    }
}

/// The approximation by tanh, with which the model was trained.
#[inline(always)]
pub fn gelu<const FUSED: bool>(values: &mut [f32]) {
    for value in values {
        let x = *value;
        *value = x / (1.0 + exp::<FUSED>(x * (-1.595_769 - 0.071_354_814 * x * x)));
    }
}

#[inline(always)]
pub fn normalize(inputs: &[f32], norm: &[f32], outputs: &mut [f32]) {
    let width = norm.len() / 2;
    let (gains, biases) = (&norm[..width], &norm[width..][..width]);
    for (row, outputs) in inputs
        .chunks_exact(width)
        .zip(outputs.chunks_exact_mut(width))
    {
        let mean = fold(row, |it| it, |a, b| a + b, 0.0) / width as f32;
        let squares = fold(row, |it| (it - mean) * (it - mean), |a, b| a + b, 0.0);
        let scale = 1.0 / (squares / width as f32 + 1e-6).sqrt();
        for at in 0..width {
            outputs[at] = (row[at] - mean) * scale * gains[at] + biases[at];
        }
    }
}
