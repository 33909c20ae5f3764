//! Bytes in; type, size, hashes, thumbnail and fingerprint out. This layer knows no library.
//!
//! Every function here blocks, and none panics on any input. Decodes share one memory budget, and
//! wait for each other when it is spent.

mod avatar;
mod blank;
mod child;
mod examined;
mod fault;
mod ffmpeg;
mod format;
mod hash;
mod limits;
mod metadata;
mod placeholder;
mod raster;
mod sniff;
mod source;
mod thumbnail;
mod truncation;

pub use avatar::drawn_avatar;
pub use blank::{Blank, Blanked, is_movie, metadata_of_movie};
pub use child::run_child;
pub use ffmpeg::{convert_video, has_ffmpeg};
pub use hash::Hasher;
pub use metadata::TextKind;
pub use placeholder::placeholder;
pub use raster::Encoding;
pub use sniff::{SNIFF_LEN, sniff};
pub use source::Source;
pub use thumbnail::{screen_size, thumbnail_size};
pub use truncation::{is_cut_short, states_its_end};

use sha2::{Digest, Sha256};

use crate::model::{
    Appearance, Format, Media, Orientation, PostType, Probe, Problem, Result, Shot, Turn,
};
use examined::Examined;
use fault::Outcome;
use raster::{Raster, Size};

pub struct Inspection {
    pub media: Media,
    /// `None` if no picture could be decoded, which is no reason to refuse the file.
    pub preview: Option<Preview>,
    pub details: Details,
}

/// What is kept apart from [`Media`], because few requests need it.
#[derive(Default)]
pub struct Details {
    /// The words inside a document, a comic or a sound file.
    pub text: String,
    pub shot: Shot,
}

pub struct Preview {
    /// In [`Media::preview_format`].
    pub thumbnail: Vec<u8>,
    pub appearance: Appearance,
}

/// The keyword blocks of a file, unparsed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Embedded {
    pub xmp: Option<Vec<u8>>,
    /// IPTC-IIM records, without the Photoshop resource around them.
    pub iptc: Option<Vec<u8>>,
    /// The format's own fields, in UTF-8 or a code page.
    pub texts: Vec<(TextKind, Vec<u8>)>,
    /// What could not be read, as a sentence.
    pub warning: Option<String>,
}

/// Learns what a file is, and makes its thumbnail.
///
/// The error is `Unsupported` if it has no known format, `Invalid` if it is too
/// broken to tell its size, and `TooLarge` if it is past a limit.
pub fn inspect(source: Source) -> Result<Inspection> {
    source.examine(|file| {
        let mut media = file.media();
        let preview = with_thumbnail(file, |picture| {
            let has_alpha = picture.has_alpha();
            let preview = thumbnail::preview(picture)?;
            media.has_transparency = has_alpha;
            Ok(preview)
        });
        let preview = unless_undecodable(source, preview)?;
        Ok(Inspection {
            media,
            preview,
            details: file.details(),
        })
    })
}

/// What a file's header says. Only decoding would tell whether it has transparency.
pub fn describe(source: Source) -> Result<Media> {
    source.examine(|file| Ok(file.media()))
}

/// The upright sRGB picture, at the given width and height or at its own, and then turned.
///
/// If its own size is more than the memory budget or the encoding allows, the copy is smaller.
pub fn display_copy(
    source: Source,
    size: Option<(u32, u32)>,
    turn: Turn,
    encoding: Encoding,
) -> Result<Vec<u8>> {
    source.examine(|file| {
        let size = match size {
            Some((width, height)) => limits::check_copy(Size { width, height }, encoding)?,
            None => file.largest_size(encoding.longest_side()),
        };
        file.with_picture(size, |picture| {
            picture.oriented(turn.orientation())?.encode(encoding)
        })
    })
}

/// How a file's pixels are turned to make it upright.
pub fn orientation(source: Source) -> Result<Orientation> {
    source.examine(|file| Ok(file.orientation()))
}

