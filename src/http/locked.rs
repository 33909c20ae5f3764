//! Turning requests away while the database is locked for a backup.

use std::sync::Arc;

use axum::{
    extract::{Request, State},
    middleware::Next,
    response::Response,
};

use super::{Dialect, Site, body, hydrus};
use crate::model::{Problem, Subject};

const UNLOCK: &str = "/manage_database/lock_off";

/// The web client's own files are still served, so that it can show the reason.
pub async fn turn_away(State(site): State<Arc<Site>>, request: Request, next: Next) -> Response {
    let path = request.uri().path();
    if !site.library.is_locked() || path == UNLOCK {
        return next.run(request).await;
    }
    let dialect = match path.split('/').nth(1) {
        Some("api" | "data" | "native") => Some(Dialect::Szurubooru),
        Some("oxibooru") => Some(Dialect::Oxibooru),
        _ if hydrus::serves(path) => None,
        _ => return next.run(request).await,
    };
    let (request, unread) = request.into_parts();
    body::discard(unread.into_data_stream()).await;
    let message = format!("The database is locked for a backup. Try again after {UNLOCK}.");
    let error = Problem::Unavailable.of(Subject::Library, message);
    match dialect {
        Some(dialect) => dialect.refusal(&error, None),
        None => hydrus::refusal(&error, request).await,
    }
}
