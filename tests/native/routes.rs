use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Client, Response, Site};

const RANKS: &[&str] = &[
    "anonymous",
    "restricted",
    "regular",
    "power",
    "moderator",
    "administrator",
];
const METHODS: &[&str] = &["GET", "POST", "PUT", "DELETE"];

/// Every route, the lowest rank that may call it in a private library, and a well-formed body.
#[rustfmt::skip]
const ROUTES: &[(&str, &str, &str, &str)] = &[
    ("GET",    "/openapi.json",        "anonymous",     ""),
    ("GET",    "/session",             "anonymous",     ""),
    ("POST",   "/session",             "anonymous",     r#"{"name": "regular", "password": "secret-pass"}"#),
    ("DELETE", "/session",             "restricted",    ""),
    ("POST",   "/setup",               "nobody",        r#"{"token": "", "name": "a", "password": "secret-pass"}"#),
    ("PUT",    "/password",            "restricted",    r#"{"present": "secret-pass", "password": "secret-pass"}"#),
    ("PUT",    "/preferences",         "restricted",    r#"{"theme": "dark"}"#),
    ("GET",    "/household",           "administrator", ""),
    ("POST",   "/users",               "administrator", r#"{"name": "regular", "password": "secret-pass", "role": "viewer"}"#),
    ("PUT",    "/user/{key}/role",     "moderator",     r#"{"role": "viewer"}"#),
    ("PUT",    "/limit",               "administrator", r#"{"query": ""}"#),
    ("PUT",    "/posts/privacy",       "regular",       r#"{"ids": [], "private": true}"#),
    ("GET",    "/shares",              "power",         ""),
    ("POST",   "/shares",              "power",         r#"{"query": "cat"}"#),
    ("DELETE", "/share/{id}",          "power",         ""),
    ("GET",    "/shared/{key}",        "anonymous",     ""),
    ("GET",    "/shared/{key}/video/{id}", "anonymous", ""),
    ("POST",   "/shared/{key}/video/{id}", "anonymous", ""),
    ("GET",    "/user/{key}/tokens",   "administrator", ""),
    ("GET",    "/tags",                "restricted",    ""),
    ("POST",   "/tags",                "regular",       r#"{"names": []}"#),
    ("POST",   "/tags/read",           "restricted",    r#"{"names": []}"#),
    ("GET",    "/tags/names",          "restricted",    ""),
    ("GET",    "/tags/covers",         "restricted",    ""),
    ("GET",    "/tags/twins",          "restricted",    ""),
    ("POST",   "/tags/edits",          "moderator",     r#"{"edits": [{"tags": ["a"], "delete": true}]}"#),
    ("POST",   "/tag-categories/merge", "moderator",    r#"{"remove": "a", "into": "b"}"#),
    ("POST",   "/pool-categories/merge", "moderator",   r#"{"remove": "a", "into": "b"}"#),
    ("GET",    "/posts/tags/by-category", "restricted", ""),
    ("GET",    "/posts",               "restricted",    ""),
    ("GET",    "/posts/ids",           "restricted",    ""),
    ("GET",    "/posts/months",        "restricted",    ""),
    ("GET",    "/posts/folders",       "regular",       ""),
    ("GET",    "/post/{id}/around",    "restricted",    ""),
    ("POST",   "/posts/companions",    "restricted",    r#"{"ids": []}"#),
    ("GET",    "/post/{id}/video/{key}", "restricted",  ""),
    ("POST",   "/post/{id}/video/{key}", "restricted",  ""),
    ("GET",    "/posts/tags",          "restricted",    ""),
    ("GET",    "/posts/suggestions",   "restricted",    ""),
    ("GET",    "/search-keys",         "restricted",    ""),
    ("GET",    "/pool/{id}",           "restricted",    ""),
    ("GET",    "/pool/{id}/posts",     "restricted",    ""),
    ("GET",    "/post/{id}",           "restricted",    ""),
    ("GET",    "/post/{id}/frames",    "restricted",    ""),
    ("POST",   "/markdown",            "restricted",    r#"{"texts": []}"#),
    ("POST",   "/bulk-edits",          "power",         r#"{"query": "", "inbox": false}"#),
    ("POST",   "/bulk-edit/{id}/undo", "restricted",    ""),
    ("PUT",    "/post/{id}/file",      "power",         r#"{"replacedFile": 1}"#),
    ("POST",   "/posts/merge",         "moderator",     r#"{"remove": 98, "into": 99}"#),
    ("POST",   "/tags/merge",          "moderator",     r#"{"remove": "a", "into": "b"}"#),
    ("POST",   "/pools/merge",         "moderator",     r#"{"remove": 98, "into": 99}"#),
    ("GET",    "/trash/ids",           "moderator",     ""),
    ("GET",    "/trash/replaced-files", "moderator",    ""),
    ("GET",    "/trash",               "moderator",     ""),
    ("POST",   "/trash/restore",       "moderator",     "{}"),
    ("POST",   "/trash/empty",         "administrator", r#"{"ids": []}"#),
    ("POST",   "/zips",                "restricted",    r#"{"query": ""}"#),
    ("POST",   "/uploads/offer",       "regular",       r#"{"sha256": "0000000000000000000000000000000000000000000000000000000000000000"}"#),
    ("POST",   "/uploads/part",        "regular",       r#"{"sha256": "0000000000000000000000000000000000000000000000000000000000000000", "size": 1, "offset": 0}"#),
    ("POST",   "/uploads/plan",        "regular",       r#"{"paths": []}"#),
    ("POST",   "/uploads",             "regular",       r#"{"contentToken": "a", "path": "a"}"#),
    ("GET",    "/statistics",          "administrator", ""),
    ("GET",    "/duplicates",          "moderator",     ""),
    ("POST",   "/duplicates/verdict",  "moderator",     r#"{"first": 98, "second": 99, "verdict": "better"}"#),
    ("GET",    "/duplicates/groups",   "moderator",     ""),
    ("GET",    "/duplicates/copies",   "moderator",     ""),
    ("POST",   "/duplicates/copies",   "moderator",     r#"{"sets": [[], [98, 99]]}"#),
    ("POST",   "/duplicates/scan",     "moderator",     ""),
    ("GET",    "/model",               "administrator", ""),
    ("POST",   "/model",               "administrator", ""),
    ("DELETE", "/model",               "administrator", ""),
    ("PUT",    "/model/indexing",      "administrator", r#"{"paused": true}"#),
    ("GET",    "/post/{id}/suggested-tags", "regular",  ""),
    ("GET",    "/tag/{key}/likely-posts", "regular",    ""),
    ("POST",   "/tag/{key}/verdicts",  "power",         r#"{"accept": [98], "reject": [99]}"#),
    ("PUT",    "/tag/{key}/automatic", "administrator", r#"{"automatic": true}"#),
    ("DELETE", "/tag/{key}/automatic", "administrator", ""),
    ("GET",    "/saved-searches",      "regular",       ""),
    ("POST",   "/saved-searches",      "regular",       r#"{"name": "Cats", "query": "cat"}"#),
    ("PUT",    "/saved-search/{id}",   "regular",       r#"{"name": "Cats", "query": "cat"}"#),
    ("DELETE", "/saved-search/{id}",   "regular",       ""),
    ("GET",    "/jobs",                "regular",       ""),
    ("POST",   "/job/{key}/cancel",    "regular",       ""),
    ("POST",   "/job/{key}/retry",     "regular",       ""),
    ("DELETE", "/job/{key}",           "regular",       ""),
    ("POST",   "/galleries",           "regular",       r#"{"url": "no address"}"#),
    ("GET",    "/subscriptions",       "power",         ""),
    ("POST",   "/subscriptions",       "power",         r#"{"url": "http://127.0.0.1/", "hours": 24}"#),
    ("POST",   "/subscription/{id}/run", "power",       ""),
    ("DELETE", "/subscription/{id}",   "power",         ""),
    ("GET",    "/copies",              "administrator", ""),
    ("POST",   "/copies",              "administrator", r#"{"kind": "backup", "place": "/no/such/folder"}"#),
    ("PUT",    "/copy/{id}",           "administrator", r#"{"hours": 24}"#),
    ("POST",   "/copy/{id}/run",       "administrator", ""),
    ("DELETE", "/copy/{id}",           "administrator", ""),
    ("PUT",    "/verification",        "administrator", r#"{"hours": 24}"#),
    ("POST",   "/verification/run",    "administrator", ""),
    ("GET",    "/folders",             "administrator", ""),
    ("POST",   "/folders",             "administrator", r#"{"path": "/no/such/folder"}"#),
    ("PUT",    "/folder/{id}",         "administrator", r#"{"path": "/no/such/folder"}"#),
    ("DELETE", "/folder/{id}",         "administrator", ""),
    ("GET",    "/keys",                "administrator", ""),
    ("POST",   "/keys",                "administrator", r#"{"name": "Phone"}"#),
    ("DELETE", "/key/{id}",            "administrator", ""),
    ("PUT",    "/keys/requests",       "administrator", r#"{"open": false}"#),
    ("POST",   "/sync",                "administrator", r#"{"protocol": 1, "request": "Points"}"#),
    ("GET",    "/sync/file/{key}",     "administrator", ""),
    ("POST",   "/sync/file/{key}",     "administrator", ""),
    ("GET",    "/rating-services",     "restricted",    ""),
    ("POST",   "/rating-services",     "administrator", r#"{"name": "Views", "kind": "counter"}"#),
    ("DELETE", "/rating-service/{id}", "administrator", ""),
    ("PUT",    "/post/{id}/rating/{serviceId}", "regular", r#"{"value": 1}"#),
];

/// Every variable of the path is well formed, and names nothing.
fn send(client: &Client, method: &str, path: &str, body: &str) -> Response {
    let path = path.replace("{key}", &"9".repeat(64));
    let segments = path.split('/');
    let segments = segments.map(|it| if it.starts_with('{') { "99" } else { it });
    let path = segments.collect::<Vec<_>>().join("/");
    client.send(method, &path, "application/json", body.as_bytes())
}

#[test]
fn each_route_admits_exactly_its_ranks() {
    let site = Site::new();
    RANKS[1..].iter().for_each(|rank| site.add_user(rank, rank));
    let server = site.serve(&[]);
    let visitor = server.root().at("/native");
    for (level, &rank) in RANKS.iter().enumerate() {
        let client = if level == 0 {
            visitor.clone()
        } else {
            visitor.as_user(rank)
        };
        for &(method, path, lowest, body) in ROUTES {
            let response = send(&client, method, path, body);
            if RANKS[..=level].contains(&lowest) {
                assert!(
                    matches!(response.status, 200 | 400 | 404),
                    "{rank}: {response:?}"
                );
            } else {
                assert_eq!(response.status, 403, "{rank}: {response:?}");
            }
        }
    }
}

#[test]
fn a_visitor_to_a_public_library_can_only_look() {
    let site = Site::new();
    let (server, _) = site.serve_with_admin();
    let visitor = server.root().at("/native");
    for &(method, path, lowest, body) in ROUTES {
        if !RANKS[..2].contains(&lowest) {
            send(&visitor, method, path, body).refused(403, "AuthError");
        } else if method == "GET" {
            assert_ne!(send(&visitor, method, path, body).status, 403, "{path}");
        }
    }
}

#[test]
fn the_openapi_document_lists_exactly_the_routes_that_exist() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let admin = admin.at("/native");
    let document = admin.get("/openapi.json").ok();
    let mut listed = BTreeSet::new();
    for (path, item) in document["paths"].as_object().unwrap() {
        for &method in METHODS {
            let response = send(&admin, method, path, "");
            assert!(!response.text().contains("no such route"), "{response:?}");
            let is_listed = item.get(method.to_lowercase()).is_some();
            assert_eq!(response.status != 405, is_listed, "{response:?}");
            listed.extend(is_listed.then_some((method, path.as_str())));
        }
    }
    assert_eq!(listed, ROUTES.iter().map(|it| (it.0, it.1)).collect());
    assert!(admin.get("/nothing").text().contains("no such route"));
}

#[test]
fn the_openapi_document_describes_bodies_and_resolves_its_references() {
    let site = Site::new();
    let server = site.serve(&[]);
    let document = server.root().get("/native/openapi.json").ok();
    let mut waiting = vec![&document];
    while let Some(value) = waiting.pop() {
        if let Some(reference) = value["$ref"].as_str() {
            assert!(document.pointer(&reference[1..]).is_some(), "{reference}");
        }
        waiting.extend(value.as_array().into_iter().flatten());
        waiting.extend(value.as_object().into_iter().flat_map(|it| it.values()));
    }
    for &(method, path, _, body) in ROUTES {
        let operation = &document["paths"][path][method.to_lowercase()];
        let schema = &operation["requestBody"]["content"]["application/json"]["schema"];
        assert_eq!(schema.is_null(), body.is_empty(), "{method} {path}");
        let body: Value = serde_json::from_str(body).unwrap_or_default();
        for field in body.as_object().into_iter().flat_map(|it| it.keys()) {
            assert!(schema["properties"][field].is_object(), "{path}: {field}");
        }
    }
}
