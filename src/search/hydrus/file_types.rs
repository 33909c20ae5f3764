//! The names that Hydrus has for types of files.

use super::{NOTHING, marked, negated_if};
use crate::{
    model::{Format, PostType, Result, excerpt},
    search::{filter::Filter, index::Mark, syntax::invalid, tree::Tree},
};

/// Other words for some of the names in the table of formats.
const SYNONYMS: &[(&str, &str)] = &[
    ("application", "flash"),
    ("image/jpg", "jpeg"),
    ("image/jpe", "jpeg"),
    ("image/png", "png"),
    ("image/x-png", "png"),
];

/// Types that Hydrus holds and this library does not. So is any other MIME type.
const FOREIGN: &str = "7z|archive|audio|avi|cbz|clip|djvu|doc|docx|epub|flac|flv|gzip|icon|\
    image project file|krita|m4a|matroska audio|mp3|mp4 audio|mpeg|ogg|ogv|ora|paint.net|pdf|ppt|\
    pptx|procreate|psd|qoi|rar|realaudio|realvideo|rtf|sai2|svg|tta|ugoira|wave|wavpack|wma|wmv|\
    xcf|xls|xlsx|zip";

/// The posts of any of the types in a list, or of none of them.
pub fn filter(list: &str, negated: bool) -> Result<Filter> {
    // Hydrus has these names too, but keeps no file under them.
    const UNUSED: &str = "cbor|collection|html|json|ole file|pdf document|plaintext|yaml|\
        unknown filetype|windows exe|wma or wmv|png or apng|mp4 with or without audio|\
        webp with or without animation|jxl with or without animation|animated or static gif|\
        animated or static webp";
    let is_unused = |name: &str| UNUSED.split('|').any(|it| it == name);
    let mut types = Vec::new();
    for item in list.trim_end_matches(',').split(',').map(str::trim) {
        match named(item) {
            None if is_unused(item) => types.push(NOTHING),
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
    let synonym = SYNONYMS.iter().find(|(word, _)| *word == name);
    let name = synonym.map_or(name, |(_, meant)| meant);
    let of_type = |kind| marked(Mark::Type(kind));
    if let Some(&kind) = PostType::ALL.iter().find(|it| it.as_str() == name) {
        return Some(of_type(kind));
    }
    for &format in Format::ALL {
        let [still, moving] = [false, true].map(|moves| format.hydrus_type(moves));
        let all = marked(Mark::Format(format));
        if still != moving && name == still.name {
            return Some(Tree::All(vec![all, of_type(PostType::Image)]));
        }
        if [still.name, still.mime, format.extension()].contains(&name) {
            return Some(all);
        }
        if [moving.name, moving.mime].contains(&name) {
            return Some(Tree::All(vec![all, of_type(PostType::Animation)]));
        }
    }
    let is_foreign =
        FOREIGN.split('|').any(|it| it == name) || name.contains('/') && !name.contains(' ');
    is_foreign.then_some(NOTHING)
}
