//! The query of a reverse search: a cheap scan over sketches, then a careful check of the best.

mod candidates;

use std::{array::from_fn, sync::LazyLock};

pub use candidates::Purpose;

use super::pattern::Pattern;
use super::plane::{Luma, Pixels, Plane};
use super::spectrum::{Basis, Rows, Span, Spectrum, Window, inverted_signs};
use super::{Fingerprint, Sketch};
use crate::model::Orientation;

/// The margins tried on each side of the query. Below the core's own they find the original of a
/// cropped query, and above it a cropped copy of the query.
const MARGINS: [f32; 4] = [0.035, 0.08, 0.125, 0.17];
/// Along each axis there is a span for each pair of margins.
const SPANS: usize = MARGINS.len() * MARGINS.len();
/// The spans of the windows that every sketch is first held against: the core, and a wider one.
const GLANCE_SPANS: [usize; 2] = [2 * MARGINS.len() + 2, MARGINS.len() + 1];

/// Of the 32 strong bits among the lowest frequencies, how many may differ at first glance.
const GLANCE_ERRORS: u32 = 8;
/// Of all 128 strong bits, how many may differ after each round of the search of the grid.
const SEARCH_ERRORS: [u32; 2] = [44, 32];
const SHORTLIST_LEN: usize = 100;

/// The steps by which the edges of the best window are moved to improve it, each with the
/// correlation below which that is not worth while.
const NUDGES: [(f32, f32); 3] = [(0.02, 0.45), (0.012, 0.62), (0.006, 0.72)];
/// How many moves of one edge are tried with each step.
const MOST_NUDGES: usize = 4;
/// The correlation from which two pictures are versions of one.
const SIMILAR: f32 = 0.78;

/// Plain copies are nearer than the first, and edited ones no nearer than the second.
const SAME: f32 = 0.05;
const EDITED: f32 = 0.06;
/// The correlation that a plain copy keeps, and how far one of its tones and its hash may be off.
const SAME_CORRELATION: f32 = 0.88;
const SAME_TONE: f32 = 6.0;
const SAME_BITS: u32 = 2;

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
        let fingerprint = Fingerprint::assemble(pixels, &whole, &views[0].planes[0]);
        Self { fingerprint, views }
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
        let as_plain_copy = |correlation: f32| {
            let change = (1.0 - correlation) / (1.0 - SAME_CORRELATION);
            let change = change.max(f32::from(tone_error) / SAME_TONE);
            (change < 1.0).then_some(SAME * change)
        };
        if as_plain_copy(as_it_is).is_some() || spectrum.is_plain() {
            return as_plain_copy(as_it_is);
        }
        let aligned = self.views.iter().filter_map(|view| view.align(&spectrum));
        let best = aligned.fold(as_it_is, f32::max);
        // Compression can move the edge of a border, and the core with it, but not the whole picture.
        let is_unmoved = (self.fingerprint.dct_hash() ^ other.dct_hash()).count_ones() <= SAME_BITS;
        let as_edited_copy = (best >= SIMILAR).then_some(EDITED + (1.0 - best));
        as_plain_copy(best)
            .filter(|_| is_unmoved)
            .or(as_edited_copy)
    }
}

/// The time goes into counting bits and adding vectors. The oldest x86-64 processors lack the
/// instructions for that, so the work is compiled both with and without them.
#[inline(always)]
fn with_modern_instructions<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "popcnt,avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        #[target_feature(enable = "popcnt")]
        fn with_popcnt<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has the features that each function needs.
        match (
            is_x86_feature_detected!("popcnt"),
            is_x86_feature_detected!("avx2"),
        ) {
            (true, true) => return unsafe { with_avx2(work) },
            (true, false) => return unsafe { with_popcnt(work) },
            _ => {}
        }
    }
    work()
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

/// The first word of one window's pattern in each of the eight turns.
struct FirstWords {
    signs: [u64; 8],
    strong: [u64; 8],
}

impl FirstWords {
    fn new(patterns: &[Pattern; 2]) -> Self {
        let pattern = |turn: Orientation| &patterns[usize::from(turn.transpose)];
        Self {
            signs: Orientation::ALL.map(|turn| pattern(turn).signs[0] ^ inverted_signs(turn)),
            strong: Orientation::ALL.map(|turn| pattern(turn).strong[0]),
        }
    }

