//! Telling a mere copy of a picture from a retouched, cropped or neighbouring one.
//!
//! Scaling and compression leave small errors everywhere, which cancel out over an area. An edit
//! leaves a large error in one place, or a small one that has the same sign everywhere.

use super::Raster;

/// The side of a window, by how many levels the means within it may differ, and by what share of
/// the contrast around it they may differ more: compression errs at edges.
type Limit = (usize, f32, f32);

const SHARP: &[Limit] = &[
    (2, 36.0, 0.0),
    (4, 18.0, 0.0),
    (4, 8.5, 0.06),
    (16, 8.0, 0.0),
];
/// JPEG and WebP keep colour at half the resolution, and coarsely.
const BLURRED: &[Limit] = &[(4, 11.0, 0.3), (8, 5.5, 0.1), (16, 14.0, 0.0)];

/// Brightness, blueness and redness: the weights of red, green and blue in each, its limits, and
/// by how many levels the smooth areas of one tone may be off.
const CHANNELS: [([f32; 3], &[Limit], f32); 3] = [
    ([0.299, 0.587, 0.114], SHARP, 1.75),
    ([-0.169, -0.331, 0.5], BLURRED, 2.5),
    ([0.5, -0.419, -0.081], BLURRED, 2.5),
];

/// In pixels. Programs disagree on where a pixel's centre is, so a copy may lie up to half of one
/// off, but then by the same amount across and down, and everywhere.
const MOST_SHIFT: f32 = 0.55;
const MOST_UNEVENNESS: f32 = 0.25;
/// Below this there is too little to judge by.
const SHORTEST_SIDE: u32 = 32;

impl Raster {
    /// Whether two RGB or RGBA rasters differ by no more than scaling and compression explain.
    pub fn is_same_picture(&self, other: &Self) -> bool {
        if (self.size, self.layout) != (other.size, other.layout)
            || self.size.width.min(self.size.height) < SHORTEST_SIDE
        {
            return false;
        }
        let opaque = [self, other].map(Self::opaque);
        let colours_agree = CHANNELS
            .iter()
            .enumerate()
            .all(|(at, &([r, g, b], limits, tone))| {
                let level =
                    |it: &[u8]| r * f32::from(it[0]) + g * f32::from(it[1]) + b * f32::from(it[2]);
                let planes = Planes::new([&opaque[0], &opaque[1]], level);
                let is_brightness = at == 0;
                planes.agree_within(limits)
                    && planes.tone_error(is_brightness) <= tone
                    && (!is_brightness || planes.are_aligned())
            });
        let alpha = || Planes::new([self, other], |pixel| pixel[3].into());
        colours_agree && (!self.has_alpha() || alpha().agree_within(SHARP))
    }
}

/// One channel of two pictures.
struct Planes {
    width: usize,
    height: usize,
    first: Vec<f32>,
    /// The first less the second.
    errors: Vec<f32>,
}

impl Planes {
    fn new(rasters: [&Raster; 2], level: impl Fn(&[u8]) -> f32) -> Self {
        let [first, second] = rasters.map(|it| it.bytes.chunks(it.layout.channels()).map(&level));
        let first = Vec::from_iter(first);
        Self {
            width: rasters[0].size.width as usize,
            height: rasters[0].size.height as usize,
            errors: first.iter().zip(second).map(|(a, b)| a - b).collect(),
            first,
        }
    }

    /// The places of the pixels of each square window, at every `step` across and down.
    fn windows(
        &self,
        side: usize,
        step: usize,
    ) -> impl Iterator<Item = impl Iterator<Item = usize> + Clone> {
        let width = self.width;
        let starts = move |length: usize| (0..length - side).step_by(step).chain([length - side]);
        let corners =
            starts(self.height).flat_map(move |y| starts(width).map(move |x| y * width + x));
        corners.map(move |at| (0..side).flat_map(move |y| at + y * width..at + y * width + side))
    }

    fn agree_within(&self, limits: &[Limit]) -> bool {
        limits.iter().all(|&(side, most, share)| {
            self.windows(side, side / 2).all(|mut window| {
                let error = window.clone().map(|at| self.errors[at]).sum::<f32>();
                let excess = error.abs() / (side * side) as f32 - most;
                excess <= 0.0
                    || window
                        .next()
                        .is_some_and(|at| excess <= share * self.contrast(at, side))
            })
        })
    }

    /// The range of the levels around a window, in the picture in which that is narrower.
    fn contrast(&self, corner: usize, side: usize) -> f32 {
        const MARGIN: usize = 10;
        let around = |start: usize, length: usize| {
            start.saturating_sub(MARGIN)..length.min(start + side + MARGIN)
        };
        let places = around(corner / self.width, self.height)
            .flat_map(|y| around(corner % self.width, self.width).map(move |x| y * self.width + x));
        let [first, second] = [0.0, 1.0].map(|of_error| {
            let (least, most) = extremes(
                places
                    .clone()
                    .map(|at| self.first[at] - of_error * self.errors[at]),
            );
            most - least
        });
        first.min(second)
    }

    /// The largest mean error among the blocks of any one tone. Smooth blocks count most.
    fn tone_error(&self, clips: bool) -> f32 {
        const SIDE: usize = 8;
        // The sums of the weighted errors and of the weights. A tone that is rare says little.
        let mut tones = [(0.0, 2.0); 16];
        for block in self.windows(SIDE, SIDE) {
            let mean = |of: &dyn Fn(usize) -> f32| block.clone().map(of).sum::<f32>() / 64.0;
            // Errors do not cancel out where black or white cuts them off.
            if clips
                && block
                    .clone()
                    .any(|at| !(5.0..250.0).contains(&self.first[at]))
            {
                continue;
            }
            let level = mean(&|at| self.first[at]);
            let weight = 25.0 / (25.0 + mean(&|at| (self.first[at] - level).powi(2)));
            let (errors, weights) = &mut tones[(level / 16.0).floor().rem_euclid(16.0) as usize];
            *errors += weight * mean(&|at| self.errors[at]);
            *weights += weight;
        }
        let means = tones
            .iter()
            .map(|(errors, weights): &(f32, f32)| errors.abs() / weights);
        means.fold(0.0, f32::max)
    }

    /// Whether each quarter lies in its place. A shift leaves errors in proportion to the slope.
    fn are_aligned(&self) -> bool {
        let middle = |at: usize| self.first[at] - self.errors[at] / 2.0;
        // For each quarter and direction, the sums of slope times error and of the slope squared.
        let mut sums = [[(0.0f64, 0.0f64); 2]; 4];
        for y in 1..self.height - 1 {
            for x in 1..self.width - 1 {
                let (at, quarter) = (
                    y * self.width + x,
                    2 * y / self.height * 2 + 2 * x / self.width,
                );
                for (sum, step) in sums[quarter].iter_mut().zip([1, self.width]) {
                    let slope = (middle(at + step) - middle(at - step)) / 2.0;
                    sum.0 += f64::from(slope * self.errors[at]);
                    sum.1 += f64::from(slope * slope + 1.0);
                }
            }
        }
        let shifts = sums.as_flattened().iter().map(|(a, b)| (a / b) as f32);
        let (least, most) = extremes(shifts);
        most - least <= MOST_UNEVENNESS && most.max(-least) <= MOST_SHIFT
    }
}

fn extremes(values: impl Iterator<Item = f32>) -> (f32, f32) {
    values.fold((f32::MAX, f32::MIN), |(least, most), it| {
        (least.min(it), most.max(it))
    })
}
