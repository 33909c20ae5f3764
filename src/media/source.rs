//! Where the bytes are, and bounds-checked access to any part of them without loading the rest.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use super::fault::{Fault, Outcome};
use super::limits::{self, MAX_BLOCK};

/// Containers are walked by many small reads, most of them near the last.
const PAGE_LEN: usize = 16 << 10;

/// A file to look at.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    path: &'a Path,
    bytes: Option<&'a [u8]>,
}

impl<'a> Source<'a> {
    pub fn file(path: &'a Path) -> Self {
        Self { path, bytes: None }
    }

    /// A file that is in memory already. The same bytes must be at the path, for a child process.
    pub fn loaded(path: &'a Path, bytes: &'a [u8]) -> Self {
        Self {
            path,
            bytes: Some(bytes),
        }
    }

    pub(super) fn path(self) -> &'a Path {
        self.path
    }

    pub(super) fn open<T>(self, then: impl FnOnce(Region) -> T) -> io::Result<T> {
        if let Some(bytes) = self.bytes {
            return Ok(then(Region::of(bytes)));
        }
        let file = File::open(self.path)?;
        let len = file.metadata()?.len();
        let paged = RefCell::new(PagedFile {
            file,
            page: Vec::new(),
            page_start: 0,
        });
        Ok(then(Region {
            backing: Backing::File(&paged),
            start: 0,
            len,
        }))
    }
}

struct PagedFile {
    file: File,
    page: Vec<u8>,
    page_start: u64,
}

impl PagedFile {
    fn read_at(&mut self, at: u64, into: &mut [u8]) -> io::Result<()> {
        let page_end = self.page_start + self.page.len() as u64;
        if at < self.page_start || at + into.len() as u64 > page_end {
            self.file.seek(SeekFrom::Start(at))?;
            if into.len() >= PAGE_LEN {
                return self.file.read_exact(into);
            }
            self.page.clear();
            self.page_start = at;
            (&self.file)
                .take(PAGE_LEN as u64)
                .read_to_end(&mut self.page)?;
        }
        (&self.page[(at - self.page_start) as usize..]).read_exact(into)
    }
}

#[derive(Clone, Copy)]
enum Backing<'a> {
    Memory(&'a [u8]),
    File(&'a RefCell<PagedFile>),
}

/// A stretch of bytes. Slicing past its end gives less, and reading past its end is an error.
#[derive(Clone, Copy)]
pub struct Region<'a> {
    backing: Backing<'a>,
    start: u64,
    len: u64,
}

impl<'a> Region<'a> {
    pub fn of(bytes: &'a [u8]) -> Self {
        Self {
            backing: Backing::Memory(bytes),
            start: 0,
            len: bytes.len() as u64,
        }
    }

    pub fn len(self) -> u64 {
        self.len
    }

    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// Where it starts in the whole file.
    pub fn start(self) -> u64 {
        self.start
    }

    pub fn skip(self, count: u64) -> Self {
        let count = count.min(self.len);
        Self {
            start: self.start + count,
            len: self.len - count,
            ..self
        }
    }

    pub fn take(self, count: u64) -> Self {
        Self {
            len: self.len.min(count),
            ..self
        }
    }

    pub fn starts_with(self, prefix: &[u8]) -> bool {
        self.take(prefix.len() as u64)
            .load()
            .is_ok_and(|head| *head == *prefix)
    }

    pub fn strip_prefix(self, prefix: &[u8]) -> Option<Self> {
        self.starts_with(prefix)
            .then(|| self.skip(prefix.len() as u64))
    }

    /// Fills a buffer from the start of the region.
    pub fn read_exact(self, into: &mut [u8]) -> io::Result<()> {
        if into.len() as u64 > self.len {
            return Err(io::Error::new(
                io::ErrorKind::UnexpectedEof,
                "it is cut short",
            ));
        }
        match self.backing {
            Backing::Memory(bytes) => (&bytes[self.start as usize..]).read_exact(into),
            Backing::File(file) => file.borrow_mut().read_at(self.start, into),
        }
    }

    pub fn array<const N: usize>(self, at: u64) -> Outcome<[u8; N]> {
        let mut bytes = [0; N];
        self.skip(at).read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub fn u8(self, at: u64) -> Outcome<u8> {
        self.array(at).map(u8::from_be_bytes)
    }

    /// Big-endian, as are the wider ones.
    pub fn u16(self, at: u64) -> Outcome<u16> {
        self.array(at).map(u16::from_be_bytes)
    }

    pub fn u32(self, at: u64) -> Outcome<u32> {
        self.array(at).map(u32::from_be_bytes)
    }

    pub fn u64(self, at: u64) -> Outcome<u64> {
        self.array(at).map(u64::from_be_bytes)
    }

    pub fn u32_le(self, at: u64) -> Outcome<u32> {
        self.array(at).map(u32::from_le_bytes)
    }

    pub fn u64_le(self, at: u64) -> Outcome<u64> {
        self.array(at).map(u64::from_le_bytes)
    }

    /// Where a short pattern occurs. It reads a block at a time, and ends at one that cannot be read.
    pub fn positions(self, pattern: &'static [u8]) -> impl Iterator<Item = u64> {
        const BLOCK: u64 = 1 << 20;
        let blocks = (0..self.len)
            .step_by(BLOCK as usize)
            .map_while(move |start| {
                let block = self
                    .skip(start)
                    .take(BLOCK + pattern.len() as u64 - 1)
                    .load()
                    .ok()?;
                Some(Vec::from_iter(
                    memchr::memmem::find_iter(&block, pattern).map(|at| start + at as u64),
                ))
            });
        blocks.flatten()
    }

    /// A block of metadata or one coded frame, in memory.
    pub fn load(self) -> Outcome<Cow<'a, [u8]>> {
        if self.len > MAX_BLOCK {
            return Err(Fault::broken("one of its parts is implausibly large"));
        }
        self.load_reserved()
    }

    /// All of it in memory, however large: the caller has reserved room in the memory budget.
    pub fn load_reserved(self) -> Outcome<Cow<'a, [u8]>> {
        let len = usize::try_from(self.len)?;
        if let Backing::Memory(bytes) = self.backing {
            return Ok(Cow::Borrowed(&bytes[self.start as usize..][..len]));
        }
        let mut bytes = limits::buffer(self.len)?;
        bytes.resize(len, 0);
        self.read_exact(&mut bytes)?;
        Ok(Cow::Owned(bytes))
    }

    /// A stream, for decoders that take one.
    pub fn reader(self) -> BufReader<Reader<'a>> {
        BufReader::with_capacity(
            4 * PAGE_LEN,
            Reader {
                region: self,
                position: 0,
            },
        )
    }
}

pub struct Reader<'a> {
    region: Region<'a>,
    position: u64,
}

impl Read for Reader<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let next = self.region.skip(self.position).take(into.len() as u64);
        next.read_exact(&mut into[..next.len as usize])?;
        self.position += next.len;
        Ok(next.len as usize)
    }
}

impl Seek for Reader<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::Current(by) => self.position.checked_add_signed(by),
            SeekFrom::End(by) => self.region.len.checked_add_signed(by),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
