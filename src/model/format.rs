//! The one table of file formats.

use super::{PostType, Subject, keywords};

/// Calls a macro with every format. A row has:
///
/// - the variant, its extension and any other endings of such files;
/// - its name, its MIME type and its [`Medium`];
/// - its reader in `src/media/format`. Files are offered to the readers in this order;
/// - Hydrus's number and name for it, and after `/` those for an animation, with its MIME type.
macro_rules! with_formats {
    ($each:ident) => {
        $each! {
            Jpeg "jpg" ["jpeg"] "JPEG" "image/jpeg" Picture jpeg [1 "jpeg"];
            Png "png" [] "PNG" "image/png" Picture png [2 "png" / 23 "apng" "image/apng"];
            Gif "gif" [] "GIF" "image/gif" Picture gif [68 "static gif" / 3 "animated gif" "image/gif"];
            Webp "webp" [] "WebP" "image/webp" Picture webp [33 "webp" / 83 "animated webp" "image/webp"];
            Bmp "bmp" [] "BMP" "image/bmp" Picture plain [4 "bitmap"];
            Tiff "tiff" ["tif"] "TIFF" "image/tiff" RarePicture tiff [34 "tiff"];
            Heic "heic" [] "HEIC" "image/heic" RarePicture heif [63 "heic" / 64 "heic sequence" "image/heic-sequence"];
            Heif "heif" [] "HEIF" "image/heif" RarePicture heif [61 "heif" / 62 "heif sequence" "image/heif-sequence"];
            Avif "avif" [] "AVIF" "image/avif" Picture heif [65 "avif" / 66 "avif sequence" "image/avif-sequence"];
            Jxl "jxl" [] "JPEG XL" "image/jxl" RarePicture jxl [85 "jxl" / 88 "animated jxl" "image/jxl"];
            Mp4 "mp4" ["m4v"] "MP4" "video/mp4" Video mp4 [14 "mp4"];
            Mov "mov" [] "MOV" "video/quicktime" Video mp4 [26 "quicktime"];
            Webm "webm" [] "WebM" "video/webm" Video matroska [21 "webm"];
            Mkv "mkv" [] "MKV" "video/x-matroska" Video matroska [20 "matroska"];
            Swf "swf" [] "Flash" "application/x-shockwave-flash" Flash flash [5 "flash"];
            Ico "ico" [] "ICO" "image/x-icon" Picture plain [7 "icon"];
            Qoi "qoi" [] "QOI" "image/qoi" RarePicture plain [70 "qoi"];
            Psd "psd" ["psb"] "PSD" "image/vnd.adobe.photoshop" RarePicture psd [35 "psd"];
            Svg "svg" [] "SVG" "image/svg+xml" RarePicture svg [56 "svg"];
            Kra "kra" [] "Krita" "application/x-krita" RarePicture archive [55 "krita"];
            Ora "ora" [] "OpenRaster" "image/openraster" RarePicture archive [89 "ora"];
            Dng "dng" [] "DNG" "image/x-adobe-dng" Raw raw [34 "tiff"];
            Cr2 "cr2" [] "CR2" "image/x-canon-cr2" Raw raw [34 "tiff"];
            Cr3 "cr3" [] "CR3" "image/x-canon-cr3" Raw raw [34 "tiff"];
            Nef "nef" ["nrw"] "NEF" "image/x-nikon-nef" Raw raw [34 "tiff"];
            Arw "arw" [] "ARW" "image/x-sony-arw" Raw raw [34 "tiff"];
            Raf "raf" [] "RAF" "image/x-fuji-raf" Raw raw [34 "tiff"];
            Orf "orf" [] "ORF" "image/x-olympus-orf" Raw raw [34 "tiff"];
            Rw2 "rw2" [] "RW2" "image/x-panasonic-rw2" Raw raw [34 "tiff"];
            ThreeGp "3gp" ["3g2"] "3GP" "video/3gpp" Video mp4 [14 "mp4"];
            Avi "avi" [] "AVI" "video/x-msvideo" Video avi [27 "avi"];
            Wmv "wmv" ["asf"] "WMV" "video/x-ms-wmv" Video asf [18 "wmv"];
            Flv "flv" [] "FLV" "video/x-flv" Video flv [9 "flv"];
            Mpg "mpg" ["mpeg" "vob"] "MPG" "video/mpeg" Video mpeg [25 "mpeg"];
            Mts "mts" ["m2ts"] "MTS" "video/mp2t" Video transport [25 "mpeg"];
            Pdf "pdf" [] "PDF" "application/pdf" Document pdf [10 "pdf"];
            Epub "epub" [] "EPUB" "application/epub+zip" Document archive [71 "epub"];
            Cbz "cbz" [] "CBZ" "application/vnd.comicbook+zip" Comic archive [73 "cbz"];
            Ugoira "zip" [] "ugoira" "application/zip" Frames archive [74 "ugoira"];
            Flac "flac" [] "FLAC" "audio/flac" Audio audio [16 "flac"];
            Ogg "ogg" ["oga"] "Ogg" "audio/ogg" Audio audio [15 "ogg"];
            Opus "opus" [] "Opus" "audio/ogg" Audio audio [15 "ogg"];
            M4a "m4a" ["m4b"] "M4A" "audio/mp4" Audio audio [36 "m4a"];
            Wav "wav" [] "WAV" "audio/wav" Audio audio [46 "wave"];
            Mp3 "mp3" [] "MP3" "audio/mpeg" Audio audio [13 "mp3"];
        }
    };
}
pub(crate) use with_formats;

