//! From a file's colour space to sRGB: ICC profiles, wide gamuts, HDR and CMYK.

use std::array::from_fn;
use std::sync::{Arc, LazyLock};

use moxcms::{ColorProfile, DataColorSpace, Transform8BitExecutor, TransformOptions};
use parking_lot::Mutex;

use super::{Layout, Raster};

/// What a raster's numbers mean.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Colour {
    #[default]
    Srgb,
    Icc(Vec<u8>),
    /// Code points of ITU-T H.273.
    Coded {
        primaries: u16,
        transfer: u16,
    },
}

impl Colour {
    pub fn from_icc(profile: Option<Vec<u8>>) -> Self {
        profile.map_or(Self::Srgb, Self::Icc)
    }
}

impl Raster {
    /// The same picture as RGB or RGBA in sRGB. A profile that is broken, or is for another kind
    /// of picture, is ignored, as browsers ignore it.
    pub fn into_srgb(self, colour: &Colour) -> Self {
        match colour {
            Colour::Srgb => self.into_rgb(),
            Colour::Icc(profile) => self
                .through_profile(profile)
                .unwrap_or_else(|| self.into_rgb()),
            Colour::Coded {
                primaries,
                transfer,
            } => self.into_rgb().decoded(*primaries, *transfer),
        }
    }

    fn into_rgb(self) -> Self {
        match self.layout {
            Layout::Rgb | Layout::Rgba => self,
            Layout::Grey => self.map(Layout::Rgb, |[grey]| [grey; 3]),
            Layout::GreyAlpha => self.map(Layout::Rgba, |[grey, alpha]| [grey, grey, grey, alpha]),
            Layout::Cmyk => self.map(Layout::Rgb, printed),
        }
    }

    fn through_profile(&self, profile: &[u8]) -> Option<Self> {
        let transform = cached_transform(profile, self.layout)?;
        let layout = if self.has_alpha() {
            Layout::Rgba
        } else {
            Layout::Rgb
        };
        let mut bytes = vec![0; self.size.pixels() as usize * layout.channels()];
        transform.transform(&self.bytes, &mut bytes).ok()?;
        Some(Self {
            size: self.size,
            layout,
            bytes,
        })
    }

    fn decoded(mut self, primaries: u16, transfer: u16) -> Self {
        let matrix = match primaries {
            9 => FROM_BT2020,
            11 | 12 => FROM_P3,
            _ if matches!(transfer, LINEAR | PQ | HLG) => IDENTITY,
            _ => return self,
        };
        let light: [f32; 256] = from_fn(|code| to_light(transfer, code as f32 / 255.0));
        let encoded = &*SRGB_CODES;
        for pixel in self.bytes.chunks_exact_mut(self.layout.channels()) {
            let [r, g, b] = from_fn(|channel| light[usize::from(pixel[channel])]);
            let mixed = matrix.map(|[from_r, from_g, from_b]| from_r * r + from_g * g + from_b * b);
            let gain = match transfer {
                PQ | HLG => highlight_gain(mixed[0].max(mixed[1]).max(mixed[2])),
                _ => 1.0,
            };
            for (sample, value) in pixel.iter_mut().zip(mixed) {
                let step = (value * gain * (LIGHT_STEPS - 1) as f32 + 0.5) as usize;
                *sample = encoded[step.min(LIGHT_STEPS - 1)];
            }
        }
        self
    }
}

type Transform = Option<Arc<Transform8BitExecutor>>;

/// A camera puts the same profile in every file, and preparing it takes longer than using it.
fn cached_transform(profile: &[u8], layout: Layout) -> Transform {
    const KEPT: usize = 8;
    static RECENT: Mutex<Vec<((blake3::Hash, Layout), Transform)>> = Mutex::new(Vec::new());
    let key = (blake3::hash(profile), layout);
    let mut recent = RECENT.lock();
    if let Some((_, transform)) = recent.iter().find(|(known, _)| *known == key) {
        return transform.clone();
    }
    let transform = transform(profile, layout);
    recent.truncate(KEPT - 1);
    recent.insert(0, (key, transform.clone()));
    transform
}

