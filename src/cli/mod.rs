//! The command line: a file per command.

mod backup;
mod check;
mod data_folder;
mod export;
mod folder;
mod import;
mod installing;
mod key;
mod manual;
mod model;
mod portable;
mod report;
mod restore;
mod search;
mod serve;
mod service;
mod share;
mod sync;
mod tag;
mod tasks;
mod terminal;
mod transfer;
mod user;

use std::{
    io::{self, IsTerminal, Write},
    path::PathBuf,
    process::ExitCode,
};

use clap::{
    Arg, CommandFactory, FromArgMatches, Parser, Subcommand, error::ErrorKind, parser::ValueSource,
};
use tracing::level_filters::LevelFilter;
use tracing_subscriber::prelude::*;

use self::data_folder::DataFolder;
use crate::{
    model::{Problem, Result, Subject},
    platform::process,
};

/// A personal tagged picture and video library. With no command, it serves.
#[derive(Parser)]
#[command(name = "pocketbooru", version)]
struct Arguments {
    /// The library's folder [default: `library` beside the executable if that exists, or else
    /// the platform's data folder]
    #[arg(long, global = true, value_name = "DIR", env = "POCKETBOORU_DATA")]
    data: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    serve: serve::Options,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the web client and the APIs
    Serve(serve::Options),
    /// Add pictures, videos, comics and more, with the tags in their sidecars
    Import(import::Options),
    /// List, rescan, re-point and forget the folders that are indexed in place
    #[command(subcommand)]
    Folder(folder::Command),
    /// Write posts to a folder, with sidecars that `import` reads back
    Export(export::Options),
    /// Copy a szurubooru's, an oxibooru's or Hydrus's library into this one
    Pull(transfer::PullOptions),
    /// Send posts to a szurubooru or an oxibooru
    Push(transfer::Options),
    /// List the posts that match a query
    Search(search::Options),
    /// List, merge, rename, alias and imply tags, or import a list of such rules
    #[command(subcommand)]
    Tag(tag::Command),
    /// Add, list and remove users, and set passwords, roles and limits
    #[command(subcommand)]
    User(user::Command),
    /// Add, list and remove links that show some posts to people with no account
    #[command(subcommand)]
    Share(share::Command),
    /// Copy the library to another folder, or bring such a copy up to date
    Backup(backup::Options),
    /// Make this library and another equal, in both directions
    Sync(sync::Options),
    /// Make a library from a backup, in a folder that has none
    Restore(restore::Options),
    /// Look for damage
    Check(check::Options),
    /// List the background work, or do it now
    #[command(subcommand)]
    Tasks(tasks::Command),
    /// Get, list and remove the model behind search by meaning and suggested tags
    #[command(subcommand)]
    Model(model::Command),
    /// Have the system start the server: at boot on Linux, at sign-in on Windows and macOS
    #[command(subcommand)]
    Service(service::Command),
    /// Prepare a drive that carries a library and this program
    Portable(portable::Options),
    /// Add, list and remove the keys of Hydrus clients
    #[command(subcommand)]
    Key(key::Command),
    /// Print a script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, for `man -l -`
    Manual,
}

/// Runs the command that the process's arguments name, and reports its error.
pub fn run() -> ExitCode {
    process::prepare();
    if std::env::args_os()
        .nth(1)
        .is_some_and(|word| word == "decode-child")
    {
        return crate::media::run_child();
    }
    let Arguments {
        data,
        command,
        mut serve,
    } = parse();
    let is_double_click = std::env::args_os().len() == 1 && process::has_own_window();
    serve.open |= is_double_click;
    start_logging();
    let outcome = dispatch(data, command.unwrap_or(Command::Serve(serve)));
    outcome.unwrap_or_else(|error| {
        writeln!(io::stderr(), "pocketbooru: {error}").ok();
        if is_double_click {
            writeln!(io::stderr(), "Press Enter to close this window.").ok();
            io::stdin().read_line(&mut String::new()).ok();
        }
        ExitCode::FAILURE
    })
}

fn dispatch(given: Option<PathBuf>, command: Command) -> Result<ExitCode> {
    let data = DataFolder::find(given.clone());
    match command {
        Command::Serve(options) => serve::run(&data?, options),
        Command::Import(options) => import::run(&data?, options),
        Command::Folder(command) => folder::run(&data?, command),
        Command::Export(options) => export::run(&data?, &options),
        Command::Pull(options) => transfer::pull(&data?, options),
        Command::Push(options) => transfer::push(&data?, &options),
        Command::Search(options) => search::run(&data?, &options),
        Command::Tag(command) => tag::run(&data?, command),
        Command::Key(command) => key::run(&data?, command),
        Command::User(command) => user::run(&data?, command),
        Command::Share(command) => share::run(&data?, command),
        Command::Backup(options) => backup::run(&data?, &options),
        Command::Sync(options) => sync::run(&data?, options),
        Command::Restore(options) => restore::run(&data?, &options),
        Command::Check(options) => check::run(&data?, &options),
        Command::Model(command) => model::run(&data?, command),
        Command::Tasks(command) => tasks::run(&data?, &command),
        Command::Completions { shell } => manual::completions(Arguments::command(), shell),
        Command::Manual => manual::page(Arguments::command()),
        Command::Portable(options) => portable::run(&options),
        Command::Service(command) => service::run(given, command),
    }
}

/// Exits with status 2 on wrong usage, which includes an option of `serve` before a command.
fn parse() -> Arguments {
    let matches = Arguments::command().get_matches();
    let is_typed = |option: &&Arg| {
        matches.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine)
    };
    if let Some(command) = matches.subcommand_name()
        && let Some(option) = Arguments::command()
            .get_arguments()
            .filter(|it| !it.is_global_set())
            .find(is_typed)
    {
        let name = option.get_long().unwrap_or_default();
        let message =
            format!("--{name} comes before `{command}`. Put a command's options after it.");
        Arguments::command()
            .error(ErrorKind::ArgumentConflict, message)
            .exit();
    }
    Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}

/// Logs go to standard error, at the level in `POCKETBOORU_LOG`.
fn start_logging() {
    let level = std::env::var("POCKETBOORU_LOG")
        .ok()
        .and_then(|level| level.parse().ok());
    let own = tracing_subscriber::filter::Targets::new()
        .with_target(env!("CARGO_CRATE_NAME"), level.unwrap_or(LevelFilter::INFO));
    let layer = tracing_subscriber::fmt::layer()
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .with_target(false)
        .log_internal_errors(false);
    // Other crates' logs may hold addresses and keys, so they are left out.
    tracing_subscriber::registry()
        .with(layer.with_filter(own))
        .init();
}

/// Writes a line of a command's result. A reader that has had enough, as `head` has, is no error.
fn print(line: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    match out
        .write_all(line.as_ref())
        .and_then(|()| out.write_all(b"\n"))
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Problem::Storage.of(
            Subject::Request,
            format!("Cannot write the output: {error}."),
        )),
        _ => Ok(()),
    }
}
