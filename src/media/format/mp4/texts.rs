//! Keywords, captions and dates in a movie, where Apple, Windows and ffmpeg put them.

use crate::media::{
    format::atom::{self, Name, atoms, find},
    metadata::{Metadata, TextKind},
    source::Region,
};

/// No writer comes near this many entries in one list.
const MOST_ENTRIES: usize = 1000;

const BOXES: [(&Name, TextKind); 12] = [
    (b"keyw", TextKind::Keywords),
    (b"\xA9key", TextKind::Keywords),
    (b"ldes", TextKind::Caption),
    (b"desc", TextKind::Caption),
    (b"\xA9des", TextKind::Caption),
    (b"\xA9inf", TextKind::Caption),
    (b"\xA9nam", TextKind::Title),
    (b"\xA9cmt", TextKind::Comment),
    (b"\xA9day", TextKind::Date),
    (b"\xA9mak", TextKind::Maker),
    (b"\xA9mod", TextKind::Model),
    (b"\xA9xyz", TextKind::Position),
];

pub fn read(movie: Region, metadata: &mut Metadata) {
    atom::all(movie, b"meta").for_each(|meta| read_list(meta, metadata));
    let entries = atom::all(movie, b"udta").flat_map(atoms);
    for entry in entries.take(MOST_ENTRIES) {
        match (&entry.name, kind_of(&entry.name)) {
            (b"meta", _) => read_list(entry.body, metadata),
            (b"Xtra", _) => read_windows(entry.body, metadata),
            // A length and a language come first.
            ([0xA9, ..], Some(kind)) => {
                let length = entry.body.u16(0).unwrap_or(0);
                metadata.add_text(kind, entry.body.skip(4).take(length.into()));
            }
            _ => {}
        }
    }
}

fn kind_of(name: &Name) -> Option<TextKind> {
    let found = BOXES.iter().find(|(it, _)| *it == name);
    found.map(|&(_, kind)| kind)
}

/// An item is named by its box, or by its number in the list of keys.
fn read_list(meta: Region, metadata: &mut Metadata) {
    // In MP4 a version comes first, and in QuickTime none.
    let meta = meta.strip_prefix(&[0; 4]).unwrap_or(meta);
    let keys = find(meta, "keys")
        .into_iter()
        .flat_map(|it| atoms(it.skip(8)));
    let named = |key: Region| TextKind::named(&key.take(64).load().ok()?);
    let keys = Vec::from_iter(keys.take(MOST_ENTRIES).map(|key| named(key.body)));
    for item in atom::all(meta, b"ilst").flat_map(atoms).take(MOST_ENTRIES) {
        let place = (u32::from_be_bytes(item.name) as usize).wrapping_sub(1);
        let Some(kind) = kind_of(&item.name).or_else(|| *keys.get(place)?) else {
            continue;
        };
        for data in atom::all(item.body, b"data").take(MOST_ENTRIES) {
            let value = data.skip(8);
            match (data.u32(0), value.array(0)) {
                (Ok(1), _) => metadata.add_text(kind, value),
                (Ok(2), _) => metadata.add_utf16(kind, value, true),
                (Ok(23), Ok(float)) if kind == TextKind::Stars => {
                    metadata.add_stars(f32::from_be_bytes(float).round() as u32)
                }
                _ => {}
            }
        }
    }
}

/// Each entry has a name and some values, and each value has a type of two bytes.
fn read_windows(xtra: Region, metadata: &mut Metadata) {
    for entry in sized_parts(xtra) {
        let length = u64::from(entry.u32(0).unwrap_or(0));
        let name = entry
            .skip(4)
            .take(length.min(64))
            .load()
            .unwrap_or_default();
        for value in sized_parts(entry.skip(8 + length)).map(|it| it.skip(2)) {
            match &*name {
                b"WM/Category" => metadata.add_utf16(TextKind::Keyword, value, false),
                b"WM/SubTitle" => metadata.add_utf16(TextKind::Comment, value, false),
                // The stars are 1, 25, 50, 75 and 99.
                b"WM/SharedUserRating" => {
                    if let Ok(percent @ 1..=100) = value.u8(0) {
                        metadata.add_stars((u32::from(percent) + 12) / 25 + 1);
                    }
                }
                _ => {}
            }
        }
    }
}

/// What follows each length, which counts itself.
fn sized_parts(mut rest: Region<'_>) -> impl Iterator<Item = Region<'_>> {
    let parts = std::iter::from_fn(move || {
        let length = u64::from(rest.u32(0).ok().filter(|&it| it > 4)?);
        let part = rest.take(length).skip(4);
        rest = rest.skip(length);
        Some(part)
    });
    parts.take(MOST_ENTRIES)
}
