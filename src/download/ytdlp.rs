//! Fetching the video on a page with yt-dlp, if that is on `PATH`.

use std::{
    fs::{self, File},
    io,
    path::Path,
    process::{Child, Command, ExitStatus, Stdio},
    thread,
    time::{Duration, Instant},
};

use url::Url;

use super::{Fetch, headers::RequestHeaders, proxy::Proxy, too_large, too_slow};
use crate::{
    library::Staged,
    model::{Error, Header, IoContext, Problem, Result, Subject, excerpt, without_credentials},
    sidecar,
};

const LOG: &str = "errors.log";
const COOKIES: &str = "cookies.txt";
/// From its warning that it has left a video and its sound in two files.
const NOT_MERGED: &str = "won't be merged";

/// `None` if yt-dlp is not installed.
pub(super) fn fetch(fetch: &Fetch, url: &Url) -> Result<Option<Staged>> {
    let Fetch {
        library,
        actor,
        limits,
        ..
    } = fetch;
    let scratch = library.scratch_folder()?;
    let folder = &std::path::absolute(scratch.path()).at("find", scratch.path())?;
    let proxy = Proxy::start(limits.guard.clone()).map_err(failure)?;
    let log = folder.join(LOG);
    let started = Command::new("yt-dlp")
        .args([
            "--ignore-config",
            "--no-playlist",
            "--no-cache-dir",
            "--no-progress",
            // Otherwise it leaves out the segments that it cannot get, and reports success.
            "--abort-on-unavailable-fragments",
        ])
        .args([
            "--playlist-items",
            "1",
            "--max-filesize",
            &limits.largest.to_string(),
        ])
        .args([
            "--proxy",
            &format!("http://{}", proxy.address().map_err(failure)?),
        ])
        .args(header_arguments(&fetch.headers, url, folder)?)
        .args(["-o", "%(title).150B.%(ext)s", "--", url.as_str()])
        .env_remove("no_proxy")
        .env_remove("NO_PROXY")
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(File::create(&log).at("write", &log)?)
        .spawn();
    let mut child = match started {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        started => started.map_err(failure)?,
    };
    let status = supervise(fetch, &mut child, &proxy, folder).inspect_err(|_| {
        child.kill().and_then(|()| child.wait()).ok();
    })?;
    let errors = fs::read_to_string(&log).unwrap_or_default();
    let files = Vec::from_iter(
        outputs(folder)
            .map(|(path, _)| path)
            .filter(|_| status.success()),
    );
    let path = match files.as_slice() {
        [] => {
            return Err(failure(excerpt(&without_credentials(
                errors.lines().next_back().unwrap_or("it gave no file"),
            ))));
        }
        [only] if !errors.contains(NOT_MERGED) => only,
        _ => {
            let message = "That video's picture and sound come apart, and yt-dlp needs ffmpeg to join them. \
               Install ffmpeg on the server, and try again.";
            return Err(Problem::Unavailable.of(Subject::Download, message));
        }
    };
    let mut file = library.receive(actor, &mut File::open(path).at("read", path)?)?;
    file.name = path
        .file_name()
        .and_then(|name| sidecar::file_name(name.as_ref()));
    Ok(Some(file))
}

/// The arguments that give yt-dlp the user's cookies and headers.
fn header_arguments(stored: &RequestHeaders, url: &Url, folder: &Path) -> Result<Vec<String>> {
    let option = |it: &Header| {
        [
            "--add-headers".to_owned(),
            format!("{}:{}", it.name, it.value),
        ]
    };
    let mut arguments: Vec<_> = stored
        .for_any_host(url)
        .into_iter()
        .flat_map(option)
        .collect();
    if let Some(cookies) = stored.cookie_file() {
        let path = folder.join(COOKIES);
        fs::write(&path, cookies).at("write", &path)?;
        arguments.extend(["--cookies", COOKIES].map(str::to_owned));
    }
    Ok(arguments)
}

/// Waits for yt-dlp while it keeps within the bounds.
fn supervise(fetch: &Fetch, child: &mut Child, proxy: &Proxy, folder: &Path) -> Result<ExitStatus> {
    let limits = &fetch.limits;
    loop {
        proxy.poll();
        if let Some(status) = child.try_wait().map_err(failure)? {
            return Ok(status);
        }
        if outputs(folder).any(|(_, size)| size > limits.largest) {
            return Err(too_large(limits.largest));
        }
        if Instant::now() > limits.deadline {
            return Err(too_slow());
        }
        thread::sleep(Duration::from_millis(20));
        fetch.require_wanted()?;
    }
}

/// The files that yt-dlp has written, with their sizes.
fn outputs(folder: &Path) -> impl Iterator<Item = (std::path::PathBuf, u64)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .filter(|entry| entry.file_name() != LOG && entry.file_name() != COOKIES)
        .filter_map(|entry| Some((entry.path(), entry.metadata().ok()?.len())))
}

fn failure(cause: impl std::fmt::Display) -> Error {
    let message = format!(
        "That address is not a picture or a video, and yt-dlp could not fetch one from it: \
         {cause}. Give the address of the file itself."
    );
    Problem::Unavailable.of(Subject::Download, message)
}
