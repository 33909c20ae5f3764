//! What each made-up picture shows. Like a real collection's, they come in clusters.

use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::drawing::{Edit, Shape};

/// Screenshots are of so many programs, a few of which have most of them.
const PROGRAMS: f32 = 300.0;
/// The most frames in a burst.
const BURST: u64 = 8;

pub struct Scene {
    pub kind: &'static str,
    /// The number of the first picture of which this one is a version.
    pub family: u64,
    pub shapes: Vec<Shape>,
    pub edit: Edit,
}

/// A tenth are copies of earlier ones. So the first pictures are a small collection by themselves.
pub fn scene(number: u64) -> Scene {
    let dice = &mut dice(number, 0);
    if number > 0 && dice.random_bool(0.1) {
        let original = original(dice.random_range(0..number));
        let edit = Edit::any(dice);
        return Scene { edit, ..original };
    }
    original(number)
}

pub fn dice(number: u64, purpose: u64) -> StdRng {
    StdRng::seed_from_u64(number << 8 | purpose)
}

fn original(number: u64) -> Scene {
    let (first, own) = (number - number % BURST, &mut dice(number, 1));
    let (kind, family, shapes) = match own.random_range(0..100) {
        _ if dice(first, 2).random_bool(0.08) => ("burst", first, burst(first, own)),
        0..12 => ("screenshot", number, screenshot(own)),
        12..20 => ("text", number, page(own)),
        20..23 => ("blank", number, blank(own)),
        _ => ("photograph", number, photograph(own)),
    };
    let mut edit = Edit::NONE;
    // What no camera has taken is perfectly flat.
    if kind == "screenshot" || kind == "blank" && own.random() {
        edit.noise = 0.0;
    }
    Scene {
        kind,
        family,
        shapes,
        edit,
    }
}

fn ground(tone: f32) -> Shape {
    Shape::bar(-1.0..2.0, -1.0..2.0, tone)
}

/// Sky over land, often a subject in the middle, and things of all sizes that hide one another.
fn photograph(dice: &mut StdRng) -> Vec<Shape> {
    let horizon = dice.random_range(-0.3..0.7);
    let mut shapes = vec![
        ground(dice.random_range(0.4..1.0)),
        Shape::bar(-1.0..2.0, horizon..2.0, dice.random_range(0.1..0.6)),
    ];
    for rank in 1..80 {
        let size = 0.7 / (rank as f32).powf(0.6);
        let spread: f32 = if rank % 4 == 1 { 0.15 } else { 0.5 };
        let x = 0.5 + dice.random_range(-spread..spread);
        let y = 0.55 + dice.random_range(-spread..spread);
        let [width, height] = [(); 2].map(|()| size * dice.random_range(0.15..0.85));
        shapes.push(Shape {
            is_round: dice.random_bool(0.7),
            slant: dice.random_range(-1.0f32..1.0).powi(3),
            opacity: dice.random_range(0.2..0.9),
            ..Shape::bar(x - width..x + width, y - height..y + height, dice.random())
        });
    }
    shapes
}

/// The camera shakes, and some of the things move.
fn burst(first: u64, frame: &mut StdRng) -> Vec<Shape> {
    let mut shapes = photograph(&mut dice(first, 3));
    let shake = [(); 2].map(|()| frame.random_range(-0.02..0.02));
    for (at, shape) in shapes.iter_mut().enumerate() {
        shape.shift(shake);
        if at % 8 == 6 {
            shape.shift([(); 2].map(|()| frame.random_range(-0.03..0.03)));
        }
    }
    shapes
}

/// A program's bars and panels, which never change, and its text and pictures, which do.
fn screenshot(own: &mut StdRng) -> Vec<Shape> {
    let program = &mut dice(PROGRAMS.powf(own.random()) as u64, 4);
    let paper = if program.random_bool(0.6) { 0.97 } else { 0.12 };
    let (left, top) = (
        program.random_range(0.0..0.3),
        program.random_range(0.05..0.25),
    );
    let mut shapes = vec![
        ground(paper),
        Shape::bar(0.0..left, 0.0..1.0, program.random()),
        Shape::bar(0.0..1.0, 0.0..top, program.random()),
    ];
    let pitch = program.random_range(0.025..0.08);
    let end = own.random_range(top..1.3).min(0.95);
    write(
        &mut shapes,
        [left + 0.04..0.95, top + 0.03..end],
        pitch,
        1.0 - paper,
        own,
    );
    for _ in 0..program.random_range(1..6) {
        shapes.push(panel(program));
    }
    for _ in 0..own.random_range(0..3) {
        shapes.push(panel(own));
    }
    shapes
}

fn panel(dice: &mut StdRng) -> Shape {
    let [x, y] = [(); 2].map(|()| {
        let start = dice.random_range(0.0..0.8);
        start..start + dice.random_range(0.03..0.35)
    });
    Shape::bar(x, y, dice.random())
}

/// A scanned page of one of a few layouts, which lies a little differently each time.
fn page(own: &mut StdRng) -> Vec<Shape> {
    let layout = &mut dice(own.random_range(0..20), 5);
    let (margin, pitch) = (
        layout.random_range(0.06..0.16),
        layout.random_range(0.018..0.04),
    );
    let mut shapes = vec![ground(0.92)];
    let end = own.random_range(0.3f32..2.0).min(1.0 - margin);
    write(
        &mut shapes,
        [margin..1.0 - margin, margin..end],
        pitch,
        0.2,
        own,
    );
    let shift = [(); 2].map(|()| own.random_range(-0.01..0.01));
    shapes.iter_mut().for_each(|it| it.shift(shift));
    shapes
}

fn write(
    shapes: &mut Vec<Shape>,
    [across, down]: [std::ops::Range<f32>; 2],
    pitch: f32,
    ink: f32,
    dice: &mut StdRng,
) {
    let mut y = down.start;
    while y < down.end {
        let (mut x, end) = (across.start, dice.random_range(0.3f32..3.0).min(across.end));
        while x < end {
            let next = (x + pitch * dice.random_range(1.0..5.0)).min(end);
            shapes.push(Shape {
                opacity: 0.5,
                ..Shape::bar(x..next, y..y + 0.55 * pitch, ink)
            });
            x = next + 0.5 * pitch;
        }
        y += pitch;
    }
}

/// A lens cap, a wall or an empty page, with at most a few faint marks.
fn blank(dice: &mut StdRng) -> Vec<Shape> {
    let mut shapes = vec![ground([0.02, 0.98, dice.random()][dice.random_range(0..3)])];
    for _ in 0..dice.random_range(0..3) {
        shapes.push(Shape {
            is_round: true,
            opacity: 0.05,
            ..panel(dice)
        });
    }
    shapes
}
