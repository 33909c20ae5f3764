//! Linear layers in 8-bit integers.
//!
//! A few of a transformer's activations are far larger than the rest, and would leave those no
//! bits. So inputs and weights are both rotated first, which spreads the large ones out and
//! leaves the products as they were.

use std::io::{self, Read, Write};

use super::{
    PANEL,
    floats::{self, largest_size, rotate},
};

/// The bytes in a cache line, at whose start the weights begin.
const LINE: usize = 64;

/// A vector of 32-bit lanes, each a sum or four bytes. Its functions need the processor's support.
pub trait Lanes {
    type Vector: Copy;
    /// Added to each input, for instructions that take those without a sign.
    const OFFSET: u8 = 0;

    unsafe fn repeat(bytes: i32) -> Self::Vector;
    /// Adds four products to each lane. No input or weight is -128.
    unsafe fn add_products(
        sums: Self::Vector,
        inputs: Self::Vector,
        weights: Self::Vector,
    ) -> Self::Vector;
}

pub struct Plain;

impl Lanes for Plain {
    type Vector = i32;

    #[inline(always)]
    unsafe fn repeat(bytes: i32) -> i32 {
        bytes
    }

    #[inline(always)]
    unsafe fn add_products(sum: i32, inputs: i32, weights: i32) -> i32 {
        let product = |shift: u32| ((inputs << shift) >> 24) * ((weights << shift) >> 24);
        sum + product(0) + product(8) + product(16) + product(24)
    }
}

pub struct Linear {
    inputs: usize,
    scales: Vec<f32>,
    biases: Vec<f32>,
    /// Of each output's weights, to take an offset out again.
    totals: Vec<i32>,
    /// From `start` on: by panel, by group of four inputs, by output, and by input.
    weights: Vec<u8>,
    start: usize,
}

impl Linear {
    /// Writes a layer, given a row of weights for each bias, as [`Linear::read`] takes it.
    pub fn write(out: &mut impl Write, weights: &mut [f32], biases: &[f32]) -> io::Result<()> {
        let inputs = weights.len() / biases.len();
        let (mut packed, mut bytes) = (vec![0; weights.len()], vec![0; inputs]);
        let (mut scales, mut totals) = (Vec::new(), Vec::new());
        for (output, row) in weights.chunks_mut(inputs).enumerate() {
            scales.push(quantize(row, 0, &mut bytes));
            let total: i32 = bytes.iter().map(|&it| i32::from(it.cast_signed())).sum();
            totals.push(total as f32);
            let first = output / PANEL * PANEL * inputs + output % PANEL * 4;
            for (group, four) in bytes.chunks(4).enumerate() {
                packed[first + group * PANEL * 4..][..4].copy_from_slice(four);
            }
        }
        floats::write(out, &[&scales, biases, &totals].concat())?;
        out.write_all(&packed)
    }

    pub fn read(source: &mut impl Read, inputs: usize, outputs: usize) -> io::Result<Self> {
        let (scales, biases) = (
            floats::read(source, outputs)?,
            floats::read(source, outputs)?,
        );
        let totals = floats::read(source, outputs)?;
        let mut weights = vec![0; inputs * outputs + LINE];
        let start = weights.as_ptr().align_offset(LINE) % LINE;
        source.read_exact(&mut weights[start..][..inputs * outputs])?;
        Ok(Self {
            inputs,
            scales,
            biases,
            totals: totals.into_iter().map(|it| it as i32).collect(),
            weights,
            start,
        })
    }

    /// How many outputs it gives for so many inputs, in all rows together.
    pub fn outputs_for(&self, inputs: usize) -> usize {
        inputs / self.inputs * self.biases.len()
    }
}

/// Rotates values and rounds them to -127..=127, plus `offset`. Returns what one step is worth.
#[inline(always)]
pub fn quantize(values: &mut [f32], offset: u8, bytes: &mut [u8]) -> f32 {
    rotate(values);
    let step = largest_size(values).max(1e-30) / 127.0;
    let per_step = 1.0 / step;
    for (byte, value) in bytes.iter_mut().zip(values) {
        *byte = ((*value * per_step + floats::ROUNDER).to_bits() as u8).wrapping_add(offset);
    }
    step
}

