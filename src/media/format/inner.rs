//! Pictures inside other files: covers, pages, previews and merged layers.

use super::{Decoded, Header, picture, reader};
use crate::{
    media::{
        fault::{Fault, Outcome},
        limits,
        raster::{Colour, Encoding, Size},
        sniff::sniff,
        source::Region,
    },
    model::Format,
};

/// Only plain pictures, so that no archive is opened inside another.
const PLAIN: [Format; 10] = {
    use Format::*;
    [Jpeg, Png, Gif, Webp, Bmp, Tiff, Heic, Heif, Avif, Jxl]
};

pub fn is_picture_name(name: &str) -> bool {
    let format = name
        .rsplit_once('.')
        .and_then(|(_, ending)| Format::with_ending(ending));
    format.is_some_and(|it| PLAIN.contains(&it))
}

fn open(bytes: &[u8]) -> Outcome<(Format, Header)> {
    let format = sniff(bytes).filter(|it| PLAIN.contains(it));
    let format = format.ok_or_else(|| Fault::broken("the picture in it has no known format"))?;
    let header = (reader(format).header)(Region::of(bytes))?;
    limits::check_size(header.size).map(|_| (format, header))
}

/// A header with the picture's upright size, and nothing else that it says.
pub fn header(bytes: &[u8]) -> Outcome<Header> {
    let (_, inner) = open(bytes)?;
    Ok(Header {
        size: inner.size.oriented(inner.orientation),
        memory: inner.memory + bytes.len() as u64,
        ..Header::default()
    })
}

/// The upright picture.
pub fn decode(bytes: &[u8], wanted: Size) -> Outcome<Decoded> {
    let (format, Header { orientation, .. }) = open(bytes)?;
    let stored = picture(format, Region::of(bytes), wanted.oriented(orientation))?;
    Ok(Decoded {
        raster: stored.oriented(orientation)?,
        colour: Colour::Srgb,
    })
}

/// The bytes as they are if browsers show them, or else a JPEG of them.
pub fn for_browsers(bytes: Vec<u8>) -> Outcome<Vec<u8>> {
    if !open(&bytes)?.0.needs_display_copy() {
        return Ok(bytes);
    }
    let size = header(&bytes)?.size;
    let size = size.divided(size.longer_side().div_ceil(LONGEST_PAGE_SIDE));
    decode(&bytes, size)?.raster.opaque().encode(PAGE_ENCODING)
}

const LONGEST_PAGE_SIDE: u32 = 4000;
pub const PAGE_ENCODING: Encoding = Encoding::Jpeg { quality: 88 };
