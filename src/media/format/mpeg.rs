//! MPEG-1 and MPEG-2 videos, as program streams or bare. Only ffmpeg can decode their frames.

use super::{Extras, Header, Motion, Place, Reader, video};
use crate::{
    media::{
        fault::{Fault, Outcome},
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
    decode: |_, _| Err(video::unknown_codec()),
    place: Place::ChildOrFfmpeg("mpeg,mpegvideo"),
    extras: Extras::NONE,
};

const PACK: &[u8] = b"\0\0\x01\xba";
const SEQUENCE: &[u8] = b"\0\0\x01\xb3";
const EXTENSION: &[u8] = b"\0\0\x01\xb5";
const PICTURE: &[u8] = b"\0\0\x01\0";
const VIDEO_PACKET: &[u8] = b"\0\0\x01\xe0";
const AUDIO_PACKETS: [&[u8]; 2] = [b"\0\0\x01\xc0", b"\0\0\x01\xbd"];

const FRAME_RATES: [f64; 8] = [23.976, 24.0, 25.0, 29.97, 30.0, 50.0, 59.94, 60.0];
/// How much of each end of a file is searched for its times.
pub const END: u64 = 2 << 20;

fn sniff(head: &[u8]) -> Option<Format> {
    (has(head, 0, PACK) || has(head, 0, SEQUENCE)).then_some(Format::Mpg)
}

/// The size at which a stream is shown, and its frames in a second.
pub fn sequence(stream: Region) -> Option<(Size, f64)> {
    let header = stream.skip(stream.positions(SEQUENCE).next()? + 4);
    let fields = header.u32(0).ok()?;
    let coded = Size::new(fields >> 20, fields >> 8 & 0xfff);
    let is_mpeg_2 = header.take(160).positions(EXTENSION).next().is_some();
    let own_shape = f64::from(coded.width) / f64::from(coded.height);
    let pixel_shape = match (is_mpeg_2, fields >> 4 & 0xf) {
        (true, 2) => 4.0 / 3.0 / own_shape,
        (true, 3) => 16.0 / 9.0 / own_shape,
        // The pixels of PAL and of NTSC.
        (false, 8) => 1.0 / 0.9157,
        (false, 12) => 1.0 / 1.095,
        _ => 1.0,
    };
    Some((
        video::stretched(coded, pixel_shape),
        *FRAME_RATES.get((fields & 0xf).checked_sub(1)? as usize)?,
    ))
}

/// When a packet is to be shown, in 90,000ths of a second, if it says.
pub fn packet_time(packet: Region) -> Option<u64> {
    let mut at = 6;
    if packet.u8(at).ok()? >> 6 == 2 {
        at += 3;
        packet.u8(7).ok().filter(|flags| flags & 0x80 != 0)?;
    } else {
        while at < 22 && packet.u8(at).ok()? == 0xff {
            at += 1;
        }
        at += if packet.u8(at).ok()? >> 6 == 1 { 2 } else { 0 };
    }
    let [a, b, c, d, e] = packet.array(at).ok()?.map(u64::from);
    (a >> 5 == 1).then_some((a >> 1 & 7) << 30 | b << 22 | c >> 1 << 15 | d << 7 | e >> 1)
}

/// From the earliest of the first times to the latest of the last. The clock may run over.
pub fn duration_ms(first: impl Iterator<Item = u64>, last: impl Iterator<Item = u64>) -> u32 {
    let ticks = first
        .take(16)
        .min()
        .zip(last.max())
        .map(|(start, end)| end.wrapping_sub(start) % (1 << 33));
    (ticks.unwrap_or(0) / 90) as u32
}

fn header(file: Region) -> Outcome<Header> {
    let start = file.take(END);
    let (size, rate) = sequence(start).ok_or_else(|| Fault::unsupported("it has no MPEG video"))?;
    let motion = if file.starts_with(PACK) {
        let times = |part: Region| {
            Vec::from_iter(
                part.positions(VIDEO_PACKET)
                    .filter_map(|at| packet_time(part.skip(at))),
            )
            .into_iter()
        };
        let duration_ms = duration_ms(
            times(start),
            times(file.skip(file.len().saturating_sub(END))),
        );
        Motion {
            frames: (f64::from(duration_ms) * rate / 1000.0) as u32,
            duration_ms,
        }
    } else {
        let frames = file.positions(PICTURE).count() as u32;
        Motion {
            frames,
            duration_ms: (f64::from(frames) * 1000.0 / rate) as u32,
        }
    };
    let has_audio = file.starts_with(PACK)
        && AUDIO_PACKETS
            .iter()
            .any(|it| start.positions(it).next().is_some());
    Ok(Header {
        size,
        motion: Some(motion),
        has_audio,
        memory: video::memory(size),
        ..Header::default()
    })
}
