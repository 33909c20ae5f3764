//! AVI videos.

use std::iter;

use jiff::civil::DateTime;

use super::{
    Decoded, Extras, Header, Motion, Place, Reader,
    video::{self, Codec, Sample, Stream},
};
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
    decode,
    place: Place::ChildOrFfmpeg("avi"),
    extras: Extras::NONE,
};

/// How cameras write their clock's time.
const DATES: [&str; 4] = [
    "%a %b %e %T %Y",
    "%Y:%m:%d %T",
    "%Y-%m-%d %T",
    "%Y/%m/%d %T",
];

fn sniff(head: &[u8]) -> Option<Format> {
    (has(head, 0, b"RIFF") && has(head, 8, b"AVI ")).then_some(Format::Avi)
}

/// The chunks of a RIFF file, by name. A list goes by the name of its kind.
pub fn chunks(mut rest: Region<'_>) -> impl Iterator<Item = ([u8; 4], Region<'_>)> {
    iter::from_fn(move || {
        let (name, len) = (rest.array(0).ok()?, u64::from(rest.u32_le(4).ok()?));
        let body = rest.skip(8).take(len);
        rest = rest.skip(8 + len.next_multiple_of(2));
        Some(if &name == b"LIST" {
            (body.array(0).ok()?, body.skip(4))
        } else {
            (name, body)
        })
    })
}

fn find<'a>(within: Region<'a>, name: &[u8; 4]) -> Option<Region<'a>> {
    chunks(within).find(|it| it.0 == *name).map(|it| it.1)
}

/// The number, the header and the format of the first stream of one of these kinds.
fn stream<'a>(file: Region<'a>, kinds: &[&[u8; 4]]) -> Option<(usize, Region<'a>, Region<'a>)> {
    let streams = chunks(find(file.skip(12), b"hdrl")?).filter(|it| &it.0 == b"strl");
    streams.enumerate().find_map(|(number, (_, list))| {
        let header =
            find(list, b"strh").filter(|it| kinds.iter().any(|kind| it.starts_with(*kind)))?;
        Some((number, header, find(list, b"strf")?))
    })
}

fn header(file: Region) -> Outcome<Header> {
    let headers = find(file.skip(12), b"hdrl").required("a header")?;
    let main = find(headers, b"avih").required("a header")?;
    // `iavs` is a camcorder's DV, with its sound inside.
    let (_, video, _) = stream(file, &[b"vids", b"iavs"])
        .ok_or_else(|| Fault::unsupported("it has no video track"))?;
    let (scale, rate, frames) = (video.u32_le(20)?, video.u32_le(24)?, video.u32_le(32)?);
    let size = Size::new(main.u32_le(32)?, main.u32_le(36)?);
    let written = find(headers, b"IDIT")
        .and_then(|it| it.take(64).load().ok())
        .unwrap_or_default();
    let written = String::from_utf8_lossy(&written);
    let clock = DATES.iter().find_map(|it| {
        DateTime::strptime(it, written.trim_end_matches(['\0', '\n', '\r', ' '])).ok()
    });
    Ok(Header {
        size,
        motion: Some(Motion {
            frames,
            duration_ms: (1000.0 * f64::from(frames) * f64::from(scale) / f64::from(rate.max(1)))
                as u32,
        }),
        has_audio: stream(file, &[b"auds", b"iavs"]).is_some(),
        metadata: Metadata::taken_at(clock, DateSource::Camera),
        memory: video::memory(limits::check_size(size)?),
        ..Header::default()
    })
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let (number, _, format) = stream(file, &[b"vids"]).ok_or_else(video::unknown_codec)?;
    let codec = match &format.array::<4>(16)?.map(|it| it.to_ascii_uppercase()) {
        b"MJPG" | b"JPEG" | b"AVRN" => Codec::Jpeg,
        b"H264" | b"X264" => Codec::H264Stream,
        _ => return Err(video::unknown_codec()),
    };
    let prefix = format!("{number:02}d");
    let frames =
        chunks(find(file.skip(12), b"movi").required("frames")?).flat_map(|(name, body)| {
            let grouped = chunks(body.take(if &name == b"rec " { u64::MAX } else { 0 }));
            iter::once((name, body)).chain(grouped)
        });
    let samples = frames
        .filter(|(name, data)| name.starts_with(prefix.as_bytes()) && !data.is_empty())
        .map(|(_, data)| Sample {
            data,
            is_key: codec == Codec::Jpeg || data.load().is_ok_and(|it| video::h264_key_frame(&it)),
        });
    video::poster(&Stream::bare(codec), samples, wanted)
}
