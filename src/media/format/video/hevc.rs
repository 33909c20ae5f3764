//! HEVC key frames, for videos and for the tiles of HEIC pictures.

use heifer::heifer_hevc_dec::decoder::{DecodeOptions, decode_picture};
use heifer::heifer_hevc_dec::nal::{NalUnit, split_annex_b};
use heifer::heifer_hevc_dec::params::ParameterSets;
use heifer::heifer_isobmff::boxes::HevcConfig;

use super::Decoder;
use crate::media::fault::Outcome;
use crate::media::raster::{Cicp, Plane, Samples, Size, Yuv};

const START_CODE: &[u8] = &[0, 0, 0, 1];

/// Containers put a length before each unit, where the decoder wants a start code.
fn units(mut data: &[u8], length_len: usize) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let length = data.split_off(..length_len)?;
        data.split_off(
            ..length
                .iter()
                .fold(0, |length, &byte| length << 8 | usize::from(byte)),
        )
    })
}

pub struct Hevc(HevcConfig);

impl Hevc {
    /// From the body of an `hvcC` box.
    pub fn new(settings: &[u8]) -> Outcome<Self> {
        Ok(Self(HevcConfig::parse(settings)?))
    }
}

impl Decoder for Hevc {
    fn decode(&mut self, data: Vec<u8>) -> Outcome<Option<Yuv>> {
        hevc_picture(&self.0, &data).map(Some)
    }
}

pub fn hevc_picture(config: &HevcConfig, data: &[u8]) -> Outcome<Yuv> {
    // Other layers hold a second eye, or transparency.
    let is_base_layer =
        |unit: &&[u8]| matches!(unit, [high, low, ..] if high & 1 == 0 && low >> 3 == 0);
    let sets = config.nal_units.iter().map(Vec::as_slice);
    let all = sets.chain(units(data, usize::from(config.nal_length_size).clamp(1, 4)));
    let pieces: Vec<_> = all
        .filter(is_base_layer)
        .flat_map(|unit| [START_CODE, unit])
        .collect();
    let stream = pieces.concat();
    let frame = decode_picture(&stream, DecodeOptions::default())?;
    let plane_count = if frame.chroma_format == 0 { 1 } else { 3 };
    let plane = |(words, width): (Vec<u16>, u32)| Plane {
        samples: Samples::Words(words),
        stride: width as usize,
    };
    Ok(Yuv {
        size: Size::new(frame.widths[0], frame.heights[0]),
        depth: frame.bit_depth[0],
        halved: (frame.chroma_format < 3, frame.chroma_format < 2),
        planes: frame
            .planes
            .into_iter()
            .zip(frame.widths)
            .map(plane)
            .take(plane_count)
            .collect(),
        cicp: hevc_cicp(&stream).unwrap_or_default(),
    })
}

fn hevc_cicp(stream: &[u8]) -> Option<Cicp> {
    let mut sets = ParameterSets::default();
    let units = split_annex_b(stream).map_while(|unit| NalUnit::parse(unit).ok());
    for unit in units.take_while(|unit| !unit.header.unit_type.is_slice()) {
        sets.add(&unit).ok()?;
    }
    let usability = sets.sps.iter().flatten().find_map(|set| set.vui.as_ref())?;
    Some(Cicp {
        primaries: usability.colour_primaries.into(),
        transfer: usability.transfer_characteristics.into(),
        matrix: usability.matrix_coeffs.into(),
        full_range: usability.video_full_range_flag,
    })
}
