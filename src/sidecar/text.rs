//! Text sidecars: lists of tags, captions, lists of URLs, and notes.

use super::{MOST_TAGS, as_text, filled, generated, keywords::address_in, prose, sites, tag};
use crate::model::{Annotations, Extra, ForeignTag, NamedNote};

const LINE_ENDS: [char; 7] = [
    '\n', '\r', '\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}',
];
const COMMAS: [char; 2] = [',', '，'];
/// Hydrus's other choice for what stands between notes, which may have several lines.
const NOTE_SEPARATOR: &str = "||||";

/// Tags, a caption in sentences, or a generator's settings. Addresses are left among the tags.
pub fn tags(text: &str) -> Annotations {
    if let Some(prompt) = generated::read_parameters(text) {
        return prompt;
    }
    let (addresses, mut lines): (Vec<_>, Vec<_>) =
        lines(text).partition(|it| address_in(it).is_some());
    let is_one_line = lines.len() == 1;
    let sentences = match prose::is_prose(&lines.join("\n")) {
        true => std::mem::take(&mut lines),
        false => lines
            .extract_if(.., |it| prose::is_sentence_among_tags(it))
            .collect(),
    };
    let is_one_line = is_one_line || lines.len() == 1 && !sentences.is_empty();
    let has_spaces_between = has_spaces_between_tags(&lines);
    let items = lines.iter().flat_map(|&line| {
        let separators = match has_spaces_between {
            true => &[' ', '\t', '\u{3000}'],
            false => separators_in(line, is_one_line),
        };
        items(line, separators)
    });
    let items = items.chain(addresses).take(2 * MOST_TAGS + 1);
    Annotations {
        tags: items.filter_map(|it| tag(&unescape_brackets(it))).collect(),
        description: filled(&sentences.join("\n")),
        ..Annotations::default()
    }
}

/// What divides a line into tags. Among other lines it is one tag, unless it is clearly a list.
fn separators_in(line: &str, is_alone: bool) -> &'static [char] {
    let has_prefix = line
        .split([' ', ','])
        .next()
        .is_some_and(|it| it.contains(':'));
    let repeats = |mark: &str| line.matches(mark).count() >= 2 && (is_alone || !has_prefix);
    // `steins;gate` and `;)` are tags.
    let has_semicolon_list = line.contains("; ")
        || repeats(";") && items(line, &[';']).all(|it| it.contains(char::is_alphanumeric));
    match is_alone {
        _ if line.contains('\t') => &['\t'],
        _ if repeats("; ") => &[';'],
        false if repeats(", ") => &COMMAS,
        true if line.contains(COMMAS) => &COMMAS,
        true if has_semicolon_list => &[';'],
        true if repeats("、") => &['、'],
        _ => &[],
    }
}

/// Whether most words stand in lines such as `1girl long_hair smile`, as boorus write them.
fn has_spaces_between_tags(lines: &[&str]) -> bool {
    let is_list = |line: &&str| line.contains(", ") || line.contains("; ") || line.contains('\t');
    if lines.iter().any(is_list)
        || matches!(lines, [only] if only.contains(COMMAS) && !only.contains(",_"))
    {
        return false;
    }
    let (mut listed, mut others) = (0, 0);
    for line in lines {
        let words = Vec::from_iter(line.split_whitespace());
        match words.len() {
            ..2 => {}
            count if are_booru_tags(&words) => listed += count,
            count => others += count,
        }
    }
    listed > others
}

fn are_booru_tags(words: &[&str]) -> bool {
    let has_category = |word: &&str| {
        let is_known = |kind| kind == "rating" || sites::look_up(sites::CATEGORIES, kind).is_some();
        word.split_once(':').is_some_and(|(kind, _)| is_known(kind))
    };
    let is_booru_tag = |word: &&str| {
        let counted = word.trim_start_matches(|it: char| it.is_ascii_digit() || it == '+');
        word.trim_matches('_').contains('_')
            || counted.len() < word.len() && matches!(counted, "girl" | "girls" | "boy" | "boys")
    };
    // Hydrus has `filename:IMG_1 copy` and `ada_lune (artist)`.
    let has_other_prefix =
        words[0].contains(':') && !has_category(&words[0]) && !words[0].contains("://");
    let is_one_tag = has_other_prefix
        || words.iter().any(|it| {
            it.len() > 1 && it.starts_with('(') && it.ends_with(')') && !it.contains('_')
        });
    words[1..].iter().any(has_category)
        || words.iter().any(is_booru_tag)
            && (!is_one_tag || words.iter().copied().filter(is_booru_tag).count() > 2)
}

/// Hydrus writes each note as `name: text`. A line that is not in that form goes on with the note
/// before it.
pub fn notes(text: &str) -> Annotations {
    match text.contains(NOTE_SEPARATOR) {
        true => notes_in_rows(text.split(NOTE_SEPARATOR).map(str::trim)),
        false => notes_in_rows(text.lines().flat_map(|it| it.split('\r'))),
    }
}

pub fn notes_in_rows<'a>(rows: impl Iterator<Item = &'a str>) -> Annotations {
    let mut notes: Vec<NamedNote> = Vec::new();
    for row in rows {
        if notes.len() > MOST_TAGS {
            break;
        }
        let is_name =
            |name: &str| (1..=64).contains(&name.trim().chars().count()) && !name.contains('\n');
        let named = row.split_once(": ").filter(|&(name, _)| is_name(name));
        let named = named.map(|(name, text)| (name.trim().replace(r":\ ", ": "), text));
        // A name that comes again is part of the text, as in a dialogue.
        let named = named.filter(|(name, _)| notes.iter().take(100).all(|it| it.name != *name));
        match (named, notes.last_mut()) {
            (None, Some(last)) => last.text.extend(["\n", row]),
            (named, _) => {
                let (name, text) = named.unwrap_or(("notes".to_owned(), row));
                notes.push(NamedNote {
                    name,
                    text: text.to_owned(),
                });
            }
        }
    }
    let notes = notes.into_iter().filter_map(|NamedNote { name, text }| {
        filled(&text).map(|text| Extra::Note(NamedNote { name, text }))
    });
    Annotations {
        extras: notes.collect(),
        ..Annotations::default()
    }
}

/// What format 1 took for tags: each line, or the parts between commas of a single line.
pub fn plain_items(text: &str) -> impl Iterator<Item = ForeignTag> {
    let separators: &[char] = if lines(text).nth(1).is_none() {
        &COMMAS
    } else {
        &LINE_ENDS
    };
    items(text, separators).filter_map(|it| tag(&unescape_brackets(it)))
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
