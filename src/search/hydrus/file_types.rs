//! The names that Hydrus has for types of files.

use super::{NOTHING, marked, negated_if};
use crate::{
    model::{Format, PostType, Result, excerpt},
    search::{filter::Filter, index::Mark, syntax::invalid, tree::Tree},
};

const STILL: Option<PostType> = Some(PostType::Image);
const MOVING: Option<PostType> = Some(PostType::Animation);

/// Beyond these, a format's extension or MIME type names all files of that format.
const NAMES: &[(&str, Option<Format>, Option<PostType>)] = &[
    ("image", None, STILL),
    ("animation", None, MOVING),
    ("video", None, Some(PostType::Video)),
    ("application|flash", Some(Format::Swf), None),
    ("jpeg|image/jpg|image/jpe", Some(Format::Jpeg), None),
    ("png|image/png|image/x-png", Some(Format::Png), STILL),
    ("apng|image/apng", Some(Format::Png), MOVING),
    ("static gif", Some(Format::Gif), STILL),
    ("animated gif", Some(Format::Gif), MOVING),
    ("webp", Some(Format::Webp), STILL),
    ("animated webp", Some(Format::Webp), MOVING),
    ("jxl", Some(Format::Jxl), STILL),
    ("animated jxl", Some(Format::Jxl), MOVING),
    ("avif", Some(Format::Avif), STILL),
    (
        "avif sequence|image/avif-sequence",
        Some(Format::Avif),
        MOVING,
    ),
    ("heic", Some(Format::Heic), STILL),
    (
        "heic sequence|image/heic-sequence",
        Some(Format::Heic),
        MOVING,
    ),
    ("heif", Some(Format::Heif), STILL),
    (
        "heif sequence|image/heif-sequence",
        Some(Format::Heif),
        MOVING,
    ),
    ("bitmap", Some(Format::Bmp), None),
    ("quicktime", Some(Format::Mov), None),
    ("matroska", Some(Format::Mkv), None),
];

/// Types that Hydrus holds and this library does not. So is any other MIME type.
const FOREIGN: &str = "7z|archive|audio|avi|cbz|clip|djvu|doc|docx|epub|flac|flv|gzip|icon|\
    image project file|krita|m4a|matroska audio|mp3|mp4 audio|mpeg|ogg|ogv|ora|paint.net|pdf|ppt|\
    pptx|procreate|psd|qoi|rar|realaudio|realvideo|rtf|sai2|svg|tta|ugoira|wave|wavpack|wma|wmv|\
    xcf|xls|xlsx|zip";

/// The posts of any of the types in a list, or of none of them.
pub fn filter(list: &str, negated: bool) -> Result<Filter> {
    let mut types = Vec::new();
    for item in list.split(',').map(str::trim) {
        match named(item) {
            Some(filter) => types.push(filter),
            None => {
                for word in item.split(' ') {
                    let unknown = || invalid(format!("`{}` is not a type of file.", excerpt(item)));
                    types.push(named(word).ok_or_else(unknown)?);
                }
            }
        }
    }
    Ok(negated_if(negated, Tree::Any(types)))
}

fn named(name: &str) -> Option<Filter> {
    let is_among = |names: &str| names.split('|').any(|it| it == name);
    if let Some(&(_, format, kind)) = NAMES.iter().find(|(names, ..)| is_among(names)) {
        let marks = format
            .map(Mark::Format)
            .into_iter()
            .chain(kind.map(Mark::Type));
        return Some(Tree::All(marks.map(marked).collect()));
    }
    let format = Format::ALL
        .iter()
        .find(|it| [it.extension(), it.mime()].contains(&name));
    let is_foreign = is_among(FOREIGN) || name.contains('/') && !name.contains(' ');
    format
        .map(|&it| marked(Mark::Format(it)))
        .or(is_foreign.then_some(NOTHING))
}
