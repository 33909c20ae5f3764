//! Windows bitmaps.

use image::codecs::bmp::BmpDecoder;
use image::{ColorType, ImageDecoder};

use super::{Decoded, Header};
use crate::media::fault::Outcome;
use crate::media::raster::{Colour, Layout, Shrinker, Size};
use crate::media::source::Region;

pub fn header(file: Region) -> Outcome<Header> {
    let decoder = BmpDecoder::new(file.reader())?;
    let (width, height) = decoder.dimensions();
    Ok(Header {
        size: Size { width, height },
        memory: decoder.total_bytes(),
        ..Header::default()
    })
}

pub fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let decoder = BmpDecoder::new(file.reader())?;
    let (width, height) = decoder.dimensions();
    let layout = match decoder.color_type() {
        ColorType::L8 => Layout::Grey,
        ColorType::Rgba8 => Layout::Rgba,
        _ => Layout::Rgb,
    };
    let mut pixels = vec![0; usize::try_from(decoder.total_bytes())?];
    decoder.read_image(&mut pixels)?;
    let raster = Shrinker::shrink(Size { width, height }, layout, pixels, wanted)?;
    Ok(Decoded {
        raster,
        colour: Colour::Srgb,
    })
}
