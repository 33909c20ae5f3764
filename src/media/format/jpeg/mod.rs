//! JPEG, decoded at a half, a quarter or an eighth of its size where that is enough.

mod huffman;
mod reduced;
mod scan;

use std::io::{self, Read, SeekFrom};

use libjpeg_turbo_rs::{ColorSpace, DecodeLimits, Decoder, PixelFormat, ScalingFactor};

use super::{Decoded, Extras, Header, Place, Reader};
use crate::{
    media::{
        fault::{Outcome, Required},
        limits::{MAX_BLOCK, MAX_LOADED},
        metadata::{Metadata, TextKind},
        raster::{Colour, Layout, Raster, Size},
        source::Region,
        truncation::{Seekable, bytes_at},
    },
    model::Format,
};

const BASELINE: u8 = 0xC0;
const EXTENDED: u8 = 0xC1;
const PROGRESSIVE: u8 = 0xC2;
const HUFFMAN_TABLES: u8 = 0xC4;
const END_OF_IMAGE: u8 = 0xD9;
const START_OF_SCAN: u8 = 0xDA;
const ICC_SIGNATURE: &[u8] = b"ICC_PROFILE\0";

/// Each scan of a progressive file passes over every block. Encoders write about ten.
const MAX_SCANS: usize = 100;

/// Far more than any metadata fills.
const MAX_SEGMENTS: usize = 5000;
const MAX_STRAY_BYTES: usize = 64 << 10;

/// Splits off the marker and the body of the next segment.
fn next_segment<'a>(rest: &mut Region<'a>) -> Option<(u8, Region<'a>)> {
    for _ in 0..MAX_STRAY_BYTES {
        match rest.array(0).ok()? {
            [0xFF, END_OF_IMAGE] => break,
            [0xFF, marker @ (0xC0..=0xCF | 0xDA..=0xFE)] => {
                let len = u64::from(rest.u16(2).ok()?);
                let body = rest.skip(2).take(len).skip(2);
                *rest = rest.skip(2 + len);
                return Some((marker, body));
            }
            // Padding, or stray bytes, which decoders forgive.
            _ => *rest = rest.skip(1),
        }
    }
    None
}

/// The segments before the first scan.
fn segments(mut rest: Region<'_>) -> impl Iterator<Item = (u8, Region<'_>)> {
    let all = std::iter::from_fn(move || next_segment(&mut rest)).take(MAX_SEGMENTS);
    all.take_while(|(marker, _)| *marker != START_OF_SCAN)
}

struct Frame {
    /// The marker, which tells how it is coded.
    process: u8,
    precision: u8,
    size: Size,
    components: Vec<Component>,
}

#[derive(Clone, Copy)]
struct Component {
    id: u8,
    /// How many blocks across and down it has in each unit of an interleaved scan.
    sampling: (usize, usize),
    quantisation_table: u8,
}

impl Frame {
    fn of(file: Region) -> Outcome<Self> {
        let is_frame =
            |marker| matches!(marker, 0xC0..=0xCF) && !matches!(marker, 0xC4 | 0xC8 | 0xCC);
        let (process, body) = segments(file)
            .find(|(marker, _)| is_frame(*marker))
            .required("a frame header")?;
        let count = body.u8(5)?;
        let component = |index: u8| {
            let [id, sampling, quantisation_table] = body.array(6 + 3 * u64::from(index))?;
            // The sampling of a lone component means nothing.
            let sampling = if count == 1 {
                0x11
            } else {
                usize::from(sampling)
            };
            Ok(Component {
                id,
                sampling: (sampling >> 4, sampling & 15),
                quantisation_table,
            })
        };
        Ok(Self {
            process,
            precision: body.u8(0)?,
            size: Size::new(body.u16(3)?, body.u16(1)?),
            components: (0..count).map(component).collect::<Outcome<_>>()?,
        })
    }

    /// The part of a file that can hold this frame. A video or an archive may follow it.
    fn extent<'a>(&self, file: Region<'a>) -> Region<'a> {
        file.take((2 * MAX_BLOCK + 3 * self.samples()).min(MAX_LOADED))
    }

    /// How many samples all components have together.
    fn samples(&self) -> u64 {
        let blocks = || {
            self.components
                .iter()
                .map(|component| (component.sampling.0 * component.sampling.1) as u64)
        };
        self.size.pixels() * blocks().sum::<u64>() / blocks().max().unwrap_or(1).max(1)
    }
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
    head.starts_with(b"\xFF\xD8\xFF").then_some(Format::Jpeg)
}

