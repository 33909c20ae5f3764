//! Ordinary JPEGs at a quarter or an eighth of their size, which is what most thumbnails need.
//!
//! Only the lowest frequencies of each block show at that size. A general decoder still unpacks
//! all 64, and holds them all for a progressive file. Skipping them is several times faster, and
//! lets a progressive photograph of 200 megapixels fit in memory.

use super::huffman::{Bits, Table};
use super::scan::{Part, Pass, read_interval};
use super::{
    BASELINE, Component, EXTENDED, Frame, HUFFMAN_TABLES, MAX_SCANS, MAX_SEGMENTS, PROGRESSIVE,
    START_OF_SCAN, next_segment, segments,
};
use crate::media::fault::{Fault, Outcome, Required};
use crate::media::raster::{Cicp, Plane, Yuv};
use crate::media::source::Region;

const QUANTISATION_TABLES: u8 = 0xDB;
const RESTART_INTERVAL: u8 = 0xDD;
const ADOBE: u8 = 0xEE;

/// The first coefficients in the order of the file: the mean, one wave across, one down, two down
/// (which does not show in 2 x 2 pixels), and one both ways.
pub type Block = [i16; KEPT as usize];
pub const KEPT: u8 = 5;

/// Whether the frame is grey or YCbCr, with 8 bits, Huffman tables and a usual sampling.
pub fn handles(file: Region, frame: &Frame) -> bool {
    let is_usual = match &frame.components[..] {
        [_] => true,
        [luma, cb, cr] => {
            matches!(luma.sampling, (1 | 2, 1 | 2))
                && [cb.sampling, cr.sampling] == [(1, 1); 2]
                && luma.id != b'R'
        }
        _ => false,
    };
    let says_rgb = |(marker, body): (u8, Region)| marker == ADOBE && matches!(body.u8(11), Ok(0));
    is_usual
        && matches!(frame.process, BASELINE | EXTENDED | PROGRESSIVE)
        && frame.precision == 8
        && segments(file).any(|(marker, _)| marker == HUFFMAN_TABLES)
        && (frame.components.len() == 1 || !segments(file).any(says_rgb))
}

/// The bytes of the blocks and of the planes.
pub fn memory(frame: &Frame) -> u64 {
    frame.samples() / 64 * (size_of::<Block>() as u64 + 4)
}

/// `divisor` is 4 or 8. A file that breaks off shows what came before, and is grey after that.
pub fn decode(bytes: &[u8], frame: &Frame, divisor: u32) -> Outcome<Yuv> {
    let mut decoder = Decoder::new(frame, divisor);
    let mut rest = Region::of(bytes);
    let mut scans = 0;
    for _ in 0..MAX_SEGMENTS {
        let Some((marker, body)) = next_segment(&mut rest).filter(|_| scans < MAX_SCANS) else {
            break;
        };
        let read = match marker {
            QUANTISATION_TABLES => decoder.read_quantisation(body),
            HUFFMAN_TABLES => decoder.read_tables(body),
            RESTART_INTERVAL => body
                .u16(0)
                .map(|units| decoder.restart_interval = units.into()),
            START_OF_SCAN => decoder
                .read_scan(body, &bytes[rest.start() as usize..])
                .map(|left| {
                    rest = rest.skip(rest.len() - left.len() as u64);
                    scans += 1;
                }),
            _ => Ok(()),
        };
        if read.is_err() && scans > 0 {
            break;
        }
        read?;
    }
    if scans == 0 {
        return Err(Fault::broken("it has no pixels"));
    }
    let luma = &decoder.layers[0];
    let is_halved = |sampling| {
        decoder
            .layers
            .last()
            .is_some_and(|chroma| sampling * luma.side > chroma.side)
    };
    Ok(Yuv {
        size: frame.size.divided(divisor),
        depth: 8,
        halved: (
            is_halved(luma.component.sampling.0),
            is_halved(luma.component.sampling.1),
        ),
        planes: decoder.layers.iter().map(Layer::plane).collect(),
        cicp: Cicp {
            full_range: true,
            ..Cicp::default()
        },
    })
}

/// The blocks of one component.
pub struct Layer {
    component: Component,
    /// In rows of `stride`, which includes the padding of an interleaved scan.
    pub blocks: Vec<Block>,
    pub stride: usize,
    /// How many blocks across and down a scan of this component alone has.
    extent: (usize, usize),
    /// How many pixels across a block becomes: 1 or 2.
    pub side: usize,
    steps: [f32; KEPT as usize],
}

impl Layer {
    fn plane(&self) -> Plane {
        // Each wave's mean over a half or a quarter of the block, times the transform's scale.
        let [mean, across, down, _, both] = self.steps;
        let (mean, across, down, both) =
            (mean / 8.0, across * 0.1133, down * 0.1133, both * 0.1026);
        let level = |block: &Block| f32::from(block[0]) * mean + 128.5;
        if self.side == 1 {
            let pixels: Vec<u8> = self.blocks.iter().map(|block| level(block) as u8).collect();
            return Plane::of_bytes(pixels, self.stride);
        }
        let mut pairs: Vec<[u8; 2]> = Vec::with_capacity(self.blocks.len() * 2);
        for row in self.blocks.chunks(self.stride) {
            for (down, both) in [(down, both), (-down, -both)] {
                pairs.extend(row.iter().map(|block| {
                    let middle = level(block) + f32::from(block[2]) * down;
                    let slope = f32::from(block[1]) * across + f32::from(block[4]) * both;
                    [(middle + slope) as u8, (middle - slope) as u8]
                }));
            }
        }
        Plane::of_bytes(pairs.into_flattened(), self.stride * 2)
    }
}

