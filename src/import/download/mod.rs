//! Fetching a file from a URL on a user's behalf, within limits on place, size, time and redirects.

mod guard;
mod proxy;
mod ytdlp;

use std::{
    io::{self, Read},
    time::{Duration, Instant},
};

use ureq::{
    Body,
    http::{Response, header},
};
use url::Url;

pub use self::guard::Guard;
use super::web;
use crate::{
    library::{Library, Staged},
    media,
    model::{Actor, Error, Privilege, Problem, Result, Subject, excerpt},
};

const MOST_REDIRECTS: usize = 10;

/// What one download may do.
struct Bounds {
    guard: Guard,
    largest: u64,
    deadline: Instant,
}

/// Fetches a picture or video. A page goes to yt-dlp, if that is installed and the actor may use it.
pub fn download(library: &Library, actor: &Actor, url: &str) -> Result<Staged> {
    let settings = &library.config().downloader;
    let bounds = Bounds {
        largest: library.largest_download(actor)?,
        guard: Guard::new(&settings.allow),
        deadline: Instant::now() + Duration::from_secs(settings.timeout_seconds.into()),
    };
    let url = web_url(Url::parse(url.trim()), url)?;
    let response = follow(url.clone(), &bounds)?;
    let (status, length) = (response.status(), response.body().content_length());
    let mut body = Arriving(response.into_body().into_reader());
    let mut head = Vec::new();
    body.by_ref()
        .take(media::SNIFF_LEN as u64)
        .read_to_end(&mut head)
        .map_err(|error| failure(error.into()))?;

    if status.is_success() && media::sniff(&head).is_some() {
        if length.is_some_and(|length| length > bounds.largest) {
            return Err(too_large(bounds.largest));
        }
        return library
            .receive(actor, &mut head.chain(body))
            .map_err(|error| match error.problem {
                Problem::TooLarge => too_large(bounds.largest),
                _ => error,
            });
    }
    if library.allows(actor, Privilege::UploadsUseDownloader)
        && let Some(file) = ytdlp::fetch(library, actor, &url, &bounds)?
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

/// The first answer that is not a redirect. The guard sees every hop.
fn follow(mut url: Url, bounds: &Bounds) -> Result<Response<Body>> {
    for _ in 0..=MOST_REDIRECTS {
        let time_left = bounds.deadline.saturating_duration_since(Instant::now());
        let agent = web::agent(Some(time_left), Some(bounds.guard.clone()));
        // Many image hosts serve only requests that seem to come from their own pages.
        let referer = format!("{}/", url.origin().ascii_serialization());
        let response = agent
            .get(url.as_str())
            .header(header::REFERER, referer)
            .call()
            .map_err(failure)?;
        match response
            .headers()
            .get(header::LOCATION)
            .filter(|_| response.status().is_redirection())
        {
            Some(location) => {
                let location = String::from_utf8_lossy(location.as_bytes());
                url = web_url(url.join(&location), &location)?;
            }
            None => return Ok(response),
        }
    }
    let message =
        format!("The address redirects more than {MOST_REDIRECTS} times. Give the final one.");
    Err(Problem::Unavailable.of(Subject::Download, message))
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

/// A response's body, whose failures are those of a download.
struct Arriving<R>(R);

impl<R: Read> Read for Arriving<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(buffer)
            .map_err(|error| io::Error::new(error.kind(), failure(error.into())))
    }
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
