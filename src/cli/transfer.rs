//! `pull` and `push`: moving a library from or to another server.

use std::{
    env,
    io::{self, IsTerminal, Write},
    process::ExitCode,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use clap::Args;
use indicatif::ProgressBar;
use url::Url;

use super::{DataFolder, print, report, terminal};
use crate::{
    import::Destination,
    model::{Problem, Result, Subject},
    remote::{self, Login, Offer, Omission, Report, Selection, Server, Watcher},
};

const USER_VARIABLE: &str = "POCKETBOORU_REMOTE_USER";
const SECRET_VARIABLE: &str = "POCKETBOORU_REMOTE_SECRET";

#[derive(Args)]
#[command(
    after_help = "Credentials are asked for when they are needed. Without a terminal, pipe in \
    NAME:SECRET or a Hydrus key, or set POCKETBOORU_REMOTE_USER and POCKETBOORU_REMOTE_SECRET. \
    A secret is a password, a token, or with no user a Hydrus key."
)]
pub struct Options {
    /// The other server's site, or its API
    #[arg(value_name = "URL")]
    address: String,
    /// Only the posts that match [default: everything]
    #[arg(
        allow_hyphen_values = true,
        default_value = "",
        hide_default_value = true
    )]
    query: String,
    /// Say what would be done, and write nothing on either side
    #[arg(long)]
    dry_run: bool,
}

#[derive(Args)]
pub struct PullOptions {
    #[command(flatten)]
    common: Options,
    /// Sign in even to a public site, to get your scores and what visitors may not list
    #[arg(long)]
    sign_in: bool,
    /// A Hydrus tag service to take beside the local ones
    #[arg(long = "tag-service", value_name = "NAME")]
    tag_services: Vec<String>,
}

pub fn pull(data: &DataFolder, options: PullOptions) -> Result<ExitCode> {
    let PullOptions {
        common,
        sign_in,
        tag_services,
    } = options;
    let address = address(&common.address);
    let offer = Offer::at(&address)?;
    let login = match from_environment() {
        None if sign_in || !offer.is_public()? => Some(ask(offer.has_booru())?),
        login => login,
    };
    let server = offer.enter(login)?;
    let library = data.open_unless_dry(common.dry_run)?;
    let into = match &library {
        Some(library) if !common.dry_run => Destination::Library(library),
        library => Destination::DryRun(library.as_ref()),
    };
    let name = match &server {
        Server::Booru(booru) => booru.name(),
        Server::Hydrus(_) => "Hydrus",
    };
    print(format!("Pulling from {name} at {address}"))?;
    let selection = Selection {
        query: common.query,
        tag_services,
    };
    follow(["there", "here"], common.dry_run, |report| {
        remote::pull(&server, &selection, into, report)
    })
}

pub fn push(data: &DataFolder, options: &Options) -> Result<ExitCode> {
    let (address, library) = (address(&options.address), data.open_existing()?);
    let offer = Offer::at(&address)?;
    let to_hydrus = || {
        let message = "`push` sends to a szurubooru or an oxibooru, with a user's name and secret. \
            For Hydrus, import the folder that `pocketbooru export` writes.";
        Problem::Unsupported.of(Subject::Request, message)
    };
    if !offer.has_booru() {
        return Err(to_hydrus());
    }
    let login = log_in()?;
    let Server::Booru(booru) = offer.enter(Some(login))? else {
        return Err(to_hydrus());
    };
    print(format!("Pushing to {} at {address}", booru.name()))?;
    follow(["here", "there"], options.dry_run, |report| {
        remote::push(&library, &options.query, &booru, options.dry_run, report)
    })
}

/// Exits with status 2 if it is wrong. The parser would repeat it, credentials and all.
pub fn address(text: &str) -> Url {
    remote::parse_address(text).unwrap_or_else(|remedy| {
        clap::Error::raw(
            clap::error::ErrorKind::InvalidValue,
            format!("invalid URL: {remedy}\n"),
        )
        .exit()
    })
}

/// A user of a booru, from the environment or by asking.
pub fn log_in() -> Result<Login> {
    from_environment().map_or_else(|| ask(true), Ok)
}

