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

use super::fault::Outcome;
use super::metadata::Metadata;
use super::raster::{Colour, Raster, Size};
use super::source::Region;
use crate::model::{Format, Orientation};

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
    ChildOrFfmpeg,
}

pub struct Reader {
    pub header: fn(Region) -> Outcome<Header>,
    /// May give any size from the wanted one up to the picture's own, whichever is cheapest.
    decode: fn(Region, Size) -> Outcome<Decoded>,
    pub place: Place,
}

pub fn reader(format: Format) -> Reader {
    use Place::{Child, ChildOrFfmpeg, Here};
    let reader = |header, decode, place| Reader {
        header,
        decode,
        place,
    };
    match format {
        Format::Jpeg => reader(jpeg::header, jpeg::decode, Here),
        Format::Png => reader(png::header, png::decode, Here),
        Format::Gif => reader(gif::header, gif::decode, Here),
        Format::Webp => reader(webp::header, webp::decode, Here),
        Format::Bmp => reader(bmp::header, bmp::decode, Here),
        // A strip may be a JPEG file, whose decoder allocates whatever that claims to need.
        Format::Tiff => reader(tiff::header, tiff::decode, Child),
        Format::Swf => reader(flash::header, flash::decode, Here),
        Format::Heic | Format::Heif | Format::Avif => reader(heif::header, heif::decode, Child),
        Format::Jxl => reader(jxl::header, jxl::decode, Child),
        Format::Mp4 | Format::Mov => reader(mp4::header, mp4::decode, ChildOrFfmpeg),
        Format::Webm | Format::Mkv => reader(matroska::header, matroska::decode, ChildOrFfmpeg),
    }
}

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
