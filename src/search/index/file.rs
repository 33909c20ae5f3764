//! A piece of the index as a file, which spares reading every post from SQLite at the start.
//!
//! It holds a layout mark, the position in the change log, the piece, and a BLAKE3 of all that.
//! Numbers are in the machine's own byte order, which is part of the layout.

use std::{
    fmt::Debug,
    fs::File,
    io::{self, BufReader, BufWriter, Read, Write},
    path::PathBuf,
    sync::Arc,
};

use bytemuck::Pod;
use roaring::RoaringBitmap;

use crate::{
    model::{IoContext, Result},
    platform::file_system,
    store::{
        Db, Files,
        search::changes::{self, Position},
    },
};

/// Raise it when the meaning of a file changes in a way that its layout mark does not see.
const REVISION: u32 = 2;
const BUFFER: usize = 128 * 1024;

pub struct IndexFile<'a> {
    files: &'a Files,
    /// Within the data folder.
    name: String,
    /// Differs between programs that would not understand each other's files.
    layout: [u8; blake3::OUT_LEN],
}

/// What can be put in such a file. Nothing that is read may be used, beyond being held, before the
/// hash has been checked.
pub trait Saved: Sized {
    fn write(&self, output: &mut Output) -> io::Result<()>;
    fn read(input: &mut Input) -> io::Result<Self>;
}

impl<'a> IndexFile<'a> {
    /// `contents` is whatever decides the meaning of its bytes.
    pub fn new(files: &'a Files, name: String, contents: impl Debug) -> Self {
        let layout = (
            REVISION,
            env!("CARGO_PKG_VERSION"),
            1u16.to_ne_bytes(),
            contents,
        );
        let layout = blake3::hash(format!("{layout:?}").as_bytes()).into();
        Self {
            files,
            name,
            layout,
        }
    }

    pub fn path(&self) -> PathBuf {
        self.files.path(&self.name)
    }

    /// The file is not synced: after a power cut its hash is wrong, and it is made again.
    /// Only the holder of the lock `index` may call it.
    pub fn write(
        &self,
        position: Position,
        piece: impl FnOnce(&mut Output) -> io::Result<()>,
    ) -> Result<()> {
        // One fixed name, so that a killed process leaves nothing that the next does not replace.
        let unfinished = format!("{}.unfinished", self.name);
        let file = self.files.create(&unfinished)?;
        let written = (|| {
            file.set_len(0)?;
            let mut output = Output(BufWriter::with_capacity(BUFFER, Hashed::new(file)));
            output.0.write_all(&self.layout)?;
            output.value([position.row, position.stamp])?;
            piece(&mut output)?;
            let Hashed { mut inner, hasher } = output.0.into_inner()?;
            inner.write_all(hasher.finalize().as_bytes())?;
            drop(inner);
            file_system::rename(&self.files.path(&unfinished), &self.path())
        })();
        if written.is_err() {
            self.files.remove(&unfinished).ok();
        }
        written.at("write", &self.path())
    }

    /// `None` if it is absent, or of another layout or history, or older than the log.
    pub fn open(&self, db: &Db) -> Result<Option<Input>> {
        match self.begin() {
            Ok(input) if changes::reaches(db, input.position)? => Ok(Some(input)),
            _ => Ok(None),
        }
    }

    fn begin(&self) -> io::Result<Input> {
        let file = File::open(self.path())?;
        let length = file
            .metadata()?
            .len()
            .saturating_sub(blake3::OUT_LEN as u64);
        let mut input = Input {
            reader: BufReader::with_capacity(BUFFER, Hashed::new(file.take(length))),
            path: self.path(),
            length,
            position: Position { row: 0, stamp: 0 },
        };
        if input.value::<[u8; blake3::OUT_LEN]>()? != self.layout {
            return Err(io::Error::other("another layout"));
        }
        [input.position.row, input.position.stamp] = input.value::<[i64; 2]>()?;
        Ok(input)
    }
}

pub struct Output(BufWriter<Hashed<File>>);

impl Output {
    pub fn value(&mut self, value: impl Pod) -> io::Result<()> {
        self.0.write_all(bytemuck::bytes_of(&value))
    }

    pub fn list(&mut self, items: &[impl Pod]) -> io::Result<()> {
        self.value(items.len() as u64)?;
        self.0.write_all(bytemuck::cast_slice(items))
    }
}

/// A file up to its hash.
pub struct Input {
    reader: BufReader<Hashed<io::Take<File>>>,
    path: PathBuf,
    pub length: u64,
    pub position: Position,
}

impl Input {
    /// `None` if the file is damaged.
    pub fn whole<T>(mut self, piece: impl FnOnce(&mut Self) -> io::Result<T>) -> Option<T> {
        let checked = piece(&mut self).and_then(|piece| {
            let (Hashed { inner, hasher }, mut hash) =
                (self.reader.get_mut(), [0; blake3::OUT_LEN]);
            inner.get_mut().read_exact(&mut hash)?;
            let is_whole = hasher.finalize() == hash;
            is_whole
                .then_some(piece)
                .ok_or_else(|| io::Error::other("a wrong hash"))
        });
        let path = self.path.display();
        checked
            .inspect_err(|error| {
                tracing::warn!("{path} is damaged ({error}), and will be made again.")
            })
            .ok()
    }

    pub fn value<T: Pod>(&mut self) -> io::Result<T> {
        let mut value = T::zeroed();
        self.reader.read_exact(bytemuck::bytes_of_mut(&mut value))?;
        Ok(value)
    }

    pub fn list<T: Pod>(&mut self) -> io::Result<Vec<T>> {
        let mut items = vec![T::zeroed(); self.count(size_of::<T>())?];
        self.reader
            .read_exact(bytemuck::cast_slice_mut(&mut items))?;
        Ok(items)
    }

    /// How many items of at least this size follow. A damaged count must not exhaust memory.
    fn count(&mut self, size: usize) -> io::Result<usize> {
        match self.value::<u64>()? {
            count if count <= self.length / size as u64 => Ok(count as usize),
            _ => Err(io::Error::other("an impossible length")),
        }
    }
}

impl<T: Saved> Saved for Vec<T> {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        output.value(self.len() as u64)?;
        self.iter().try_for_each(|item| item.write(output))
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        let count = input.count(size_of::<u64>())?;
        let mut items = Self::with_capacity(count);
        for _ in 0..count {
            items.push(T::read(input)?);
        }
        Ok(items)
    }
}

impl<T: Saved> Saved for Arc<T> {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        T::write(self, output)
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        T::read(input).map(Self::new)
    }
}

impl Saved for RoaringBitmap {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        let mut bytes = Vec::with_capacity(self.serialized_size());
        self.serialize_into(&mut bytes)?;
        output.0.write_all(&bytes)
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        Self::deserialize_from(&mut input.reader)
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
