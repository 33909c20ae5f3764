//! The index as a file, which spares reading every post from SQLite at the start.
//!
//! It holds a layout mark, the position in the change log, the posts, each post's tags, and a
//! BLAKE3 of all that. Numbers are little-endian. Whatever is quick to derive is left out.

use std::{
    fs::{self, File},
    io::{self, BufReader, BufWriter, Read, Write},
    path::Path,
};

use roaring::RoaringBitmap;

use super::{Column, Index, Posts, Taggings, taggings::Block};
use crate::{
    model::{IoContext, Result, Sketch},
    store::{
        Db, Files,
        search::{
            changes::{self, Position},
            rows::Field,
        },
    },
};

/// Within the data folder.
pub const NAME: &str = "cache/index";
/// Raise it when the meaning of the file changes in a way that [`layout`] does not see.
const REVISION: u32 = 1;
const BUFFER: usize = 256 * 1024;
/// How many items of a list are read at once.
const BATCH: usize = 4096;

/// Differs between programs that would not understand each other's files.
fn layout() -> [u8; blake3::OUT_LEN] {
    let marks = Vec::from_iter(Posts::default().marks.into_keys());
    let parts = (
        REVISION,
        env!("CARGO_PKG_VERSION"),
        marks,
        Field::ALL,
        Sketch::LEN,
    );
    blake3::hash(format!("{parts:?}").as_bytes()).into()
}

/// The file is not synced: after a power cut its hash is wrong, and the index is built again.
pub fn write(files: &Files, index: &Index) -> Result<()> {
    // One fixed name, so that a killed process leaves nothing that the next does not replace.
    let unfinished = format!("{NAME}.unfinished");
    let (file, path) = (files.create(&unfinished)?, files.path(NAME));
    let written = (|| {
        file.set_len(0)?;
        let mut output = BufWriter::with_capacity(BUFFER, Hashed::new(file));
        encode(&mut output, index)?;
        let Hashed { mut inner, hasher } = output.into_inner()?;
        inner.write_all(hasher.finalize().as_bytes())?;
        fs::rename(files.path(&unfinished), &path)
    })();
    if written.is_err() {
        files.remove(&unfinished).ok();
    }
    written.at("write", &path)
}

/// Where in this library's log the file stands, unless it is absent or of no use.
pub fn position(path: &Path, db: &Db) -> Result<Option<Position>> {
    Ok(open(path, db)?.map(|(_, position)| position))
}

/// The index in the file, unless that is absent, stale or damaged.
pub fn read(path: &Path, db: &Db) -> Result<Option<Index>> {
    let Some((input, position)) = open(path, db)? else {
        return Ok(None);
    };
    match input.decode() {
        Ok((posts, blocks)) => {
            Index::complete(db, position, posts, Taggings::from_blocks(blocks)).map(Some)
        }
        Err(error) => {
            tracing::warn!(
                "{} is damaged ({error}), and will be made again.",
                path.display()
            );
            Ok(None)
        }
    }
}

fn open(path: &Path, db: &Db) -> Result<Option<(Input, Position)>> {
    match Input::open(path) {
        Ok((input, position)) if changes::reaches(db, position)? => Ok(Some((input, position))),
        _ => Ok(None),
    }
}

fn encode(output: &mut impl Write, index: &Index) -> io::Result<()> {
    output.write_all(&layout())?;
    put_number(output, index.position.row.cast_unsigned())?;
    put_number(output, index.position.stamp.cast_unsigned())?;
    put_number(output, index.posts.total_size)?;
    let sketches = &index.posts.sketches;
    for posts in index.posts.marks.values().chain([&sketches.posts]) {
        let mut bytes = Vec::new();
        posts.serialize_into(&mut bytes)?;
        put_bytes(output, &bytes)?;
    }
    for (width, cells) in index.posts.columns.iter().map(Column::as_parts) {
        put_number(output, width as u64)?;
        put_bytes(output, cells)?;
    }
    put_list(output, &sketches.sketches, Sketch::to_bytes)?;
    put_number(output, index.taggings.blocks.len() as u64)?;
    for Block { ends, steps } in &index.taggings.blocks {
        put_list(output, ends, u32::to_le_bytes)?;
        put_list(output, steps, u16::to_le_bytes)?;
    }
    Ok(())
}

