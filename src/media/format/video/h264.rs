//! H.264, in 8 or 10 bits, 4:2:0 or 4:2:2, progressive or interlaced.

use h264_reader::{nal::sps::SeqParameterSet, rbsp::BitReader};
use rust_h264::nal::{NalUnit, NalUnitType, parse_avcc, parse_avcc_config, parse_sps_info};
use rust_h264::{
    decoder::{ChromaFormat, Frame},
    nal::parse_annex_b,
};

use super::{Decoder, stretched};
use crate::media::{
    fault::{Fault, Outcome},
    raster::{Cicp, Plane, Size, Yuv},
};

pub struct H264 {
    decoder: rust_h264::decoder::Decoder,
    /// The bytes in the length before each unit. `None` if they have start codes.
    length_len: Option<usize>,
    cicp: Cicp,
}

impl H264 {
    /// From the body of an `avcC` box.
    pub fn new(settings: &[u8]) -> Outcome<Self> {
        let config = parse_avcc_config(settings).map_err(Fault::broken)?;
        let mut h264 = Self {
            decoder: Default::default(),
            length_len: Some(config.length_size),
            cicp: Cicp::default(),
        };
        for set in config.sps_nals.iter().chain(&config.pps_nals) {
            h264.push(set)?;
        }
        Ok(h264)
    }

    pub fn for_stream() -> Self {
        Self {
            decoder: Default::default(),
            length_len: None,
            cicp: Cicp::default(),
        }
    }

    fn push(&mut self, unit: &NalUnit) -> Outcome<Option<Frame>> {
        if unit.nal_unit_type == NalUnitType::Sps {
            let info = parse_sps_info(unit)?;
            self.cicp = Cicp {
                primaries: info.primaries.into(),
                transfer: info.transfer.into(),
                matrix: info.matrix.into(),
                full_range: info.full_range,
            };
        }
        Ok(self.decoder.decode_nal(unit)?)
    }
}

impl Decoder for H264 {
    fn decode(&mut self, data: Vec<u8>) -> Outcome<Option<Yuv>> {
        let mut earlier = None;
        let units = match self.length_len {
            Some(len) => parse_avcc(&data, len),
            None => parse_annex_b(&data),
        };
        for unit in units {
            earlier = self.push(&unit)?.or(earlier);
        }
        Ok(self.decoder.flush().or(earlier).map(|frame| {
            let (width, chroma_width) = (frame.width as usize, frame.chroma_width() as usize);
            Yuv {
                size: Size::new(frame.width, frame.height),
                depth: frame.bit_depth,
                halved: (true, frame.chroma_format == ChromaFormat::Yuv420),
                planes: vec![
                    Plane::of_bytes(frame.y, width),
                    Plane::of_bytes(frame.u, chroma_width),
                    Plane::of_bytes(frame.v, chroma_width),
                ],
                cicp: self.cicp,
            }
        }))
    }
}

/// Whether a coded frame with start codes brings its settings, as one does where playing can begin.
pub fn h264_key_frame(data: &[u8]) -> bool {
    parse_annex_b(data)
        .iter()
        .any(|it| it.nal_unit_type == NalUnitType::Sps)
}

/// The size at which such a frame is shown.
pub fn h264_size(data: &[u8]) -> Option<Size> {
    let units = parse_annex_b(data);
    let unit = units
        .iter()
        .find(|it| it.nal_unit_type == NalUnitType::Sps)?;
    let settings = SeqParameterSet::from_bits(BitReader::new(&unit.rbsp[..])).ok()?;
    let (width, height) = settings.pixel_dimensions().ok()?;
    let shape = settings
        .vui_parameters
        .and_then(|it| it.aspect_ratio_info?.get());
    let shape = shape.map_or(1.0, |(wide, high)| f64::from(wide) / f64::from(high));
    Some(stretched(Size { width, height }, shape))
}
