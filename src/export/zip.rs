//! Many originals as one ZIP file, written as a stream and without compression.

use std::{
    collections::{HashMap, HashSet},
    io::{self, BufReader, Write},
};

use unicode_normalization::UnicodeNormalization;
use zip::{CompressionMethod, DateTime, ZipWriter, write::SimpleFileOptions};

use super::names::numbered;
use crate::{
    library::{Library, ZipEntry, ZipPlan},
    model::{Error, Problem, Result, Subject, fold},
};

const MISSING: &str = "Missing files.txt";

/// A file that cannot be opened is named in a list at the end. After an error, what was written
/// may look like a whole archive, so the caller must tell its reader otherwise.
pub fn write(library: &Library, plan: &ZipPlan, output: impl Write) -> Result<()> {
    let mut archive = ZipWriter::new_stream(output);
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let (mut names, mut missing) = (Names::default(), String::new());
    library.each_zip_entry(
        plan,
        |ZipEntry {
             post,
             name,
             file,
             modified,
         }| {
            let opened = file.map_err(|error| error.message).and_then(|file| {
                file.open()
                    .map_err(|error| format!("It cannot be read: {}.", error.kind()))
            });
            match opened {
                Ok((size, file)) => {
                    let options = stored
                        .large_file(size >= u32::MAX.into())
                        .last_modified_time(dos_time(plan.clock(modified)).unwrap_or_default());
                    archive
                        .start_file(names.unique(&name), options)
                        .map_err(broken)?;
                    io::copy(&mut BufReader::with_capacity(256 << 10, file), &mut archive)
                        .map_err(broken)?;
                }
                Err(reason) => missing += &format!("{name} (post {post}): {reason}\r\n"),
            }
            Ok(())
        },
    )?;
    if !missing.is_empty() {
        archive
            .start_file(names.unique(MISSING), stored)
            .map_err(broken)?;
        archive.write_all(missing.as_bytes()).map_err(broken)?;
    }
    archive.finish().map_err(broken)?.flush().map_err(broken)
}

fn broken(cause: impl std::fmt::Display) -> Error {
    Problem::Unavailable.of(
        Subject::Content,
        format!("A ZIP download broke off: {cause}."),
    )
}

/// `None` before 1980.
fn dos_time(clock: jiff::civil::DateTime) -> Option<DateTime> {
    let [month, day, hour, minute, second] = [
        clock.month(),
        clock.day(),
        clock.hour(),
        clock.minute(),
        clock.second(),
    ]
    .map(i8::unsigned_abs);
    DateTime::from_date_and_time(
        clock.year().try_into().ok()?,
        month,
        day,
        hour,
        minute,
        second,
    )
    .ok()
}

/// Names that differ on every file system, whatever it makes of letter case and accents.
#[derive(Default)]
struct Names {
    taken: HashSet<String>,
    /// The last number that each wanted name was given.
    numbers: HashMap<String, u32>,
}

impl Names {
    fn unique(&mut self, wanted: &str) -> String {
        let key = |name: &str| fold(&name.nfc().collect::<String>());

        let number = self.numbers.entry(key(wanted)).or_default();
        loop {
            *number += 1;
            let name = numbered(wanted, *number);
            if self.taken.insert(key(&name)) {
                return name;
            }
        }
    }
}
