//! Fetching a file from a URL on a user's behalf, within limits on place, size, time and redirects.

mod headers;
mod proxy;
mod queue;
mod transfer;
mod ytdlp;

use std::{
    io::Read,
    sync::Arc,
    time::{Duration, Instant},
};

use url::Url;

pub use self::queue::run_downloads;
use self::{headers::RequestHeaders, transfer::Transfer};
use crate::{
    library::{JobHandle, Library, Staged},
    media,
    model::{Actor, Error, Header, Privilege, Problem, Result, Subject, excerpt},
    net::Guard,
};

/// What one download may do.
#[derive(Clone)]
struct Limits {
    guard: Guard,
    largest: u64,
    deadline: Instant,
}

/// One download, and whom it is for.
struct Fetch<'a> {
    library: &'a Library,
    actor: &'a Actor,
    limits: Limits,
    headers: Arc<RequestHeaders>,
    job: Option<&'a JobHandle>,
}

impl Fetch<'_> {
    fn require_wanted(&self) -> Result<()> {
        let message = if self.library.is_stopping() {
            "The download was broken off, because the server is stopping."
        } else if self.job.is_some_and(JobHandle::is_cancelled) {
            "The download was cancelled."
        } else {
            return Ok(());
        };
        Err(Problem::Unavailable.of(Subject::Download, message))
    }
}

/// Fetches a picture or video. A page goes to yt-dlp, if that is installed and the actor may use it.
pub fn download(library: &Library, actor: &Actor, url: &str) -> Result<Staged> {
    fetch(library, actor, url, None)
}

/// With a job, it is a download that a Hydrus client queued, which shows its progress there.
pub(super) fn fetch(
    library: &Library,
    actor: &Actor,
    url: &str,
    job: Option<&JobHandle>,
) -> Result<Staged> {
    let settings = &library.config().downloader;
    let limits = Limits {
        largest: library.largest_download(actor)?,
        guard: Guard::new(&settings.allow),
        deadline: Instant::now() + Duration::from_secs(settings.timeout_seconds.into()),
    };
    let headers = Arc::new(RequestHeaders::of(
        library,
        actor,
        job.map(|_| Header::usual_agent()),
    )?);
    let fetch = Fetch {
        library,
        actor,
        limits,
        headers,
        job,
    };
    let (url, limits) = (parse_url(url)?, &fetch.limits);
    let mut body = Transfer::start(&fetch, url.clone())?;
    let (status, length) = (body.status, body.length);
    let mut head = Vec::new();
    body.by_ref()
        .take(media::SNIFF_LEN as u64)
        .read_to_end(&mut head)
        .map_err(|error| failure(error.into()))?;

    if status.is_success() && media::sniff(&head).is_some() {
        if length.is_some_and(|length| length > limits.largest) {
            return Err(too_large(limits.largest));
        }
        return library
            .receive(actor, &mut head.chain(body))
            .map_err(|error| match error.problem {
                Problem::TooLarge => too_large(limits.largest),
                _ => error,
            });
    }
    drop(body);
    if library.allows(actor, Privilege::UploadsUseDownloader)
        && let Some(file) = ytdlp::fetch(&fetch, &url)?
    {
        return Ok(file);
    }
    Err(if status.is_success() {
        let message = "That address gives a page or a file that is not a picture or a video. \
            Give the address of the file itself.";
        Problem::Unsupported.of(Subject::Content, message)
    } else {
        let message =
            format!("The download failed: the server answered {status}. Check the address.");
        Problem::Unavailable.of(Subject::Download, message)
    })
}

/// An address that can be downloaded from.
pub fn parse_url(text: &str) -> Result<Url> {
    web_url(Url::parse(text.trim()), text)
}

fn web_url(parsed: Result<Url, url::ParseError>, text: &str) -> Result<Url> {
    parsed
        .ok()
        .filter(|url| matches!(url.scheme(), "http" | "https"))
        .ok_or_else(|| {
            let message = format!(
                "`{}` cannot be downloaded. Give an http or https address.",
                excerpt(text)
            );
            Problem::Invalid.of(Subject::Download, message)
        })
}

fn failure(error: ureq::Error) -> Error {
    let cause = match error {
        ureq::Error::Timeout(_) => return too_slow(),
        ureq::Error::Io(error) => match error.downcast::<Error>() {
            Ok(ours) => return ours,
            Err(error) => error.to_string(),
        },
        other => other.to_string(),
    };
    let message = format!("The download failed: {cause}. Check the address, or try again later.");
    Problem::Unavailable.of(Subject::Download, message)
}

fn too_slow() -> Error {
    let message = "The download took too long. Try again, \
        or raise `downloader.timeout_seconds` in config.toml.";
    Problem::Unavailable.of(Subject::Download, message)
}

fn too_large(largest: u64) -> Error {
    let message = format!(
        "The download is larger than the limit of {} MB. Raise `limits.upload_mb` in config.toml.",
        largest >> 20
    );
    Problem::TooLarge.of(Subject::Download, message)
}