    /// A bit for each turn in which the sketch may match.
    #[inline(always)]
    fn turns(&self, sketch: &Sketch) -> u8 {
        let mut turns = 0;
        for turn in 0..8 {
            let errors = ((self.signs[turn] ^ sketch.0[0]) & self.strong[turn]).count_ones();
            turns |= u8::from(errors <= GLANCE_ERRORS) << turn;
        }
        turns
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
    /// As it is, and transposed.
    planes: [Plane; 2],
    glances: [FirstWords; GLANCE_SPANS.len()],
    /// By horizontal span, then by vertical span.
    patterns: Vec<[Pattern; 2]>,
}

/// A span of the grid, by its number.
fn span(index: usize) -> Span {
    Span {
        start: MARGINS[index / MARGINS.len()],
        end: 1.0 - MARGINS[index % MARGINS.len()],
    }
}

impl View {
    fn new(plane: Plane) -> Self {
        static BASES: LazyLock<Vec<Basis>> =
            LazyLock::new(|| (0..SPANS).map(span).map(Basis::new).collect());
        let mut patterns = Vec::with_capacity(SPANS * SPANS);
        with_modern_instructions(
            #[inline(always)]
            || {
                for horizontal in &*BASES {
                    let rows = horizontal.across(&plane);
                    for vertical in &*BASES {
                        patterns.push(Pattern::pair(&rows.down(vertical)));
                    }
                }
            },
        );
        let glances = GLANCE_SPANS.map(|at| FirstWords::new(&patterns[at * SPANS + at]));
        Self {
            planes: [plane, from_fn(|x| from_fn(|y| plane[y][x]))],
            glances,
            patterns,
        }
    }

    fn fit(&self, sketch: &Sketch) -> Option<Fit> {
        with_modern_instructions(
            #[inline(always)]
            || self.search(sketch),
        )
    }

    #[inline(always)]
    fn search(&self, sketch: &Sketch) -> Option<Fit> {
        let [core, wider] = &self.glances;
        let mut turns = core.turns(sketch) | wider.turns(sketch);
        let mut best: Option<Fit> = None;
        while turns != 0 {
            let fit = self.search_turned(sketch, Orientation::ALL[turns.trailing_zeros() as usize]);
            best = best.into_iter().chain(fit).min_by_key(|fit| fit.errors);
            turns &= turns - 1;
        }
        best
    }

    /// Searches the grid along one axis at a time, and gives up on a stranger early.
    #[inline(always)]
    fn search_turned(&self, sketch: &Sketch, turn: Orientation) -> Option<Fit> {
        let (transposed, inverted) = (usize::from(turn.transpose), inverted_signs(turn));
        let (mut errors, mut x, mut y) = (u32::MAX, 0, GLANCE_SPANS[0]);
        for allowed in SEARCH_ERRORS {
            for other in 0..SPANS {
                (errors, x) = (errors, x).min((
                    self.patterns[other * SPANS + y][transposed].errors(sketch, inverted),
                    other,
                ));
            }
            for other in 0..SPANS {
                (errors, y) = (errors, y).min((
                    self.patterns[x * SPANS + other][transposed].errors(sketch, inverted),
                    other,
                ));
            }
            if errors > allowed {
                return None;
            }
        }
        Some(Fit {
            errors,
            window: Window {
                x: span(x),
                y: span(y),
            },
            turn,
        })
    }

    /// The correlation with a stored spectrum, once the window has been moved to where it is best.
    fn align(&self, stored: &Spectrum) -> Option<f32> {
        let Fit { window, turn, .. } = self.fit(&stored.signs())?;
        let wanted = stored.before(turn);
        let wanted = [wanted.transposed(), wanted];
        with_modern_instructions(
            #[inline(always)]
            || self.improve([window.x, window.y], &wanted),
        )
    }

    /// Moves the edges of one axis at a time, so that the transform along the other is shared.
    /// The spectrum is given transposed, for the horizontal axis, and as it is.
    #[inline(always)]
    fn improve(&self, mut spans: [Span; 2], wanted: &[Spectrum; 2]) -> Option<f32> {
        let mut best = None;
        for (step, least) in NUDGES {
            for (axis, wanted) in wanted.iter().enumerate() {
                let lines = Basis::new(spans[1 - axis]).across(&self.planes[1 - axis]);
                let score = match best {
                    Some(best) => best,
                    None => lines.correlation(spans[axis], wanted),
                };
                if score < least {
                    return None;
                }
                best = Some(nudge(&mut spans[axis], step, score, &lines, wanted));
            }
        }
        best
    }
}

/// Moves each edge of a span by steps, for as long as that raises its correlation, and gives that.
#[inline(always)]
fn nudge(span: &mut Span, step: f32, mut best: f32, lines: &Rows, wanted: &Spectrum) -> f32 {
    for mut by in [[step, 0.0], [0.0, step]] {
        for attempt in 0..MOST_NUDGES {
            let moved = Span {
                start: (span.start + by[0]).max(0.0),
                end: (span.end + by[1]).min(1.0),
            };
            let correlation = lines.correlation(moved, wanted);
            if correlation > best {
                (best, *span) = (correlation, moved);
            } else if attempt == 0 {
                by = [-by[0], -by[1]];
            } else {
                break;
            }
        }
    }
    best
}
