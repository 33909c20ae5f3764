//! `backup`: make or renew a copy of the library in another folder.

use std::{path::PathBuf, process::ExitCode};

use clap::Args;
use indicatif::DecimalBytes;

use super::{
    DataFolder, print,
    report::{self, counted},
};
use crate::{
    library::BackupChoices,
    model::{Actor, Result},
};

#[derive(Args)]
pub struct Options {
    /// The backup's folder; one that is there already gets only what is new
    #[arg(value_name = "DEST")]
    folder: PathBuf,
    /// Also copy the files of folders that are indexed in place
    #[arg(long)]
    include_in_place: bool,
    /// Replace the backup even if it holds changes that this library lacks
    #[arg(long)]
    discard_newer: bool,
}

pub fn run(data: &DataFolder, options: &Options) -> Result<ExitCode> {
    let library = data.open_existing()?;
    let transfer = report::with_progress(|progress| {
        let choices = BackupChoices {
            include_in_place: options.include_in_place,
            discard_newer: options.discard_newer,
        };
        library.back_up(
            &Actor::OWNER,
            &options.folder,
            choices,
            progress,
            &|| Ok(()),
        )
    })?;
    report::damage(&transfer.damage)?;
    for damage in &transfer.outlived {
        print(format!(
            "Damaged in the library, and whole in the backup: {damage}."
        ))?;
    }
    if transfer.is_new {
        print(format!(
            "Made a new backup in {}.",
            options.folder.display()
        ))?;
    }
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
    if transfer.superseded > 0 {
        print(format!(
            "Still kept: {} of in-place files that have changed since.",
            counted(transfer.superseded, "earlier version")
        ))?;
    }
    report::conclude_transfer(&transfer, "the backup lacks")
}
