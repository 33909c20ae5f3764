//! Choosing and decoding the frame that stands for a video, whatever its container.

#[cfg_attr(target_arch = "arm", path = "no_av1.rs")]
mod av1;
mod h264;
mod hevc;
mod vpx;

pub use av1::Av1;
pub use h264::{h264_key_frame, h264_size};
pub use hevc::hevc_picture;

use super::{Decoded, jpeg};
use crate::media::fault::{Fault, Outcome, Required};
use crate::media::raster::{Cicp, Size, Yuv};
use crate::media::source::Region;

/// A frame with less [contrast](Yuv::contrast) shows nothing, like the start of a fade.
const BLANK: f32 = 4.0;
/// How many frames in a row, and how many pixels in all, are decoded after a blank first frame.
const OPENING_FRAMES: usize = 90;
const OPENING_PIXELS: u64 = 100_000_000;
/// How many key frames are tried after those, and how far into the video they are looked for.
const LATER_KEYS: usize = 5;
const FURTHEST_FRAME: usize = 20_000;
/// A fade is over once this many frames have brought no more contrast.
const PATIENCE: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Codec {
    H264,
    /// With start codes before its units, and its settings among them.
    H264Stream,
    Hevc,
    Vp8,
    Vp9,
    Av1,
    Jpeg,
}

/// What a container says of its video track.
pub struct Stream<'a> {
    pub codec: Codec,
    pub settings: Region<'a>,
    /// Bytes that the container has cut from the start of every frame.
    pub stripped: Region<'a>,
    pub cicp: Cicp,
}

impl Stream<'_> {
    /// For a codec whose frames need nothing from their container.
    pub fn bare(codec: Codec) -> Self {
        Self {
            codec,
            settings: Region::of(&[]),
            stripped: Region::of(&[]),
            cicp: Cicp::default(),
        }
    }
}

/// One coded frame.
pub struct Sample<'a> {
    pub data: Region<'a>,
    /// Whether it can be decoded without those before it.
    pub is_key: bool,
}

pub trait Decoder {
    /// Takes the next coded frame, and gives a decoded one unless none is to be shown yet.
    fn decode(&mut self, data: Vec<u8>) -> Outcome<Option<Yuv>>;
}

pub fn unknown_codec() -> Fault {
    Fault::unsupported("its codec needs ffmpeg")
}

/// An estimate of what a decoder needs for a frame and its references.
pub fn memory(coded: Size) -> u64 {
    (16 << 20) + coded.pixels() * 12
}

/// The size at which a video is shown, given the width of a pixel over its height.
pub fn stretched(coded: Size, pixel_shape: f64) -> Size {
    let pixel_shape = if (0.1..10.0).contains(&pixel_shape) {
        pixel_shape
    } else {
        1.0
    };
    Size::new(
        (f64::from(coded.width) * pixel_shape).round() as u32,
        coded.height,
    )
}

/// The first frame, unless it is blank. Then it is the one at which the picture has faded in.
pub fn poster<'a>(
    stream: &Stream,
    samples: impl Iterator<Item = Sample<'a>>,
    wanted: Size,
) -> Outcome<Decoded> {
    let mut samples = samples
        .take(FURTHEST_FRAME)
        .skip_while(|sample| !sample.is_key);
    let settings = stream.settings.load()?;
    // The decoders of HEVC and VP8 know only key frames.
    let (decoder, follows_motion): (Box<dyn Decoder>, bool) = match stream.codec {
        Codec::Jpeg => return jpeg::decode(samples.next().required("a frame")?.data, wanted),
        Codec::H264 => (Box::new(h264::H264::new(&settings)?), true),
        Codec::H264Stream => (Box::new(h264::H264::for_stream()), true),
        Codec::Hevc => (Box::new(hevc::Hevc::new(&settings)?), false),
        Codec::Vp8 => (Box::new(vpx::Vp8), false),
        Codec::Vp9 => (Box::new(vpx::Vp9::default()), true),
        Codec::Av1 => (Box::new(Av1::new(&settings)?), true),
    };
    let mut frame = choose(decoder, follows_motion, stream.stripped, samples)?;
    // Players take a video that does not say to be BT.709 if it is HD, and BT.601 if not.
    let is_hd = frame.size.width >= 1280 || frame.size.height > 576;
    let customary = Cicp {
        matrix: if is_hd { 1 } else { 6 },
        ..Cicp::default()
    };
    frame.cicp = stream.cicp.or(frame.cicp).or(customary);
    Ok(Decoded {
        raster: frame.to_raster(wanted)?,
        colour: frame.cicp.colour(),
    })
}

struct Candidate {
    frame: Yuv,
    contrast: f32,
    index: usize,
}

fn choose<'a>(
    mut decoder: Box<dyn Decoder>,
    mut follows_motion: bool,
    stripped: Region,
    samples: impl Iterator<Item = Sample<'a>>,
) -> Outcome<Yuv> {
    let stripped = stripped.load()?;
    let mut best: Option<Candidate> = None;
    let mut failure = Fault::broken("it has no frames");
    let (mut pixels, mut later_keys) = (0, 0);
    for (index, sample) in samples.enumerate() {
        let has_settled = |best: &Candidate| best.index == 0 || index > best.index + PATIENCE;
        if best
            .as_ref()
            .is_some_and(|best| best.contrast >= BLANK && has_settled(best))
            || later_keys > LATER_KEYS
        {
            break;
        }
        follows_motion &= index < OPENING_FRAMES && pixels < OPENING_PIXELS;
        if !follows_motion && !sample.is_key {
            continue;
        }
        later_keys += usize::from(!follows_motion);
        match sample
            .data
            .load()
            .and_then(|data| decoder.decode([&*stripped, &*data].concat()))
        {
            Ok(Some(frame)) => {
                pixels += frame.size.pixels();
                let contrast = frame.contrast();
                if best
                    .as_ref()
                    .is_none_or(|best| contrast > best.contrast * 1.02)
                {
                    best = Some(Candidate {
                        frame,
                        contrast,
                        index,
                    });
                }
            }
            Ok(None) => {}
            Err(fault) => (failure, follows_motion) = (fault, false),
        }
    }
    best.map(|best| best.frame).ok_or(failure)
}
