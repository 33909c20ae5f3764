//! Fetching the files of a post or a gallery with gallery-dl, if that is on `PATH`.
//!
//! It reads no settings but those written here, since any others could run a command or lead
//! around the proxy. Each file is handed over as soon as it is whole, and then removed.

use std::{
    fs::{self, File},
    io::{self, BufRead, BufReader},
    path::{self, Component, Path, PathBuf},
    process::{Child, Command, ExitStatus, Stdio},
    thread,
    time::{Duration, Instant},
};

use serde_json::{Value, json};
use tempfile::TempDir;
use url::Url;

use super::{Fetch, proxy::Proxy, too_large, too_slow};
use crate::{
    library::{JobHandle, Library, Staged},
    model::{
        Actor, Error, Format, IoContext, Privilege, Problem, Result, Subject, excerpt,
        without_credentials,
    },
    sidecar, store,
};

const SETTINGS: &str = "settings.json";
const ARCHIVE: &str = "archive.db";
const COOKIES: &str = "cookies.txt";
const OUTPUT: &str = "output.log";
const ERRORS: &str = "errors.log";
/// The folder of the file that is arriving.
const PARTS: &str = "parts";

/// gallery-dl's words for a link to one post.
const POSTS: &[&str] = &[
    "artwork",
    "deviation",
    "image",
    "pin",
    "post",
    "status",
    "submission",
    "tweet",
    "work",
];
/// Its words for listings that have the newest first.
const FEEDS: &[&str] = &["artworks", "favorite", "media", "tag", "timeline", "user"];
/// A feed is left after this many files in a row that were fetched before.
const ENOUGH_KNOWN: u32 = 100;

/// A link that gallery-dl can read.
pub struct Gallery {
    url: Url,
    /// gallery-dl's `subcategory`.
    kind: String,
}

/// What the earlier runs of a subscription fetched.
#[derive(Default)]
pub struct Earlier {
    pub keys: Vec<String>,
    /// Whether the last of them left nothing out.
    pub is_complete: bool,
}

pub struct Fetched {
    pub file: Staged,
    pub name: String,
    /// The JSON that gallery-dl wrote beside it.
    pub sidecar: Vec<u8>,
    /// gallery-dl's name for it, which is the same in every run.
    pub key: String,
}

impl Gallery {
    /// `None` if gallery-dl is not installed, is not for this actor, or does not know the site.
    /// It sends no request.
    pub fn at(library: &Library, actor: &Actor, url: &Url) -> Result<Option<Self>> {
        if !library.allows(actor, Privilege::UploadsUseDownloader) {
            return Ok(None);
        }
        let ending = Path::new(url.path()).extension().and_then(|it| it.to_str());
        if ending.and_then(Format::with_ending).is_some() {
            return Ok(None);
        }
        let fetch = Fetch::new(library, actor, None)?;
        let run = Run::prepare(&fetch, url)?;
        let Some(mut child) = run.start(run.settings(), &["--extractor-info"])? else {
            return Ok(None);
        };
        run.supervise(&mut child, || Ok(false))?;
        // The second line is like `"danbooru" / "tag" / "Danbooru"`.
        let output = run.text_of(OUTPUT);
        let line = output.lines().nth(1).unwrap_or_default();
        let mut words = line.split('"').skip(1).step_by(2);
        let found = words.next().zip(words.next());
        let found = found.filter(|(site, _)| *site != "directlink");
        Ok(found.map(|(_, kind)| Self {
            url: url.clone(),
            kind: kind.to_owned(),
        }))
    }

    /// The same, where nothing else will do.
    pub fn required_at(library: &Library, actor: &Actor, url: &Url) -> Result<Self> {
        library.require(actor, Privilege::UploadsUseDownloader)?;
        Self::at(library, actor, url)?.ok_or_else(|| {
            let message = "gallery-dl is not on the server's PATH, or knows no gallery at that \
                address. Install it, or name the site in `downloader.galleries` in config.toml.";
            Problem::Invalid.of(Subject::Download, message)
        })
    }

    pub fn is_one_post(&self) -> bool {
        POSTS.contains(&self.kind.as_str())
    }

