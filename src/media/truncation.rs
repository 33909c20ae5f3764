//! Tells from a file's framing whether its end has been written yet.

use std::io::{self, Read, Seek, SeekFrom};

use crate::model::Format;

/// Whether the file stops before the end that its format promises.
pub fn is_cut_short(file: &mut (impl Read + Seek), format: Format, size: u64) -> bool {
    let end = match format {
        Format::Jpeg => jpeg_end(file),
        Format::Png => png_end(file),
        Format::Gif => {
            at(file, size.saturating_sub(1)).map(|[last]| size + u64::from(last != b';'))
        }
        Format::Webp => at(file, 4).map(|length| 8 + u64::from(u32::from_le_bytes(length))),
        Format::Bmp => at(file, 2).map(|length| u32::from_le_bytes(length).into()),
        Format::Heic | Format::Heif | Format::Avif | Format::Mp4 | Format::Mov => {
            boxes_end(file, size)
        }
        Format::Webm | Format::Mkv => matroska_end(file),
        // These do not say where they end.
        Format::Tiff | Format::Jxl | Format::Swf => Ok(size),
    };
    !end.is_ok_and(|end| end <= size)
}

fn at<const N: usize>(file: &mut (impl Read + Seek), position: u64) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.seek(SeekFrom::Start(position))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// The segments are stepped over, because a preview inside one has an end marker too.
fn jpeg_end(file: &mut (impl Read + Seek)) -> io::Result<u64> {
    const START_OF_SCAN: u8 = 0xda;
    const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
    let mut position = 2;
    loop {
        position += match at::<4>(file, position)? {
            [0xff, START_OF_SCAN, ..] => break,
            [0xff, 0xc0..=0xfe, high, low] => 2 + u64::from(u16::from_be_bytes([high, low])),
            _ => 1,
        };
    }
    let mut block = Vec::new();
    loop {
        file.seek(SeekFrom::Start(position))?;
        block.clear();
        if file.take(1 << 16).read_to_end(&mut block)? < END_OF_IMAGE.len() {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        if let Some(offset) = memchr::memmem::find(&block, &END_OF_IMAGE) {
            return Ok(position + offset as u64 + 2);
        }
        position += block.len() as u64 - 1;
    }
}

fn png_end(file: &mut (impl Read + Seek)) -> io::Result<u64> {
    let mut position = 8;
    loop {
        let [a, b, c, d, kind @ ..] = at::<8>(file, position)?;
        position += 12 + u64::from(u32::from_be_bytes([a, b, c, d]));
        if &kind == b"IEND" {
            return Ok(position);
        }
    }
}

fn boxes_end(file: &mut (impl Read + Seek), size: u64) -> io::Result<u64> {
    let mut position = 0u64;
    while position < size {
        position = position.saturating_add(match u32::from_be_bytes(at(file, position)?) {
            1 => u64::from_be_bytes(at(file, position + 8)?).max(1),
            // The last box may leave its length open.
            0 => size - position,
            length => length.into(),
        });
    }
    Ok(position)
}

/// The end of the second element: the first is the header, and this one holds all the rest.
fn matroska_end(file: &mut (impl Read + Seek)) -> io::Result<u64> {
    let mut position = 0u64;
    for _ in 0..2 {
        let bits = u64::from_be_bytes(at(file, position + 4)?);
        let width = u64::from(bits.leading_zeros().min(7)) + 1;
        let open = (1 << (7 * width)) - 1;
        let length = (bits >> (64 - 8 * width)) & open;
        position += 4 + width + if length == open { 0 } else { length };
    }
    Ok(position)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_whole_only_with_its_last_byte() {
        let samples: [(Format, &[u8]); 7] = [
            (
                Format::Jpeg,
                b"\xff\xd8\xff\xe1\0\x04\xff\xd9\xff\xda\0\x02scan\xff\xd9",
            ),
            (
                Format::Png,
                b"\x89PNG\r\n\x1a\n\0\0\0\x04IDATIENDcrc!\0\0\0\0IENDcrc!",
            ),
            (Format::Gif, b"GIF89a\x01\0\x01\0\0\0\0;"),
            (Format::Webp, b"RIFF\x08\0\0\0WEBPVP8 "),
            (Format::Bmp, b"BM\x0a\0\0\0rest"),
            (Format::Mp4, b"\0\0\0\x01mdat\0\0\0\0\0\0\0\x14data"),
            (
                Format::Webm,
                b"\x1a\x45\xdf\xa3\x81x\x18\x53\x80\x67\x40\x08clusters",
            ),
        ];
        for (format, bytes) in samples {
            for length in 1..=bytes.len() {
                let mut start = io::Cursor::new(&bytes[..length]);
                let is_cut = is_cut_short(&mut start, format, length as u64);
                assert_eq!(is_cut, length < bytes.len(), "{format} at {length}");
            }
        }
    }
}