/// # Safety
///
/// The processor must have the instructions of `L`.
#[inline(always)]
pub unsafe fn linear<L: Lanes, const ROWS: usize, const VECTORS: usize>(
    layer: &Linear,
    inputs: &mut [f32],
    outputs: &mut [f32],
) {
    let (depth, width) = (layer.inputs, layer.biases.len());
    let columns = VECTORS * size_of::<L::Vector>() / 4;
    assert!(depth.is_multiple_of(PANEL) && width.is_multiple_of(PANEL));
    // A row is one line longer than it need be, lest all rows compete for one place in the cache.
    let stride = depth + LINE;
    let mut bytes = vec![0; (inputs.len() / depth).next_multiple_of(ROWS) * stride];
    let mut steps = Vec::new();
    for (row, bytes) in inputs.chunks_exact_mut(depth).zip(bytes.chunks_mut(stride)) {
        steps.push(quantize(row, L::OFFSET, bytes));
    }
    let weights = &layer.weights[layer.start..][..depth * width];
    let tiles = steps.len().div_ceil(ROWS);
    for first in (0..width).step_by(columns) {
        let panel = &weights[first / PANEL * PANEL * depth..];
        let ahead = &panel[PANEL * depth..];
        let panel = &panel[..PANEL * depth][first % PANEL * 4..];
        let (scales, biases, totals) = (
            &layer.scales[first..][..columns],
            &layer.biases[first..][..columns],
            &layer.totals[first..][..columns],
        );
        for tile in 0..tiles {
            if first.is_multiple_of(PANEL) {
                let share = PANEL * depth / tiles;
                prefetch(ahead.get(tile * share..(tile + 1) * share).unwrap_or(&[]));
            }
            let rows = &bytes[tile * ROWS * stride..][..ROWS * stride];
            // SAFETY: the rows and the panel were just cut to the size that is read.
            let sums = unsafe { multiply::<L, ROWS, VECTORS>(rows, stride, panel, depth) };
            for (row, sums) in (tile * ROWS..steps.len()).zip(&sums) {
                // SAFETY: the vectors are that many 32-bit lanes.
                let sums =
                    unsafe { std::slice::from_raw_parts(sums.as_ptr().cast::<i32>(), columns) };
                let (outputs, step) = (&mut outputs[row * width + first..][..columns], steps[row]);
                for at in 0..columns {
                    let sum = sums[at].wrapping_sub(totals[at].wrapping_mul(L::OFFSET.into()));
                    outputs[at] += sum as f32 * step * scales[at] + biases[at];
                }
            }
        }
    }
}

#[inline(always)]
#[expect(
    clippy::needless_range_loop,
    reason = "plain loops are sure to stay in registers"
)]
unsafe fn multiply<L: Lanes, const ROWS: usize, const VECTORS: usize>(
    rows: &[u8],
    stride: usize,
    panel: &[u8],
    depth: usize,
) -> [[L::Vector; VECTORS]; ROWS] {
    unsafe {
        let mut sums = [[L::repeat(0); VECTORS]; ROWS];
        for group in 0..depth / 4 {
            let weights = panel.as_ptr().add(group * PANEL * 4).cast::<L::Vector>();
            for row in 0..ROWS {
                let four = rows.as_ptr().add(row * stride + group * 4).cast::<i32>();
                let inputs = L::repeat(four.read_unaligned());
                for vector in 0..VECTORS {
                    let weights = weights.add(vector).read_unaligned();
                    sums[row][vector] = L::add_products(sums[row][vector], inputs, weights);
                }
            }
        }
        sums
    }
}

/// Has the next panel fetched from memory while this one is worked on.
#[inline(always)]
fn prefetch(bytes: &[u8]) {
    for _line in bytes.chunks(LINE) {
        // SAFETY: it is only a hint, and every x86-64 has it.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T1>(_line.as_ptr().cast());
        }
    }
}
