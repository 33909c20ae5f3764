//! Matroska and WebM, read in place. Frames are counted by stepping from header to header.

mod ebml;

use std::io;

use memchr::memmem;

use super::{
    Decoded, Extras, Header, Motion, Place, Reader,
    video::{self, Codec, Sample, Stream},
};
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        metadata::{Metadata, TextKind},
        raster::{Cicp, Size},
        source::Region,
        truncation::{Seekable, bytes_at},
    },
    model::{DateSource, Format, Orientation, Taken, Time},
};
use ebml::{Id, children, elements, find, float, unsigned};

const SEGMENT: Id = 0x1853_8067;
const INFO: Id = 0x1549_A966;
const TICK_NANOSECONDS: Id = 0x2A_D7B1;
const DURATION: Id = 0x4489;
const DATE: Id = 0x4461;
const TITLE: Id = 0x7BA9;

const TAGS: Id = 0x1254_C367;
const TAG: Id = 0x7373;
const TAGGED_TRACK: &[Id] = &[0x63C0, 0x63C5];
const SIMPLE_TAG: Id = 0x67C8;
const TAG_NAME: Id = 0x45A3;
const TAG_TEXT: Id = 0x4487;

const TRACKS: Id = 0x1654_AE6B;
const TRACK: Id = 0xAE;
const TRACK_NUMBER: Id = 0xD7;
const TRACK_TYPE: Id = 0x83;
const CODEC: Id = 0x86;
const CODEC_SETTINGS: Id = 0x63A2;
const STRIPPED_BYTES: &[Id] = &[0x6D80, 0x6240, 0x5034, 0x4255];
const VIDEO: Id = 0xE0;
const PIXEL_SIZE: [Id; 2] = [0xB0, 0xBA];
const DISPLAY_SIZE: [Id; 2] = [0x54B0, 0x54BA];
const ROLL: &[Id] = &[VIDEO, 0x7670, 0x7675];
const COLOUR: Id = 0x55B0;
const MATRIX: Id = 0x55B1;
const RANGE: Id = 0x55B9;
const TRANSFER: Id = 0x55BA;
const PRIMARIES: Id = 0x55BB;

const CLUSTER: Id = 0x1F43_B675;
const CLUSTER_TIME: Id = 0xE7;
const SIMPLE_BLOCK: Id = 0xA3;
const BLOCK_GROUP: Id = 0xA0;
const BLOCK: Id = 0xA1;
const REFERENCE: Id = 0xFB;

const VIDEO_TYPE: u64 = 1;
const AUDIO_TYPE: u64 = 2;
const FULL_RANGE: u64 = 2;
const SECONDS_FROM_1970_TO_2001: i64 = 978_307_200;

const CODECS: [(&[u8], Codec); 6] = [
    (b"V_MPEG4/ISO/AVC", Codec::H264),
    (b"V_MPEGH/ISO/HEVC", Codec::Hevc),
    (b"V_VP8", Codec::Vp8),
    (b"V_VP9", Codec::Vp9),
    (b"V_AV1", Codec::Av1),
    (b"V_MJPEG", Codec::Jpeg),
];

fn contents(file: Region<'_>) -> impl Iterator<Item = (Id, Region<'_>)> {
    elements(file, &[SEGMENT, CLUSTER])
}

