//! GIF: its frames are counted without being unpacked, and the first is decoded.

use std::io::{self, Read};

use gif::{ColorOutput, DecodeOptions, Decoder, Frame};

use super::{Decoded, Extras, Header, Motion, Place, Reader};
use crate::{
    media::{
        fault::{Outcome, Required},
        metadata::Metadata,
        raster::{Colour, Layout, Shrinker, Size},
        source::Region,
        truncation::{Seekable, bytes_at},
    },
    model::Format,
};

fn open(file: Region<'_>, unpack: bool) -> Outcome<Decoder<impl Read>> {
    let mut options = DecodeOptions::new();
    options.set_color_output(ColorOutput::Indexed);
    options.allow_unknown_blocks(true);
    options.skip_frame_decoding(!unpack);
    Ok(options.read_info(file.reader())?)
}

/// Browsers enlarge a screen that is too small for the first frame.
fn canvas(screen: Size, first: &Frame) -> Size {
    let right = u32::from(first.left) + u32::from(first.width);
    let bottom = u32::from(first.top) + u32::from(first.height);
    Size::new(screen.width.max(right), screen.height.max(bottom))
}

pub const READER: Reader = Reader {
    sniff,
    end: Some(end),
    header,
    decode,
    place: Place::Here,
    extras: Extras::NONE,
};

fn sniff(head: &[u8]) -> Option<Format> {
    (head.starts_with(b"GIF87a") || head.starts_with(b"GIF89a")).then_some(Format::Gif)
}

fn end(file: &mut dyn Seekable, size: u64) -> io::Result<u64> {
    bytes_at(file, size.saturating_sub(1)).map(|[last]| size + u64::from(last != b';'))
}

fn header(file: Region) -> Outcome<Header> {
    let mut decoder = open(file, false)?;
    let screen = Size::new(decoder.width(), decoder.height());
    let mut size = None;
    let mut motion = Motion::default();
    // A file that breaks off has the frames that came before.
    while let Ok(Some(frame)) = decoder.next_frame_info() {
        size = size.or(Some(canvas(screen, frame)));
        motion.add_frame(u32::from(frame.delay) * 10)?;
    }
    let size = size.required("a frame")?;
    let mut metadata = Metadata {
        has_icc_profile: decoder.icc_profile().is_some(),
        ..Metadata::default()
    };
    metadata.add_xmp(Region::of(decoder.xmp_metadata().unwrap_or_default()));
    Ok(Header {
        size,
        motion: motion.unless_still(),
        metadata,
        memory: size.pixels(),
        ..Header::default()
    })
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let mut decoder = open(file, true)?;
    let screen = Size::new(decoder.width(), decoder.height());
    let frame = decoder.next_frame_info()?.required("a frame")?.clone();
    let mut palette = [[0, 0, 0, u8::MAX]; 256];
    for (entry, rgb) in palette.iter_mut().zip(decoder.palette()?.chunks_exact(3)) {
        entry[..3].copy_from_slice(rgb);
    }
    if let Some(index) = frame.transparent {
        palette[usize::from(index)] = [0; 4];
    }
    let mut indices = vec![0; decoder.buffer_size()];
    // A frame that breaks off still shows what came before.
    let _ = decoder.read_into_buffer(&mut indices);

    let size = canvas(screen, &frame);
    let mut shrinker = Shrinker::new(size, Layout::Rgba, wanted);
    let mut lines = indices.chunks(usize::from(frame.width).max(1));
    for y in 0..size.height {
        let mut row = vec![[0; 4]; size.width as usize];
        let line = if y < frame.top.into() {
            None
        } else {
            lines.next()
        };
        for (pixel, &index) in row[frame.left.into()..]
            .iter_mut()
            .zip(line.unwrap_or_default())
        {
            *pixel = palette[usize::from(index)];
        }
        shrinker.push(row.as_flattened())?;
    }
    let colour = Colour::from_icc(decoder.icc_profile().map(Vec::from));
    Ok(Decoded {
        raster: shrinker.finish()?,
        colour,
    })
}
