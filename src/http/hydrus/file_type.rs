//! Hydrus's number, name and MIME type for each kind of file that the library holds.

use crate::model::{Format, Media, PostType};

pub struct FileType {
    pub number: u8,
    pub name: &'static str,
    pub mime: &'static str,
}

impl FileType {
    /// That of a file whose bytes were never seen.
    pub const UNKNOWN: Self = Self {
        number: 101,
        name: "unknown filetype",
        mime: "unknown filetype",
    };

    #[rustfmt::skip]
    pub fn of(media: &Media) -> Self {
        use Format::*;
        const MOVES: bool = true;
        let usual = media.format.mime();
        let (number, name, mime) = match (media.format, media.kind == PostType::Animation) {
            (Jpeg, _)     => (1, "jpeg", usual),
            (Png, MOVES)  => (23, "apng", "image/apng"),
            (Png, _)      => (2, "png", usual),
            (Gif, MOVES)  => (3, "animated gif", usual),
            (Gif, _)      => (68, "static gif", usual),
            (Webp, MOVES) => (83, "animated webp", usual),
            (Webp, _)     => (33, "webp", usual),
            (Bmp, _)      => (4, "bitmap", usual),
            (Tiff, _)     => (34, "tiff", usual),
            (Heif, MOVES) => (62, "heif sequence", "image/heif-sequence"),
            (Heif, _)     => (61, "heif", usual),
            (Heic, MOVES) => (64, "heic sequence", "image/heic-sequence"),
            (Heic, _)     => (63, "heic", usual),
            (Avif, MOVES) => (66, "avif sequence", "image/avif-sequence"),
            (Avif, _)     => (65, "avif", usual),
            (Jxl, MOVES)  => (88, "animated jxl", usual),
            (Jxl, _)      => (85, "jxl", usual),
            (Mp4, _)      => (14, "mp4", usual),
            (Mov, _)      => (26, "quicktime", usual),
            (Webm, _)     => (21, "webm", usual),
            (Mkv, _)      => (20, "matroska", usual),
            (Swf, _)      => (5, "flash", usual),
        };
        Self { number, name, mime }
    }
}
