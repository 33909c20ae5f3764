//! Pulling from a booru.

use std::sync::{Arc, Mutex};

use serde_json::json;

use crate::{
    as_admin, counts,
    furnished::{assert_same, contents, furnished},
    relay::{is_file, relay},
    support::{Mock, PASSWORD, Site, png, respond},
};

#[test]
fn everything_comes_over_through_either_dialect_with_its_numbers_and_times() {
    let (_site, source, admin) = furnished();
    for (path, dialect) in [
        ("", "szurubooru"),
        ("/api/", "szurubooru"),
        ("/oxibooru", "oxibooru"),
    ] {
        let site = Site::new();
        let stdout = as_admin(&site, &["pull", &format!("{}{path}", source.url)]).ok();
        assert!(
            stdout.contains(&format!("Pulling from {dialect}")),
            "{stdout}"
        );
        assert_eq!(
            ["posts", "tags", "pools", "users"].map(|kind| counts(&stdout, kind)),
            ["4 4 0 0 4", "6 6 0 0 6", "1 1 0 0 1", "2 2 0 0 2"]
        );

        let server = site.serve(&[]);
        let copy = server.api().as_user("admin");
        assert_eq!(
            copy.get("/posts").status,
            403,
            "users come without passwords"
        );
        site.run_with_input(&["user", "password", "admin", "--password-stdin"], PASSWORD)
            .ok();
        assert_same(&contents(&copy, &[]), &contents(&admin, &[]));
        assert_eq!(
            copy.fetch(&copy.get("/post/1").ok()["contentUrl"]).body,
            png(1)
        );
        assert_eq!(copy.get("/featured-post").ok()["id"], 4);
        assert_eq!(copy.upload(&png(6), &[])["id"], 6);
    }
}

#[test]
fn a_public_site_needs_no_credentials_and_is_only_read() {
    let (_site, source, admin) = furnished();
    // As on a real szurubooru, a visitor may not list tags.
    let front = relay(&source, |request, pass_on| {
        match request.target.starts_with("/api/tags?") {
            true => pass_on("/api/users"),
            false => pass_on(&request.target),
        }
    });
    let site = Site::new();
    let run = site.run(&["pull", &front.url]);
    for left_out in [
        "tags that no post refers to",
        "the details of user reader",
        "other users' scores",
    ] {
        assert!(
            run.stderr.contains(&format!("Left out: {left_out}")),
            "{run:#?}"
        );
    }
    run.ok();
    assert!(
        front
            .received()
            .iter()
            .all(|request| request.method == "GET")
    );
    site.add_user("local", "administrator");
    let server = site.serve(&[]);
    let copy = server.api().as_user("local");
    let (copied, original) = (contents(&copy, &[]), contents(&admin, &[]));
    assert_eq!(
        (&copied["tags"], &copied["pools"]),
        (&original["tags"], &original["pools"])
    );
    assert_eq!(copy.get("/user/reader").ok()["rank"], "restricted");
    assert_eq!(copy.find("uploader:reader fav:reader comment:reader"), [1]);
}

#[test]
fn a_private_site_asks_for_credentials_which_never_come_from_the_arguments() {
    let source = Site::new();
    source.add_user("admin", "administrator");
    let server = source.serve(&[]);
    let admin = server.api().as_user("admin");
    admin.upload(&png(1), &[]);
    let token = admin.post("/user-token/admin", json!({})).ok()["token"].take();
    let site = Site::new();
    site.run(&["pull", &server.url])
        .fails(1, "needs credentials");
    site.run_with_input(&["pull", &server.url], "admin:wrong\n")
        .fails(1, "Signing in failed");
    let run = site.run(&["pull", &server.url.replace("//", "//admin:hunter2@")]);
    run.fails(2, "leave the credentials out");
    assert!(!run.stderr.contains("hunter2") && !site.data().exists());
    site.run_with_input(
        &["pull", &server.url],
        &format!("admin:{}\n", token.as_str().unwrap()),
    )
    .ok();
    assert_eq!(site.search("").len(), 1);
}

