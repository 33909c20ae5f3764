//! The nested boxes of ISO media files: MP4, QuickTime, HEIF, AVIF and JPEG XL.

use std::io;

use crate::media::{
    fault::{Outcome, Required},
    raster::Cicp,
    source::Region,
    truncation::{Seekable, bytes_at},
};

pub type Name = [u8; 4];

#[derive(Clone, Copy)]
pub struct Atom<'a> {
    pub name: Name,
    /// Where its header starts in the file.
    pub start: u64,
    pub body: Region<'a>,
    /// False if the file ends before the box does.
    pub is_whole: bool,
}

/// The boxes in a region, up to the first that makes no sense.
pub fn atoms(mut rest: Region<'_>) -> impl Iterator<Item = Atom<'_>> {
    std::iter::from_fn(move || {
        let name = rest.array(4).ok()?;
        let (header_len, len) = match rest.u32(0).ok()? {
            0 => (8, rest.len()),
            1 => (16, rest.u64(8).ok()?),
            len => (8, len.into()),
        };
        let body = rest.skip(header_len).take(len.checked_sub(header_len)?);
        let atom = Atom {
            name,
            start: rest.start(),
            body,
            is_whole: len <= rest.len(),
        };
        rest = rest.skip(len);
        Some(atom)
    })
}

/// The bodies of all the boxes of one name.
pub fn all<'a>(within: Region<'a>, name: &Name) -> impl Iterator<Item = Region<'a>> + use<'a> {
    let name = *name;
    atoms(within)
        .filter(move |atom| atom.name == name)
        .map(|atom| atom.body)
}

/// The body of the box at a path such as `mdia/minf/stbl`.
pub fn find<'a>(within: Region<'a>, path: &str) -> Outcome<Region<'a>> {
    let child = |parent, name: &str| atoms(parent).find(|atom| atom.name == name.as_bytes());
    let found = path
        .split('/')
        .try_fold(within, |parent, name| Some(child(parent, name)?.body));
    found.required(&format!("its `{path}` box"))
}

/// The code points in the body of a `colr` box, unless it holds an ICC profile.
pub fn cicp(colr: Region) -> Option<Cicp> {
    let points = colr
        .strip_prefix(b"nclx")
        .or_else(|| colr.strip_prefix(b"nclc"))?;
    Some(Cicp {
        primaries: points.u16(0).ok()?,
        transfer: points.u16(2).ok()?,
        matrix: points.u16(4).ok()?,
        full_range: points.u8(6).is_ok_and(|flags| flags & 0x80 != 0),
    })
}

/// The brands in the `ftyp` box at the start of a file. The first is the main one.
pub fn brands(head: &[u8]) -> Option<&[[u8; 4]]> {
    let [0, 0, high, low, b'f', b't', b'y', b'p', ..] = *head else {
        return None;
    };
    let length = usize::from(u16::from_be_bytes([high, low]));
    Some(head.get(8..length.min(head.len()))?.as_chunks().0)
}

/// The end of the last box.
pub fn end(file: &mut dyn Seekable, size: u64) -> io::Result<u64> {
    let mut position = 0u64;
    while position < size {
        position = position.saturating_add(match u32::from_be_bytes(bytes_at(file, position)?) {
            1 => u64::from_be_bytes(bytes_at(file, position + 8)?).max(1),
            // The last box may leave its length open.
            0 => size - position,
            length => length.into(),
        });
    }
    Ok(position)
}
