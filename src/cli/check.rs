//! `check`: look for damage, and make again what is derived.

use std::process::ExitCode;

use clap::Args;

use super::{
    DataFolder, print,
    report::{self, counted},
};
use crate::{
    library::{CheckOptions, Findings},
    model::{Actor, Problem, Result, Subject},
};

const SPARE_FILES_SHOWN: usize = 10;

#[derive(Args)]
pub struct Options {
    /// Also read every file, and compare its hash
    #[arg(long)]
    deep: bool,
    /// Make the indexes and missing thumbnails again; no original is touched
    #[arg(long)]
    repair: bool,
}

pub fn run(data: &DataFolder, &Options { deep, repair }: &Options) -> Result<ExitCode> {
    let library = data.open_existing()?;
    let how = CheckOptions { deep, repair };
    let findings = report::with_progress(|progress| library.check(&Actor::OWNER, how, progress))?;
    for fault in findings.database.iter().chain(&findings.indexes) {
        print(format!("Damaged: database: {fault}"))?;
    }
    report::damage(&findings.damage)?;
    print_notes(&findings)?;
    if repair && findings.database.is_empty() {
        let made = counted(findings.thumbnails_made, "thumbnail");
        print(format!("Rebuilt the indexes, and made {made}."))?;
    }
    if !findings.is_sound() {
        return Err(Problem::Storage.of(Subject::Library, remedies(&findings)));
    }
    let manner = if deep { "hash" } else { "size" };
    let files = counted(findings.sound_files, "file");
    print(format!(
        "No damage found in the database or, by {manner}, in {files}."
    ))?;
    Ok(ExitCode::SUCCESS)
}

fn print_notes(findings: &Findings) -> Result<()> {
    if findings.offline > 0 {
        print(format!(
            "Not checked: {}, offline or edited since the last scan.",
            counted(findings.offline, "in-place file")
        ))?;
    }
    if !findings.spare.is_empty() {
        let count = counted(findings.spare.len() as u64, "spare file");
        print(format!("Left alone: {count} that no post has, such as:"))?;
        for name in findings.spare.iter().take(SPARE_FILES_SHOWN) {
            print(format!("  {name}"))?;
        }
    }
    Ok(())
}

fn remedies(findings: &Findings) -> String {
    let mut lines = vec!["The library is damaged."];
    if !findings.database.is_empty() {
        lines.push("For the database, restore a backup or the newest file in the folder `copies`.");
    } else if !findings.indexes.is_empty() {
        lines.push("For the indexes, run `pocketbooru check --repair`.");
    }
    if !findings.damage.is_empty() {
        lines.push("To mend a post, upload or import a good copy of its file, as from a backup.");
    }
    lines.join(" ")
}
