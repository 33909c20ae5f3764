//! One request to a booru or native route: who makes it and what it holds, for a handler that may block.

use std::{collections::HashMap, net::IpAddr, sync::Arc};

use axum::{
    RequestExt,
    extract::{Multipart, RawPathParams, Request, State},
    http::header,
    response::{IntoResponse, Response},
};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use tokio::runtime::Handle;

use super::{
    Dialect, Site, blocking, body, credentials, files,
    json::{self, Reply},
    peer::Peer,
    time_zone,
};
use crate::{
    library::{Credentials, Library, Staged},
    model::{Actor, Error, FileName, PostParts, Problem, Result, Subject, Window, excerpt},
};

/// Whether a route lets in a visitor to a private library.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    Open,
    /// Open, and credentials are left to the handler, so that bad ones do not stop it.
    Unchecked,
    Guarded,
    /// Guarded, and the files of its form are only searched for.
    Searching,
}

const USUAL_PAGE: usize = 100;
const LARGEST_PAGE: usize = 1000;
const MOST_PARTS: usize = 32;
/// The parts of a form that are files even if they have no file name.
const FILE_NAMES: &[&str] = &["content", "thumbnail", "avatar"];

pub struct Call {
    pub site: Arc<Site>,
    pub actor: Actor,
    pub credentials: Option<Credentials>,
    pub dialect: Dialect,
    peer: Peer,
    /// The variable segments of the path, decoded.
    segments: Vec<String>,
    query: HashMap<String, String>,
    /// The JSON body, or the `metadata` part and the plain fields of a form.
    document: Map<String, Value>,
    files: HashMap<String, Staged>,
    /// The header by which the web client asks for safeties and the blacklist to be left out.
    leave_out: Option<String>,
}

enum Payload {
    Document(body::Document),
    Form(body::Form),
}

impl Payload {
    /// What may still be on its way. The request's share of memory and threads is given back.
    fn into_rest(self) -> Option<Multipart> {
        match self {
            Self::Document(_) => None,
            Self::Form(form) => Some(form.parts),
        }
    }
}

/// Serves a request with a handler, on a thread that may block.
pub async fn answer(
    State(site): State<Arc<Site>>,
    request: Request,
    dialect: Dialect,
    entry: Entry,
    handler: impl FnOnce(&mut Call) -> Result<Reply> + Send + 'static,
) -> Response {
    let serve = async {
        let (mut call, mut payload) = Call::open(site, request, dialect, entry).await?;
        let (response, payload) = blocking(move || {
            let outcome = call
                .sign_in(entry)
                .and_then(|()| call.read(&mut payload, entry));
            let outcome = outcome.and_then(|()| handler(&mut call));
            let response = outcome.map_or_else(|it| call.refusal(&it), IntoResponse::into_response);
            Ok((response, payload))
        })
        .await?;
        if let Some(rest) = payload.into_rest() {
            discard(rest).await;
        }
        Ok(response)
    };
    serve
        .await
        .unwrap_or_else(|error| dialect.refusal(&error, None))
}

impl Call {
    async fn open(
        site: Arc<Site>,
        mut request: Request,
        dialect: Dialect,
        entry: Entry,
    ) -> Result<(Self, Payload)> {
        let segments = request
            .extract_parts::<RawPathParams>()
            .await
            .map_err(|_| {
                Problem::Invalid.of(
                    Subject::Route,
                    "The path is not UTF-8. Percent-encode it as that.",
                )
            })?;
        let query = form_urlencoded::parse(request.uri().query().unwrap_or_default().as_bytes());
        let peer = Peer::of(request.extensions());
        let mut call = Self {
            site,
            actor: Actor {
                zone: time_zone::from_headers(request.headers())?,
                ..Actor::visitor(peer.local)
            },
            peer,
            credentials: None,
            dialect,
            segments: segments.iter().map(|(_, value)| value.to_owned()).collect(),
            query: query.into_owned().collect(),
            document: Map::new(),
            files: HashMap::new(),
            leave_out: (request.headers().get("leave-out"))
                .map(|it| String::from_utf8_lossy(it.as_bytes()).into_owned()),
        };
        let credentials = credentials::from_headers(request.headers());
        let kind = request
            .headers()
            .get(header::CONTENT_TYPE)
            .map(|it| it.as_bytes().to_ascii_lowercase());
        let payload = if kind.is_some_and(|kind| kind.starts_with(b"multipart/")) {
            // Credentials that turn out wrong end the request before its form is read.
            let is_of_user = entry != Entry::Unchecked && matches!(credentials, Ok(Some(_)));
            Payload::Form(body::form(request, is_of_user).await?)
        } else {
            Payload::Document(body::document(request.into_body()).await?)
        };
        call.credentials = match entry {
            Entry::Unchecked => credentials.unwrap_or_default(),
            _ => credentials?,
        };
        Ok((call, payload))
    }

