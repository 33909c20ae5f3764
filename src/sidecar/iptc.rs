//! IPTC records, the older way to keep keywords, a caption and a date inside a picture.

use encoding_rs::UTF_8;

use super::{Captions, MOST_TAGS, captions::meaningful, encoding, keywords, text};
use crate::model::{Annotations, DateSource, Taken, fold};

const MARKER: u8 = 0x1c;
/// A record's number and a field's number in it.
type Field = [u8; 2];
const TITLE: Field = [2, 5];
const KEYWORD: Field = [2, 25];
const DATE_CREATED: Field = [2, 55];
const TIME_CREATED: Field = [2, 60];
const HEADLINE: Field = [2, 105];
const CAPTION: Field = [2, 120];
/// Writers cut a keyword at 64 bytes, or a little earlier to keep a character whole.
const CUT_KEYWORD: usize = 61;

/// Reads the records, leaving out poorer copies of the keywords that are `known` from elsewhere.
pub fn read(records: &[u8], known: &[String], captions: &mut Captions) -> Annotations {
    let values = |wanted: Field| {
        let found = fields(records).filter(move |(field, _)| *field == wanted);
        found.map(|(_, value)| value).take(MOST_TAGS + 1)
    };
    // The field that should name the encoding is mostly absent, and sometimes wrong.
    let prose: Vec<&[u8]> = [KEYWORD, CAPTION, TITLE, HEADLINE]
        .into_iter()
        .flat_map(values)
        .collect();
    let is_utf8 = |value: &&[u8]| match str::from_utf8(value) {
        Ok(_) => true,
        Err(error) => error.error_len().is_none() && value.len() >= CUT_KEYWORD,
    };
    let encoding = if prose.iter().all(is_utf8) {
        UTF_8
    } else {
        encoding::likeliest_code_page(&prose.join(&b'\n'))
    };
    let text = |value: &[u8]| {
        let (text, _) = encoding.decode_without_bom_handling(value);
        text.trim_end_matches(['\0', char::REPLACEMENT_CHARACTER])
            .to_owned()
    };

    let mut annotations = Annotations::default();
    annotations
        .misread
        .extend(values(KEYWORD).filter_map(|it| super::tag(&text(it))));
    let is_only_field = values(KEYWORD).nth(1).is_none();
    let known = Known::new(known);
    for field in values(KEYWORD).map(text).filter(|it| !known.has(it, it)) {
        let is_joined_copy = pieces(&field).all(|it| known.has(it, &field));
        for keyword in split(&field, is_only_field) {
            if !is_joined_copy && !known.has(keyword, &field) {
                keywords::add(&mut annotations, keyword);
            }
        }
    }
    annotations.description = values(CAPTION).find_map(|caption| meaningful(&text(caption)));
    for (field, kind) in [(TITLE, "title"), (HEADLINE, "headline")] {
        values(field).for_each(|it| captions.add(kind, &text(it)));
    }
    let parse = |text: &str| Taken::parse(text, DateSource::Editor);
    annotations
        .taken
        .extend(values(DATE_CREATED).map(text).find_map(|date| {
            let clock = values(TIME_CREATED).next().map(text);
            let exact = clock.and_then(|clock| parse(&format!("{date}T{clock}")));
            exact.or_else(|| parse(&date))
        }));
    annotations
}

fn pieces(keyword: &str) -> impl Iterator<Item = &str> {
    text::items(keyword, &[',', ';'])
}

/// The keywords in one field. A comma is part of `Park, Jo` and of `10,000`, and of any keyword
/// from a program that gives each its own field.
fn split(field: &str, is_only_field: bool) -> Vec<&str> {
    let parts = Vec::from_iter(text::items(field, &[',']));
    let is_list = match parts[..] {
        _ if field.contains(';') && field.contains(char::is_alphabetic) && field.len() > 3 => {
            return text::items(field, &[';']).collect();
        }
        _ if !parts.iter().all(|it| it.contains(char::is_alphabetic)) => false,
        _ if !field.contains(", ") => true,
        [last, first] => {
            is_only_field
                && ![last, first]
                    .iter()
                    .all(|it| it.starts_with(char::is_uppercase))
        }
        _ => is_only_field,
    };
    if is_list { parts } else { vec![field] }
}

/// Keywords, and their parts between commas, in lower case.
struct Known(Vec<String>);

impl Known {
    /// Each is compared with every keyword in the records, so there is a limit.
    fn new(keywords: &[String]) -> Self {
        let parts = keywords
            .iter()
            .flat_map(|it| pieces(it).chain([it.as_str()]));
        let mut parts = Vec::from_iter(parts.map(fold));
        parts.dedup();
        parts.truncate(1000);
        Self(parts)
    }

    /// Whether a keyword in a field is one of them, whole, cut short, or without its rarer letters.
    fn has(&self, keyword: &str, field: &str) -> bool {
        let may_be_cut = field.len() >= CUT_KEYWORD && field.trim_end().ends_with(keyword);
        let copy = fold(keyword);
        let is_original = |known: &String| {
            *known == copy
                || may_be_cut && known.starts_with(&copy)
                || !known.is_ascii() && is_lossy_copy(&copy, known)
        };
        copy.chars().all(|it| it == '?') || self.0.iter().any(is_original)
    }
}

/// A code page has `?` or a plainer letter for each that it lacks, and may be read as another.
fn is_lossy_copy(copy: &str, original: &str) -> bool {
    let outline = |text: &str| {
        let mut outline =
            Vec::from_iter(text.chars().map(|it| if it.is_ascii() { it } else { '?' }));
        outline.dedup_by(|a, b| *a == '?' && *b == '?');
        outline
    };
    let is_plainer = |(copy, original): (char, char)| {
        let mut base = None;
        unicode_normalization::char::decompose_canonical(original, |it| _ = base.get_or_insert(it));
        copy == original
            || Some(copy) == base
            || !original.is_ascii() && copy == '?'
            || matches!(
                (copy, original),
                ('l', 'ł') | ('d', 'đ') | ('o', 'ø') | ('i', 'ı')
            )
    };
    copy.contains('?') && outline(copy) == outline(original)
        || copy.chars().count() == original.chars().count()
            && copy.chars().zip(original.chars()).all(is_plainer)
}

/// Each field with its value, up to the first that is damaged.
fn fields(mut rest: &[u8]) -> impl Iterator<Item = (Field, &[u8])> {
    std::iter::from_fn(move || {
        let (&[MARKER, record, field, high, low], mut after) = rest.split_first_chunk()? else {
            return None;
        };
        let mut length = usize::from(u16::from_be_bytes([high & 0x7f, low]));
        // With the top bit set, the number is the length of the length.
        if high & 0x80 != 0 {
            let digits;
            (digits, after) = after.split_at_checked(length)?;
            let append = |sum: usize, &digit: &u8| Some(sum.checked_mul(256)? + usize::from(digit));
            length = digits.iter().try_fold(0, append)?;
        }
        let value;
        (value, rest) = after.split_at_checked(length)?;
        Some(([record, field], value))
    })
}
