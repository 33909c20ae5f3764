//! A file's format, from its first bytes and never from its name.

use super::format::reader;
use crate::model::Format;

/// How many of a file's first bytes [`sniff`] looks at.
pub const SNIFF_LEN: usize = 512;

/// The format that a file's first [`SNIFF_LEN`] bytes announce. The rest may still belie it.
///
/// Where a signature is letters that a text may start with, its reader also asks for a byte that no
/// text has.
pub fn sniff(head: &[u8]) -> Option<Format> {
    let head = &head[..head.len().min(SNIFF_LEN)];
    Format::ALL.iter().find_map(|&it| (reader(it).sniff)(head))
}

/// Whether `head` has these bytes at this position.
pub fn has(head: &[u8], at: usize, bytes: &[u8]) -> bool {
    head.get(at..at + bytes.len()) == Some(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brands_tell_the_iso_formats_apart() {
        for (head, format) in [
            (b"\0\0\0\x14ftypmif1\0\0\0\0avif", Some(Format::Avif)),
            (b"\0\0\0\x14ftypmif1\0\0\0\0heic", Some(Format::Heif)),
            (b"\0\0\0\x14ftypheix\0\0\0\0mif1", Some(Format::Heic)),
            (b"\0\0\0\x14ftyp3gp4\0\0\0\0isom", Some(Format::ThreeGp)),
            (b"\0\0\0\x08wide\0\0\0\0mdat\0\0\0\0", Some(Format::Mov)),
            (b"\0\0\0\x14ftypM4A \0\0\0\0isom", Some(Format::M4a)),
            (b"\0\0\0\x00ftypisom\0\0\0\0isom", None),
        ] {
            assert_eq!(sniff(head), format, "{}", head.escape_ascii());
        }
    }

    #[test]
    fn text_that_starts_like_a_signature_is_no_media() {
        for text in [
            "",
            "BM",
            "BMW parts, and where to get them",
            "FWS meeting notes",
            "The free lunch",
            "RIFF",
        ] {
            assert_eq!(sniff(text.as_bytes()), None, "{text}");
        }
    }
}
