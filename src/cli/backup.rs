//! `backup`: make or renew a copy of the library in another folder.

use std::{path::PathBuf, process::ExitCode};

use clap::Args;
use indicatif::DecimalBytes;

use super::{
    DataFolder, print,
    report::{self, counted},
};
use crate::model::{Actor, Result};

#[derive(Args)]
pub struct Options {
    /// The backup's folder; one that is there already gets only what is new
    #[arg(value_name = "DEST")]
    folder: PathBuf,
    /// Also copy the files of folders that are indexed in place
    #[arg(long)]
    include_in_place: bool,
}

pub fn run(data: &DataFolder, options: &Options) -> Result<ExitCode> {
    let library = data.open_existing()?;
    let transfer = report::with_progress(|progress| {
        let folder = &options.folder;
        library.back_up(&Actor::OWNER, folder, options.include_in_place, progress)
    })?;
    report::damage(&transfer.damage)?;
    print(format!(
        "Backed up to {}: the database and {} ({}) copied and verified, {} there already.",
        options.folder.display(),
        counted(transfer.copied, "new file"),
        DecimalBytes(transfer.copied_bytes),
        transfer.kept
    ))?;
    if transfer.left_in_place > 0 && !options.include_in_place {
        print(format!(
            "Not included: {}. Back up their folders yourself, or add --include-in-place.",
            counted(transfer.left_in_place, "in-place file")
        ))?;
    }
    report::conclude_transfer(&transfer, "the backup lacks")
}
