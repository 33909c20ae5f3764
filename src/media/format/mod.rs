//! A module for each format, with a function that reads its header and one that decodes it.

mod archive;
mod asf;
pub mod atom;
mod audio;
mod avi;
mod flv;
mod inner;
mod motion_photo;
mod mpeg;
mod pdf;
mod plain;
mod psd;
mod raw;
mod svg;
mod transport;
mod xml;

mod flash;
mod gif;
mod heif;
mod jpeg;
mod jxl;
mod matroska;
mod mp4;
mod png;
mod tiff;
mod video;
mod webp;

use std::io;

pub use audio::waveform::waveform_of;
pub use matroska::metadata as matroska_metadata;
use serde::{Deserialize, Serialize};

use super::{
    fault::Outcome,
    metadata::Metadata,
    raster::{Colour, Raster, Size},
    source::Region,
    truncation::Seekable,
};
use crate::model::{Format, Orientation, PostType, with_formats};

/// What can be learned without decoding. A child process passes on all but the skipped fields.
#[derive(Default, Serialize, Deserialize)]
pub struct Header {
    /// As stored, before the orientation is applied.
    pub size: Size,
    #[serde(skip)]
    pub orientation: Orientation,
    /// `None` for a still.
    pub motion: Option<Motion>,
    pub has_audio: bool,
    #[serde(skip)]
    pub metadata: Metadata,
    /// An estimate of the bytes that the decoder needs besides the picture that it gives.
    pub memory: u64,
    /// The same for a quarter of the size or less, if the decoder can then do with less.
    #[serde(skip)]
    pub memory_at_a_quarter: Option<u64>,
    /// The size of the picture that it holds, if that is only a preview of a larger one.
    #[serde(skip)]
    pub preview_size: Option<Size>,
    pub contents: Contents,
}

/// What only some formats have.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Contents {
    /// The format and the type, where the first bytes could not tell them.
    pub kind: Option<(Format, PostType)>,
    pub pages: Option<u32>,
    /// In milliseconds, for an animation whose frames are its pages.
    pub frame_times: Vec<u32>,
    /// As in a text sidecar.
    pub keywords: Vec<String>,
    /// What could not be read, as a sentence.
    pub warning: Option<String>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Motion {
    /// 0 if it has none, or does not say.
    pub frames: u32,
    pub duration_ms: u32,
}

impl Motion {
    /// Counts one more frame of an animation.
    fn add_frame(&mut self, duration_ms: u32) -> Outcome<()> {
        // Browsers show a frame that asks for next to no time for a tenth of a second.
        let duration_ms = if duration_ms <= 10 { 100 } else { duration_ms };
        self.frames += 1;
        self.duration_ms = self.duration_ms.saturating_add(duration_ms);
        super::limits::check_frames(self.frames)
    }

    fn unless_still(self) -> Option<Self> {
        (self.frames > 1).then_some(self)
    }
}

/// A picture, or one frame, as its decoder gives it.
pub struct Decoded {
    pub raster: Raster,
    pub colour: Colour,
}

/// Where a format's decoder runs.
#[derive(Clone, Copy)]
pub enum Place {
    /// Unless it needs much memory.
    Here,
    Child,
    /// Its header is read there too.
    AllInChild,
    /// With ffmpeg's name for the container.
    ChildOrFfmpeg(&'static str),
}

/// Where a file's framing says that it ends, given its size.
type FindEnd = fn(&mut dyn Seekable, u64) -> io::Result<u64>;

pub struct Reader {
    /// The format that a file's first bytes announce, if it is one of this reader's.
    pub sniff: fn(&[u8]) -> Option<Format>,
    /// `None` for a format that does not say where a file ends.
    pub end: Option<FindEnd>,
    pub header: fn(Region) -> Outcome<Header>,
    /// May give any size from the wanted one up to the picture's own, whichever is cheapest.
    decode: fn(Region, Size) -> Outcome<Decoded>,
    pub place: Place,
    pub extras: Extras,
}

/// Readers of what only some formats have. They run in the child process.
pub struct Extras {
    /// Adds the words inside the file.
    pub text: Option<fn(Region, &mut Text) -> Outcome<()>>,
    pub page: Option<ReadPage>,
}

/// Gives a page, counted from 0, as a picture that browsers show.
type ReadPage = fn(Region, usize) -> Outcome<Vec<u8>>;

impl Extras {
    const NONE: Self = Self {
        text: None,
        page: None,
    };
}

/// The words inside a file, up to a limit.
#[derive(Default)]
pub struct Text(pub String);

impl Text {
    /// In bytes: a long novel.
    pub const LONGEST: usize = 2 << 20;

    fn push(&mut self, text: &str) {
        let room = Self::LONGEST - self.0.len();
        self.0.push_str(&text[..text.floor_char_boundary(room)]);
    }

    fn push_line(&mut self, text: &str) {
        self.push(text);
        self.push("\n");
    }

    fn is_full(&self) -> bool {
        self.0.len() + 4 > Self::LONGEST
    }
}

/// The format of a file whose first bytes announce `first`, which some others share.
pub fn identify(first: Format, file: Region) -> Option<Format> {
    match first {
        Format::Tiff => raw::in_tiff(file).or(Some(first)),
        Format::Mp4 | Format::ThreeGp => Some(mp4::by_tracks(file, first)),
        Format::Svg => svg::has_svg_root(file).then_some(first),
        _ => Some(first),
    }
}

macro_rules! readers {
    ($($variant:ident $extension:literal $endings:tt $name:literal $mime:literal
       $medium:ident $reader:ident $hydrus:tt;)*) => {
        pub fn reader(format: Format) -> Reader {
            match format {
                $(Format::$variant => $reader::READER,)*
            }
        }
    };
}
with_formats!(readers);

/// Decodes in this process: the sRGB picture at exactly the wanted size, not yet turned upright.
pub fn picture(format: Format, file: Region, wanted: Size) -> Outcome<Raster> {
    let Decoded { raster, colour } = (reader(format).decode)(file, wanted)?;
    Ok(raster
        .resized(wanted)?
        .into_srgb(&colour)
        .without_needless_alpha())
}

#[cfg(test)]
mod mutation;
#[cfg(test)]
mod tests;
