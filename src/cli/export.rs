//! `export`: writing posts to a folder, with sidecars that `import` reads back.

use std::{
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
    sync::atomic::Ordering,
};

use clap::Args;
use indicatif::ProgressBar;

use super::{DataFolder, print, terminal::stop_at_signal};
use crate::{
    export::{self, ExtraSidecar, Naming},
    import::printable,
    model::{Problem, Result, Subject},
};

#[derive(Args)]
pub struct Options {
    /// The folder to write to
    #[arg(value_name = "DEST")]
    folder: PathBuf,
    /// Which posts [default: all]
    #[arg(allow_hyphen_values = true)]
    query: Option<String>,
    /// Write this kind of sidecar too, besides the JSON one
    #[arg(long = "sidecar", value_name = "KIND", value_delimiter = ',')]
    sidecars: Vec<ExtraSidecar>,
    /// How to name the files
    #[arg(long, value_name = "HOW", default_value = "tags")]
    names: Naming,
}

pub fn run(data: &DataFolder, options: &Options) -> Result<ExitCode> {
    let library = data.open_existing()?;
    let query = options.query.as_deref().unwrap_or_default();
    let (spinner, is_stopped) = (ProgressBar::new_spinner(), stop_at_signal());
    let (mut exported, mut failed) = (0u64, 0u64);
    let outcome = export::export(
        &library,
        query,
        &options.folder,
        &options.sidecars,
        options.names,
        |post, result| {
            match result {
                Ok(()) => exported += 1,
                Err(error) => {
                    failed += 1;
                    spinner.suspend(|| writeln!(io::stderr(), "Failed: post {post}: {error}").ok());
                }
            }
            spinner.set_message(format!("{exported} exported"));
            if is_stopped.load(Ordering::Relaxed) {
                return Err(Problem::Unavailable.of(
                    Subject::Request,
                    "Stopped. Run the same command again to finish.",
                ));
            }
            Ok(())
        },
    );
    spinner.finish_and_clear();
    outcome?;
    print(format!(
        "{exported} exported to {}, {failed} failed.",
        printable(&options.folder)
    ))?;
    Ok(if failed == 0 {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
