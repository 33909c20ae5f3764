//! The slow work on one file, done on every core: reading it once, hashing it and, only if the
//! library needs it, decoding and copying it.

use std::{
    collections::HashMap,
    ffi::OsStr,
    fs::File,
    io::{self, Cursor, Read, Seek, SeekFrom},
    path::Path,
    sync::{Arc, Weak},
    time::Duration,
};

use parking_lot::Mutex;

use super::{
    pipeline::{AHEAD, Destination},
    report::Observer,
};
use crate::{
    library::{LARGE_CONTENT, Library, NewFile, Outcome, Staged},
    media::{self, Embedded, Hasher, SNIFF_LEN, Source, is_cut_short},
    model::{Error, Format, Hashes, PostType, Problem, Sha256, Stamp, Time},
};

/// How long a file must have been left alone before it counts as written, where nothing else tells.
pub const QUIET: Duration = Duration::from_secs(2);

/// Why a file is not imported.
#[derive(Debug)]
pub enum Refusal {
    NotMedia,
    /// It is not of a kind that was asked for.
    OtherKind,
    /// It is from the trash of the program that it was exported from.
    Trashed,
    /// Another program is still writing it.
    Unfinished,
    /// It will fail in the same way for as long as it stays the same.
    Broken(String),
    /// Reading or copying it failed, and may work another time.
    Failed(String),
    /// The library lacks these bytes, and the purpose was only to recognise them.
    Unknown,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error.problem {
            Problem::Unsupported => Self::NotMedia,
            Problem::Invalid | Problem::TooLarge => Self::Broken(error.message),
            _ => Self::Failed(error.message),
        }
    }
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Self::Failed(format!("It cannot be read: {error}."))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Copy,
    InPlace,
    /// In place, but only if the library knows the bytes.
    Recognise,
}

/// The work on some bytes, shared by all files in flight that have them.
#[derive(Default)]
pub struct Shared {
    is_done: bool,
    /// The first of those files to be committed takes it.
    pub new_file: Option<NewFile>,
}

pub struct Examined {
    pub sha256: Sha256,
    pub embedded: Embedded,
    /// It lacks its end, and has been left so for long.
    pub is_cut_short: bool,
    pub shared: Arc<Mutex<Shared>>,
}

pub struct Examiner<'a> {
    destination: Destination<'a>,
    observer: &'a dyn Observer,
    /// The kinds to take. Empty means all.
    only: &'a [PostType],
    /// Bytes that may not be committed yet, so that a copy nearby is not decoded either.
    in_flight: Mutex<HashMap<Sha256, Weak<Mutex<Shared>>>>,
}

/// A file that has been read to its end.
enum Body {
    Loaded(Vec<u8>),
    Staged(Box<Staged>),
    /// Too large to load, and not copied.
    Left,
}

impl<'a> Examiner<'a> {
    pub fn new(
        destination: Destination<'a>,
        observer: &'a dyn Observer,
        only: &'a [PostType],
    ) -> Self {
        Self {
            destination,
            observer,
            only,
            in_flight: Mutex::default(),
        }
    }

    /// Examines a file that had `stamp` when its folder was listed.
    pub fn examine(
        &self,
        path: &Path,
        mut stamp: Stamp,
        purpose: Purpose,
    ) -> Result<Examined, Refusal> {
        let mut file = File::open(path)?;
        let head = head_of(&file)?;
        let format = media::sniff(&head).ok_or(Refusal::NotMedia)?;
        if purpose != Purpose::Recognise {
            self.look_at_header(path, format, stamp.size)?;
        }
        let copy_to = self
            .destination
            .writable()
            .filter(|_| purpose == Purpose::Copy);
        if purpose == Purpose::Copy {
            stamp = Stamp::of(&file.metadata()?);
            wait_for_quiet(format, stamp);
        }
        let may_be_growing = stamp.may_be_growing();
        let mut lacks_end = false;
        // A large file is not worth reading until it is whole.
        if stamp.size > LARGE_CONTENT {
            lacks_end = is_cut_short(&mut file, format, stamp.size);
            if lacks_end && may_be_growing {
                return Err(Refusal::Unfinished);
            }
            file.seek(SeekFrom::Start(head.len() as u64))?;
        }
        let (hashes, body, size) = self.read(&file, head, stamp.size, copy_to)?;
        if let Body::Loaded(bytes) = &body {
            lacks_end = is_cut_short(&mut Cursor::new(bytes), format, size);
        }
        if Stamp::of(&file.metadata()?) != stamp
            || size != stamp.size
            || lacks_end && may_be_growing
        {
            return Err(Refusal::Unfinished);
        }
        if purpose == Purpose::Recognise && self.destination.look_up(&hashes.sha256)?.is_none() {
            return Err(Refusal::Unknown);
        }

        let (sha256, embedded) = (hashes.sha256, media::embedded(body.source(path)));
        let shared = self.share(sha256);
        let mut work = shared.lock();
        if !work.is_done {
            let is_needed = self.destination.look_up(&sha256)?.is_none_or(|it| {
                it.outcome == Outcome::Duplicate
                    && (!it.has_thumbnail || copy_to.is_some() && !it.has_original)
            });
            // Whoever imports a file may delete it next, so the library's copy must be good.
            if is_needed || copy_to.map_or(Ok(false), |it| it.needs_mending(&sha256))? {
                work.new_file = Some(self.decode(path, &mut file, hashes, body, copy_to)?);
            }
            work.is_done = true;
        }
        drop(work);
        Ok(Examined {
            sha256,
            embedded,
            is_cut_short: lacks_end,
            shared,
        })
    }

