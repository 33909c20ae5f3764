//! `completions` and `manual`: what a shell and `man` need to know of the command line.

use std::process::ExitCode;

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use super::print;
use crate::model::{Problem, Result, Subject};

pub fn completions(mut command: Command, shell: Shell) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "pocketbooru", &mut script);
    print(script).map(|()| ExitCode::SUCCESS)
}

/// One page, with a section for each command.
pub fn page(command: Command) -> Result<ExitCode> {
    let (mut command, mut page) = (command.disable_help_subcommand(true), Vec::new());
    command.build();
    let written = Man::new(command.clone())
        .render(&mut page)
        .and_then(|()| describe_commands(&command, &mut page));
    written.map_err(|error| {
        Problem::Storage.of(Subject::Request, format!("Cannot write the page: {error}."))
    })?;
    print(page).map(|()| ExitCode::SUCCESS)
}

fn describe_commands(parent: &Command, page: &mut Vec<u8>) -> std::io::Result<()> {
    for command in parent
        .get_subcommands()
        .filter(|it| it.get_name() != "help")
    {
        if command.has_subcommands() {
            describe_commands(command, page)?;
            continue;
        }
        let (man, mut sections) = (Man::new(command.clone()), Vec::new());
        man.render_description_section(&mut sections)?;
        man.render_synopsis_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        let name = command.get_bin_name().unwrap_or_default().to_uppercase();
        page.extend(format!(".SH \"{name}\"\n").bytes());
        page.extend(
            String::from_utf8_lossy(&sections)
                .replace(".SH ", ".SS ")
                .bytes(),
        );
    }
    Ok(())
}
