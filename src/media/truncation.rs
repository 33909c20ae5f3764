//! Tells from a file's framing whether its end has been written yet.

use std::io::{self, Read, Seek, SeekFrom};

use super::format::reader;
use crate::model::Format;

pub trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

/// Whether the file stops before the end that its format promises.
pub fn is_cut_short(file: &mut dyn Seekable, format: Format, size: u64) -> bool {
    reader(format)
        .end
        .is_some_and(|end| !end(file, size).is_ok_and(|end| end <= size))
}

pub fn states_its_end(format: Format) -> bool {
    reader(format).end.is_some()
}

pub fn bytes_at<const N: usize>(file: &mut dyn Seekable, position: u64) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.seek(SeekFrom::Start(position))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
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
