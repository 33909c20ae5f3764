//! The lowest 16 x 16 cosine frequencies of a window on a plane, four bits each.
//!
//! Pictures have most of their energy in a few low frequencies, which strangers often share. So
//! each frequency is weighted by its height and then square-rooted: all of them then count about
//! equally, and two unrelated spectra correlate near zero.
//!
//! The inner loops go by index. The compiler does not always inline `zip` and an array's `map`, and
//! then uses no vector instructions.

#![allow(clippy::needless_range_loop)]

use std::array::from_fn;
use std::f32::consts::PI;
use std::sync::LazyLock;

use super::Sketch;
use super::plane::{Plane, SIDE};
use crate::model::Orientation;

const BANDS: usize = 16;
const COUNT: usize = BANDS * BANDS;
pub const PACKED_LEN: usize = COUNT / 2;

/// Quantisation steps in the typical strength of a frequency.
const STEPS: f32 = 3.0;
/// A mean strength below this is the noise of a flat picture, and is not amplified.
const NOISE: f32 = 0.05;

/// A stretch of one axis, as fractions of the plane's side.
#[derive(Clone, Copy, PartialEq)]
pub struct Span {
    pub start: f32,
    pub end: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Window {
    pub x: Span,
    pub y: Span,
}

impl Window {
    /// The part of a picture that its fingerprint describes.
    pub const CORE: Self = Self::inset(0.125);

    pub const fn inset(margin: f32) -> Self {
        let span = Span {
            start: margin,
            end: 1.0 - margin,
        };
        Self { x: span, y: span }
    }
}

/// The bits of each word of a sketch that the flips invert: those of the odd frequencies.
#[inline(always)]
pub fn inverted_signs(turn: Orientation) -> u64 {
    let odd_x = if turn.flip_x {
        0xAAAA_AAAA_AAAA_AAAA
    } else {
        0
    };
    let odd_y = if turn.flip_y {
        0xFF00_FF00_FF00_FF00
    } else {
        0
    };
    odd_x ^ odd_y
}

/// For each frequency of a span, the weight of each cell along the axis.
pub struct Basis([[f32; SIDE]; BANDS]);

impl Basis {
    /// Integrates each cosine over each cell, so that a span may begin inside a cell.
    #[inline(always)]
    pub fn new(span: Span) -> Self {
        let at: [f32; SIDE + 1] = from_fn(|edge| {
            ((edge as f32 / SIDE as f32 - span.start) / (span.end - span.start)).clamp(0.0, 1.0)
        });
        // A band's sines follow from the two before, so vector instructions go along the edges.
        const EDGES: usize = (SIDE + 1).next_multiple_of(8);
        let (mut sines, mut cosines) = ([[0.0; EDGES]; BANDS], [0.0; EDGES]);
        for (edge, at) in at.iter().enumerate() {
            (sines[1][edge], cosines[edge]) = (PI * at).sin_cos();
        }
        for band in 2..BANDS {
            for (edge, cosine) in cosines.iter().enumerate() {
                sines[band][edge] = 2.0 * cosine * sines[band - 1][edge] - sines[band - 2][edge];
            }
        }
        sines[0][..=SIDE].copy_from_slice(&at);
        let mut basis = [[0.0; SIDE]; BANDS];
        for band in 0..BANDS {
            let scale = 1.0 / (PI * band as f32).max(1.0);
            for cell in 0..SIDE {
                basis[band][cell] = (sines[band][cell + 1] - sines[band][cell]) * scale;
            }
        }
        Self(basis)
    }

    /// The horizontal frequencies of each row.
    #[inline(always)]
    pub fn across(&self, plane: &Plane) -> Rows {
        let mut by_cell = [[0.0; BANDS]; SIDE];
        for (band, weights) in self.0.iter().enumerate() {
            for (cell, &weight) in weights.iter().enumerate() {
                by_cell[cell][band] = weight;
            }
        }
        Rows(combine(plane, &by_cell))
    }
}

/// A plane half transformed. Windows that differ only vertically share it.
pub struct Rows([[f32; BANDS]; SIDE]);

impl Rows {
    #[inline(always)]
    fn frequencies(&self, vertical: &Basis) -> [[f32; BANDS]; BANDS] {
        combine(&vertical.0, &self.0)
    }

