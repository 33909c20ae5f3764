//! Leaving the metadata out of an MP4 or QuickTime movie as it is sent. No byte moves, so the movie
//! plays and seeks as before.

use std::{
    io::{self, Read},
    ops::Range,
};

use super::{
    Source,
    format::atom::{Atom, atoms},
    source::Region,
};
use crate::model::{Format, IoContext, Problem, Result, Subject};

const MOST_BLANKS: usize = 1000;

/// A box that becomes a `free` one, full of zeros.
pub struct Blank {
    name_at: u64,
    body: Range<u64>,
}

pub fn is_movie(format: Format) -> bool {
    matches!(format, Format::Mp4 | Format::Mov | Format::ThreeGp)
}

/// The boxes where a camera or an editor may have written a position.
pub fn metadata_of_movie(source: Source) -> Result<Vec<Blank>> {
    fn collect(within: Region, containers: &[&[u8; 4]], blanks: &mut Vec<Blank>) {
        for Atom {
            name, start, body, ..
        } in atoms(within)
        {
            match containers.split_first() {
                _ if blanks.len() > MOST_BLANKS => return,
                Some((&first, rest)) if name == *first => collect(body, rest, blanks),
                _ if matches!(&name, b"udta" | b"meta" | b"uuid" | b"free" | b"skip") => blanks
                    .push(Blank {
                        name_at: start + 4,
                        body: body.start()..body.start() + body.len(),
                    }),
                _ => {}
            }
        }
    }
    let mut blanks = Vec::new();
    source
        .open(|file| collect(file, &[b"moov", b"trak"], &mut blanks))
        .at("read", source.path())?;
    if blanks.len() > MOST_BLANKS {
        let message = "This movie has too much metadata to take out. Ask for a link that offers the originals.";
        return Err(Problem::TooLarge.of(Subject::Content, message));
    }
    Ok(blanks)
}

impl Blank {
    /// Changes the bytes of the file that start at `offset`.
    pub fn apply(&self, offset: u64, bytes: &mut [u8]) {
        let index = |at: u64| at.saturating_sub(offset).min(bytes.len() as u64) as usize;
        let body = index(self.body.start)..index(self.body.end);
        bytes[body].fill(0);
        for (at, letter) in (self.name_at..).zip(*b"free") {
            let place = at
                .checked_sub(offset)
                .and_then(|it| usize::try_from(it).ok());
            if let Some(byte) = place.and_then(|it| bytes.get_mut(it)) {
                *byte = letter;
            }
        }
    }
}

/// A file's bytes from its start, with its blanks applied.
pub struct Blanked<R> {
    bytes: R,
    offset: u64,
    blanks: Vec<Blank>,
}

impl<R> Blanked<R> {
    pub fn new(bytes: R, blanks: Vec<Blank>) -> Self {
        Self {
            bytes,
            offset: 0,
            blanks,
        }
    }
}

impl<R: Read> Read for Blanked<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let length = self.bytes.read(into)?;
        self.blanks
            .iter()
            .for_each(|blank| blank.apply(self.offset, &mut into[..length]));
        self.offset += length as u64;
        Ok(length)
    }
}
