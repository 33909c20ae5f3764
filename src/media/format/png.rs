//! PNG and APNG, decoded a row at a time.

use std::io::{self, BufRead, Read, Seek};

use flate2::bufread::ZlibDecoder;
use png::{ColorType, DecodeOptions, Decoder, Reader, Transformations};

use super::{Decoded, Extras, Header, Motion, Place};
use crate::{
    media::{
        fault::{Outcome, Required},
        limits::MAX_BLOCK,
        metadata::{Metadata, TextKind},
        raster::{Colour, Layout, Raster, Shrinker, Size},
        source::Region,
        truncation::{Seekable, bytes_at},
    },
    model::Format,
};

/// An interlaced picture must be whole in memory. Above this, only its first pass is decoded.
const MAX_INTERLACED_PIXELS: u64 = 64_000_000;
/// No more than this many text chunks are unpacked in search of metadata.
const MAX_PROFILES: usize = 12;

fn chunks(file: Region<'_>) -> impl Iterator<Item = ([u8; 4], Region<'_>)> {
    let mut rest = file.skip(8);
    std::iter::from_fn(move || {
        let (len, name) = (u64::from(rest.u32(0).ok()?), rest.array(4).ok()?);
        let body = rest.skip(8).take(len);
        rest = rest.skip(12 + len);
        (&name != b"IEND").then_some((name, body))
    })
}

pub const READER: super::Reader = super::Reader {
    sniff,
    end: Some(end),
    header,
    decode,
    place: Place::Here,
    extras: Extras::NONE,
};

fn sniff(head: &[u8]) -> Option<Format> {
    head.starts_with(b"\x89PNG\r\n\x1A\n")
        .then_some(Format::Png)
}

fn end(file: &mut dyn Seekable, _: u64) -> io::Result<u64> {
    let mut position = 8;
    loop {
        let [a, b, c, d, kind @ ..] = bytes_at::<8>(file, position)?;
        position += 12 + u64::from(u32::from_be_bytes([a, b, c, d]));
        if &kind == b"IEND" {
            return Ok(position);
        }
    }
}

fn header(file: Region) -> Outcome<Header> {
    let (_, first) = chunks(file)
        .next()
        .filter(|(name, _)| name == b"IHDR")
        .required("a header")?;
    let size = Size::new(first.u32(0)?, first.u32(4)?);
    let mut metadata = Metadata::default();
    let mut motion = Motion::default();
    let mut profiles = Vec::new();
    for (name, body) in chunks(file) {
        match &name {
            b"eXIf" => metadata.add_exif(body),
            b"iCCP" => metadata.has_icc_profile = true,
            b"fcTL" => motion.add_frame(delay_ms(body).unwrap_or(0))?,
            b"tEXt" | b"zTXt" | b"iTXt" => {
                let is_profile =
                    body.starts_with(b"XML:com.adobe.xmp\0") || body.starts_with(b"Raw profile");
                metadata.has_text |= !is_profile;
                note_software(&mut metadata, body);
                if (is_profile || text_kind(body).is_some()) && profiles.len() < MAX_PROFILES {
                    profiles.push((name, body));
                }
            }
            _ => {}
        }
    }
    for (name, body) in profiles {
        add_profile(&mut metadata, &name, body);
    }
    let is_whole = first.u8(12)? != 0 && size.pixels() <= MAX_INTERLACED_PIXELS;
    let rows = u64::from(size.width) * 32;
    Ok(Header {
        size,
        orientation: metadata.orientation,
        motion: motion.unless_still(),
        metadata,
        memory: rows + if is_whole { size.pixels() * 4 } else { 0 },
        ..Header::default()
    })
}

fn delay_ms(frame: Region) -> Outcome<u32> {
    let per_second = Some(frame.u16(22)?)
        .filter(|ticks| *ticks > 0)
        .unwrap_or(100);
    Ok(u32::from(frame.u16(20)?) * 1000 / u32::from(per_second))
}

fn note_software(metadata: &mut Metadata, chunk: Region) {
    let start = chunk
        .take(9)
        .load()
        .unwrap_or_default()
        .to_ascii_lowercase();
    match start.split(|&byte| byte == 0).next() {
        Some(b"software" | b"creator" | b"source") => metadata.has_software = true,
        Some(name @ b"comment") => metadata.note_software(chunk.skip(name.len() as u64 + 1)),
        _ => {}
    }
}

