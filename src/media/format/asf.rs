//! Windows Media videos. Only ffmpeg can decode their frames.

use std::iter;

use jiff::{Timestamp, tz::TimeZone};

use super::{Extras, Header, Motion, Place, Reader, video};
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        limits,
        metadata::Metadata,
        raster::Size,
        sniff::has,
        source::Region,
    },
    model::{DateSource, Format},
};

pub const READER: Reader = Reader {
    sniff,
    end: None,
    header,
    decode: |_, _| Err(video::unknown_codec()),
    place: Place::ChildOrFfmpeg("asf"),
    extras: Extras::NONE,
};

// The first bytes of some GUIDs.
const HEADER: &[u8] = b"\x30\x26\xb2\x75\x8e\x66\xcf\x11";
const FILE: &[u8] = b"\xa1\xdc\xab\x8c";
const STREAM: &[u8] = b"\x91\x07\xdc\xb7";
const VIDEO: &[u8] = b"\xc0\xef\x19\xbc";
const AUDIO: &[u8] = b"\x40\x9e\x69\xf8";

/// Times are in tenths of a microsecond, and dates count from 1601.
const TICKS_PER_MS: u64 = 10_000;
const SECONDS_TO_1970: i64 = 11_644_473_600;

fn sniff(head: &[u8]) -> Option<Format> {
    has(head, 0, HEADER).then_some(Format::Wmv)
}

fn header(file: Region) -> Outcome<Header> {
    let mut rest = file.take(file.u64_le(16)?).skip(30);
    let objects = Vec::from_iter(
        iter::from_fn(|| {
            let object = rest.take(rest.u64_le(16).ok().filter(|&len| len >= 24)?);
            rest = rest.skip(object.len());
            Some(object)
        })
        .take(1000),
    );
    let stream = |kind| {
        objects
            .iter()
            .find(|it| it.starts_with(STREAM) && it.skip(24).starts_with(kind))
    };
    let about = objects
        .iter()
        .find(|it| it.starts_with(FILE))
        .required("its properties")?;
    let picture = stream(VIDEO).ok_or_else(|| Fault::unsupported("it has no video track"))?;
    let size = Size::new(picture.u32_le(78)?, picture.u32_le(82)?);
    let duration = (about.u64_le(64)? / TICKS_PER_MS).saturating_sub(about.u64_le(80)?);
    let created =
        Timestamp::from_second((about.u64_le(48)? / TICKS_PER_MS / 1000) as i64 - SECONDS_TO_1970);
    Ok(Header {
        size,
        motion: Some(Motion {
            frames: 0,
            duration_ms: duration.try_into().unwrap_or(0),
        }),
        has_audio: stream(AUDIO).is_some(),
        metadata: Metadata::taken_at(
            created.ok().map(|it| TimeZone::UTC.to_datetime(it)),
            DateSource::Container,
        ),
        memory: video::memory(limits::check_size(size)?),
        ..Header::default()
    })
}