/// The segments are stepped over, because a preview inside one has an end marker too.
fn end(file: &mut dyn Seekable, _: u64) -> io::Result<u64> {
    const START_OF_SCAN: u8 = 0xda;
    const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
    let mut position = 2;
    loop {
        position += match bytes_at::<4>(file, position)? {
            [0xff, START_OF_SCAN, ..] => break,
            [0xff, 0xc0..=0xfe, high, low] => 2 + u64::from(u16::from_be_bytes([high, low])),
            _ => 1,
        };
    }
    let mut block = Vec::new();
    loop {
        file.seek(SeekFrom::Start(position))?;
        block.clear();
        if file.take(1 << 16).read_to_end(&mut block)? < END_OF_IMAGE.len() {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        if let Some(offset) = memchr::memmem::find(&block, &END_OF_IMAGE) {
            return Ok(position + offset as u64 + 2);
        }
        position += block.len() as u64 - 1;
    }
}

pub fn header(file: Region) -> Outcome<Header> {
    let frame = Frame::of(file)?;
    let mut metadata = Metadata::default();
    for (marker, body) in segments(file) {
        match marker {
            0xE1 if body.starts_with(b"Exif\0") => metadata.add_exif(body.skip(6)),
            0xE1 => {
                if let Some(packet) = body.strip_prefix(b"http://ns.adobe.com/xap/1.0/\0") {
                    metadata.add_xmp(packet);
                }
            }
            0xE2 if body.starts_with(ICC_SIGNATURE) => metadata.has_icc_profile = true,
            0xED if body.starts_with(b"Photoshop 3.0\0") => metadata.add_iptc(body),
            0xFE => {
                metadata.has_text = true;
                metadata.note_software(body);
                metadata.add_text(TextKind::Generator, body);
            }
            _ => {}
        }
    }
    metadata.shot.video_start =
        super::motion_photo::video_start(file, metadata.embedded.xmp.as_deref());
    let loaded = frame.extent(file).len();
    // Unless there is only one pass, every coefficient is held until the last.
    let is_one_pass = matches!(frame.process, BASELINE | EXTENDED) && frame.precision == 8;
    let coefficients = if is_one_pass { 0 } else { frame.samples() * 2 };
    Ok(Header {
        size: frame.size,
        orientation: metadata.orientation,
        metadata,
        memory: loaded + coefficients + frame.size.divided(8).pixels() * 8,
        memory_at_a_quarter: reduced::handles(file, &frame)
            .then(|| 2 * loaded + reduced::memory(&frame)),
        ..Header::default()
    })
}

pub fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let frame = Frame::of(file)?;
    let bytes = frame.extent(file).load_reserved()?;
    let file = Region::of(&bytes);
    let divisor = 1 << frame.size.divisor(wanted).min(8).ilog2();
    let raster = match divisor >= 4 && reduced::handles(file, &frame) {
        true => reduced::decode(&bytes, &frame, divisor)?.to_raster(wanted)?,
        false => decode_in_full(&bytes, divisor)?,
    };
    Ok(Decoded {
        raster,
        colour: Colour::from_icc(icc_profile(file)),
    })
}

/// A profile is cut into at most 255 pieces, each led by its number and their count.
fn icc_profile(file: Region) -> Option<Vec<u8>> {
    let pieces = segments(file).filter(|(marker, _)| *marker == 0xE2);
    let pieces = pieces.filter_map(|(_, body)| body.strip_prefix(ICC_SIGNATURE)?.load().ok());
    let mut pieces: Vec<_> = pieces.filter(|piece| piece.len() > 2).take(255).collect();
    pieces.sort_by_key(|piece| piece[0]);
    (!pieces.is_empty()).then(|| {
        pieces
            .iter()
            .flat_map(|piece| &piece[2..])
            .copied()
            .collect()
    })
}

/// Decodes every coefficient, of any kind of JPEG.
fn decode_in_full(bytes: &[u8], divisor: u32) -> Outcome<Raster> {
    let limits = DecodeLimits {
        max_scans: MAX_SCANS,
        ..DecodeLimits::default()
    };
    let mut decoder = Decoder::new_with_limits(bytes, limits)?;
    let (format, layout) = match decoder.jpeg_color_space() {
        ColorSpace::Grayscale => (PixelFormat::Grayscale, Layout::Grey),
        ColorSpace::Cmyk | ColorSpace::Ycck => (PixelFormat::Cmyk, Layout::Cmyk),
        _ => (PixelFormat::Rgb, Layout::Rgb),
    };
    decoder.set_scale(ScalingFactor::try_new(1, divisor)?);
    decoder.set_output_format(format);
    decoder.set_lenient(true);
    let image = decoder.decode_image()?;
    let size = Size::new(u32::try_from(image.width)?, u32::try_from(image.height)?);
    let mut pixels = image.into_vec();
    if layout == Layout::Cmyk {
        // Photoshop stores inks inverted, and every other program has followed it.
        pixels.iter_mut().for_each(|ink| *ink = !*ink);
    }
    Raster::new(size, layout, pixels)
}

#[cfg(test)]
mod tests;
