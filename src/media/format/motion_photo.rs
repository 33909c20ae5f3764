//! Motion photos: a JPEG or a HEIC with a short MP4 behind it.

use memchr::memmem;

use crate::media::source::Region;

/// Where the video begins. Google's cameras announce it in XMP, and Samsung's in a trailer.
pub fn video_start(file: Region, xmp: Option<&[u8]>) -> Option<u64> {
    let mentions = |word: &str| memmem::find(xmp.unwrap_or_default(), word.as_bytes()).is_some();
    let has_trailer = file.skip(file.len().saturating_sub(4)).starts_with(b"SEFT");
    if !(has_trailer || mentions("MotionPhoto") || mentions("MicroVideo")) {
        return None;
    }
    // The picture's own data may hold those four letters, but hardly with a box after them.
    let is_first_box = |&start: &u64| {
        let length = file.u32(start).ok().filter(|it| (12..=256).contains(it));
        let next = length.and_then(|it| file.array::<4>(start + u64::from(it) + 4).ok());
        next.is_some_and(|name| name.iter().all(u8::is_ascii_lowercase))
    };
    file.positions(b"ftyp")
        // A HEIC begins with such a box of its own.
        .filter(|&at| at > 4)
        .map(|at| at - 4)
        .find(is_first_box)
}
