//! What is known of a file's bytes: format, hashes, measures and appearance.

use super::{ContentId, Fingerprint, Format, HydrusType, Subject, Taken, keywords};

keywords! {
    pub enum PostType("a post type", Subject::Content) {
        Image = "image",
        Animation = "animation",
        Video = "video",
        Flash = "flash",
        Audio = "audio",
        Document = "document",
        Comic = "comic",
    }
}

impl PostType {
    /// The booru APIs have four types, and their clients fail on any other.
    pub const fn for_booru(self) -> Self {
        match self {
            Self::Audio => Self::Video,
            Self::Document | Self::Comic => Self::Image,
            other => other,
        }
    }
}

keywords! {
    pub enum HashKind("a hash type", Subject::Request) {
        Blake3 = "blake3",
        Sha256 = "sha256",
        Sha512 = "sha512",
        Sha1 = "sha1",
        Md5 = "md5",
    }
}

/// Raise it when a release reads more from files or sidecars, or reads them better. Libraries then
/// examine their old files again. Format 1 was read by version 0.
pub const READER_VERSION: u32 = 1;

/// The hash that names a content.
pub type Sha256 = [u8; 32];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hashes {
    pub blake3: [u8; 32],
    pub sha256: Sha256,
    pub sha512: [u8; 64],
    pub sha1: [u8; 20],
    pub md5: [u8; 16],
}

impl Hashes {
    pub fn get(&self, kind: HashKind) -> &[u8] {
        match kind {
            HashKind::Blake3 => &self.blake3,
            HashKind::Sha256 => &self.sha256,
            HashKind::Sha512 => &self.sha512,
            HashKind::Sha1 => &self.sha1,
            HashKind::Md5 => &self.md5,
        }
    }
}

/// What a file says of itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Media {
    pub format: Format,
    pub kind: PostType,
    /// In bytes.
    pub size: u64,
    /// Upright, as displayed.
    pub width: u32,
    pub height: u32,
    /// `None` for a still, as is `frames`.
    pub duration_ms: Option<u32>,
    pub frames: Option<u32>,
    /// Of a document or a comic, if that can be told.
    pub pages: Option<u32>,
    pub has_audio: bool,
    pub has_exif: bool,
    pub has_xmp: bool,
    pub has_iptc: bool,
    /// A text that says which program made it, or where it is from.
    pub has_software: bool,
    pub has_icc_profile: bool,
    /// Embedded metadata that a person can read, such as a PNG text chunk.
    pub has_text: bool,
    pub has_transparency: bool,
    pub taken: Option<Taken>,
}

impl Media {
    /// How many pages, or frames of an ugoira, can be fetched one by one.
    pub fn page_count(&self) -> u32 {
        self.pages
            .or(self.frames.filter(|_| self.format == Format::Ugoira))
            .unwrap_or(0)
    }

    /// The format of its thumbnail and of its display copy.
    pub const fn preview_format(&self) -> Format {
        Format::of_preview(self.has_transparency)
    }

    pub fn hydrus_type(&self) -> HydrusType {
        self.format.hydrus_type(self.kind == PostType::Animation)
    }
}

/// What a decoded picture looks like, in brief.
#[derive(Clone, Debug, PartialEq)]
pub struct Appearance {
    /// The average, in sRGB.
    pub colour: [u8; 3],
    pub blurhash: String,
    pub fingerprint: Fingerprint,
}

/// Bytes that the library has seen. It may have them no longer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Content {
    pub id: ContentId,
    /// Whether the bytes are in `files/`. If not, they are in place in a folder, or gone.
    pub stored: bool,
    pub hashes: Hashes,
    pub media: Media,
    /// The average colour. `None` while no picture could be decoded.
    pub colour: Option<[u8; 3]>,
}