    /// Spares reading all of a file that is of another kind, or is a large archive of other things.
    fn look_at_header(&self, path: &Path, format: Format, size: u64) -> Result<(), Refusal> {
        if self.only.is_empty() && (format != Format::Cbz || size <= LARGE_CONTENT) {
            return Ok(());
        }
        let kind = match media::describe(Source::file(path)) {
            Ok(media) => media.kind,
            Err(error) if error.problem == Problem::Unsupported => return Err(Refusal::NotMedia),
            Err(_) => format.post_type(false),
        };
        match self.only.is_empty() || self.only.contains(&kind) {
            true => Ok(()),
            false => Err(Refusal::OtherKind),
        }
    }

    /// Reads the rest of a file, in constant memory if it is large, and says how long it was.
    fn read(
        &self,
        file: &File,
        mut bytes: Vec<u8>,
        size: u64,
        copy_to: Option<&Library>,
    ) -> Result<(Hashes, Body, u64), Refusal> {
        let mut hasher = Hasher::new();
        if size <= LARGE_CONTENT {
            bytes.reserve_exact(size as usize);
            file.take(LARGE_CONTENT).read_to_end(&mut bytes)?;
            hasher.update(&bytes);
            let size = bytes.len() as u64;
            return Ok((hasher.finish(), Body::Loaded(bytes), size));
        }
        let mut stream = Stoppable(bytes.as_slice().chain(file), self.observer);
        if let Some(library) = copy_to
            && !library.has_large_content(size)?
        {
            let staged = library.stage_stream(&mut stream)?;
            let size = staged.size;
            return Ok((staged.hashes.clone(), Body::Staged(Box::new(staged)), size));
        }
        let size = io::copy(
            &mut io::BufReader::with_capacity(1 << 20, stream),
            &mut hasher,
        )?;
        Ok((hasher.finish(), Body::Left, size))
    }

    fn decode(
        &self,
        path: &Path,
        file: &mut File,
        hashes: Hashes,
        body: Body,
        copy_to: Option<&Library>,
    ) -> Result<NewFile, Refusal> {
        let inspection = media::inspect(body.source(path))?;
        let staged = match (copy_to, body) {
            (None, _) => None,
            (Some(_), Body::Staged(staged)) => Some(*staged),
            (Some(library), Body::Loaded(bytes)) => {
                Some(library.stage_bytes(&bytes, hashes.clone())?)
            }
            (Some(library), Body::Left) => {
                file.rewind()?;
                Some(library.stage_stream(&mut Stoppable(file, self.observer))?)
            }
        };
        if staged
            .as_ref()
            .is_some_and(|staged| staged.hashes != hashes)
        {
            return Err(Refusal::Unfinished);
        }
        let mut new_file = NewFile::new(hashes, inspection, staged);
        match self.destination.writable() {
            Some(library) => library.cache_thumbnail(&mut new_file),
            None => new_file.thumbnail = None,
        }
        Ok(new_file)
    }

    fn share(&self, sha256: Sha256) -> Arc<Mutex<Shared>> {
        let mut in_flight = self.in_flight.lock();
        if let Some(shared) = in_flight.get(&sha256).and_then(Weak::upgrade) {
            return shared;
        }
        if in_flight.len() > 4 * AHEAD {
            in_flight.retain(|_, shared| shared.strong_count() > 0);
        }
        let shared = Arc::default();
        in_flight.insert(sha256, Arc::downgrade(&shared));
        shared
    }
}

impl Body {
    fn source<'a>(&'a self, path: &'a Path) -> Source<'a> {
        match self {
            Self::Loaded(bytes) => Source::loaded(path, bytes),
            Self::Staged(staged) => Source::file(staged.path()),
            Self::Left => Source::file(path),
        }
    }
}

/// Gives a writer the time to show itself, if the file could seem whole before it is: a video
/// that is being recorded does, and so does any format that does not say where a file ends.
fn wait_for_quiet(format: Format, stamp: Stamp) {
    let may_seem_whole =
        !media::states_its_end(format) || format.post_type(true) == PostType::Video;
    if may_seem_whole && stamp.changed_within(QUIET) {
        let age = u64::try_from(Time::now().0 - stamp.modified.0).unwrap_or(0);
        std::thread::sleep(QUIET.saturating_sub(Duration::from_micros(age)));
    }
}

/// A reader that gives up when the import is stopped, which a film should not have to wait for.
struct Stoppable<'a, R>(R, &'a dyn Observer);

impl<R: Read> Read for Stoppable<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.is_stopped() {
            return Err(io::Error::other("the import was stopped"));
        }
        self.0.read(buffer)
    }
}

fn head_of(file: &File) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(SNIFF_LEN);
    file.take(SNIFF_LEN as u64).read_to_end(&mut head)?;
    Ok(head)
}

/// Whether a file is there, and neither its name nor its start is that of any format.
pub fn is_no_media(path: &Path) -> bool {
    let head = || File::open(path).and_then(|file| head_of(&file));
    // Opening a pipe would never end.
    !is_named_as_media(path)
        && path.is_file()
        && head().is_ok_and(|head| media::sniff(&head).is_none())
}

pub fn is_named_as_media(path: &Path) -> bool {
    let ending = path.extension().and_then(OsStr::to_str);
    // Most ZIP files never were meant to be an ugoira.
    ending
        .and_then(Format::with_ending)
        .is_some_and(|it| it != Format::Ugoira)
}
