//! The blocks of one scan, of which only the first few coefficients are kept.

use super::huffman::{Bits, Table, ZERO_RUN};
use super::reduced::{KEPT, Layer};

/// Which coefficients a scan holds, and by how many bits they are shifted.
#[derive(Clone, Copy)]
pub enum Pass {
    Whole,
    Means { shift: u8 },
    MeanBits { shift: u8 },
    Waves { first: u8, last: u8, shift: u8 },
    Unseen,
}

/// One component's share of a scan.
pub struct Part<'a> {
    pub layer: &'a mut Layer,
    sampling: (usize, usize),
    means: &'a Table,
    waves: &'a Table,
    /// Each block's mean is coded as the difference from this, the last one's.
    mean: i32,
    /// How many of the next blocks have nothing in this scan.
    empty_blocks: u32,
}

/// Reads the units, by column and row, that lie between two restart markers.
pub fn read_interval(
    parts: &mut [Part],
    pass: Pass,
    bits: &mut Bits,
    units: impl Iterator<Item = (usize, usize)>,
) {
    for part in parts.iter_mut() {
        (part.mean, part.empty_blocks) = (0, 0);
    }
    for (x, y) in units {
        if bits.is_spent() {
            return;
        }
        for part in parts.iter_mut() {
            let (across, down) = part.sampling;
            for row in y * down..(y + 1) * down {
                for column in x * across..(x + 1) * across {
                    part.read_block(pass, bits, row * part.layer.stride + column);
                }
            }
        }
    }
}

impl<'a> Part<'a> {
    pub fn new(
        layer: &'a mut Layer,
        sampling: (usize, usize),
        means: &'a Table,
        waves: &'a Table,
    ) -> Self {
        Self {
            layer,
            sampling,
            means,
            waves,
            mean: 0,
            empty_blocks: 0,
        }
    }

    #[inline]
    fn read_block(&mut self, pass: Pass, bits: &mut Bits, at: usize) {
        match pass {
            Pass::Whole => {
                self.read_mean(bits, at, 0);
                let last_shown = if self.layer.side == 2 { KEPT - 1 } else { 0 };
                if let Ok(position) = self.read_waves(bits, at, 1, last_shown, 0) {
                    self.waves.skip_block(bits, position);
                }
            }
            Pass::Means { shift } => self.read_mean(bits, at, shift),
            Pass::MeanBits { shift } => self.layer.blocks[at][0] |= (bits.read(1) << shift) as i16,
            Pass::Waves { .. } if self.empty_blocks > 0 => self.empty_blocks -= 1,
            Pass::Waves { first, last, shift } => {
                if let Err(Ended { run_bits }) = self.read_waves(bits, at, first, last, shift) {
                    self.empty_blocks = (1 << run_bits) + bits.read(run_bits) - 1;
                }
            }
            Pass::Unseen => {}
        }
    }

    #[inline]
    fn read_mean(&mut self, bits: &mut Bits, at: usize, shift: u8) {
        self.mean = self.mean.wrapping_add(self.means.next(bits).1);
        self.layer.blocks[at][0] = (self.mean << shift) as i16;
    }

    /// Reads the coefficients from `first` to `last`, and returns the position after them.
    #[inline]
    fn read_waves(
        &mut self,
        bits: &mut Bits,
        at: usize,
        first: u8,
        last: u8,
        shift: u8,
    ) -> Result<u8, Ended> {
        let mut position = first;
        while position <= last {
            let (symbol, value) = self.waves.next(bits);
            if symbol & 15 == 0 && symbol != ZERO_RUN {
                return Err(Ended {
                    run_bits: symbol >> 4,
                });
            }
            position += symbol >> 4;
            if let Some(kept) = self.layer.blocks[at].get_mut(usize::from(position)) {
                *kept = (value << shift) as i16;
            }
            position += 1;
        }
        Ok(position)
    }
}

/// A block has no more coefficients. In a progressive scan, a count of empty blocks follows.
struct Ended {
    run_bits: u8,
}