    /// Passes each file that was not fetched earlier to `take`. It fails if any is left out.
    pub fn fetch(
        &self,
        library: &Library,
        actor: &Actor,
        job: &JobHandle,
        earlier: &Earlier,
        mut take: impl FnMut(Fetched) -> Result<()>,
    ) -> Result<()> {
        let fetch = Fetch::new(library, actor, Some(job))?;
        // The proxy would refuse it too, but gallery-dl would not pass on the remedy.
        let host = self.url.host_str().unwrap_or_default();
        let resolved = fetch.limits.guard.resolve(host, 0);
        resolved.map_err(|error| super::failure(error.into()))?;

        let run = Run::prepare(&fetch, &self.url)?;
        store::subscription::write_archive(&run.folder.join(ARCHIVE), &earlier.keys)?;
        let mut settings = run.settings();
        if earlier.is_complete && self.has_newest_first() {
            settings["extractor"]["skip"] = format!("abort:{ENOUGH_KNOWN}").into();
        }
        let started = run.start(settings, &[])?;
        let mut child = started.ok_or_else(|| failure("it is no longer installed"))?;
        let mut output = None;
        let (path, mut line) = (run.folder.join(OUTPUT), Vec::new());
        let status = run.supervise(&mut child, || {
            let output = match &mut output {
                Some(output) => output,
                None => output.insert(BufReader::new(File::open(&path).at("read", &path)?)),
            };
            output.read_until(b'\n', &mut line).at("read", &path)?;
            if line.pop_if(|last| *last == b'\n').is_none() {
                return Ok(false);
            }
            if let Some(fetched) = run.collect(&String::from_utf8_lossy(&line))? {
                take(fetched)?;
            }
            line.clear();
            Ok(true)
        })?;
        let errors = run.text_of(ERRORS);
        // To gallery-dl, leaving out a file for its size is no failure.
        if errors.contains("larger than allowed") {
            return Err(too_large(fetch.limits.largest));
        }
        if status.success() {
            return Ok(());
        }
        let last = errors.lines().rfind(|it| it.contains("[error]"));
        let cause = last.map(|it| it.split_once("[error] ").map_or(it, |it| it.1));
        let cause = cause.unwrap_or("it gave no reason");
        Err(failure(excerpt(&without_credentials(cause))))
    }

    fn has_newest_first(&self) -> bool {
        let names_order = ["order", "sort"].map(|word| self.url.as_str().contains(word));
        FEEDS.contains(&self.kind.as_str()) && !names_order.contains(&true)
    }
}

/// One run of gallery-dl, in a folder of its own.
struct Run<'a> {
    fetch: &'a Fetch<'a>,
    url: &'a Url,
    proxy: Proxy,
    proxy_url: String,
    folder: PathBuf,
    _scratch: TempDir,
}

impl<'a> Run<'a> {
    fn prepare(fetch: &'a Fetch<'a>, url: &'a Url) -> Result<Self> {
        let scratch = fetch.library.scratch_folder()?;
        let proxy = Proxy::start(fetch.limits.guard.clone()).map_err(failure)?;
        Ok(Self {
            fetch,
            url,
            proxy_url: format!("http://{}", proxy.address().map_err(failure)?),
            proxy,
            folder: path::absolute(scratch.path()).at("find", scratch.path())?,
            _scratch: scratch,
        })
    }

    fn settings(&self) -> Value {
        let print = |event: &str, format: &str| {
            json!({
                "name": "metadata", "mode": "custom", "filename": "-",
                "event": event, "content-format": format,
            })
        };
        let headers = self.fetch.headers.for_any_host(self.url).into_iter();
        let headers = Value::from_iter(headers.map(|it| (it.name.clone(), it.value.clone())));
        json!({
            "extractor": {
                // The usual folders are named by the page, which could name `..`.
                "base-directory": ".",
                "directory": ["{_now:%Y%m%d%H%M%S%f}"],
                "path-metadata": "_path",
                "archive": ARCHIVE,
                "proxy": self.proxy_url,
                "headers": headers,
                "cookies-update": false,
                "input": false,
                "retries": 2,
                // yt-dlp, as a module, would start other programs.
                "module": "absent",
                "ytdl": {"module": "absent"},
                "postprocessors": [
                    {"name": "metadata"},
                    print("after", "{_archive_key!j}\t{_path}\n"),
                    print("skip", "\n"),
                ],
            },
            "downloader": {
                "part-directory": PARTS,
                "filesize-max": self.fetch.limits.largest.to_string(),
                "ytdl": {"enabled": false},
            },
            "output": {"mode": "null"},
            "cache": {"file": ":memory:"},
        })
    }

