//! Photoshop documents, by the merged picture at their end, which is read a row at a time.

use super::{Decoded, Extras, Header, Place, Reader};
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        metadata::{Metadata, photoshop_resource},
        raster::{Colour, Layout, Shrinker, Size},
        sniff::has,
        source::Region,
    },
    model::Format,
};

pub const READER: Reader = Reader {
    sniff,
    end: None,
    header,
    decode,
    place: Place::Child,
    extras: Extras::NONE,
};

const EXIF: u16 = 0x0422;
const XMP: u16 = 0x0424;
const ICC_PROFILE: u16 = 0x040f;

fn sniff(head: &[u8]) -> Option<Format> {
    (has(head, 0, b"8BPS\0\x01") || has(head, 0, b"8BPS\0\x02")).then_some(Format::Psd)
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Bitmap,
    Grey,
    Indexed,
    Rgb,
    Cmyk,
}

struct Document<'a> {
    /// PSB, whose lengths are twice as wide.
    is_large: bool,
    channels: u64,
    size: Size,
    depth: u16,
    mode: Mode,
    palette: Region<'a>,
    resources: Region<'a>,
    /// Whether the channel after the colours is the merged picture's transparency.
    has_alpha: bool,
    picture: Region<'a>,
}

impl<'a> Document<'a> {
    fn open(file: Region<'a>) -> Outcome<Self> {
        let is_large = file.u16(4)? == 2;
        let section = |at: Region<'a>, is_wide: bool| -> Outcome<_> {
            let (len, body) = if is_wide {
                (at.u64(0)?, at.skip(8))
            } else {
                (at.u32(0)?.into(), at.skip(4))
            };
            Ok((body.take(len), body.skip(len)))
        };
        let (palette, rest) = section(file.skip(26), false)?;
        let (resources, rest) = section(rest, false)?;
        let (layers, picture) = section(rest, is_large).unwrap_or((rest.take(0), rest.take(0)));
        let layer_count = section(layers, is_large).and_then(|(list, _)| list.u16(0));
        let mode = match file.u16(24)? {
            0 => Mode::Bitmap,
            2 => Mode::Indexed,
            3 => Mode::Rgb,
            4 => Mode::Cmyk,
            // Duotone and Lab have their lightness first too.
            _ => Mode::Grey,
        };
        let channels = file.u16(12)?.into();
        Ok(Self {
            is_large,
            channels,
            size: Size::new(file.u32(18)?, file.u32(14)?),
            depth: file.u16(22)?,
            mode,
            palette,
            resources,
            has_alpha: mode == Mode::Rgb
                && channels > 3
                && layer_count.is_ok_and(|it| it >= 0x8000),
            picture,
        })
    }

    /// Where each row of each channel lies, and whether they are packed.
    fn rows(&self) -> Outcome<(Vec<Region<'a>>, bool)> {
        let count = self.channels.min(56) * u64::from(self.size.height);
        let is_packed = match self.picture.u16(0)? {
            0 => false,
            1 => true,
            _ => {
                return Err(Fault::unsupported(
                    "its merged picture has a rare compression",
                ));
            }
        };
        let (table, width) = (self.picture.skip(2), if self.is_large { 4 } else { 2 });
        let mut rest = table.skip(if is_packed { count * width } else { 0 });
        let next = |index| -> Outcome<_> {
            let len = match (is_packed, self.is_large) {
                (false, _) => self.row_len() as u64,
                (true, false) => table.u16(2 * index)?.into(),
                (true, true) => table.u32(4 * index)?.into(),
            };
            let row = rest.take(len);
            rest = rest.skip(len);
            Ok(row)
        };
        Ok((
            (0..count.min(4 * u64::from(self.size.height)))
                .map(next)
                .collect::<Outcome<_>>()?,
            is_packed,
        ))
    }

    fn row_len(&self) -> usize {
        (self.size.width as usize * usize::from(self.depth)).div_ceil(8)
    }

    /// One row of one channel, with a byte to a sample.
    fn samples(&self, row: Region, is_packed: bool) -> Outcome<Vec<u8>> {
        let bytes = row.load()?;
        let bytes = if is_packed {
            unpack(&bytes, self.row_len())
        } else {
            bytes.into_owned()
        };
        if bytes.len() != self.row_len() {
            return Err(Fault::broken("it is cut short"));
        }
        Ok(match self.depth {
            1 => (0..self.size.width as usize)
                .map(|x| {
                    if bytes[x / 8] << (x % 8) & 0x80 == 0 {
                        255
                    } else {
                        0
                    }
                })
                .collect(),
            8 => bytes,
            16 => bytes.into_iter().step_by(2).collect(),
            32 => bytes
                .as_chunks()
                .0
                .iter()
                .map(|&it| (f32::from_be_bytes(it).powf(1.0 / 2.2) * 255.0) as u8)
                .collect(),
            _ => return Err(Fault::broken("its depth is unknown")),
        })
    }
}

