//! The URLs of posts' files and of avatars, and sending files with ranges and validators.

use std::sync::Arc;

use axum::{
    Router,
    body::{Body, Bytes},
    extract::{Path, Request, State},
    http::{HeaderMap, HeaderValue, StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
    routing::get,
};
use tower::ServiceExt;
use tower_http::services::ServeFile;

use super::{App, Site, blocking};
use crate::{
    library::{Library, PostFile, Served},
    model::{Format, PostId, PostSummary, Problem, Result, Subject, UserId, UserSummary},
};

/// A URL names its bytes for good. Shared caches stay out of a private library.
const FOR_EVER: &str = "private, max-age=31536000, immutable";

/// An SVG that is opened by itself runs no script and loads nothing.
const INERT: &str = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:";

pub fn routes() -> App {
    Router::new()
        .route("/{folder}/{name}", get(fetch))
        .route("/zips/{name}", get(super::zip::fetch))
        .route(
            "/shared/{token}/all.zip",
            get(super::shared_files::fetch_zip),
        )
        .route(
            "/shared/{token}/{post}/{name}",
            get(super::shared_files::fetch),
        )
}

/// The address of a post's original, relative to the site.
pub fn content_url(library: &Library, post: &PostSummary, format: Format) -> String {
    post_url(library, post, PostFile::Original, "posts", format)
}

pub fn thumbnail_url(library: &Library, post: &PostSummary) -> String {
    let (folder, format) = match post.custom_thumbnail {
        Some(_) => ("custom-thumbnails", Format::Jpeg),
        None => ("generated-thumbnails", post.preview_format),
    };
    post_url(library, post, PostFile::Thumbnail, folder, format)
}

pub fn display_copy_url(library: &Library, post: &PostSummary) -> String {
    post_url(
        library,
        post,
        PostFile::DisplayCopy,
        "display-copies",
        post.preview_format,
    )
}

pub fn screen_copy_url(library: &Library, post: &PostSummary) -> String {
    post_url(
        library,
        post,
        PostFile::ScreenCopy,
        "screen-copies",
        post.preview_format,
    )
}

pub fn converted_video_url(library: &Library, post: &PostSummary, format: Format) -> String {
    post_url(
        library,
        post,
        PostFile::ScreenCopy,
        "converted-videos",
        format,
    )
}

/// With a number from 1 after it, the address of a page or a frame.
pub fn pages_url(library: &Library, post: &PostSummary) -> String {
    let secret = library.post_secret(post, PostFile::DisplayCopy);
    format!("data/pages/{}_{}.", post.id, secret.as_str())
}

fn post_url(
    library: &Library,
    post: &PostSummary,
    file: PostFile,
    folder: &str,
    format: Format,
) -> String {
    let secret = library.post_secret(post, file);
    format!(
        "data/{folder}/{}_{}.{}",
        post.id,
        secret.as_str(),
        format.extension()
    )
}

pub fn avatar_url(library: &Library, user: &UserSummary) -> String {
    format!(
        "data/avatars/{}_{}.{}.png",
        user.id,
        library.avatar_secret(user).as_str(),
        user.version
    )
}

fn find(library: &Library, folder: &str, name: &str) -> Result<Served> {
    let unknown = || Problem::NotFound.of(Subject::Route, "There is no such file.");
    let (stem, ending) = name.split_once('.').unwrap_or((name, ""));
    let (id, secret) = stem.split_once('_').ok_or_else(unknown)?;
    let id = id.parse().map_err(|_| unknown())?;
    let file = match folder {
        "posts" => PostFile::Original,
        "generated-thumbnails" | "custom-thumbnails" => PostFile::Thumbnail,
        "display-copies" => PostFile::DisplayCopy,
        "screen-copies" => PostFile::ScreenCopy,
        "pages" => {
            return library.page_of_file(
                PostId(id),
                ending.parse().map_err(|_| unknown())?,
                secret,
            );
        }
        "converted-videos" => {
            let format = ending.parse().map_err(|_| unknown())?;
            return library.converted_video(PostId(id), format, secret);
        }
        "avatars" => return library.avatar(UserId(id), secret),
        _ => return Err(unknown()),
    };
    library.post_file(PostId(id), file, secret)
}

async fn fetch(
    State(site): State<Arc<Site>>,
    Path((folder, name)): Path<(String, String)>,
    request: Parts,
) -> Response {
    match blocking(move || find(&site.library, &folder, &name)).await {
        Ok(file) => send(file, request, FOR_EVER).await,
        Err(error) => super::Dialect::Szurubooru.refusal(&error, None),
    }
}

/// Answers a request with a file, under its detected type.
pub async fn send(file: Served, request: Parts, cache_control: &'static str) -> Response {
    let (mut response, format, cache_control) = match file {
        Served::File(path, format) => {
            let request = Request::from_parts(request, Body::empty());
            let service = ServeFile::new(path).with_buf_chunk_size(256 << 10);
            (
                service.oneshot(request).await.into_response(),
                format,
                cache_control,
            )
        }
        Served::Bytes(bytes, format) => (
            validated(bytes.into(), &request.headers),
            format,
            cache_control,
        ),
        Served::Placeholder(jpeg) => (jpeg.into_response(), Format::Jpeg, "no-store"),
    };
    let status = response.status();
    let headers = response.headers_mut();
    if status.is_success() {
        headers.insert(
            header::CONTENT_TYPE,
            HeaderValue::from_static(format.mime()),
        );
    }
    if format == Format::Svg {
        headers.insert(
            header::CONTENT_SECURITY_POLICY,
            HeaderValue::from_static(INERT),
        );
    }
    if status.is_success() || status == StatusCode::NOT_MODIFIED {
        headers.insert(
            header::CACHE_CONTROL,
            HeaderValue::from_static(cache_control),
        );
    }
    response
}

/// Bytes with an entity tag, or no body if the client has them already.
pub fn validated(bytes: Bytes, request: &HeaderMap) -> Response {
    let tag = format!("\"{}\"", &blake3::hash(&bytes).to_hex()[..16]);
    let known = request
        .get(header::IF_NONE_MATCH)
        .and_then(|value| value.to_str().ok());
    if known.is_some_and(|tags| tags.contains(&tag)) {
        return (StatusCode::NOT_MODIFIED, [(header::ETAG, tag)]).into_response();
    }
    ([(header::ETAG, tag)], bytes).into_response()
}
