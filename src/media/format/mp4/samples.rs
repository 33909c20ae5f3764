//! Where a track's frames are: in the tables of the index, then in any fragments that follow.

use super::Track;
use crate::media::fault::Outcome;
use crate::media::format::atom::{self, atoms, find};
use crate::media::format::video::Sample;
use crate::media::source::Region;

pub fn all<'a>(track: &Track<'a>) -> impl Iterator<Item = Sample<'a>> {
    let mut index = Index::new(track).ok();
    let indexed = std::iter::from_fn(move || index.as_mut()?.next().ok());
    let indexed = indexed.take(indexed_count(track.table) as usize);
    indexed.chain(runs(track).flat_map(Run::samples))
}

pub fn indexed_count(table: Region) -> u32 {
    let sizes = find(table, "stsz").or_else(|_| find(table, "stz2"));
    sizes.and_then(|sizes| sizes.u32(8)).unwrap_or(0)
}

pub fn indexed_ticks(table: Region) -> u64 {
    let Ok(times) = find(table, "stts") else {
        return 0;
    };
    let ticks = |at: u64| Some(u64::from(times.u32(at).ok()?) * u64::from(times.u32(at + 4).ok()?));
    (8..)
        .step_by(8)
        .map_while(ticks)
        .fold(0, u64::saturating_add)
}

/// The number of frames in all fragments, and their length in the track's ticks.
pub fn fragment_totals(track: &Track) -> (u32, u64) {
    runs(track).fold((0, 0), |(frames, ticks), run| {
        (
            frames.saturating_add(run.count),
            ticks.saturating_add(run.total(DURATION, run.defaults.duration)),
        )
    })
}

/// A walk through the index. Frames lie back to back in chunks, and chunks lie anywhere.
struct Index<'a> {
    file: Region<'a>,
    sizes: Region<'a>,
    offsets: Region<'a>,
    has_wide_offsets: bool,
    /// From the entry in force on: a first chunk, and how many frames each chunk from it has.
    chunk_runs: Region<'a>,
    /// From the next key frame's number on. `None` if every frame is one.
    keys: Option<Region<'a>>,
    /// How many of each have been started.
    frames: u64,
    chunks: u64,
    left_in_chunk: u32,
    position: u64,
}

impl<'a> Index<'a> {
    fn new(&Track { file, table, .. }: &Track<'a>) -> Outcome<Self> {
        let wide = find(table, "co64");
        Ok(Self {
            file,
            sizes: find(table, "stsz")?,
            has_wide_offsets: wide.is_ok(),
            offsets: wide.or_else(|_| find(table, "stco"))?.skip(8),
            chunk_runs: find(table, "stsc")?.skip(8),
            keys: find(table, "stss")
                .ok()
                .map(|keys| keys.skip(8))
                .filter(|keys| !keys.is_empty()),
            frames: 0,
            chunks: 0,
            left_in_chunk: 0,
            position: 0,
        })
    }

    fn next(&mut self) -> Outcome<Sample<'a>> {
        while self.left_in_chunk == 0 {
            self.position = match self.has_wide_offsets {
                true => self.offsets.u64(8 * self.chunks)?,
                false => self.offsets.u32(4 * self.chunks)?.into(),
            };
            self.chunks += 1;
            if self
                .chunk_runs
                .u32(12)
                .is_ok_and(|first| u64::from(first) <= self.chunks)
            {
                self.chunk_runs = self.chunk_runs.skip(12);
            }
            self.left_in_chunk = self.chunk_runs.u32(4)?;
        }
        let len = match self.sizes.u32(4)? {
            0 => self.sizes.u32(12 + 4 * self.frames)?,
            common => common,
        };
        let data = self.file.skip(self.position).take(len.into());
        self.position = self.position.saturating_add(len.into());
        self.left_in_chunk -= 1;
        self.frames += 1;
        let is_key = self
            .keys
            .is_none_or(|keys| keys.u32(0).is_ok_and(|key| u64::from(key) <= self.frames));
        if is_key {
            self.keys = self.keys.map(|keys| keys.skip(4));
        }
        Ok(Sample { data, is_key })
    }
}

/// The flags of a run that say which fields each of its entries has, in this order.
const DURATION: u32 = 0x100;
const SIZE: u32 = 0x200;
const FLAGS: u32 = 0x400;
const ALL_FIELDS: u32 = 0xF00;
/// Among a frame's flags.
const NOT_KEY: u32 = 0x1_0000;

/// What holds for the frames whose entries do not say.
#[derive(Clone, Copy, Default)]
struct Defaults {
    duration: u32,
    size: u32,
    flags: u32,
}

/// Frames that lie back to back in a fragment.
#[derive(Clone, Copy)]
struct Run<'a> {
    data: Region<'a>,
    count: u32,
    fields: u32,
    entries: Region<'a>,
    first_flags: Option<u32>,
    defaults: Defaults,
}

/// Reads the fields of a box that are present only if its flags say so.
struct Optional<'a> {
    flags: u32,
    rest: Region<'a>,
}

