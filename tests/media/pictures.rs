//! Making small files of the card that the fixtures show too, and looking at thumbnails.

use std::io::Cursor;

use image::{Rgb, RgbImage};
use libjpeg_turbo_rs::{Encoder, PixelFormat};
use serde_json::Value;

use crate::support::Client;

/// The quarters of the card: red and green above, blue and light grey below.
pub const CARD: [[u8; 3]; 4] = [[200, 50, 50], [50, 200, 50], [50, 50, 200], [230, 230, 230]];

pub fn card(width: u32, height: u32) -> RgbImage {
    RgbImage::from_fn(width, height, |x, y| {
        Rgb(CARD[(y * 2 / height * 2 + x * 2 / width) as usize])
    })
}

pub fn jpeg_encoder(picture: &RgbImage) -> Encoder<'_> {
    let (width, height) = (picture.width() as usize, picture.height() as usize);
    Encoder::new(picture, width, height, PixelFormat::Rgb).quality(90)
}

pub fn png(picture: &RgbImage) -> Vec<u8> {
    png_with(picture, &[])
}

/// With more chunks, after the pixels.
pub fn png_with(picture: &RgbImage, chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, picture.width(), picture.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fastest);
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(picture).unwrap();
    for (name, body) in chunks {
        writer
            .write_chunk(png::chunk::ChunkType(**name), body)
            .unwrap();
    }
    writer.finish().unwrap();
    bytes
}

pub fn bmp(picture: &RgbImage) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture
        .write_to(&mut bytes, image::ImageFormat::Bmp)
        .unwrap();
    bytes.into_inner()
}

pub fn tiff_of_16_bits(picture: &RgbImage) -> Vec<u8> {
    let samples: Vec<u16> = picture
        .iter()
        .map(|&sample| u16::from(sample) << 8)
        .collect();
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut bytes).unwrap();
    let (width, height) = picture.dimensions();
    encoder
        .write_image::<tiff::encoder::colortype::RGB16>(width, height, &samples)
        .unwrap();
    bytes.into_inner()
}

/// A decoded JPEG or WebP.
pub struct Shown {
    pub size: (u32, u32),
    channels: usize,
    pixels: Vec<u8>,
}

impl Shown {
    #[track_caller]
    pub fn at(client: &Client, url: &Value) -> Self {
        let response = client.fetch(url);
        if response.header("Content-Type") == "image/jpeg" {
            let image = libjpeg_turbo_rs::decompress_to(&response.body, PixelFormat::Rgb).unwrap();
            return Self {
                size: (image.width as u32, image.height as u32),
                channels: 3,
                pixels: image.data,
            };
        }
        assert_eq!(
            response.header("Content-Type"),
            "image/webp",
            "{response:?}"
        );
        let mut decoder = image_webp::WebPDecoder::new(Cursor::new(&response.body)).unwrap();
        let mut pixels = vec![0; decoder.output_buffer_size().unwrap()];
        decoder.read_image(&mut pixels).unwrap();
        Self {
            size: decoder.dimensions(),
            channels: 4,
            pixels,
        }
    }

    #[track_caller]
    pub fn thumbnail(client: &Client, post: &Value) -> Self {
        Self::at(client, &post["thumbnailUrl"])
    }

    pub fn pixel(&self, x: u32, y: u32) -> &[u8] {
        &self.pixels[(y * self.size.0 + x) as usize * self.channels..][..self.channels]
    }

    /// The colour in the middle of each quarter.
    pub fn quarters(&self) -> [[u8; 3]; 4] {
        let (width, height) = self.size;
        [(1, 1), (3, 1), (1, 3), (3, 3)].map(|(x, y)| {
            self.pixel(width * x / 4, height * y / 4)[..3]
                .try_into()
                .unwrap()
        })
    }

    pub fn shows(&self, wanted: [[u8; 3]; 4], tolerance: u8) -> bool {
        let found = self.quarters();
        found
            .as_flattened()
            .iter()
            .zip(wanted.as_flattened())
            .all(|(a, b)| a.abs_diff(*b) <= tolerance)
    }

    #[track_caller]
    pub fn assert_is_card(&self, name: &str) {
        assert!(self.shows(CARD, 10), "{name} shows {:?}", self.quarters());
    }
}
