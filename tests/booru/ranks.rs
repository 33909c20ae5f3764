//! Every route against every rank, in both dialects.

use serde_json::{Value, json};

use crate::support::{Client, PASSWORD, Response, Site, png};

const RANKS: [&str; 6] = [
    "anonymous",
    "restricted",
    "regular",
    "power",
    "moderator",
    "administrator",
];

/// The lowest rank that may make a request, the request, and its body. `+name` attaches a file.
///
/// Each rank works on things of its own, made by [`furnish`]: `$me` is its user, `$n` its number,
/// and `$p` and `$q` are two posts. The rows run in order, so those that delete come last.
#[rustfmt::skip]
const TABLE: &[(&str, &str, &str)] = &[
    ("anonymous", "GET /info", ""),
    ("anonymous", "GET /tag-categories", ""),
    ("anonymous", "GET /tag-category/c$n", ""),
    ("moderator", "POST /tag-categories", r#"{"name": "new$n", "color": "red", "order": 1}"#),
    ("moderator", "PUT /tag-category/c$n", r#"{"name": "C$n"}"#),
    ("moderator", "PUT /tag-category/c$n", r#"{"color": "blue"}"#),
    ("moderator", "PUT /tag-category/c$n", r#"{"order": 7}"#),
    ("moderator", "PUT /tag-category/default/default", ""),
    ("moderator", "DELETE /tag-category/c$n", "{}"),
    ("anonymous", "GET /pool-categories", ""),
    ("anonymous", "GET /pool-category/c$n", ""),
    ("moderator", "POST /pool-categories", r#"{"name": "new$n", "color": "red"}"#),
    ("moderator", "PUT /pool-category/c$n", r#"{"name": "C$n"}"#),
    ("moderator", "PUT /pool-category/c$n", r#"{"color": "blue"}"#),
    ("moderator", "PUT /pool-category/default/default", ""),
    ("moderator", "DELETE /pool-category/c$n", "{}"),

    ("anonymous", "GET /tags", ""),
    ("anonymous", "GET /tag/t$n", ""),
    ("anonymous", "GET /tag-siblings/t$n", ""),
    ("regular",   "POST /tags", r#"{"names": ["new$n"], "category": "default"}"#),
    ("power",     "PUT /tag/t$n", r#"{"names": ["T$n"]}"#),
    ("power",     "PUT /tag/t$n", r#"{"category": "default"}"#),
    ("power",     "PUT /tag/t$n", r#"{"description": "x"}"#),
    ("power",     "PUT /tag/t$n", r#"{"implications": []}"#),
    ("power",     "PUT /tag/t$n", r#"{"suggestions": []}"#),
    ("moderator", "POST /tag-merge", r#"{"remove": "u$n", "mergeTo": "t$n"}"#),
    ("moderator", "DELETE /tag/t$n", "{}"),

    ("anonymous", "GET /posts", ""),
    ("anonymous", "GET /post/$p", ""),
    ("anonymous", "GET /post/$p/around", ""),
    ("anonymous", "GET /featured-post", ""),
    ("regular",   "POST /uploads +content", "{}"),
    ("regular",   "POST /posts/reverse-search +content", "{}"),
    ("regular",   "POST /posts +content", r#"{"safety": "safe"}"#),
    ("regular",   "POST /posts +content", r#"{"safety": "safe", "anonymous": true}"#),
    ("regular",   "PUT /post/$p", r#"{"tags": []}"#),
    ("regular",   "PUT /post/$p", r#"{"source": "x"}"#),
    ("regular",   "PUT /post/$p", r#"{"description": "x"}"#),
    ("regular",   "PUT /post/$p", r#"{"relations": []}"#),
    ("regular",   "PUT /post/$p", r#"{"notes": []}"#),
    ("regular",   "PUT /post/$p", r#"{"flags": []}"#),
    ("power",     "PUT /post/$p", r#"{"safety": "unsafe"}"#),
    ("power",     "PUT /post/$p +content", "{}"),
    ("power",     "PUT /post/$p +thumbnail", "{}"),
    ("regular",   "PUT /post/$p/score", r#"{"score": 1}"#),
    ("regular",   "DELETE /post/$p/score", ""),
    ("regular",   "POST /post/$p/favorite", ""),
    ("regular",   "DELETE /post/$p/favorite", ""),
    ("moderator", "POST /featured-post", r#"{"id": $p}"#),

    ("regular",   "GET /comments", ""),
    ("regular",   "GET /comment/$p", ""),
    ("regular",   "POST /comments", r#"{"postId": $p, "text": "x"}"#),
    ("regular",   "PUT /comment/$p/score", r#"{"score": 1}"#),
    ("regular",   "DELETE /comment/$p/score", ""),
    ("regular",   "PUT /comment/$p", r#"{"text": "my own"}"#),
    ("moderator", "PUT /comment/$q", r#"{"text": "another's"}"#),
    ("regular",   "DELETE /comment/$p", "{}"),
    ("moderator", "DELETE /comment/$q", "{}"),

    ("regular",   "GET /pools", ""),
    ("anonymous", "GET /pool/$p", ""),
    ("regular",   "POST /pool", r#"{"names": ["new$n"], "category": "default"}"#),
    ("regular",   "POST /pools/create", r#"{"names": ["newer$n"], "category": "default"}"#),
    ("power",     "PUT /pool/$p", r#"{"names": ["renamed$n"]}"#),
    ("power",     "PUT /pool/$p", r#"{"category": "default"}"#),
    ("power",     "PUT /pool/$p", r#"{"description": "x"}"#),
    ("power",     "PUT /pool/$p", r#"{"posts": [$p]}"#),
    ("moderator", "POST /pool-merge", r#"{"remove": $q, "mergeTo": $p}"#),
    ("moderator", "DELETE /pool/$p", "{}"),
    ("moderator", "POST /post-merge", r#"{"remove": $q, "mergeTo": $p, "replaceContent": false}"#),
    ("moderator", "DELETE /post/$p", "{}"),
    ("power",     "GET /snapshots", ""),

    ("regular",   "GET /user-tokens/$me", ""),
    ("regular",   "POST /user-token/$me", "{}"),
    ("regular",   "PUT /user-token/$me/$token", r#"{"note": "x"}"#),
    ("regular",   "DELETE /user-token/$me/$token", ""),
    ("administrator", "GET /user-tokens/other", ""),
    ("administrator", "POST /user-token/other", "{}"),
    ("administrator", "PUT /user-token/other/$others", r#"{"note": "x"}"#),
    ("administrator", "DELETE /user-token/other/$others", ""),

    ("regular",   "GET /users", ""),
    ("regular",   "GET /user/other", ""),
    ("restricted", "GET /user/$me", ""),
    ("regular",   "PUT /user/$me", r#"{"name": "$me"}"#),
    ("regular",   "PUT /user/$me", r#"{"password": "secret-pass"}"#),
    ("regular",   "PUT /user/$me", r#"{"email": "$me@example.com"}"#),
    ("regular",   "PUT /user/$me +avatar", r#"{"avatarStyle": "manual"}"#),
    ("moderator", "PUT /user/$me", r#"{"rank": "$me"}"#),
    ("moderator", "PUT /user/other", r#"{"name": "other"}"#),
    ("moderator", "PUT /user/other", r#"{"password": "secret-pass"}"#),
    ("moderator", "PUT /user/other", r#"{"email": "other@example.com"}"#),
    ("moderator", "PUT /user/other", r#"{"avatarStyle": "gravatar"}"#),
    ("moderator", "PUT /user/other", r#"{"rank": "regular"}"#),
    ("administrator", "DELETE /user/other", "{}"),
    ("regular",   "DELETE /user/$me", "{}"),
];

/// Makes what one rank's rows work on, and returns the values of their variables.
fn furnish(admin: &Client, n: usize) -> Vec<(&'static str, String)> {
    // A visitor aims at the restricted user, and is refused all the same.
    let me = RANKS[n.max(1)];
    admin
        .post(
            "/users",
            json!({"name": RANKS[n], "password": PASSWORD, "rank": "regular"}),
        )
        .ok();
    for kind in ["tag", "pool"] {
        admin
            .post(
                &format!("/{kind}-categories"),
                json!({"name": format!("c{n}"), "color": "red"}),
            )
            .ok();
    }
    for (tag, author, seed) in [("t", RANKS[n], n), ("u", "other", n + 100)] {
        let id = admin.upload(&png(seed as u64), &[&format!("{tag}{n}")])["id"].take();
        admin
            .as_user(author)
            .post("/comments", json!({"postId": id, "text": "x"}))
            .ok();
        admin
            .post(
                "/pool",
                json!({"names": [format!("{tag}{n}")], "category": "default"}),
            )
            .ok();
    }
    admin
        .edit(&format!("/user/{}", RANKS[n]), json!({"rank": me}))
        .ok();
    let token = |user: &str| {
        admin.post(&format!("/user-token/{user}"), json!({})).ok()["token"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    vec![
        ("$me", RANKS[n].to_owned()),
        ("$n", n.to_string()),
        ("$p", (n * 2 + 1).to_string()),
        ("$q", (n * 2 + 2).to_string()),
        ("$token", token(RANKS[n])),
        ("$others", token("other")),
    ]
}

/// Sends a row's request, with the versions that it needs.
fn attempt(client: &Client, admin: &Client, request: &str, body: &str, seed: u64) -> Response {
    let words: Vec<_> = request.split(' ').collect();
    let (method, path) = (words[0], words[1]);
    let Ok(mut body) = serde_json::from_str::<Value>(body) else {
        return client.send(method, path, "", b"");
    };
    if let Some(kind) = path.strip_suffix("-merge") {
        for side in ["remove", "mergeTo"] {
            let key = body[side].to_string().replace('"', "");
            body[format!("{side}Version")] = admin.version(&format!("{kind}/{key}"));
        }
    } else if let Some((user, token)) = path
        .strip_prefix("/user-token/")
        .and_then(|it| it.split_once('/'))
    {
        let tokens = admin.get(&format!("/user-tokens/{user}")).ok();
        let found = tokens["results"]
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["token"] == token);
        body["version"] = found.unwrap()["version"].clone();
    } else if method != "POST" && !path.ends_with("/score") {
        body["version"] = admin.version(path);
    }
    match words.get(2) {
        Some(part) => client.send_form(method, path, body, &[(&part[1..], &png(seed))]),
        None => client.send_json(method, path, &body),
    }
}

fn walk(prefix: &str, flags: &[&str], refusal: &str, lowest: impl Fn(&str, &str) -> usize) {
    let site = Site::new();
    site.add_user("root", "administrator");
    site.add_user("other", "regular");
    let server = site.serve(flags);
    let visitor = server.root().at(prefix);
    let admin = visitor.as_user("root");
    let variables: Vec<_> = (0..RANKS.len()).map(|n| furnish(&admin, n)).collect();
    for (n, variables) in variables.iter().enumerate() {
        let client = if n == 0 {
            visitor.clone()
        } else {
            visitor.as_user(RANKS[n])
        };
        let fill = |text: &str| {
            variables
                .iter()
                .fold(text.to_owned(), |text, (name, value)| {
                    text.replace(name, value)
                })
        };
        for (row, (rank, request, body)) in TABLE.iter().enumerate() {
            let reply = attempt(
                &client,
                &admin,
                &fill(request),
                &fill(body),
                (10_000 + n * 1000 + row) as u64,
            );
            let outcome = (reply.status, reply.json()["name"] == refusal);
            let expected = if n >= lowest(rank, request) {
                (200, false)
            } else {
                (403, true)
            };
            assert_eq!(outcome, expected, "{} with {body}: {reply:?}", RANKS[n]);
        }
    }
}

fn place(rank: &str) -> usize {
    RANKS.iter().position(|it| *it == rank).unwrap()
}

#[test]
fn a_public_library_has_szuruboorus_privileges() {
    walk("/api", &["--public"], "AuthError", |rank, _| place(rank));
}

#[test]
fn a_private_library_gives_visitors_nothing_but_its_info() {
    walk(
        "/oxibooru/api",
        &[],
        "InsufficientPrivileges",
        |rank, request| match request {
            "GET /info" => 0,
            _ => place(rank).max(1),
        },
    );
}

#[test]
fn visitors_register_in_a_public_library_only_and_administrators_add_users_in_both() {
    for (flags, visitor_status) in [(&["--public"][..], 200), (&[], 403)] {
        let site = Site::new();
        site.add_user("root", "administrator");
        site.add_user("mod", "moderator");
        let server = site.serve(flags);
        let add = |client: Client, name| {
            client
                .post("/users", json!({"name": name, "password": PASSWORD}))
                .status
        };
        assert_eq!(add(server.api(), "a"), visitor_status);
        assert_eq!(add(server.api().as_user("mod"), "b"), 403);
        assert_eq!(add(server.api().as_user("root"), "c"), 200);
    }
}

#[test]
fn the_settings_move_a_privilege_up_or_down_or_switch_it_off() {
    let site = Site::with_config(
        r#"[privileges]
        "posts:list" = "power"
        "snapshots:list" = "anonymous"
        "tags:create" = "nobody""#,
    );
    site.add_user("reader", "regular");
    let (server, admin) = site.serve_with_admin();
    let refusal = server
        .api()
        .as_user("reader")
        .get("/posts")
        .refused(403, "AuthError");
    assert!(
        refusal.contains("`posts:list` needs the rank power"),
        "{refusal}"
    );
    server.api().get("/snapshots").ok();
    let metadata = json!({"safety": "safe", "tags": ["new"]});
    admin
        .send_form("POST", "/posts", metadata, &[("content", &png(1))])
        .refused(403, "AuthError");
    assert_eq!(admin.find(""), [0; 0]);
    let privileges = &admin.get("/info").ok()["config"]["privileges"];
    assert_eq!(privileges["posts:list"], "power");
    assert_eq!(privileges["tagCategories:setDefault"], "moderator");
}
