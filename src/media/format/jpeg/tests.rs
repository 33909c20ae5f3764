use libjpeg_turbo_rs::{Encoder, Subsampling};

use super::*;
use crate::media::format::mutation::mutants;

const SIZE: Size = Size {
    width: 93,
    height: 69,
};

/// Waves, with enough grain that every block has coefficients to skip.
fn pixels() -> Vec<u8> {
    let sample = |at: u32| {
        let (x, y, channel) = (at / 3 % SIZE.width, at / 3 / SIZE.width, at % 3);
        let wave = (x as f32 / 9.0 + channel as f32 / 3.0).sin() * (y as f32 / 7.0).cos();
        (110.0 + 90.0 * wave) as u8 + ((at / 3).wrapping_mul(2_654_435_761) >> 27) as u8
    };
    (0..SIZE.width * SIZE.height * 3).map(sample).collect()
}

/// The picture in each way of coding it that the reduced decoder takes on.
fn variants() -> Vec<(String, Vec<u8>)> {
    let pixels = pixels();
    let mut variants = Vec::new();
    for is_progressive in [false, true] {
        let encoder = || {
            Encoder::new(&pixels, 93, 69, PixelFormat::Rgb)
                .progressive(is_progressive)
                .quality(90)
        };
        for (name, encoder) in [
            ("4:2:0", encoder().subsampling(Subsampling::S420)),
            ("4:2:2", encoder().subsampling(Subsampling::S422)),
            ("4:4:0", encoder().subsampling(Subsampling::S440)),
            (
                "full blocks",
                encoder().subsampling(Subsampling::S444).quality(100),
            ),
            ("grey", encoder().grayscale_from_color(true)),
            (
                "restarts",
                encoder().restart_blocks(2).optimize_huffman(true),
            ),
        ] {
            variants.push((
                format!("{name}, progressive: {is_progressive}"),
                encoder.encode().unwrap(),
            ));
        }
    }
    variants
}

#[test]
fn the_reduced_decoder_agrees_with_the_full_one() {
    for (name, bytes) in variants() {
        let frame = Frame::of(Region::of(&bytes)).unwrap();
        assert!(reduced::handles(Region::of(&bytes), &frame), "{name}");
        for divisor in [4, 8] {
            let reduced = reduced::decode(&bytes, &frame, divisor)
                .unwrap()
                .to_raster(SIZE)
                .unwrap();
            let full = decode_in_full(&bytes, divisor)
                .unwrap()
                .into_srgb(&Colour::Srgb);
            assert_eq!(reduced.bytes().len(), full.bytes().len(), "{name}");
            let errors = reduced
                .bytes()
                .iter()
                .zip(full.bytes())
                .map(|(a, b)| usize::from(a.abs_diff(*b)));
            let mean = errors.sum::<usize>() as f32 / full.bytes().len() as f32;
            assert!(mean < 4.0, "{name} at 1/{divisor} is off by {mean}");
        }
    }
}

#[test]
fn damaged_files_are_decoded_or_refused() {
    for (name, original) in variants() {
        let decodes = |bytes: &Vec<u8>| {
            let file = Region::of(bytes);
            let frame = header(file).and_then(|_| Frame::of(file)).ok();
            let frame = frame.filter(|frame| {
                (1..50_000).contains(&frame.size.pixels()) && reduced::handles(file, frame)
            });
            frame.is_some_and(|frame| {
                reduced::decode(bytes, &frame, 4)
                    .and_then(|it| it.to_raster(SIZE))
                    .is_ok()
            })
        };
        assert!(mutants(&original, 50).filter(decodes).count() > 0, "{name}");
    }
}
