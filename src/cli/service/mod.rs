//! `service`: having the system start the server. Each system is told so by one file.

mod launchd;
mod startup_folder;
mod systemd;
mod unit;

use std::{
    fs, io,
    net::SocketAddr,
    path::{self, Path, PathBuf},
    process::{self, ExitCode},
};

use clap::{Args, Subcommand};

use super::{DataFolder, installing::own_executable, serve};
use crate::{
    http::BasePath,
    model::{Error, IoContext, Problem, Result, Subject},
    platform::paths,
};

const NAME: &str = "pocketbooru";
/// By this comment a file is known to be one that may be replaced or removed.
const MARK: &str = "Written by `pocketbooru service install`.";

#[derive(Subcommand)]
pub enum Command {
    /// Set up and start the service; on Linux its library is in /var/lib/pocketbooru unless --data says
    Install(Options),
    /// Stop and remove the service; the library stays
    Uninstall,
}

#[derive(Args)]
pub struct Options {
    /// On Linux, the user to run as [default: pocketbooru, made if need be]
    #[arg(long, value_name = "NAME", value_parser = parse_user)]
    user: Option<String>,
    /// An address to listen on; 0.0.0.0:8642 lets other machines in
    #[arg(long, value_name = "ADDR", default_value = serve::ADDRESS, value_parser = serve::parse_address)]
    #[arg(value_delimiter = ',')]
    listen: Vec<SocketAddr>,
    /// Let visitors browse and register, as szurubooru does
    #[arg(long)]
    public: bool,
    /// The path under which a reverse proxy shows the site
    #[arg(long, value_name = "/P")]
    base_path: Option<BasePath>,
    /// Print the file that it would write, and change nothing
    #[arg(long)]
    print: bool,
}

impl Options {
    /// The arguments of `serve`, but for `--data`.
    fn flags(&self) -> Vec<String> {
        let addresses = self
            .listen
            .iter()
            .map(|it| ["--listen".into(), it.to_string()]);
        let mut flags = Vec::from_iter(addresses.flatten());
        flags.extend(self.public.then(|| "--public".into()));
        if let Some(path) = self.base_path.as_ref().filter(|it| !it.as_str().is_empty()) {
            flags.extend(["--base-path".into(), path.as_str().into()]);
        }
        flags
    }

    /// The whole command of a server that runs as this user, with this user's library.
    fn command_at_sign_in(&self, data: Option<PathBuf>) -> Result<Vec<String>> {
        if self.user.is_some() {
            return Err(failure(
                "On this system the server runs as you. Leave --user out.",
            ));
        }
        let text = |path: PathBuf| match path.to_str().filter(|it| !it.contains(char::is_control)) {
            Some(text) => Ok(text.to_owned()),
            None => Err(failure(format!(
                "A service cannot name {path:?}. Use a path in Unicode without control characters."
            ))),
        };
        let data = absolute(DataFolder::find(data)?.path())?;
        let mut words = vec![
            text(own_executable()?)?,
            "serve".into(),
            "--data".into(),
            text(data)?,
        ];
        words.extend(self.flags());
        Ok(words)
    }
}

fn parse_user(text: &str) -> Result<String, &'static str> {
    let is_plain = |it: char| it.is_ascii_alphanumeric() || "_-.@".contains(it);
    if text.is_empty() || text.starts_with('-') || !text.chars().all(is_plain) {
        return Err("give the name of a user of this system");
    }
    Ok(text.to_owned())
}

pub fn run(data: Option<PathBuf>, command: Command) -> Result<ExitCode> {
    match (command, std::env::consts::OS) {
        (Command::Install(options), "windows") => startup_folder::install(data, &options),
        (Command::Uninstall, "windows") => startup_folder::uninstall(),
        (Command::Install(options), "macos") => launchd::install(data, &options),
        (Command::Uninstall, "macos") => launchd::uninstall(),
        (Command::Install(options), _) => systemd::install(data, &options),
        (Command::Uninstall, _) => systemd::uninstall(),
    }?;
    Ok(ExitCode::SUCCESS)
}

/// A file of the same name that someone wrote themselves is an error.
fn is_installed(file: &Path) -> Result<bool> {
    match fs::read_to_string(file) {
        Ok(text) if text.lines().take(2).any(|line| line.contains(MARK)) => Ok(true),
        Ok(_) => Err(failure(format!(
            "{} was not written by this command, so it is left alone. Move it away first.",
            file.display()
        ))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(Error::io("read", file, &error)),
    }
}

fn absolute(path: &Path) -> Result<PathBuf> {
    paths::real(path)
        .or_else(|_| path::absolute(path))
        .at("find", path)
}

/// The folder that a variable names.
fn known_folder(variable: &str) -> Result<PathBuf> {
    paths::from_variable(variable).ok_or_else(|| {
        failure(format!(
            "The variable {variable} is not set. Run this as a user who is signed in."
        ))
    })
}

/// Runs a program, and returns what it prints.
fn call(program: &str, arguments: &[&str], remedy: &str) -> Result<String> {
    let mut command = process::Command::new(program);
    let complaint = match command
        .args(arguments)
        .stdin(process::Stdio::piped())
        .output()
    {
        Ok(output) if output.status.success() => {
            return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
        }
        Ok(output) => String::from_utf8_lossy(&output.stderr).into_owned(),
        Err(error) => error.to_string(),
    };
    Err(failure(format!(
        "`{program} {}` failed: {}. {remedy}",
        arguments.join(" "),
        complaint.trim().trim_end_matches('.')
    )))
}

fn failure(message: impl Into<String>) -> Error {
    Problem::Unavailable.of(Subject::Request, message)
}