fn text_kind(chunk: Region) -> Option<TextKind> {
    let start = chunk.take(80).load().ok()?;
    TextKind::named(start.split(|&byte| byte == 0).next()?)
}

/// Takes in a text, XMP, or a block in the hexadecimal form that ImageMagick and Exiv2 write.
fn add_profile(metadata: &mut Metadata, name: &[u8; 4], body: Region) -> Option<()> {
    let body = body.load().ok()?;
    let (keyword, text) = body.split_at(body.iter().position(|&byte| byte == 0)?);
    let text = unpack_text(name, &text[1..])?;
    let Some(kind) = keyword.strip_prefix(b"Raw profile type ") else {
        match TextKind::named(keyword) {
            Some(kind) => metadata.add_text(kind, Region::of(&text)),
            None => metadata.add_xmp(Region::of(&text)),
        }
        return Some(());
    };
    // The name and the length come first.
    let digits: String = str::from_utf8(&text)
        .ok()?
        .split_whitespace()
        .skip(2)
        .collect();
    let block = hex::decode(digits).ok()?;
    match kind {
        b"xmp" => metadata.add_xmp(Region::of(&block)),
        b"iptc" | b"8bim" => metadata.add_iptc(Region::of(&block)),
        b"exif" | b"APP1" => metadata.add_exif(Region::of(&block)),
        _ => {}
    }
    Some(())
}

/// The text of a chunk, from what follows its keyword.
fn unpack_text(name: &[u8; 4], rest: &[u8]) -> Option<Vec<u8>> {
    let (is_packed, text) = match name {
        b"zTXt" => (true, rest.get(1..)?),
        // After two flags come a language and a translated keyword.
        b"iTXt" => (
            *rest.first()? == 1,
            rest.get(2..)?.splitn(3, |&byte| byte == 0).nth(2)?,
        ),
        _ => (false, rest),
    };
    if !is_packed {
        return Some(text.to_vec());
    }
    let mut unpacked = Vec::new();
    ZlibDecoder::new(text)
        .take(MAX_BLOCK)
        .read_to_end(&mut unpacked)
        .ok()?;
    Some(unpacked)
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let mut options = DecodeOptions::default();
    options.set_ignore_checksums(true);
    options.set_ignore_text_chunk(true);
    let mut decoder = Decoder::new_with_options(file.reader(), options);
    decoder.set_transformations(Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    let info = reader.info();
    let size = Size::new(info.width, info.height);
    let colour = match info.coding_independent_code_points {
        Some(coded) => Colour::Coded {
            primaries: coded.color_primaries.into(),
            transfer: coded.transfer_function.into(),
        },
        None => Colour::from_icc(info.icc_profile.as_deref().map(Vec::from)),
    };
    let layout = match reader.output_color_type().0 {
        ColorType::Grayscale => Layout::Grey,
        ColorType::GrayscaleAlpha => Layout::GreyAlpha,
        ColorType::Rgb | ColorType::Indexed => Layout::Rgb,
        ColorType::Rgba => Layout::Rgba,
    };
    let raster = match info.interlaced {
        false => rows(&mut reader, size, layout, wanted)?,
        true if size.pixels() > MAX_INTERLACED_PIXELS => {
            rows(&mut reader, size.divided(8), layout, wanted)?
        }
        true => {
            let mut pixels = vec![0; reader.output_buffer_size().required("a sane size")?];
            reader.next_frame(&mut pixels)?;
            Shrinker::shrink(size, layout, pixels, wanted)?
        }
    };
    Ok(Decoded { raster, colour })
}

fn rows(
    reader: &mut Reader<impl BufRead + Seek>,
    size: Size,
    layout: Layout,
    wanted: Size,
) -> Outcome<Raster> {
    let mut shrinker = Shrinker::new(size, layout, wanted);
    for _ in 0..size.height {
        // A file that breaks off still shows what came before.
        let Ok(Some(row)) = reader.next_row() else {
            break;
        };
        shrinker.push(row.data())?;
    }
    shrinker.finish()
}
