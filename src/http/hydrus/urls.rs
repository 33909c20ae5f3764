//! The routes that describe URLs, find their files, and put them on files.

use serde::{Deserialize, Serialize};
use url::Url;

use super::{add_files::status, call::Call, common::joined, parameters::missing, reply::Reply};
use crate::model::{Post, PostState, Problem, Result, Subject, excerpt};

/// Hydrus's number for a URL that fits none of its classes, and that is fetched as it is.
const UNKNOWN: u8 = 5;

fn parse(text: &str) -> Result<Url> {
    let url = Url::parse(text).ok().filter(Url::has_host);
    url.ok_or_else(|| {
        let text = excerpt(text);
        let message = format!("`{text}` is not a URL. Give one like https://example.com/page.");
        Problem::Invalid.of(Subject::Parameter, message)
    })
}

/// Encoded, and without its fragment.
fn normalised(mut url: Url) -> String {
    url.set_fragment(None);
    url.into()
}

#[derive(Serialize)]
pub struct UrlInfo {
    normalised_url: String,
    request_url: String,
    url_type: u8,
    url_type_string: &'static str,
    match_name: &'static str,
    can_parse: bool,
    cannot_parse_reason: &'static str,
}

impl UrlInfo {
    pub fn of(text: &str) -> Result<Self> {
        let normalised_url = normalised(parse(text)?);
        Ok(Self {
            request_url: normalised_url.clone(),
            normalised_url,
            url_type: UNKNOWN,
            url_type_string: "unknown url",
            match_name: "unknown url",
            can_parse: false,
            cannot_parse_reason: "pocketbooru has no URL classes or parsers",
        })
    }
}

#[derive(Deserialize)]
struct Asked {
    url: String,
}

pub fn info(call: &mut Call) -> Result<Reply> {
    let Asked { url } = call.input()?;
    call.reply(&UrlInfo::of(&url)?)
}

#[derive(Deserialize)]
struct UrlQuery {
    url: String,
    doublecheck_file_system: Option<bool>,
}

#[derive(Serialize)]
struct Found {
    normalised_url: String,
    url_file_statuses: Vec<FileStatus>,
}

#[derive(Serialize)]
struct FileStatus {
    status: u8,
    hash: String,
    note: String,
}

impl From<Post> for FileStatus {
    fn from(post: Post) -> Self {
        let (status, standing) = match post.state {
            PostState::Active => (status::PRESENT, "is in the library"),
            PostState::Trashed => (status::DELETED, "is in the trash"),
            PostState::Deleted => (status::DELETED, "was deleted"),
            PostState::Known => (status::NEW, "has no file"),
        };
        let reason = post
            .removal_reason
            .map(|reason| format!(" The reason: {reason}"));
        Self {
            status,
            hash: hex::encode(post.sha256),
            note: format!("Post {} {standing}.{}", post.id, reason.unwrap_or_default()),
        }
    }
}

pub fn files(call: &mut Call) -> Result<Reply> {
    let sought: UrlQuery = call.input()?;
    let (url, check) = (
        parse(&sought.url)?,
        sought.doublecheck_file_system == Some(true),
    );
    let posts = call.library().posts_at_url(&call.actor, &url, check)?;
    call.reply(&Found {
        normalised_url: normalised(url),
        url_file_statuses: posts.into_iter().map(FileStatus::from).collect(),
    })
}

#[derive(Deserialize)]
struct Changes {
    url_to_add: Option<String>,
    urls_to_add: Option<Vec<String>>,
    url_to_delete: Option<String>,
    urls_to_delete: Option<Vec<String>>,
    normalise_urls: Option<bool>,
}

pub fn associate(call: &mut Call) -> Result<Reply> {
    let files = call.files()?;
    let changes: Changes = call.input()?;
    let add =
        joined(changes.url_to_add, changes.urls_to_add).map(|url| match changes.normalise_urls {
            Some(false) => Ok(url),
            Some(true) | None => parse(&url).map(normalised),
        });
    let add = add.collect::<Result<Vec<_>>>()?;
    let remove = Vec::from_iter(joined(changes.url_to_delete, changes.urls_to_delete));
    if add.is_empty() && remove.is_empty() {
        return Err(missing("url_to_add"));
    }
    call.library()
        .edit_urls(&call.actor, &files, &add, &remove)?;
    Ok(Reply::Empty)
}