/// What the files of a format hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Medium {
    Picture,
    /// A picture that most browsers cannot show.
    RarePicture,
    /// The data of a camera's sensor, with a preview.
    Raw,
    Video,
    Flash,
    Audio,
    Document,
    Comic,
    /// The frames of an animation, as separate pictures.
    Frames,
}

/// A type of file as Hydrus knows it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct HydrusType {
    pub number: u8,
    pub name: &'static str,
    pub mime: &'static str,
}

struct Row {
    endings: &'static [&'static str],
    name: &'static str,
    mime: &'static str,
    medium: Medium,
    /// The second, if there is one, is for animations.
    hydrus: &'static [HydrusType],
}

macro_rules! declare {
    ($(
        $variant:ident $extension:literal [$($ending:literal)*] $name:literal $mime:literal
        $medium:ident $reader:ident
        [$number:literal $word:literal $(/ $moving:literal $moving_word:literal $moving_mime:literal)?];
    )*) => {
        keywords! {
            /// A container that pocketbooru holds. Its word is its file extension.
            pub enum Format("a file format", Subject::Content) {
                $($variant = $extension,)*
            }
        }

        const ROWS: &[Row] = &[$(Row {
            endings: &[$extension $(, $ending)*],
            name: $name,
            mime: $mime,
            medium: Medium::$medium,
            hydrus: &[
                HydrusType { number: $number, name: $word, mime: $mime },
                $(HydrusType { number: $moving, name: $moving_word, mime: $moving_mime },)?
            ],
        }),*];
    };
}
with_formats!(declare);

impl Format {
    const fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    pub const fn extension(self) -> &'static str {
        self.as_str()
    }

    /// The format that files with this ending usually have.
    pub fn with_ending(ending: &str) -> Option<Self> {
        let has_it = |format: &Self| {
            let mut endings = format.row().endings.iter();
            endings.any(|it| it.eq_ignore_ascii_case(ending))
        };
        Self::ALL.iter().copied().find(has_it)
    }

    /// The endings of all camera raw files.
    pub fn raw_endings() -> impl Iterator<Item = &'static str> {
        let raw = ROWS.iter().filter(|it| it.medium == Medium::Raw);
        raw.flat_map(|it| it.endings).copied()
    }

    /// As people write it.
    pub const fn name(self) -> &'static str {
        self.row().name
    }

    pub const fn mime(self) -> &'static str {
        self.row().mime
    }

    pub const fn post_type(self, has_motion: bool) -> PostType {
        match self.row().medium {
            Medium::Video => PostType::Video,
            Medium::Flash => PostType::Flash,
            Medium::Audio => PostType::Audio,
            Medium::Document => PostType::Document,
            Medium::Comic => PostType::Comic,
            Medium::Frames => PostType::Animation,
            Medium::Picture | Medium::RarePicture if has_motion => PostType::Animation,
            Medium::Picture | Medium::RarePicture | Medium::Raw => PostType::Image,
        }
    }

    pub fn hydrus_type(self, is_animation: bool) -> HydrusType {
        match *self.row().hydrus {
            [_, moving] if is_animation => moving,
            _ => self.row().hydrus[0],
        }
    }

    /// The format of thumbnails and display copies.
    pub const fn of_preview(has_transparency: bool) -> Self {
        if has_transparency {
            Self::Webp
        } else {
            Self::Jpeg
        }
    }

    /// Whether it is a picture that most browsers cannot show.
    pub const fn needs_display_copy(self) -> bool {
        matches!(
            self.row().medium,
            Medium::RarePicture | Medium::Raw | Medium::Document | Medium::Comic | Medium::Frames
        )
    }
}

impl HydrusType {
    /// That of a file whose bytes were never seen.
    pub const UNKNOWN: Self = Self {
        number: 101,
        name: "unknown filetype",
        mime: "unknown filetype",
    };
}

keywords! {
    /// What a video is converted to: H.264 and AAC in MP4, or VP9 and Opus in WebM.
    pub enum VideoFormat("a format to convert to", Subject::Parameter) {
        Mp4 = "mp4",
        Webm = "webm",
    }
}

impl From<VideoFormat> for Format {
    fn from(format: VideoFormat) -> Self {
        match format {
            VideoFormat::Mp4 => Self::Mp4,
            VideoFormat::Webm => Self::Webm,
        }
    }
}
