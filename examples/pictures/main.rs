//! Draws a made-up collection of pictures, for the benchmark of lookalikes.
//!
//!     pictures fingerprints FIRST END    prints a line for each: kind, edit, family, fingerprint
//!     pictures copy NUMBER               prints an edited copy of one, as a PNG

mod drawing;
mod scenes;

/// The library keeps it private, and it imports nothing else of the library.
#[allow(dead_code, unused_imports, unused_macros)]
#[path = "../../src/model/mod.rs"]
mod model;

use std::{
    env,
    error::Error,
    io::{self, BufWriter, Write},
};

use drawing::{Edit, draw};
use model::{Fingerprint, Pixels};
use scenes::{dice, scene};

/// A fingerprint sees no finer detail than this.
const SMALL: usize = 64;
/// The side of a thumbnail, which is what a reverse search looks at.
const LARGE: usize = 400;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(env::args().skip(1));
    let output = BufWriter::new(io::stdout().lock());
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["fingerprints", first, end] => fingerprints(first.parse()?..end.parse()?, output),
        ["copy", number] => copy(number.parse()?, output),
        _ => Err("usage: pictures fingerprints FIRST END, or pictures copy NUMBER".into()),
    }
}

fn fingerprints(
    numbers: std::ops::Range<u64>,
    mut output: impl Write,
) -> Result<(), Box<dyn Error>> {
    for number in numbers {
        let scene = scene(number);
        let fingerprint = Fingerprint::of(Pixels {
            width: SMALL,
            height: SMALL,
            rgb: &draw(&scene.shapes, scene.edit, SMALL, &mut dice(number, 6)),
        });
        let (kind, edit, family) = (scene.kind, scene.edit.name, scene.family);
        writeln!(
            output,
            "{kind}\t{edit}\t{family}\t{}",
            hex::encode(fingerprint.as_bytes())
        )?;
    }
    Ok(output.flush()?)
}

fn copy(number: u64, output: impl Write) -> Result<(), Box<dyn Error>> {
    let dice = &mut dice(number, 7);
    let rgb = draw(&scene(number).shapes, Edit::any(dice), LARGE, dice);
    let mut encoder = png::Encoder::new(output, LARGE as u32, LARGE as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&rgb)?;
    Ok(writer.finish()?)
}
