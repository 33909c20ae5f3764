//! What only pocketbooru has, under `/native`. Credentials and errors are the szurubooru API's.
//!
//! A handler is a `fn(&Call) -> Result<Out>`, or a `fn(&Call, In) -> Result<Out>` if it takes a body.
//! Both types derive `ToSchema`, and `In` denies unknown fields.

mod account;
mod bulk_edits;
mod conversions;
mod copies;
mod duplicates;
mod folders;
mod gallery;
mod jobs;
mod keys;
mod meaning;
mod merges;
mod openapi;
mod post;
mod post_ids;
mod ratings;
mod replaced_files;
mod replies;
mod route;
mod searches;
mod session;
mod shares;
mod statistics;
mod subscriptions;
mod sync;
mod tags;
mod tiles;
mod trash;
mod uploads;
mod users;
mod zips;

use axum::{
    Router,
    http::Method,
    routing::{MethodFilter, on},
};

use self::route::{Route, route};
use super::{App, Dialect, booru, call};

const GET: Method = Method::GET;
const POST: Method = Method::POST;
const PUT: Method = Method::PUT;
const DELETE: Method = Method::DELETE;

#[rustfmt::skip]
fn table() -> Vec<Route> {
    vec![
        route(GET,    "/openapi.json",     openapi::document,    "This document").open(),
        route(GET,    "/session",          session::get,         "Who is asking, and what they may do").open(),
        route(POST,   "/session",          session::open,        "Sign in, for a token").open(),
        route(DELETE, "/session",          session::close,       "Sign out: withdraw this request's token"),
        route(POST,   "/setup",            session::set_up,      "Make the first administrator").open(),
        route(PUT,    "/password",         account::change_password, "Change the caller's password, given the present one"),
        route(PUT,    "/preferences",      account::set_preferences, "Set the caller's blacklist, safety switches and theme"),
        route(GET,    "/household",        users::household,     "The roles and limits of users, and the visitors' limit"),
        route(POST,   "/users",            users::create,        "Add a user with a role, and perhaps a limit"),
        route(PUT,    "/user/{key}/role",  users::set_role,      "Give a role to the user with this name"),
        route(PUT,    "/limit",            users::set_limit,     "Set or lift the search outside which a user, or a visitor, sees no post"),
        route(PUT,    "/posts/privacy",    bulk_edits::set_privacy, "Make posts of the caller's private, or open again"),
        route(GET,    "/shares",           shares::list,         "The share links that the caller may remove, newest first"),
        route(POST,   "/shares",           shares::create,       "Make a link to the posts of a search"),
        route(DELETE, "/share/{id}",       shares::delete,       "Remove a share link"),
        route(GET,    "/shared/{key}",     shares::open,         "The posts behind the share link with this token").paged().open(),
        route(GET,    "/shared/{key}/video/{id}", conversions::get_shared, "How far the copy of a video behind that link has come").with("format", "`mp4`, unless it is `webm`").open(),
        route(POST,   "/shared/{key}/video/{id}", conversions::start_shared, "Have ffmpeg make that copy").with("format", "`mp4`, unless it is `webm`").open(),
        route(GET,    "/user/{key}/tokens", account::tokens,     "The tokens and sign-ins of the user with this name"),

        route(GET,    "/tags",             tags::search,         "Search tags").search(),
        route(POST,   "/tags",             tags::make,           "Find or make the tags that typed names stand for"),
        route(POST,   "/tags/read",        tags::read,           "The tags that typed names stand for; nothing is made"),
        route(GET,    "/tags/names",       tags::names,          "The names of all results of a search for tags").unpaged_search(),
        route(GET,    "/tags/covers",      tags::covers,         "Search tags, each with a post that stands for it").search(),
        route(GET,    "/tags/twins",       tags::twins,          "Pairs of tags that are likely the same thing").search(),
        route(POST,   "/tags/edits",       tags::edit,           "Move, imply, merge or delete many tags at once"),
        route(POST,   "/tag-categories/merge", merges::tag_categories, "Merge two categories of tags, and the tags that both have"),
        route(POST,   "/pool-categories/merge", merges::pool_categories, "Merge two categories of pools"),

        route(GET,    "/posts",            tiles::search,        "Search posts").search().stackable(),
        route(GET,    "/posts/ids",        tiles::ids,           "The ids of all results of a search, in order").unpaged_search().stackable(),
        route(GET,    "/posts/months",     tiles::months,        "How many results each month has, if they are sorted by date").unpaged_search().stackable(),
        route(GET,    "/posts/folders",    tiles::folders,       "The folders that results came from").unpaged_search().stackable().with("parent", "Such as `2019/Spring`; the top unless given"),
        route(GET,    "/post/{id}/around", tiles::around,        "The results before and after a post").unpaged_search().stackable(),
        route(POST,   "/posts/companions", tiles::companions,    "The raw files and live photos' videos of some posts"),
        route(GET,    "/posts/tags",       gallery::common_tags, "The commonest tags of a search's results").search(),
        route(GET,    "/posts/tags/by-category", gallery::common_tags_by_category, "The same, with `limit` tags of each category").search(),
        route(GET,    "/posts/suggestions", gallery::suggestions, "Other searches to try, if this one finds nothing").unpaged_search(),
        route(GET,    "/search-keys",      gallery::search_keys, "The keys of a post search"),
        route(GET,    "/pool/{id}",        gallery::pool_rights, "Whether a pool is the caller's to edit"),
        route(GET,    "/pool/{id}/posts",  gallery::pool,        "A pool's posts, in order").paged(),
        route(GET,    "/post/{id}",        post::get,            "What the booru APIs lack of a post"),
        route(GET,    "/post/{id}/frames", post::frames,         "How long each frame of an ugoira is shown"),
        route(GET,    "/post/{id}/video/{key}", conversions::get, "How far a video's copy in `mp4` or `webm` has come"),
        route(POST,   "/post/{id}/video/{key}", conversions::start, "Have ffmpeg make that copy"),
        route(POST,   "/markdown",         post::markdown,       "Render Markdown as safe HTML"),

        route(POST,   "/bulk-edits",       bulk_edits::apply,    "Change many posts at once"),
        route(POST,   "/bulk-edit/{id}/undo", bulk_edits::undo,  "Take back an edit of the caller's, by the id in its reply"),
        route(PUT,    "/post/{id}/file",   replaced_files::replace, "Give a post a new file, or an earlier one"),
        route(POST,   "/posts/merge",      merges::posts,        "Merge two posts, keeping all that either has"),
        route(POST,   "/tags/merge",       merges::tags,         "Merge two tags, keeping both descriptions"),
        route(POST,   "/pools/merge",      merges::pools,        "Merge two pools, keeping both descriptions"),

        route(GET,    "/trash",            trash::list,          "The trash, last trashed first").paged(),
        route(GET,    "/trash/ids",        trash::ids,           "The ids of all trashed posts, in the same order"),
        route(GET,    "/trash/replaced-files", replaced_files::list, "The replaced files that the trash keeps").paged(),
        route(POST,   "/trash/restore",    trash::restore,       "Restore trashed posts"),
        route(POST,   "/trash/empty",      trash::empty,         "Delete trashed posts and replaced files for good"),

        route(POST,   "/uploads/plan",     uploads::plan,        "Pair files with their sidecars, by name"),
        route(POST,   "/uploads/offer",    uploads::offer,       "What the server has of a file, by its hash"),
        route(POST,   "/uploads/part",     uploads::part,        "Send a part of a file: a form with this body as `metadata`, and `content`"),
        route(POST,   "/zips",             zips::prepare,        "An address at which posts download as one ZIP file"),
        route(POST,   "/uploads",          uploads::add,         "Import an uploaded file with its sidecars"),
        route(GET,    "/statistics",       statistics::get,      "How much the library holds"),

        route(GET,    "/duplicates",       duplicates::list,     "Pairs of posts that look alike, nearest first").paged(),
        route(GET,    "/duplicates/groups", duplicates::groups,  "The groups that those pairs link, nearest first").paged(),
        route(POST,   "/duplicates/verdict", duplicates::settle,   "Say what two or more posts are to each other"),
        route(GET,    "/duplicates/copies", duplicates::copies,  "The duplicates that are certain, with the best of each"),
        route(POST,   "/duplicates/copies", duplicates::keep_best, "Keep the best of each of those, and trash the rest"),
        route(POST,   "/duplicates/scan",  duplicates::scan,     "Look for pairs among the posts not yet examined"),

        route(GET,    "/model",            meaning::status,      "The model behind search by meaning, and how far the indexing is"),
        route(POST,   "/model",            meaning::download,    "Download the model"),
        route(DELETE, "/model",            meaning::remove,      "Remove the model; the vectors are kept"),
        route(PUT,    "/model/indexing",   meaning::pause,       "Pause or resume the indexing"),
        route(GET,    "/post/{id}/suggested-tags", meaning::suggested_tags, "The tags that a post may deserve, best first"),
        route(GET,    "/tag/{key}/likely-posts", meaning::likely_posts, "The posts that may deserve the tag with this name, best first").paged(),
        route(POST,   "/tag/{key}/verdicts", meaning::judge,     "Accept the tag for some posts, and reject it for others"),
        route(PUT,    "/tag/{key}/automatic", meaning::set_automatic, "Have the tag added without asking, or no longer"),
        route(DELETE, "/tag/{key}/automatic", meaning::take_back, "Stop that, and take back the taggings that no one confirmed"),

        route(GET,    "/saved-searches",   searches::list,       "The caller's saved searches"),
        route(POST,   "/saved-searches",   searches::create,     "Save a search"),
        route(PUT,    "/saved-search/{id}", searches::update,     "Change a saved search"),
        route(DELETE, "/saved-search/{id}", searches::delete,     "Remove a saved search"),

        route(GET,    "/jobs",             jobs::list,           "The jobs that the caller may see, newest first"),
        route(POST,   "/job/{key}/cancel", jobs::cancel,         "Cancel a job"),
        route(POST,   "/job/{key}/retry",  jobs::retry,          "Try a failed job again"),
        route(DELETE, "/job/{key}",        jobs::dismiss,        "Dismiss a job that has ended"),

        route(GET,    "/keys",             keys::list,           "The keys of Hydrus clients"),
        route(POST,   "/keys",             keys::create,         "Make a key that acts as the caller"),
        route(DELETE, "/key/{id}",         keys::delete,         "Remove a key"),
        route(PUT,    "/keys/requests",    keys::allow_requests, "Let one client ask for a key, for a few minutes"),

        route(GET,    "/rating-services",  ratings::list,        "The rating services"),
        route(POST,   "/rating-services",  ratings::create,      "Add a rating service"),
        route(DELETE, "/rating-service/{id}", ratings::delete,   "Remove a rating service, with its ratings"),
        route(PUT,    "/post/{id}/rating/{serviceId}", ratings::rate, "Set or clear a post's rating"),

        route(POST,   "/sync",             sync::answer,         "One step of another pocketbooru's sync with this one"),
        route(GET,    "/sync/file/{key}",  sync::locate_file,    "For a sync: the address of the file with this SHA-256"),
        route(POST,   "/sync/file/{key}",  sync::take_file,      "For a sync: send that file, as `content` in a form"),

        route(GET,    "/folders",          folders::list,        "The folders that are indexed in place"),
        route(POST,   "/folders",          folders::add,         "Index a folder in place"),
        route(PUT,    "/folder/{id}",      folders::scan,        "Say where a folder is, and scan it"),
        route(DELETE, "/folder/{id}",      folders::forget,      "Forget a folder; its posts go offline"),

        route(POST,   "/galleries",        subscriptions::fetch_once, "Queue a link to a post or a gallery, if gallery-dl can read it"),
        route(GET,    "/subscriptions",    subscriptions::list,  "The galleries that are fetched on a schedule"),
        route(POST,   "/subscriptions",    subscriptions::create, "Subscribe to a gallery, or change the subscription to it"),
        route(POST,   "/subscription/{id}/run", subscriptions::run, "Fetch what is new now"),
        route(DELETE, "/subscription/{id}", subscriptions::delete, "Remove a subscription; its posts stay"),

        route(GET,    "/copies",           copies::list,         "The backups and syncs that the server keeps up"),
        route(POST,   "/copies",           copies::add,          "Set up a backup or a sync"),
        route(PUT,    "/copy/{id}",        copies::reschedule,   "Change a copy's schedule"),
        route(POST,   "/copy/{id}/run",    copies::run,          "Renew a copy now"),
        route(DELETE, "/copy/{id}",        copies::forget,       "Stop keeping a copy up; what it holds stays"),
        route(PUT,    "/verification",     copies::schedule_verification, "Say how often the originals are read again"),
        route(POST,   "/verification/run", copies::verify,       "Read the originals again now, and repair them from the copies"),
    ]
}

pub fn routes() -> App {
    const DIALECT: Dialect = Dialect::Szurubooru;
    let mut router = Router::new();
    for route in table() {
        let method = MethodFilter::try_from(route.method).expect("the table's methods are common");
        let (entry, serve) = (route.entry, route.serve);
        let answer = move |site, request| {
            call::answer(site, request, DIALECT, entry, move |call| serve(call))
        };
        router = router.route(route.path, on(method, answer));
    }
    booru::with_json_refusals(router, DIALECT)
}