fn put_number(output: &mut impl Write, number: u64) -> io::Result<()> {
    output.write_all(&number.to_le_bytes())
}

fn put_bytes(output: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
    put_number(output, bytes.len() as u64)?;
    output.write_all(bytes)
}

fn put_list<T: Copy, const N: usize>(
    output: &mut impl Write,
    items: &[T],
    bytes: impl Fn(T) -> [u8; N],
) -> io::Result<()> {
    put_number(output, items.len() as u64)?;
    items
        .iter()
        .try_for_each(|&item| output.write_all(&bytes(item)))
}

/// The file up to its hash.
struct Input {
    reader: BufReader<Hashed<io::Take<File>>>,
    length: u64,
}

impl Input {
    fn open(path: &Path) -> io::Result<(Self, Position)> {
        let file = File::open(path)?;
        let length = file
            .metadata()?
            .len()
            .saturating_sub(blake3::OUT_LEN as u64);
        let reader = BufReader::with_capacity(BUFFER, Hashed::new(file.take(length)));
        let mut input = Self { reader, length };
        if input.array()? != layout() {
            return Err(io::Error::other("another layout"));
        }
        let position = Position {
            row: input.number()?.cast_signed(),
            stamp: input.number()?.cast_signed(),
        };
        Ok((input, position))
    }

    /// Nothing that is read here is used, beyond being held, before the hash has been checked.
    fn decode(mut self) -> io::Result<(Posts, Vec<Block>)> {
        let mut posts = Posts {
            total_size: self.number()?,
            ..Posts::default()
        };
        for marked in posts.marks.values_mut().chain([&mut posts.sketches.posts]) {
            *marked = RoaringBitmap::deserialize_from(self.bytes()?.as_slice())?;
        }
        for column in &mut posts.columns {
            *column = Column::from_parts(self.number()? as usize, self.bytes()?)
                .ok_or_else(|| io::Error::other("an impossible column"))?;
        }
        posts.sketches.sketches = self.list(Sketch::from_bytes)?;
        let mut blocks = Vec::new();
        for _ in 0..self.number()? {
            blocks.push(Block {
                ends: self.list(u32::from_le_bytes)?,
                steps: self.list(u16::from_le_bytes)?,
            });
        }
        let Hashed { inner, hasher } = self.reader.into_inner();
        let mut hash = [0; blake3::OUT_LEN];
        inner.into_inner().read_exact(&mut hash)?;
        if hasher.finalize() != hash {
            return Err(io::Error::other("a wrong hash"));
        }
        Ok((posts, blocks))
    }

    fn array<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.reader.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn number(&mut self) -> io::Result<u64> {
        self.array().map(u64::from_le_bytes)
    }

    /// How many items of this size follow. A damaged count must not exhaust memory.
    fn count(&mut self, size: usize) -> io::Result<usize> {
        match self.number()? {
            count if count <= self.length / size as u64 => Ok(count as usize),
            _ => Err(io::Error::other("an impossible length")),
        }
    }

    fn bytes(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; self.count(1)?];
        self.reader.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn list<T, const N: usize>(&mut self, item: impl Fn([u8; N]) -> T) -> io::Result<Vec<T>> {
        let count = self.count(N)?;
        let mut items = Vec::with_capacity(count);
        let mut batch = vec![[0; N]; count.min(BATCH)];
        while items.len() < count {
            batch.truncate(count - items.len());
            self.reader.read_exact(batch.as_flattened_mut())?;
            items.extend(batch.iter().copied().map(&item));
        }
        Ok(items)
    }
}

/// Hashes what passes through.
struct Hashed<T> {
    inner: T,
    hasher: blake3::Hasher,
}

impl<T> Hashed<T> {
    fn new(inner: T) -> Self {
        let hasher = blake3::Hasher::new();
        Self { inner, hasher }
    }
}

impl<T: Read> Read for Hashed<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.hasher.update(&buffer[..count]);
        Ok(count)
    }
}

impl<T: Write> Write for Hashed<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.inner.write(bytes)?;
        self.hasher.update(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
