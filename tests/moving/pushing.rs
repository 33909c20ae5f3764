use std::{collections::HashSet, sync::Mutex};

use serde_json::{Value, json};

use crate::{
    as_admin, counts,
    furnished::{assert_same, contents, furnished},
    relay::relay,
    support::{Client, PASSWORD, Site, png, respond},
};

/// What no booru's API lets a client set.
#[rustfmt::skip]
const UNSETTABLE: &[&str] = &[
    "id", "creationTime", "lastEditTime", "user", "comments", "favoritedBy", "favoriteCount",
    "featureCount", "lastFeatureTime", "avatarStyle", "commentCount", "uploadedPostCount",
    "favoritePostCount",
];

fn comments(client: &Client) -> Vec<Value> {
    let list = client.get("/comments?query=sort:creation-date,asc").ok();
    list["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["text"].clone())
        .collect()
}

fn settable(client: &Client) -> Value {
    let mut all = contents(client, UNSETTABLE);
    all["pool-categories"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|category| category["order"] = Value::Null);
    all
}

#[test]
fn all_that_the_api_takes_goes_over_in_either_dialect_and_a_second_run_sends_nothing() {
    let (site, _source, admin) = furnished();
    for path in ["", "/oxibooru"] {
        let target = Site::new();
        let (server, there) = target.serve_with_admin();
        let front = relay(&server, |request, pass_on| pass_on(&request.target));
        let url = format!("{}{path}", front.url);
        let run = as_admin(&site, &["push", &url]);
        assert!(
            run.stderr.contains("Left out: other users' favourites"),
            "{run:#?}"
        );
        let stdout = run.ok();
        assert_eq!(
            ["posts", "tags", "pools", "users"].map(|kind| counts(&stdout, kind)),
            ["4 4 0 0 4", "6 6 0 0 6", "1 1 0 0 1", "2 1 1 0 2"]
        );
        assert_same(&settable(&there), &settable(&admin));
        assert_eq!(there.find("pool:trip sort:pool-order"), [3, 1, 2]);
        let texts = comments(&there);
        assert!(
            texts[0].as_str().unwrap().starts_with("reader wrote on 20")
                && texts[1..] == ["Thanks", "Thanks"],
            "{texts:?}"
        );

        let sent = front.received().len();
        assert_eq!(
            counts(&as_admin(&site, &["push", &url]).ok(), "posts"),
            "4 0 4 0 4"
        );
        assert!(
            front.received()[sent..]
                .iter()
                .all(|request| request.method == "GET")
        );
        assert!(
            front
                .received()
                .iter()
                .all(|request| request.method != "DELETE")
        );
    }
}

#[test]
fn what_the_server_has_is_added_to_and_never_replaced() {
    let (site, _source, _) = furnished();
    let target = Site::new();
    let (server, there) = target.serve_with_admin();
    there.upload(&png(50), &[]);
    there.post("/tags", json!({"names": ["кот", "theirs"], "category": "default", "description": "Theirs", "implications": ["pet"]})).ok();
    let theirs = json!({"safety": "unsafe", "tags": ["own"], "source": "their source", "description": "Theirs", "relations": [1]});
    there
        .send_form("POST", "/posts", theirs, &[("content", &png(1))])
        .ok();
    there
        .post(
            "/pool",
            json!({"names": ["journey"], "category": "default", "posts": [1]}),
        )
        .ok();
    assert_eq!(
        counts(&as_admin(&site, &["push", &server.url]).ok(), "posts"),
        "4 3 1 0 5"
    );
    let post = there
        .get("/post/2?fields=safety,source,description,tagCount,relationCount,noteCount")
        .ok();
    let source = "their source\nhttps://example.com/1\na book";
    assert_eq!(
        post,
        json!({"safety": "unsafe", "source": source, "description": "Theirs", "tagCount": 3, "relationCount": 3, "noteCount": 1})
    );
    let tag = there.get("/tag/cat").ok();
    assert_eq!(
        (&tag["names"], &tag["description"]),
        (&json!(["кот", "theirs", "cat"]), &json!("Theirs"))
    );
    assert_eq!(there.find("pet animal id:2"), [2]);
    assert_eq!(there.find("pool:trip sort:pool-order"), [1, 4, 2, 3]);
}

#[test]
fn a_write_whose_answer_is_lost_is_not_made_twice() {
    let (site, _source, admin) = furnished();
    let target = Site::new();
    let (server, there) = target.serve_with_admin();
    let seen = Mutex::new(HashSet::new());
    let front = relay(&server, move |request, pass_on| {
        let answer = pass_on(&request.target);
        let is_first =
            request.method == "POST" && seen.lock().unwrap().insert(request.target.clone());
        if is_first {
            respond(502, &[], b"")
        } else {
            answer
        }
    });
    as_admin(&site, &["push", &front.url]).ok();
    assert_same(&settable(&there), &settable(&admin));
    assert_eq!(comments(&there).len(), 3);
}

#[test]
fn what_the_server_refuses_is_named_and_the_rest_goes() {
    let (site, _source, _) = furnished();
    let target = Site::new();
    target.add_user("reader", "regular");
    let (server, there) = target.serve_with_admin();
    let front = relay(&server, |request, pass_on| {
        match request.target == "/api/tags" && request.body.windows(4).any(|it| it == b"100%") {
            true => respond(
                400,
                &[],
                br#"{"name": "InvalidTagNameError", "description": "No per cent."}"#,
            ),
            false => pass_on(&request.target),
        }
    });
    let run = site.run_with_input(&["push", &front.url], &format!("reader:{PASSWORD}"));
    run.fails(
        1,
        "Failed: tag 100%. The server answered 400 Bad Request. No per cent.",
    );
    run.fails(1, "Failed: tag category who. The server answered 403");
    run.fails(
        1,
        "Failed: part of tag cat. Its implications: The server answered 403",
    );
    assert_eq!(counts(&run.stdout, "posts"), "4 4 0 0 4");
    assert_eq!(
        (
            there.find("cat tag-count:1 fav:reader"),
            &there.get("/tag/a,b").ok()["category"]
        ),
        (vec![1], &json!("default"))
    );
}

#[test]
fn a_dry_run_and_a_query_send_no_more_than_they_say() {
    let (site, _source, _) = furnished();
    let target = Site::new();
    let (server, there) = target.serve_with_admin();
    assert_eq!(
        counts(
            &as_admin(&site, &["push", &server.url, "--dry-run"]).ok(),
            "posts"
        ),
        "4 4 0 0 -"
    );
    assert_eq!(
        (
            &there.get("/snapshots").ok()["total"],
            target.files("data/files").len()
        ),
        (&json!(0), 0)
    );
    let stdout = as_admin(&site, &["push", &server.url, "type:flash"]).ok();
    assert_eq!(
        ["posts", "tags", "pools"].map(|kind| counts(&stdout, kind)),
        ["1 1 0 0 1", "1 1 0 0 1", "0 0 0 0 0"]
    );
}
