//! Keywords, captions and the like that formats keep in fields of their own.

use super::{Directory, Metadata};
use crate::{
    media::source::Region,
    model::{DateSource, Taken},
};

/// In bytes. A generator's whole workflow fits.
const LONGEST: u64 = 1 << 20;
const MOST_TEXTS: usize = 1000;

/// What a text inside a file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextKind {
    Keyword,
    /// Between semicolons. A comma is part of a keyword.
    WindowsKeywords,
    /// Between commas or semicolons.
    Keywords,
    Caption,
    Title,
    Comment,
    /// From 1 to 5.
    Stars,
    /// It counts only if it holds an image generator's settings.
    Generator,
    /// It goes into the time taken.
    Date,
    /// These three go into the shot.
    Maker,
    Model,
    Position,
}

/// The names that PNG, QuickTime and Matroska have for them, in lower case.
const NAMES: &[(&str, TextKind)] = &[
    ("keywords", TextKind::Keywords),
    ("description", TextKind::Caption),
    ("title", TextKind::Title),
    ("displayname", TextKind::Title),
    ("comment", TextKind::Comment),
    ("rating.user", TextKind::Stars),
    ("parameters", TextKind::Generator),
    ("prompt", TextKind::Generator),
    ("invokeai_metadata", TextKind::Generator),
    ("creationdate", TextKind::Date),
    ("date_recorded", TextKind::Date),
    ("make", TextKind::Maker),
    ("model", TextKind::Model),
    ("com.android.manufacturer", TextKind::Maker),
    ("com.android.model", TextKind::Model),
    ("location", TextKind::Position),
    ("location.iso6709", TextKind::Position),
];

const IMAGE_DESCRIPTION: u16 = 270;
const RATING: u16 = 18246;
const USER_COMMENT: u16 = 37510;
/// Windows's own fields, which are always in little-endian UTF-16.
const WINDOWS_FIELDS: [(u16, TextKind); 4] = [
    (40091, TextKind::Title),
    (40092, TextKind::Comment),
    (40094, TextKind::WindowsKeywords),
    (40095, TextKind::Comment),
];

impl TextKind {
    pub(in crate::media) fn named(name: &[u8]) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let name = name.strip_prefix(b"com.apple.quicktime.").unwrap_or(&name);
        let found = NAMES.iter().find(|(it, _)| it.as_bytes() == name);
        found.map(|&(_, kind)| kind)
    }
}

impl Metadata {
    /// Takes in a text in UTF-8 or a code page, up to its first zero.
    pub fn add_text(&mut self, kind: TextKind, text: Region) {
        let bytes = text.take(LONGEST).load().unwrap_or_default();
        let text = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
        let text = text.trim_ascii();
        let lossy = || String::from_utf8_lossy(text);
        match kind {
            TextKind::Date => self.add_date(&lossy()),
            TextKind::Maker | TextKind::Model => {
                self.add_camera_name(&lossy(), kind == TextKind::Maker)
            }
            TextKind::Position => self.add_position(&lossy()),
            _ if text.is_empty() || self.embedded.texts.len() >= MOST_TEXTS => {}
            _ => self.embedded.texts.push((kind, text.to_vec())),
        }
    }

    pub fn add_utf16(&mut self, kind: TextKind, text: Region, is_big_endian: bool) {
        let encoding = match is_big_endian {
            true => encoding_rs::UTF_16BE,
            false => encoding_rs::UTF_16LE,
        };
        let bytes = text.take(LONGEST).load().unwrap_or_default();
        self.add_text(kind, Region::of(encoding.decode(&bytes).0.as_bytes()));
    }

    pub fn add_stars(&mut self, stars: u32) {
        self.add_text(TextKind::Stars, Region::of(stars.to_string().as_bytes()));
    }

    /// A day with no time is mostly that of publishing, and a bare year says too little.
    fn add_date(&mut self, text: &str) {
        let source = match text.len() {
            ..8 => return,
            8..=10 => DateSource::Digitised,
            _ => DateSource::Camera,
        };
        let all = Vec::from_iter(self.taken.into_iter().chain(Taken::parse(text, source)));
        self.taken = Taken::best(&all);
    }

    pub(super) fn add_exif_texts(&mut self, main: &Directory, exif: Option<&Directory>) {
        if let Some(entry) = main.entry(IMAGE_DESCRIPTION) {
            self.add_text(TextKind::Caption, entry.bytes);
        }
        for (tag, kind) in WINDOWS_FIELDS {
            if let Some(entry) = main.entry(tag) {
                self.add_utf16(kind, entry.bytes, false);
            }
        }
        if let Some(stars) = main.number(RATING) {
            self.add_stars(stars);
        }
        let Some(comment) = exif.and_then(|it| it.entry(USER_COMMENT)) else {
            return;
        };
        // Eight bytes name the encoding. Under any other name, cameras keep their own data here.
        if let Some(text) = comment.bytes.strip_prefix(b"UNICODE\0") {
            // Writers differ on the byte order, so the zeros of Latin letters tell.
            let start = text.take(64).load().unwrap_or_default();
            let zeros = |at| {
                start
                    .iter()
                    .skip(at)
                    .step_by(2)
                    .filter(|&&it| it == 0)
                    .count()
            };
            let is_big_endian = (zeros(0), main.is_big_endian) > (zeros(1), false);
            self.add_utf16(TextKind::Comment, text, is_big_endian);
        } else if let Some(text) = comment.bytes.strip_prefix(b"ASCII\0\0\0") {
            self.add_text(TextKind::Comment, text);
        } else {
            let text = comment.bytes.strip_prefix(&[0; 8]);
            self.add_text(TextKind::Generator, text.unwrap_or(comment.bytes));
        }
    }
}
