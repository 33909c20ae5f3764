//! MP4 and QuickTime, read in place: only the index and a few frames are ever touched.

mod samples;
mod texts;

use super::{
    Decoded, Extras, Header, Motion, Place, Reader,
    atom::{self, Atom, Name, atoms, find},
    video::{self, Codec, Stream},
};
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        metadata::Metadata,
        raster::Size,
        sniff::has,
        source::Region,
    },
    model::{DateSource, Format, Orientation, Taken, Time},
};

const XMP_UUID: &[u8] = b"\xBE\x7A\xCF\xCB\x97\xA9\x42\xE8\x9C\x71\x99\x94\x91\xE3\xAF\xAC";
const SECONDS_FROM_1904_TO_1970: u64 = 2_082_844_800;
/// The fixed fields of a video's sample description, which its own boxes follow.
const DESCRIPTION_LEN: u64 = 78;

/// The name of a sample description, its codec, and the box that holds the codec's settings.
const CODECS: [(&Name, Codec, &str); 11] = [
    (b"avc1", Codec::H264, "avcC"),
    (b"avc3", Codec::H264, "avcC"),
    (b"hvc1", Codec::Hevc, "hvcC"),
    (b"hev1", Codec::Hevc, "hvcC"),
    (b"dvh1", Codec::Hevc, "hvcC"),
    (b"dvhe", Codec::Hevc, "hvcC"),
    (b"av01", Codec::Av1, "av1C"),
    (b"vp08", Codec::Vp8, "vpcC"),
    (b"vp09", Codec::Vp9, "vpcC"),
    (b"jpeg", Codec::Jpeg, ""),
    (b"mjpa", Codec::Jpeg, ""),
];

/// The fields that the headers of a movie and of a track's media share.
struct Clock {
    created: u64,
    ticks_per_second: u32,
    ticks: u64,
}

impl Clock {
    fn read(header: Region) -> Outcome<Self> {
        Ok(match header.u8(0)? {
            1 => Self {
                created: header.u64(4)?,
                ticks_per_second: header.u32(20)?,
                ticks: header.u64(24)?,
            },
            _ => Self {
                created: header.u32(4)?.into(),
                ticks_per_second: header.u32(12)?,
                ticks: header.u32(16)?.into(),
            },
        })
    }

    /// `None` for nothing at all, and for the huge values that mean "unknown".
    fn milliseconds(&self, ticks: u64) -> Option<u32> {
        let rounded = ticks
            .checked_mul(1000)?
            .checked_add(u64::from(self.ticks_per_second) / 2)?;
        let milliseconds = rounded
            .checked_div(self.ticks_per_second.into())?
            .try_into()
            .ok()?;
        (ticks != 0 && ticks != u64::from(u32::MAX)).then_some(milliseconds)
    }

    /// Programs that know no date write the start of 1904 or of 1970.
    fn creation(&self) -> Option<Taken> {
        let seconds = u32::try_from(self.created.checked_sub(SECONDS_FROM_1904_TO_1970)?).ok()?;
        let instant = Time::from_seconds(seconds.into());
        (seconds > 86_400).then_some(Taken::without_zone(instant, DateSource::Container))
    }
}

struct Track<'a> {
    file: Region<'a>,
    movie: Region<'a>,
    id: u32,
    /// The `tkhd` box from its matrix on.
    matrix: Region<'a>,
    media: Region<'a>,
    table: Region<'a>,
    description: Atom<'a>,
}

fn has_handler(track: Region, handlers: &[&Name]) -> bool {
    let handler = find(track, "mdia/hdlr").and_then(|handler| handler.array(8));
    handler.is_ok_and(|handler| handlers.contains(&&handler))
}

impl<'a> Track<'a> {
    /// The first enabled video track, or else the first: chapter pictures are disabled tracks.
    fn video(file: Region<'a>) -> Outcome<Self> {
        let movie = find(file, "moov")
            .map_err(|_| Fault::broken("it lacks its index, as an unfinished download does"))?;
        let is_enabled = |track| {
            find(track, "tkhd")
                .and_then(|header| header.u8(3))
                .is_ok_and(|flags| flags & 1 == 1)
        };
        let videos =
            atom::all(movie, b"trak").filter(|&track| has_handler(track, &[b"vide", b"pict"]));
        let Some(track) = videos.min_by_key(|&track| !is_enabled(track)) else {
            let has_tracks = find(movie, "trak/mdia/hdlr").is_ok();
            return Err(if has_tracks {
                Fault::unsupported("it has no video track")
            } else {
                Fault::broken("it has no tracks")
            });
        };
        let header = find(track, "tkhd")?;
        let (id_at, matrix_at) = if header.u8(0)? == 1 {
            (20, 52)
        } else {
            (12, 40)
        };
        let media = find(track, "mdia")?;
        let table = find(media, "minf/stbl")?;
        let description = atoms(find(table, "stsd")?.skip(8))
            .next()
            .required("a sample description")?;
        Ok(Self {
            file,
            movie,
            id: header.u32(id_at)?,
            matrix: header.skip(matrix_at),
            media,
            table,
            description,
        })
    }

