//! The directories of tags in TIFF files and EXIF blocks, read in place.
//!
//! A broken entry spoils no other, since cameras and editors write many.

use crate::media::fault::{Fault, Outcome};
use crate::media::source::Region;

pub struct Directory<'a> {
    file: Region<'a>,
    entries: Region<'a>,
    pub is_big_endian: bool,
    /// The bytes in an offset or a count: 4, or 8 in BigTIFF.
    word: u64,
}

/// The values of one tag.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub bytes: Region<'a>,
    value_len: u64,
    is_big_endian: bool,
}

impl Entry<'_> {
    pub fn number(self, index: u64) -> Option<u64> {
        number(
            self.bytes.skip(index * self.value_len),
            self.value_len,
            self.is_big_endian,
        )
        .ok()
    }
}

fn number(from: Region, len: u64, is_big_endian: bool) -> Outcome<u64> {
    let mut buffer = [0; 8];
    let bytes = &mut buffer[..len as usize];
    from.read_exact(bytes)?;
    if !is_big_endian {
        bytes.reverse();
    }
    Ok(bytes
        .iter()
        .fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

impl<'a> Directory<'a> {
    pub fn first(file: Region<'a>) -> Outcome<Self> {
        let (is_big_endian, word) = match &file.array(0)? {
            // Olympus and Panasonic have marks of their own.
            b"II*\0" | b"IIRO" | b"IIRS" | b"IIU\0" => (false, 4),
            b"MM\0*" | b"MMOR" => (true, 4),
            b"II+\0" => (false, 8),
            b"MM\0+" => (true, 8),
            _ => return Err(Fault::broken("it has no TIFF header")),
        };
        let unplaced = Self {
            file,
            entries: file,
            is_big_endian,
            word,
        };
        unplaced.at(number(file.skip(word), word, is_big_endian)?)
    }

    fn at(&self, offset: u64) -> Outcome<Self> {
        let start = self.file.skip(offset);
        let count_len = if self.word == 8 { 8 } else { 2 };
        let count = number(start, count_len, self.is_big_endian)?.min(u16::MAX.into());
        Ok(Self {
            entries: start.skip(count_len).take(count * self.entry_len()),
            ..*self
        })
    }

    fn entry_len(&self) -> u64 {
        4 + 2 * self.word
    }

    pub fn entry(&self, tag: u16) -> Option<Entry<'a>> {
        let Self {
            file,
            is_big_endian,
            word,
            ..
        } = *self;
        let field = |entry: Region, at, len| number(entry.skip(at), len, is_big_endian).ok();
        let entry = (0..self.entries.len() / self.entry_len())
            .map(|index| self.entries.skip(index * self.entry_len()))
            .find(|&entry| field(entry, 0, 2) == Some(tag.into()))?;
        let value_len = match field(entry, 2, 2)? {
            3 | 8 => 2,
            4 | 9 | 11 | 13 => 4,
            5 | 10 | 12 | 16..=18 => 8,
            _ => 1,
        };
        let len = field(entry, 4, word)?.checked_mul(value_len)?;
        let values = match len <= word {
            true => entry.skip(4 + word),
            false => file.skip(field(entry, 4 + word, word)?),
        };
        Some(Entry {
            bytes: values.take(len),
            value_len,
            is_big_endian,
        })
    }

    /// The first value of a tag, if it is a whole number of up to 32 bits.
    pub fn number(&self, tag: u16) -> Option<u32> {
        self.entry(tag)?.number(0)?.try_into().ok()
    }

    /// One of the values of a tag that has fractions.
    pub fn fraction(&self, tag: u16, index: u64) -> Option<f64> {
        let bytes = self
            .entry(tag)
            .filter(|it| it.value_len == 8)?
            .bytes
            .skip(8 * index);
        let part = |at| number(bytes.skip(at), 4, self.is_big_endian).ok();
        Some(part(0)? as f64 / part(4).filter(|&it| it > 0)? as f64)
    }

    /// The start of a text.
    pub fn text(&self, tag: u16) -> Option<String> {
        let bytes = self.entry(tag)?.bytes.take(128).load().ok()?;
        Some(
            String::from_utf8_lossy(&bytes)
                .trim_end_matches(['\0', ' '])
                .to_owned(),
        )
    }

    /// The directory that a tag points to.
    pub fn child(&self, tag: u16) -> Option<Self> {
        self.at(self.entry(tag)?.number(0)?).ok()
    }

    /// The first few directories that a tag points to.
    pub fn children(&self, tag: u16) -> Vec<Self> {
        let offsets = (0..8).map_while(|index| self.entry(tag)?.number(index));
        offsets.filter_map(|offset| self.at(offset).ok()).collect()
    }
}
