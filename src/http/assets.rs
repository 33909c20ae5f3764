//! The web client's files, and the one page that starts it at each of its addresses.

use std::{
    borrow::Cow,
    collections::HashMap,
    fs,
    io::Write,
    sync::{Arc, LazyLock},
};

use axum::{
    Router,
    body::Bytes,
    extract::{Path, State},
    http::{HeaderMap, HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
    routing::get,
};
use flate2::{Compression, write::GzEncoder};
use include_dir::{Dir, include_dir};
use parking_lot::Mutex;

use super::{App, Site, files};

static EMBEDDED: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets");

/// The first segments of the client's addresses. It makes sense of the rest itself.
#[rustfmt::skip]
const PAGES: &[&str] = &[
    "posts", "post", "upload", "inbox", "duplicates", "trash", "jobs",
    "tags", "tag", "tag-categories", "pools", "pool", "pool-categories",
    "comments", "history", "users", "user", "settings", "help",
    "login", "register", "setup", "password-reset",
    "preferences", "share", "shares",
];

const TYPES: &[(&str, &str)] = &[
    (".js", "text/javascript; charset=utf-8"),
    (".css", "text/css; charset=utf-8"),
    (".txt", "text/plain; charset=utf-8"),
    (".webmanifest", "application/manifest+json"),
    (".svg", "image/svg+xml"),
    (".png", "image/png"),
    (".woff2", "font/woff2"),
];

/// No inline script or style, and no request to another host.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; \
    img-src 'self' blob: data:; media-src 'self' blob:; connect-src 'self'; manifest-src 'self'; \
    base-uri 'self'; form-action 'self'; frame-ancestors 'none'";

pub fn routes() -> App {
    let mut router = Router::new()
        .route("/", get(page))
        .route("/assets/{*path}", get(asset));
    for first in PAGES {
        router = router
            .route(&format!("/{first}"), get(page))
            .route(&format!("/{first}/{{*rest}}"), get(page));
    }
    router
}

pub async fn not_found() -> Response {
    (StatusCode::NOT_FOUND, "There is nothing at this address.\n").into_response()
}

async fn page(State(site): State<Arc<Site>>, request: HeaderMap) -> Response {
    let Some(template) = read("index.html") else {
        return not_found().await;
    };
    // A base path holds nothing that means something in HTML.
    let base = format!("<base href=\"{}/\"", site.base_path.as_str());
    let html = String::from_utf8_lossy(&template).replacen("<base href=\"/\"", &base, 1);
    send(html.as_bytes(), "text/html; charset=utf-8", &request)
}

async fn asset(Path(path): Path<String>, request: HeaderMap) -> Response {
    let kind = TYPES.iter().find(|(ending, _)| path.ends_with(ending));
    match kind.zip(read(&path)) {
        Some((&(_, kind), bytes)) => send(&bytes, kind, &request),
        None => not_found().await,
    }
}

/// A debug build prefers the checkout that it was made from, so that an edit shows at once.
fn read(path: &str) -> Option<Cow<'static, [u8]>> {
    let checkout = std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/assets"));
    if cfg!(debug_assertions) && checkout.is_dir() {
        let stays_inside = path
            .split(['/', '\\', ':'])
            .all(|segment| !matches!(segment, "" | ".."));
        let bytes = stays_inside.then(|| fs::read(checkout.join(path)).ok());
        return bytes.flatten().map(Cow::Owned);
    }
    EMBEDDED.get_file(path).map(|file| file.contents().into())
}

/// Browsers check each file again on every visit, so a new executable's client is used at once.
fn send(bytes: &[u8], kind: &'static str, request: &HeaderMap) -> Response {
    let packed = accepts_gzip(request).then(|| gzipped(bytes)).flatten();
    let is_packed = packed.is_some();
    let body = packed.unwrap_or_else(|| Bytes::copy_from_slice(bytes));
    let mut response = files::validated(body, request);
    let headers = response.headers_mut();
    for (name, value) in [
        (header::CONTENT_TYPE, kind),
        (header::CACHE_CONTROL, "no-cache"),
        (header::VARY, "accept-encoding"),
        (header::CONTENT_SECURITY_POLICY, POLICY),
    ] {
        headers.insert(name, HeaderValue::from_static(value));
    }
    if is_packed {
        headers.insert(header::CONTENT_ENCODING, HeaderValue::from_static("gzip"));
    }
    response
}

fn accepts_gzip(request: &HeaderMap) -> bool {
    let accepted = request.get(header::ACCEPT_ENCODING);
    let accepted = accepted.and_then(|value| value.to_str().ok());
    accepted.unwrap_or_default().split(',').any(|entry| {
        let (coding, weight) = entry.split_once(';').unwrap_or((entry, ""));
        let is_refused = weight.trim().trim_start_matches("q=").parse() == Ok(0.0);
        coding.trim().eq_ignore_ascii_case("gzip") && !is_refused
    })
}

/// `None` if compressing gains little, as for a font or a PNG. Each file is compressed once.
fn gzipped(bytes: &[u8]) -> Option<Bytes> {
    static DONE: LazyLock<Mutex<HashMap<blake3::Hash, Option<Bytes>>>> =
        LazyLock::new(Mutex::default);
    let compress = || {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
        encoder.write_all(bytes).ok()?;
        let packed = encoder.finish().ok()?;
        (packed.len() < bytes.len() / 10 * 9).then(|| packed.into())
    };
    let mut done = DONE.lock();
    done.entry(blake3::hash(bytes))
        .or_insert_with(compress)
        .clone()
}
