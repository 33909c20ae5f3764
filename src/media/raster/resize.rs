//! Scaling a raster.

use fast_image_resize::images::TypedImage;
use fast_image_resize::pixels::{U8, U8x2, U8x3, U8x4};
use fast_image_resize::{FilterType, PixelTrait, ResizeAlg, ResizeOptions, Resizer};

use super::{Layout, Raster, Size};
use crate::media::fault::Outcome;

impl Raster {
    pub fn resized(mut self, size: Size) -> Outcome<Self> {
        if size == self.size {
            Ok(self)
        } else {
            self.filtered(size, FilterType::CatmullRom)
        }
    }

    /// Each pixel is the plain mean of those that it covers. This raster does not change.
    pub fn averaged(&mut self, size: Size) -> Outcome<Self> {
        self.filtered(size, FilterType::Box)
    }

    /// With a softer filter than [`Self::resized`]: the one that the model was trained with.
    pub fn blended(&mut self, size: Size) -> Outcome<Self> {
        self.filtered(size, FilterType::Bilinear)
    }

    /// The resizer's unrolled loops are compiled for each type of pixel and of picture. So only
    /// ours are named, and the source is borrowed mutably, to have the type of the resizer's own.
    fn filtered(&mut self, size: Size, filter: FilterType) -> Outcome<Self> {
        match self.layout {
            Layout::Grey => self.filtered_as::<U8>(size, filter),
            Layout::GreyAlpha => self.filtered_as::<U8x2>(size, filter),
            Layout::Rgb => self.filtered_as::<U8x3>(size, filter),
            Layout::Rgba | Layout::Cmyk => self.filtered_as::<U8x4>(size, filter),
        }
    }

    fn filtered_as<P: PixelTrait>(&mut self, size: Size, filter: FilterType) -> Outcome<Self> {
        let options = ResizeOptions::new()
            .resize_alg(ResizeAlg::Convolution(filter))
            .use_alpha(self.has_alpha());
        let Size { width, height } = self.size;
        let source = TypedImage::<P>::from_buffer(width, height, &mut self.bytes)?;
        let mut bytes = vec![0; size.pixels() as usize * self.layout.channels()];
        let mut target = TypedImage::<P>::from_buffer(size.width, size.height, &mut bytes)?;
        Resizer::new().resize_typed(&source, &mut target, &options)?;
        Self::new(size, self.layout, bytes)
    }
}
