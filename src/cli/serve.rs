//! `serve`: the server, and the work that goes on beside it.

use std::{
    env,
    net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream},
    path::{Path, PathBuf},
    process::ExitCode,
    sync::Arc,
    thread,
    time::Duration,
};

use clap::{Args, builder::BoolishValueParser, error::ErrorKind};

use super::{DataFolder, print};
use crate::{
    http::{self, BasePath, Site},
    library::{Access, Config, Library},
    model::{Actor, IoContext, Labels, Problem, Result, Task, Work},
    net,
    platform::paths,
    tasks::{Outcome, Runner},
};

pub const ADDRESS: &str = "127.0.0.1:8642";
/// What follows `POCKETBOORU_` in the variables that are no key of config.toml.
const FLAG_VARIABLES: &[&str] = &["BASE_PATH", "DATA", "LISTEN", "LOG", "PUBLIC", "READ_ONLY"];

#[derive(Args)]
pub struct Options {
    /// An address to listen on; 0.0.0.0:8642 lets other machines in
    #[arg(long, value_name = "ADDR", default_value = ADDRESS, value_parser = parse_address)]
    #[arg(env = "POCKETBOORU_LISTEN", value_delimiter = ',')]
    listen: Vec<SocketAddr>,
    /// Index this folder where it lies, and keep watch on it; nothing in it is changed
    #[arg(long, value_name = "DIR")]
    in_place: Vec<PathBuf>,
    /// Copy this folder into the library while serving
    #[arg(long, value_name = "DIR")]
    import: Vec<PathBuf>,
    /// Open the site in a browser; if this library is served already, do only that
    #[arg(long)]
    pub open: bool,
    /// Let visitors browse and register, as szurubooru does
    #[arg(long, env = "POCKETBOORU_PUBLIC", value_parser = BoolishValueParser::new())]
    public: bool,
    /// Write nothing to the data folder
    #[arg(long, env = "POCKETBOORU_READ_ONLY", value_parser = BoolishValueParser::new())]
    read_only: bool,
    /// The path under which a reverse proxy shows the site
    #[arg(long, value_name = "/P", env = "POCKETBOORU_BASE_PATH")]
    base_path: Option<BasePath>,
}

pub fn parse_address(text: &str) -> Result<SocketAddr, &'static str> {
    let resolved = text.trim().rsplit_once(':').and_then(|(host, port)| {
        net::resolve(host, port.parse().ok()?)
            .ok()?
            .into_iter()
            .next()
    });
    resolved.ok_or("give a host and a port, such as 127.0.0.1:8642")
}

pub fn run(data: &DataFolder, options: Options) -> Result<ExitCode> {
    // As a rule of the parser's, this would also count a variable that turns --read-only off.
    for (flag, paths) in [
        ("--import", &options.import),
        ("--in-place", &options.in_place),
    ] {
        if options.read_only && !paths.is_empty() {
            let message =
                format!("{flag} cannot be used with --read-only. Leave out one of them.\n");
            clap::Error::raw(ErrorKind::ArgumentConflict, message).exit();
        }
        for path in paths {
            path.metadata().at("import", path)?;
        }
    }
    let listeners =
        match Result::from_iter(options.listen.iter().map(|&address| http::bind(address))) {
            Ok(listeners) => listeners,
            Err(error) if options.open => match running_server(data) {
                Some(url) => return join(data, &options, &url),
                None => vec![next_port(&options.listen).ok_or(error)?],
            },
            Err(error) => return Err(error),
        };
    let access = if options.read_only {
        Access::ReadOnly
    } else {
        Access::ReadWrite
    };
    let library = Arc::new(data.open_for(access, options.public)?);
    for name in Config::unknown_variables(FLAG_VARIABLES) {
        tracing::warn!("{name} is no setting, and is ignored. Check its spelling.");
    }
    let base_path = options.base_path.clone().unwrap_or_default();
    let urls: Vec<_> = listeners
        .iter()
        .filter_map(|listener| local_url(listener, &base_path))
        .collect();
    let here = urls.first().cloned().unwrap_or_default();
    let url = library
        .config()
        .url
        .as_ref()
        .map_or(here.as_str(), |url| url.as_str().trim_end_matches('/'));
    let _serving = library.begin_serving(&here);
    let site = Site {
        library: library.clone(),
        base_path,
        url: url.to_owned(),
    };
    let setup_link = library
        .setup_token()?
        .map(|token| format!("{here}/setup#{token}"));
    add_folders(&library, &options)?;
    let runner = Runner::new(&library, http::snapshot_json, &log_failure);

    let served = thread::scope(|scope| {
        let library = &*library;
        scope.spawn(|| runner.serve());
        let served = http::serve(site, listeners, || {
            announce(library, &urls, setup_link.as_deref());
            if options.open {
                open_browser(setup_link.as_deref().unwrap_or(&format!("{here}/")));
            }
        });
        library.stop();
        served
    });
    library.save_token_uses();
    library.save_index();
    served.map(|()| ExitCode::SUCCESS)
}