struct Decoder {
    layers: Vec<Layer>,
    /// How many units across and down an interleaved scan has.
    units: (usize, usize),
    is_progressive: bool,
    quantisation: [[f32; KEPT as usize]; 4],
    /// Four for means, then four for waves.
    tables: [Option<Table>; 8],
    restart_interval: usize,
}

impl Decoder {
    fn new(frame: &Frame, divisor: u32) -> Self {
        let (width, height) = (frame.size.width as usize, frame.size.height as usize);
        let most = frame.components[0].sampling;
        let units = (width.div_ceil(8 * most.0), height.div_ceil(8 * most.1));
        let layer = |&component: &Component| {
            let (across, down) = component.sampling;
            Layer {
                component,
                blocks: vec![Block::default(); units.0 * across * units.1 * down],
                stride: units.0 * across,
                extent: (
                    (width * across).div_ceil(8 * most.0),
                    (height * down).div_ceil(8 * most.1),
                ),
                side: if divisor == 4 || (across < most.0 && down < most.1) {
                    2
                } else {
                    1
                },
                steps: Default::default(),
            }
        };
        Self {
            layers: frame.components.iter().map(layer).collect(),
            units,
            is_progressive: frame.process == PROGRESSIVE,
            quantisation: Default::default(),
            tables: Default::default(),
            restart_interval: 0,
        }
    }

    fn read_quantisation(&mut self, mut body: Region) -> Outcome<()> {
        while let Ok(id) = body.u8(0) {
            let is_wide = id >> 4 != 0;
            for (at, step) in (0..).zip(&mut self.quantisation[usize::from(id & 3)]) {
                *step = if is_wide {
                    body.u16(1 + 2 * at)?.into()
                } else {
                    body.u8(1 + at)?.into()
                };
            }
            body = body.skip(if is_wide { 129 } else { 65 });
        }
        Ok(())
    }

    fn read_tables(&mut self, mut body: Region) -> Outcome<()> {
        for _ in 0..self.tables.len() {
            let (Ok(id), Ok(counts)) = (body.u8(0), body.array(1)) else {
                break;
            };
            let count = counts.iter().copied().map(u64::from).sum();
            let table = Table::new(counts, &body.skip(17).take(count).load()?)?;
            self.tables[usize::from((id >> 4 & 1) * 4 + (id & 3))] = Some(table);
            body = body.skip(17 + count);
        }
        Ok(())
    }

    /// Decodes a scan, or skips one that would not show. Returns what follows it.
    fn read_scan<'a>(&mut self, header: Region, mut data: &'a [u8]) -> Outcome<&'a [u8]> {
        let count = u64::from(header.u8(0)?);
        let [first, last, precision] = header.array(1 + 2 * count)?;
        let (is_refinement, shift) = (precision >> 4 != 0, precision & 15);
        let pass = match first {
            _ if !self.is_progressive => Pass::Whole,
            0 if is_refinement => Pass::MeanBits { shift },
            0 => Pass::Means { shift },
            // Refining a wave adds only a last bit to it, and needs all the block's other waves.
            _ if is_refinement || first >= KEPT => Pass::Unseen,
            _ => Pass::Waves {
                first,
                last: last.min(63),
                shift,
            },
        };
        let mut parts = Vec::new();
        let mut unused: Vec<&mut Layer> = self.layers.iter_mut().collect();
        for [id, tables] in (0..count).map_while(|index| header.array(1 + 2 * index).ok()) {
            let at = unused
                .iter()
                .position(|layer| layer.component.id == id)
                .required("a component")?;
            let layer = unused.remove(at);
            layer.steps = self.quantisation[usize::from(layer.component.quantisation_table & 3)];
            let (means, waves) = (
                &self.tables[usize::from(tables >> 4 & 3)],
                &self.tables[usize::from(4 + (tables & 3))],
            );
            // A progressive scan names both tables, but needs only one.
            let (means, waves) = means
                .as_ref()
                .or(waves.as_ref())
                .zip(waves.as_ref().or(means.as_ref()))
                .required("a Huffman table")?;
            let sampling = if count == 1 {
                (1, 1)
            } else {
                layer.component.sampling
            };
            parts.push(Part::new(layer, sampling, means, waves));
        }
        let (across, down) = if let [only] = &parts[..] {
            only.layer.extent
        } else {
            self.units
        };
        let total = if matches!(pass, Pass::Unseen) {
            0
        } else {
            across * down
        };
        let interval = if self.restart_interval == 0 {
            total
        } else {
            self.restart_interval
        };
        let (mut bits, mut index) = (Bits::default(), 0);
        loop {
            let restart = bits.refill(&mut data);
            let units = (index * interval).min(total)..((index + 1) * interval).min(total);
            read_interval(
                &mut parts,
                pass,
                &mut bits,
                units.map(|unit| (unit % across, unit / across)),
            );
            // The markers count to eight, so that a damaged file finds its place again.
            let Some(number) = restart else {
                return Ok(data);
            };
            index += 1 + usize::from(number).wrapping_sub(index) % 8;
        }
    }
}
