//! A module for each format, with a function that reads its header and one that decodes it.

mod atom;
mod bmp;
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

pub use matroska::metadata as matroska_metadata;

use super::{
    fault::Outcome,
    metadata::Metadata,
    raster::{Colour, Raster, Size},
    source::Region,
    truncation::Seekable,
};
use crate::model::{Format, Orientation, with_formats};

/// What can be learned without decoding.
#[derive(Default)]
pub struct Header {
    /// As stored, before the orientation is applied.
    pub size: Size,
    pub orientation: Orientation,
    /// `None` for a still.
    pub motion: Option<Motion>,
    pub has_audio: bool,
    pub metadata: Metadata,
    /// An estimate of the bytes that the decoder needs besides the picture that it gives.
    pub memory: u64,
    /// The same for a quarter of the size or less, if the decoder can then do with less.
    pub memory_at_a_quarter: Option<u64>,
}

#[derive(Clone, Copy, Default)]
pub struct Motion {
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
