//! Cameras' raw files, shown by the preview that the camera put in them.
//!
//! Makers hide that JPEG in a dozen ways, so the file is searched for the largest.

use std::iter;

use super::{Decoded, Extras, Header, Place, Reader, jpeg, tiff};
use crate::{
    media::{
        fault::{Outcome, Required},
        metadata::{Directory, Metadata},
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
    place: Place::Child,
    extras: Extras::NONE,
};

const MAKE: u16 = 271;
const PHOTOMETRIC: u16 = 262;
const SENSOR_PATTERN: u32 = 32803;
const SUB_DIRECTORIES: u16 = 330;
const EXIF_DIRECTORY: u16 = 34665;
const XMP: u16 = 700;
const DNG_VERSION: u16 = 50706;
/// The tags for a width and a height: TIFF's, EXIF's and Panasonic's.
const SIZES: [(u16, u16); 3] = [(256, 257), (40962, 40963), (2, 3)];
/// The compressed samples have the start of a JPEG by chance, and a DNG may have one for each tile.
const MOST_CANDIDATES: usize = 2000;

fn sniff(head: &[u8]) -> Option<Format> {
    let signatures: [(usize, &[u8], Format); 7] = [
        (4, b"ftypcrx ", Format::Cr3),
        (0, b"FUJIFILMCCD-RAW", Format::Raf),
        (0, b"IIRO\x08\0", Format::Orf),
        (0, b"IIRS\x08\0", Format::Orf),
        (0, b"MMOR\0\0", Format::Orf),
        (0, b"IIU\0", Format::Rw2),
        (8, b"CR\x02\0", Format::Cr2),
    ];
    signatures
        .iter()
        .find(|(at, bytes, _)| has(head, *at, bytes))
        .map(|it| it.2)
}

/// The raw format of a file that starts as any TIFF does.
pub fn in_tiff(file: Region) -> Option<Format> {
    let main = Directory::first(file).ok()?;
    if main.entry(DNG_VERSION).is_some() {
        return Some(Format::Dng);
    }
    main.children(SUB_DIRECTORIES)
        .iter()
        .find(|it| it.number(PHOTOMETRIC) == Some(SENSOR_PATTERN))?;
    match main.text(MAKE)?.to_ascii_uppercase() {
        make if make.starts_with("NIKON") => Some(Format::Nef),
        make if make.starts_with("SONY") => Some(Format::Arw),
        _ => None,
    }
}

/// The largest JPEG that is a picture. The samples themselves may be a lossless one.
fn preview(file: Region) -> Option<(Region, Header)> {
    let starts = file
        .positions(b"\xff\xd8\xff")
        .take(MOST_CANDIDATES)
        .map(|at| file.skip(at));
    let pictures = starts
        .filter(|&it| is_lossy(it) == Some(true))
        .filter_map(|it| Some((it, jpeg::header(it).ok()?)));
    pictures.max_by_key(|(_, header)| header.size.pixels())
}

/// Steps over the segments up to the frame's, strictly, so that chance does not pass for a picture.
fn is_lossy(jpeg: Region) -> Option<bool> {
    let mut at = 2;
    loop {
        match jpeg.array(at).ok()? {
            [0xff, 0xc0..=0xc2] => return Some(true),
            [0xff, 0xc4 | 0xdb | 0xdd | 0xe0..=0xef | 0xfe] => {
                at += 2 + u64::from(jpeg.u16(at + 2).ok()?)
            }
            _ => return Some(false),
        }
    }
}

/// CR3 keeps each directory as a TIFF file of its own, in a box.
fn in_box<'a>(file: Region<'a>, name: &'static [u8]) -> Option<Directory<'a>> {
    let at = file.take(1 << 16).positions(name).next()?;
    Directory::first(file.skip(at + 4)).ok()
}

fn header(file: Region) -> Outcome<Header> {
    let main = Directory::first(file)
        .ok()
        .or_else(|| in_box(file, b"CMT1"));
    let (mut sizes, mut metadata) = (Vec::new(), Metadata::default());
    if let Some(main) = &main {
        let others = main
            .children(SUB_DIRECTORIES)
            .into_iter()
            .chain(main.child(EXIF_DIRECTORY));
        for directory in iter::once(main).chain(&Vec::from_iter(others)) {
            sizes.extend(SIZES.iter().filter_map(|&(wide, high)| {
                Some(Size::new(directory.number(wide)?, directory.number(high)?))
            }));
        }
        metadata.add_directory(main);
        in_box(file, b"CMT2")
            .into_iter()
            .for_each(|exif| metadata.add_exif_directory(&exif));
        in_box(file, b"CMT4")
            .into_iter()
            .for_each(|gps| metadata.add_gps_directory(&gps));
        main.entry(XMP)
            .into_iter()
            .for_each(|it| metadata.add_xmp(it.bytes));
    }
    let shown = match preview(file) {
        Some((_, header)) => Some(header),
        None => tiff::header(file).ok(),
    };
    let (preview_size, memory) = shown.as_ref().map(|it| (it.size, it.memory)).unzip();
    // Fujifilm's EXIF is only in the preview.
    if let (None, Some(shown)) = (&main, shown) {
        metadata = shown.metadata;
    }
    let size = sizes
        .into_iter()
        .chain(preview_size)
        .max_by_key(|it| it.pixels())
        .required("a size")?;
    Ok(Header {
        size,
        orientation: metadata.orientation,
        metadata,
        memory: memory.unwrap_or(0),
        preview_size: preview_size.map(|it| {
            Size::at_most(
                size.width as f32,
                size.height as f32,
                it.longer_side() as f32,
            )
        }),
        ..Header::default()
    })
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    match preview(file) {
        Some((bytes, header)) => jpeg::decode(
            bytes,
            if header.size.pixels() < wanted.pixels() {
                header.size
            } else {
                wanted
            },
        ),
        // An early camera's preview is the first picture of the TIFF file.
        None => tiff::decode(file, tiff::header(file)?.size),
    }
}
