//! A small HTTP client that keeps its address and credentials.

use std::{fmt, time::Duration};

use base64::{Engine, prelude::BASE64_STANDARD};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use ureq::{Agent, http};

use super::PASSWORD;

/// Text as one segment of a path, or one value of a query.
pub fn encode(text: &str) -> String {
    utf8_percent_encode(text, NON_ALPHANUMERIC).to_string()
}

#[derive(Clone)]
pub struct Client {
    agent: Agent,
    site: String,
    prefix: String,
    headers: Vec<(String, String)>,
}

impl Client {
    pub fn new(site: &str) -> Self {
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .proxy(None)
            .max_redirects(0)
            .timeout_global(Some(Duration::from_secs(120)));
        Self {
            agent: config.build().into(),
            site: site.to_owned(),
            prefix: String::new(),
            headers: Vec::new(),
        }
    }

    /// The same client under another path of the site, such as `/oxibooru/api`.
    pub fn at(&self, prefix: &str) -> Self {
        Self {
            prefix: prefix.to_owned(),
            ..self.clone()
        }
    }

    pub fn with_header(&self, name: &str, value: &str) -> Self {
        let mut client = self.clone();
        client
            .headers
            .retain(|(other, _)| !other.eq_ignore_ascii_case(name));
        client.headers.push((name.to_owned(), value.to_owned()));
        client
    }

    pub fn as_user(&self, name: &str) -> Self {
        self.with_credentials("Basic", name, PASSWORD)
    }

    /// `scheme` is `Basic` or `Token`.
    pub fn with_credentials(&self, scheme: &str, name: &str, secret: &str) -> Self {
        let encoded = BASE64_STANDARD.encode(format!("{name}:{secret}"));
        self.with_header("Authorization", &format!("{scheme} {encoded}"))
    }

    /// Fails only if no answer comes, as when the server has been killed.
    pub fn try_send(
        &self,
        method: &str,
        path: &str,
        kind: &str,
        body: &[u8],
    ) -> Result<Response, ureq::Error> {
        let url = format!("{}{}{path}", self.site, self.prefix);
        let mut request = http::Request::builder().method(method).uri(&url);
        if !kind.is_empty() {
            request = request.header("Content-Type", kind);
        }
        for (name, value) in &self.headers {
            request = request.header(name, value);
        }
        let response = match (method, body) {
            ("GET" | "HEAD" | "OPTIONS", []) => self.agent.run(request.body(())?),
            _ => self.agent.run(request.body(body)?),
        };
        let (parts, body) = response?.into_parts();
        Ok(Response {
            request: format!("{method} {url}"),
            status: parts.status.as_u16(),
            headers: parts.headers,
            body: body.into_with_config().limit(u64::MAX).read_to_vec()?,
        })
    }

    /// `kind` is the content type, or empty.
    #[track_caller]
    pub fn send(&self, method: &str, path: &str, kind: &str, body: &[u8]) -> Response {
        self.try_send(method, path, kind, body).unwrap()
    }

    pub fn send_json(&self, method: &str, path: &str, body: &Value) -> Response {
        self.send(
            method,
            path,
            "application/json",
            body.to_string().as_bytes(),
        )
    }

    pub fn get(&self, path: &str) -> Response {
        self.send("GET", path, "", b"")
    }

    pub fn post(&self, path: &str, body: Value) -> Response {
        self.send_json("POST", path, &body)
    }

    pub fn put(&self, path: &str, body: Value) -> Response {
        self.send_json("PUT", path, &body)
    }

    pub fn delete(&self, path: &str, body: Value) -> Response {
        self.send_json("DELETE", path, &body)
    }

    /// The content type and body of a booru form.
    pub fn form(metadata: &Value, files: &[(&str, &[u8])]) -> (&'static str, Vec<u8>) {
        let metadata = metadata.to_string();
        let mut body = Vec::new();
        for (name, bytes) in [("metadata", metadata.as_bytes())].iter().chain(files) {
            let head = format!("Content-Disposition: form-data; name=\"{name}\"; filename=\"x\"");
            body.extend(
                [
                    b"--7d1f0c52b9\r\n",
                    head.as_bytes(),
                    b"\r\n\r\n",
                    bytes,
                    b"\r\n",
                ]
                .concat(),
            );
        }
        body.extend(b"--7d1f0c52b9--\r\n");
        ("multipart/form-data; boundary=7d1f0c52b9", body)
    }

    pub fn send_form(
        &self,
        method: &str,
        path: &str,
        metadata: Value,
        files: &[(&str, &[u8])],
    ) -> Response {
        let (kind, body) = Self::form(&metadata, files);
        self.send(method, path, kind, &body)
    }

    /// Uploads a safe post through a booru API, and returns it.
    #[track_caller]
    pub fn upload(&self, content: &[u8], tags: &[&str]) -> Value {
        let metadata = json!({"tags": tags, "safety": "safe"});
        self.send_form("POST", "/posts", metadata, &[("content", content)])
            .ok()
    }

    /// The current version of a booru resource.
    #[track_caller]
    pub fn version(&self, path: &str) -> Value {
        self.get(path).ok()["version"].take()
    }

    /// Changes a booru resource at its current version.
    #[track_caller]
    pub fn edit(&self, path: &str, mut change: Value) -> Response {
        change["version"] = self.version(path);
        self.put(path, change)
    }

    /// Deletes a booru resource at its current version.
    #[track_caller]
    pub fn remove(&self, path: &str) -> Response {
        self.delete(path, json!({"version": self.version(path)}))
    }

    /// The ids of the posts that a booru search finds, in its order.
    #[track_caller]
    pub fn find(&self, query: &str) -> Vec<u64> {
        let page = self
            .get(&format!(
                "/posts?fields=id&limit=1000&query={}",
                encode(query)
            ))
            .ok();
        page["results"]
            .as_array()
            .unwrap()
            .iter()
            .map(|post| post["id"].as_u64().unwrap())
            .collect()
    }

    /// Fetches a file, with no credentials, by a URL relative to the site.
    pub fn fetch(&self, url: &Value) -> Response {
        Self::new(&self.site).get(&format!("/{}", url.as_str().unwrap()))
    }
}

pub struct Response {
    request: String,
    pub status: u16,
    pub headers: http::HeaderMap,
    pub body: Vec<u8>,
}

impl Response {
    /// Empty if it is absent.
    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    /// An empty body is null.
    #[track_caller]
    pub fn json(&self) -> Value {
        if self.body.is_empty() {
            return Value::Null;
        }
        serde_json::from_slice(&self.body).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    /// The JSON of a request that must have succeeded.
    #[track_caller]
    pub fn ok(&self) -> Value {
        assert_eq!(self.status, 200, "{self:?}");
        self.json()
    }

    /// The description of a booru error that must have this status and name.
    #[track_caller]
    pub fn refused(&self, status: u16, name: &str) -> String {
        let error = self.json();
        assert_eq!(
            (self.status, error["name"].as_str()),
            (status, Some(name)),
            "{self:?}"
        );
        assert!(error["title"].is_string(), "{self:?}");
        error["description"].as_str().unwrap().to_owned()
    }
}

impl fmt::Debug for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} gave {}: {:.600}",
            self.request,
            self.status,
            self.text()
        )
    }
}
