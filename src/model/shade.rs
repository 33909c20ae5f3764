//! The measures of a colour by which pictures can be sorted.

#[derive(Clone, Copy, Debug)]
pub enum Shade {
    Lightness,
    Chroma,
    GreenToRed,
    BlueToYellow,
    Hue,
}

impl Shade {
    /// In the order of their numbers.
    pub const ALL: [Self; 5] = [
        Self::Lightness,
        Self::Chroma,
        Self::GreenToRed,
        Self::BlueToYellow,
        Self::Hue,
    ];

    /// In thousandths, for a colour in sRGB as 0xRRGGBB.
    pub fn of(self, rgb: i64) -> i64 {
        let Lab {
            lightness,
            red,
            yellow,
        } = Lab::of(rgb);
        let measure = match self {
            Self::Lightness => lightness,
            Self::Chroma => red.hypot(yellow),
            Self::GreenToRed => red,
            Self::BlueToYellow => yellow,
            Self::Hue => yellow.atan2(red).to_degrees().rem_euclid(360.0),
        };
        (measure * 1000.0) as i64
    }
}

/// A colour in CIELAB.
struct Lab {
    lightness: f64,
    /// Negative for green.
    red: f64,
    /// Negative for blue.
    yellow: f64,
}

impl Lab {
    fn of(rgb: i64) -> Self {
        /// To XYZ, as shares of daylight's white.
        const MATRIX: [[f64; 3]; 3] = [
            [0.4339, 0.3762, 0.1899],
            [0.2126, 0.7152, 0.0722],
            [0.0177, 0.1095, 0.8728],
        ];
        let [red, green, blue] =
            [16, 8, 0].map(|shift| match (rgb >> shift & 0xff) as f64 / 255.0 {
                value @ ..=0.04045 => value / 12.92,
                value => ((value + 0.055) / 1.055).powf(2.4),
            });
        let [x, y, z] = MATRIX.map(|row| match row[0] * red + row[1] * green + row[2] * blue {
            share @ ..=0.008856 => 7.787 * share + 16.0 / 116.0,
            share => share.cbrt(),
        });
        Self {
            lightness: 116.0 * y - 16.0,
            red: 500.0 * (x - y),
            yellow: 200.0 * (y - z),
        }
    }
}
