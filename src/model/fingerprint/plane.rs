//! A picture's brightness: finding its plain borders, and averaging it down to a small square.

use std::ops::Range;

/// The side of a [`Plane`].
pub const SIDE: usize = 64;

/// The length of [`tones`]: 4 x 4 brightnesses, then 2 x 2 pairs of colour differences.
pub const TONES: usize = 24;

/// How far a pixel of a border may be from the border's brightness.
const BORDER_TOLERANCE: u8 = 8;
/// The same, for borders that have been through heavy compression.
const LOOSE_TOLERANCE: u8 = 24;
/// Borders nest (bars around a margin), and resizing leaves a line or two between them.
const BORDER_LAYERS: usize = 4;

/// An opaque picture of at least one pixel: rows of red, green and blue bytes.
#[derive(Clone, Copy)]
pub struct Pixels<'a> {
    pub width: usize,
    pub height: usize,
    pub rgb: &'a [u8],
}

/// Brightness on a square grid, whatever the shape of the picture was.
pub type Plane = [[f32; SIDE]; SIDE];

/// A rectangle of pixels.
#[derive(Clone, PartialEq)]
pub struct Area {
    columns: Range<usize>,
    rows: Range<usize>,
}

impl Area {
    /// Whether the window search of one area would cover the other anyway.
    fn is_near(&self, other: &Area) -> bool {
        let near = |a: &Range<usize>, b: &Range<usize>| {
            a.start.abs_diff(b.start).max(a.end.abs_diff(b.end)) * 40 <= a.len()
        };
        near(&self.columns, &other.columns) && near(&self.rows, &other.rows)
    }
}

/// Which ends of an axis must be plain for a border to be trimmed.
#[derive(Clone, Copy)]
enum Ends {
    /// Both, and alike: bars, frames and margins, but not a clear sky.
    Both,
    Either,
}

/// The brightness of every pixel.
pub struct Luma {
    width: usize,
    height: usize,
    values: Vec<u8>,
}

impl Luma {
    pub fn of(Pixels { width, height, rgb }: Pixels) -> Self {
        let brightness = |&[r, g, b]: &[u8; 3]| {
            ((77 * r as u16 + 150 * g as u16 + 29 * b as u16 + 128) >> 8) as u8
        };
        let values = rgb.as_chunks().0.iter().map(brightness).collect();
        Self {
            width,
            height,
            values,
        }
    }

    pub fn bounds(&self) -> Area {
        Area {
            columns: 0..self.width,
            rows: 0..self.height,
        }
    }

    /// What is left inside the plain borders.
    pub fn content(&self) -> Area {
        self.trim(BORDER_LAYERS, BORDER_TOLERANCE, Ends::Both)
    }

    /// The distinct areas that may be the [`Self::content`] of an original, that one first.
    pub fn possible_contents(&self) -> Vec<Area> {
        let mut areas: Vec<Area> = Vec::new();
        for area in [
            self.content(),
            self.bounds(),
            self.trim(1, BORDER_TOLERANCE, Ends::Both),
            self.trim(2, LOOSE_TOLERANCE, Ends::Both),
            self.trim(1, BORDER_TOLERANCE, Ends::Either),
        ] {
            if !areas.iter().any(|known| known.is_near(&area)) {
                areas.push(area);
            }
        }
        areas
    }

    fn trim(&self, layers: usize, tolerance: u8, ends: Ends) -> Area {
        let at = |x: usize, y: usize| self.values[y * self.width + x];
        let mut area = self.bounds();
        for _ in 0..layers {
            let Area { columns, rows } = area.clone();
            let row = |y| columns.clone().map(move |x| at(x, y));
            let rows = trim_axis(rows, row, tolerance, ends);
            let column = |x| rows.clone().map(move |y| at(x, y));
            let columns = trim_axis(columns, column, tolerance, ends);
            area = Area { columns, rows };
        }
        area
    }

