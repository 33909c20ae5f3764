//! How large a thumbnail and a screen copy are, and what else is learned from a thumbnail.

use super::Preview;
use super::fault::Outcome;
use super::raster::{Encoding, Raster, Size};
use crate::model::{Appearance, Fingerprint};

const LONGER_SIDE: f64 = 400.0;
/// A panorama or a comic strip grows until its shorter side is this, to stay legible in a row...
const SHORTER_SIDE: f64 = 200.0;
/// ...or until its longer side is this.
const LONGEST_SIDE: f64 = 4000.0;

/// A screen copy is limited by its area, so that a panorama or a comic strip stays legible.
const SCREEN_PIXELS: f64 = 2048.0 * 1536.0;
const LONGEST_ON_SCREEN: f64 = 16_000.0;

pub const JPEG: Encoding = Encoding::Jpeg { quality: 82 };
const WEBP: Encoding = Encoding::Webp { quality: 82 };

/// The width and height of the thumbnail of a picture. It is never larger than the picture.
pub fn thumbnail_size(width: u32, height: u32) -> (u32, u32) {
    let (longer, shorter) = (f64::from(width.max(height)), f64::from(width.min(height)));
    let legible = (SHORTER_SIDE / shorter).min(LONGEST_SIDE / longer);
    shrunk(width, height, (LONGER_SIDE / longer).max(legible))
}

/// The same for the copy that fills a phone's screen.
pub fn screen_size(width: u32, height: u32) -> (u32, u32) {
    let by_area = (SCREEN_PIXELS / (f64::from(width) * f64::from(height))).sqrt();
    shrunk(
        width,
        height,
        by_area.min(LONGEST_ON_SCREEN / f64::from(width.max(height))),
    )
}

fn shrunk(width: u32, height: u32, scale: f64) -> (u32, u32) {
    let scaled = |side: u32| ((f64::from(side) * scale.min(1.0)).round() as u32).max(1);
    (scaled(width), scaled(height))
}

pub fn preview(picture: Raster) -> Outcome<Preview> {
    let (thumbnail, opaque) = if picture.has_alpha() {
        (picture.encode(WEBP)?, picture.opaque().into_owned())
    } else {
        (picture.encode(JPEG)?, picture)
    };
    Ok(Preview {
        thumbnail,
        appearance: appearance(opaque)?,
    })
}

fn appearance(mut picture: Raster) -> Outcome<Appearance> {
    const SIDE: u32 = 16;
    let tiny = picture.averaged(Size {
        width: SIDE,
        height: SIDE,
    })?;
    let (pixels, _) = tiny.bytes().as_chunks::<3>();
    let mean = |channel: usize| {
        let sum: u32 = pixels.iter().map(|pixel| u32::from(pixel[channel])).sum();
        (sum / (SIDE * SIDE)) as u8
    };
    let rgba: Vec<u8> = pixels
        .iter()
        .flat_map(|&[r, g, b]| [r, g, b, u8::MAX])
        .collect();
    Ok(Appearance {
        colour: [0, 1, 2].map(mean),
        blurhash: blurhash::encode(4, 4, SIDE, SIDE, &rgba)?,
        fingerprint: Fingerprint::of(picture.pixels()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thumbnail_is_400_long_unless_the_picture_is_small_or_narrow() {
        for (picture, thumbnail) in [
            ((4000, 3000), (400, 300)),
            ((1080, 1920), (225, 400)),
            ((100, 68), (100, 68)),
            ((8000, 1000), (1600, 200)),
            ((200, 20_000), (40, 4000)),
            ((1, 1_000_000), (1, 4000)),
        ] {
            assert_eq!(thumbnail_size(picture.0, picture.1), thumbnail);
        }
    }
}
