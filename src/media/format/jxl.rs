//! JPEG XL, as a bare stream or in its container. The decoder turns the picture upright itself.

use std::io::Read;

use jxl::api::{
    AlphaMode, Event, ExtraChannel, JxlBasicInfo, JxlBitstreamInput, JxlColorEncoding,
    JxlColorProfile, JxlColorType, JxlDecoder, JxlDecoderOptions, JxlOutputBuffer, JxlPixelFormat,
    JxlPrimaries, JxlTransferFunction,
};

use super::{
    Decoded, Extras, Header, Motion, Place, Reader,
    atom::{Name, atoms},
};
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        limits::{self, MAX_BLOCK},
        metadata::Metadata,
        raster::{Cicp, Colour, Layout, Shrinker, Size},
        source::Region,
    },
    model::Format,
};

/// Decodes up to the next event.
fn step(
    decoder: &mut JxlDecoder,
    input: &mut impl JxlBitstreamInput,
    into: Option<&mut [JxlOutputBuffer]>,
) -> Outcome<Event> {
    match decoder.process(input, into, None)? {
        Event::NeedMoreInput { .. } => Err(Fault::broken("it is cut short")),
        event => Ok(event),
    }
}

fn open(
    input: &mut impl JxlBitstreamInput,
    headers_only: bool,
) -> Outcome<(JxlDecoder, JxlBasicInfo, Size)> {
    let mut options = JxlDecoderOptions::default();
    options.scan_frames_only = headers_only;
    options.alpha_mode = AlphaMode::Unpremultiplied;
    let mut decoder = JxlDecoder::new(options);
    step(&mut decoder, input, None)?;
    let info = decoder.basic_info().required("a header")?.clone();
    let size = Size::new(u32::try_from(info.size.0)?, u32::try_from(info.size.1)?);
    Ok((decoder, info, limits::check_size(size)?))
}

fn layout(decoder: &JxlDecoder, info: &JxlBasicInfo) -> (Layout, JxlColorType) {
    let is_grey = decoder
        .embedded_color_profile()
        .is_some_and(|profile| profile.channels() == 1);
    match (
        is_grey,
        info.extra_channels
            .iter()
            .any(|channel| channel.ec_type == ExtraChannel::Alpha),
    ) {
        (true, false) => (Layout::Grey, JxlColorType::Grayscale),
        (true, true) => (Layout::GreyAlpha, JxlColorType::GrayscaleAlpha),
        (false, false) => (Layout::Rgb, JxlColorType::Rgb),
        (false, true) => (Layout::Rgba, JxlColorType::Rgba),
    }
}

pub const READER: Reader = Reader {
    sniff,
    end: None,
    header,
    decode,
    place: Place::Child,
    extras: Extras::NONE,
};

fn sniff(head: &[u8]) -> Option<Format> {
    (head.starts_with(b"\xFF\x0A") || head.starts_with(b"\0\0\0\x0CJXL \r\n\x87\n"))
        .then_some(Format::Jxl)
}

fn header(file: Region) -> Outcome<Header> {
    let mut input = file.reader();
    let (mut decoder, info, size) = open(&mut input, true)?;
    let mut motion = Motion::default();
    // A file that breaks off has the frames that came before.
    while info.animation.is_some()
        && step(&mut decoder, &mut input, None).is_ok_and(|event| event != Event::Complete)
    {
        for frame in &decoder.scanned_frames()[motion.frames as usize..] {
            motion.add_frame(frame.duration_ms.round() as u32)?;
        }
    }
    let has_icc_profile = matches!(
        decoder.embedded_color_profile(),
        Some(JxlColorProfile::Icc(_))
    );
    let mut metadata = Metadata {
        has_icc_profile,
        ..Metadata::default()
    };
    if let Some(block) = metadata_box(file, b"Exif") {
        let block = Region::of(&block);
        metadata.add_exif(block.skip(4).skip(block.u32(0).unwrap_or(0).into()));
    }
    if let Some(packet) = metadata_box(file, b"xml ") {
        metadata.add_xmp(Region::of(&packet));
    }
    let memory = (16 << 20) + size.pixels() * 6;
    Ok(Header {
        size,
        motion: motion.unless_still(),
        metadata,
        memory,
        ..Header::default()
    })
}

/// The body of a box of the container, which may be packed with Brotli.
fn metadata_box(file: Region, name: &Name) -> Option<Vec<u8>> {
    let mut boxes = atoms(file).filter(|_| file.starts_with(b"\0"));
    let found = boxes.find(|atom| {
        atom.name == *name || (&atom.name == b"brob" && atom.body.starts_with(name))
    })?;
    if found.name == *name {
        return found.body.load().ok().map(Vec::from);
    }
    let mut body = Vec::new();
    let unpacked = brotli_decompressor::Decompressor::new(found.body.skip(4).reader(), 4096);
    unpacked.take(MAX_BLOCK).read_to_end(&mut body).ok()?;
    Some(body)
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let mut input = file.reader();
    let (mut decoder, info, size) = open(&mut input, false)?;
    let (layout, color_type) = layout(&decoder, &info);
    decoder.set_pixel_format(JxlPixelFormat {
        color_type,
        ..JxlPixelFormat::rgb8(info.extra_channels.len())
    })?;
    let colour = decoder
        .output_color_profile()
        .map(colour)
        .unwrap_or_default();
    let row_len = size.width as usize * layout.channels();
    let mut pixels = vec![0; row_len * size.height as usize];
    let mut output = [JxlOutputBuffer::new(
        &mut pixels,
        size.height as usize,
        row_len,
    )];
    while step(&mut decoder, &mut input, Some(&mut output))? == Event::FrameHeader {}
    drop(decoder);
    Ok(Decoded {
        raster: Shrinker::shrink(size, layout, pixels, wanted)?,
        colour,
    })
}

fn colour(profile: &JxlColorProfile) -> Colour {
    let JxlColorProfile::Simple(JxlColorEncoding::RgbColorSpace {
        primaries,
        transfer_function,
        ..
    }) = profile
    else {
        return described_by_profile(profile);
    };
    let primaries = match primaries {
        JxlPrimaries::SRGB => 1,
        JxlPrimaries::BT2100 => 9,
        JxlPrimaries::P3 => 12,
        _ => return described_by_profile(profile),
    };
    let transfer = match transfer_function {
        JxlTransferFunction::SRGB => 13,
        JxlTransferFunction::PQ => 16,
        JxlTransferFunction::HLG => 18,
        _ => return described_by_profile(profile),
    };
    Cicp {
        primaries,
        transfer,
        ..Cicp::default()
    }
    .colour()
}

fn described_by_profile(profile: &JxlColorProfile) -> Colour {
    Colour::from_icc(profile.try_as_icc().map(|icc| icc.into_owned()))
}
