//! H.264, in 8 or 10 bits, 4:2:0 or 4:2:2, progressive or interlaced.

use rust_h264::decoder::{ChromaFormat, Frame};
use rust_h264::nal::{NalUnit, NalUnitType, parse_avcc, parse_avcc_config, parse_sps_info};

use super::Decoder;
use crate::media::fault::{Fault, Outcome};
use crate::media::raster::{Cicp, Plane, Size, Yuv};

pub struct H264 {
    decoder: rust_h264::decoder::Decoder,
    /// The bytes in the length before each unit.
    length_len: usize,
    cicp: Cicp,
}

impl H264 {
    /// From the body of an `avcC` box.
    pub fn new(settings: &[u8]) -> Outcome<Self> {
        let config = parse_avcc_config(settings).map_err(Fault::broken)?;
        let mut h264 = Self {
            decoder: Default::default(),
            length_len: config.length_size,
            cicp: Cicp::default(),
        };
        for set in config.sps_nals.iter().chain(&config.pps_nals) {
            h264.push(set)?;
        }
        Ok(h264)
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
        for unit in parse_avcc(&data, self.length_len) {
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