fn transform(profile: &[u8], layout: Layout) -> Transform {
    use moxcms::Layout::{Gray, GrayAlpha, Rgb, Rgba};
    let profile = ColorProfile::new_from_slice(profile).ok()?;
    let (from, to) = match (profile.color_space, layout) {
        (DataColorSpace::Gray, Layout::Grey) => (Gray, Rgb),
        (DataColorSpace::Gray, Layout::GreyAlpha) => (GrayAlpha, Rgba),
        (DataColorSpace::Rgb, Layout::Rgb) => (Rgb, Rgb),
        (DataColorSpace::Rgb, Layout::Rgba) => (Rgba, Rgba),
        (DataColorSpace::Cmyk, Layout::Cmyk) => (Rgba, Rgb),
        _ => return None,
    };
    let srgb = ColorProfile::new_srgb();
    profile
        .create_transform_8bit(from, &srgb, to, TransformOptions::default())
        .ok()
}

/// Inks with no profile: each lets through its own share of red, green and blue.
fn printed([c, m, y, k]: [u8; 4]) -> [u8; 3] {
    [c, m, y].map(|ink| ((255 - u16::from(ink)) * (255 - u16::from(k)) / 255) as u8)
}

const LINEAR: u16 = 8;
pub const PQ: u16 = 16;
pub const HLG: u16 = 18;

/// Matrices from linear light to the primaries of sRGB.
const IDENTITY: [[f32; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
const FROM_BT2020: [[f32; 3]; 3] = [
    [1.6605, -0.5876, -0.0728],
    [-0.1246, 1.1329, -0.0083],
    [-0.0182, -0.1006, 1.1187],
];
const FROM_P3: [[f32; 3]; 3] = [
    [1.2249, -0.2249, 0.0],
    [-0.0421, 1.0421, 0.0],
    [-0.0196, -0.0786, 1.0983],
];

/// The light of a signal from 0 to 1, where 1 is the white of paper. HDR goes above it.
fn to_light(transfer: u16, signal: f32) -> f32 {
    /// The white of paper in HDR, in candelas per square metre (ITU-R BT.2408).
    const WHITE: f32 = 203.0;
    match transfer {
        LINEAR => signal,
        PQ => {
            let root = signal.powf(1.0 / 78.84375);
            let ratio = (root - 0.835_937_5).max(0.0) / (18.851_563 - 18.6875 * root);
            ratio.powf(1.0 / 0.159_301_76) * 10_000.0 / WHITE
        }
        HLG => {
            let scene = match signal <= 0.5 {
                true => signal * signal / 3.0,
                false => (((signal - 0.559_910_7) / 0.178_832_77).exp() + 0.284_668_92) / 12.0,
            };
            scene.powf(1.2) * 1000.0 / WHITE
        }
        _ if signal <= 0.04045 => signal / 12.92,
        _ => ((signal + 0.055) / 1.055).powf(2.4),
    }
}

/// Leaves shadows and mid-tones alone, and rolls highlights off towards white, keeping their hue.
fn highlight_gain(peak: f32) -> f32 {
    const KNEE: f32 = 0.5;
    if peak <= KNEE {
        return 1.0;
    }
    let excess = peak - KNEE;
    (KNEE + (1.0 - KNEE) * excess / (excess + 1.0 - KNEE)) / peak
}

const LIGHT_STEPS: usize = 4096;

static SRGB_CODES: LazyLock<[u8; LIGHT_STEPS]> = LazyLock::new(|| {
    from_fn(|step| {
        let light = step as f32 / (LIGHT_STEPS - 1) as f32;
        let signal = match light <= 0.003_130_8 {
            true => light * 12.92,
            false => 1.055 * light.powf(1.0 / 2.4) - 0.055,
        };
        (signal * 255.0).round() as u8
    })
});