    fn sign_in(&mut self, entry: Entry) -> Result<()> {
        if entry != Entry::Unchecked
            && let Some(credentials) = &self.credentials
        {
            let is_login = self
                .parameter("bump-login")
                .is_some_and(|it| !matches!(it, "false" | "0"));
            self.actor = Actor {
                zone: self.actor.zone.take(),
                ..self.authenticate(credentials, is_login)?
            };
        } else {
            self.actor = self.library().with_visitors_limit(self.actor.clone())?;
        }
        if let Some(header) = &self.leave_out {
            let (blacklist, safeties): (Vec<_>, Vec<_>) = header
                .split([',', ' '])
                .filter(|word| !word.is_empty())
                .partition(|&word| word == "blacklist");
            let safeties = safeties
                .into_iter()
                .map(str::parse)
                .collect::<Result<_>>()?;
            self.actor.left_out = Some(self.library().left_out(
                &self.actor,
                safeties,
                !blacklist.is_empty(),
            )?);
        }
        match entry {
            Entry::Open | Entry::Unchecked => Ok(()),
            Entry::Guarded | Entry::Searching => self.library().require_entry(&self.actor),
        }
    }

    /// The user whose credentials these are, calling from where this request comes.
    pub fn authenticate(&self, credentials: &Credentials, is_login: bool) -> Result<Actor> {
        self.library()
            .authenticate(credentials, self.peer.address, self.peer.local, is_login)
    }

    fn read(&mut self, payload: &mut Payload, entry: Entry) -> Result<()> {
        let body::Form { parts, share, .. } = match payload {
            Payload::Document(bytes) => return self.add_document(bytes),
            Payload::Form(form) => form,
        };
        for _ in 0..MOST_PARTS {
            let next = Handle::current()
                .block_on(async { tokio::time::timeout(body::PATIENCE, parts.next_field()).await });
            let Some(part) = next
                .map_err(body::broken)?
                .map_err(|error| body::broken(error.body_text()))?
            else {
                return Ok(());
            };
            let name = part.name().unwrap_or_default().to_owned();
            let is_file = part.file_name().is_some() || FILE_NAMES.contains(&name.as_str());
            let file_name = part
                .file_name()
                .filter(|&it| !is_placeholder(it, &name))
                .and_then(FileName::from_header);
            let mut reader = body::reader(part);
            if name == "metadata" {
                self.add_document(&body::read_text(reader, share)?)?;
            } else if is_file {
                let mut file = match entry {
                    Entry::Searching => self.library().receive_sample(&self.actor, &mut reader)?,
                    _ => self.library().receive(&self.actor, &mut reader)?,
                };
                file.name = file_name;
                self.files.insert(name, file);
            } else {
                let text = String::from_utf8_lossy(&body::read_text(reader, share)?).into_owned();
                self.document.entry(name).or_insert(text.into());
            }
        }
        let message = format!("The form has too many parts. Send fewer than {MOST_PARTS}.");
        Err(Problem::TooLarge.of(Subject::Body, message))
    }

    fn add_document(&mut self, bytes: &[u8]) -> Result<()> {
        self.document.extend(json::parse_object(bytes)?);
        Ok(())
    }

    fn refusal(&self, error: &Error) -> Response {
        let other_post_url = match error.problem {
            Problem::Duplicate(id) => self
                .library()
                .post(&self.actor, id, PostParts::default())
                .ok(),
            _ => None,
        }
        .and_then(|other| {
            let format = other.post.content.as_ref()?.media.format;
            Some(files::content_url(
                self.library(),
                &other.post.summary(),
                format,
            ))
        });
        self.dialect.refusal(error, other_post_url)
    }

