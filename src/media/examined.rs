//! A file whose header has been read, and the one way from there to its picture.

use std::path::Path;

use super::{
    Details, Embedded, SNIFF_LEN, TextKind, child,
    fault::{Fault, Outcome, contain},
    ffmpeg,
    format::{self, Header, Place},
    limits::{self, AFFORDABLE, Reservation},
    raster::{Raster, Size},
    sniff,
    source::{Region, Source},
};
use crate::model::{Error, Format, IoContext, Media, Orientation, Problem, Result, Subject};

/// A picture is in memory twice while it is resized, turned or encoded.
const BYTES_PER_PIXEL: u64 = 2 * 4;

/// A failed allocation cannot be caught, so whatever needs more than this is decoded by a child.
const MAX_MEMORY_HERE: u64 = 48 << 20;

/// What is set aside for a child that reads a header, a text or a page.
const CHILD_MEMORY: u64 = 96 << 20;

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

    /// A page, counted from 0, without a look at the others.
    pub(super) fn page(self, index: u32) -> Result<Vec<u8>> {
        let read = || {
            let _room = room_for_child()?;
            child::page(self.path(), index)
        };
        read().map_err(|fault| explain(fault, self.path(), "This page"))
    }
}

pub fn format_of(file: Region) -> Outcome<Format> {
    let first = sniff(&file.take(SNIFF_LEN as u64).load()?);
    first
        .and_then(|it| format::identify(it, file))
        .ok_or_else(|| match file.is_empty() {
            true => Fault::unsupported("it is empty"),
            false => Fault::unsupported("it is not a picture, a video, a sound or a document"),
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
            format!(
                "{name} is not supported: {reason}. Convert it to a common format, such as JPEG or MP4."
            )
        }
        Problem::TooLarge => format!("{name} is too large: {reason}. Use a smaller one."),
        _ => format!("{name} cannot be decoded: {reason}. Look for another copy of it."),
    };
    problem.of(Subject::Content, message)
}

impl<'a> Examined<'a> {
    fn new(path: &'a Path, file: Region<'a>, format: Format) -> Outcome<Self> {
        let reader = format::reader(format);
        let header = match reader.place {
            Place::AllInChild => {
                let _room = room_for_child()?;
                child::header(path)?
            }
            _ => (reader.header)(file)?,
        };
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

    pub fn orientation(&self) -> Orientation {
        self.header.orientation
    }

    /// What the header says. Only decoding tells whether there is transparency.
    pub fn media(&self) -> Media {
        let Header {
            motion, metadata, ..
        } = &self.header;

        let usual = (self.format, self.format.post_type(motion.is_some()));
        let (format, kind) = self.header.contents.kind.unwrap_or(usual);
        Media {
            format,
            kind,
            size: self.file.len(),
            width: self.size().width,
            height: self.size().height,
            duration_ms: motion.map(|motion| motion.duration_ms),
            frames: motion.map(|motion| motion.frames).filter(|&it| it > 0),
            pages: self.header.contents.pages,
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
        let mut embedded = self.header.metadata.embedded.clone();
        embedded.warning.clone_from(&self.header.contents.warning);
        let keywords = self.header.contents.keywords.iter();
        embedded
            .texts
            .extend(keywords.map(|it| (TextKind::Keyword, it.clone().into_bytes())));
        embedded
    }

    pub fn details(&self) -> Details {
        Details {
            text: self.text(),
            shot: self.header.metadata.shot.clone(),
        }
    }

    /// That of the picture which decoding gives.
    fn picture_size(&self) -> Size {
        self.header
            .preview_size
            .unwrap_or(self.header.size)
            .oriented(self.header.orientation)
    }

    pub fn frame_times(&self) -> Vec<u32> {
        self.header.contents.frame_times.clone()
    }

    /// Empty if it has none, or if reading it fails.
    fn text(&self) -> String {
        let read = |_| {
            let _room = room_for_child().ok()?;
            child::text(self.path).ok()
        };
        format::reader(self.format)
            .extras
            .text
            .and_then(read)
            .unwrap_or_default()
    }

    /// Its own size, halved until it fits the memory budget and the given side.
    pub fn largest_size(&self, longest_side: u32) -> Size {
        let fits =
            |size: &Size| size.longer_side() <= longest_side && self.memory(*size) <= *AFFORDABLE;
        let own = self.picture_size();
        (0..10)
            .map(|halvings| own.divided(1 << halvings))
            .find(fits)
            .unwrap_or(own.divided(8))
    }

    /// An estimate of the bytes in use while the picture is made at an upright size.
    fn memory(&self, size: Size) -> u64 {
        let own = self.picture_size();
        let decoded = own.divided(own.reduction(size));
        let is_quarter = self.size().divisor(size) >= 4;
        let at_a_quarter = self.header.memory_at_a_quarter.filter(|_| is_quarter);
        // A child is stopped by its own limit if a high estimate turns out right.
        let decoder = match format::reader(self.format).place {
            Place::Here => at_a_quarter.unwrap_or(self.header.memory),
            Place::Child | Place::AllInChild | Place::ChildOrFfmpeg(_) => {
                self.header.memory.min(*AFFORDABLE * 3 / 4)
            }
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
                Place::AllInChild => child::decode(self.path, wanted, time).or_else(|fault| {
                    ffmpeg::waveform(self.path, self.format, wanted).map_err(|_| fault)
                }),
                Place::ChildOrFfmpeg(container) => {
                    child::decode(self.path, wanted, time).or_else(|fault| {
                        ffmpeg::frame(self.path, container, wanted, time).map_err(|_| fault)
                    })
                }
            };
            then(picture?.oriented(orientation)?)
        })
    }
}

fn room_for_child() -> Outcome<Reservation> {
    Reservation::new(CHILD_MEMORY.min(*AFFORDABLE))
}