/// All that [`inspect`] learns without decoding a picture.
pub fn inspect_header(source: Source) -> Result<Inspection> {
    source.examine(|file| {
        Ok(Inspection {
            media: file.media(),
            preview: None,
            details: file.details(),
        })
    })
}

/// A page of a document or a comic, or a frame of an ugoira, as a picture that browsers show.
pub fn page(source: Source, index: u32) -> Result<(Vec<u8>, Format)> {
    let bytes = source.page(index)?;
    let format = sniff(&bytes).unwrap_or(Format::Jpeg);
    Ok((bytes, format))
}

/// How long each frame of an ugoira is shown, in milliseconds.
pub fn frame_times(source: Source) -> Result<Vec<u32>> {
    source.examine(|file| Ok(file.frame_times()))
}

/// A JPEG of the size of a thumbnail, for custom thumbnails and avatars.
pub fn small_picture(source: Source) -> Result<Vec<u8>> {
    source.examine(|file| with_thumbnail(file, |picture| picture.encode(thumbnail::JPEG)))
}

/// The upright picture on white, stretched to a square: three bytes for each pixel.
pub fn square(source: Source, side: u32) -> Result<Vec<u8>> {
    let stretch = |picture: Raster| picture.opaque().into_owned().blended(Size::new(side, side));
    source.examine(|file| Ok(file.with_picture(file.size(), stretch)?.bytes().to_vec()))
}

/// The SHA-256 of a still's upright sRGB pixels, equal for lossless copies in any format.
///
/// `None` if it is no still, or cannot be decoded whole within the memory budget.
pub fn pixel_hash(source: Source) -> Result<Option<[u8; 32]>> {
    source.examine(|file| {
        if file.media().kind != PostType::Image {
            return Ok(None);
        }
        let hash = |picture: Raster| Ok(Sha256::digest(picture.bytes()).into());
        unless_undecodable(source, file.with_picture(file.size(), hash))
    })
}

/// Whether the second picture is the first, only made smaller and perhaps compressed again.
pub fn is_smaller_copy(large: Source, small: Source) -> Result<bool> {
    const LONGEST_SIDE: f32 = 2048.0;
    let (size, copy) = small.examine(|file| {
        let Size { width, height } = file.size();
        let size = Size::at_most(width as f32, height as f32, LONGEST_SIDE);
        Ok((size, file.with_picture(size, Ok)?))
    })?;
    large.examine(|file| file.with_picture(size, |picture| Ok(picture.is_same_picture(&copy))))
}

/// The query for a reverse search, or `None` if no picture can be decoded.
pub fn probe(source: Source) -> Result<Option<Probe>> {
    source.examine(|file| {
        let probe = |picture: Raster| Ok(Probe::of(picture.opaque().pixels()));
        unless_undecodable(source, with_thumbnail(file, probe))
    })
}

/// A file's keywords and captions, with no decoding. A file that cannot be read has none.
pub fn embedded(source: Source) -> Embedded {
    // Reading Matroska's header means walking the whole file.
    if let Ok(Ok(Format::Webm | Format::Mkv)) = source.open(examined::format_of) {
        let read = source.open(|file| format::matroska_metadata(file).embedded);
        return read.unwrap_or_default();
    }
    source
        .examine(|file| Ok(file.embedded()))
        .unwrap_or_default()
}

fn with_thumbnail<T>(file: &Examined, then: impl FnOnce(Raster) -> Outcome<T>) -> Outcome<T> {
    let Size { width, height } = file.size();
    let (width, height) = thumbnail_size(width, height);
    file.with_picture(Size { width, height }, then)
}

/// A picture that cannot be decoded is absent, but a disk that cannot be read is still an error.
fn unless_undecodable<T>(source: Source, outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(fault) if fault.problem == Problem::Storage => Err(fault),
        Err(fault) => {
            tracing::debug!(
                "No picture from {}: {}",
                source.path().display(),
                fault.reason
            );
            Ok(None)
        }
    }
}