    /// Where the request comes from.
    pub fn address(&self) -> IpAddr {
        self.peer.address
    }

    pub fn library(&self) -> &Library {
        &self.site.library
    }

    /// The body as a struct. As in szurubooru, the query may stand in for parts of it.
    pub fn input<T: DeserializeOwned>(&self) -> Result<T> {
        let mut document = self.document.clone();
        for (name, value) in &self.query {
            document
                .entry(name)
                .or_insert_with(|| value.as_str().into());
        }
        json::decode(document)
    }

    /// The body alone, as a struct.
    pub fn take_body<T: DeserializeOwned>(&mut self) -> Result<T> {
        json::decode(std::mem::take(&mut self.document))
    }

    /// A text in the body or the query.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.document
            .get(name)
            .and_then(Value::as_str)
            .or_else(|| self.parameter(name))
    }

    /// A file that came as a part of the form.
    pub fn take_part(&mut self, name: &str) -> Option<Staged> {
        self.files.remove(name)
    }

    pub fn part(&self, name: &str) -> Option<&Staged> {
        self.files.get(name)
    }

    /// A variable segment of the path, counted from 0.
    pub fn segment(&self, index: usize) -> &str {
        self.segments.get(index).map_or("", String::as_str)
    }

    /// The first variable segment as an id. A number beyond all ids is 0, which nothing has.
    pub fn id(&self, subject: Subject) -> Result<u32> {
        self.id_at(0, subject)
    }

    pub fn id_at(&self, index: usize, subject: Subject) -> Result<u32> {
        let number = self.segment(index).parse::<i128>().map_err(|_| {
            let message = format!(
                "`{}` is not an id. Give a whole number.",
                excerpt(self.segment(index))
            );
            Problem::Invalid.of(subject, message)
        })?;
        Ok(number.try_into().unwrap_or(0))
    }

    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.query.get(name).map(String::as_str)
    }

    /// The search query, which is empty if there is none.
    pub fn search(&self) -> &str {
        self.parameter("query").unwrap_or_default()
    }

    /// The page that is asked for, by `offset` and `limit` or by the older `page` and `pageSize`.
    pub fn window(&self) -> Result<Window> {
        let limit = self.number("limit", 1)?.or(self.number("pageSize", 1)?);
        let limit = limit.unwrap_or(USUAL_PAGE).min(LARGEST_PAGE);
        let skipped_pages = self.number("page", 1)?.map_or(0, |page| page - 1);
        let offset = self
            .number("offset", 0)?
            .unwrap_or(skipped_pages.saturating_mul(limit));
        Ok(Window { offset, limit })
    }

    fn number(&self, name: &str, least: u32) -> Result<Option<usize>> {
        let Some(text) = self.parameter(name).filter(|text| !text.is_empty()) else {
            return Ok(None);
        };
        let number = text
            .parse::<u64>()
            .ok()
            .filter(|&number| number >= least.into());
        number
            .map(|number| Some(number.min(u32::MAX.into()) as usize))
            .ok_or_else(|| {
                let message = format!(
                    "`{name}` cannot be `{}`. Give a whole number from {least}.",
                    excerpt(text)
                );
                Problem::Invalid.of(Subject::Parameter, message)
            })
    }
}

/// Reads what is left of a form that was refused half-way.
async fn discard(form: Multipart) {
    let parts = futures_util::stream::try_unfold(form, async |mut form| {
        // Asking for the next part skips the rest of this one.
        let has_more = form.next_field().await?.is_some();
        Ok::<_, axum::extract::multipart::MultipartError>(
            has_more.then(|| (Default::default(), form)),
        )
    });
    body::discard(Box::pin(parts)).await;
}

/// Browsers and scripts make up a name for bytes that have none: `blob`, `file`, `content.png`.
fn is_placeholder(file_name: &str, part: &str) -> bool {
    file_name
        .split_once('.')
        .is_none_or(|(stem, _)| stem == part)
}
