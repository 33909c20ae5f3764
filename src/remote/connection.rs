//! Requests to one server: with its credentials, which no other host ever gets, and with retries.

use std::{
    fs::File,
    io::{self, BufReader, Read},
    path::Path,
    thread,
    time::Duration,
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use ureq::{
    Agent, Body, SendBody,
    http::{Method, Request, Response, StatusCode, header, request::Builder},
};
use url::Url;

use crate::{
    model::{Error, Format, IoContext, Problem, Result, Subject, excerpt},
    net,
};

const MOST_REDIRECTS: usize = 10;
/// The pause before each further attempt.
const BACK_OFF: [u64; 5] = [250, 1000, 2000, 4000, 8000];
/// Hydrus lists all of a library's files in one reply.
const LARGEST_REPLY: u64 = 256 << 20;

#[derive(Clone)]
pub struct Connection {
    agent: Agent,
    /// The API's root, with a final slash.
    root: Url,
    credentials: Option<(&'static str, String)>,
}

/// Repeats `attempt` while it fails in a way that may pass. An attempt that writes must first
/// read, since the write of an earlier one may have arrived although its answer did not.
pub fn persist<T>(mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
    for pause in BACK_OFF {
        match attempt() {
            Err(error) if matches!(error.problem, Problem::Unavailable | Problem::Stale) => {
                thread::sleep(Duration::from_millis(pause));
            }
            result => return result,
        }
    }
    attempt()
}

impl Connection {
    pub fn new(root: Url) -> Self {
        Self {
            agent: net::agent(None, None),
            root,
            credentials: None,
        }
    }

    /// The same, with a header that says who is asking.
    pub fn signed(&self, name: &'static str, value: String) -> Self {
        Self {
            credentials: Some((name, value)),
            ..self.clone()
        }
    }

    /// The same, at the site whose API this is.
    pub fn at_site(&self) -> Self {
        Self {
            root: self.root.join("..").unwrap_or_else(|_| self.root.clone()),
            ..self.clone()
        }
    }

    pub fn root(&self) -> &Url {
        &self.root
    }

    /// The address of a route. Each segment and value is encoded, so names stay names.
    pub fn url(&self, segments: &[&str], query: &[(&str, &str)]) -> Url {
        let mut url = self.root.clone();
        if let Ok(mut path) = url.path_segments_mut() {
            path.pop_if_empty().extend(segments);
        }
        if !query.is_empty() {
            // Not every server reads `+` as a space.
            let encoded = form_urlencoded::Serializer::new(String::new())
                .extend_pairs(query)
                .finish();
            url.set_query(Some(&encoded.replace('+', "%20")));
        }
        url
    }

    pub fn get<T: DeserializeOwned>(&self, segments: &[&str], query: &[(&str, &str)]) -> Result<T> {
        self.get_at(self.url(segments, query))
    }

    pub fn get_at<T: DeserializeOwned>(&self, url: Url) -> Result<T> {
        decode(self.open(url)?)
    }

    /// `None` if there is no such thing.
    pub fn find<T: DeserializeOwned>(&self, segments: &[&str]) -> Result<Option<T>> {
        match self.get(segments, &[]) {
            Err(error) if error.problem == Problem::NotFound => Ok(None),
            other => other.map(Some),
        }
    }

    /// The bytes at any address. Breaking off half-way is a failure that may pass.
    pub fn stream(&self, url: Url) -> Result<impl Read + use<>> {
        Ok(Arriving(self.open(url)?.into_body().into_reader()))
    }

    pub fn send<T: DeserializeOwned>(
        &self,
        method: Method,
        segments: &[&str],
        body: &impl Serialize,
    ) -> Result<T> {
        let json = serde_json::to_vec(body).map_err(unreadable)?;
        let request = self.request(method, &self.url(segments, &[]));
        decode(
            self.run(
                request.header(header::CONTENT_TYPE, "application/json"),
                &json[..],
            )
            .and_then(accepted)?,
        )
    }

    /// Posts a form whose one part, `content`, is streamed from a file.
    pub fn send_file<T: DeserializeOwned>(
        &self,
        segments: &[&str],
        path: &Path,
        format: Format,
    ) -> Result<T> {
        let file = File::open(path).at("read", path)?;
        let size = file.metadata().at("read", path)?.len();
        self.send_content(segments, file, size, format)
    }

    pub fn send_content<T: DeserializeOwned>(
        &self,
        segments: &[&str],
        content: impl Read,
        size: u64,
        format: Format,
    ) -> Result<T> {
        let boundary = hex::encode(rand::random::<[u8; 16]>());
        let head = format!(
            "--{boundary}\r\nContent-Disposition: form-data; name=\"content\"; \
             filename=\"content.{}\"\r\nContent-Type: {}\r\n\r\n",
            format.extension(),
            format.mime(),
        );
        let tail = format!("\r\n--{boundary}--\r\n");
        let request = self
            .request(Method::POST, &self.url(segments, &[]))
            .header(
                header::CONTENT_TYPE,
                format!("multipart/form-data; boundary={boundary}"),
            )
            .header(
                header::CONTENT_LENGTH,
                (head.len() + tail.len()) as u64 + size,
            );
        let mut form = head
            .as_bytes()
            .chain(content.take(size))
            .chain(tail.as_bytes());
        decode(
            self.run(request, SendBody::from_reader(&mut form))
                .and_then(accepted)?,
        )
    }

    /// A successful answer to a GET, after any redirects.
    fn open(&self, mut url: Url) -> Result<Response<Body>> {
        for _ in 0..=MOST_REDIRECTS {
            let response = self.run(self.request(Method::GET, &url), ())?;
            match location(&response).and_then(|location| url.join(&location).ok()) {
                Some(next) => url = next,
                None => return accepted(response),
            }
        }
        let message = format!("The server redirects more than {MOST_REDIRECTS} times.");
        Err(Problem::Invalid.of(Subject::Download, message))
    }

    fn request(&self, method: Method, url: &Url) -> Builder {
        let request = Request::builder()
            .method(method)
            .uri(url.as_str())
            .header(header::ACCEPT, "application/json");
        match self
            .credentials
            .as_ref()
            .filter(|_| is_same_server(&self.root, url))
        {
            Some((name, value)) => request.header(*name, value),
            None => request,
        }
    }

    fn run(&self, request: Builder, body: impl ureq::AsSendBody) -> Result<Response<Body>> {
        let request = request.body(body).map_err(|_| {
            Problem::Invalid.of(
                Subject::Download,
                "The address or the credentials cannot be sent in HTTP.",
            )
        })?;
        self.agent.run(request).map_err(unanswered)
    }
}

/// The same origin, or the same host's usual move from HTTP to HTTPS.
fn is_same_server(root: &Url, url: &Url) -> bool {
    let is_secured = url.scheme() == "https" && root.port().is_none() && url.port().is_none();
    root.origin() == url.origin() || (root.host() == url.host() && is_secured)
}

fn location(response: &Response<Body>) -> Option<String> {
    let value = response
        .headers()
        .get(header::LOCATION)
        .filter(|_| response.status().is_redirection())?;
    Some(String::from_utf8_lossy(value.as_bytes()).into_owned())
}

/// An error as a booru or Hydrus words it.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Refusal {
    name: String,
    #[serde(alias = "error")]
    description: String,
}

/// Turns any status but success into an error whose problem says what to do about it.
fn accepted(response: Response<Body>) -> Result<Response<Body>> {
    let status = response.status();
    if status.is_success() {
        return Ok(response);
    }
    if let Some(location) = location(&response) {
        let message = format!(
            "The server has moved to `{}`. Give that address.",
            excerpt(&location)
        );
        return Err(Problem::Invalid.of(Subject::Download, message));
    }
    let wait = net::retry_after(response.headers());
    let refusal: Refusal = decode(response).unwrap_or_default();
    let problem = match status {
        StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => Problem::Denied,
        StatusCode::NOT_FOUND => Problem::NotFound,
        _ if matches!(refusal.name.as_str(), "IntegrityError" | "ResourceModified") => {
            Problem::Stale
        }
        _ if net::may_pass(status) => {
            thread::sleep(wait.unwrap_or_default().min(Duration::from_secs(60)));
            Problem::Unavailable
        }
        _ => Problem::Invalid,
    };
    let words: String = refusal
        .description
        .chars()
        .filter(|it| !it.is_control())
        .take(300)
        .collect();
    Err(problem.of(
        Subject::Download,
        format!("The server answered {status}. {words}").trim_end(),
    ))
}

fn decode<T: DeserializeOwned>(response: Response<Body>) -> Result<T> {
    let reader = BufReader::new(response.into_body().into_reader().take(LARGEST_REPLY));
    serde_json::from_reader(reader).map_err(|error| {
        if error.is_io() {
            unanswered(error)
        } else {
            unreadable(error)
        }
    })
}

pub fn unreadable(error: serde_json::Error) -> Error {
    let message = format!(
        "The server's answer cannot be read: {}.",
        excerpt(&error.to_string())
    );
    Problem::Invalid.of(Subject::Body, message)
}

fn unanswered(cause: impl std::fmt::Display) -> Error {
    let message =
        format!("The server did not answer: {cause}. Check its address, and that it runs.");
    Problem::Unavailable.of(Subject::Download, message)
}

struct Arriving<R>(R);

impl<R: Read> Read for Arriving<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(buffer)
            .map_err(|error| io::Error::new(error.kind(), unanswered(error)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credentials_stay_with_their_server() {
        for (root, url, is_same) in [
            ("http://a.example/api/", "http://a.example/data/x", true),
            ("http://a.example/api/", "https://a.example/api/", true),
            ("https://a.example/api/", "http://a.example/api/", false),
            (
                "http://a.example:81/api/",
                "http://a.example:82/api/",
                false,
            ),
            ("http://a.example:81/api/", "https://a.example/api/", false),
            ("https://a.example/api/", "https://cdn.a.example/x", false),
        ] {
            assert_eq!(
                is_same_server(&root.parse().unwrap(), &url.parse().unwrap()),
                is_same,
                "{url}"
            );
        }
    }
}
