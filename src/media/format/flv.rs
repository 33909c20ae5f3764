//! Flash videos.

use std::iter;

use super::{
    Decoded, Extras, Header, Motion, Place, Reader,
    video::{self, Codec, Sample, Stream},
};
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        limits,
        raster::Size,
        sniff::has,
        source::Region,
    },
    model::Format,
};

pub const READER: Reader = Reader {
    sniff,
    end: None,
    header,
    decode,
    place: Place::ChildOrFfmpeg("flv"),
    extras: Extras::NONE,
};

// The kinds of tags.
const AUDIO: u8 = 8;
const VIDEO: u8 = 9;
const SCRIPT: u8 = 18;

const SORENSON: u8 = 2;
const H264: u8 = 7;

fn sniff(head: &[u8]) -> Option<Format> {
    (has(head, 0, b"FLV\x01") && has(head, 5, &[0; 3])).then_some(Format::Flv)
}

struct Tag<'a> {
    kind: u8,
    time_ms: u32,
    body: Region<'a>,
}

fn tags(file: Region<'_>) -> impl Iterator<Item = Tag<'_>> {
    let mut rest = file.skip(u64::from(file.u32(5).unwrap_or(9)) + 4);
    iter::from_fn(move || {
        let (first, time) = (rest.u32(0).ok()?, rest.u32(4).ok()?);
        let body = rest.skip(11).take((first & 0xff_ffff).into());
        rest = rest.skip(11 + body.len() + 4);
        Some(Tag {
            kind: (first >> 24) as u8 & 0x1f,
            time_ms: time.rotate_right(8),
            body,
        })
    })
}

fn frames(file: Region<'_>) -> impl Iterator<Item = Region<'_>> {
    tags(file).filter(|it| it.kind == VIDEO).map(|it| it.body)
}

/// What the first frame says, for a file that lacks its description.
fn coded_size(frame: Region) -> Option<Size> {
    match frame.u8(0).ok()? & 0x0f {
        H264 => video::h264_size(
            &[
                &[0, 0, 1],
                &frame
                    .skip(13)
                    .take(frame.u16(11).ok()?.into())
                    .load()
                    .ok()?[..],
            ]
            .concat(),
        ),
        SORENSON => {
            let bits = u128::from_be_bytes(frame.array(1).ok()?) << 30;
            let field = |at: u32, len: u32| (bits << at >> (128 - len)) as u32;
            let usual = [
                (352u32, 288u32),
                (176, 144),
                (128, 96),
                (320, 240),
                (160, 120),
            ];
            let (width, height) = match field(0, 3) {
                0 => (field(3, 8), field(11, 8)),
                1 => (field(3, 16), field(19, 16)),
                other => *usual.get(other as usize - 2)?,
            };
            Some(Size { width, height })
        }
        _ => None,
    }
}

fn header(file: Region) -> Outcome<Header> {
    let first = frames(file)
        .next()
        .ok_or_else(|| Fault::unsupported("it has no video track"))?;
    let script = tags(file)
        .take(4)
        .find(|it| it.kind == SCRIPT)
        .map(|it| it.body);
    // A property is its name's length, its name, a zero for a number, and that number.
    let number = |name: &'static [u8]| {
        let at = script?.positions(name).next()? + name.len() as u64;
        script?
            .u64(at)
            .ok()
            .map(f64::from_bits)
            .filter(|&it| it > 0.0)
    };
    let described = number(b"\x05width\0")
        .zip(number(b"\x06height\0"))
        .map(|(wide, high)| Size::new(wide as u32, high as u32));
    let size = coded_size(first).or(described).required("a size")?;
    let duration_ms = number(b"\x08duration\0").map_or_else(
        || tags(file).last().map_or(0, |it| it.time_ms),
        |it| (it * 1000.0) as u32,
    );
    Ok(Header {
        size,
        motion: Some(Motion {
            frames: 0,
            duration_ms,
        }),
        has_audio: tags(file).take(200).any(|it| it.kind == AUDIO),
        memory: video::memory(limits::check_size(size)?),
        ..Header::default()
    })
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let settings = frames(file).next().filter(|it| {
        it.u16(0)
            .is_ok_and(|it| it & 0x0fff == u16::from(H264) << 8)
    });
    let stream = Stream {
        settings: settings.ok_or_else(video::unknown_codec)?.skip(5),
        ..Stream::bare(Codec::H264)
    };
    let samples = frames(file)
        .filter(|it| it.u8(1).is_ok_and(|kind| kind == 1))
        .map(|it| Sample {
            data: it.skip(5),
            is_key: it.u8(0).is_ok_and(|kind| kind >> 4 == 1),
        });
    video::poster(&stream, samples, wanted)
}
