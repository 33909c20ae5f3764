//! Windows bitmaps, icons and QOI: small, simple formats that are decoded whole.

use std::io;

use image::{
    ColorType, ImageDecoder,
    codecs::{bmp::BmpDecoder, ico::IcoDecoder, qoi::QoiDecoder},
};

use super::{Decoded, Extras, Header, Place, Reader};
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
    extras: Extras::NONE,
};

fn sniff(head: &[u8]) -> Option<Format> {
    match head {
        [b'B', b'M', ..] if has(head, 15, &[0; 3]) && (12..=124).contains(&head[14]) => {
            Some(Format::Bmp)
        }
        [b'q', b'o', b'i', b'f', 0, ..] => Some(Format::Qoi),
        // The first entry has a reserved byte and at most one plane, and lies behind the directory.
        [
            0,
            0,
            1,
            0,
            count @ 1..=255,
            0,
            _,
            _,
            _,
            0 | 255,
            0 | 1,
            0,
            ..,
        ] => {
            let offset = Region::of(head).u32_le(18).ok()?;
            (offset >= 6 + 16 * u32::from(*count)).then_some(Format::Ico)
        }
        _ => None,
    }
}

fn end(file: &mut dyn Seekable, size: u64) -> io::Result<u64> {
    Ok(match &bytes_at(file, 0)? {
        b"BM" => u32::from_le_bytes(bytes_at(file, 2)?).into(),
        b"qo" => size + u64::from(bytes_at(file, size.saturating_sub(8))? != 1u64.to_be_bytes()),
        _ => size,
    })
}

/// Of an icon, it gives the largest picture.
fn open(file: Region<'_>) -> Outcome<Box<dyn ImageDecoder + '_>> {
    Ok(match &file.array(0)? {
        b"BM" => Box::new(BmpDecoder::new(file.reader())?),
        b"qo" => Box::new(QoiDecoder::new(file.reader())?),
        _ => Box::new(IcoDecoder::new(file.reader())?),
    })
}

fn header(file: Region) -> Outcome<Header> {
    let decoder = open(file)?;
    let (width, height) = decoder.dimensions();
    Ok(Header {
        size: Size { width, height },
        memory: decoder.total_bytes(),
        ..Header::default()
    })
}

/// An icon's largest picture, if that is a PNG. The icon decoder takes only those with transparency.
fn png_in_icon(file: Region<'_>) -> Option<Region<'_>> {
    let entries = (0..file.strip_prefix(&[0, 0, 1, 0])?.u8(0).ok()?)
        .map(|at| file.skip(6 + 16 * u64::from(at)));
    // A width of 0 means 256.
    let largest = entries.max_by_key(|it| it.u8(0).unwrap_or(1).wrapping_sub(1))?;
    let picture = file
        .skip(largest.u32_le(12).ok()?.into())
        .take(largest.u32_le(8).ok()?.into());
    picture.starts_with(b"\x89PNG").then_some(picture)
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    if let Some(png) = png_in_icon(file) {
        return super::inner::decode(&png.load()?, wanted);
    }
    let decoder = open(file)?;
    let (width, height) = decoder.dimensions();
    let layout = match decoder.color_type() {
        ColorType::L8 => Layout::Grey,
        ColorType::Rgba8 => Layout::Rgba,
        _ => Layout::Rgb,
    };
    let mut pixels = vec![0; usize::try_from(decoder.total_bytes())?];
    decoder.read_image_boxed(&mut pixels)?;
    let raster = Shrinker::shrink(Size { width, height }, layout, pixels, wanted)?;
    Ok(Decoded {
        raster,
        colour: Colour::Srgb,
    })
}