/// The address of a server that has this library open on this machine.
fn running_server(data: &DataFolder) -> Option<String> {
    let url = Library::served_at(data.path())?;
    let address = url
        .strip_prefix("http://")?
        .split('/')
        .next()?
        .parse()
        .ok()?;
    TcpStream::connect_timeout(&address, Duration::from_secs(2)).ok()?;
    Some(url)
}

/// Leaves the work to the server that runs, and shows its site.
fn join(data: &DataFolder, options: &Options, url: &str) -> Result<ExitCode> {
    if !(options.import.is_empty() && options.in_place.is_empty()) {
        add_folders(&data.open()?, options)?;
    }
    print(format!("This library is served already, at {url}/"))?;
    open_browser(&format!("{url}/"));
    Ok(ExitCode::SUCCESS)
}

/// Another library may have the usual port, as a laptop's own does when a drive is plugged in.
fn next_port(wanted: &[SocketAddr]) -> Option<TcpListener> {
    let usual: SocketAddr = ADDRESS.parse().ok().filter(|&it| wanted == [it])?;
    (1..=20).find_map(|step| TcpListener::bind((usual.ip(), usual.port() + step)).ok())
}

fn add_folders(library: &Library, options: &Options) -> Result<()> {
    queue_import(library, &options.import);
    options
        .in_place
        .iter()
        .try_for_each(|path| index_in_place(library, path))
}

/// The address at which a browser on this machine finds a listener.
fn local_url(listener: &TcpListener, base_path: &BasePath) -> Option<String> {
    let mut address = listener.local_addr().ok()?;
    if address.ip().is_unspecified() {
        address.set_ip(Ipv4Addr::LOCALHOST.into());
    }
    Some(format!("http://{address}{}", base_path.as_str()))
}

fn announce(library: &Library, urls: &[String], setup_link: Option<&str>) {
    let mut lines: Vec<_> = urls.iter().map(|url| format!("Serving {url}/")).collect();
    lines.push(format!("The library is in {}", library.root().display()));
    lines.extend(setup_link.map(|link| format!("To make the first administrator, open {link}")));
    // A server is of use even where no one reads its output.
    print(lines.join("\n")).ok();
}

fn open_browser(url: &str) {
    if open::that_detached(url).is_err() {
        tracing::warn!("No browser could be started. Open the address above in one.");
    }
}

fn queue_import(library: &Library, paths: &[PathBuf]) {
    let bytes = |path: &PathBuf| paths::to_stored(path.as_os_str()).into_owned();
    let work = Work::Import {
        paths: paths.iter().map(bytes).collect(),
        base: bytes(&env::current_dir().unwrap_or_default()),
    };
    // A library that cannot be written can still be shown.
    if !paths.is_empty()
        && let Err(error) = library.queue(&Actor::OWNER, &work)
    {
        tracing::error!("Nothing is imported. {error}");
    }
}

fn index_in_place(library: &Library, path: &Path) -> Result<()> {
    let scan = library
        .remember_folder(&Actor::OWNER, path, &Labels::default())
        .and_then(|folder| library.request_scan(&Actor::OWNER, &folder));
    match scan {
        Ok(_) => print(format!(
            "Indexing {} where it lies. Nothing in it is copied or changed.",
            path.display()
        )),
        Err(error) if error.problem == Problem::Invalid => Err(error),
        Err(error) => {
            tracing::error!("Nothing is indexed. {error}");
            Ok(())
        }
    }
}

/// The task's title stays out of the log, because a URL may hold a token.
fn log_failure(task: &Task, outcome: &Outcome) {
    if let Err(failure) = outcome {
        tracing::warn!("A queued {} failed. {}", task.work.kind(), failure.error);
    }
}
