//! Here nothing catches a panic, so these tests fail on one that a user would never see.

use super::mutation::{fixture, mutants};
use super::*;
use crate::media::sniff;

fn header(bytes: &[u8]) -> Option<Header> {
    let file = Region::of(bytes);
    (reader(identify(sniff(bytes)?, file)?).header)(file).ok()
}

#[test]
fn frames_are_counted_in_every_container() {
    for (name, frames) in [
        ("animated.avif", 3),
        ("animated.gif", 3),
        ("animated.jxl", 3),
        ("animated.png", 3),
        ("animated.webp", 3),
        ("fragmented.mp4", 10),
        ("live.webm", 10),
        ("movie.swf", 24),
        ("sound.mp4", 10),
        ("ten-bit-interlaced.mkv", 10),
    ] {
        assert_eq!(
            header(&fixture(name)).unwrap().motion.unwrap().frames,
            frames,
            "{name}"
        );
    }
}

#[test]
fn damaged_headers_are_read_or_refused() {
    for name in [
        "animated.avif",
        "animated.gif",
        "animated.png",
        "animated.webp",
        "book.epub",
        "card.avi",
        "card.dng",
        "card.flv",
        "card.ico",
        "card.mpg",
        "card.mts",
        "card.psd",
        "card.svg",
        "card.wmv",
        "comic.cbz",
        "cropped.avif",
        "fragmented.mp4",
        "grid.avif",
        "keywords.jxl",
        "live.webm",
        "located.jpg",
        "located.mov",
        "lzma.swf",
        "movie.swf",
        "palette.tiff",
        "ten-bit-interlaced.mkv",
        "tone.flac",
        "tone.mp3",
        "tone.opus",
        "tone.wav",
        "turned.mov",
        "two-pages.pdf",
        "ugoira.zip",
    ] {
        let (read, refused): (Vec<_>, Vec<_>) =
            mutants(&fixture(name), 300).partition(|bytes| header(bytes).is_some());
        assert!(!read.is_empty() && !refused.is_empty(), "{name}");
    }
}

#[test]
fn damaged_pictures_are_decoded_or_refused() {
    let wanted = Size::new(16u32, 12u32);
    for name in [
        "animated.gif",
        "animated.png",
        "card.ico",
        "card.psd",
        "card.qoi",
        "card.svg",
        "palette.tiff",
        "tone.flac",
        "tone.mp3",
        "tone.wav",
        "two-pages.pdf",
    ] {
        let original = fixture(name);
        let format = sniff(&original).unwrap();
        let is_small = |header: Header| {
            let is_drawn = header.has_audio || matches!(format, Format::Pdf | Format::Svg);
            is_drawn || (1..10_000).contains(&header.size.pixels()) && header.memory <= 16 << 20
        };
        // Each waveform takes long to draw.
        let count = if name.starts_with("tone") { 20 } else { 150 };
        let small = mutants(&original, count).filter(|bytes| header(bytes).is_some_and(is_small));
        let decoded = small.filter(|bytes| picture(format, Region::of(bytes), wanted).is_ok());
        assert!(decoded.count() > 0, "{name}");
    }
}
