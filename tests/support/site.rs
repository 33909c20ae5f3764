//! A scratch library, and the commands and servers that run on it.

use std::{
    ffi::OsStr,
    fs::{self, File},
    io::Write,
    path::PathBuf,
    process::{Child, Command, ExitStatus, Stdio},
    sync::atomic::{AtomicUsize, Ordering},
};

use serde_json::Value;
use tempfile::TempDir;

use super::{Client, Signal, eventually, system};

pub const BINARY: &str = env!("CARGO_BIN_EXE_pocketbooru");
/// The password of every user that [`Site::add_user`] makes.
pub const PASSWORD: &str = "secret-pass";

/// A temporary folder that holds a data folder and whatever else a test writes.
pub struct Site {
    folder: TempDir,
    servers: AtomicUsize,
}

impl Site {
    pub fn new() -> Self {
        Self {
            folder: TempDir::new_in(system::temporary_folder()).unwrap(),
            servers: AtomicUsize::new(0),
        }
    }

    pub fn with_config(toml: &str) -> Self {
        let site = Self::new();
        site.write("data/config.toml", toml);
        site
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.folder.path().join(system::with_separators(relative))
    }

    pub fn data(&self) -> PathBuf {
        self.path("data")
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, relative: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    /// The files below a folder, as sorted paths relative to it.
    pub fn files(&self, relative: &str) -> Vec<String> {
        let root = self.path(relative);
        let entries = walkdir::WalkDir::new(&root)
            .sort_by_file_name()
            .into_iter()
            .flatten();
        entries
            .filter(|entry| entry.file_type().is_file())
            .map(|entry| {
                entry
                    .path()
                    .strip_prefix(&root)
                    .unwrap()
                    .to_string_lossy()
                    .replace(std::path::MAIN_SEPARATOR, "/")
            })
            .collect()
    }

    /// The binary on this library, started in the temporary folder, with no helper programs on
    /// `PATH` but those that the test puts in `bin`.
    pub fn command(&self, arguments: &[impl AsRef<OsStr>]) -> Command {
        let mut command = Command::new(BINARY);
        command
            .current_dir(self.folder.path())
            .env("PATH", self.path("bin"));
        // No test downloads the model, unless it names a server of its own.
        command.env("HF_ENDPOINT", "no endpoint");
        command.arg("--data").arg(self.data()).args(arguments);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.run_with_input(arguments, "")
    }

    pub fn run_with_input(&self, arguments: &[&str], input: &str) -> Run {
        Run::of(&mut self.command(arguments), input)
    }

    pub fn add_user(&self, name: &str, rank: &str) {
        self.run_with_input(
            &["user", "add", name, "--rank", rank, "--password-stdin"],
            PASSWORD,
        )
        .ok();
    }

    /// The posts that `search --json` finds.
    #[track_caller]
    pub fn search(&self, query: &str) -> Vec<Value> {
        self.run(&["search", "--json", query]).json_lines()
    }

    /// Runs SQL on the library, as another program would, and returns its first value, if any.
    pub fn sql(&self, statement: &str) -> Option<i64> {
        let db = rusqlite::Connection::open(self.data().join("library.db")).unwrap();
        let mut statement = db.prepare(statement).unwrap();
        statement
            .query([])
            .unwrap()
            .next()
            .unwrap()
            .map(|row| row.get(0).unwrap())
    }

    pub fn serve(&self, flags: &[&str]) -> Server {
        self.start(self.command(&[&["serve", "--listen", "127.0.0.1:0"], flags].concat()))
    }

    /// Starts a command that serves, and waits until it does.
    pub fn start(&self, mut command: Command) -> Server {
        let log = self.path(&format!(
            "server-{}.log",
            self.servers.fetch_add(1, Ordering::Relaxed)
        ));
        let output = File::create(&log).unwrap();
        system::allow_signals(&mut command);
        command
            .stdin(Stdio::null())
            .stdout(output.try_clone().unwrap())
            .stderr(output);
        let mut server = Server {
            child: command.spawn().unwrap(),
            log,
            url: String::new(),
        };
        server.url = eventually("the server to start", || {
            let log = server.log();
            assert!(
                server.child.try_wait().unwrap().is_none(),
                "the server ended: {log}"
            );
            let (url, _) = log.split_once("Serving ")?.1.split_once("/\n")?;
            Some(url.to_owned())
        });
        server
    }

    /// A public server, and a client of its szurubooru API signed in as the administrator `admin`.
    pub fn serve_with_admin(&self) -> (Server, Client) {
        self.add_user("admin", "administrator");
        let server = self.serve(&["--public"]);
        let admin = server.api().as_user("admin");
        (server, admin)
    }
}

/// A command that has ended.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command, input: &str) -> Self {
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        // The command may end without reading.
        child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
        let output = child.wait_with_output().unwrap();
        Self {
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    /// The output of a command that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{self:#?}");
        self.stdout
    }

    #[track_caller]
    pub fn json_lines(self) -> Vec<Value> {
        self.ok()
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    #[track_caller]
    pub fn fails(&self, status: i32, saying: &str) {
        assert_eq!(self.status, Some(status), "{self:#?}");
        assert!(
            self.stderr.contains(saying),
            "expected {saying:?} in {self:#?}"
        );
    }
}

/// A running server, which is killed when this is dropped.
pub struct Server {
    child: Child,
    log: PathBuf,
    /// With no final slash.
    pub url: String,
}

impl Server {
    /// A visitor at the site's root.
    pub fn root(&self) -> Client {
        Client::new(&self.url)
    }

    /// A visitor at the szurubooru API.
    pub fn api(&self) -> Client {
        self.root().at("/api")
    }

    /// All that it has printed.
    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Sends a signal, and waits for the end.
    pub fn stop_with(&mut self, signal: Signal) -> ExitStatus {
        system::send(&mut self.child, signal);
        eventually("the server to stop", || self.child.try_wait().unwrap())
    }

    #[track_caller]
    pub fn stop(&mut self) {
        assert!(self.stop_with(Signal::TERM).success(), "{}", self.log());
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
        if std::thread::panicking() {
            eprintln!(
                "The server's log:\n{}",
                fs::read_to_string(&self.log).unwrap_or_default()
            );
        }
    }
}
