//! Indexing, and `about:` and `like:`.

use serde_json::json;

use crate::{
    BLUE, GREEN, RED, found, get_model, library, picture, sorted,
    support::{Site, eventually, fixture},
};

#[test]
fn about_and_like_list_only_matches_best_first_and_combine_with_other_terms() {
    let site = library(&[
        (RED, "old"),
        (BLUE, "old"),
        (RED, ""),
        (GREEN, "like:2"),
        (BLUE, ""),
    ]);
    for (query, expected) in [
        (r#"about:"a red dress""#, &[1, 3][..]),
        ("about:A_Red_Dress old", &[1]),
        ("about:red,green -id:3", &[1, 4]),
        ("about:red or about:blue", &[1, 2, 3, 5]),
        ("-about:red -old", &[4, 5]),
        ("about:yellow", &[]),
        ("like:5", &[2, 5]),
        ("like:99", &[]),
        // A tag of that very name is still found.
        ("like:2", &[4]),
    ] {
        assert_eq!(sorted(found(&site, query)), expected, "{query}");
    }
    assert_eq!(found(&site, "like:1"), [1, 3]);
    assert_eq!(found(&site, "like:3"), [3, 1]);
    assert_eq!(found(&site, "like:1 sort:id"), [3, 1]);
    site.run(&["search", "like:1..3"])
        .fails(1, "one post's number");
    site.run(&["search", "about:_"])
        .fails(1, "needs some words");
    site.run(&["search", &"about:red ".repeat(9)])
        .fails(1, "at most 8");
}

#[test]
fn a_server_indexes_what_arrives_or_changes_and_both_booru_apis_find_it() {
    let site = library(&[(RED, "")]);
    let (server, admin) = site.serve_with_admin();
    let wait_for = |query: &str, ids: &[u64]| {
        eventually(query, || (sorted(admin.find(query)) == ids).then_some(()))
    };
    wait_for("about:red", &[1]);
    admin.upload(&picture([RED; 2], 2), &[]);
    wait_for("about:red", &[1, 2]);
    assert_eq!(
        sorted(server.root().at("/oxibooru/api").find("about:red like:1")),
        [1, 2]
    );

    for (part, colour, name) in [
        ("content", BLUE, "about:blue"),
        ("thumbnail", GREEN, "about:green"),
    ] {
        let change = json!({"version": admin.version("/post/2")});
        admin
            .send_form(
                "PUT",
                "/post/2",
                change,
                &[(part, &picture([colour; 2], 3))],
            )
            .ok();
        wait_for(name, &[2]);
        assert_eq!(admin.find("about:red"), [1]);
    }
    admin.remove("/post/1").ok();
    assert_eq!(admin.find("about:red or like:1"), [0; 0]);
    admin
        .at("/native")
        .post("/trash/empty", json!({"ids": [1]}))
        .ok();
    assert_eq!(
        site.sql("SELECT count(*) FROM post_vector WHERE post_id = 1"),
        Some(0)
    );
}

#[test]
fn indexing_is_a_task_that_can_be_paused_and_takes_every_kind_of_file_newest_first() {
    let site = Site::new();
    for name in ["comic.cbz", "movie.swf", "sound.mp4", "two-pages.pdf"] {
        site.write(&format!("in/{name}"), fixture(name));
    }
    get_model(&site);
    site.run(&["tasks", "run"]).ok();
    site.run(&["import", "in"]).ok();
    assert!(
        site.run(&["tasks", "list"])
            .ok()
            .contains("waiting  Indexing by meaning")
    );
    site.run(&["search", "like:1"])
        .fails(1, "not indexed by meaning yet");

    site.run(&["model", "pause"]).ok();
    site.run(&["tasks", "run"]).ok();
    assert!(
        site.run(&["model", "list"])
            .ok()
            .contains("0 of 4 posts indexed. Indexing is paused")
    );

    // More than one round of them, with the newest one's thumbnail lost.
    let more = 32 * std::thread::available_parallelism().unwrap().get() as u64;
    for seed in 0..more {
        site.write(&format!("more/{seed:04}.png"), crate::support::png(seed));
    }
    site.run(&["import", "more"]).ok();
    std::fs::remove_dir_all(site.path("data/cache/thumbnails")).unwrap();
    site.run(&["model", "resume"]).ok();
    assert!(
        site.run(&["tasks", "run"])
            .ok()
            .contains(&format!("Posts indexed: {}.", more + 4))
    );
    let last =
        "SELECT max(post_id) FROM (SELECT post_id FROM post_vector ORDER BY id DESC LIMIT 4)";
    assert_eq!(site.sql(last), Some(4));
    assert_eq!(sorted(found(&site, "like:1 id:..4")), [1, 3, 4]);
    assert_eq!(found(&site, "like:2"), [0; 0]);
}

#[test]
fn among_too_many_vectors_to_read_the_sketches_find_the_same() {
    let site = library(&[(RED, ""), (BLUE, ""), (RED, "")]);
    for statement in [
        "WITH RECURSIVE n (i) AS (SELECT 10 UNION ALL SELECT i + 1 FROM n WHERE i < 2500)
         INSERT INTO content (id, sha256) SELECT i, randomblob(32) FROM n",
        "INSERT INTO post (id, content_id, state, created) SELECT id, id, 'active', 0 FROM content WHERE id >= 10",
        "UPDATE post SET id = 140000 WHERE id = 2500",
        // The gaps in the serials make them seem many more.
        "INSERT INTO post_vector SELECT p.id * 100, p.id, vector FROM post p, post_vector
         WHERE p.id >= 10 AND post_id = iif(p.id % 1000 = 0, 1, 2)",
    ] {
        site.sql(statement);
    }
    let (_server, admin) = site.serve_with_admin();
    for query in ["about:red", "like:3", "about:red"] {
        assert_eq!(
            sorted(admin.find(query)),
            [1, 3, 1000, 2000, 140_000],
            "{query}"
        );
    }
    admin.upload(&picture([RED; 2], 9), &[]);
    eventually("the new post", || {
        admin
            .find("like:3 about:red")
            .contains(&140_001)
            .then_some(())
    });
}

#[test]
fn cancelling_the_job_pauses_the_indexing() {
    let site = library(&[(RED, "")]);
    let (_server, admin) = site.serve_with_admin();
    let native = admin.at("/native");
    let job = || native.get("/model").ok()["job"].take();
    admin.upload(&picture([RED; 2], 2), &[]);
    eventually("the indexing", || {
        (admin.find("about:red").len() == 2 && job().is_null()).then_some(())
    });
    site.sql(r#"INSERT INTO task (kind, work, created, due) VALUES ('meaning', '{"kind":"meaning"}', 0, 4e15)"#);
    assert_eq!(job()["pausable"], true);
    native
        .post(
            &format!("/job/{}/cancel", job()["id"].as_str().unwrap()),
            json!({}),
        )
        .ok();
    admin.upload(&picture([RED; 2], 3), &[]);
    let status = native.get("/model").ok();
    assert_eq!(
        [&status["paused"], &status["indexedCount"], &status["job"]],
        [&json!(true), &json!(2), &json!(null)]
    );
}
