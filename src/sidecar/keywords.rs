//! Keywords that are more than a tag: paths, programs' bookkeeping, sources and ratings.

use std::collections::HashSet;

use super::{Warning, sites, tag, text};
use crate::model::{Annotations, ForeignTag, Safety, fold};

/// The keywords under which darktable and digiKam keep their own records, in lower case.
const BOOKKEEPING: &[&str] = &["darktable", "_digikam_internal_tags_"];
const SOURCE_PREFIXES: &[&str] = &["source", "url"];
const RATING_PREFIXES: &[&str] = &["rating", "safety"];
/// Deeper steps are left out, since each may make a tag with its parent's name in its own.
const DEEPEST: usize = 32;

/// Adds a flat keyword, in which some programs put a whole path.
pub fn add(annotations: &mut Annotations, keyword: &str) {
    let is_step = |step: &str| step.contains(char::is_alphanumeric);
    if keyword.split('|').all(is_step) {
        add_path(annotations, keyword, '|');
    } else {
        annotations.tags.extend(tag(keyword));
    }
}

/// The last step is the tag.
pub fn add_path(annotations: &mut Annotations, path: &str, separator: char) {
    let separators = [separator];
    let mut steps = Vec::from_iter(text::items(path, &separators).map(str::to_owned));
    steps.dedup();
    steps.drain(..steps.len().saturating_sub(DEEPEST));
    annotations.tags.extend(steps.last().and_then(|it| tag(it)));
    if steps.len() > 1 {
        annotations.keyword_paths.push(steps);
    }
}

/// Takes out the programs' own records, and their words among the flat keywords.
pub fn drop_bookkeeping(annotations: &mut Annotations) {
    let is_record = |path: &mut Vec<String>| BOOKKEEPING.contains(&fold(&path[0]).as_str());
    let records = annotations.keyword_paths.extract_if(.., is_record);
    let mut words: HashSet<String> = records.flatten().collect();
    for word in annotations.keyword_paths.iter().flatten() {
        words.remove(word);
    }
    for tags in [&mut annotations.tags, &mut annotations.embedded_tags] {
        let is_record = |tag: &mut _| matches!(tag, ForeignTag::Text(word) if words.contains(word));
        annotations.misread.extend(tags.extract_if(.., is_record));
    }
}

/// Makes sources of the addresses among the tags, and reads the ratings there, which stay tags too.
pub fn read_addresses_and_ratings(annotations: &mut Annotations) -> Option<Warning> {
    let mut warning = None;
    for tag in std::mem::take(&mut annotations.tags) {
        if let ForeignTag::Text(text) = &tag {
            if let Some(address) = address_in(text) {
                annotations.sources.push(address.to_owned());
                annotations.misread.push(tag);
                continue;
            }
            let plain = sites::plain(text);
            if let Some(rating) = after_prefix(&plain, RATING_PREFIXES) {
                let safety = sites::site("").0.safety(rating);
                warning = warning.or(rate(annotations, rating, safety));
            }
        }
        annotations.tags.push(tag);
    }
    warning
}

/// Applies a rating. One that means no known safety, and is no number of stars, makes it sketchy.
pub fn rate(
    annotations: &mut Annotations,
    rating: &str,
    safety: Option<Safety>,
) -> Option<Warning> {
    let is_score = rating
        .split(['/', ' '])
        .next()
        .and_then(|it| it.parse::<f64>().ok());
    let is_score =
        is_score.is_some_and(|it| it <= 10.0) || rating.chars().all(|it| "★☆*".contains(it));
    let is_unreadable = safety.is_none() && !is_score;
    let safety = safety.or(is_unreadable.then_some(Safety::Sketchy));
    annotations.safety = annotations.safety.max(safety);
    is_unreadable.then(|| Warning::UnreadableRating(rating.to_owned()))
}

/// The URL that a text is, alone or after `source:`.
pub fn address_in(text: &str) -> Option<&str> {
    Some(after_prefix(text, SOURCE_PREFIXES).unwrap_or(text)).filter(|it| text::is_url(it))
}

fn after_prefix<'a>(text: &'a str, prefixes: &[&str]) -> Option<&'a str> {
    let (prefix, rest) = text.split_once(':')?;
    let is_it = |it: &&str| it.eq_ignore_ascii_case(prefix.trim());
    prefixes.iter().any(is_it).then(|| rest.trim())
}
