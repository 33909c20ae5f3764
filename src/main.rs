//! The `pocketbooru` executable.

use std::process::ExitCode;

fn main() -> ExitCode {
    pocketbooru::run()
}
