//! Fetching a file from a URL on a user's behalf, within limits on place, size, time and redirects.

pub mod gallery;
mod headers;
mod model;
mod name;
mod proxy;
mod transfer;
mod ytdlp;

use std::{
    fs::File,
    io::Read,
    sync::Arc,
    time::{Duration, Instant},
};

use ureq::http::StatusCode;
use url::Url;

pub use self::model::SIGLIP;
use self::{headers::RequestHeaders, transfer::Transfer};
use crate::{
    library::{JobHandle, Library, Staged},
    media::{self, Source},
    model::{
        Actor, Error, Failure, Format, Header, IoContext, PostType, Privilege, Problem, Result,
        Subject, excerpt, without_credentials,
    },
    net::{self, Guard},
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

impl<'a> Fetch<'a> {
    fn new(library: &'a Library, actor: &'a Actor, job: Option<&'a JobHandle>) -> Result<Self> {
        let settings = &library.config().downloader;
        let limits = Limits {
            largest: library.largest_download(actor)?,
            guard: Guard::new(&settings.allow),
            deadline: Instant::now() + Duration::from_secs(settings.timeout_seconds.into()),
        };
        let agent = job.map(|_| Header::usual_agent());
        Ok(Self {
            library,
            actor,
            limits,
            headers: Arc::new(RequestHeaders::of(library, actor, agent)?),
            job,
        })
    }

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
    fetch(library, actor, url, None).map_err(|failure| failure.error)
}

/// With a job, it is a download that a Hydrus client queued, which shows its progress there.
pub fn fetch(
    library: &Library,
    actor: &Actor,
    url: &str,
    job: Option<&JobHandle>,
) -> Result<Staged, Failure> {
    let fetch = Fetch::new(library, actor, job)?;
    let url = parse_url(url)?;
    let mut body = Transfer::start(&fetch, url.clone())?;
    let status = body.head.status;
    if status.is_success()
        && let Some(file) = receive(&fetch, &mut body)?
    {
        return Ok(file);
    }
    let retry_after = body.head.retry_after;
    drop(body);

    let refusal = if status.is_success() {
        let message = "That address gives a page or a file that is not a picture or a video. \
               Give the address of the file itself.";
        Problem::Unsupported.of(Subject::Content, message)
    } else {
        let message =
            format!("The download failed: the server answered {status}. Check the address.");
        Problem::Unavailable.of(Subject::Download, message)
    };
    if net::may_pass(status) {
        return Err(Failure {
            error: refusal,
            retry_after: Some(retry_after.unwrap_or_default()),
        });
    }
    // A site that turns this client away may still answer yt-dlp.
    let may_be_page = ![StatusCode::NOT_FOUND, StatusCode::GONE].contains(&status);
    if may_be_page && library.allows(actor, Privilege::UploadsUseDownloader) {
        match ytdlp::fetch(&fetch, &url) {
            Ok(Some(file)) => return Ok(file),
            Err(error) if status.is_success() => return Err(Failure::lasting(error)),
            _ => {}
        }
    }
    Err(Failure::lasting(refusal))
}

/// In bytes. Fewer cannot even tell a format.
const SHORTEST_FILE: usize = 12;

/// The file in a successful answer. `None` if it has no known format.
fn receive(fetch: &Fetch, body: &mut Transfer) -> Result<Option<Staged>> {
    let (largest, length) = (fetch.limits.largest, body.head.length);
    let mut start = Vec::new();
    body.take(media::SNIFF_LEN as u64)
        .read_to_end(&mut start)
        .map_err(|error| failure(error.into()))?;
    if length.is_none() && start.len() < SHORTEST_FILE {
        return Err(broke_off());
    }
    // A web page may begin as an SVG does.
    let is_page = start
        .windows(5)
        .any(|it| it.eq_ignore_ascii_case(b"<html") || it.eq_ignore_ascii_case(b" html"));
    let Some(format) = media::sniff(&start).filter(|&it| it != Format::Svg || !is_page) else {
        return Ok(None);
    };
    if length.is_some_and(|length| length > largest) {
        return Err(too_large(largest));
    }
    let about = (body.head.name.take(), body.head.modified);
    let received = fetch.library.receive(fetch.actor, &mut start.chain(body));
    let mut file = received.map_err(|error| match error.problem {
        Problem::TooLarge => too_large(largest),
        _ => error,
    })?;
    // Without a stated length, a connection that breaks looks like the end of the file.
    if length.is_none() && !is_whole(&file, format)? {
        return Err(broke_off());
    }
    (file.name, file.modified) = about;
    Ok(Some(file))
}

fn broke_off() -> Error {
    let message = "The download broke off before the end of the file. Try again later.";
    Problem::Unavailable.of(Subject::Download, message)
}

fn is_whole(file: &Staged, format: Format) -> Result<bool> {
    let mut opened = File::open(file.path()).at("read", file.path())?;
    if media::is_cut_short(&mut opened, format, file.size) {
        return Ok(false);
    }
    if !media::states_its_end(format) && format.post_type(false) == PostType::Image {
        return Ok(media::inspect(Source::file(file.path())).is_ok_and(|it| it.preview.is_some()));
    }
    Ok(true)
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
                excerpt(&without_credentials(text))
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
