//! Text sidecars: lists of tags, captions, and lists of URLs.

use super::{MOST_TAGS, as_text, filled, sites, tag};
use crate::model::Annotations;

const LINE_ENDS: [char; 7] = [
    '\n', '\r', '\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}',
];
const COMMAS: [char; 2] = [',', '，'];

/// A tag on each line, or between commas when there is only one line. URLs are sources.
pub fn tags(text: &str) -> Annotations {
    let is_one_line = lines(text).nth(1).is_none() && !is_url(text);
    let separators: &[char] = if is_one_line { &COMMAS } else { &LINE_ENDS };
    let mut annotations = Annotations::default();
    for item in items(text, separators) {
        if is_url(item) {
            annotations.sources.push(item.to_owned());
            continue;
        }
        if let Some(rating) = item.strip_prefix("rating:") {
            annotations.safety = annotations.safety.max(sites::rating_word(rating));
        }
        annotations.tags.extend(tag(&unescape_brackets(item)));
    }
    annotations
}

pub fn urls(text: &str) -> Annotations {
    Annotations {
        sources: lines(text).filter_map(filled).collect(),
        ..Annotations::default()
    }
}

/// A text sidecar with a tag on each line.
pub fn write(annotations: &Annotations) -> String {
    let tags: Vec<String> = annotations.tags.iter().map(as_text).collect();
    match &tags[..] {
        // A single line would be split at its commas.
        [only] if only.contains(COMMAS) => format!("{only}\n{only}\n"),
        _ => tags.iter().flat_map(|tag| [tag, "\n"]).collect(),
    }
}

pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    items(text, &LINE_ENDS)
}

/// The parts that are not blank, and only enough of them to show that there are too many.
pub fn items<'a>(text: &'a str, separators: &'a [char]) -> impl Iterator<Item = &'a str> {
    let items = text.split(separators).map(str::trim);
    items
        .filter(|item| !item.is_empty())
        .take(2 * MOST_TAGS + 1)
}

pub fn is_url(text: &str) -> bool {
    let scheme = text.split_once("://").map(|(scheme, _)| scheme);
    let is_web = |scheme: &str| {
        ["http", "https"]
            .iter()
            .any(|web| scheme.eq_ignore_ascii_case(web))
    };
    scheme.is_some_and(is_web) && !text.contains(char::is_whitespace)
}

/// Captions for image generators write `name \(series\)`, since plain brackets mean emphasis.
fn unescape_brackets(tag: &str) -> String {
    if tag.contains(r"\(") && tag.contains(r"\)") {
        tag.replace(r"\(", "(").replace(r"\)", ")")
    } else {
        tag.to_owned()
    }
}