    /// `None` if gallery-dl is not installed.
    fn start(&self, mut settings: Value, options: &[&str]) -> Result<Option<Child>> {
        let write = |name: &str, text: String| {
            let path = self.folder.join(name);
            fs::write(&path, text).at("write", &path)
        };
        let log = |name: &str| File::create(self.folder.join(name)).at("write in", &self.folder);
        if let Some(cookies) = self.fetch.headers.cookie_file() {
            write(COOKIES, cookies)?;
            settings["extractor"]["cookies"] = COOKIES.into();
        }
        write(SETTINGS, settings.to_string())?;
        let sites = &self.fetch.library.config().downloader.galleries;
        let site = sites
            .iter()
            .find(|it| it.root.origin() == self.url.origin());
        let prefix = site.map(|it| format!("{}:", it.software));
        let proxies = ["http_proxy", "https_proxy", "all_proxy"].map(|it| (it, &self.proxy_url));
        let started = Command::new("gallery-dl")
            .args(["--config-ignore", "--config", SETTINGS])
            .args(options)
            .arg("--")
            .arg(prefix.unwrap_or_default() + self.url.as_str())
            .envs(proxies)
            .env_remove("no_proxy")
            .env_remove("NO_PROXY")
            // The logins in the system user's `.netrc` are not this user's.
            .env("NETRC", self.folder.join("netrc"))
            .envs([("PYTHONUNBUFFERED", "1"), ("PYTHONUTF8", "1")])
            .env("PYTHONDONTWRITEBYTECODE", "1")
            .current_dir(&self.folder)
            .stdin(Stdio::null())
            .stdout(log(OUTPUT)?)
            .stderr(log(ERRORS)?)
            .spawn();
        match started {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            started => started.map(Some).map_err(failure),
        }
    }

    /// Waits for gallery-dl while it keeps within the bounds, and ends it otherwise. `advance` says
    /// whether it has got past another file, which gives it its time anew.
    fn supervise(
        &self,
        child: &mut Child,
        mut advance: impl FnMut() -> Result<bool>,
    ) -> Result<ExitStatus> {
        let limits = &self.fetch.limits;
        let patience = limits.deadline.saturating_duration_since(Instant::now());
        let mut advanced = Instant::now();
        let mut watch = || loop {
            self.fetch.require_wanted()?;
            self.proxy.poll();
            let status = child.try_wait().map_err(failure)?;
            if advance()? {
                advanced = Instant::now();
                continue;
            }
            if let Some(status) = status {
                return Ok(status);
            }
            let parts = fs::read_dir(self.folder.join(PARTS)).into_iter().flatten();
            let mut sizes = parts.filter_map(|it| Some(it.ok()?.metadata().ok()?.len()));
            if sizes.any(|size| size > limits.largest) {
                return Err(too_large(limits.largest));
            }
            if advanced.elapsed() > patience {
                return Err(too_slow());
            }
            thread::sleep(Duration::from_millis(20));
        };
        watch().inspect_err(|_| {
            child.kill().and_then(|()| child.wait()).ok();
        })
    }

    /// Takes the file that a line of the output announces, if it announces one.
    fn collect(&self, line: &str) -> Result<Option<Fetched>> {
        let Some((key, path)) = announced(line) else {
            return Ok(None);
        };
        let (path, Fetch { library, actor, .. }) = (self.folder.join(path), self.fetch);
        let mut source = File::open(&path).at("read", &path)?;
        let modified = source.metadata().and_then(|it| it.modified()).ok();
        let mut file = library.receive(actor, &mut source)?;
        file.modified = modified.map(Into::into);
        let beside = PathBuf::from(format!("{}.json", path.display()));
        let is_readable = beside
            .metadata()
            .is_ok_and(|it| it.len() <= sidecar::LARGEST);
        let sidecar = is_readable.then(|| fs::read(&beside).ok()).flatten();
        for done in [&path, &beside] {
            fs::remove_file(done).ok();
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Ok(Some(Fetched {
            file,
            name: name.into_owned(),
            sidecar: sidecar.unwrap_or_default(),
            key,
        }))
    }

    fn text_of(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.folder.join(name)).unwrap_or_default()).into_owned()
    }
}

/// The key and the path in a line of the output, unless the path leads out of the folder.
fn announced(line: &str) -> Option<(String, &Path)> {
    let (key, path) = line.split_once('\t')?;
    let is_inside = |part| matches!(part, Component::CurDir | Component::Normal(_));
    let path = Some(Path::new(path)).filter(|it| it.components().all(is_inside))?;
    Some((serde_json::from_str(key).ok()?, path))
}

fn failure(cause: impl std::fmt::Display) -> Error {
    let message = format!(
        "gallery-dl could not fetch everything from that page: {cause}. Check the address, and \
         that gallery-dl is up to date."
    );
    Problem::Unavailable.of(Subject::Download, message)
}
