//! Writing an RGB or RGBA raster as a file.

use libjpeg_turbo_rs::{PixelFormat, Subsampling};

use super::{Raster, Size};
use crate::media::fault::{Fault, Outcome};

/// A quality is from 1 to 100.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// What is transparent becomes white.
    Jpeg { quality: u8 },
    /// The level of compression is from 0 to 9.
    Png { level: u8 },
    /// Lossless at a quality above 100.
    Webp { quality: u8 },
}

impl Encoding {
    pub(in crate::media) fn longest_side(self) -> u32 {
        match self {
            Self::Jpeg { .. } => 65_500,
            Self::Png { .. } => u32::MAX,
            Self::Webp { .. } => 16_383,
        }
    }
}

impl Raster {
    pub fn encode(&self, encoding: Encoding) -> Outcome<Vec<u8>> {
        match encoding {
            Encoding::Jpeg { quality } => self.opaque().jpeg(quality.clamp(1, 100)),
            Encoding::Png { level } => self.png(level),
            Encoding::Webp { quality } => self.webp(quality),
        }
    }

    fn jpeg(&self, quality: u8) -> Outcome<Vec<u8>> {
        // An icon is shown enlarged, where colour at half the resolution would smear.
        let is_icon = self.size.pixels() <= 128 * 128;
        let chroma = if is_icon || quality > 90 {
            Subsampling::S444
        } else {
            Subsampling::S420
        };
        let (width, height) = (self.size.width as usize, self.size.height as usize);
        Ok(libjpeg_turbo_rs::compress(
            &self.bytes,
            width,
            height,
            PixelFormat::Rgb,
            quality,
            chroma,
        )?)
    }

    fn png(&self, level: u8) -> Outcome<Vec<u8>> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.size.width, self.size.height);
        encoder.set_color(if self.has_alpha() {
            png::ColorType::Rgba
        } else {
            png::ColorType::Rgb
        });
        match level {
            0 => encoder.set_compression(png::Compression::NoCompression),
            1 => encoder.set_compression(png::Compression::Fast),
            _ => encoder.set_deflate_compression(png::DeflateCompression::Level(level.min(9))),
        }
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.bytes)?;
        writer.finish()?;
        Ok(file)
    }

    fn webp(&self, quality: u8) -> Outcome<Vec<u8>> {
        let failed = |why: String| Fault::broken(format!("it cannot be written as WebP ({why})"));
        let mut config = webp::WebPConfig::new().map_err(|()| failed("no encoder".into()))?;
        config.lossless = i32::from(quality > 100);
        config.quality = if quality > 100 {
            25.0
        } else {
            f32::from(quality)
        };
        // The default effort takes twice the time for a few percent of the size.
        config.method = 2;
        let Size { width, height } = self.size;
        let layout = if self.has_alpha() {
            webp::PixelLayout::Rgba
        } else {
            webp::PixelLayout::Rgb
        };
        let encoded =
            webp::Encoder::new(&self.bytes, layout, width, height).encode_advanced(&config);
        Ok(encoded
            .map_err(|error| failed(format!("{error:?}")))?
            .to_vec())
    }
}
