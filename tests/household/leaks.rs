//! Every route in the tables of the three APIs, asked about posts that the caller must not see.
//!
//! A new route is walked with no change here, unless it is a native one that takes a body.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::{Value, json};

use crate::{
    Home, native, sha256,
    support::{Client, Response, jpeg, png},
};

/// What a request names: two posts, a trashed one, and so on. `$post` in a request is the first.
struct Things([(&'static str, String); 10]);

impl Things {
    fn new(first: u64, word: &str) -> Self {
        Self([
            ("$post", first.to_string()),
            ("$other", (first + 1).to_string()),
            ("$trashed", (first + 2).to_string()),
            ("$pool", (first + 10).to_string()),
            ("$comment", (first + 20).to_string()),
            ("$hash", sha256(&picture(first))),
            (
                "$md5",
                hex::encode(<md5::Md5 as md5::Digest>::digest(picture(first))),
            ),
            ("$tag", format!("{word}_tag")),
            ("$url", format!("https://example.com/{word}")),
            ("$word", word.to_owned()),
        ])
    }

    fn fill(&self, text: &str) -> String {
        (self.0.iter()).fold(text.to_owned(), |text, (name, value)| {
            text.replace(name, value)
        })
    }

    fn unfill(&self, text: &str) -> String {
        let longest_first = self.0.iter().skip(5).chain(&self.0[..5]);
        longest_first.fold(text.to_owned(), |text, (name, value)| {
            text.replace(value, name)
        })
    }
}

const HIDDEN: u64 = 7_000_001;
const ABSENT: u64 = 9_000_001;

/// The first hidden post is a smaller copy of post 1.
fn picture(post: u64) -> Vec<u8> {
    match post {
        1 => jpeg(1, 320, 240),
        HIDDEN => jpeg(1, 200, 150),
        _ => png(post),
    }
}

/// The bodies of the native routes that take one. Those that concern no post are `{}`.
#[rustfmt::skip]
const NATIVE_BODIES: &[(&str, &str)] = &[
    ("/bulk-edits",         r#"{"ids": [$post, $other], "addTags": ["family"], "inbox": false}"#),
    ("/bulk-edits",         r#"{"ids": [$post], "trash": true}"#),
    ("/bulk-edits",         r#"{"query": "$tag", "favorite": true}"#),
    ("/bulk-edits",         r#"{"ids": [1], "addToPool": $pool}"#),
    ("/posts/privacy",      r#"{"ids": [$post], "private": false}"#),
    ("/post/{id}/file",     r#"{"replacedFile": 1}"#),
    ("/post/{id}/rating/{serviceId}", r#"{"value": 1}"#),
    ("/posts/merge",        r#"{"remove": $post, "into": 1}"#),
    ("/pools/merge",        r#"{"remove": $pool, "into": 1}"#),
    ("/trash/restore",      r#"{"ids": [$trashed]}"#),
    ("/trash/empty",        r#"{"ids": [$trashed]}"#),
    ("/duplicates/verdict", r#"{"first": 1, "second": $post, "verdict": "better"}"#),
    ("/duplicates/copies",  r#"{"sets": [[1, $post]]}"#),
    ("/posts/companions",   r#"{"ids": [1, $post]}"#),
    ("/uploads/offer",      r#"{"sha256": "$hash"}"#),
    ("/zips",               r#"{"ids": [$post, $other]}"#),
    ("/zips",               r#"{"query": "$tag"}"#),
    ("/tags/read",          r#"{"names": ["$tag"]}"#),
    ("/markdown",           r#"{"texts": ["@$post #$tag"]}"#),
    ("/shares",             r#"{"query": "$tag or id:$post"}"#),
    ("/galleries", "{}"), ("/subscriptions", "{}"), ("/copies", "{}"), ("/copy/{id}", "{}"),
    ("/verification", "{}"),
    ("/tag/{key}/verdicts", r#"{"accept": [$post], "reject": [$other]}"#),
    ("/tag/{key}/automatic", r#"{"automatic": true}"#),
    ("/model/indexing", "{}"),
    ("/folders", "{}"), ("/folder/{id}", "{}"), ("/keys", "{}"), ("/keys/requests", "{}"),
    ("/limit", "{}"), ("/password", "{}"), ("/preferences", "{}"), ("/rating-services", "{}"),
    ("/saved-searches", "{}"), ("/saved-search/{id}", "{}"), ("/session", "{}"), ("/setup", "{}"),
    ("/tags", "{}"), ("/tags/merge", "{}"), ("/uploads", "{}"), ("/uploads/plan", "{}"),
    ("/users", "{}"), ("/tags/edits", "{}"), ("/tag-categories/merge", "{}"), ("/pool-categories/merge", "{}"),
    ("/uploads/part", "{}"), ("/user/{key}/role", "{}"), ("/sync", "{}"),
];

/// These two APIs ignore what a route does not take, so a few bodies serve them all.
const BOORU_BODIES: &[&str] = &[
    r#"{"version": 1, "id": $post, "postId": $post, "text": "hello", "score": 1,
        "safety": "unsafe", "remove": $post, "removeVersion": 1, "mergeTo": 1, "mergeToVersion": 1,
        "replaceContent": false}"#,
    r#"{"version": 1, "names": ["mine"], "category": "default", "posts": [$post], "relations": [$post]}"#,
];
const HYDRUS_FIELDS: &str = r#""service_keys_to_tags": {"6c6f63616c2074616773": ["family"]},
    "notes": {"a": "b"}, "note_names": ["a"], "url_to_add": "https://example.com/new",
    "rating_service_key": "6661766f757269746573", "rating": true, "timestamp": 5, "timestamp_type": 1,
    "canvas_type": 0, "views": 1, "viewtime": 1, "file_service_key": "6c6f63616c2066696c6573",
    "page_key": "0101010101010101010101010101010101010101010101010101010101010101",
    "files_label": "found", "relationships": [{"hash_a": "$hash", "hash_b": "$hash",
    "relationship": 3, "do_default_content_merge": true}]"#;

const SEARCHES: &[&str] = &[
    "",
    "*",
    "-family",
    "$tag",
    "$word*",
    "id:$post",
    "similar:1",
    "similar:$post",
    "like:$post",
    "md5:$md5",
    "pool:$pool",
    "text:$word",
    "source:$word",
    "file-name:$word*",
    "relation-count:1..",
    "special:private",
    "post:$post",
    "post-count:0",
    "usages:2",
    "sort:usages",
    "sort:taken",
    "$wordtag",
];
const HYDRUS_QUERIES: &[&str] = &[
    r#"file_id=$post&tags=["system:everything"]&search=*&url=$url"#,
    r#"hash=$hash&tags=["$tag"]&search=$word&desired_hash_type=md5"#,
    r#"file_id=$trashed&tags=["system:everything"]&file_service_key=7472617368&search=fam"#,
    r#"file_id=1&tags=["system:num file relationships > 0 potential duplicates"]"#,
    r#"tags=["family"]&page_key=0101010101010101010101010101010101010101010101010101010101010101"#,
];

/// They would end the walker's own access.
const NOT_WALKED: &[&str] = &["POST /manage_database/lock_on", "DELETE /native/session"];

struct Request {
    method: String,
    /// From the site's root.
    path: String,
    body: String,
}

fn requests(home: &Home) -> Vec<Request> {
    let mut found = Vec::new();
    let mut add = |method: &str, path: &str, queries: &[String], bodies: &[String]| {
        if NOT_WALKED.contains(&format!("{method} {path}").as_str()) {
            return;
        }
        let (path, is_read) = (with_variables(path), method == "GET");
        for text in if is_read { queries } else { bodies } {
            found.push(Request {
                method: method.to_owned(),
                path: if is_read {
                    format!("{path}?{text}")
                } else {
                    path.clone()
                },
                body: if is_read { String::new() } else { text.clone() },
            });
        }
    };
    let searches = Vec::from_iter(SEARCHES.iter().map(|it| format!("query={it}")));
    let booru = Regex::new(r#"\((GET|POST|PUT|DELETE), +"([^"]+)""#).unwrap();
    for row in booru.captures_iter(include_str!("../../src/http/booru/mod.rs")) {
        let bodies = Vec::from_iter(BOORU_BODIES.iter().map(ToString::to_string));
        let is_search = row[2].ends_with('s') || row[2].ends_with("around");
        let queries = if is_search {
            &searches[..]
        } else {
            &searches[..1]
        };
        add(&row[1], &format!("/api{}", &row[2]), queries, &bodies);
        add(
            &row[1],
            &format!("/oxibooru/api{}", &row[2]),
            &searches[..1],
            &bodies,
        );
    }
    let hydrus = Regex::new(r#"(?m)^ +(Get|Post|Upload) +"([^"]+)""#).unwrap();
    for row in hydrus.captures_iter(include_str!("../../src/http/hydrus/mod.rs")) {
        let files = [
            r#""file_id": $post"#,
            r#""file_id": $trashed"#,
            r#""hash": "$hash""#,
        ];
        let bodies = files.map(|file| format!("{{{file}, {HYDRUS_FIELDS}}}"));
        let queries = Vec::from_iter(HYDRUS_QUERIES.iter().map(|it| it.replace('"', "%22")));
        add(
            if &row[1] == "Get" { "GET" } else { "POST" },
            &row[2],
            &queries,
            &bodies,
        );
    }
    let document = native(&home.admin).get("/openapi.json").ok();
    for (path, methods) in document["paths"].as_object().unwrap() {
        for (method, operation) in methods.as_object().unwrap() {
            let listed = NATIVE_BODIES.iter().filter(|it| it.0 == path);
            let mut bodies = Vec::from_iter(listed.map(|it| it.1.to_owned()));
            if operation["requestBody"].is_null() {
                bodies = vec![String::new()];
            }
            assert!(!bodies.is_empty(), "give {path} a row in NATIVE_BODIES");
            let is_search = operation["parameters"].to_string().contains(r#""query""#);
            let queries = if is_search {
                &searches[..]
            } else {
                &searches[..1]
            };
            add(
                &method.to_uppercase(),
                &format!("/native{path}"),
                queries,
                &bodies,
            );
        }
    }
    found.retain(|it| !it.path.contains("openapi"));
    assert!(
        found.len() > 700,
        "the route tables have changed their form"
    );
    found
}

/// Each variable names a thing of the kind that the word before it does.
fn with_variables(path: &str) -> String {
    let variable = Regex::new(r"([a-z-]+)/\{[^}]+\}").unwrap();
    let filled = variable.replace_all(path, |found: &regex::Captures| {
        let value = match &found[1] {
            "post" => "$post",
            "pool" => "$pool",
            "comment" => "$comment",
            "tag" | "tags" | "tag-siblings" => "$tag",
            "tag-category" | "pool-category" => "default",
            "user" => "mum",
            _ => "1",
        };
        format!("{}/{value}", &found[1])
    });
    filled.into_owned()
}

static CHANGING: LazyLock<Regex> = LazyLock::new(|| {
    let fields = "serverTime|session_key|databaseBytes|lastLoginTime|job_status_key|creation_time|creationTime|url";
    Regex::new(&format!(r#""({fields})":("[^"]*"|[\d.]+|null)"#)).unwrap()
});

struct Walker {
    client: Client,
    hydrus: Client,
}

impl Walker {
    fn send(&self, request: &Request, things: &Things) -> Response {
        let is_hydrus = !["/api", "/oxibooru", "/native"]
            .iter()
            .any(|it| request.path.starts_with(it));
        let client = if is_hydrus {
            &self.hydrus
        } else {
            &self.client
        };
        let path = things
            .fill(&request.path)
            .replace(' ', "%20")
            .replace('>', "%3E");
        let body = things.fill(&request.body);
        client
            .at("")
            .send(&request.method, &path, "application/json", body.as_bytes())
    }

    /// The reply, with the things' names for their values, and without what differs by itself.
    fn ask(&self, request: &Request, things: &Things) -> String {
        let response = self.send(request, things);
        assert!(
            response.status < 500 || response.text().contains("MissingSmtpInfo"),
            "{response:?}"
        );
        let text = CHANGING.replace_all(&response.text(), "").into_owned();
        format!("{} {}", response.status, things.unfill(&text))
    }
}

/// Posts 1 and 2 in a pool, and `mum`, who is to upload the hidden ones.
fn home() -> (Home, Client) {
    let home = Home::with_posts(&[]);
    home.admin.upload(&picture(1), &["family", "both"]);
    home.admin.upload(&picture(2), &["family"]);
    home.pool("album", &[1, 2]);
    let mum = home.user("mum", "administrator", "");
    (home, mum)
}

/// Three posts that are tied to the others in every way, with a pool and a comment of their own.
fn add_hidden_posts(home: &Home, mum: &Client) {
    let sql = |statement: String| home.site.sql(&statement);
    sql("INSERT INTO content (id, sha256) VALUES (99, x'00')".to_owned());
    sql(format!(
        "INSERT INTO post (id, content_id, state, created) VALUES ({}, 99, 'known', 0)",
        HIDDEN - 1
    ));
    sql(format!(
        "UPDATE sqlite_sequence SET seq = {} WHERE name = 'pool'",
        HIDDEN + 9
    ));
    sql(format!(
        "INSERT INTO sqlite_sequence VALUES ('comment', {})",
        HIDDEN + 19
    ));
    for post in HIDDEN..HIDDEN + 3 {
        let values = json!({
            "tags": ["secret_tag", "both"], "safety": "safe", "relations": [1],
            "source": "https://example.com/secret", "description": "secret",
        });
        assert_eq!(
            mum.send_form("POST", "/posts", values, &[("content", &picture(post))])
                .ok()["id"],
            post
        );
        sql(format!("INSERT INTO pool_post VALUES (1, {post}, {post})"));
        mum.post(&format!("/post/{post}/favorite"), json!({})).ok();
    }
    sql(format!(
        "INSERT INTO file_name (post_id, folder, name, content_id) VALUES ({HIDDEN}, 'secret', 'secret.jpg', 99)"
    ));
    let pool =
        json!({"names": ["secret_pool"], "category": "default", "posts": [HIDDEN, HIDDEN + 1]});
    mum.post("/pool", pool).ok();
    mum.post("/comments", json!({"postId": HIDDEN, "text": "secret"}))
        .ok();
    mum.post("/featured-post", json!({"id": HIDDEN})).ok();
    let ids = [HIDDEN, HIDDEN + 1, HIDDEN + 2];
    native(mum)
        .put("/posts/privacy", json!({"ids": ids, "private": true}))
        .ok();
    mum.remove(&format!("/post/{}", HIDDEN + 2)).ok();
    assert_eq!(native(mum).get("/duplicates").ok()["total"], 1);
}

/// All that their uploader reads of the hidden posts.
fn hidden_state(home: &Home, mum: &Client, hydrus: &Client) -> String {
    let ids = json!([HIDDEN, HIDDEN + 1, HIDDEN + 2]);
    let replies = [
        mum.get("/posts?query=secret_tag"),
        mum.get(&format!("/pool/{}", HIDDEN + 10)),
        hydrus.get(&format!(
            "/get_files/file_metadata?include_notes=true&file_ids={ids}"
        )),
    ];
    let rows = home.site.sql(&format!(
        "SELECT count(*) FROM pool_post WHERE post_id >= {HIDDEN}"
    ));
    format!("{rows:?} {:?}", replies.map(|it| it.ok()))
}

fn walk(home: &Home, mum: &Client, user: &str, afterwards: impl FnOnce()) {
    let walker = Walker {
        client: home.admin.as_user(user),
        hydrus: home.hydrus(user),
    };
    let (hidden, absent) = (Things::new(HIDDEN, "secret"), Things::new(ABSENT, "absent"));
    let (reads, writes): (Vec<_>, Vec<_>) = requests(home)
        .into_iter()
        .partition(|it| it.method == "GET");
    let mums_hydrus = home.hydrus("mum");

    let before = Vec::from_iter(reads.iter().map(|it| walker.ask(it, &hidden)));
    add_hidden_posts(home, mum);
    afterwards();
    let mut leaks = Vec::new();
    for (request, before) in reads.iter().zip(before) {
        let after = walker.ask(request, &hidden);
        if after != before {
            leaks.push(format!(
                "GET {}\n  without: {before}\n  with: {after}",
                request.path
            ));
        }
    }
    let file = [("content", &picture(HIDDEN)[..])];
    let found = walker
        .client
        .send_form("POST", "/posts/reverse-search", json!({}), &file)
        .ok();
    assert_eq!(
        (
            &found["exactPost"],
            crate::each(&found["similarPosts"], "/post/id")
        ),
        (&Value::Null, json!([1]))
    );

    let state = hidden_state(home, mum, &mums_hydrus);
    let new_id = Regex::new(r#""id":\d+"#).unwrap();
    let without_id = |text: &str| new_id.replace_all(text, "").into_owned();
    for request in writes.iter().filter(|it| concerns_posts(it, user)) {
        let (of_hidden, of_absent) = (walker.ask(request, &hidden), walker.ask(request, &absent));

        if without_id(&of_hidden) != without_id(&of_absent) {
            let Request { method, path, body } = request;
            leaks.push(format!(
                "{method} {path} {body:.60}\n  hidden: {of_hidden:.600}\n  absent: {of_absent:.600}"
            ));
        }
    }
    assert!(leaks.is_empty(), "{}", leaks.join("\n"));
    assert_eq!(hidden_state(home, mum, &mums_hydrus), state);
}

/// A write that names none of the things can tell nothing of them. With no limit, one may change
/// any tag by its name and note any hash, so those writes do tell that a private post has them.
fn concerns_posts(Request { path, body, .. }: &Request, user: &str) -> bool {
    let is_of_others = ["categor", "/user", "/password"]
        .iter()
        .any(|it| path.contains(it));
    let is_by_name = path.contains("$tag")
        || path.contains("api/tags")
        || body.contains("$hash\", \"service")
        || path.ends_with("set_file_relationships");
    (path.contains('$') || body.contains('$'))
        && !is_of_others
        && !path.ends_with("api/tags")
        && (user == "kid" || !is_by_name)
}

#[test]
fn no_route_shows_or_changes_a_post_outside_the_limit() {
    let (home, mum) = home();
    home.user("kid", "administrator", "family");
    walk(&home, &mum, "kid", || {
        home.site.sql("UPDATE post SET private = 0");
    });
}

#[test]
fn no_route_shows_or_changes_a_private_post_of_anothers() {
    let (home, mum) = home();
    walk(&home, &mum, "admin", || {});
}