fn from_environment() -> Option<Login> {
    let variable = |name| env::var(name).ok().filter(|value| !value.is_empty());
    Some(login(
        variable(USER_VARIABLE).unwrap_or_default(),
        variable(SECRET_VARIABLE)?,
    ))
}

fn login(name: String, secret: String) -> Login {
    if name.is_empty() {
        Login::HydrusKey(secret)
    } else {
        Login::User { name, secret }
    }
}

fn ask(may_be_user: bool) -> Result<Login> {
    let unread = |error: io::Error| {
        Problem::Missing.of(
            Subject::Password,
            format!("Cannot read the credentials: {error}."),
        )
    };
    let read_line = || {
        let mut line = String::new();
        io::stdin().read_line(&mut line).map_err(unread)?;
        Result::<_>::Ok(line.trim_end_matches(['\r', '\n']).to_owned())
    };
    if io::stdin().is_terminal() {
        let mut name = String::new();
        if may_be_user {
            write!(io::stderr(), "User on that server: ").map_err(unread)?;
            name = read_line()?;
        }
        let prompt = if name.is_empty() {
            "Hydrus access key: "
        } else {
            "Password or token: "
        };
        return Ok(login(
            name,
            rpassword::prompt_password(prompt).map_err(unread)?,
        ));
    }
    let line = read_line()?;
    if line.is_empty() {
        let message = format!(
            "That server needs credentials. Pipe in NAME:SECRET or a Hydrus key, \
             or set {USER_VARIABLE} and {SECRET_VARIABLE}."
        );
        return Err(Problem::Missing.of(Subject::Password, message));
    }
    let (name, secret) = line.split_once(':').unwrap_or(("", &line));
    Ok(login(name.to_owned(), secret.to_owned()))
}

struct Progress {
    bar: ProgressBar,
    is_stopped: Arc<AtomicBool>,
}

impl Watcher for Progress {
    fn expect_posts(&self, count: u64) {
        self.bar.set_length(count);
    }

    fn advance(&self) {
        self.bar.inc(1);
    }

    fn omitted(&self, omission: &Omission) {
        let word = if omission.is_failure {
            "Failed"
        } else {
            "Left out"
        };
        self.bar.suspend(|| {
            writeln!(
                io::stderr(),
                "{word}: {}. {}",
                omission.what,
                omission.reason
            )
            .ok()
        });
    }

    fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }
}

/// Runs a transfer between the two `sides`, and prints its counts even if it fails half-way.
fn follow(
    [from, to]: [&str; 2],
    dry_run: bool,
    work: impl FnOnce(&Report) -> Result<()>,
) -> Result<ExitCode> {
    let progress = Progress {
        bar: report::file_bar(),
        is_stopped: terminal::stop_at_signal(),
    };
    let report = Report::new(&progress);
    let outcome = work(&report);
    progress.bar.finish_and_clear();
    let line = |cells: [String; 6]| {
        let [kind, found, new, present, left_out, afterwards] = cells;
        print(format!(
            "{kind:<6}{found:>13}{new:>10}{present:>15}{left_out:>10}{afterwards:>12}"
        ))
    };
    line([
        String::new(),
        format!("found {from}"),
        "new".into(),
        format!("already {to}"),
        "left out".into(),
        format!("now {to}"),
    ])?;
    for (kind, tally) in report.tallies() {
        let [found, new, present, left_out] = [
            tally.new + tally.present + tally.left_out,
            tally.new,
            tally.present,
            tally.left_out,
        ]
        .map(|count| count.to_string());
        let afterwards = tally
            .afterwards
            .map_or("-".to_owned(), |count| count.to_string());
        line([
            format!("{kind}s"),
            found,
            new,
            present,
            left_out,
            afterwards,
        ])?;
    }
    if dry_run {
        print("That was a dry run: nothing was written.")?;
    }
    outcome?;
    match report.failures() {
        0 => Ok(ExitCode::SUCCESS),
        count => {
            let message = format!(
                "{count} failed, as named above. Run the same command again once that is mended."
            );
            Err(Problem::Unavailable.of(Subject::Request, message))
        }
    }
}
