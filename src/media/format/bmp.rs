//! Windows bitmaps.

use std::io;

use image::codecs::bmp::BmpDecoder;
use image::{ColorType, ImageDecoder};

use super::{Decoded, Header, Place, Reader};
use crate::{
    media::{
        fault::Outcome,
        raster::{Colour, Layout, Shrinker, Size},
        sniff::has,
        source::Region,
        truncation::{Seekable, bytes_at},
    },
    model::Format,
};

pub const READER: Reader = Reader {
    sniff,
    end: Some(end),
    header,
    decode,
    place: Place::Here,
};

fn sniff(head: &[u8]) -> Option<Format> {
    (has(head, 0, b"BM") && has(head, 15, &[0; 3]) && (12..=124).contains(&head[14]))
        .then_some(Format::Bmp)
}

fn end(file: &mut dyn Seekable, _: u64) -> io::Result<u64> {
    bytes_at(file, 2).map(|length| u32::from_le_bytes(length).into())
}

fn header(file: Region) -> Outcome<Header> {
    let decoder = BmpDecoder::new(file.reader())?;
    let (width, height) = decoder.dimensions();
    Ok(Header {
        size: Size { width, height },
        memory: decoder.total_bytes(),
        ..Header::default()
    })
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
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
