//! What every request passes, whichever API it is for, and the health route.

use std::{sync::Arc, time::Duration};

use axum::{
    body::HttpBody,
    extract::{Request, State},
    http::{HeaderValue, StatusCode, header},
    middleware::Next,
    response::{IntoResponse, Response},
};

use super::{Dialect, Site, blocking, body};
use crate::library::Staged;

/// What a form may hold beside its file: a thumbnail, and text.
const ALLOWANCE: u64 = 64 << 20;

/// Refuses a body by its declared length, without waiting for gigabytes of it.
pub async fn refuse_oversize(
    State(site): State<Arc<Site>>,
    request: Request,
    next: Next,
) -> Response {
    let largest = site.library.config().limits.upload_bytes();
    if request.body().size_hint().lower() <= largest + ALLOWANCE {
        return next.run(request).await;
    }
    body::discard(request.into_body().into_data_stream()).await;
    Dialect::Szurubooru.refusal(&Staged::too_large(largest), None)
}

pub async fn harden(mut response: Response) -> Response {
    let is_throttled = response.status() == StatusCode::TOO_MANY_REQUESTS;
    let headers = response.headers_mut();
    headers.insert(
        header::X_CONTENT_TYPE_OPTIONS,
        HeaderValue::from_static("nosniff"),
    );
    headers.insert(
        header::REFERRER_POLICY,
        HeaderValue::from_static("same-origin"),
    );
    if is_throttled {
        headers.insert(header::RETRY_AFTER, HeaderValue::from_static("2"));
        // A client that retries at once is slowed here, where waiting takes no thread.
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
    response
}

/// Anyone may ask, so the answer says no more than whether the library can be read.
pub async fn health(State(site): State<Arc<Site>>) -> impl IntoResponse {
    let (status, text) = match blocking(move || site.library.require_health()).await {
        Ok(()) => (StatusCode::OK, "ok\n"),
        Err(error) => {
            tracing::warn!("{error}");
            (StatusCode::SERVICE_UNAVAILABLE, "unavailable\n")
        }
    };
    (status, [(header::CACHE_CONTROL, "no-store")], text)
}
