//! The eight ways to turn or mirror a picture.

use super::{Subject, keywords};

keywords! {
    /// How a person has turned a picture from the way that its file shows it.
    #[derive(Default)]
    pub enum Turn("a turn", Subject::Request) {
        // In the order of `Orientation::ALL`.
        #[default]
        None = "none",
        FlipSideways = "flip-sideways",
        Half = "half",
        FlipUpsideDown = "flip-upside-down",
        Transpose = "transpose",
        Right = "right",
        Transverse = "transverse",
        Left = "left",
    }
}

impl Turn {
    pub fn orientation(self) -> Orientation {
        Orientation::ALL[self as usize]
    }

    pub fn then(self, next: Self) -> Self {
        Self::ALL[self.orientation().then(next.orientation()).exif_number() - 1]
    }

    /// The width and the height of a picture after it.
    pub fn size(self, (width, height): (u32, u32)) -> (u32, u32) {
        match self.orientation().transpose {
            true => (height, width),
            false => (width, height),
        }
    }

    pub fn unless_none(self) -> Option<Self> {
        Some(self).filter(|&it| it != Self::None)
    }
}

/// A picture is first transposed, then flipped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Orientation {
    pub transpose: bool,
    pub flip_x: bool,
    pub flip_y: bool,
}

impl Orientation {
    pub const UPRIGHT: Self = Self::new(false, false, false);
    pub const MIRROR_X: Self = Self::new(false, true, false);
    pub const MIRROR_Y: Self = Self::new(false, false, true);
    const CLOCKWISE: Self = Self::new(true, true, false);

    /// In the order of their EXIF numbers, 1 to 8.
    pub const ALL: [Self; 8] = [
        Self::UPRIGHT,
        Self::MIRROR_X,
        Self::new(false, true, true),
        Self::MIRROR_Y,
        Self::new(true, false, false),
        Self::CLOCKWISE,
        Self::new(true, true, true),
        Self::new(true, false, true),
    ];

    const fn new(transpose: bool, flip_x: bool, flip_y: bool) -> Self {
        Self {
            transpose,
            flip_x,
            flip_y,
        }
    }

    pub fn exif_number(self) -> usize {
        1 + Self::ALL.iter().take_while(|&&it| it != self).count()
    }

    /// Clockwise, or the other way if negative.
    pub fn quarter_turns(count: i32) -> Self {
        (0..count.rem_euclid(4)).fold(Self::UPRIGHT, |turned, _| turned.then(Self::CLOCKWISE))
    }

    /// The one change that does this one and then the next.
    pub fn then(self, next: Self) -> Self {
        let (flip_x, flip_y) = match next.transpose {
            true => (self.flip_y, self.flip_x),
            false => (self.flip_x, self.flip_y),
        };
        Self::new(
            self.transpose ^ next.transpose,
            flip_x ^ next.flip_x,
            flip_y ^ next.flip_y,
        )
    }
}
