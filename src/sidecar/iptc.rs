//! IPTC records, the older way to keep keywords, a caption and a date inside a picture.

use encoding_rs::UTF_8;

use super::{MOST_TAGS, encoding, xmp};
use crate::model::{Annotations, ForeignTag};

const MARKER: u8 = 0x1c;
/// A record's number and a field's number in it.
type Field = [u8; 2];
const KEYWORD: Field = [2, 25];
const DATE_CREATED: Field = [2, 55];
const TIME_CREATED: Field = [2, 60];
const CAPTION: Field = [2, 120];
/// Writers cut a keyword at 64 bytes, or a little earlier to keep a character whole.
const CUT_KEYWORD: usize = 61;

/// Reads the records, leaving out cut copies of the keywords that the file's XMP has whole.
pub fn read(records: &[u8], known: &[ForeignTag]) -> Annotations {
    let values = |wanted: Field| {
        let found = fields(records).filter(move |(field, _)| *field == wanted);
        found.map(|(_, value)| value).take(MOST_TAGS + 1)
    };
    // The field that should name the encoding is mostly absent, and sometimes wrong.
    let prose: Vec<&[u8]> = values(KEYWORD).chain(values(CAPTION)).collect();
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
    let is_cut_copy = |keyword: &String| {
        let continues =
            |tag: &ForeignTag| matches!(tag, ForeignTag::Text(whole) if whole.starts_with(keyword));
        keyword.len() >= CUT_KEYWORD && known.iter().any(continues)
    };

    let mut annotations = Annotations::default();
    for keyword in values(KEYWORD).map(text).filter(|it| !is_cut_copy(it)) {
        xmp::add_keyword(&mut annotations, &keyword);
    }
    annotations.description = values(CAPTION).find_map(|caption| xmp::description(&text(caption)));
    annotations.taken = values(DATE_CREATED).map(text).find_map(|date| {
        let clock = values(TIME_CREATED).next().map(text);
        let exact = clock.and_then(|clock| xmp::time(&format!("{date}T{clock}")));
        exact.or_else(|| xmp::time(&date))
    });
    annotations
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
