//! The thumbnails that stand in where no picture could be decoded.

use std::sync::LazyLock;

use super::raster::{Layout, Raster, Size};
use super::thumbnail;
use crate::model::PostType;

const SIZE: Size = Size {
    width: 400,
    height: 300,
};
const PAPER: f32 = 58.0;
const INK: f32 = 150.0;

/// Its corners, clockwise.
type Triangle = [(f32, f32); 3];

const MOUNTAINS: &[Triangle] = &[
    [(130.0, 195.0), (185.0, 105.0), (240.0, 195.0)],
    [(195.0, 195.0), (235.0, 135.0), (275.0, 195.0)],
];
const PLAY: &[Triangle] = &[[(165.0, 95.0), (255.0, 150.0), (165.0, 205.0)]];
const BOLT: &[Triangle] = &[
    [(220.0, 80.0), (205.0, 162.0), (160.0, 162.0)],
    [(180.0, 220.0), (195.0, 138.0), (240.0, 138.0)],
];

const NOTE: &[Triangle] = &[
    [(205.0, 85.0), (255.0, 120.0), (205.0, 125.0)],
    [(205.0, 85.0), (217.0, 200.0), (205.0, 200.0)],
    [(205.0, 85.0), (217.0, 93.0), (217.0, 200.0)],
    [(160.0, 200.0), (217.0, 170.0), (200.0, 220.0)],
];
const SHEET: &[Triangle] = &[
    [(155.0, 85.0), (245.0, 215.0), (155.0, 215.0)],
    [(154.0, 85.0), (220.0, 85.0), (244.0, 215.0)],
    [(219.0, 85.0), (245.0, 110.0), (245.0, 215.0)],
];

/// A JPEG to serve, but never to store, so that a later repair can do better.
pub fn placeholder(kind: PostType) -> &'static [u8] {
    static PICTURE: LazyLock<Vec<u8>> = LazyLock::new(|| draw(MOUNTAINS));
    static VIDEO: LazyLock<Vec<u8>> = LazyLock::new(|| draw(PLAY));
    static FLASH: LazyLock<Vec<u8>> = LazyLock::new(|| draw(BOLT));
    static AUDIO: LazyLock<Vec<u8>> = LazyLock::new(|| draw(NOTE));
    static DOCUMENT: LazyLock<Vec<u8>> = LazyLock::new(|| draw(SHEET));
    match kind {
        PostType::Audio => &AUDIO,
        PostType::Document | PostType::Comic => &DOCUMENT,
        PostType::Image | PostType::Animation => &PICTURE,
        PostType::Video => &VIDEO,
        PostType::Flash => &FLASH,
    }
}

fn draw(triangles: &[Triangle]) -> Vec<u8> {
    let shade = |x: u32, y: u32| {
        let covered = triangles
            .iter()
            .map(|triangle| coverage(triangle, x as f32, y as f32));
        (PAPER + (INK - PAPER) * covered.fold(0.0, f32::max)) as u8
    };
    let rows = (0..SIZE.height).flat_map(|y| (0..SIZE.width).flat_map(move |x| [shade(x, y); 3]));
    Raster::new(SIZE, Layout::Rgb, rows.collect())
        .and_then(|picture| picture.encode(thumbnail::JPEG))
        .expect("a fixed picture of an ordinary size can be encoded")
}

/// How much of a pixel is inside a triangle, by its distance from the nearest edge.
fn coverage(corners: &Triangle, x: f32, y: f32) -> f32 {
    let depth = |edge: usize| {
        let ((x0, y0), (x1, y1)) = (corners[edge], corners[(edge + 1) % 3]);
        ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) / (x1 - x0).hypot(y1 - y0)
    };
    (depth(0).min(depth(1)).min(depth(2)) + 0.5).clamp(0.0, 1.0)
}