/// PackBits, up to `len` bytes.
fn unpack(mut packed: &[u8], len: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(len);
    while let [count, rest @ ..] = packed
        && bytes.len() < len
    {
        let (taken, times) = match *count {
            0..128 => (usize::from(*count) + 1, 1),
            128 => (0, 0),
            _ => (1, 257 - usize::from(*count)),
        };
        let (run, rest) = rest.split_at(taken.min(rest.len()));
        (0..times).for_each(|_| bytes.extend(run));
        packed = rest;
    }
    bytes.truncate(len);
    bytes
}

fn header(file: Region) -> Outcome<Header> {
    let document = Document::open(file)?;
    let resource = |id| photoshop_resource(document.resources, id).ok().flatten();
    let mut metadata = Metadata {
        has_icc_profile: resource(ICC_PROFILE).is_some(),
        ..Metadata::default()
    };
    resource(EXIF)
        .into_iter()
        .for_each(|it| metadata.add_exif(it));
    resource(XMP)
        .into_iter()
        .for_each(|it| metadata.add_xmp(it));
    metadata.add_iptc(document.resources);
    Ok(Header {
        size: document.size,
        metadata,
        memory: 16 << 20,
        ..Header::default()
    })
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let document = Document::open(file)?;
    let Document {
        size,
        mode,
        has_alpha,
        ..
    } = document;
    let ((rows, is_packed), palette) = (document.rows()?, document.palette.take(768).load()?);
    let used = match mode {
        Mode::Rgb => 3 + usize::from(has_alpha),
        Mode::Cmyk => 4,
        _ => 1,
    };
    let mut shrinker = Shrinker::new(size, Layout::Rgba, wanted);
    for y in 0..size.height as usize {
        let row = |channel| {
            document.samples(
                *rows
                    .get(channel * size.height as usize + y)
                    .required("a channel")?,
                is_packed,
            )
        };
        let channels = (0..used).map(row).collect::<Outcome<Vec<_>>>()?;
        let pixel = |x: usize| {
            let at = |channel: usize| channels[channel][x];
            let [r, g, b] = [0, 1, 2].map(|colour| match mode {
                Mode::Bitmap | Mode::Grey => at(0),
                Mode::Indexed => palette
                    .get(256 * colour + usize::from(at(0)))
                    .copied()
                    .unwrap_or(0),
                Mode::Rgb => at(colour),
                // Inks are stored inverted.
                Mode::Cmyk => (u16::from(at(colour)) * u16::from(at(3)) / 255) as u8,
            });
            [r, g, b, if has_alpha { at(3) } else { 255 }]
        };
        shrinker.push(Vec::from_iter((0..size.width as usize).map(pixel)).as_flattened())?;
    }
    let profile = photoshop_resource(document.resources, ICC_PROFILE)
        .ok()
        .flatten()
        .filter(|_| mode == Mode::Rgb);
    Ok(Decoded {
        raster: shrinker.finish()?,
        colour: Colour::from_icc(profile.and_then(|it| it.load().ok()).map(Vec::from)),
    })
}
