//! `portable`: a drive that carries a library, and an executable for each system that it meets.

use std::{
    env::consts::{ARCH, EXE_SUFFIX, OS},
    fs::{self, File},
    io::ErrorKind,
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::Args;

use super::{
    data_folder::BESIDE,
    installing::{own_executable, put},
    print,
};
use crate::{
    model::{IoContext, Problem, Result, Subject},
    platform::{file_system::has_entries, paths},
    store::Store,
};

const README: &str = include_str!("README.txt");

#[derive(Args)]
pub struct Options {
    /// A drive, or a folder on one
    #[arg(value_name = "DIR")]
    drive: PathBuf,
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let drive = &options.drive;
    make_folders(drive)?;

    let own = own_executable()?;
    let copy = drive.join(format!("pocketbooru-{OS}-{ARCH}{EXE_SUFFIX}"));
    if paths::real(&copy).ok() != paths::real(&own).ok() {
        put(&copy, File::open(&own).at("read", &own)?, 0o755)?;
    }
    let (launcher, script) = match OS {
        "windows" => ("Start on Windows.cmd", with_crlf(include_str!("start.cmd"))),
        "macos" => ("Start on macOS.command", include_str!("start.sh").into()),
        _ => ("Start on Linux.sh", include_str!("start.sh").into()),
    };
    let launcher = drive.join(launcher);
    put(
        &launcher,
        script
            .replace("@OS@", OS)
            .replace("@ARCH@", ARCH)
            .as_bytes(),
        0o755,
    )?;

    // One that is the user's own stays.
    let readme = drive.join("README.txt");
    let is_ours = |text: String| text.lines().next() == README.lines().next();
    if !readme.exists() || fs::read_to_string(&readme).is_ok_and(is_ours) {
        put(&readme, with_crlf(README).as_bytes(), 0o644)?;
    }
    print(format!(
        "The drive is ready. To start, open {}.\n\
         To use it on another system too, run `pocketbooru portable` there.",
        launcher.display()
    ))?;
    Ok(ExitCode::SUCCESS)
}

/// Only the last part of the path may be new, or an absent drive would be made up on another disk.
fn make_folders(drive: &Path) -> Result<()> {
    let refuse = |reason: &str| {
        let message = format!("{} cannot be prepared: {reason}.", drive.display());
        Err(Problem::Invalid.of(Subject::Library, message))
    };
    if !drive.is_dir() {
        match fs::create_dir(drive) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return refuse("the folder above it is missing. Check that the drive is there");
            }
            Err(_) if drive.is_file() => return refuse("it is a file. Name a folder"),
            made => made.at("make", drive)?,
        }
    }
    let library = drive.join(BESIDE);
    let is_library = [Store::DATABASE, Store::SETTINGS]
        .iter()
        .any(|it| library.join(it).exists());
    if library.is_file() || has_entries(&library) && !is_library {
        return refuse("its `library` holds something else. Name a new folder on the drive");
    }
    fs::create_dir_all(&library).at("make", &library)
}

fn with_crlf(text: &str) -> String {
    text.replace('\n', "\r\n")
}
