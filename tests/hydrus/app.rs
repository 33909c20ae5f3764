//! A private library with an administrator, and a Hydrus client of it.

use std::ops::Deref;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::support::{Client, Response, Server, Site, encode};

pub const ACCESS_KEY: &str = "Hydrus-Client-API-Access-Key";

pub const MY_TAGS: &str = "6c6f63616c2074616773";
pub const MY_FILES: &str = "6c6f63616c2066696c6573";
pub const ALL_LOCAL_FILES: &str = "616c6c206c6f63616c2066696c6573";
pub const TRASH: &str = "7472617368";

/// It stands for its client whose key permits everything.
pub struct App {
    pub server: Server,
    pub site: Site,
    /// The administrator `admin` at the szurubooru API.
    pub booru: Client,
    hydrus: Hydrus,
}

impl App {
    pub fn start() -> Self {
        Self::on(Site::new())
    }

    pub fn on(site: Site) -> Self {
        site.add_user("admin", "administrator");
        let server = site.serve(&[]);
        Self {
            booru: server.api().as_user("admin"),
            hydrus: Hydrus::new(&server, &site.run(&["key", "add", "all"]).ok()),
            server,
            site,
        }
    }

    /// A client with a new key, for which `options` are those of `key add`.
    pub fn key(&self, name: &str, options: &[&str]) -> Hydrus {
        let run = self.site.run(&[&["key", "add", name], options].concat());
        Hydrus::new(&self.server, &run.ok())
    }

    pub fn restart(mut self) -> Self {
        self.server.stop();
        let server = self.site.serve(&[]);
        Self {
            booru: server.api().as_user("admin"),
            hydrus: Hydrus::new(&server, &self.hydrus.key),
            server,
            site: self.site,
        }
    }

    /// Uploads a file through the booru API, and returns its hash.
    #[track_caller]
    pub fn upload(&self, bytes: &[u8], tags: &[&str]) -> String {
        self.booru.upload(bytes, tags);
        hex::encode(Sha256::digest(bytes))
    }

    pub fn native(&self) -> Client {
        self.booru.at("/native")
    }
}

impl Deref for App {
    type Target = Hydrus;

    fn deref(&self) -> &Hydrus {
        &self.hydrus
    }
}

pub struct Hydrus {
    pub key: String,
    /// It sends the key as a header.
    pub client: Client,
}

impl Hydrus {
    pub fn new(server: &Server, key: &str) -> Self {
        Self {
            key: key.trim().to_owned(),
            client: server.root().with_header(ACCESS_KEY, key.trim()),
        }
    }

    /// Parameters that are not text are sent as JSON.
    pub fn get(&self, path: &str, parameters: Value) -> Response {
        let pairs = parameters.as_object().unwrap().iter().map(|(name, value)| {
            let text = value.as_str().map_or(value.to_string(), str::to_owned);
            format!("{name}={}", encode(&text))
        });
        self.client
            .get(&format!("{path}?{}", Vec::from_iter(pairs).join("&")))
    }

    pub fn post(&self, path: &str, body: Value) -> Response {
        self.client.post(path, body)
    }

    #[track_caller]
    pub fn import(&self, bytes: &[u8]) -> Value {
        let kind = "application/octet-stream";
        self.client
            .send("POST", "/add_files/add_file", kind, bytes)
            .ok()
    }

    /// Imports a new file with these tags, and returns its hash.
    #[track_caller]
    pub fn add(&self, bytes: &[u8], tags: &[&str]) -> String {
        let imported = self.import(bytes);
        assert_eq!(imported["status"], 1, "{imported}");
        let hash = imported["hash"].as_str().unwrap();
        if !tags.is_empty() {
            self.tag(hash, tags);
        }
        hash.to_owned()
    }

    #[track_caller]
    pub fn tag(&self, hash: &str, tags: &[&str]) {
        let body = json!({"hash": hash, "service_keys_to_tags": {MY_TAGS: tags}});
        self.post("/add_tags/add_tags", body).ok();
    }

    /// The ids that a search with these parameters finds.
    #[track_caller]
    pub fn search_with(&self, parameters: Value) -> Vec<u64> {
        let mut found = self.get("/get_files/search_files", parameters).ok();
        serde_json::from_value(found["file_ids"].take()).unwrap()
    }

    #[track_caller]
    pub fn search(&self, tags: Value) -> Vec<u64> {
        self.search_with(json!({"tags": tags}))
    }

    /// A file's full metadata, with its notes and milliseconds.
    #[track_caller]
    pub fn metadata(&self, hash: &str) -> Value {
        let options = json!({"hash": hash, "include_notes": true, "include_milliseconds": true});
        self.get("/get_files/file_metadata", options).ok()["metadata"][0].take()
    }
}

impl Response {
    /// Checks that it is a Hydrus error with this status, whose message has these words.
    #[track_caller]
    pub fn fails(&self, status: u16, saying: &str) {
        let error = self.json();
        assert_eq!(
            (self.status, &error["status_code"]),
            (status, &json!(status)),
            "{self:?}"
        );
        assert!(error["exception_type"].is_string(), "{self:?}");
        assert!(
            error["error"].as_str().unwrap().contains(saying),
            "expected {saying:?}: {self:?}"
        );
    }
}
