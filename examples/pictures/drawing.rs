//! Grey shapes on a unit square, and the edits that copies of a picture have been through.

use std::ops::Range;

use rand::{RngExt, rngs::StdRng};

use crate::model::Orientation;

pub struct Shape {
    pub across: Range<f32>,
    pub down: Range<f32>,
    /// From 0 for black to 1.
    pub tone: f32,
    pub opacity: f32,
    pub is_round: bool,
    pub slant: f32,
}

impl Shape {
    pub fn bar(across: Range<f32>, down: Range<f32>, tone: f32) -> Self {
        Self {
            across,
            down,
            tone,
            opacity: 1.0,
            is_round: false,
            slant: 0.0,
        }
    }

    pub fn shift(&mut self, [x, y]: [f32; 2]) {
        self.across = self.across.start + x..self.across.end + x;
        self.down = self.down.start + y..self.down.end + y;
    }

    /// Where it begins and ends in the row at `y`.
    fn row(&self, y: f32) -> Range<f32> {
        let middle = |it: &Range<f32>| (it.start.midpoint(it.end), (it.end - it.start) / 2.0);
        let ((x, mut reach), (level, height)) = (middle(&self.across), middle(&self.down));
        if self.is_round {
            reach *= (1.0 - ((y - level) / height).powi(2)).max(0.0).sqrt();
        }
        let x = x + self.slant * (y - level);
        x - reach..x + reach
    }
}

#[derive(Clone, Copy)]
pub struct Edit {
    pub name: &'static str,
    /// What is cut off at the left, the right, the top and the bottom.
    crop: [f32; 4],
    turn: Orientation,
    brightness: f32,
    pub noise: f32,
    /// Where a white label begins.
    stamp: Option<f32>,
}

impl Edit {
    pub const NONE: Self = Self {
        name: "none",
        crop: [0.0; 4],
        turn: Orientation::UPRIGHT,
        brightness: 1.0,
        noise: 0.002,
        stamp: None,
    };

    pub fn any(dice: &mut StdRng) -> Self {
        let mut edit = Self::NONE;
        edit.name = match dice.random_range(0..8) {
            0 | 1 => "saved again",
            2 => {
                edit.noise = 0.03;
                "compressed"
            }
            3 => {
                edit.brightness = dice.random_range(1.1..1.3);
                "brightened"
            }
            4 => {
                edit.stamp = Some(dice.random_range(0.02..0.65));
                "stamped"
            }
            5 => {
                edit.turn = Orientation::ALL[dice.random_range(1..8)];
                "turned"
            }
            6 => {
                edit.crop = [(); 4].map(|()| dice.random_range(0.0..0.04));
                "trimmed"
            }
            _ => {
                edit.crop = [(); 4].map(|()| dice.random_range(0.0..0.1));
                "cropped"
            }
        };
        edit
    }
}

/// A square of red, green and blue bytes.
pub fn draw(shapes: &[Shape], edit: Edit, side: usize, dice: &mut StdRng) -> Vec<u8> {
    let [left, right, top, bottom] = edit.crop;
    let scale = [1.0 - left - right, 1.0 - top - bottom].map(|kept| side as f32 / kept);
    // The pixels that a stretch touches, and how much of each it covers.
    let cover = |stretch: &Range<f32>, cut: f32, scale: f32| {
        let [start, end] = [stretch.start, stretch.end].map(|it| (it - cut) * scale);
        let share = move |at: usize| (end.min(at as f32 + 1.0) - start.max(at as f32)).max(0.0);
        (start as usize..side.min(end as usize + 1)).map(move |at| (at, share(at)))
    };
    let stamp = edit.stamp.map(|x| Shape::bar(x..x + 0.3, 0.86..0.96, 1.0));
    let mut tones = vec![0.0; side * side];
    for shape in shapes.iter().chain(&stamp) {
        for (y, height) in cover(&shape.down, top, scale[1]) {
            let row = shape.row(top + (y as f32 + 0.5) / scale[1]);
            for (x, width) in cover(&row, left, scale[0]) {
                let tone = &mut tones[y * side + x];
                *tone += (shape.tone - *tone) * shape.opacity * width * height;
            }
        }
    }
    let flip = |at, is_flipped| if is_flipped { side - 1 - at } else { at };
    let pixel = |at: usize| {
        let (x, y) = (
            flip(at % side, edit.turn.flip_x),
            flip(at / side, edit.turn.flip_y),
        );
        let tone = tones[if edit.turn.transpose {
            x * side + y
        } else {
            y * side + x
        }];
        let noise = edit.noise * (2.0 * dice.random::<f32>() - 1.0);
        [(255.0 * (tone * edit.brightness + noise) + 0.5) as u8; 3]
    };
    Vec::from_iter((0..side * side).map(pixel)).into_flattened()
}
