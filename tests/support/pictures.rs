//! Pictures for tests, the same on every run and different for every seed.

use std::fs;

use image::{Rgb, RgbImage};
use rand::{RngExt, SeedableRng, rngs::StdRng};

/// Coloured discs. One seed gives the same scene at any size.
pub fn scene(seed: u64, width: u32, height: u32) -> RgbImage {
    let mut random = StdRng::seed_from_u64(seed);
    let background: [u8; 3] = random.random();
    let discs: Vec<([f32; 3], [u8; 3])> = (0..14)
        .map(|_| (random.random(), random.random()))
        .collect();
    RgbImage::from_fn(width, height, |x, y| {
        let (x, y) = (
            (x as f32 + 0.5) / width as f32,
            (y as f32 + 0.5) / height as f32,
        );
        let top = discs
            .iter()
            .find(|([left, top, size], _)| (x - left).hypot(y - top) < 0.08 + size / 5.0);
        Rgb(top.map_or(background, |(_, colour)| *colour))
    })
}

/// A PNG of 64 by 48 pixels.
pub fn png(seed: u64) -> Vec<u8> {
    encode_png(&scene(seed, 64, 48))
}

pub fn encode_png(pixels: &RgbImage) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixels.width(), pixels.height());
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(pixels).unwrap();
    writer.finish().unwrap();
    bytes
}

pub fn jpeg(seed: u64, width: u32, height: u32) -> Vec<u8> {
    use libjpeg_turbo_rs::{PixelFormat, Subsampling, compress};
    let pixels = scene(seed, width, height);
    compress(
        &pixels,
        width as usize,
        height as usize,
        PixelFormat::Rgb,
        90,
        Subsampling::S420,
    )
    .unwrap()
}

/// A file in tests/fixtures.
pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(format!(
        "{}/tests/fixtures/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}
