//! The lowest 16 x 16 cosine frequencies of a window on a plane, four bits each.
//!
//! Pictures have most of their energy in a few low frequencies, which strangers often share. So
//! each frequency is weighted by its height and then square-rooted: all of them then count about
//! equally, and two unrelated spectra correlate near zero.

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

/// For each cell along an axis, its weight in each frequency of a span.
pub struct Basis([[f32; BANDS]; SIDE]);

impl Basis {
    /// Integrates each cosine over each cell, so that a span may begin inside a cell.
    pub fn new(span: Span) -> Self {
        let integrals = |edge: usize| -> [f32; BANDS] {
            let at = (edge as f32 / SIDE as f32 - span.start) / (span.end - span.start);
            let at = at.clamp(0.0, 1.0);
            let (sine, cosine) = (PI * at).sin_cos();
            let mut integrals = [at; BANDS];
            let (mut previous, mut current) = (0.0, sine);
            for (band, integral) in integrals.iter_mut().enumerate().skip(1) {
                *integral = current / (PI * band as f32);
                (previous, current) = (current, 2.0 * cosine * current - previous);
            }
            integrals
        };
        let edges: [_; SIDE + 1] = from_fn(integrals);
        Self(from_fn(|cell| {
            from_fn(|band| edges[cell + 1][band] - edges[cell][band])
        }))
    }

    /// The horizontal frequencies of each row.
    #[inline(always)]
    pub fn across(&self, plane: &Plane) -> Rows {
        Rows(combine(|y, x| plane[y][x], &self.0))
    }
}

/// A plane half transformed. Windows that differ only vertically share it.
pub struct Rows([[f32; BANDS]; SIDE]);

impl Rows {
    #[inline(always)]
    fn frequencies(&self, vertical: &Basis) -> [[f32; BANDS]; BANDS] {
        combine(|v, y| vertical.0[y][v], &self.0)
    }

    #[inline(always)]
    pub fn down(&self, vertical: &Basis) -> Spectrum {
        Spectrum::quantise(&self.frequencies(vertical))
    }
}

/// `N` weighted sums of vectors. Summing whole vectors lets the compiler use vector instructions,
/// and making four sums at a time lets the processor overlap them.
#[inline(always)]
fn combine<const N: usize>(
    weight: impl Fn(usize, usize) -> f32,
    vectors: &[[f32; BANDS]; SIDE],
) -> [[f32; BANDS]; N] {
    let mut all = [[0.0; BANDS]; N];
    for (four, first) in all.as_chunks_mut::<4>().0.iter_mut().zip((0..).step_by(4)) {
        let mut sums = [[0.0; BANDS]; 4];
        for (at, vector) in vectors.iter().enumerate() {
            for (which, sum) in sums.iter_mut().enumerate() {
                let weight = weight(first + which, at);
                for band in 0..BANDS {
                    sum[band] += weight * vector[band];
                }
            }
        }
        *four = sums;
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
        let mut weighted = *EMPHASIS;
        for (weight, frequency) in weighted.iter_mut().zip(frequencies.as_flattened()) {
            *weight *= frequency;
        }
        let mean = weighted.iter().map(|value| value.abs()).sum::<f32>() / COUNT as f32;
        let scale = 1.0 / mean.max(NOISE);
        let mut levels = [0; COUNT];
        for (level, value) in levels.iter_mut().zip(weighted) {
            let steps = (value.abs() * scale).sqrt() * STEPS;
            // Unlike a cast, counting compiles to vector instructions.
            let size = 1 + 2
                * (1..8u8)
                    .map(|step| i32::from(steps >= f32::from(step)))
                    .sum::<i32>();
            // Rounding errors must not give a flat picture random signs.
            *level = if value < -1e-3 { -size } else { size } as i8;
        }
        Self(levels)
    }

    pub fn pack(&self) -> [u8; PACKED_LEN] {
        let nibble = |at: usize| ((self.0[at] + 15) / 2) as u8;
        from_fn(|at| nibble(2 * at) << 4 | nibble(2 * at + 1))
    }

    pub fn unpack(bytes: &[u8]) -> Self {
        Self(from_fn(|at| {
            let nibble = if at % 2 == 0 {
                bytes[at / 2] >> 4
            } else {
                bytes[at / 2] & 15
            };
            nibble as i8 * 2 - 15
        }))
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
        let strength = |at: usize| {
            let level = self.0[at] as f32;
            level * level.abs() / EMPHASIS[at].max(1.0)
        };
        from_fn(|y| {
            let row: [f32; BANDS] = from_fn(|u| {
                (0..BANDS)
                    .map(|v| strength(v * BANDS + u) * waves[y][v])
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
    pub fn correlation(&self, other: &Self) -> f32 {
        let dot = |a: &Self, b: &Self| -> f32 {
            let products = a.0.iter().zip(&b.0).map(|(&a, &b)| a as i32 * b as i32);
            products.sum::<i32>() as f32
        };
        dot(self, other) / (dot(self, self) * dot(other, other)).sqrt()
    }

    /// Whether there is too little structure to know a picture by: one colour, or a gradient.
    pub fn is_plain(&self) -> bool {
        self.0.iter().filter(|level| level.abs() > 3).count() < COUNT / 6
    }

    /// One of the four 8 x 8 quadrants. The first has the lowest frequencies.
    pub fn quadrant(&self, number: usize) -> [i8; 64] {
        let (corner, mut levels) = (number / 2 * 8 * BANDS + number % 2 * 8, [0; 64]);
        for (v, row) in levels.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            row.copy_from_slice(&self.0[corner + v * BANDS..][..8]);
        }
        levels
    }

    pub fn signs(&self) -> Sketch {
        Sketch(from_fn(|word| {
            bits(&self.quadrant(word), |level| level < 0)
        }))
    }

    /// The stronger half of the bits of each word of the sketch, whose signs an edit seldom changes.
    pub fn strong_bits(&self) -> [u64; 4] {
        from_fn(|word| {
            let (levels, mut strong) = (self.quadrant(word), 0);
            // Among equals, the lower frequencies are taken.
            for least in [15, 13, 11, 9, 7, 5, 3, 1] {
                let mut more = bits(&levels, |level| level.abs() == least);
                while (strong | more).count_ones() > 32 {
                    more ^= 1 << more.ilog2();
                }
                strong |= more;
                if strong.count_ones() == 32 {
                    break;
                }
            }
            strong
        })
    }
}

/// A bit for each level, the lowest for the first.
#[inline(always)]
fn bits(levels: &[i8; 64], is_set: impl Fn(i8) -> bool) -> u64 {
    /// Multiplying by it gathers the lowest bit of each byte in the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut word = 0;
    for (at, eight) in levels.as_chunks::<8>().0.iter().enumerate() {
        let mut flags = [0; 8];
        for (flag, &level) in flags.iter_mut().zip(eight) {
            *flag = is_set(level).into();
        }
        word |= u64::from_le_bytes(flags).wrapping_mul(GATHER) >> 56 << (8 * at);
    }
    word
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
