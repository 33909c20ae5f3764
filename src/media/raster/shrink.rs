//! Averaging a picture down while it is decoded, so that a huge one is never whole in memory.

use super::{Layout, Raster, Size};
use crate::media::fault::{Fault, Outcome};

/// A band of about this many bytes is averaged while it is still in the processor's cache.
const BAND_LEN: usize = 512 << 10;
const LONGEST_BAND_LEN: usize = 8 << 20;

/// Takes the rows of a picture from top to bottom.
pub struct Shrinker {
    /// The rows that wait to be averaged.
    band: Raster,
    band_height: u32,
    /// How many rows make one.
    divisor: u32,
    rows_to_come: u32,
    shrunk: Raster,
}

impl Shrinker {
    /// The result is at least as large as `wanted`, unless the picture itself is smaller.
    pub fn new(size: Size, layout: Layout, wanted: Size) -> Self {
        let reduction = size.reduction(wanted);
        let row_len = (size.width as usize * layout.channels()).max(1);
        let divisor = reduction.min((LONGEST_BAND_LEN / row_len).max(1) as u32);
        let band_height = ((BAND_LEN / row_len).max(1) as u32).next_multiple_of(divisor);
        let empty = |width: u32, rows: u32| Raster {
            size: Size::new(width, 0u32),
            layout,
            bytes: Vec::with_capacity(width as usize * rows as usize * layout.channels()),
        };
        Self {
            band: empty(size.width, band_height.min(size.height)),
            band_height,
            divisor,
            rows_to_come: size.height,
            shrunk: empty(
                size.width.div_ceil(reduction),
                size.height.div_ceil(divisor),
            ),
        }
    }

    /// Shrinks the pixels of a decoder that can only give them all at once.
    pub fn shrink(size: Size, layout: Layout, pixels: Vec<u8>, wanted: Size) -> Outcome<Raster> {
        let whole = Raster::new(size, layout, pixels)?;
        if size.reduction(wanted) == 1 {
            return Ok(whole);
        }
        let mut shrinker = Self::new(size, layout, wanted);
        whole
            .bytes
            .chunks(shrinker.row_len())
            .try_for_each(|row| shrinker.push(row))?;
        shrinker.finish()
    }

    /// Padding after the row's pixels, and rows past the last, are ignored.
    pub fn push(&mut self, row: &[u8]) -> Outcome<()> {
        if self.rows_to_come == 0 {
            return Ok(());
        }
        let row = row
            .get(..self.row_len())
            .ok_or_else(|| Fault::broken("a row is cut short"))?;
        self.band.bytes.extend_from_slice(row);
        self.band.size.height += 1;
        self.rows_to_come -= 1;
        if self.band.size.height == self.band_height || self.rows_to_come == 0 {
            self.flush()?;
        }
        Ok(())
    }

    fn row_len(&self) -> usize {
        self.band.size.width as usize * self.band.layout.channels()
    }

    fn flush(&mut self) -> Outcome<()> {
        let size = Size::new(
            self.shrunk.size.width,
            self.band.size.height.div_ceil(self.divisor),
        );
        if size == self.band.size {
            self.shrunk.bytes.extend_from_slice(&self.band.bytes);
        } else {
            self.shrunk
                .bytes
                .extend_from_slice(&self.band.averaged(size)?.bytes);
        }
        self.shrunk.size.height += size.height;
        self.band.bytes.clear();
        self.band.size.height = 0;
        Ok(())
    }

    /// The picture. If it broke off, the rest is grey, as long as there was a start.
    pub fn finish(mut self) -> Outcome<Raster> {
        if self.shrunk.bytes.is_empty() && self.band.bytes.is_empty() {
            return Err(Fault::broken("it has no pixels"));
        }
        if self.rows_to_come > 0 {
            let grey: &[u8] = match self.band.layout {
                Layout::Grey => &[128],
                Layout::GreyAlpha => &[128, 255],
                Layout::Rgb => &[128; 3],
                Layout::Rgba => &[128, 128, 128, 255],
                Layout::Cmyk => &[0, 0, 0, 128],
            };
            let row = grey.repeat(self.band.size.width as usize);
            (0..self.rows_to_come).try_for_each(|_| self.push(&row))?;
        }
        Ok(self.shrunk)
    }
}
