//! The Hydrus Client API: the table of its routes, with a file for each group of them.

mod access;
mod add_files;
mod call;
mod common;
mod database;
mod downloader;

mod full_metadata;
mod get_files;
mod ignored;
mod metadata;
mod notation;
mod notes;
mod pages;
mod parameters;
mod popups;
mod ratings;
mod relationships;
mod reply;
mod search;
mod services;
mod tags;
mod times;
mod urls;

use std::collections::BTreeSet;

use axum::{
    Router,
    extract::State,
    http::request::Parts,
    response::Response,
    routing::{MethodFilter, any, on},
};

use self::{call::Handler, notation::Notation};
use super::App;
use crate::model::{Error, Permission, Problem, Subject};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Get,
    Post,
    /// A POST whose body is a file, unless its type is JSON or CBOR.
    Upload,
}

/// What a route asks of the caller's key.
#[derive(Clone, Copy)]
enum Needs {
    /// Not even a key.
    Nothing,
    All(&'static [Permission]),
    Any(&'static [Permission]),
}

struct Route {
    method: Method,
    path: &'static str,
    needs: Needs,
    handler: Handler,
}

macro_rules! routes {
    ($($method:ident $path:literal $needs:ident $([$($permission:ident),*])? $handler:path;)*) => {
        const ROUTES: &[Route] = &[$(Route {
            method: Method::$method,
            path: $path,
            needs: Needs::$needs $((&[$(Permission::$permission),*]))?,
            handler: $handler,
        }),*];
    };
}

routes! {
    Get    "/api_version"                            Nothing            access::version;
    Get    "/request_new_permissions"                Nothing            access::request_key;
    Get    "/session_key"                            All[]              access::temporary_key;
    Get    "/verify_access_key"                      All[]              access::verify;

    Get    "/get_service"            Any[Files, Tags, Search, Pages]    services::get;
    Get    "/get_services"           Any[Files, Tags, Search, Pages]    services::list;
    Get    "/manage_services/get_pending_counts"     All[Pending]       services::pending_counts;
    Post   "/manage_services/commit_pending"         All[Pending]       services::settle_pending;
    Post   "/manage_services/forget_pending"         All[Pending]       services::settle_pending;

    Upload "/add_files/add_file"                     All[Files]         add_files::add;
    Upload "/add_files/generate_hashes"              All[Files]         add_files::generate_hashes;
    Post   "/add_files/delete_files"                 All[Files]         add_files::delete;
    Post   "/add_files/undelete_files"               All[Files]         add_files::undelete;
    Post   "/add_files/clear_file_deletion_record"   All[Files]         add_files::clear_deletion_record;
    Post   "/add_files/migrate_files"                All[Files]         add_files::migrate;
    Post   "/add_files/archive_files"                All[Files]         add_files::archive;
    Post   "/add_files/unarchive_files"              All[Files]         add_files::unarchive;

    Get    "/get_files/search_files"                 All[Search]        search::files;
    Get    "/get_files/file_metadata"                All[Search]        metadata::get;
    Get    "/get_files/file_hashes"                  All[Search]        get_files::hashes;
    Get    "/get_files/file"                         All[Search]        get_files::file;
    Get    "/get_files/thumbnail"                    All[Search]        get_files::thumbnail;
    Get    "/get_files/render"                       All[Search]        get_files::render;
    Get    "/get_files/file_path"                    All[Search, Paths] get_files::file_path;
    Get    "/get_files/thumbnail_path"               All[Search, Paths] get_files::thumbnail_path;
    Get    "/get_files/local_file_storage_locations" All[Search, Paths] get_files::storage_locations;

    Get    "/add_tags/clean_tags"                    All[Tags]          tags::clean;
    Get    "/add_tags/search_tags"                   All[Tags, Search]  tags::search;
    Get    "/add_tags/get_siblings_and_parents"      All[Tags]          tags::relatives;
    Post   "/add_tags/add_tags"                      All[Tags]          tags::add;
    Get    "/add_tags/get_favourite_tags"            All[Tags]          tags::favourites;
    Post   "/add_tags/set_favourite_tags"            All[Tags]          tags::set_favourites;

    Post   "/add_notes/set_notes"                    All[Notes]         notes::set;
    Post   "/add_notes/delete_notes"                 All[Notes]         notes::delete;
    Post   "/edit_ratings/set_rating"                All[Ratings]       ratings::set;
    Post   "/edit_times/set_time"                    All[Times]         times::set;
    Post   "/edit_times/increment_file_viewtime"     All[Times]         times::add_views;
    Post   "/edit_times/set_file_viewtime"           All[Times]         times::set_views;

    Get    "/manage_file_relationships/get_file_relationships" All[Relationships] relationships::get;
    Get    "/manage_file_relationships/get_potentials_count"   All[Relationships] relationships::count_pairs;
    Get    "/manage_file_relationships/get_potential_pairs"    All[Relationships] relationships::list_pairs;
    Get    "/manage_file_relationships/get_random_potentials"  All[Relationships] relationships::random;
    Post   "/manage_file_relationships/remove_potentials"      All[Relationships] relationships::remove_potentials;
    Post   "/manage_file_relationships/set_file_relationships" All[Relationships] relationships::set;
    Post   "/manage_file_relationships/set_kings"              All[Relationships] relationships::set_kings;

    Get    "/add_urls/get_url_info"                  All[Urls]          urls::info;
    Get    "/add_urls/get_url_files"                 All[Urls]          urls::files;
    Post   "/add_urls/associate_url"                 All[Urls]          urls::associate;
    Post   "/add_urls/add_url"                       All[Urls]          downloader::add_url;
    Get    "/manage_cookies/get_cookies"             All[Cookies]       downloader::get_cookies;
    Post   "/manage_cookies/set_cookies"             All[Cookies]       downloader::set_cookies;
    Get    "/manage_headers/get_headers"             All[Cookies]       downloader::get_headers;
    Post   "/manage_headers/set_headers"             All[Cookies]       downloader::set_headers;
    Post   "/manage_headers/set_user_agent"          All[Cookies]       downloader::set_user_agent;

    Get    "/manage_pages/get_pages"                 All[Pages]         pages::list;
    Get    "/manage_pages/get_page_info"             All[Pages]         pages::describe;
    Post   "/manage_pages/add_files"                 All[Pages]         pages::add_files;
    Post   "/manage_pages/focus_page"                All[Pages]         pages::focus;
    Post   "/manage_pages/refresh_page"              All[Pages]         pages::refresh;

    Get    "/manage_popups/get_popups"               All[Popups]        popups::list;
    Post   "/manage_popups/add_popup"                All[Popups]        popups::add;
    Post   "/manage_popups/update_popup"             All[Popups]        popups::update;
    Post   "/manage_popups/call_user_callable"       All[Popups]        popups::call_user_callable;
    Post   "/manage_popups/cancel_popup"             All[Popups]        popups::cancel;
    Post   "/manage_popups/dismiss_popup"            All[Popups]        popups::dismiss;
    Post   "/manage_popups/finish_popup"             All[Popups]        popups::finish;
    Post   "/manage_popups/finish_and_dismiss_popup" All[Popups]        popups::finish_and_dismiss;

    Post   "/manage_database/force_commit"           All[Database]      database::force_commit;
    Post   "/manage_database/lock_on"                All[Database]      database::lock_on;
    Post   "/manage_database/lock_off"               All[Database]      database::lock_off;
    Get    "/manage_database/mr_bones"               All[Database]      database::mr_bones;
    Get    "/manage_database/get_client_options"     All[Database]      database::options;
}

pub fn routes() -> App {
    let mut router = Router::new();
    for route in ROUTES {
        let method = match route.method {
            Method::Get => MethodFilter::GET,
            Method::Post | Method::Upload => MethodFilter::POST,
        };
        let answer = move |State(site), request| call::answer(site, request, route);
        router = router.route(route.path, on(method, answer).fallback(wrong_method));
    }
    let groups = ROUTES.iter().filter_map(|it| it.path[1..].split_once('/'));
    for group in BTreeSet::from_iter(groups.map(|(group, _)| group)) {
        router = router.route(&format!("/{group}/{{*rest}}"), any(unknown));
    }
    router
}

/// Whether a path is one of the API's routes.
pub(super) fn serves(path: &str) -> bool {
    ROUTES.iter().any(|route| route.path == path)
}

/// The reply for a request that is refused before it reaches a route.
pub(super) async fn refusal(error: &Error, request: Parts) -> Response {
    reply::refusal(error, Notation::Json, request).await
}

async fn unknown(request: Parts) -> Response {
    let message = "The API has no such route. Check the path against the documentation.";
    refusal(&Problem::NotFound.of(Subject::Route, message), request).await
}

async fn wrong_method(request: Parts) -> Response {
    let method = &request.method;
    let message = format!("This route does not take {method}. See the Allow header.");
    refusal(&Problem::Unsupported.of(Subject::Route, message), request).await
}
