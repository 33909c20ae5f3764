//! The query of a reverse search: a cheap scan over sketches, then a careful check of the best.

use super::plane::{Luma, Pixels, Plane};
use super::spectrum::{Basis, Span, Spectrum, Window, inverted_signs};
use super::{Fingerprint, Sketch};
use crate::model::Orientation;

/// The margins tried on each side of the query. Below the core's own they find the original of a
/// cropped query, and above it a cropped copy of the query.
const MARGINS: [f32; 4] = [0.01, 0.055, 0.1, 0.15];
/// The margins of the windows that every sketch is first held against.
const GLANCE_MARGINS: [f32; 2] = [0.1, 0.055];

/// Of the 32 strong bits among the lowest frequencies, how many may differ at first glance.
const GLANCE_ERRORS: u32 = 7;
/// Of all 128 strong bits, how many may differ in the best window.
const SKETCH_ERRORS: u32 = 32;
const SHORTLIST_LEN: usize = 100;

/// The steps by which the edges of the best window are moved to improve it.
const NUDGES: [f32; 2] = [0.02, 0.008];
const NUDGE_ROUNDS: usize = 3;
/// The correlation below which a window is not worth improving.
const PROMISING: f32 = 0.45;
/// The correlation from which two pictures are versions of one.
const SIMILAR: f32 = 0.72;

/// Plain copies are nearer than this, and edited ones farther.
const SAME: f32 = 0.05;
/// The correlation that a plain copy keeps, and how far one of its tones may be off.
const SAME_CORRELATION: f32 = 0.88;
const SAME_TONE: f32 = 6.0;

/// A picture prepared for finding its copies, however they were cropped, framed or turned.
pub struct Probe {
    fingerprint: Fingerprint,
    views: Vec<View>,
}

impl Probe {
    pub fn of(pixels: Pixels) -> Self {
        let luma = Luma::of(pixels);
        let areas = luma.possible_contents().into_iter();
        let views: Vec<View> = areas.map(|area| View::new(luma.plane(area))).collect();
        let whole = luma.plane(luma.bounds());
        let fingerprint = Fingerprint::assemble(pixels, &whole, &views[0].plane);
        Self { fingerprint, views }
    }

    /// The fingerprint that the query would have as a post.
    pub fn fingerprint(&self) -> &Fingerprint {
        &self.fingerprint
    }

    /// The ids whose fingerprints deserve a [`Self::distance`]: at most 100, the likeliest first.
    pub fn shortlist<'a>(&self, sketches: impl Iterator<Item = (u32, &'a Sketch)>) -> Vec<u32> {
        let mut found: Vec<(u32, u32)> = Vec::new();
        sketches.for_each(|(id, sketch)| {
            let fits = self.views.iter().filter_map(|view| view.fit(sketch));
            if let Some(errors) = fits.map(|fit| fit.errors).min() {
                found.push((errors, id));
            }
        });
        found.sort_unstable();
        found
            .iter()
            .take(SHORTLIST_LEN)
            .map(|&(_, id)| id)
            .collect()
    }

    /// From 0 to 1, or `None` for a stranger. A copy that was only resized or compressed again is
    /// under 0.05; one that was cropped, stamped, turned or recoloured is over it.
    pub fn distance(&self, other: &Fingerprint) -> Option<f32> {
        let spectrum = other.spectrum();
        let as_it_is = self.fingerprint.spectrum().correlation(&spectrum);
        let tones = self.fingerprint.tones().iter().zip(other.tones());
        let tone_error = tones.map(|(a, b)| a.abs_diff(*b)).max().unwrap_or(0);
        let change = f32::max(
            (1.0 - as_it_is) / (1.0 - SAME_CORRELATION),
            f32::from(tone_error) / SAME_TONE,
        );
        if change < 1.0 {
            return Some(SAME * change.max(0.0));
        }
        if spectrum.is_plain() {
            return None;
        }
        let aligned = self.views.iter().filter_map(|view| view.align(&spectrum));
        let best = aligned.fold(as_it_is, f32::max);
        (best >= SIMILAR).then_some(SAME + 0.01 + (1.0 - best))
    }
}

impl From<&Fingerprint> for Probe {
    /// Knows only the core of the picture, so it finds fewer crops than a probe made from pixels.
    fn from(fingerprint: &Fingerprint) -> Self {
        let views = vec![View::new(fingerprint.spectrum().to_plane())];
        Self {
            fingerprint: fingerprint.clone(),
            views,
        }
    }
}

/// The signs of a window's spectrum, and which of them can be trusted.
struct Pattern {
    signs: Sketch,
    strong: [u64; 4],
}

