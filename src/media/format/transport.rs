//! MPEG transport streams, as camcorders (AVCHD) and television recorders write them.

use jiff::civil::DateTime;

use super::{
    Decoded, Extras, Header, Motion, Place, Reader, mpeg,
    video::{self, Codec, Sample, Stream},
};
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        limits,
        metadata::Metadata,
        raster::Size,
        sniff::SNIFF_LEN,
        source::Region,
    },
    model::{DateSource, Format},
};

pub const READER: Reader = Reader {
    sniff,
    end: None,
    header,
    decode,
    place: Place::ChildOrFfmpeg("mpegts"),
    extras: Extras::NONE,
};

const SYNC: u8 = 0x47;
const PACKET: usize = 188;
/// How much of the start is read for a size and a picture.
const START: u64 = 12 << 20;

/// A packet may follow four bytes of time. Its mark is the letter G, so the next has to be seen too.
fn layout(head: &[u8]) -> Option<(usize, usize)> {
    let fits = |&(lead, stride): &(usize, usize)| {
        (0..3).all(|count| head.get(lead + count * stride) == Some(&SYNC))
    };
    [(0, PACKET), (4, PACKET + 4)].into_iter().find(fits)
}

fn sniff(head: &[u8]) -> Option<Format> {
    layout(head)
        .filter(|_| head.contains(&0))
        .map(|_| Format::Mts)
}

/// The packets of the first video stream in a part of the file, each of which holds a frame.
struct Video {
    packets: Vec<Vec<u8>>,
    has_audio: bool,
}

impl Video {
    fn read(file: Region, from: u64, len: u64) -> Outcome<Self> {
        let (lead, stride) = layout(&file.take(SNIFF_LEN as u64).load()?).required("packets")?;
        let bytes = file.skip(from - from % stride as u64).take(len).load()?;
        let (mut video, mut chosen) = (
            Self {
                packets: Vec::new(),
                has_audio: false,
            },
            None,
        );
        for packet in bytes
            .chunks_exact(stride)
            .map(|it| &it[lead..])
            .filter(|it| it[0] == SYNC)
        {
            let id = u16::from_be_bytes([packet[1], packet[2]]) & 0x1fff;
            let skipped = if packet[3] & 0x20 == 0 {
                4
            } else {
                5 + usize::from(packet[4])
            };
            let body = packet.get(skipped..).unwrap_or_default();
            match (packet[1] & 0x40 != 0, body) {
                (true, [0, 0, 1, 0xe0..=0xef, ..]) if *chosen.get_or_insert(id) == id => {
                    video.packets.push(body.to_vec())
                }
                (true, [0, 0, 1, 0xbd | 0xc0..=0xdf | 0xfd, ..]) => video.has_audio = true,
                (false, _) if chosen == Some(id) => video
                    .packets
                    .last_mut()
                    .into_iter()
                    .for_each(|it| it.extend(body)),
                _ => {}
            }
        }
        Ok(video)
    }

    fn times(&self) -> impl Iterator<Item = u64> {
        self.packets
            .iter()
            .filter_map(|it| mpeg::packet_time(Region::of(it)))
    }

    fn frames(&self) -> impl Iterator<Item = &[u8]> {
        self.packets
            .iter()
            .filter_map(|it| it.get(9 + usize::from(*it.get(8)?)..))
    }

    fn mpeg_size(&self) -> Option<Size> {
        self.frames()
            .find_map(|it| mpeg::sequence(Region::of(it).take(1024)))
            .map(|it| it.0)
    }
}

/// A camcorder notes its clock in the first frame, as a list of numbered fields in decimal digits.
fn clock(frame: &[u8]) -> Option<DateTime> {
    let start = memchr::memmem::find(frame, b"MDPM")? + 5;
    let escaped = frame.get(start..)?.iter().take(200);
    let bytes = Vec::from_iter(
        escaped
            .enumerate()
            .filter(|&(at, &byte)| byte != 3 || frame[start + at - 2..][..2] != [0, 0])
            .map(|(_, byte)| *byte),
    );
    let field = |number| {
        Some(
            bytes
                .as_chunks::<5>()
                .0
                .iter()
                .find(|it| it[0] == number)?
                .map(|it| (it >> 4) as i8 % 10 * 10 + (it & 15) as i8),
        )
    };
    let ([.., century, year, month], [_, day, hour, minute, second]) = (field(0x18)?, field(0x19)?);
    DateTime::new(
        i16::from(century) * 100 + i16::from(year),
        month,
        day,
        hour,
        minute,
        second,
        0,
    )
    .ok()
}

fn header(file: Region) -> Outcome<Header> {
    let (start, end) = (
        Video::read(file, 0, START)?,
        Video::read(file, file.len().saturating_sub(mpeg::END), START)?,
    );
    let size = start
        .mpeg_size()
        .or_else(|| start.frames().find_map(video::h264_size));
    let size = size.ok_or_else(|| Fault::unsupported("it has no H.264 or MPEG-2 video"))?;
    Ok(Header {
        size,
        motion: Some(Motion {
            frames: 0,
            duration_ms: mpeg::duration_ms(start.times(), end.times()),
        }),
        has_audio: start.has_audio,
        metadata: Metadata::taken_at(start.frames().next().and_then(clock), DateSource::Camera),
        memory: 2 * START + video::memory(limits::check_size(size)?),
        ..Header::default()
    })
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let start = Video::read(file, 0, START)?;
    if start.mpeg_size().is_some() {
        return Err(video::unknown_codec());
    }
    let samples = start.frames().map(|it| Sample {
        data: Region::of(it),
        is_key: video::h264_key_frame(it),
    });
    video::poster(&Stream::bare(Codec::H264Stream), samples, wanted)
}
