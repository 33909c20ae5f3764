//! A file's format, from its first bytes and never from its name.

use memchr::memmem;

use crate::model::Format;

/// How many of a file's first bytes [`sniff`] looks at.
pub const SNIFF_LEN: usize = 128;

const SIGNATURES: [(&[u8], Format); 10] = [
    (b"\xFF\xD8\xFF", Format::Jpeg),
    (b"\x89PNG\r\n\x1A\n", Format::Png),
    (b"GIF87a", Format::Gif),
    (b"GIF89a", Format::Gif),
    (b"II*\0", Format::Tiff),
    (b"MM\0*", Format::Tiff),
    (b"II+\0", Format::Tiff),
    (b"MM\0+", Format::Tiff),
    (b"\xFF\x0A", Format::Jxl),
    (b"\0\0\0\x0CJXL \r\n\x87\n", Format::Jxl),
];

/// The format that a file's first [`SNIFF_LEN`] bytes announce. The rest may still belie it.
pub fn sniff(head: &[u8]) -> Option<Format> {
    let head = &head[..head.len().min(SNIFF_LEN)];
    let has = |at: usize, bytes: &[u8]| head.get(at..at + bytes.len()) == Some(bytes);
    let is_canon_raw = has(0, b"II*\0") && has(8, b"CR\x02");
    if let Some((_, format)) = SIGNATURES.iter().find(|(signature, _)| has(0, signature)) {
        return (!is_canon_raw).then_some(*format);
    }
    // The signatures of BMP, Flash and old QuickTime are letters that a text may start with too,
    // so each also needs a byte that no text has.
    match head {
        [b'R', b'I', b'F', b'F', ..] if has(8, b"WEBP") => Some(Format::Webp),
        [b'B', b'M', ..] if has(15, &[0; 3]) && (12..=124).contains(&head[14]) => Some(Format::Bmp),
        [b'F' | b'C' | b'Z', b'W', b'S', _, _, _, _, 0..=8, ..] => Some(Format::Swf),
        [0x1A, 0x45, 0xDF, 0xA3, ..] => matroska(head),
        [0, 0, ..] if has(4, b"ftyp") => branded(head),
        _ if has(4, b"mdat") => Some(Format::Mov),
        [0, ..]
            if [b"moov", b"wide", b"free", b"skip", b"pnot"]
                .iter()
                .any(|atom| has(4, *atom)) =>
        {
            Some(Format::Mov)
        }
        _ => None,
    }
}

fn matroska(head: &[u8]) -> Option<Format> {
    let names = [("webm", Format::Webm), ("matroska", Format::Mkv)];
    let found =
        |(name, format): (&str, Format)| Some((memmem::find(head, name.as_bytes())?, format));
    names
        .into_iter()
        .filter_map(found)
        .min_by_key(|(at, _)| *at)
        .map(|(_, format)| format)
}

/// Tells the ISO media formats apart by the brands in their `ftyp` box.
fn branded(head: &[u8]) -> Option<Format> {
    let length = usize::from(u16::from_be_bytes([head[2], head[3]]));
    let (brands, _) = head.get(8..length.min(head.len()))?.as_chunks::<4>();
    let is_avif = brands
        .iter()
        .any(|brand| matches!(brand, b"avif" | b"avis"));
    match brands.first()? {
        b"heic" | b"heix" | b"heim" | b"heis" | b"hevc" | b"hevx" => Some(Format::Heic),
        b"avif" | b"avis" | b"mif1" | b"mif2" | b"msf1" if is_avif => Some(Format::Avif),
        b"mif1" | b"mif2" | b"msf1" => Some(Format::Heif),
        b"qt  " => Some(Format::Mov),
        // Music, audio books and Canon's raw photographs.
        b"M4A " | b"M4B " | b"M4P " | b"crx " => None,
        _ => Some(Format::Mp4),
    }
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
            (b"\0\0\0\x14ftyp3gp4\0\0\0\0isom", Some(Format::Mp4)),
            (b"\0\0\0\x08wide\0\0\0\0mdat\0\0\0\0", Some(Format::Mov)),
            (b"\0\0\0\x14ftypM4A \0\0\0\0isom", None),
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