impl Optional<'_> {
    fn next<const N: usize>(&mut self, flag: u32) -> Option<[u8; N]> {
        let field = self.rest.array(0).ok().filter(|_| self.flags & flag != 0)?;
        self.rest = self.rest.skip(N as u64);
        Some(field)
    }

    fn u32(&mut self, flag: u32) -> Option<u32> {
        self.next(flag).map(u32::from_be_bytes)
    }
}

fn runs<'a>(
    &Track {
        file, movie, id, ..
    }: &Track<'a>,
) -> impl Iterator<Item = Run<'a>> + use<'a> {
    let defaults = track_defaults(movie, id).unwrap_or_default();
    let fragments = atoms(file).filter(|atom| &atom.name == b"moof");
    fragments.flat_map(move |fragment| {
        let parts = atom::all(fragment.body, b"traf");
        parts
            .filter_map(move |part| part_runs(file, fragment.start, part, id, defaults))
            .flatten()
    })
}

fn track_defaults(movie: Region, id: u32) -> Option<Defaults> {
    let own = atom::all(find(movie, "mvex").ok()?, b"trex")
        .find(|track| track.u32(4).ok() == Some(id))?;
    Some(Defaults {
        duration: own.u32(12).ok()?,
        size: own.u32(16).ok()?,
        flags: own.u32(20).ok()?,
    })
}

/// The runs of one track's part of a fragment, if it is the wanted track.
fn part_runs<'a>(
    file: Region<'a>,
    fragment_start: u64,
    part: Region<'a>,
    id: u32,
    defaults: Defaults,
) -> Option<impl Iterator<Item = Run<'a>>> {
    let header = find(part, "tfhd")
        .ok()
        .filter(|header| header.u32(4).ok() == Some(id))?;
    let mut fields = Optional {
        flags: header.u32(0).ok()?,
        rest: header.skip(8),
    };
    let base = fields.next(0x1).map_or(fragment_start, u64::from_be_bytes);
    let _description = fields.u32(0x2);
    let defaults = Defaults {
        duration: fields.u32(0x8).unwrap_or(defaults.duration),
        size: fields.u32(0x10).unwrap_or(defaults.size),
        flags: fields.u32(0x20).unwrap_or(defaults.flags),
    };
    let mut position = base;
    Some(atom::all(part, b"trun").map_while(move |body| {
        let mut fields = Optional {
            flags: body.u32(0).ok()?,
            rest: body.skip(8),
        };
        if let Some(offset) = fields.next(0x1) {
            position = base.saturating_add_signed(i32::from_be_bytes(offset).into());
        }
        let run = Run {
            data: file.skip(position),
            count: body.u32(4).ok()?,
            first_flags: fields.u32(0x4),
            fields: fields.flags & ALL_FIELDS,
            entries: fields.rest,
            defaults,
        };
        position = position.saturating_add(run.total(SIZE, defaults.size));
        Some(run)
    }))
}

impl<'a> Run<'a> {
    fn field(&self, frame: u32, field: u32) -> Option<u32> {
        let before = (self.fields & (field - 1)).count_ones();
        let at = u64::from(frame) * u64::from(self.fields.count_ones()) + u64::from(before);
        self.entries
            .u32(4 * at)
            .ok()
            .filter(|_| self.fields & field != 0)
    }

    /// The sum of a field, in a time that depends on the box's length and not on its count.
    fn total(&self, field: u32, default: u32) -> u64 {
        if self.fields & field == 0 {
            return u64::from(self.count) * u64::from(default);
        }
        (0..self.count)
            .map_while(|frame| self.field(frame, field))
            .map(u64::from)
            .sum()
    }

    fn samples(self) -> impl Iterator<Item = Sample<'a>> {
        let mut rest = self.data;
        (0..self.count).map(move |frame| {
            let len = self.field(frame, SIZE).unwrap_or(self.defaults.size).into();
            let own_flags = self
                .first_flags
                .filter(|_| frame == 0)
                .or(self.field(frame, FLAGS));
            let data = rest.take(len);
            rest = rest.skip(len);
            Sample {
                data,
                is_key: own_flags.unwrap_or(self.defaults.flags) & NOT_KEY == 0,
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::media::format::mutation::{fixture, mutants};

    /// Whether each frame is a key frame, as long as each is one whole H.264 unit.
    fn keys(bytes: &[u8]) -> Option<Vec<bool>> {
        let track = Track::video(Region::of(bytes)).ok()?;
        let is_whole = |data: Region| {
            data.u32(0)
                .is_ok_and(|len| u64::from(len) + 4 == data.len())
        };
        all(&track)
            .take(100)
            .map(|sample| is_whole(sample.data).then_some(sample.is_key))
            .collect()
    }

    #[test]
    fn every_frame_is_found_between_sound_and_in_fragments() {
        for (name, key_interval) in [("sound.mp4", 10), ("fragmented.mp4", 4)] {
            let expected: Vec<_> = (0..10).map(|frame| frame % key_interval == 0).collect();
            assert_eq!(keys(&fixture(name)), Some(expected), "{name}");
        }
    }

    #[test]
    fn damaged_tables_are_walked_or_refused() {
        for name in ["sound.mp4", "fragmented.mp4"] {
            assert!(
                mutants(&fixture(name), 500)
                    .filter_map(|bytes| keys(&bytes))
                    .count()
                    > 0
            );
        }
    }
}
