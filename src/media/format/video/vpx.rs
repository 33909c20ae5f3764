//! VP8 and VP9.

use image_webp::vp8::Vp8Decoder;
use rusty_vp9::{BitReader, Vp9Decoder, parse_uncompressed_header};

use super::Decoder;
use crate::media::fault::Outcome;
use crate::media::raster::{Cicp, Plane, Size, Yuv};

/// The only matrix that VP8 has.
const BT601: u16 = 6;
/// The matrix of each of VP9's colour spaces.
const VP9_MATRICES: [u16; 8] = [2, BT601, 1, BT601, 7, 9, 2, 0];

/// A key frame of VP8 is the same as the picture in a lossy WebP file.
pub struct Vp8;

impl Decoder for Vp8 {
    fn decode(&mut self, data: Vec<u8>) -> Outcome<Option<Yuv>> {
        let frame = Vp8Decoder::decode_frame(data.as_slice())?;
        let stride = usize::from(frame.width).next_multiple_of(16);
        let chroma = |bytes| Plane::of_bytes(bytes, stride / 2);
        Ok(Some(Yuv {
            size: Size::new(frame.width, frame.height),
            depth: 8,
            planes: vec![
                Plane::of_bytes(frame.ybuf, stride),
                chroma(frame.ubuf),
                chroma(frame.vbuf),
            ],
            halved: (true, true),
            cicp: Cicp {
                matrix: BT601,
                ..Cicp::default()
            },
        }))
    }
}

#[derive(Default)]
pub struct Vp9 {
    decoder: Vp9Decoder,
    cicp: Cicp,
}

impl Decoder for Vp9 {
    fn decode(&mut self, data: Vec<u8>) -> Outcome<Option<Yuv>> {
        let header = parse_uncompressed_header(&mut BitReader::new(&data), &[(0, 0); 8]);
        if let Some(key) = header.ok().filter(|header| header.key_frame) {
            self.cicp.matrix = VP9_MATRICES[key.color_space as usize % VP9_MATRICES.len()];
        }
        self.decoder.push(&data, None)?;
        // A packet may hold a hidden frame before the one that is shown.
        let frame = match self.decoder.next_frame().or_else(|error| match error {
            rusty_vp9::Error::Again => self.decoder.next_frame(),
            _ => Err(error),
        }) {
            Err(rusty_vp9::Error::Again) => return Ok(None),
            frame => frame?,
        };
        let sample_len = if frame.bit_depth > 8 { 2 } else { 1 };
        let planes = frame.planes.into_iter().zip(frame.strides);
        Ok(Some(Yuv {
            size: Size::new(frame.width, frame.height),
            depth: u8::try_from(frame.bit_depth)?,
            planes: planes
                .map(|(bytes, stride)| Plane::of_bytes(bytes, stride / sample_len))
                .collect(),
            halved: (frame.subsampling_x == 1, frame.subsampling_y == 1),
            cicp: self.cicp,
        }))
    }
}
