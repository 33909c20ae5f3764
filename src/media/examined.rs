//! A file whose header has been read, and the one way from there to its picture.

use std::path::Path;

use super::fault::{Fault, Outcome, contain};
use super::format::{self, Header, Place};
use super::limits::{self, AFFORDABLE, Reservation};
use super::raster::{Raster, Size};
use super::source::{Region, Source};
use super::{Embedded, SNIFF_LEN, child, sniff};
use crate::model::{Error, Format, IoContext, Media, Problem, Result, Subject};

/// A picture is in memory twice while it is resized, turned or encoded.
const BYTES_PER_PIXEL: u64 = 2 * 4;

/// A failed allocation cannot be caught, so whatever needs more than this is decoded by a child.
const MAX_MEMORY_HERE: u64 = 48 << 20;

pub struct Examined<'a> {
    path: &'a Path,
    file: Region<'a>,
    format: Format,
    header: Header,
}

impl Source<'_> {
    /// Reads the header and does some work on the file, putting any failure in words.
    pub(super) fn examine<T>(self, work: impl FnOnce(&Examined) -> Outcome<T>) -> Result<T> {
        let path = self.path();
        let examine = |file: Region| {
            let format = format_of(file).map_err(|fault| explain(fault, path, "This file"))?;
            let done = contain(|| work(&Examined::new(path, file, format)?));
            let name = format!("This {} file", format.extension().to_uppercase());
            done.map_err(|fault| explain(fault, path, &name))
        };
        self.open(examine).at("read", path)?
    }
}

pub fn format_of(file: Region) -> Outcome<Format> {
    sniff(&file.take(SNIFF_LEN as u64).load()?).ok_or_else(|| match file.is_empty() {
        true => Fault::unsupported("it is empty"),
        false => Fault::unsupported("it is not a picture, a video or a Flash file"),
    })
}

fn explain(Fault { problem, reason }: Fault, path: &Path, name: &str) -> Error {
    let reason = reason.trim_end_matches('.');
    let message = match problem {
        Problem::Storage => {
            let message = format!("Cannot read {}: {reason}.", path.display());
            return problem.of(Subject::Library, message);
        }
        Problem::Unsupported => {
            let names = Vec::from_iter(Format::ALL.iter().map(|it| it.name())).join(", ");
            format!("{name} is not supported: {reason}. Use one of: {names}.")
        }
        Problem::TooLarge => format!("{name} is too large: {reason}. Use a smaller one."),
        _ => format!("{name} cannot be decoded: {reason}. Look for another copy of it."),
    };
    problem.of(Subject::Content, message)
}

impl<'a> Examined<'a> {
    fn new(path: &'a Path, file: Region<'a>, format: Format) -> Outcome<Self> {
        let header = (format::reader(format).header)(file)?;
        limits::check_size(header.size)?;
        Ok(Self {
            path,
            file,
            format,
            header,
        })
    }

    /// Upright, as displayed.
    pub fn size(&self) -> Size {
        self.header.size.oriented(self.header.orientation)
    }

    /// What the header says. Only decoding tells whether there is transparency.
    pub fn media(&self) -> Media {
        let Header {
            motion, metadata, ..
        } = &self.header;

        Media {
            format: self.format,
            kind: self.format.post_type(motion.is_some()),
            size: self.file.len(),
            width: self.size().width,
            height: self.size().height,
            duration_ms: motion.map(|motion| motion.duration_ms),
            frames: motion.map(|motion| motion.frames),
            has_audio: self.header.has_audio,
            has_exif: metadata.has_exif,
            has_xmp: metadata.embedded.xmp.is_some(),
            has_iptc: metadata.embedded.iptc.is_some(),
            has_software: metadata.has_software,
            has_icc_profile: metadata.has_icc_profile,
            has_text: metadata.has_text,
            has_transparency: false,
            taken: metadata.taken,
        }
    }

    pub fn embedded(&self) -> Embedded {
        self.header.metadata.embedded.clone()
    }

    /// Its own size, halved until it fits the memory budget and the given side.
    pub fn largest_size(&self, longest_side: u32) -> Size {
        let fits =
            |size: &Size| size.longer_side() <= longest_side && self.memory(*size) <= *AFFORDABLE;
        let halvings = || (0..10).map(|halvings| self.size().divided(1 << halvings));
        halvings().find(fits).unwrap_or(self.size().divided(8))
    }

    /// An estimate of the bytes in use while the picture is made at an upright size.
    fn memory(&self, size: Size) -> u64 {
        let decoded = self.size().divided(self.size().reduction(size));
        let is_quarter = self.size().divisor(size) >= 4;
        let at_a_quarter = self.header.memory_at_a_quarter.filter(|_| is_quarter);
        // A child is stopped by its own limit if a high estimate turns out right.
        let decoder = match format::reader(self.format).place {
            Place::Here => at_a_quarter.unwrap_or(self.header.memory),
            Place::Child | Place::ChildOrFfmpeg(_) => self.header.memory.min(*AFFORDABLE * 3 / 4),
        };
        decoder + decoded.pixels().max(size.pixels()) * BYTES_PER_PIXEL
    }

    /// Works on the upright sRGB picture at a size, within the memory budget. The picture has an
    /// alpha channel only if some of it is transparent.
    pub fn with_picture<T>(
        &self,
        size: Size,
        then: impl FnOnce(Raster) -> Outcome<T>,
    ) -> Outcome<T> {
        let memory = self.memory(size);
        let _room = Reservation::new(memory)?;
        let orientation = self.header.orientation;
        let wanted = size.oriented(orientation);
        let time = limits::time_allowed(self.header.size);
        contain(|| {
            let picture = match format::reader(self.format).place {
                Place::Here if memory <= MAX_MEMORY_HERE => {
                    format::picture(self.format, self.file, wanted)
                }
                Place::Here | Place::Child => child::decode(self.path, wanted, time),
                Place::ChildOrFfmpeg(container) => {
                    child::decode(self.path, wanted, time).or_else(|fault| {
                        child::ffmpeg(self.path, container, wanted, time).map_err(|_| fault)
                    })
                }
            };
            then(picture?.oriented(orientation)?)
        })
    }
}