    /// Averages an area down, or stretches it up, to a plane.
    pub fn plane(&self, Area { columns, rows }: Area) -> Plane {
        let mut plane = [[0.0; SIDE]; SIDE];
        let mut band = vec![0.0; self.width];
        for (y, cells) in plane.iter_mut().enumerate() {
            band.fill(0.0);
            for (row, share) in shares(&rows, y) {
                let values = &self.values[row * self.width..][..self.width];
                for (sum, &value) in band.iter_mut().zip(values) {
                    *sum += share * value as f32;
                }
            }
            for (x, cell) in cells.iter_mut().enumerate() {
                *cell = shares(&columns, x)
                    .map(|(at, share)| share * band[at])
                    .sum();
            }
        }
        plane
    }
}

/// Drops the plain lines at the ends of an axis, unless next to nothing would be left.
fn trim_axis<Line: Iterator<Item = u8>>(
    lines: Range<usize>,
    line: impl Fn(usize) -> Line,
    tolerance: u8,
    ends: Ends,
) -> Range<usize> {
    let length = line(lines.start).count();
    let level = |at| (line(at).map(usize::from).sum::<usize>() / length) as u8;
    // A speck of dust or a small logo does not end a border.
    let is_plain = |at, level: u8| {
        let mut strays = line(at).filter(|value| value.abs_diff(level) > tolerance);
        strays.nth(length / 50).is_none()
    };
    let first = level(lines.start);
    let last = match ends {
        Ends::Both => first,
        Ends::Either => level(lines.end - 1),
    };
    let before = lines.clone().take_while(|&at| is_plain(at, first)).count();
    let after = lines
        .clone()
        .rev()
        .take_while(|&at| is_plain(at, last))
        .count();
    let is_one_sided = matches!(ends, Ends::Both) && before.min(after) == 0;
    if is_one_sided || (before + after) * 8 > lines.len() * 7 {
        return lines;
    }
    lines.start + before..lines.end - after
}

/// The lines that fall in one of a plane's cells, each with its share of the cell.
fn shares(lines: &Range<usize>, cell: usize) -> impl Iterator<Item = (usize, f32)> {
    // In units of which a line has SIDE, and a cell as many as there are lines.
    let (first, count) = (lines.start, lines.len());
    let (start, end) = (cell * count, (cell + 1) * count);
    (start / SIDE..end.div_ceil(SIDE)).map(move |line| {
        let overlap = end.min((line + 1) * SIDE) - start.max(line * SIDE);
        (first + line, overlap as f32 / count as f32)
    })
}

/// The coarse brightness and colour of the whole picture, which tell a plain copy from one that
/// was stamped, framed or recoloured.
pub fn tones(pixels: Pixels, whole: &Plane) -> [u8; TONES] {
    const BLOCK: usize = SIDE / 4;
    let mut tones = [0; TONES];
    let (brightness, colours) = tones.split_at_mut(16);
    for (at, tone) in brightness.iter_mut().enumerate() {
        let rows = &whole[at / 4 * BLOCK..][..BLOCK];
        let sum: f32 = rows
            .iter()
            .flat_map(|row| &row[at % 4 * BLOCK..][..BLOCK])
            .sum();
        *tone = (sum / (BLOCK * BLOCK) as f32).round() as u8;
    }
    for (at, pair) in colours.chunks_mut(2).enumerate() {
        let [r, g, b] = mean_colour(
            pixels,
            half(pixels.width, at % 2),
            half(pixels.height, at / 2),
        );
        pair[0] = ((255 + r - g) / 2) as u8;
        pair[1] = ((255 + b - g) / 2) as u8;
    }
    tones
}

/// The first or second half of a side. The two share the middle line of an odd one.
fn half(side: usize, which: usize) -> Range<usize> {
    side * which / 2..(side * (which + 1)).div_ceil(2)
}

fn mean_colour(pixels: Pixels, columns: Range<usize>, rows: Range<usize>) -> [usize; 3] {
    let count = columns.len() * rows.len();
    let mut sums = [0; 3];
    for y in rows {
        let row = &pixels.rgb.as_chunks::<3>().0[y * pixels.width..];
        for &[r, g, b] in &row[columns.clone()] {
            sums = [
                sums[0] + r as usize,
                sums[1] + g as usize,
                sums[2] + b as usize,
            ];
        }
    }
    sums.map(|sum| sum / count)
}
