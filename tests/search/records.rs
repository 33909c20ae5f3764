use serde_json::{Value, json};

use crate::support::{Client, Site, encode, png};

/// Each query must list exactly these values of one field, in this order.
#[track_caller]
fn assert_lists(client: &Client, path: &str, field: &str, cases: &[(&str, Value)]) {
    for (query, expected) in cases {
        let page = client.get(&format!("{path}?query={}", encode(query))).ok();
        let results = page["results"].as_array().unwrap();
        let found: Value = results
            .iter()
            .map(|it| it.pointer(field).cloned())
            .collect();
        assert_eq!(found, *expected, "{query}");
        assert_eq!(page["total"], results.len(), "{query}");
    }
}

#[test]
fn tags_are_found_and_ordered_by_every_key() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["Sea", "cat"]);
    admin.upload(&png(2), &["Sea"]);
    admin
        .post("/tag-categories", json!({"name": "animal", "color": "red"}))
        .ok();
    let cat = json!({
        "names": ["cat", "КОТ"], "category": "animal", "description": "It purrs.",
        "implications": ["pet"], "suggestions": ["pet", "Sea"],
    });
    admin.edit("/tag/cat", cat).ok();
    assert_lists(
        &admin,
        "/tags",
        "/names/0",
        &[
            ("", json!(["cat", "pet", "Sea"])),
            ("-sort:name", json!(["Sea", "pet", "cat"])),
            ("ко*", json!(["cat"])),
            ("*кот*,*et", json!(["cat", "pet"])),
            ("*e* sort:usages", json!(["Sea", "pet"])),
            ("category:anim*", json!(["cat"])),
            (
                "sort:category,desc sort:post-count",
                json!(["Sea", "pet", "cat"]),
            ),
            ("description:*PURR*", json!(["cat"])),
            ("usages:1..", json!(["cat", "Sea"])),
            ("implies:pet", json!(["cat"])),
            ("-suggests:s*", json!(["pet", "Sea"])),
            ("implication-count:0", json!(["pet", "Sea"])),
            ("suggestion-count-min:2", json!(["cat"])),
            ("-sort:suggests", json!(["pet", "Sea", "cat"])),
            ("creation-date:..2001", json!([])),
            ("edit-date:yesterday..", json!(["cat"])),
        ],
    );
}

#[test]
fn apps_complete_and_look_up_names_without_escaping_them() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["re:zero", ":d", "wait...", "cat"]);
    assert_lists(
        &admin,
        "/tags",
        "/names/0",
        &[
            ("re:* sort:usages", json!(["re:zero"])),
            ("*e:z*", json!(["re:zero"])),
            (":d*", json!([":d"])),
            ("none:*", json!([])),
            (
                r"cat,wait...,re\:zero,new...",
                json!(["cat", "re:zero", "wait..."]),
            ),
            ("cat,re:zero,", json!(["cat", "re:zero"])),
            ("new...", json!([])),
        ],
    );
    assert_eq!(admin.find("absent,wait..."), [1]);
    for query in ["usage:5", "usages:a*", "sort:a,b"] {
        admin
            .get(&format!("/tags?query={query}"))
            .refused(400, "SearchError");
    }
}

#[test]
fn pools_and_comments_leave_trashed_posts_out() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for (id, text) in [(1, "Lovely light"), (2, "Where is this?"), (3, "So lovely")] {
        admin.upload(&png(id), &[]);
        admin
            .post("/comments", json!({"postId": id, "text": text}))
            .ok();
    }
    admin.put("/comment/1/score", json!({"score": 1})).ok();
    for (names, posts) in [
        (json!(["re:zero", "all"]), json!([2, 3])),
        (json!(["pets"]), json!([1, 2])),
    ] {
        admin
            .post(
                "/pool",
                json!({"names": names, "category": "default", "posts": posts}),
            )
            .ok();
    }
    admin.remove("/post/3").ok();
    assert_lists(
        &admin,
        "/pools",
        "/id",
        &[
            ("", json!([2, 1])),
            ("re:zero", json!([1])),
            ("AL*", json!([1])),
            ("post-count:1", json!([1])),
            ("category:default -sort:post-count", json!([1, 2])),
            ("id:2 creation-time:yesterday..", json!([2])),
        ],
    );
    assert_lists(
        &admin,
        "/comments",
        "/id",
        &[
            ("", json!([2, 1])),
            ("lovely", json!([1])),
            ("text:\"is this?\"", json!([2])),
            ("post:2.. author:ADMIN", json!([2])),
            ("score:0", json!([2])),
            ("sort:score", json!([1, 2])),
            ("edit-date:2001..", json!([])),
        ],
    );
}

#[test]
fn users_and_history_are_found_by_their_keys() {
    let site = Site::new();
    site.add_user("Bea", "power");
    let (server, admin) = site.serve_with_admin();
    admin
        .post("/users", json!({"name": "-x", "password": "another"}))
        .ok();
    server.api().as_user("Bea").upload(&png(1), &["Cat"]);
    admin.edit("/post/1", json!({"safety": "unsafe"})).ok();
    assert_lists(
        &admin,
        "/users",
        "/name",
        &[
            ("", json!(["-x", "admin", "Bea"])),
            ("-x", json!(["-x"])),
            ("*A* sort:creation-date,asc", json!(["Bea", "admin"])),
            ("login-date:..2001", json!([])),
        ],
    );
    assert_lists(
        &admin,
        "/snapshots",
        "/operation",
        &[
            ("type:post id:1", json!(["modified", "created"])),
            ("resource-type:tag id:cat", json!(["created"])),
            ("operation:changed", json!(["modified"])),
            ("-user:bea date:yesterday..", json!(["modified"])),
            ("type:post -sort:time", json!(["created", "modified"])),
        ],
    );
    admin
        .get("/snapshots?query=cat")
        .refused(400, "SearchError");
}
