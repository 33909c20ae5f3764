//! JPEG, decoded at a half, a quarter or an eighth of its size where that is enough.

use libjpeg_turbo_rs::{ColorSpace, DecodeLimits, Decoder, PixelFormat, ScalingFactor};

use super::{Decoded, Header};
use crate::media::fault::{Outcome, Required};
use crate::media::limits::MAX_LOADED;
use crate::media::metadata::Metadata;
use crate::media::raster::{Colour, Layout, Raster, Size};
use crate::media::source::Region;

const START_OF_SCAN: u8 = 0xDA;
const END_OF_IMAGE: u8 = 0xD9;
/// Each scan of a progressive file passes over every block. Encoders write about ten.
const MAX_SCANS: usize = 100;

/// The marker and body of each segment before the first scan.
fn segments(file: Region<'_>) -> impl Iterator<Item = (u8, Region<'_>)> {
    let mut rest = file.skip(2);
    std::iter::from_fn(move || {
        loop {
            match rest.array(0).ok()? {
                [0xFF, START_OF_SCAN | END_OF_IMAGE] => return None,
                [0xFF, marker @ (0xC0..=0xCF | 0xDB..=0xFE)] => {
                    let len = u64::from(rest.u16(2).ok()?);
                    let body = rest.skip(2).take(len).skip(2);
                    rest = rest.skip(2 + len);
                    return Some((marker, body));
                }
                // Padding, or stray bytes, which decoders forgive.
                _ => rest = rest.skip(1),
            }
        }
    })
}

pub fn header(file: Region) -> Outcome<Header> {
    let mut metadata = Metadata::default();
    let mut frame = None;
    for (marker, body) in segments(file) {
        match marker {
            0xC0..=0xC3 | 0xC5..=0xC7 | 0xC9..=0xCB | 0xCD..=0xCF => {
                frame = frame.or(Some((marker, body)))
            }
            0xE1 if body.starts_with(b"Exif\0") => metadata.add_exif(body.skip(6)),
            0xE1 => {
                if let Some(packet) = body.strip_prefix(b"http://ns.adobe.com/xap/1.0/\0") {
                    metadata.add_xmp(packet);
                }
            }
            0xE2 if body.starts_with(b"ICC_PROFILE\0") => metadata.has_icc_profile = true,
            0xED if body.starts_with(b"Photoshop 3.0\0") => metadata.add_iptc(body),
            0xFE => metadata.has_text = true,
            _ => {}
        }
    }
    let (marker, frame) = frame.required("a frame header")?;
    let size = Size::new(frame.u16(3)?, frame.u16(1)?);
    let is_sequential = matches!(marker, 0xC0 | 0xC1) && frame.u8(0)? == 8;
    let working = match is_sequential {
        true => size.divided(8).pixels() * 8,
        // Every coefficient is held until the last scan.
        false => samples(frame, size)? * 2 + size.divided(8).pixels() * 8,
    };
    let memory = file.len().min(MAX_LOADED) + working;
    Ok(Header {
        size,
        orientation: metadata.orientation,
        metadata,
        memory,
        ..Header::default()
    })
}

/// How many samples all components have together.
fn samples(frame: Region, size: Size) -> Outcome<u64> {
    let (mut sum, mut most) = (0, 1);
    for component in 0..u64::from(frame.u8(5)?) {
        let sampling = u64::from(frame.u8(7 + 3 * component)?);
        let blocks = (sampling >> 4) * (sampling & 15);
        (sum, most) = (sum + blocks, blocks.max(most));
    }
    Ok(size.pixels() * sum / most)
}

pub fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let bytes = file.take(MAX_LOADED).load_reserved()?;
    let limits = DecodeLimits {
        max_scans: MAX_SCANS,
        ..DecodeLimits::default()
    };
    let mut decoder = Decoder::new_with_limits(&bytes, limits)?;
    let size = Size::new(decoder.header().width, decoder.header().height);
    let (format, layout) = match decoder.jpeg_color_space() {
        ColorSpace::Grayscale => (PixelFormat::Grayscale, Layout::Grey),
        ColorSpace::Cmyk | ColorSpace::Ycck => (PixelFormat::Cmyk, Layout::Cmyk),
        _ => (PixelFormat::Rgb, Layout::Rgb),
    };
    let divisor = 1 << size.divisor(wanted).min(8).ilog2();
    decoder.set_scale(ScalingFactor::try_new(1, divisor)?);
    decoder.set_output_format(format);
    decoder.set_lenient(true);
    let colour = Colour::from_icc(decoder.icc_profile().ok().flatten());
    let image = decoder.decode_image()?;
    let size = Size::new(u32::try_from(image.width)?, u32::try_from(image.height)?);
    let mut pixels = image.into_vec();
    if layout == Layout::Cmyk {
        // Photoshop stores inks inverted, and every other program has followed it.
        pixels.iter_mut().for_each(|ink| *ink = !*ink);
    }
    Ok(Decoded {
        raster: Raster::new(size, layout, pixels)?,
        colour,
    })
}