#[test]
fn a_query_brings_its_posts_with_what_they_refer_to_and_names_the_loose_ends() {
    let (_site, source, _) = furnished();
    let site = Site::new();
    let run = as_admin(
        &site,
        &["pull", &source.url, "type:video or type:flash sort:random"],
    );
    assert!(
        run.stderr.contains("the relation of post 3 to post 1"),
        "{run:#?}"
    );
    assert!(
        run.stderr.contains("2 of its posts were not pulled"),
        "{run:#?}"
    );
    assert_eq!(counts(&run.ok(), "tags"), "5 5 0 0 5");
    assert_eq!(site.search("кот pool:trip")[0]["id"], 3);
    as_admin(&site, &["pull", &source.url, "width:wide"]).fails(1, "width:wide");

    // The rest fills the gaps, in the pool too.
    assert_eq!(
        counts(&as_admin(&site, &["pull", &source.url]).ok(), "posts"),
        "4 2 2 0 4"
    );
    let ids = |query| {
        site.search(query)
            .iter()
            .map(|post| post["id"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        (ids("pool:2 sort:pool-order"), ids("relation-count:2")),
        (vec![json!(4), json!(1), json!(3)], vec![json!(4), json!(1)])
    );
}

#[test]
fn a_library_that_is_not_empty_keeps_what_it_has_and_numbers_the_rest_in_order() {
    let (_site, source, _) = furnished();
    let site = Site::new();
    let (_server, here) = site.serve_with_admin();
    here.upload(&png(70), &[]);
    here.upload(&png(1), &["mine", "кот"]);
    assert_eq!(
        counts(&as_admin(&site, &["pull", &source.url]).ok(), "posts"),
        "4 3 1 0 5"
    );
    let merged = here.get("/post/2").ok();
    assert_eq!(
        (
            &merged["safety"],
            &merged["tagCount"],
            &merged["commentCount"]
        ),
        (&json!("safe"), &json!(3), &json!(3))
    );
    assert_eq!(here.get("/tag/cat").ok()["names"], json!(["кот", "cat"]));
    assert_eq!(
        (here.find("type:video"), here.find("type:flash")),
        (vec![3], vec![5])
    );
    assert_eq!(here.find("pool:trip sort:pool-order"), [4, 2, 3]);
}

#[test]
fn a_second_run_moves_only_what_is_new_and_undoes_nothing_done_here() {
    let (_site, source, admin) = furnished();
    let front = relay(&source, |request, pass_on| pass_on(&request.target));
    let site = Site::new();
    let (_server, here) = site.serve_with_admin();
    as_admin(&site, &["pull", &front.url]).ok();
    let state = || {
        (
            contents(&here, &[]),
            here.get("/snapshots").ok()["total"].take(),
        )
    };
    let (before, files) = (state(), || {
        front.received().iter().filter(|it| is_file(it)).count()
    });
    assert_eq!(
        counts(&as_admin(&site, &["pull", &front.url]).ok(), "posts"),
        "4 0 4 0 4"
    );
    assert_eq!((state(), files()), (before, 4));

    here.edit("/post/1", json!({"tags": ["mine"], "safety": "safe"}))
        .ok();
    here.remove("/post/5").ok();
    admin.upload(&png(6), &["new"]);
    admin
        .edit(
            "/post/3",
            json!({"safety": "safe", "tags": ["fate/zero", "new"]}),
        )
        .ok();
    admin
        .send_form(
            "PUT",
            "/post/4",
            json!({"version": admin.version("/post/4")}),
            &[("content", &png(44))],
        )
        .ok();
    let run = as_admin(&site, &["pull", &front.url]);
    assert!(
        run.stderr.contains("Left out: post 5. It was deleted here"),
        "{run:#?}"
    );
    assert_eq!(
        (counts(&run.ok(), "posts"), files()),
        ("5 1 3 1 4".to_owned(), 6)
    );
    assert_eq!(
        (
            here.find("new safety:safe"),
            here.find("mine -cat safety:safe")
        ),
        (vec![6, 3], vec![1])
    );
    assert_eq!(
        here.fetch(&here.get("/post/4").ok()["contentUrl"]).body,
        png(44)
    );
}

#[test]
fn a_dry_run_counts_and_writes_nothing() {
    let (_site, source, _) = furnished();
    let front = relay(&source, |request, pass_on| pass_on(&request.target));
    let site = Site::new();
    let stdout = as_admin(&site, &["pull", &front.url, "--dry-run"]).ok();
    assert_eq!(
        [counts(&stdout, "posts"), counts(&stdout, "tags")],
        ["4 4 0 0 -", "6 6 0 0 -"]
    );
    assert!(!site.data().exists() && !front.received().iter().any(is_file));
    as_admin(&site, &["pull", &front.url, "id:1"]).ok();
    assert_eq!(
        counts(
            &as_admin(&site, &["pull", &front.url, "--dry-run"]).ok(),
            "posts"
        ),
        "4 3 1 0 -"
    );
    assert_eq!(site.search("").len(), 1);
}

#[test]
fn another_library_at_the_same_address_replaces_no_file() {
    let (first, second) = (Site::new(), Site::new());
    let ((a, a_admin), (b, b_admin)) = (first.serve_with_admin(), second.serve_with_admin());
    a_admin.upload(&png(1), &["a"]);
    b_admin.upload(&png(2), &["b"]);
    let behind = Arc::new(Mutex::new(a.root()));
    let current = behind.clone();
    let front = Mock::start(move |request| {
        let reply = current.lock().unwrap().get(&request.target);
        respond(reply.status, &[], &reply.body)
    });
    let site = Site::new();
    site.run(&["pull", &front.url]).ok();
    *behind.lock().unwrap() = b.root();
    assert_eq!(
        counts(&site.run(&["pull", &front.url]).ok(), "posts"),
        "1 1 0 0 2"
    );
    assert_eq!(
        site.search("a -b")[0]["checksum"],
        a_admin.get("/post/1").ok()["checksum"]
    );
}

#[test]
fn scores_come_even_if_no_post_names_their_user_and_files_in_place_are_not_fetched() {
    let source = Site::new();
    let (server, admin) = source.serve_with_admin();
    let anonymous = json!({"safety": "safe", "tags": ["cat"], "anonymous": true});
    admin
        .send_form("POST", "/posts", anonymous, &[("content", &png(1))])
        .ok();
    admin.put("/post/1/score", json!({"score": 1})).ok();
    let front = relay(&server, |request, pass_on| pass_on(&request.target));
    let site = Site::new();
    site.write("photos/a.png", png(1));
    site.run(&["import", "--in-place", "photos"]).ok();
    assert_eq!(
        counts(&as_admin(&site, &["pull", &front.url, "cat"]).ok(), "posts"),
        "1 0 1 0 1"
    );
    assert_eq!(site.search("cat score:1").len(), 1);
    assert!(!front.received().iter().any(is_file));
}

#[test]
fn a_pull_from_another_pocketbooru_brings_file_names() {
    let (source, target) = (Site::new(), Site::new());
    source.write("in/2019/IMG_1.png", png(1));
    source.run(&["import", "in"]).ok();
    let (server, _) = source.serve_with_admin();
    as_admin(&target, &["pull", &server.url]).ok();
    target.run(&["export", "out", "--names", "original"]).ok();
    assert_eq!(target.files("out")[0], "2019/IMG_1.png");
}
