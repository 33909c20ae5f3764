//! The HTTP server: three APIs, their files and the web client, over one library.

mod assets;
mod body;
mod booru;
mod budget;
mod call;
mod connections;
mod credentials;
mod document_size;
mod files;
mod guards;
mod hydrus;
mod json;
mod locked;
mod native;
mod paths;
mod peer;
mod server;
mod shared_files;
mod time_zone;
mod zip;

use std::sync::Arc;

use axum::{Router, extract::DefaultBodyLimit, middleware, routing::get};
use tower_http::{
    catch_panic::CatchPanicLayer,
    cors::{AllowHeaders, AllowMethods, Any, CorsLayer},
};

use self::booru::Dialect;
pub use self::{
    booru::{post_json, snapshot_json},
    paths::BasePath,
    server::{bind, serve},
};
use crate::{
    library::Library,
    model::{Problem, Result, Subject},
};

/// What every handler is given.
pub struct Site {
    pub library: Arc<Library>,
    pub base_path: BasePath,
    /// The address at which users reach the site, with the base path and no final slash.
    pub url: String,
}

type App = Router<Arc<Site>>;

fn router(site: Arc<Site>) -> Router {
    // Any page may call the APIs. That is safe because no cookie or other ambient credential
    // counts: a page can do only what a visitor can, unless the user gave it a key.
    let cors = CorsLayer::new()
        .allow_origin(Any)
        .allow_methods(AllowMethods::mirror_request())
        .allow_headers(AllowHeaders::mirror_request())
        .max_age(std::time::Duration::from_secs(24 * 60 * 60));
    Router::new()
        .nest("/api", booru::routes(Dialect::Szurubooru))
        .nest("/data", files::routes())
        .nest("/oxibooru/api", booru::routes(Dialect::Oxibooru))
        .nest("/oxibooru/data", files::routes())
        .merge(hydrus::routes())
        .nest("/native", native::routes())
        .route("/health", get(guards::health))
        .merge(assets::routes())
        .fallback(assets::not_found)
        // Each kind of body has its own limit, where it is read.
        .layer(DefaultBodyLimit::disable())
        .layer(middleware::from_fn_with_state(
            site.clone(),
            locked::turn_away,
        ))
        .layer(middleware::from_fn_with_state(
            site.clone(),
            guards::refuse_oversize,
        ))
        .layer(cors)
        .layer(CatchPanicLayer::new())
        .layer(middleware::map_response(guards::harden))
        .with_state(site)
}

/// Runs work that may wait for the disk, off the threads that serve connections.
async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|_| {
        let message = "pocketbooru has a fault, which its log describes. Nothing was changed.";
        Err(Problem::Storage.of(Subject::Request, message))
    })
}
