//! The szurubooru and oxibooru APIs: one set of handlers, and two dialects on the wire.

mod categories;
mod comments;
mod dialect;
mod errors;
mod info;
mod input;
mod pools;
mod posts;
mod reply;
mod snapshots;
mod tags;
mod tokens;
mod uploads;
mod users;

use axum::{
    Router,
    http::Method,
    routing::{MethodFilter, on},
};

pub use self::{dialect::Dialect, errors::Refusal, posts::post_json, snapshots::snapshot_json};
use super::{
    App,
    call::{self, Call, Entry},
    json::Reply,
};
use crate::model::{CategoryKind, Problem, Result, Subject};

/// A handler decodes a request, calls one library operation and encodes the reply.
type Handler = fn(&mut Call) -> Result<Reply>;

const GET: MethodFilter = MethodFilter::GET;
const POST: MethodFilter = MethodFilter::POST;
const PUT: MethodFilter = MethodFilter::PUT;
const DELETE: MethodFilter = MethodFilter::DELETE;

const TAG: CategoryKind = CategoryKind::Tag;
const POOL: CategoryKind = CategoryKind::Pool;

/// The routes that even a visitor to a private library may call.
const OPEN: &[(MethodFilter, &str, Handler)] = &[
    (GET, "/info", info::get),
    (GET, "/password-reset/{name}", users::request_reset),
    (POST, "/password-reset/{name}", users::finish_reset),
];

const SEARCHING: &[(MethodFilter, &str, Handler)] =
    &[(POST, "/posts/reverse-search", posts::reverse_search)];

/// A tag's name is the rest of the path, because some proxies decode the `%2F` in `fate%2Fzero`.
#[rustfmt::skip]
const GUARDED: &[(MethodFilter, &str, Handler)] = &[
    (GET,    "/tag-categories",               |call| categories::list(call, TAG)),
    (POST,   "/tag-categories",               |call| categories::create(call, TAG)),
    (GET,    "/tag-category/{name}",          |call| categories::get(call, TAG)),
    (PUT,    "/tag-category/{name}",          |call| categories::update(call, TAG)),
    (DELETE, "/tag-category/{name}",          |call| categories::delete(call, TAG)),
    (PUT,    "/tag-category/{name}/default",  |call| categories::set_default(call, TAG)),
    (GET,    "/pool-categories",              |call| categories::list(call, POOL)),
    (POST,   "/pool-categories",              |call| categories::create(call, POOL)),
    (GET,    "/pool-category/{name}",         |call| categories::get(call, POOL)),
    (PUT,    "/pool-category/{name}",         |call| categories::update(call, POOL)),
    (DELETE, "/pool-category/{name}",         |call| categories::delete(call, POOL)),
    (PUT,    "/pool-category/{name}/default", |call| categories::set_default(call, POOL)),
    (GET,    "/tags",                         tags::list),
    (POST,   "/tags",                         tags::create),
    (GET,    "/tag/{*name}",                  tags::get),
    (PUT,    "/tag/{*name}",                  tags::update),
    (PUT,    "/tags/{*name}",                 tags::update),
    (DELETE, "/tag/{*name}",                  tags::delete),
    (GET,    "/tag-siblings/{*name}",         tags::siblings),
    (POST,   "/tag-merge",                    tags::merge),
    (GET,    "/posts",                        posts::list),
    (POST,   "/posts",                        posts::create),
    (GET,    "/post/{id}",                    posts::get),
    (PUT,    "/post/{id}",                    posts::update),
    (DELETE, "/post/{id}",                    posts::delete),
    (GET,    "/post/{id}/around",             posts::around),
    (PUT,    "/post/{id}/score",              posts::score),
    (DELETE, "/post/{id}/score",              posts::unscore),
    (POST,   "/post/{id}/favorite",           |call| posts::favorite(call, true)),
    (DELETE, "/post/{id}/favorite",           |call| posts::favorite(call, false)),
    (POST,   "/post-merge",                   posts::merge),
    (GET,    "/featured-post",                posts::featured),
    (POST,   "/featured-post",                posts::feature),
    (GET,    "/pools",                        pools::list),
    (POST,   "/pool",                         pools::create),
    (POST,   "/pools/create",                 pools::create),
    (GET,    "/pool/{id}",                    pools::get),
    (PUT,    "/pool/{id}",                    pools::update),
    (DELETE, "/pool/{id}",                    pools::delete),
    (POST,   "/pool-merge",                   pools::merge),
    (GET,    "/comments",                     comments::list),
    (POST,   "/comments",                     comments::create),
    (GET,    "/comment/{id}",                 comments::get),
    (PUT,    "/comment/{id}",                 comments::update),
    (DELETE, "/comment/{id}",                 comments::delete),
    (PUT,    "/comment/{id}/score",           comments::score),
    (DELETE, "/comment/{id}/score",           comments::unscore),
    (GET,    "/users",                        users::list),
    (POST,   "/users",                        users::create),
    (GET,    "/user/{name}",                  users::get),
    (PUT,    "/user/{name}",                  users::update),
    (DELETE, "/user/{name}",                  users::delete),
    (GET,    "/user-tokens/{name}",           tokens::list),
    (POST,   "/user-token/{name}",            tokens::create),
    (PUT,    "/user-token/{name}/{token}",    tokens::update),
    (DELETE, "/user-token/{name}/{token}",    tokens::delete),
    (GET,    "/snapshots",                    snapshots::list),
    (POST,   "/uploads",                      uploads::create),
];

pub fn routes(dialect: Dialect) -> App {
    let mut router = Router::new();
    for (routes, entry) in [
        (OPEN, Entry::Open),
        (SEARCHING, Entry::Searching),
        (GUARDED, Entry::Guarded),
    ] {
        for &(method, path, handler) in routes {
            let answer = move |site, request| call::answer(site, request, dialect, entry, handler);
            router = router.route(path, on(method, answer));
        }
    }
    with_json_refusals(router, dialect)
}

/// Makes an unknown path or method an error in the dialect, like any other.
pub fn with_json_refusals(router: App, dialect: Dialect) -> App {
    let unknown = async move || {
        let message = "The API has no such route. Check the path against the documentation.";
        dialect.refusal(&Problem::NotFound.of(Subject::Route, message), None)
    };
    let wrong_method = async move |method: Method| {
        let message = format!("This route does not take {method}. See the Allow header.");
        dialect.refusal(&Problem::Unsupported.of(Subject::Route, message), None)
    };
    router
        .fallback(unknown)
        .method_not_allowed_fallback(wrong_method)
}
