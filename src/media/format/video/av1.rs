//! AV1, for videos and for the tiles of AVIF pictures.

use re_rav1d::dav1d::{self, Picture, PixelLayout, PlanarImageComponent, Settings};

use super::Decoder;
use crate::media::fault::Outcome;
use crate::media::raster::{Cicp, Plane, Size, Yuv};

pub struct Av1 {
    decoder: dav1d::Decoder,
    /// Headers from the container, which go before the first frame.
    preamble: Vec<u8>,
}

impl Av1 {
    /// From the body of an `av1C` box, or from nothing.
    pub fn new(settings: &[u8]) -> Outcome<Self> {
        let preamble = settings.get(4..).unwrap_or_default().to_vec();
        let mut settings = Settings::new();
        settings.set_n_threads(1);
        settings.set_max_frame_delay(1);
        settings.set_all_layers(false);
        // Synthetic film grain costs a copy of the frame, and is lost in any smaller picture.
        settings.set_apply_grain(false);
        Ok(Self {
            decoder: dav1d::Decoder::with_settings(&settings)?,
            preamble,
        })
    }
}

impl Decoder for Av1 {
    fn decode(&mut self, data: Vec<u8>) -> Outcome<Option<Yuv>> {
        let data = [std::mem::take(&mut self.preamble), data].concat();
        let mut sent = self.decoder.send_data(data, None, None, None);
        let mut last = None;
        loop {
            let has_more = matches!(sent, Err(dav1d::Error::Again));
            if !has_more {
                sent?;
            }
            match self.decoder.get_picture() {
                Ok(picture) => last = Some(picture),
                Err(dav1d::Error::Again) if has_more => {}
                Err(dav1d::Error::Again) => return Ok(last.as_ref().map(to_yuv)),
                Err(error) => return Err(error.into()),
            }
            sent = self.decoder.send_pending_data();
        }
    }
}

fn to_yuv(picture: &Picture) -> Yuv {
    use PlanarImageComponent::{U, V, Y};
    let layout = picture.pixel_layout();
    let components: &[_] = if layout == PixelLayout::I400 {
        &[Y]
    } else {
        &[Y, U, V]
    };
    let sample_len = picture.bit_depth().div_ceil(8);
    let plane = |&component| {
        Plane::of_bytes(
            picture.plane(component),
            picture.stride(component) as usize / sample_len,
        )
    };
    Yuv {
        size: Size::new(picture.width(), picture.height()),
        depth: picture.bit_depth() as u8,
        planes: components.iter().map(plane).collect(),
        halved: (layout != PixelLayout::I444, layout == PixelLayout::I420),
        cicp: Cicp {
            primaries: picture.color_primaries() as u16,
            transfer: picture.transfer_characteristic() as u16,
            matrix: picture.matrix_coefficients() as u16,
            full_range: picture.color_range() == dav1d::pixel::YUVRange::Full,
        },
    }
}
