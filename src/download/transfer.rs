//! The network's side of a download. It has a thread of its own, because a wait for a silent host
//! cannot be cut short, and a cancel or a stop must not sit that out.

use std::{
    io::{self, Cursor, Read},
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use brotli_decompressor::Decompressor;
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use flate2::read::{MultiGzDecoder, ZlibDecoder};
use ureq::{
    Body,
    http::{Response, StatusCode, header},
};
use url::Url;

use super::{Fetch, Limits, failure, headers::RequestHeaders, name, web_url};
use crate::{
    model::{FileName, Problem, Result, Subject, Time},
    net,
};

const MOST_REDIRECTS: usize = 10;
const MOST_ENCODINGS: usize = 4;
const CHUNK: usize = 64 << 10;
/// How soon a cancel or a stop is noticed.
const CANCEL_CHECK: Duration = Duration::from_millis(50);

/// What an answer says before its body.
pub struct Head {
    pub status: StatusCode,
    /// Of the file, which is not known if it comes compressed.
    pub length: Option<u64>,
    pub retry_after: Option<Duration>,
    pub name: Option<FileName>,
    pub modified: Option<Time>,
}

/// An answer that is no redirect, with its body to be read. Dropping it ends the thread.
pub(super) struct Transfer<'a> {
    pub head: Head,
    fetch: &'a Fetch<'a>,
    /// An empty one is the last.
    chunks: Receiver<Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
    is_complete: bool,
    received: u64,
}

impl<'a> Transfer<'a> {
    pub fn start(fetch: &'a Fetch, url: Url) -> Result<Self> {
        let (limits, headers) = (fetch.limits.clone(), Arc::clone(&fetch.headers));
        let ((send_head, head), (send_chunk, chunks)) = (bounded(1), bounded(4));
        let work = move || match follow(url.clone(), &limits, &headers) {
            Ok((response, last)) => {
                let encodings = encodings(&response);
                let head = Head {
                    status: response.status(),
                    length: response
                        .body()
                        .content_length()
                        .filter(|_| encodings.is_empty()),
                    modified: net::last_modified(response.headers()).map(Time::from),
                    retry_after: net::retry_after(response.headers()),
                    name: name::of_download(response.headers(), [&url, &last]),
                };
                send_head.send(Ok(head)).ok();
                match decoded(response.into_body(), &encodings) {
                    Ok(body) => pump(body, &send_chunk),
                    Err(error) => drop(send_chunk.send(Err(error))),
                }
            }
            Err(error) => drop(send_head.send(Err(error))),
        };
        thread::Builder::new()
            .spawn(work)
            .map_err(|error| failure(error.into()))?;
        Ok(Self {
            head: wait(fetch, &head)?,
            fetch,
            chunks,
            chunk: Cursor::default(),
            is_complete: false,
            received: 0,
        })
    }
}

impl Read for Transfer<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.is_complete && self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let chunk = wait(self.fetch, &self.chunks).map_err(io::Error::other)?;
            self.is_complete = chunk.is_empty();
            self.received += chunk.len() as u64;
            self.chunk = Cursor::new(chunk);
            self.fetch
                .job
                .inspect(|job| job.progress(self.received, self.head.length));
        }
        self.chunk.read(buffer)
    }
}

fn wait<T>(fetch: &Fetch, channel: &Receiver<Result<T>>) -> Result<T> {
    loop {
        fetch.require_wanted()?;
        match channel.recv_timeout(CANCEL_CHECK) {
            Ok(item) => return item,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(failure(ureq::Error::ConnectionFailed));
            }
        }
    }
}

/// The compressions that were applied to a body, in that order. Some servers apply them unasked.
fn encodings(response: &Response<Body>) -> Vec<String> {
    let values = response.headers().get_all(header::CONTENT_ENCODING).iter();
    let names = values
        .filter_map(|it| it.to_str().ok())
        .flat_map(|it| it.split(','));
    // Others, such as `identity` or a mistaken `utf-8`, leave the bytes as they are.
    let is_compression = |name: &String| {
        ["gzip", "x-gzip", "deflate", "br", "zstd", "compress"].contains(&name.as_str())
    };
    names
        .map(|it| it.trim().to_ascii_lowercase())
        .filter(is_compression)
        .take(MOST_ENCODINGS)
        .collect()
}

fn decoded(body: Body, encodings: &[String]) -> Result<Box<dyn Read>> {
    let mut reader: Box<dyn Read> = Box::new(body.into_reader());
    for encoding in encodings.iter().rev() {
        reader = match encoding.as_str() {
            "gzip" | "x-gzip" => Box::new(MultiGzDecoder::new(reader)),
            "deflate" => Box::new(ZlibDecoder::new(reader)),
            "br" => Box::new(Decompressor::new(reader, CHUNK)),
            other => {
                let message = format!(
                    "The server compresses the file with `{other}`, which pocketbooru cannot undo. \
     Save it with a browser, and upload that."
                );
                return Err(Problem::Unsupported.of(Subject::Download, message));
            }
        };
    }
    Ok(reader)
}

fn pump(mut body: impl Read, chunks: &Sender<Result<Vec<u8>>>) {
    let mut buffer = vec![0; CHUNK];
    loop {
        let read = body
            .read(&mut buffer)
            .map_err(|error| failure(error.into()));
        let is_last = !matches!(read, Ok(1..));
        if chunks
            .send(read.map(|length| buffer[..length].to_vec()))
            .is_err()
            || is_last
        {
            return;
        }
    }
}

/// The guard sees every hop, and each gets only the cookies and headers for its own host.
fn follow(
    mut url: Url,
    limits: &Limits,
    headers: &RequestHeaders,
) -> Result<(Response<Body>, Url)> {
    for _ in 0..=MOST_REDIRECTS {
        let time_left = limits.deadline.saturating_duration_since(Instant::now());
        let mut request = net::agent(Some(time_left), Some(limits.guard.clone())).get(url.as_str());
        for (name, value) in headers.request_headers(&url) {
            request = request.header(name, value);
        }
        let response = request.call().map_err(failure)?;
        let location = response.headers().get(header::LOCATION);
        let Some(location) = location.filter(|_| response.status().is_redirection()) else {
            return Ok((response, url));
        };
        let location = String::from_utf8_lossy(location.as_bytes());
        // A refusal is logged, and all that follows the scheme may hold a token.
        let scheme = location
            .split_inclusive(':')
            .next()
            .filter(|it| it.ends_with(':'));
        url = web_url(
            url.join(&location),
            &format!("{}…", scheme.unwrap_or_default()),
        )?;
    }
    let message =
        format!("The address redirects more than {MOST_REDIRECTS} times. Give the final one.");
    Err(Problem::Unavailable.of(Subject::Download, message))
}