impl Pattern {
    /// The patterns of a spectrum as it is and transposed. Flips only invert bits of these.
    fn pair(spectrum: &Spectrum) -> [Self; 2] {
        [spectrum, &spectrum.transposed()].map(|spectrum| Self {
            signs: spectrum.signs(),
            strong: spectrum.strong_bits(),
        })
    }

    fn errors(&self, sketch: &Sketch, inverted: u64) -> u32 {
        let differences = |word: usize| self.signs.0[word] ^ inverted ^ sketch.0[word];
        (0..4)
            .map(|word| (differences(word) & self.strong[word]).count_ones())
            .sum()
    }
}

/// The first word of one window's pattern in each of the eight turns.
struct Glance {
    signs: [u64; 8],
    strong: [u64; 8],
}

impl Glance {
    fn new(spectrum: &Spectrum) -> Self {
        let patterns = Pattern::pair(spectrum);
        let pattern = |turn: Orientation| &patterns[usize::from(turn.transpose)];
        Self {
            signs: Orientation::ALL.map(|turn| pattern(turn).signs.0[0] ^ inverted_signs(turn)),
            strong: Orientation::ALL.map(|turn| pattern(turn).strong[0]),
        }
    }

    /// A bit for each turn in which the sketch may match.
    fn turns(&self, sketch: &Sketch) -> u8 {
        (0..8).fold(0, |turns, turn| {
            let errors = ((self.signs[turn] ^ sketch.0[0]) & self.strong[turn]).count_ones();
            turns | u8::from(errors <= GLANCE_ERRORS) << turn
        })
    }
}

/// Where in a view a sketch fits best.
struct Fit {
    errors: u32,
    window: Window,
    turn: Orientation,
}

/// One guess at the query's borders, with the patterns of a grid of windows inside them.
struct View {
    plane: Plane,
    glances: [Glance; GLANCE_MARGINS.len()],
    windows: Vec<(Window, [Pattern; 2])>,
}

impl View {
    fn new(plane: Plane) -> Self {
        let spans = MARGINS.map(|start| {
            MARGINS.map(|margin| Span {
                start,
                end: 1.0 - margin,
            })
        });
        let bases: Vec<_> = spans
            .as_flattened()
            .iter()
            .map(|&span| (span, Basis::new(span)))
            .collect();
        let mut windows = Vec::new();
        for (x, horizontal) in &bases {
            let rows = horizontal.across(&plane);
            for (y, vertical) in &bases {
                windows.push((Window { x: *x, y: *y }, Pattern::pair(&rows.down(vertical))));
            }
        }
        let glance = |margin| Glance::new(&Spectrum::of(&plane, Window::inset(margin)));
        Self {
            glances: GLANCE_MARGINS.map(glance),
            plane,
            windows,
        }
    }

    fn fit(&self, sketch: &Sketch) -> Option<Fit> {
        let turns = self
            .glances
            .iter()
            .fold(0, |turns, glance| turns | glance.turns(sketch));
        if turns == 0 {
            return None;
        }
        let likely = Orientation::ALL
            .into_iter()
            .enumerate()
            .filter(|(at, _)| turns >> at & 1 == 1);
        let fits = likely.flat_map(|(_, turn)| {
            let inverted = inverted_signs(turn);
            self.windows.iter().map(move |(window, patterns)| {
                let errors = patterns[usize::from(turn.transpose)].errors(sketch, inverted);
                Fit {
                    errors,
                    window: *window,
                    turn,
                }
            })
        });
        fits.min_by_key(|fit| fit.errors)
            .filter(|fit| fit.errors <= SKETCH_ERRORS)
    }

    /// The correlation with a stored spectrum, once the window has been moved to where it is best.
    fn align(&self, stored: &Spectrum) -> Option<f32> {
        let Fit {
            mut window, turn, ..
        } = self.fit(&stored.signs())?;
        let wanted = stored.before(turn);
        let score = |window| Spectrum::of(&self.plane, window).correlation(&wanted);
        let mut best = score(window);
        if best < PROMISING {
            return None;
        }
        for step in NUDGES {
            for _ in 0..NUDGE_ROUNDS {
                let start = window;
                for (edge, by) in (0..4).flat_map(|edge| [(edge, step), (edge, -step)]) {
                    let moved = nudge(window, edge, by);
                    let correlation = score(moved);
                    if correlation > best {
                        (best, window) = (correlation, moved);
                    }
                }
                if window == start {
                    break;
                }
            }
        }
        Some(best)
    }
}

fn nudge(mut window: Window, edge: usize, by: f32) -> Window {
    let Window { x, y } = &mut window;
    let edges = [&mut x.start, &mut x.end, &mut y.start, &mut y.end];
    *edges[edge] = (*edges[edge] + by).clamp(0.0, 1.0);
    window
}
