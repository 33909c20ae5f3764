//! Flash: the size and length of its stage. Drawing it would take a player.

use std::io::Read;

use flate2::bufread::ZlibDecoder;
use lzma_rust2::LzmaReader;

use super::{Decoded, Extras, Header, Motion, Place, Reader};
use crate::{
    media::{
        fault::{Fault, Outcome},
        raster::Size,
        source::Region,
    },
    model::Format,
};

const TWIPS_PER_PIXEL: i64 = 20;
/// The longest rectangle, then the frame rate and count.
const HEAD_LEN: u64 = 17 + 4;

/// The start of what follows the signature and the length, unpacked.
fn head(file: Region) -> Outcome<Vec<u8>> {
    let body: Box<dyn Read> = match file.u8(0)? {
        b'C' => Box::new(ZlibDecoder::new(file.skip(8).reader())),
        b'Z' => {
            // So few bytes need only the smallest dictionary, whatever the file asks for.
            let (packed, properties) = (file.skip(17).reader(), file.u8(12)?);
            Box::new(LzmaReader::new_with_props(
                packed,
                u64::MAX,
                properties,
                4096,
                None,
            )?)
        }
        _ => Box::new(file.skip(8).reader()),
    };
    let mut head = Vec::new();
    body.take(HEAD_LEN).read_to_end(&mut head)?;
    Ok(head)
}

pub const READER: Reader = Reader {
    sniff,
    end: None,
    header,
    decode,
    place: Place::Here,
    extras: Extras::NONE,
};

fn sniff(head: &[u8]) -> Option<Format> {
    matches!(
        head,
        [b'F' | b'C' | b'Z', b'W', b'S', _, _, _, _, 0..=8, ..]
    )
    .then_some(Format::Swf)
}

fn header(file: Region) -> Outcome<Header> {
    let head = head(file)?;
    let head = Region::of(&head);
    // Five bits give the width of the rectangle's four signed fields.
    let field_bits = u64::from(head.u8(0)? >> 3);
    let field = |index: u64| -> Outcome<i64> {
        let mut value = 0;
        for offset in 0..field_bits {
            let at = 5 + index * field_bits + offset;
            let bit = i64::from(head.u8(at / 8)? >> (7 - at % 8) & 1);
            value = if offset == 0 { -bit } else { value * 2 + bit };
        }
        Ok(value)
    };
    let side = |from, to| -> Outcome<u32> {
        Ok(((field(to)? - field(from)?) / TWIPS_PER_PIXEL).max(1) as u32)
    };
    let after = head.skip((5 + 4 * field_bits).div_ceil(8));
    // In 256ths of a frame a second.
    let rate = u64::from(u16::from_le_bytes(after.array(0)?));
    let frames = u32::from(u16::from_le_bytes(after.array(2)?));
    let duration_ms = (u64::from(frames) * 256_000).checked_div(rate).unwrap_or(0);
    Ok(Header {
        size: Size::new(side(0, 1)?, side(2, 3)?),
        motion: Some(Motion {
            frames,
            duration_ms: duration_ms.try_into().unwrap_or(u32::MAX),
        }),
        ..Header::default()
    })
}

fn decode(_: Region, _: Size) -> Outcome<Decoded> {
    Err(Fault::unsupported("Flash cannot be drawn as a picture"))
}
