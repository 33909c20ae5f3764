//! WebP, still or animated.

use std::io;

use image_webp::WebPDecoder;

use super::{Decoded, Extras, Header, Motion, Place, Reader};
use crate::{
    media::{
        fault::{Outcome, Required},
        limits::MAX_BLOCK,
        metadata::Metadata,
        raster::{Colour, Layout, Shrinker, Size},
        sniff::has,
        source::Region,
        truncation::{Seekable, bytes_at},
    },
    model::Format,
};

fn chunks(file: Region<'_>) -> impl Iterator<Item = ([u8; 4], Region<'_>)> {
    let mut rest = file.skip(12);
    std::iter::from_fn(move || {
        let name = rest.array(0).ok()?;
        let len = u64::from(u32::from_le_bytes(rest.array(4).ok()?));
        let body = rest.skip(8).take(len);
        rest = rest.skip(8 + len.next_multiple_of(2));
        Some((name, body))
    })
}

fn u24(body: Region, at: u64) -> Outcome<u32> {
    body.array(at)
        .map(|[low, middle, high]| u32::from_le_bytes([low, middle, high, 0]))
}

/// The size that a chunk gives, if it is of a kind that gives one.
fn size_in(name: &[u8; 4], body: Region) -> Outcome<Option<Size>> {
    let fourteen_bits = |at, shift: u32| u24(body, at).map(|bits| bits >> shift & 0x3FFF);
    Ok(match name {
        b"VP8X" => Some(Size::new(u24(body, 4)? + 1, u24(body, 7)? + 1)),
        b"VP8L" => Some(Size::new(
            fourteen_bits(1, 0)? + 1,
            fourteen_bits(2, 6)? + 1,
        )),
        b"VP8 " => Some(Size::new(fourteen_bits(6, 0)?, fourteen_bits(7, 8)?)),
        _ => None,
    })
}

pub const READER: Reader = Reader {
    sniff,
    end: Some(end),
    header,
    decode,
    place: Place::Here,
    extras: Extras::NONE,
};

fn sniff(head: &[u8]) -> Option<Format> {
    (has(head, 0, b"RIFF") && has(head, 8, b"WEBP")).then_some(Format::Webp)
}

fn end(file: &mut dyn Seekable, _: u64) -> io::Result<u64> {
    bytes_at(file, 4).map(|length| 8 + u64::from(u32::from_le_bytes(length)))
}

fn header(file: Region) -> Outcome<Header> {
    let mut size = None;
    let mut metadata = Metadata::default();
    let mut motion = Motion::default();
    // The decoder believes each frame about its own size, so the largest claim counts.
    let (mut most_pixels, mut longest_chunk) = (0, 0);
    for (name, body) in chunks(file) {
        let claimed = size_in(&name, body)?;
        size = size.or(claimed);
        most_pixels = claimed.map_or(0, Size::pixels).max(most_pixels);
        longest_chunk = body.len().max(longest_chunk);
        match &name {
            b"ANMF" => {
                motion.add_frame(u24(body, 12).unwrap_or(0))?;
                for (name, body) in chunks(body.skip(4)).take(2) {
                    let claimed = size_in(&name, body).ok().flatten();
                    most_pixels = claimed.map_or(0, Size::pixels).max(most_pixels);
                }
            }
            b"EXIF" => metadata.add_exif(body),
            b"XMP " => metadata.add_xmp(body),
            b"ICCP" => metadata.has_icc_profile = true,
            _ => {}
        }
    }
    // An animation has a frame and a canvas besides the decoder's planes and the picture.
    let bytes_per_pixel = if motion.frames > 0 { 14 } else { 7 };
    Ok(Header {
        size: size.required("a picture")?,
        orientation: metadata.orientation,
        motion: motion.unless_still(),
        metadata,
        memory: most_pixels * bytes_per_pixel + longest_chunk,
        ..Header::default()
    })
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let mut decoder = WebPDecoder::new(file.reader())?;
    decoder.set_memory_limit(MAX_BLOCK as usize);
    let (width, height) = decoder.dimensions();
    let layout = if decoder.has_alpha() {
        Layout::Rgba
    } else {
        Layout::Rgb
    };
    let mut pixels = vec![0; decoder.output_buffer_size().required("a sane size")?];
    decoder.read_image(&mut pixels)?;
    let colour = Colour::from_icc(decoder.icc_profile().ok().flatten());
    Ok(Decoded {
        raster: Shrinker::shrink(Size { width, height }, layout, pixels, wanted)?,
        colour,
    })
}
