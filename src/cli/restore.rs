//! `restore`: make a library from a backup.

use std::{path::PathBuf, process::ExitCode};

use clap::Args;

use super::{
    DataFolder, print,
    report::{self, counted},
};
use crate::{library::Library, model::Result};

#[derive(Args)]
pub struct Options {
    /// A backup's folder, or one of the daily copies of the database
    source: PathBuf,
}

pub fn run(data: &DataFolder, options: &Options) -> Result<ExitCode> {
    let transfer =
        report::with_progress(|progress| Library::restore(&options.source, data.path(), progress))?;
    report::damage(&transfer.damage)?;
    print(format!(
        "Restored the library in {}, with {} verified.",
        data.path().display(),
        counted(transfer.copied + transfer.kept, "file")
    ))?;
    if transfer.left_in_place > 0 {
        print(format!(
            "The backup does not include {}. `pocketbooru folder list` shows where they are \
             looked for.",
            counted(transfer.left_in_place, "in-place file")
        ))?;
    }
    report::conclude_transfer(&transfer, "the restored library lacks")
}
