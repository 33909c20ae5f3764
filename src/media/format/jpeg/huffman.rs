//! JPEG's entropy coding: its bit stream, and tables that can skip several codes in one step.

use memchr::memchr;

use crate::media::fault::{Fault, Outcome};

/// Codes of up to this many bits are found by one look-up.
const INDEX_BITS: u32 = 11;
/// The zero bytes after a stream's data, which let every read be of a whole word.
const PADDING: usize = 8;
/// The symbol for sixteen zero coefficients.
pub const ZERO_RUN: u8 = 0xF0;

/// The data of a scan between two markers, with its escapes removed.
#[derive(Default)]
pub struct Bits {
    bytes: Vec<u8>,
    position: usize,
}

impl Bits {
    /// Takes the data up to the next marker from `rest`. If that is a restart marker, it is taken
    /// too, and its number is returned.
    pub fn refill(&mut self, rest: &mut &[u8]) -> Option<u8> {
        self.bytes.clear();
        self.position = 0;
        let restart = loop {
            let (data, after) = rest.split_at(memchr(0xFF, rest).unwrap_or(rest.len()));
            self.bytes.extend_from_slice(data);
            *rest = after;
            match *after {
                [_, 0x00, ..] => self.bytes.push(0xFF),
                [_, 0xFF, ..] => {
                    *rest = &after[1..];
                    continue;
                }
                [_, marker @ 0xD0..=0xD7, ..] => {
                    *rest = &after[2..];
                    break Some(marker & 7);
                }
                _ => break None,
            }
            *rest = &after[2..];
        };
        self.bytes.extend([0; PADDING]);
        restart
    }

    pub fn is_spent(&self) -> bool {
        self.position / 8 + PADDING >= self.bytes.len()
    }

    /// The next 32 bits, or zeros past the end.
    #[inline]
    fn peek(&self) -> u32 {
        let word = self
            .bytes
            .get(self.position / 8..)
            .and_then(<[u8]>::first_chunk);
        word.map_or(0, |word| {
            (u64::from_be_bytes(*word) << (self.position % 8) >> 32) as u32
        })
    }

    /// An unsigned number of up to 15 bits.
    pub fn read(&mut self, count: u8) -> u32 {
        let value = (self.peek() >> 16) >> (16 - count);
        self.position += usize::from(count);
        value
    }
}

#[derive(Clone, Copy, Default)]
struct Code {
    /// Zero where the code is longer than the index.
    len: u8,
    symbol: u8,
}

/// The effect of all the codes that lie in one index, with the numbers that follow them.
#[derive(Clone, Copy, Default)]
struct FastEntry {
    /// Zero where not even one code fits.
    bits: u8,
    /// How many coefficients they pass, and whether the last code ends the block.
    coefficients: u8,
    ends_block: bool,
}

pub struct Table {
    short: Box<[Code; 1 << INDEX_BITS]>,
    leaps: Box<[FastEntry; 1 << INDEX_BITS]>,
    /// Each with the first 16-bit value that is past it, in order.
    long: Vec<(u32, Code)>,
}

impl Table {
    /// From the number of codes of each length, and their symbols.
    pub fn new(counts: [u8; 16], symbols: &[u8]) -> Outcome<Self> {
        let mut table = Self {
            short: Box::new([Code::default(); 1 << INDEX_BITS]),
            leaps: Box::new([FastEntry::default(); 1 << INDEX_BITS]),
            long: Vec::new(),
        };
        let lengths = (1..=16)
            .zip(counts)
            .flat_map(|(len, count)| std::iter::repeat_n(len, count.into()));
        let mut start = 0u32;
        for (len, &symbol) in lengths.zip(symbols) {
            let (code, end) = (Code { len, symbol }, start + (1 << (16 - len)));
            if end > 1 << 16 {
                return Err(Fault::broken("a Huffman table has too many codes"));
            }
            let index = |value: u32| (value >> (16 - INDEX_BITS)) as usize;
            match u32::from(len) <= INDEX_BITS {
                true => table.short[index(start)..index(end)].fill(code),
                false => table.long.push((end, code)),
            }
            start = end;
        }
        for index in 0..1 << INDEX_BITS {
            table.leaps[index] = table.leap(index);
        }
        Ok(table)
    }

    fn leap(&self, index: usize) -> FastEntry {
        let mut leap = FastEntry::default();
        while !leap.ends_block && leap.coefficients < 64 && u32::from(leap.bits) < INDEX_BITS {
            let Code { len, symbol } = self.short[(index << leap.bits) % (1 << INDEX_BITS)];
            if len == 0 || u32::from(leap.bits + len) > INDEX_BITS {
                break;
            }
            leap.bits += len + (symbol & 15);
            leap.ends_block = symbol & 15 == 0 && symbol != ZERO_RUN;
            leap.coefficients += if leap.ends_block {
                1
            } else {
                (symbol >> 4) + 1
            };
        }
        leap
    }

    /// The next symbol, and the signed number that follows it, whose length is the symbol's low half.
    #[inline]
    pub fn next(&self, bits: &mut Bits) -> (u8, i32) {
        let ahead = bits.peek();
        let mut code = self.short[(ahead >> (32 - INDEX_BITS)) as usize];
        if code.len == 0 {
            // What is no code at all ends the block, and the rest of the picture is still shown.
            let found = self
                .long
                .get(self.long.partition_point(|(end, _)| *end <= ahead >> 16));
            code = found.map_or(Code { len: 16, symbol: 0 }, |(_, code)| *code);
        }
        let size = code.symbol & 15;
        bits.position += usize::from(code.len + size);
        let after = ahead << code.len;
        let raw = ((after >> 16) >> (16 - size)).cast_signed();
        // A number that starts with a zero bit is negative.
        let negative = (!after).cast_signed() >> 31;
        (code.symbol, raw - (((1 << size) - 1) & negative))
    }

    /// Passes over the rest of a sequential block, from the coefficient at `position` on.
    #[inline]
    pub fn skip_block(&self, bits: &mut Bits, mut position: u8) {
        while position < 64 {
            let leap = self.leaps[(bits.peek() >> (32 - INDEX_BITS)) as usize];
            // A full block has no closing code, so a leap could run on into the next block.
            let ends_block = if leap.bits > 0 && position + leap.coefficients <= 64 {
                bits.position += usize::from(leap.bits);
                position += leap.coefficients;
                leap.ends_block
            } else {
                let (symbol, _) = self.next(bits);
                position += (symbol >> 4) + 1;
                symbol & 15 == 0 && symbol != ZERO_RUN
            };
            if ends_block {
                break;
            }
        }
    }
}
