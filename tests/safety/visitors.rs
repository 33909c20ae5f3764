//! What a stranger gets from a private library: nothing.

use std::collections::BTreeSet;

use regex::Regex;
use serde_json::json;

use crate::{
    stock::{self, says, tree},
    support::{Client, PASSWORD, Response, Server, Site, png},
};

/// It is in every name and text of the library.
const SECRET: &str = "zebrafish";

/// The routes that answer a stranger with something other than a refusal for who they are.
const OPEN: &[&str] = &[
    "GET /api/info",
    "GET /api/password-reset/{name}",
    "POST /api/password-reset/{name}",
    "GET /api_version",
    "GET /native/openapi.json",
    "GET /native/session",
    "POST /native/session",
    "POST /native/setup",
    // These answer only for a share link's token.
    "GET /native/shared/{key}",
    "GET /native/shared/{key}/video/{id}",
    "POST /native/shared/{key}/video/{id}",
];

/// Every method and path, from the tables that the routers are built from.
fn routes(server: &Server) -> Vec<(String, String)> {
    let rows = |source: &str, pattern: &str, prefix: &str| {
        let pattern = Regex::new(pattern).unwrap();
        let row = |found: regex::Captures| {
            let method = found[1].to_uppercase().replace("UPLOAD", "POST");
            (method, format!("{prefix}{}", &found[2]))
        };
        let rows = Vec::from_iter(pattern.captures_iter(source).map(row));
        // No path of the table has escaped the pattern.
        assert_eq!(
            rows.len(),
            Regex::new(r#" "/\w"#).unwrap().find_iter(source).count()
        );
        rows
    };
    let booru = |prefix| {
        rows(
            include_str!("../../src/http/booru/mod.rs"),
            r#"\(([A-Z]+), +"(/.+?)""#,
            prefix,
        )
    };
    let hydrus = rows(
        include_str!("../../src/http/hydrus/mod.rs"),
        r#"(Get|Post|Upload) +"(/.+?)""#,
        "",
    );
    let mut routes = [booru("/api"), booru("/oxibooru/api"), hydrus].concat();
    let document = server.root().get("/native/openapi.json").ok();
    for (path, methods) in document["paths"].as_object().unwrap() {
        let path = format!("/native{}", path.trim_start_matches("/native"));
        let methods = methods.as_object().unwrap().keys();
        routes.extend(methods.map(|method| (method.to_uppercase(), path.clone())));
    }
    routes
}

/// A private library in which each kind of thing exists, under the id 1 or the secret name.
fn private_library() -> (Site, Server) {
    let site = Site::with_config("database_copies = 0");
    site.add_user("admin", "administrator");
    site.add_user(SECRET, "power");
    site.write(&format!("{SECRET}/{SECRET}.png"), png(1));
    site.run(&["import", "--in-place", SECRET, "--tag", SECRET])
        .ok();
    let mut server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    admin.upload(&png(2), &[SECRET]);
    admin.remove("/post/2").ok();
    admin.edit("/post/1", json!({"source": SECRET})).ok();
    admin.post("/featured-post", json!({"id": 1})).ok();
    admin
        .post("/comments", json!({"postId": 1, "text": SECRET}))
        .ok();
    for kind in ["tag", "pool"] {
        let category = json!({"name": SECRET, "color": "red", "order": 2});
        admin.post(&format!("/{kind}-categories"), category).ok();
    }
    admin
        .post(
            "/pool",
            json!({"names": [SECRET], "category": SECRET, "posts": [1]}),
        )
        .ok();
    admin
        .post(&format!("/user-token/{SECRET}"), json!({"note": SECRET}))
        .ok();
    site.run(&["key", "add", SECRET]).ok();
    server.stop();
    let server = site.serve(&[]);
    (site, server)
}

/// Sends a request in two ways, about things that exist or about things that do not.
fn probe(client: &Client, method: &str, path: &str, (id, name): (&str, &str)) -> [Response; 2] {
    let path = Regex::new(r"\{\*?name\}").unwrap().replace(path, name);
    let path = Regex::new(r"\{\w+\}").unwrap().replace_all(&path, id);
    let body =
        json!({"name": name, "password": "guess", "version": 1, "file_id": 1, "tags": ["x"]});
    let (kind, form) = Client::form(&body, &[("content", &png(3))]);
    [
        client.send_json(method, &format!("{path}?file_id={id}"), &body),
        client.send(method, &path, kind, &form),
    ]
}

#[test]
fn no_route_of_any_api_shows_a_stranger_anything_or_lets_them_change_it() {
    let (site, server) = private_library();
    let routes = routes(&server);
    assert!(routes.len() > 2 * 60 + 72 + 30, "{}", routes.len());
    let observer = rusqlite::Connection::open(site.path("data/library.db")).unwrap();
    let rows = || stock::all_rows(&observer);
    let before = (rows(), site.files("data/files"), tree(&site.path(SECRET)));

    let visitor = server.root();
    let pretender = visitor
        .with_credentials("Token", "admin", "00000000-0000-4000-a000-000000000000")
        .with_header("Hydrus-Client-API-Access-Key", &"0".repeat(64));
    let mut open = BTreeSet::new();
    for (method, path) in &routes {
        for client in [&visitor, &pretender] {
            let real = probe(client, method, path, ("1", SECRET));
            let unreal = probe(client, method, path, ("77", "nothing"));
            for (real, unreal) in real.iter().zip(&unreal) {
                assert!(!real.text().contains(SECRET), "{real:?}");
                assert!(!real.text().contains("data/posts"), "{real:?}");
                assert_eq!(real.status, unreal.status, "{real:?} but {unreal:?}");
                assert_eq!(real.header("x-content-type-options"), "nosniff");
            }
            if !matches!(real[0].status, 401 | 403) {
                open.insert(format!("{method} {}", path.trim_start_matches("/oxibooru")));
            }
        }
    }
    assert_eq!(
        open,
        BTreeSet::from_iter(OPEN.iter().map(|&it| it.to_owned()))
    );
    let info = server.api().get("/info").ok();
    assert_eq!(
        [
            &info["postCount"],
            &info["diskUsage"],
            &info["featuredPost"]
        ],
        [&json!(0), &json!(0), &json!(null)]
    );
    assert_eq!(
        (rows(), site.files("data/files"), tree(&site.path(SECRET))),
        before
    );
}

#[test]
fn files_are_reached_only_by_their_secrets_and_are_sent_as_what_they_are() {
    let (_site, server) = private_library();
    let admin = stock::sign_in(&server);
    let url = admin.get("/post/1").ok()["contentUrl"]
        .as_str()
        .unwrap()
        .to_owned();
    let (_, secret) = url.split_once('_').unwrap();
    for path in [
        "/data/posts/1.png",
        "/data/posts/1_.png",
        "/data/posts/1_0000000000000000.png",
        &format!("/data/posts/2_{secret}"),
        &format!("/oxibooru/data/generated-thumbnails/1_{secret}"),
        "/data/avatars/1_.png",
        "/data/library.db",
        "/data/..%2F/library.db",
        "/assets/..%2Fschema.sql",
        "/assets/../schema.sql",
        "/library.db",
    ] {
        assert_eq!(server.root().get(path).status, 404, "{path}");
    }
    let file = server
        .root()
        .get(&format!("/{}", url.replace(".png", ".html")));
    assert_eq!(file.header("content-type"), "image/png");
    assert_eq!(file.header("x-content-type-options"), "nosniff");
}

#[test]
fn another_site_or_host_name_is_never_taken_for_the_user_at_this_machine() {
    let foreign = [
        ("Host", "rebound.example:8642"),
        ("Host", "localhost.rebound.example"),
        ("Origin", "https://other.example"),
        ("Origin", "null"),
        ("Sec-Fetch-Site", "cross-site"),
        ("X-Forwarded-For", "127.0.0.1"),
    ];
    let first = json!({"name": "first", "password": PASSWORD});
    for (name, value) in foreign {
        let site = Site::new();
        let server = site.serve(&["--public"]);
        let user = server
            .api()
            .with_header(name, value)
            .post("/users", first.clone());
        assert_eq!(user.ok()["rank"], "regular", "{name}: {value}");
    }
    let (site, server) = private_library();
    let admin = stock::sign_in(&server).at("/native");
    for (name, value) in foreign {
        let folder = json!({"path": site.path(SECRET)});
        let reply = admin.with_header(name, value).post("/folders", folder);
        says(&reply.refused(403, "AuthError"), "server's own machine");
    }
}

#[test]
fn a_browser_is_given_no_credential_that_it_would_send_by_itself() {
    let (_site, server) = private_library();
    let page = server.root().with_header("Origin", "https://other.example");
    let request = json!({"name": "admin", "password": PASSWORD});
    for reply in [
        page.post("/native/session", request),
        page.get("/oxibooru/api/posts"),
        page.get("/session_key"),
    ] {
        for header in [
            "set-cookie",
            "www-authenticate",
            "access-control-allow-credentials",
        ] {
            assert_eq!(reply.header(header), "", "{reply:?}");
        }
    }
}
