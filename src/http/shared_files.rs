//! The addresses of the files behind a share link. They hold its token, and so end with it.

use std::sync::Arc;

use axum::{
    body::{Body, Bytes},
    extract::{Path, State},
    http::{HeaderValue, header, request::Parts},
    response::Response,
};
use futures_util::TryStreamExt;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::{Dialect, Site, blocking, files, zip};
use crate::{
    library::{Outgoing, SharedFile},
    media::Blank,
    model::{PostId, Problem, Subject, VideoFormat},
};

/// A browser asks again each time, so that it learns when the link has ended.
const WHILE_IT_LASTS: &str = "private, no-cache";
const NAMES: [(&str, SharedFile); 6] = [
    ("thumbnail", SharedFile::Thumbnail),
    ("screen", SharedFile::ScreenCopy),
    ("shown", SharedFile::Shown),
    ("download", SharedFile::Download),
    ("mp4", SharedFile::Converted(VideoFormat::Mp4)),
    ("webm", SharedFile::Converted(VideoFormat::Webm)),
];

/// With a number from 1 after it, the address of a page or a frame.
pub fn pages_url(token: &str, post: PostId) -> String {
    format!("data/shared/{token}/{post}/")
}

pub fn url(token: &str, post: PostId, file: SharedFile) -> String {
    let name = NAMES.iter().find(|it| it.1 == file).map_or("", |it| it.0);
    pages_url(token, post) + name
}

pub fn zip_url(token: &str) -> String {
    format!("data/shared/{token}/all.zip")
}

pub async fn fetch_zip(State(site): State<Arc<Site>>, Path(token): Path<String>) -> Response {
    let library = site.library.clone();
    let planned = blocking(move || library.plan_shared_zip(&token)).await;
    let sent = planned.and_then(|(plan, title)| {
        let mut response = zip::send(site, Arc::new(plan))?;
        let name = if title.is_empty() { "shared" } else { &title };
        save_as(&mut response, &format!("{name}.zip"));
        Ok(response)
    });
    sent.unwrap_or_else(|error| Dialect::Szurubooru.refusal(&error, None))
}

fn save_as(response: &mut Response, name: &str) {
    let name = utf8_percent_encode(name, NON_ALPHANUMERIC);
    if let Ok(value) = HeaderValue::try_from(format!("attachment; filename*=UTF-8''{name}")) {
        response
            .headers_mut()
            .insert(header::CONTENT_DISPOSITION, value);
    }
}

pub async fn fetch(
    State(site): State<Arc<Site>>,
    Path((token, post, name)): Path<(String, String, String)>,
    request: Parts,
) -> Response {
    let named = NAMES.iter().find(|it| it.0 == name).map(|it| it.1);
    let (Ok(post), Some(file)) = (
        post.parse(),
        named.or_else(|| name.parse().ok().map(SharedFile::Page)),
    ) else {
        let error = Problem::NotFound.of(Subject::Route, "There is no such file.");
        return Dialect::Szurubooru.refusal(&error, None);
    };
    let found = blocking(move || site.library.shared_file(&token, PostId(post), file)).await;
    let (Outgoing { served, blanks }, name) = match found {
        Ok(found) => found,
        Err(error) => return Dialect::Szurubooru.refusal(&error, None),
    };

    let mut response = files::send(served, request, WHILE_IT_LASTS).await;
    if file == SharedFile::Download {
        save_as(&mut response, &name);
    }
    match blanks.is_empty() || !response.status().is_success() {
        true => response,
        false => blanked(response, blanks),
    }
}

fn blanked(response: Response, blanks: Vec<Blank>) -> Response {
    let range = response.headers().get(header::CONTENT_RANGE);
    let start = range.and_then(|it| it.to_str().ok()?.split([' ', '-']).nth(1)?.parse().ok());
    let mut offset: u64 = start.unwrap_or(0);
    response.map(|body| {
        Body::from_stream(body.into_data_stream().map_ok(move |chunk| {
            let mut bytes = Vec::from(chunk);
            blanks
                .iter()
                .for_each(|blank| blank.apply(offset, &mut bytes));
            offset += bytes.len() as u64;
            Bytes::from(bytes)
        }))
    })
}
