//! Turns the bytes of a text file into text, whichever encoding it was saved in.

use std::{collections::HashSet, path::Path};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

use crate::model::FileName;

/// Old editors end a file with this character.
const END_OF_FILE: u8 = 0x1a;

/// Text, and how sure its encoding is.
#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    /// The name of the legacy code page, when the file did not say and it was inferred.
    pub guessed: Option<&'static str>,
}

/// Decodes a text file, or returns `None` when the bytes are not text.
pub fn decode(bytes: &[u8]) -> Option<Decoded> {
    let mut guessed = None;
    let text = if let Some(text) = utf32(bytes) {
        text
    } else if let Some(text) = mostly_utf8(bytes) {
        guessed = Some("UTF-8 with some windows-1252");
        text
    } else if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        strictly(encoding, &bytes[mark..])?
    } else if let Some(encoding) = unmarked_unicode(bytes).or_else(|| declared(bytes)) {
        strictly(encoding, bytes)?
    } else {
        let encoding = likeliest_code_page(bytes);
        guessed = Some(encoding.name());
        strictly(encoding, bytes)?
    };
    // Joining files leaves marks in the middle.
    let text = text
        .trim_end_matches(['\0', char::from(END_OF_FILE)])
        .replace('\u{feff}', "");
    (!text.bytes().any(is_control)).then_some(Decoded { text, guessed })
}

/// A file's name as text, even if an old system wrote it in a code page.
pub fn decode_name(name: &[u8]) -> String {
    let encoding = str::from_utf8(name).map_or_else(|_| likeliest_code_page(name), |_| UTF_8);
    encoding.decode_without_bom_handling(name).0.into_owned()
}

/// A relative path as a post's file name.
pub fn file_name(path: &Path) -> Option<FileName> {
    FileName::from_parts(path.iter().map(|part| decode_name(part.as_encoded_bytes())))
}

/// The legacy code page in which the bytes read most like a language.
pub fn likeliest_code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    // The detector scores pairs of letters, so the last word needs an end.
    detector.feed(b"\n", true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let evidence = bytes.iter().filter(|byte| !byte.is_ascii()).count();
    // One short word fits many code pages, so a rare one yields to its commonest look-alike.
    match guess.name() {
        _ if evidence > 4 => guess,
        "ISO-8859-2" | "ISO-8859-4" | "ISO-8859-13" | "windows-1257" => WINDOWS_1252,
        "ISO-8859-7" | "ISO-8859-8" | "windows-1253" | "windows-1255" => WINDOWS_1251,
        _ => guess,
    }
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    Some(text.into_owned())
}

fn is_control(byte: u8) -> bool {
    byte < b' ' && !matches!(byte, b'\t'..=b'\r')
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let (units, []) = bytes.as_chunks::<4>() else {
        return None;
    };
    let number = match units.first()? {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    units.iter().map(|&u| char::from_u32(number(u))).collect()
}

/// UTF-8 to which another program has added a few bytes of its own. Text in a code page seldom
/// looks like UTF-8 at all.
fn mostly_utf8(bytes: &[u8]) -> Option<String> {
    let (mut good, mut stray, mut text) = (0, 0, String::new());
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|it| !it.is_ascii()).count();
        stray += chunk.invalid().len();
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    let is_marked = text.starts_with('\u{feff}');
    (stray > 0 && (is_marked || good > 2 * stray) && !bytes.contains(&0)).then_some(text)
}

/// Text in UTF-16 gives itself away by bytes that are control codes in every other encoding.
fn unmarked_unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    let mut body = bytes.strip_suffix(&[END_OF_FILE]).unwrap_or(bytes);
    // One last zero may be half of a UTF-16 unit, but two are padding.
    if body.ends_with(&[0, 0]) {
        let padding = body.iter().rev().take_while(|&&byte| byte == 0).count();
        body = &body[..body.len() - padding];
    }
    let controls = body.iter().filter(|&&byte| is_control(byte)).count();
    let is_utf8 = str::from_utf8(body).is_ok();
    // A stray one in a longer text is damage, and reading that as UTF-16 would hide it.
    if controls == 0 || is_utf8 && controls * 16 <= body.len() {
        return is_utf8.then_some(UTF_8);
    }
    let big_endian = likeness(bytes, u16::from_be_bytes) > likeness(bytes, u16::from_le_bytes);
    Some(if big_endian { UTF_16BE } else { UTF_16LE })
}

