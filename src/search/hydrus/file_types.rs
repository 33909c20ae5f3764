//! The names that Hydrus has for types of files.

use super::{NOTHING, marked, negated_if};
use crate::{
    model::{Format, PostType, Result, excerpt},
    search::{filter::Filter, index::Mark, syntax::invalid, tree::Tree},
};

/// Other words for some of the names in the table of formats.
const SYNONYMS: &[(&str, &str)] = &[
    ("image/jpg", "jpeg"),
    ("image/jpe", "jpeg"),
    ("image/png", "png"),
    ("image/x-png", "png"),
];

/// Types that Hydrus holds and this library does not. So is any other MIME type.
const FOREIGN: &str = "7z|clip|djvu|doc|docx|gzip|matroska audio|mp4 audio|ogv|paint.net|ppt|pptx|\
    procreate|rar|realaudio|realvideo|rtf|sai2|tta|wavpack|wma|xcf|xls|xlsx|zip";

/// Hydrus's groups of types that are no kind of post.
const GROUPS: &[(&str, &[Format])] = &[
    ("application", &[Format::Swf, Format::Pdf, Format::Epub]),
    ("archive", &[Format::Cbz]),
    (
        "image project file",
        &[Format::Psd, Format::Kra, Format::Ora, Format::Svg],
    ),
];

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
    if let Some((_, formats)) = GROUPS.iter().find(|(group, _)| *group == name) {
        return Some(Tree::Any(
            formats.iter().map(|&it| marked(Mark::Format(it))).collect(),
        ));
    }
    let of_format = |&format: &Format| {
        let [still, moving] = [false, true].map(|moves| format.hydrus_type(moves));
        let all = marked(Mark::Format(format));
        if still != moving && name == still.name {
            Some(Tree::All(vec![all, of_type(PostType::Image)]))
        } else if [still.name, still.mime, format.extension()].contains(&name) {
            Some(all)
        } else {
            [moving.name, moving.mime]
                .contains(&name)
                .then(|| Tree::All(vec![all, of_type(PostType::Animation)]))
        }
    };
    let is_foreign = FOREIGN.split('|').any(|it| it == name);
    let formats = Vec::from_iter(
        Format::ALL
            .iter()
            .filter(|_| !is_foreign)
            .filter_map(of_format),
    );
    let is_known = is_foreign || !formats.is_empty() || name.contains('/') && !name.contains(' ');
    is_known.then_some(Tree::Any(formats))
}
