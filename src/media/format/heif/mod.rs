//! HEIC and AVIF: one container, with tiles coded as HEVC or AV1.

mod tiles;

use std::collections::HashSet;

use heifer::heifer_isobmff::boxes::{ColorInfo, Property, parse_item_infos};
use heifer::heifer_isobmff::{HeifFile, ItemId};

use super::{
    Decoded, Extras, Header, Place, Reader,
    atom::{self, atoms},
    motion_photo, mp4,
};
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        limits::{self, MAX_LOADED, Reservation},
        metadata::Metadata,
        raster::{Colour, Layout, Shrinker, Size, unmultiply},
        source::Region,
    },
    model::{Format, Orientation},
};
use tiles::Tiles;

/// A photograph of 200 megapixels has about 800 tiles. The tables include any colour profile.
const MAX_ITEMS: usize = 5000;
const MAX_TABLES_LEN: u64 = 2 << 20;

const ALPHA_TYPES: [&str; 2] = [
    "urn:mpeg:hevc:2015:auxid:1",
    "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha",
];

/// The part of a file to load: its whole boxes, without the trailers that phones append.
fn boxes(file: Region<'_>) -> Region<'_> {
    let whole = atoms(file.take(MAX_LOADED)).take_while(|atom| atom.is_whole);
    file.take(
        whole
            .last()
            .map_or(0, |last| last.body.start() + last.body.len()),
    )
}

/// Refuses the item tables that would cost the parser far more time or memory than their length.
fn check_tables(boxes: Region) -> Outcome<()> {
    let parts = atom::all(boxes, b"meta").flat_map(|meta| atoms(meta.skip(4)));
    let mut total = 0;
    for part in parts.filter(|part| &part.name != b"idat") {
        let is_sane = match &part.name {
            // Extents that take no bytes to state.
            b"iloc" => part.body.u8(4)? != 0,
            b"iinf" => {
                let items = parse_item_infos(&part.body.take(MAX_TABLES_LEN).load()?)?;
                items.len() <= MAX_ITEMS
                    && items
                        .iter()
                        .map(|item| item.id)
                        .collect::<HashSet<_>>()
                        .len()
                        == items.len()
            }
            _ => true,
        };
        total += part.body.len();
        if !is_sane || total > MAX_TABLES_LEN {
            return Err(Fault::broken("its list of items is implausible"));
        }
    }
    Ok(())
}

/// An animation is a video track. It usually has a still picture too, for older readers.
fn sequence(file: Region) -> Option<Header> {
    mp4::header(file).ok()
}

/// Which part of the coded picture is shown, and which way up.
struct Framing {
    left: u32,
    top: u32,
    size: Size,
    orientation: Orientation,
}

impl Framing {
    fn of(heif: &HeifFile, id: ItemId) -> Outcome<Self> {
        let (width, height) = heif.image_size(id)?.required("a size")?;
        let size = limits::check_size(Size { width, height })?;
        let mut framing = Self {
            left: 0,
            top: 0,
            size,
            orientation: Orientation::UPRIGHT,
        };
        for property in heif.item_properties(id)? {
            let turn = match *property {
                Property::Rotation(anticlockwise) => {
                    Orientation::quarter_turns(-i32::from(anticlockwise))
                }
                Property::Mirror(true) => Orientation::MIRROR_Y,
                Property::Mirror(false) => Orientation::MIRROR_X,
                Property::CleanAperture {
                    width,
                    height,
                    horiz_offset,
                    vert_offset,
                } => {
                    framing.crop([(width, horiz_offset), (height, vert_offset)]);
                    continue;
                }
                _ => continue,
            };
            framing.orientation = framing.orientation.then(turn);
        }
        Ok(framing)
    }

    /// Takes the fractions of a length and of an offset from the centre, along each axis of the
    /// picture as it has been turned so far. A crop that does not fit is ignored.
    fn crop(&mut self, axes: [((u32, u32), (i32, u32)); 2]) -> Option<()> {
        let Orientation {
            transpose,
            flip_x,
            flip_y,
        } = self.orientation;
        let mut axes = [(axes[0], flip_x), (axes[1], flip_y)];
        if transpose {
            axes.reverse();
        }
        let along = |axis: usize, side: u32| {
            let (((length, per), (offset, offset_per)), is_flipped) = axes[axis];
            let length = length
                .checked_div(per)
                .filter(|length| (1..=side).contains(length))?;
            let offset =
                f64::from(offset) / f64::from(offset_per) * if is_flipped { -1.0 } else { 1.0 };
            let start = (f64::from(side - length) / 2.0 + offset) as u32;
            Some((start.min(side - length), length))
        };
        let ((left, width), (top, height)) =
            (along(0, self.size.width)?, along(1, self.size.height)?);
        (self.left, self.top, self.size) =
            (self.left + left, self.top + top, Size { width, height });
        Some(())
    }
}

fn alpha_item(heif: &HeifFile) -> Option<ItemId> {
    let is_alpha = |property: &Property| matches!(property, Property::AuxiliaryType(kind) if ALPHA_TYPES.contains(&kind.as_str()));
    let mut auxiliaries = heif.referencing_items(heif.primary_id, b"auxl").into_iter();
    auxiliaries.find(|&id| {
        heif.item_properties(id)
            .is_ok_and(|mut all| all.any(is_alpha))
    })
}

/// The profile of the picture, or else of its first tile.
fn icc_profile(heif: &HeifFile) -> Option<Vec<u8>> {
    let first_tile = heif.referenced_items(heif.primary_id, b"dimg").first();
    let items = [heif.primary_id].into_iter().chain(first_tile.copied());
    items
        .filter_map(|id| heif.item_properties(id).ok())
        .flatten()
        .find_map(|property| match property {
            Property::Color(ColorInfo::Icc(profile)) => Some(profile.clone()),
            _ => None,
        })
}

pub const READER: Reader = Reader {
    sniff,
    end: Some(atom::end),
    header,
    decode,
    place: Place::Child,
    extras: Extras::NONE,
};

fn sniff(head: &[u8]) -> Option<Format> {
    let brands = atom::brands(head)?;
    let is_avif = brands.iter().any(|it| matches!(it, b"avif" | b"avis"));
    match brands.first()? {
        b"heic" | b"heix" | b"heim" | b"heis" | b"hevc" | b"hevx" => Some(Format::Heic),
        b"avif" | b"avis" | b"mif1" | b"mif2" | b"msf1" if is_avif => Some(Format::Avif),
        b"mif1" | b"mif2" | b"msf1" => Some(Format::Heif),
        _ => None,
    }
}

fn header(file: Region) -> Outcome<Header> {
    let mut header = match (still_header(file), sequence(file)) {
        (Ok(still), Some(sequence)) => Header {
            motion: sequence.motion,
            ..still
        },
        (Err(_), Some(sequence)) => sequence,
        (still, None) => still?,
    };
    header.motion = header.motion.and_then(|motion| motion.unless_still());
    Ok(header)
}

fn still_header(file: Region) -> Outcome<Header> {
    let boxes = boxes(file);
    check_tables(boxes)?;
    let _room = Reservation::new(boxes.len())?;
    let bytes = boxes.load_reserved()?;
    let heif = HeifFile::parse(&bytes)?;
    let id = heif.primary_id;
    let Framing {
        size, orientation, ..
    } = Framing::of(&heif, id)?;
    let mut metadata = Metadata {
        has_icc_profile: icc_profile(&heif).is_some(),
        ..Metadata::default()
    };
    if let Ok(Some(block)) = heif.exif(id) {
        metadata.add_exif(Region::of(&block));
    }
    if let Ok(Some(packet)) = heif.xmp(id) {
        metadata.add_xmp(Region::of(&packet));
    }
    metadata.shot.video_start = match atom::all(file, b"mpvd").next() {
        Some(video) => Some(video.start()),
        None => motion_photo::video_start(file, metadata.embedded.xmp.as_deref()),
    };
    let tiles = [id]
        .into_iter()
        .chain(alpha_item(&heif))
        .filter_map(|id| Tiles::new(&heif, id).ok());
    let memory = boxes.len() + tiles.map(|tiles| tiles.memory()).sum::<u64>();
    Ok(Header {
        size,
        orientation,
        metadata,
        memory,
        ..Header::default()
    })
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    decode_still(file, wanted).or_else(|fault| mp4::decode(file, wanted).map_err(|_| fault))
}

fn decode_still(file: Region, wanted: Size) -> Outcome<Decoded> {
    let bytes = boxes(file).load_reserved()?;
    let heif = HeifFile::parse(&bytes)?;
    let Framing {
        left, top, size, ..
    } = Framing::of(&heif, heif.primary_id)?;
    let mut colours = Tiles::new(&heif, heif.primary_id)?;
    let mut alpha = alpha_item(&heif)
        .map(|id| Tiles::new(&heif, id))
        .transpose()?;
    let is_premultiplied = !heif.referenced_items(heif.primary_id, b"prem").is_empty();
    let mut shrinker = Shrinker::new(
        size,
        if alpha.is_some() {
            Layout::Rgba
        } else {
            Layout::Rgb
        },
        wanted,
    );
    let columns = left as usize..(left + size.width) as usize;
    for y in top..top + size.height {
        let row = colours.row(y)?;
        let row = row.get(columns.clone()).required("some of its tiles")?;
        let Some(alpha) = &mut alpha else {
            shrinker.push(row.as_flattened())?;
            continue;
        };
        let alpha = alpha.row(y)?;
        let alpha = alpha
            .get(columns.clone())
            .required("some of its transparency")?;
        let mut row: Vec<_> = row
            .iter()
            .zip(alpha)
            .map(|(&[r, g, b], &[alpha, ..])| [r, g, b, alpha])
            .collect();
        if is_premultiplied {
            row.iter_mut().for_each(|pixel| unmultiply(pixel));
        }
        shrinker.push(row.as_flattened())?;
    }
    let coded = colours.cicp();
    let colour = match icc_profile(&heif) {
        Some(profile) if !coded.is_hdr() => Colour::Icc(profile),
        _ => coded.colour(),
    };
    Ok(Decoded {
        raster: shrinker.finish()?,
        colour,
    })
}
