//! Decoded pixels, a byte to a sample, and the operations that every format shares.

mod colour;
mod compare;
mod encode;
mod resize;
mod shrink;
mod yuv;

pub use colour::Colour;
pub use encode::Encoding;
pub use shrink::Shrinker;
pub use yuv::{Cicp, Plane, Samples, Yuv};

use std::borrow::Cow;

use super::fault::{Fault, Outcome};
use super::limits;
use crate::model::{Orientation, Pixels};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    pub fn new(width: impl Into<u32>, height: impl Into<u32>) -> Self {
        Self {
            width: width.into(),
            height: height.into(),
        }
    }

    /// A size in the shape of any two lengths, made smaller if a side would be longer than `longest`.
    pub fn at_most(width: f32, height: f32, longest: f32) -> Self {
        let scale = (longest / width.max(height)).min(1.0);
        let side = |length: f32| ((length * scale).round() as u32).max(1);
        Self::new(side(width), side(height))
    }

    pub fn pixels(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    pub fn longer_side(self) -> u32 {
        self.width.max(self.height)
    }

    pub fn oriented(self, orientation: Orientation) -> Self {
        if orientation.transpose {
            Self::new(self.height, self.width)
        } else {
            self
        }
    }

    /// Rounded up.
    pub fn divided(self, by: u32) -> Self {
        Self::new(self.width.div_ceil(by), self.height.div_ceil(by))
    }

    /// The largest whole divisor that leaves at least the wanted size.
    pub fn divisor(self, wanted: Size) -> u32 {
        let along = |side: u32, wanted: u32| match wanted {
            0 | 1 => side,
            _ => side.saturating_sub(1) / (wanted - 1),
        };
        along(self.width, wanted.width)
            .min(along(self.height, wanted.height))
            .max(1)
    }

    /// The divisor by which a decoder averages pixels as they arrive. A thumbnail keeps twice
    /// its size, so that the last, better filter has something to work on.
    pub fn reduction(self, wanted: Size) -> u32 {
        let margin = if wanted.pixels() < 1_000_000 { 2 } else { 1 };
        (self.divisor(wanted) / margin).max(1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Grey,
    GreyAlpha,
    Rgb,
    Rgba,
    /// 255 is full ink.
    Cmyk,
}

impl Layout {
    pub fn channels(self) -> usize {
        match self {
            Self::Grey => 1,
            Self::GreyAlpha => 2,
            Self::Rgb => 3,
            Self::Rgba | Self::Cmyk => 4,
        }
    }

    fn has_alpha(self) -> bool {
        matches!(self, Self::GreyAlpha | Self::Rgba)
    }
}

/// At least one pixel, in rows with no padding. Alpha is not premultiplied.
#[derive(Clone)]
pub struct Raster {
    size: Size,
    layout: Layout,
    bytes: Vec<u8>,
}

impl Raster {
    pub fn new(size: Size, layout: Layout, bytes: Vec<u8>) -> Outcome<Self> {
        if bytes.is_empty() || bytes.len() as u64 != size.pixels() * layout.channels() as u64 {
            return Err(Fault::broken("its pixels do not match its size"));
        }
        Ok(Self {
            size,
            layout,
            bytes,
        })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn has_alpha(&self) -> bool {
        self.layout.has_alpha()
    }

    /// The fingerprint's view of an RGB raster.
    pub fn pixels(&self) -> Pixels<'_> {
        debug_assert_eq!(self.layout, Layout::Rgb);
        Pixels {
            width: self.size.width as usize,
            height: self.size.height as usize,
            rgb: &self.bytes,
        }
    }

    /// An RGB or RGBA raster as it looks on white.
    pub fn opaque(&self) -> Cow<'_, Self> {
        if self.layout != Layout::Rgba {
            return Cow::Borrowed(self);
        }
        Cow::Owned(self.map(Layout::Rgb, |[r, g, b, alpha]| {
            [r, g, b].map(|value| 255 - ((255 - u16::from(value)) * u16::from(alpha) / 255) as u8)
        }))
    }

    /// Drops the alpha channel of an RGBA raster if nothing in it is transparent.
    pub fn without_needless_alpha(self) -> Self {
        let is_opaque = || {
            self.bytes
                .as_chunks::<4>()
                .0
                .iter()
                .all(|pixel| pixel[3] == u8::MAX)
        };
        if self.layout == Layout::Rgba && is_opaque() {
            return self.map(Layout::Rgb, |[r, g, b, _]| [r, g, b]);
        }
        self
    }

    fn map<const FROM: usize, const TO: usize>(
        &self,
        layout: Layout,
        convert: impl Fn([u8; FROM]) -> [u8; TO],
    ) -> Self {
        let pixels: Vec<_> = self
            .bytes
            .as_chunks()
            .0
            .iter()
            .map(|pixel| convert(*pixel))
            .collect();
        Self {
            size: self.size,
            layout,
            bytes: pixels.into_flattened(),
        }
    }

    pub fn oriented(self, orientation: Orientation) -> Outcome<Self> {
        if orientation == Orientation::UPRIGHT {
            return Ok(self);
        }
        let size = self.size.oriented(orientation);
        let channels = self.layout.channels();
        let mut bytes = limits::buffer(self.bytes.len() as u64)?;
        for y in 0..size.height {
            let y = if orientation.flip_y {
                size.height - 1 - y
            } else {
                y
            };
            for x in 0..size.width {
                let x = if orientation.flip_x {
                    size.width - 1 - x
                } else {
                    x
                };
                let (x, y) = if orientation.transpose {
                    (y, x)
                } else {
                    (x, y)
                };
                let at = y as usize * self.size.width as usize + x as usize;
                bytes.extend_from_slice(&self.bytes[at * channels..][..channels]);
            }
        }
        Ok(Self {
            size,
            bytes,
            ..self
        })
    }
}

/// Undoes the multiplication of a pixel's colours by its alpha, which is its last channel.
pub fn unmultiply(pixel: &mut [u8]) {
    if let [colours @ .., alpha @ 1..=254] = pixel {
        for level in colours {
            *level = (u16::from(*level) * 255 / u16::from(*alpha)).min(255) as u8;
        }
    }
}
