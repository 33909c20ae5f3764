//! Titles and comments, and the texts that cameras and editors put where a caption belongs.

use super::filled;
use crate::model::{Annotations, Extra, Format, NamedNote};

/// What programs write into every picture, in lower case: the whole text, its start, and its end.
const STOCK_TEXTS: &[&str] = &[
    "default",
    "untitled",
    "image",
    "picture",
    "photo",
    "screenshot",
    "cof",
    "sdr",
    "dav",
    "mde",
    "oznor",
    "ozedf",
    "rbt",
    "bty",
    "smart",
    "dig",
    "hdr",
    "hdrpl",
    "ptr",
    "btf",
    "nor",
    "edf",
    "sony dsc",
    "samsung",
    "samsung csc",
    "exif_jpeg_picture",
    "exif_jpeg_420",
    "user comments",
    "ai generated image",
    "my beautiful picture",
    "camera",
    "binary comment",
];
const STOCK_STARTS: &[&str] = &[
    "created with ",
    "created by ",
    "processed with ",
    "edited with ",
    "creator: gd-jpeg",
    "file written by ",
    "lead technologies",
    "optimized by ",
    "dcim\\",
    "dcim/",
    "<samsung",
    "<kenox",
    "<digimax",
    "<vluu",
    "{",
    "lavc",
    "lavf",
    "exif_jpeg",
    "imagej=",
    "charset=",
];
const STOCK_ENDS: &[&str] = &["digital camera", "digital still camera"];

/// The text, unless it is none that a person wrote.
pub fn meaningful(text: &str) -> Option<String> {
    let text = filled(text)?;
    let lower = text.to_lowercase();
    let is_stock = STOCK_TEXTS.contains(&lower.as_str())
        || STOCK_STARTS.iter().any(|it| lower.starts_with(it))
        || STOCK_ENDS.iter().any(|it| lower.ends_with(it));
    let is_binary = text.contains(|it: char| it.is_control() && !it.is_whitespace());
    (!is_stock && !is_binary && !is_machine_data(&lower)).then_some(text)
}

/// A file's name, such as `IMG_0042`, a hash, or a phone's list of settings, such as `filter: 0; hdr: 1;`.
fn is_machine_data(text: &str) -> bool {
    let ending = text.rsplit_once('.').map(|(_, ending)| ending);
    let number = ["img", "dsc", "dscn", "dscf", "dji", "mvi", "vid", "pxl"]
        .iter()
        .filter_map(|start| text.strip_prefix(start));
    let is_number = |it: &str| {
        it.len() > 3
            && it
                .chars()
                .all(|it| it.is_ascii_digit() || "_-".contains(it))
    };
    let is_name = ending.and_then(Format::with_ending).is_some() || { number }.any(is_number);
    let settings = text.split(';').filter(|it| it.contains([':', '='])).count();
    let is_hash = text.len() >= 16 && text.chars().all(|it| it.is_ascii_hexdigit() || it == '-');
    is_hash || is_name && !text.contains(' ') || settings >= 4
}

/// Texts about a picture beside its caption, each with the name of its kind.
#[derive(Debug, Default)]
pub struct Captions(Vec<NamedNote>);

impl Captions {
    /// Of each kind the first counts.
    pub fn add(&mut self, kind: &str, text: &str) {
        let is_new = |text: &String| self.0.iter().all(|it| it.name != kind && it.text != *text);
        if let Some(text) = meaningful(text).filter(is_new) {
            let name = kind.to_owned();
            self.0.push(NamedNote { name, text });
        }
    }

    /// The first is the description if there is none, and the others are notes.
    pub fn add_to(self, annotations: &mut Annotations) {
        for note in self.0 {
            let description = annotations
                .description
                .get_or_insert_with(|| note.text.clone());
            if *description != note.text {
                annotations.extras.push(Extra::Note(note));
            }
        }
    }
}
