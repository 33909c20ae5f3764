//! From the samples of a TIFF row, of any depth and meaning, to pixels of a byte a channel.

use super::tag;
use crate::media::fault::{Fault, Outcome, Required};
use crate::media::metadata::Directory;
use crate::media::raster::{Layout, unmultiply};

const MAX_SAMPLES: usize = 16;

#[derive(Clone, PartialEq)]
enum Meaning {
    Grey { white_is_zero: bool },
    Palette(Vec<[u8; 3]>),
    Rgb,
    YCbCr,
    Cmyk,
}

#[derive(Clone, Copy, PartialEq)]
enum Alpha {
    None,
    Straight,
    Premultiplied,
}

#[derive(Clone)]
pub struct Samples {
    meaning: Meaning,
    alpha: Alpha,
    per_pixel: usize,
    bits: usize,
    is_big_endian: bool,
}

impl Samples {
    pub fn new(tags: &Directory) -> Outcome<Self> {
        const FLOAT: u32 = 3;
        let bits = tags.number(tag::BITS_PER_SAMPLE).unwrap_or(1) as usize;
        let per_pixel = tags.number(tag::SAMPLES_PER_PIXEL).unwrap_or(1) as usize;
        let is_float = tags.number(tag::SAMPLE_FORMAT) == Some(FLOAT);
        let unknown = || Fault::unsupported("its samples are of an unknown kind");
        if !matches!((bits, is_float), (1 | 2 | 4 | 8 | 16, false) | (32, true)) {
            return Err(unknown());
        }
        let (meaning, colours) = match tags.number(tag::PHOTOMETRIC).unwrap_or(1) {
            code @ (0 | 1) => (
                Meaning::Grey {
                    white_is_zero: code == 0,
                },
                1,
            ),
            2 => (Meaning::Rgb, 3),
            3 if bits <= 8 => (
                Meaning::Palette(palette(tags, bits).required("a palette")?),
                1,
            ),
            5 => (Meaning::Cmyk, 4),
            6 => (Meaning::YCbCr, 3),
            _ => return Err(unknown()),
        };
        if !(colours..=MAX_SAMPLES).contains(&per_pixel) {
            return Err(unknown());
        }
        let may_have_alpha =
            per_pixel > colours && matches!(meaning, Meaning::Grey { .. } | Meaning::Rgb);
        let alpha = match tags.number(tag::EXTRA_SAMPLES) {
            Some(1) if may_have_alpha => Alpha::Premultiplied,
            Some(2) | None if may_have_alpha => Alpha::Straight,
            _ => Alpha::None,
        };
        Ok(Self {
            meaning,
            alpha,
            per_pixel,
            bits,
            is_big_endian: tags.is_big_endian,
        })
    }

    /// The same samples as the decompressor gives them: in this machine's order, with zero black.
    pub fn decompressed(mut self) -> Self {
        if let Meaning::Grey { white_is_zero } = &mut self.meaning {
            *white_is_zero = false;
        }
        Self {
            is_big_endian: cfg!(target_endian = "big"),
            ..self
        }
    }

    pub fn has_palette(&self) -> bool {
        matches!(self.meaning, Meaning::Palette(_))
    }

    pub fn layout(&self) -> Layout {
        match (&self.meaning, self.alpha) {
            (Meaning::Grey { .. }, Alpha::None) => Layout::Grey,
            (Meaning::Grey { .. }, _) => Layout::GreyAlpha,
            (Meaning::Cmyk, _) => Layout::Cmyk,
            (_, Alpha::None) => Layout::Rgb,
            _ => Layout::Rgba,
        }
    }

    /// The bytes of a stored row.
    pub fn row_len(&self, width: u32) -> usize {
        (width as usize * self.per_pixel * self.bits).div_ceil(8)
    }

    /// The pixels of a row, from one plane that holds all its samples or from one plane for each.
    pub fn pixels(&self, planes: &[&[u8]], width: u32) -> Vec<u8> {
        let width = width as usize;
        let mut samples = match planes {
            [together] => self.bytes(together),
            _ => {
                let planes: Vec<_> = planes.iter().map(|plane| self.bytes(plane)).collect();
                (0..width)
                    .flat_map(|x| planes.iter().filter_map(move |plane| plane.get(x)))
                    .copied()
                    .collect()
            }
        };
        let stored_per_pixel = (samples.len() / width.max(1)).clamp(1, self.per_pixel);
        samples.truncate(width * stored_per_pixel);
        if let Meaning::Palette(palette) = &self.meaning {
            let step = 255 / (palette.len() - 1);
            let indices = samples.iter().step_by(stored_per_pixel);
            return indices
                .flat_map(|&level| palette[usize::from(level) / step])
                .collect();
        }
        let channels = self.layout().channels();
        if stored_per_pixel > channels {
            samples = samples
                .chunks_exact(stored_per_pixel)
                .flat_map(|pixel| &pixel[..channels])
                .copied()
                .collect();
        }
        let pixels = samples.chunks_exact_mut(channels);
        match self.meaning {
            Meaning::Grey {
                white_is_zero: true,
            } => pixels.for_each(|pixel| pixel[0] = !pixel[0]),
            Meaning::YCbCr => pixels.for_each(from_ycbcr),
            _ if self.alpha == Alpha::Premultiplied => pixels.for_each(unmultiply),
            _ => {}
        }
        samples
    }

    /// Each sample from 0 to 255.
    fn bytes(&self, row: &[u8]) -> Vec<u8> {
        match self.bits {
            8 => row.to_vec(),
            16 => row
                .chunks_exact(2)
                .map(|pair| pair[usize::from(!self.is_big_endian)])
                .collect(),
            32 => {
                let read = if self.is_big_endian {
                    f32::from_be_bytes
                } else {
                    f32::from_le_bytes
                };
                // Floating-point samples are linear light.
                let level = |&bytes: &[u8; 4]| (read(bytes).powf(1.0 / 2.2) * 255.0) as u8;
                row.as_chunks().0.iter().map(level).collect()
            }
            bits => {
                let most = (1u8 << bits) - 1;
                let unpack = |&byte: &u8| {
                    (0..8 / bits)
                        .rev()
                        .map(move |at| (byte >> (at * bits) & most) * (255 / most))
                };
                row.iter().flat_map(unpack).collect()
            }
        }
    }
}

/// The file has all the reds, then the greens, then the blues, in 16 bits.
fn palette(tags: &Directory, bits: usize) -> Option<Vec<[u8; 3]>> {
    let (entry, count) = (tags.entry(tag::PALETTE)?, 1 << bits);
    let level = |at| entry.number(at).map(|level| (level >> 8) as u8);
    (0..count)
        .map(|at| Some([level(at)?, level(count + at)?, level(2 * count + at)?]))
        .collect()
}

fn from_ycbcr(pixel: &mut [u8]) {
    let (y, cb, cr) = (
        f32::from(pixel[0]),
        f32::from(pixel[1]) - 128.0,
        f32::from(pixel[2]) - 128.0,
    );
    let rgb = [y + 1.402 * cr, y - 0.344 * cb - 0.714 * cr, y + 1.772 * cb];
    pixel.copy_from_slice(&rgb.map(|level| level.round() as u8));
}
