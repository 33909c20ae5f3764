//! Sound files. Their picture is their cover, or else their waveform.

pub mod waveform;

use lofty::{
    config::ParseOptions,
    file::{AudioFile, TaggedFile, TaggedFileExt},
    picture::PictureType,
    probe::Probe,
    tag::ItemKey,
};

use super::{Decoded, Extras, Header, Motion, Place, Reader, Text, inner};
use crate::{
    media::{
        fault::{Outcome, contain},
        raster::{Colour, Size},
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
    place: Place::AllInChild,
    extras: Extras {
        text: Some(text),
        page: None,
    },
};

const TEXTS: [ItemKey; 7] = [
    ItemKey::TrackTitle,
    ItemKey::TrackArtist,
    ItemKey::AlbumTitle,
    ItemKey::AlbumArtist,
    ItemKey::Composer,
    ItemKey::Genre,
    ItemKey::Lyrics,
];

fn sniff(head: &[u8]) -> Option<Format> {
    match *head {
        [b'f', b'L', b'a', b'C', 0 | 0x80, ..] => Some(Format::Flac),
        [b'O', b'g', b'g', b'S', 0, ..] if has(head, 28, b"OpusHead") => Some(Format::Opus),
        [b'O', b'g', b'g', b'S', 0, ..] if has(head, 28, b"\x01vorbis") => Some(Format::Ogg),
        [b'R', b'I', b'F', b'F', ..] if has(head, 8, b"WAVE") => Some(Format::Wav),
        [b'I', b'D', b'3', 2..=4, 0, ..] => Some(Format::Mp3),
        // A frame of layer III, with a known version, bit rate and sample rate.
        [
            0xff,
            0xe2 | 0xe3 | 0xf2 | 0xf3 | 0xfa | 0xfb,
            rates @ 0x10..0xf0,
            ..,
        ] if rates & 0x0c != 0x0c => Some(Format::Mp3),
        _ => None,
    }
}

fn open(file: Region) -> Outcome<TaggedFile> {
    // Its arithmetic can overflow on damaged numbers.
    let read = |options| {
        contain(|| {
            Ok(Probe::new(file.reader())
                .options(options)
                .guess_file_type()?
                .read()?)
        })
    };
    // Broken tags are no reason to refuse the sound.
    read(ParseOptions::new()).or_else(|_| read(ParseOptions::new().read_tags(false)))
}

fn cover(sound: &TaggedFile) -> Option<(&[u8], Header)> {
    let mut pictures = Vec::from_iter(sound.tags().iter().flat_map(|tag| tag.pictures()));
    pictures.sort_by_key(|it| it.pic_type() != PictureType::CoverFront);
    pictures
        .into_iter()
        .find_map(|it| Some((it.data(), inner::header(it.data()).ok()?)))
}

fn header(file: Region) -> Outcome<Header> {
    let sound = open(file)?;
    let duration_ms = sound
        .properties()
        .duration()
        .as_millis()
        .try_into()
        .unwrap_or(u32::MAX);
    let picture = cover(&sound).map_or(
        Header {
            size: waveform::SIZE,
            ..Header::default()
        },
        |(_, it)| it,
    );
    Ok(Header {
        motion: Some(Motion {
            frames: 0,
            duration_ms,
        }),
        has_audio: true,
        ..picture
    })
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let sound = open(file)?;
    match cover(&sound) {
        Some((bytes, _)) => inner::decode(bytes, wanted),
        None => Ok(Decoded {
            raster: waveform::draw(file, sound.file_type())?,
            colour: Colour::Srgb,
        }),
    }
}

fn text(file: Region, text: &mut Text) -> Outcome<()> {
    for tag in open(file)?.tags() {
        TEXTS
            .into_iter()
            .flat_map(|key| tag.get_strings(key))
            .for_each(|it| text.push_line(it));
    }
    Ok(())
}