    #[inline(always)]
    pub fn down(&self, vertical: &Basis) -> Spectrum {
        Spectrum::quantise(&self.frequencies(vertical))
    }

    #[inline(always)]
    pub fn correlation(&self, vertical: Span, with: &Spectrum) -> f32 {
        self.down(&Basis::new(vertical)).correlation(with)
    }
}

/// `N` weighted sums of vectors. Summing whole vectors lets the compiler use vector instructions,
/// and making four sums at a time lets the processor overlap them.
#[inline(always)]
fn combine<const N: usize>(
    weights: &[[f32; SIDE]; N],
    vectors: &[[f32; BANDS]; SIDE],
) -> [[f32; BANDS]; N] {
    let mut all = [[0.0; BANDS]; N];
    for four in 0..N / 4 {
        let first = 4 * four;
        let mut sums = [[0.0; BANDS]; 4];
        for at in 0..SIDE {
            for which in 0..4 {
                let weight = weights[first + which][at];
                for band in 0..BANDS {
                    sums[which][band] += weight * vectors[at][band];
                }
            }
        }
        all[first..first + 4].copy_from_slice(&sums);
    }
    all
}

/// The weight of each frequency. That of the mean is zero.
static EMPHASIS: LazyLock<[f32; COUNT]> =
    LazyLock::new(|| from_fn(|at| (((at / BANDS).pow(2) + (at % BANDS).pow(2)) as f32).sqrt()));

/// Odd numbers from -15 to 15, in rows of equal vertical frequency.
#[derive(Clone)]
pub struct Spectrum([i8; COUNT]);

impl Spectrum {
    pub fn of(plane: &Plane, window: Window) -> Self {
        Basis::new(window.x)
            .across(plane)
            .down(&Basis::new(window.y))
    }

    #[inline(always)]
    fn quantise(frequencies: &[[f32; BANDS]; BANDS]) -> Self {
        let (mut weighted, mut sums) = (*EMPHASIS, [0.0; BANDS]);
        for v in 0..BANDS {
            for u in 0..BANDS {
                weighted[v * BANDS + u] *= frequencies[v][u];
                sums[u] += weighted[v * BANDS + u].abs();
            }
        }
        let scale = 1.0 / (sums.iter().sum::<f32>() / COUNT as f32).max(NOISE);
        let mut levels = [0; COUNT];
        for at in 0..COUNT {
            let value = weighted[at];
            let steps = ((value.abs() * scale).sqrt() * STEPS).min(7.5);
            // Adding it leaves the nearest whole number in the lowest bits. Unlike a cast, that
            // compiles to vector instructions.
            const ROUNDER: f32 = (3 << 22) as f32;
            let size = 1 + 2 * ((steps - 0.5 + ROUNDER).to_bits() & 7) as i32;
            // Rounding errors must not give a flat picture random signs.
            levels[at] = if value < -1e-3 { -size } else { size } as i8;
        }
        Self(levels)
    }

    pub fn pack(&self) -> [u8; PACKED_LEN] {
        let nibble = |at: usize| ((self.0[at] + 15) / 2) as u8;
        from_fn(|at| nibble(2 * at) << 4 | nibble(2 * at + 1))
    }

    pub fn unpack(bytes: &[u8]) -> Self {
        let mut levels = [0; COUNT];
        for (at, byte) in bytes[..PACKED_LEN].iter().enumerate() {
            levels[2 * at] = (byte >> 4) as i8 * 2 - 15;
            levels[2 * at + 1] = (byte & 15) as i8 * 2 - 15;
        }
        Self(levels)
    }