fn section(file: Region<'_>, wanted: Id) -> Option<Region<'_>> {
    contents(file)
        .find(|(id, _)| *id == wanted)
        .map(|(_, body)| body)
}

fn track_of_type(file: Region<'_>, wanted: u64) -> Outcome<Option<Region<'_>>> {
    let tracks =
        section(file, TRACKS).filter(|tracks| find(*tracks, &[TRACK, TRACK_TYPE]).is_some());
    let mut tracks = children(tracks.required("its tracks")?, TRACK);
    Ok(tracks.find(|&track| unsigned(track, &[TRACK_TYPE]) == Some(wanted)))
}

fn video_track(file: Region<'_>) -> Outcome<Region<'_>> {
    track_of_type(file, VIDEO_TYPE)?.ok_or_else(|| Fault::unsupported("it has no video track"))
}

/// Each frame of a track, with its time in ticks.
fn frames<'a>(
    file: Region<'a>,
    track: Region,
) -> impl Iterator<Item = (u64, Sample<'a>)> + use<'a> {
    const KEY: u8 = 0x80;
    let wanted = unsigned(track, &[TRACK_NUMBER]);
    let mut cluster_time = 0;
    contents(file).filter_map(move |(id, body)| {
        let block = match id {
            SIMPLE_BLOCK => body,
            BLOCK_GROUP => find(body, &[BLOCK])?,
            CLUSTER_TIME => {
                cluster_time = ebml::number(body)?;
                return None;
            }
            _ => return None,
        };
        let (_, number_len) =
            ebml::variable(block).filter(|(number, _)| Some(*number) == wanted)?;
        let [high, low, flags] = block.array(number_len).ok()?;
        let is_key = if id == SIMPLE_BLOCK {
            flags & KEY != 0
        } else {
            find(body, &[REFERENCE]).is_none()
        };
        let time = cluster_time.saturating_add_signed(i16::from_be_bytes([high, low]).into());
        Some((
            time,
            Sample {
                data: block.skip(number_len + 3),
                is_key,
            },
        ))
    })
}

fn motion(file: Region, info: Region, track: Region) -> Motion {
    let (mut count, mut first, mut last) = (0u32, u64::MAX, 0);
    for (time, _) in frames(file, track) {
        (count, first, last) = (count.saturating_add(1), first.min(time), last.max(time));
    }
    // A recording of a live stream states no length. Its last frame lasts as long as the others.
    let measured =
        last.saturating_sub(first) as f64 * f64::from(count) / f64::from(count.max(2) - 1);
    let ticks = float(info, &[DURATION])
        .filter(|ticks| *ticks > 0.0)
        .unwrap_or(measured);
    let tick_ms =
        unsigned(info, &[TICK_NANOSECONDS]).map_or(1.0, |nanoseconds| nanoseconds as f64 / 1e6);
    Motion {
        frames: count,
        duration_ms: (ticks * tick_ms).round() as u32,
    }
}

fn size(track: Region, ids: [Id; 2]) -> Option<Size> {
    let [width, height] = ids.map(|id| u32::try_from(unsigned(track, &[VIDEO, id])?).ok());
    Some(Size::new(width?, height?))
}

pub const READER: Reader = Reader {
    sniff,
    end: Some(end),
    header,
    decode,
    place: Place::ChildOrFfmpeg("matroska"),
    extras: Extras::NONE,
};

fn sniff(head: &[u8]) -> Option<Format> {
    let head = head[..head.len().min(128)].strip_prefix(b"\x1A\x45\xDF\xA3")?;
    let names = [("webm", Format::Webm), ("matroska", Format::Mkv)];
    let found =
        |(name, format): (&str, Format)| Some((memmem::find(head, name.as_bytes())?, format));
    names
        .into_iter()
        .filter_map(found)
        .min_by_key(|(at, _)| *at)
        .map(|(_, format)| format)
}

/// The end of the second element: the first is the header, and this one holds all the rest.
fn end(file: &mut dyn Seekable, _: u64) -> io::Result<u64> {
    let mut position = 0u64;
    for _ in 0..2 {
        let bits = u64::from_be_bytes(bytes_at(file, position + 4)?);
        let width = u64::from(bits.leading_zeros().min(7)) + 1;
        let open = (1 << (7 * width)) - 1;
        let length = (bits >> (64 - 8 * width)) & open;
        position += 4 + width + if length == open { 0 } else { length };
    }
    Ok(position)
}

/// The date and the tags. It steps over whole clusters, so it reads little.
pub fn metadata(file: Region) -> Metadata {
    let info = section(file, INFO).unwrap_or(Region::of(&[]));
    let since_2001 = unsigned(info, &[DATE]).filter(|nanoseconds| *nanoseconds != 0);
    let taken = since_2001
        .map(|nanoseconds| nanoseconds.cast_signed() / 1_000_000_000 + SECONDS_FROM_1970_TO_2001)
        .filter(|seconds| *seconds > 0)
        .map(|seconds| Taken::without_zone(Time::from_seconds(seconds), DateSource::Container));
    let mut metadata = Metadata {
        taken,
        ..Metadata::default()
    };
    if let Some(title) = find(info, &[TITLE]) {
        metadata.add_text(TextKind::Title, title);
    }
    let fields = elements(file, &[SEGMENT, TAGS])
        .filter(|&(id, tag)| id == TAG && unsigned(tag, TAGGED_TRACK).unwrap_or(0) == 0)
        .flat_map(|(_, tag)| children(tag, SIMPLE_TAG));
    for field in fields {
        let name = find(field, &[TAG_NAME]).and_then(|name| name.take(64).load().ok());
        let kind = name.and_then(|name| TextKind::named(&name));
        if let Some((kind, text)) = kind.zip(find(field, &[TAG_TEXT])) {
            metadata.add_text(kind, text);
        }
    }
    metadata
}

fn header(file: Region) -> Outcome<Header> {
    let track = video_track(file)?;
    let info = section(file, INFO).unwrap_or(Region::of(&[]));
    let coded = size(track, PIXEL_SIZE).required("a size")?;
    let shape = |size: Size| f64::from(size.width) / f64::from(size.height);
    let pixel_shape = size(track, DISPLAY_SIZE).map_or(1.0, |shown| shape(shown) / shape(coded));
    let anticlockwise = float(track, ROLL).unwrap_or(0.0);
    Ok(Header {
        size: video::stretched(coded, pixel_shape),
        orientation: Orientation::quarter_turns((-anticlockwise / 90.0).round() as i32),
        motion: Some(motion(file, info, track)),
        has_audio: track_of_type(file, AUDIO_TYPE)?.is_some(),
        metadata: metadata(file),
        memory: video::memory(coded),
        ..Header::default()
    })
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let track = video_track(file)?;
    let name = find(track, &[CODEC]).required("a codec")?;
    let known = CODECS.iter().find(|(known, _)| name.starts_with(known));
    let colour = |id| unsigned(track, &[VIDEO, COLOUR, id]);
    let point = |id, unspecified| {
        colour(id)
            .and_then(|point| point.try_into().ok())
            .unwrap_or(unspecified)
    };
    let unspecified = Cicp::default();
    let stream = Stream {
        codec: known.ok_or_else(video::unknown_codec)?.1,
        settings: find(track, &[CODEC_SETTINGS]).unwrap_or(Region::of(&[])),
        stripped: find(track, STRIPPED_BYTES).unwrap_or(Region::of(&[])),
        cicp: Cicp {
            primaries: point(PRIMARIES, unspecified.primaries),
            transfer: point(TRANSFER, unspecified.transfer),
            matrix: point(MATRIX, unspecified.matrix),
            full_range: colour(RANGE) == Some(FULL_RANGE),
        },
    };
    video::poster(
        &stream,
        frames(file, track).map(|(_, sample)| sample),
        wanted,
    )
}
