//! The planes that video decoders give, read as rows of RGB.

use super::colour::{HLG, PQ};
use super::{Colour, Layout, Raster, Shrinker, Size};
use crate::media::fault::Outcome;

const UNSPECIFIED: u16 = 2;

/// How planes encode colour, in code points of ITU-T H.273.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cicp {
    pub primaries: u16,
    pub transfer: u16,
    pub matrix: u16,
    pub full_range: bool,
}

impl Default for Cicp {
    fn default() -> Self {
        Self {
            primaries: UNSPECIFIED,
            transfer: UNSPECIFIED,
            matrix: UNSPECIFIED,
            full_range: false,
        }
    }
}

impl Cicp {
    /// Fills in what this one leaves unspecified.
    pub fn or(self, other: Self) -> Self {
        let either = |own, other| if own == UNSPECIFIED { other } else { own };
        Self {
            primaries: either(self.primaries, other.primaries),
            transfer: either(self.transfer, other.transfer),
            matrix: either(self.matrix, other.matrix),
            full_range: self.full_range || other.full_range,
        }
    }

    pub fn is_hdr(self) -> bool {
        matches!(self.transfer, PQ | HLG)
    }

    pub fn colour(self) -> Colour {
        Colour::Coded {
            primaries: self.primaries,
            transfer: self.transfer,
        }
    }

    /// For each of red, green and blue, how much it takes of the three planes.
    fn weights(self) -> [[f32; 3]; 3] {
        let (red, blue) = match self.matrix {
            0 => return [[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
            8 => return [[1.0, -1.0, 1.0], [1.0, 1.0, 0.0], [1.0, -1.0, -1.0]],
            1 | 7 => (0.2126, 0.0722),
            9 | 10 => (0.2627, 0.0593),
            _ => (0.299, 0.114),
        };
        let green = 1.0 - red - blue;
        let (from_v, from_u) = (2.0 * (1.0 - red), 2.0 * (1.0 - blue));
        [
            [1.0, 0.0, from_v],
            [1.0, -from_u * blue / green, -from_v * red / green],
            [1.0, from_u, 0.0],
        ]
    }
}

/// A decoder's own buffer, kept as it is to save a copy.
pub enum Samples {
    /// One byte each at a depth of 8 bits, else two with the low one first.
    Bytes(Box<dyn AsRef<[u8]>>),
    Words(Vec<u16>),
}

pub struct Plane {
    pub samples: Samples,
    /// From one row to the next, in samples.
    pub stride: usize,
}

impl Plane {
    pub fn of_bytes(bytes: impl AsRef<[u8]> + 'static, stride: usize) -> Self {
        Self {
            samples: Samples::Bytes(Box::new(bytes)),
            stride,
        }
    }
}

/// One decoded frame.
pub struct Yuv {
    pub size: Size,
    pub depth: u8,
    /// Luma alone, or luma and two of chroma.
    pub planes: Vec<Plane>,
    /// Whether chroma has half the columns, and half the rows.
    pub halved: (bool, bool),
    pub cicp: Cicp,
}

impl Yuv {
    /// A row of a plane at the width of the frame: from 0 to 255 for luma, and centred on 0 for chroma.
    fn row(&self, plane: usize, y: u32) -> Vec<f32> {
        let width = self.size.width as usize;
        let Some(Plane { samples, stride }) = self.planes.get(plane) else {
            return vec![0.0; width];
        };
        let (halved_x, halved_y) = if plane == 0 {
            (false, false)
        } else {
            self.halved
        };
        let start = (y as usize >> u8::from(halved_y)) * stride;
        let stored = start..start + if halved_x { width.div_ceil(2) } else { width };
        let (zero, gain) = self.range(plane);
        let level = |sample: u16| (f32::from(sample) - zero) * gain;
        let row: Vec<f32> = match samples {
            Samples::Words(words) => words[stored].iter().map(|&word| level(word)).collect(),
            Samples::Bytes(bytes) if self.depth > 8 => {
                let pairs = &(**bytes).as_ref().as_chunks().0[stored];
                pairs
                    .iter()
                    .map(|&pair| level(u16::from_le_bytes(pair)))
                    .collect()
            }
            Samples::Bytes(bytes) => (**bytes).as_ref()[stored]
                .iter()
                .map(|&byte| level(byte.into()))
                .collect(),
        };
        if !halved_x {
            return row;
        }
        let doubled: Vec<[f32; 2]> = row.iter().map(|&level| [level; 2]).collect();
        doubled.into_flattened()
    }

    /// The sample that means zero, and the factor that brings the rest to a range of 255.
    fn range(&self, plane: usize) -> (f32, f32) {
        let unit = f32::from(1u16 << (self.depth.clamp(8, 16) - 8));
        let is_chroma = plane > 0 && self.cicp.matrix != 0;
        let (zero, span) = match (self.cicp.full_range, is_chroma) {
            (true, false) => (0.0, 256.0 * unit - 1.0),
            (true, true) => (128.0 * unit, 256.0 * unit - 1.0),
            (false, false) => (16.0 * unit, 219.0 * unit),
            (false, true) => (128.0 * unit, 224.0 * unit),
        };
        (zero, 255.0 / span)
    }

    /// Writes the start of a row as RGB.
    pub fn write_rgb(&self, y: u32, pixels: &mut [[u8; 3]]) {
        let weights = match self.planes.len() {
            1 => [[1.0, 0.0, 0.0]; 3],
            _ => self.cicp.weights(),
        };
        let [luma, u, v] = [0, 1, 2].map(|plane| self.row(plane, y));
        for (((pixel, luma), u), v) in pixels.iter_mut().zip(luma).zip(u).zip(v) {
            for channel in 0..3 {
                let [of_luma, of_u, of_v] = weights[channel];
                pixel[channel] = (of_luma * luma + of_u * u + of_v * v + 0.5) as u8;
            }
        }
    }

    /// The standard deviation of the brightness of some rows, from 0 to 128.
    pub fn contrast(&self) -> f32 {
        let rows = (0..self.size.height).step_by(self.size.height as usize / 32 + 1);
        let levels: Vec<f32> = rows
            .flat_map(|y| self.row(0, y).into_iter().step_by(4))
            .collect();
        let mean = levels.iter().sum::<f32>() / levels.len() as f32;
        let squares: f32 = levels.iter().map(|level| (level - mean).powi(2)).sum();
        (squares / levels.len() as f32).sqrt()
    }

    pub fn to_raster(&self, wanted: Size) -> Outcome<Raster> {
        let mut shrinker = Shrinker::new(self.size, Layout::Rgb, wanted);
        let mut row = vec![[0; 3]; self.size.width as usize];
        for y in 0..self.size.height {
            self.write_rgb(y, &mut row);
            shrinker.push(row.as_flattened())?;
        }
        shrinker.finish()
    }
}