    /// A plane whose core has this spectrum. Outside the core it is a mirror image of the inside.
    pub fn to_plane(&self) -> Plane {
        let Span { start, end } = Window::CORE.x;
        let waves: [[f32; BANDS]; SIDE] = from_fn(|cell| {
            let at = ((cell as f32 + 0.5) / SIDE as f32 - start) / (end - start);
            from_fn(|band| {
                if band == 0 {
                    1.0
                } else {
                    2.0 * (PI * band as f32 * at).cos()
                }
            })
        });
        let strengths: [f32; COUNT] = from_fn(|at| {
            let level = self.0[at] as f32;
            level * level.abs() / EMPHASIS[at].max(1.0)
        });
        from_fn(|y| {
            let row: [f32; BANDS] = from_fn(|u| {
                (0..BANDS)
                    .map(|v| strengths[v * BANDS + u] * waves[y][v])
                    .sum()
            });
            from_fn(|x| (0..BANDS).map(|u| row[u] * waves[x][u]).sum())
        })
    }

    pub fn transposed(&self) -> Self {
        let mut levels = [0; COUNT];
        for (v, row) in self.0.as_chunks::<BANDS>().0.iter().enumerate() {
            for (u, &level) in row.iter().enumerate() {
                levels[u * BANDS + v] = level;
            }
        }
        Self(levels)
    }

    /// The spectrum that becomes this one when its picture is turned.
    pub fn before(&self, turn: Orientation) -> Self {
        let flipped = Self(from_fn(|at| {
            let is_inverted = (turn.flip_x && at % 2 == 1) != (turn.flip_y && at / BANDS % 2 == 1);
            if is_inverted { -self.0[at] } else { self.0[at] }
        }));
        if turn.transpose {
            flipped.transposed()
        } else {
            flipped
        }
    }

    /// 1 for the same picture, and near 0 for a stranger.
    #[inline(always)]
    pub fn correlation(&self, other: &Self) -> f32 {
        let (mut product, mut own, mut others) = (0, 0, 0);
        for at in 0..COUNT {
            let (a, b) = (i32::from(self.0[at]), i32::from(other.0[at]));
            (product, own, others) = (product + a * b, own + a * a, others + b * b);
        }
        product as f32 / (own as f32 * others as f32).sqrt()
    }

    /// Whether there is too little structure to know a picture by: one colour, or a gradient.
    pub fn is_plain(&self) -> bool {
        self.0.iter().filter(|level| level.abs() > 3).count() < COUNT / 6
    }

    #[inline(always)]
    pub fn signs(&self) -> Sketch {
        Sketch(bits(&self.0, 7))
    }

    /// The three bits of each level's size, highest first, laid out as its signs are.
    #[inline(always)]
    pub fn strengths(&self) -> [[u64; 4]; 3] {
        let mut sizes = self.0;
        sizes.iter_mut().for_each(|level| *level = level.abs());
        [bits(&sizes, 3), bits(&sizes, 2), bits(&sizes, 1)]
    }
}

/// One bit of each level, in a word for each 8 x 8 quadrant. The first has the lowest frequencies.
#[inline(always)]
fn bits(levels: &[i8; COUNT], bit: u32) -> [u64; 4] {
    const LOWEST: u64 = 0x0101_0101_0101_0101;
    /// Multiplying by it gathers the lowest bit of each byte in the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let (mut bytes, mut words) = ([0; COUNT], [0; 4]);
    for at in 0..COUNT {
        bytes[at] = levels[at].cast_unsigned();
    }
    for (quadrant, word) in words.iter_mut().enumerate() {
        for row in 0..8 {
            let eight = bytes.as_chunks().0[quadrant / 2 * 16 + quadrant % 2 + 2 * row];
            let flags = u64::from_le_bytes(eight) >> bit & LOWEST;
            *word |= flags.wrapping_mul(GATHER) >> 56 << (8 * row);
        }
    }
    words
}

/// A bit for each of the lowest 8 x 8 frequencies of a plane: whether it is above their median.
pub fn dct_hash(plane: &Plane) -> u64 {
    let basis = Basis::new(Window::inset(0.0).x);
    let frequencies = basis.across(plane).frequencies(&basis);
    // Rounding errors must not give a flat picture random bits.
    let lowest: [i32; 64] = from_fn(|at| (frequencies[at / 8][at % 8] * 1000.0).round() as i32);
    let mut ranked = lowest;
    let (_, &mut median, _) = ranked[1..].select_nth_unstable(31);
    lowest
        .iter()
        .fold(0, |hash, &value| hash << 1 | u64::from(value > median))
}
