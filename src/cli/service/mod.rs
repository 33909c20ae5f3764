//! `service`: running the server under systemd.

mod unit;

use std::{
    env,
    fs::{self, File},
    io::{self, Read},
    net::SocketAddr,
    path::{self, Path, PathBuf},
    process::{self, ExitCode},
    thread,
    time::Duration,
};

use clap::{Args, Subcommand};

use self::unit::Unit;
use super::{print, serve};
use crate::{
    http::BasePath,
    model::{Error, IoContext, Problem, Result, Subject},
    platform::ownership::{self, Owner},
};

const NAME: &str = "pocketbooru";
const UNIT: &str = "/etc/systemd/system/pocketbooru.service";
const DATA: &str = "/var/lib/pocketbooru";
/// Where an executable is put that lies where the service could not count on it.
const INSTALLED: &str = "/usr/local/bin/pocketbooru";

#[derive(Subcommand)]
pub enum Command {
    /// Set up and start the service; its library is in /var/lib/pocketbooru unless --data says
    Install(Options),
    /// Stop and remove the service; the library stays
    Uninstall,
}

#[derive(Args)]
pub struct Options {
    /// The user to run as; the default one is made if need be
    #[arg(long, value_name = "NAME", default_value = NAME, value_parser = parse_user)]
    user: String,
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
    /// Print the unit, and change nothing
    #[arg(long)]
    print: bool,
}

fn parse_user(text: &str) -> Result<String, &'static str> {
    let is_plain = |it: char| it.is_ascii_alphanumeric() || "_-.@".contains(it);
    if text.is_empty() || text.starts_with('-') || !text.chars().all(is_plain) {
        return Err("give the name of a user of this system");
    }
    Ok(text.to_owned())
}

pub fn run(data: Option<PathBuf>, command: Command) -> Result<ExitCode> {
    match command {
        Command::Install(options) => install(&data.unwrap_or(DATA.into()), &options)?,
        Command::Uninstall => uninstall()?,
    }
    Ok(ExitCode::SUCCESS)
}

fn install(data: &Path, options: &Options) -> Result<()> {
    let data = data
        .canonicalize()
        .or_else(|_| path::absolute(data))
        .at("find", data)?;
    let own = own_executable()?;
    let is_settled = own.starts_with("/usr") || own.starts_with("/opt");
    let executable = if is_settled || options.print {
        &own
    } else {
        Path::new(INSTALLED)
    };
    let mut flags = Vec::from_iter(options.public.then_some("--public"));
    if let Some(path) = options
        .base_path
        .as_ref()
        .filter(|it| !it.as_str().is_empty())
    {
        flags.extend(["--base-path", path.as_str()]);
    }
    let unit = Unit {
        executable,
        data: &data,
        user: &options.user,
        listen: &options.listen,
        flags: &flags,
    };
    let text = unit.text()?;
    if options.print {
        return print(text);
    }

    require_root()?;
    is_installed()?;
    call("systemctl", &["show", "--property=Version"])?;
    hand_over(&data, &options.user)?;
    if executable != own {
        put(executable, File::open(&own).at("read", &own)?, 0o755)?;
        print(format!("Copied the executable to {INSTALLED}."))?;
    }
    put(Path::new(UNIT), format!("{text}\n").as_bytes(), 0o644)?;
    call("systemctl", &["daemon-reload"])?;
    call("systemctl", &["enable", NAME])?;
    call("systemctl", &["restart", NAME])?;
    // A port that is taken or a folder that is closed ends the server within this time.
    thread::sleep(Duration::from_secs(1));
    call("systemctl", &["is-active", NAME]).map_err(|_| {
        failure("The service was installed, but has stopped. `journalctl -u pocketbooru` says why.")
    })?;
    print(format!(
        "The service runs as {}, with its library in {}.\n\
         `journalctl -u pocketbooru` shows its address, and the link that makes the first \
         administrator.",
        options.user,
        data.display()
    ))
}

fn uninstall() -> Result<()> {
    if !is_installed()? {
        return print("The service is not installed.");
    }
    require_root()?;
    call("systemctl", &["disable", "--now", NAME])?;
    fs::remove_file(UNIT).at("remove", Path::new(UNIT))?;
    call("systemctl", &["daemon-reload"])?;
    print("Removed the service. The library, its user and the executable stay.")
}

/// A unit of the same name that someone wrote themselves is an error.
fn is_installed() -> Result<bool> {
    match fs::read_to_string(UNIT) {
        Ok(text) if text.starts_with(unit::HEADING) => Ok(true),
        Ok(_) => Err(failure(format!(
            "{UNIT} was not written by this command, so it is left alone. Move it away first."
        ))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(Error::io("read", Path::new(UNIT), &error)),
    }
}

fn require_root() -> Result<()> {
    if ownership::is_root() {
        return Ok(());
    }
    Err(failure(
        "Only root can change a service. Run this with sudo, or add --print.",
    ))
}

fn own_executable() -> Result<PathBuf> {
    let called = PathBuf::from(env::args_os().next().unwrap_or_default());
    env::current_exe()
        .or_else(|_| called.canonicalize())
        .at("find", &called)
}

/// Gives a new or empty data folder to the user. One with things in it must be theirs already.
fn hand_over(data: &Path, user: &str) -> Result<()> {
    // A static executable cannot ask a directory service, and `id` can.
    let id = |flag| call("id", &[flag, user]).ok()?.trim().parse::<u32>().ok();
    let owner = fs::read_dir(data)
        .is_ok_and(|mut entries| entries.next().is_some())
        .then(|| {
            data.metadata()
                .map(|found| Owner::of(&found).user)
                .at("read", data)
        })
        .transpose()?;
    if let Some(owner) = owner.filter(|&owner| Some(owner) != id("-u")) {
        return Err(failure(format!(
            "{0} belongs to the user with id {owner}. Name that user with --user, or give the \
             folder to the one that you name: chown -R USER: {0}",
            data.display()
        )));
    }
    if user == NAME && id("-u").is_none() {
        let home = ["--no-create-home", "--home-dir", "/nonexistent"];
        let kind = ["--system", "--user-group", "--shell", "/usr/sbin/nologin"];
        call("useradd", &[&home[..], &kind, &[NAME]].concat())?;
    }
    let (user, group) = id("-u").zip(id("-g")).ok_or_else(|| {
        failure(format!(
            "This system has no user `{user}`. Name another, or leave --user out."
        ))
    })?;
    if owner.is_none() {
        fs::create_dir_all(data)
            .and_then(|()| File::open(data))
            .and_then(|folder| {
                Owner { user, group }.give(&folder)?;
                ownership::set_mode(&folder, 0o700)
            })
            .at("make", data)?;
    }
    Ok(())
}

/// Writes a file whole, by a rename, which also works while an earlier executable runs.
fn put(path: &Path, mut content: impl Read, mode: u32) -> Result<()> {
    let mut write = || {
        let folder = path.parent().unwrap_or(path);
        fs::create_dir_all(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        io::copy(&mut content, &mut file)?;
        ownership::set_mode(file.as_file(), mode)?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(io::Error::from)
    };
    write().at("write", path)
}

/// Runs a program, and returns what it prints.
fn call(program: &str, arguments: &[&str]) -> Result<String> {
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
        "`{program} {}` failed: {}. Where systemd does not run, start `pocketbooru serve` from \
         the system's own service manager.",
        arguments.join(" "),
        complaint.trim().trim_end_matches('.')
    )))
}

fn failure(message: impl Into<String>) -> Error {
    Problem::Unavailable.of(Subject::Request, message)
}