    fn setting(&self, name: &str) -> Outcome<Region<'a>> {
        find(self.description.body.skip(DESCRIPTION_LEN), name)
    }

    fn coded_size(&self) -> Outcome<Size> {
        Ok(Size::new(
            self.description.body.u16(24)?,
            self.description.body.u16(26)?,
        ))
    }

    /// Stretched if its pixels are not square.
    fn size(&self) -> Outcome<Size> {
        let coded = self.coded_size()?;
        let pixel = self
            .setting("pasp")
            .and_then(|ratio| Ok(f64::from(ratio.u32(0)?) / f64::from(ratio.u32(4)?)));
        Ok(video::stretched(coded, pixel.unwrap_or(1.0)))
    }

    /// A point (x, y) is shown at (ax + cy, bx + dy).
    fn orientation(&self) -> Outcome<Orientation> {
        let cell = |index: u64| self.matrix.array(4 * index).map(i32::from_be_bytes);
        let (a, b, c, d) = (cell(0)?, cell(1)?, cell(3)?, cell(4)?);
        Ok(match b.unsigned_abs() > a.unsigned_abs() {
            true => Orientation {
                transpose: true,
                flip_x: c < 0,
                flip_y: b < 0,
            },
            false => Orientation {
                transpose: false,
                flip_x: a < 0,
                flip_y: d < 0,
            },
        })
    }

    fn motion(&self, movie: &Clock) -> Outcome<Motion> {
        let media = Clock::read(find(self.media, "mdhd")?)?;
        let indexed = samples::indexed_count(self.table);
        let (fragmented, fragment_ticks) = samples::fragment_totals(self);
        let duration_ms = match (indexed, fragmented) {
            // The movie's own length takes trimming and a longer sound track into account.
            (_, 0) => movie
                .milliseconds(movie.ticks)
                .or(media.milliseconds(media.ticks)),
            _ => media
                .milliseconds(samples::indexed_ticks(self.table).saturating_add(fragment_ticks)),
        };
        Ok(Motion {
            frames: indexed.saturating_add(fragmented),
            duration_ms: duration_ms.unwrap_or(0),
        })
    }
}

pub const READER: Reader = Reader {
    sniff,
    end: Some(atom::end),
    header,
    decode,
    place: Place::ChildOrFfmpeg("mov"),
    extras: Extras::NONE,
};

fn sniff(head: &[u8]) -> Option<Format> {
    if let Some(brands) = atom::brands(head) {
        return match brands.first()? {
            b"qt  " => Some(Format::Mov),
            b"M4A " | b"M4B " => Some(Format::M4a),
            [b'3', b'g', ..] => Some(Format::ThreeGp),
            // Protected music, and Canon's raw photographs.
            b"M4P " | b"crx " => None,
            _ => Some(Format::Mp4),
        };
    }
    // Old QuickTime files have no brands.
    let first_boxes = [b"moov", b"wide", b"free", b"skip", b"pnot"];
    let is_old = has(head, 0, &[0]) && first_boxes.iter().any(|it| has(head, 4, *it));
    (is_old || has(head, 4, b"mdat")).then_some(Format::Mov)
}

/// A brand does not always say whether a file is sound alone. An audio book's pictures of chapters
/// make no video of it.
pub fn by_tracks(file: Region, branded: Format) -> Format {
    let has = |handlers| {
        find(file, "moov")
            .is_ok_and(|movie| atom::all(movie, b"trak").any(|it| has_handler(it, handlers)))
    };
    if has(&[b"soun"]) && !has(&[b"vide", b"pict"]) {
        Format::M4a
    } else {
        branded
    }
}

pub fn header(file: Region) -> Outcome<Header> {
    let track = Track::video(file)?;
    let clock = Clock::read(find(track.movie, "mvhd")?)?;
    let mut metadata = Metadata {
        taken: clock.creation(),
        ..Metadata::default()
    };
    texts::read(track.movie, &mut metadata);
    let in_uuid = atom::all(file, b"uuid").find_map(|body| body.strip_prefix(XMP_UUID));
    if let Some(packet) = in_uuid.or_else(|| find(track.movie, "udta/XMP_").ok()) {
        metadata.add_xmp(packet);
    }
    Ok(Header {
        size: track.size()?,
        orientation: track.orientation()?,
        motion: Some(track.motion(&clock)?),
        has_audio: atom::all(track.movie, b"trak").any(|track| has_handler(track, &[b"soun"])),
        metadata,
        memory: video::memory(track.coded_size()?),
        ..Header::default()
    })
}

pub fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let track = Track::video(file)?;
    let known = CODECS
        .iter()
        .find(|(name, ..)| **name == track.description.name);
    let &(_, codec, settings) = known.ok_or_else(video::unknown_codec)?;
    let stream = Stream {
        codec,
        settings: track.setting(settings).unwrap_or(Region::of(&[])),
        stripped: Region::of(&[]),
        cicp: track
            .setting("colr")
            .ok()
            .and_then(atom::cicp)
            .unwrap_or_default(),
    };
    video::poster(&stream, samples::all(&track), wanted)
}