/// How much UTF-16 in one byte order looks like text: line ends, then ASCII, then few scripts.
fn likeness(bytes: &[u8], number: fn([u8; 2]) -> u16) -> (usize, usize, isize) {
    let units = || bytes.as_chunks::<2>().0.iter().map(|&pair| number(pair));
    let line_ends = units().filter(|unit| matches!(unit, 0x0a | 0x0d)).count();
    let ascii = units().filter(|&unit| unit < 0x80).count();
    let scripts: HashSet<u16> = units().map(|unit| unit >> 8).collect();
    (line_ends, ascii, -(scripts.len() as isize))
}

/// The code page that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = &rest[..memchr::memmem::find(rest, b"?>")?];
    let field = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let label = field.split(|byte| b"\"'".contains(byte)).nth(1)?;
    // The bytes are known not to be Unicode, so a declaration that says so is stale.
    Encoding::for_label(label).filter(|encoding| encoding.output_encoding() != UTF_8)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: &[u8]) -> String {
        decode(bytes).unwrap().text
    }

    #[test]
    fn utf16_is_read_in_both_byte_orders_with_or_without_a_mark() {
        for sample in ["cat", "кот", "猫\n", "一\n", "風景\r\nオリジナル", "a, 🐈"] {
            for mark in ["", "\u{feff}"] {
                for order in [u16::to_le_bytes, u16::to_be_bytes] {
                    let marked = format!("{mark}{sample}");
                    let bytes: Vec<u8> = marked.encode_utf16().flat_map(order).collect();
                    assert_eq!(text(&bytes), sample);
                }
            }
        }
    }

    #[test]
    fn legacy_code_pages_are_inferred_and_named() {
        for (sample, encoding) in [
            ("café", WINDOWS_1252),
            ("naïve", WINDOWS_1252),
            ("кот\r\nsnow", WINDOWS_1251),
            ("crème brûlée\r\ndessert", WINDOWS_1252),
            ("Grüße\nStraße", WINDOWS_1252),
            ("кошка\nснег", WINDOWS_1251),
            ("zachód słońca\nłąka", encoding_rs::WINDOWS_1250),
            ("風景\nオリジナル", encoding_rs::SHIFT_JIS),
            ("风景\n我们的猫", encoding_rs::GBK),
            ("고양이\n풍경", encoding_rs::EUC_KR),
        ] {
            let decoded = decode(&encoding.encode(sample).0).unwrap();
            assert_eq!(decoded.text, sample);
            assert_eq!(decoded.guessed, Some(encoding.name()));
        }
    }

    #[test]
    fn a_stray_byte_does_not_garble_the_utf8_around_it() {
        let bytes = ["crème brûlée\ncaf".as_bytes(), b"\xe9"].concat();
        assert_eq!(text(&bytes), "crème brûlée\ncafé");
    }

    #[test]
    fn an_xml_declaration_settles_the_code_page() {
        let decoded = decode(b"<?xml version='1.0' encoding='koi8-r'?><a>\xd1</a>").unwrap();
        assert!(decoded.text.ends_with("<a>я</a>"));
        assert_eq!(decoded.guessed, None);
    }

    #[test]
    fn padding_and_stray_marks_are_dropped() {
        assert_eq!(text(b"cat\n\0\0\0\0"), "cat\n");
        assert_eq!(text(b"cat\r\n\x1a"), "cat\r\n");
        assert_eq!(text("\u{feff}cat\n\u{feff}dog".as_bytes()), "cat\ndog");
        assert_eq!(text(b"\xff\xfe\0\0a\0\0\0"), "a");
    }

    #[test]
    fn binary_data_is_not_text() {
        assert!(decode(b"A cat sits on\0the window sill.").is_none());
        assert!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01").is_none());
    }
}
