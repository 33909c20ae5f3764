//! The avatar of a user who has uploaded none: a symmetric pattern that follows from their name.

use image::{Rgb, RgbImage};

use super::raster::{Encoding, Layout, Raster, Size};
use crate::model::{Problem, Result, Subject};

const CELL: u32 = 24;
/// Five cells of pattern, and one of margin on each side.
const CELLS: u32 = 7;

/// A PNG.
pub fn drawn_avatar(name: &str) -> Result<Vec<u8>> {
    let seed = *blake3::hash(name.to_lowercase().as_bytes()).as_bytes();
    let ink = [seed[0], seed[1], seed[2]].map(|channel| 40 + channel / 2);
    let paper = ink.map(|channel| 220 + channel / 8);
    let picture = RgbImage::from_fn(CELL * CELLS, CELL * CELLS, |x, y| {
        let (column, row) = ((x / CELL).min(CELLS - 1 - x / CELL), y / CELL);
        let is_inside = column > 0 && (1..CELLS - 1).contains(&row);
        let is_inked = is_inside && seed[(row * 3 + column) as usize].is_multiple_of(2);
        Rgb(if is_inked { ink } else { paper })
    });
    let size = Size::new(picture.width(), picture.height());
    let png = Raster::new(size, Layout::Rgb, picture.into_raw())
        .and_then(|it| it.encode(Encoding::Png { level: 1 }));
    png.map_err(|fault| {
        Problem::Storage.of(
            Subject::Avatar,
            format!("The avatar cannot be drawn: {}.", fault.reason),
        )
    })
}
