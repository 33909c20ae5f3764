use std::thread;

use serde_json::{Value, json};

use crate::{
    each,
    support::{Client, Site, fixture, jpeg, png},
};

fn merge(admin: &Client, remove: u32, into: u32, replace: bool) -> Value {
    let request = json!({
        "remove": remove, "removeVersion": admin.version(&format!("/post/{remove}")),
        "mergeTo": into, "mergeToVersion": admin.version(&format!("/post/{into}")),
        "replaceContent": replace,
    });
    admin.post("/post-merge", request).ok()
}

fn replace(admin: &Client, id: u32, content: &[u8]) -> crate::support::Response {
    let path = format!("/post/{id}");
    admin.send_form(
        "PUT",
        &path,
        json!({"version": admin.version(&path)}),
        &[("content", content)],
    )
}

#[test]
fn of_edits_with_the_same_version_exactly_one_wins() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["same"]);
    for prefix in ["/api", "/oxibooru/api"] {
        let admin = admin.at(prefix);
        let edit = json!({"version": admin.version("/post/1"), "tags": ["same"]});
        let mut statuses: Vec<_> = thread::scope(|scope| {
            let tries: Vec<_> = (0..8)
                .map(|_| scope.spawn(|| admin.put("/post/1", edit.clone()).status))
                .collect();
            tries.into_iter().map(|it| it.join().unwrap()).collect()
        });
        statuses.sort_unstable();
        assert_eq!(statuses, [200, 409, 409, 409, 409, 409, 409, 409]);
        assert!(
            admin.put("/post/1", edit).json()["description"]
                .as_str()
                .unwrap()
                .contains("version")
        );
    }
}

#[test]
fn video_and_flash_get_their_type_size_and_default_flags() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for (name, kind, mime, flags) in [
        ("sound.mp4", "video", "video/mp4", json!(["loop", "sound"])),
        ("silent.webm", "video", "video/webm", json!(["loop"])),
        (
            "movie.swf",
            "flash",
            "application/x-shockwave-flash",
            json!([]),
        ),
    ] {
        let post = admin.upload(&fixture(name), &[]);
        assert_eq!(
            (&post["type"], &post["mimeType"], &post["flags"]),
            (&json!(kind), &json!(mime), &flags)
        );
        assert!(post["canvasWidth"].as_u64() > Some(0));
        assert_eq!(
            admin.fetch(&post["thumbnailUrl"]).header("content-type"),
            "image/jpeg"
        );
    }
}

#[test]
fn a_refused_upload_leaves_no_post_tag_or_file() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let metadata = json!({"safety": "safe", "tags": ["new"], "relations": [99]});
    admin
        .send_form("POST", "/posts", metadata, &[("content", &png(1))])
        .refused(400, "InvalidPostRelationError");
    assert_eq!(admin.get("/tags").ok()["total"], 0);
    assert_eq!(site.files("data/files"), [""; 0]);
    assert_eq!(admin.upload(&png(1), &[])["id"], 1);
}

#[test]
fn an_anonymous_upload_names_no_one_even_in_the_history() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let metadata = json!({"safety": "safe", "tags": ["new"], "anonymous": "yes"});
    assert_eq!(
        admin
            .send_form("POST", "/posts", metadata, &[("content", &png(1))])
            .ok()["user"],
        Value::Null
    );
    assert_eq!(
        each(&admin.get("/snapshots").ok()["results"], "/user"),
        json!([null, null])
    );
}

#[test]
fn a_token_serves_several_requests_and_its_file_goes_when_the_server_stops() {
    let site = Site::new();
    let (mut server, admin) = site.serve_with_admin();
    let token = admin
        .send_form("POST", "/uploads", json!({}), &[("content", &png(1))])
        .ok()["token"]
        .take();
    let exact = || {
        admin
            .post("/posts/reverse-search", json!({"contentToken": token}))
            .ok()["exactPost"]["id"]
            .take()
    };
    assert_eq!(exact(), Value::Null);
    let create = json!({"contentToken": token, "thumbnailToken": token, "safety": "safe"});
    assert_eq!(
        admin.post("/posts", create.clone()).ok()["hasCustomThumbnail"],
        true
    );
    assert_eq!(exact(), 1);
    assert_eq!(admin.post("/posts", create).json()["otherPostId"], 1);
    server.stop();
    assert_eq!(site.files("data/files").len(), 1);
}

#[test]
fn a_deleted_post_vanishes_from_everything_and_its_bytes_revive_it_with_new_values() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["old"]);
    admin.upload(&png(2), &[]);
    let old = admin
        .edit(
            "/post/1",
            json!({"relations": [2], "source": "old", "description": "old"}),
        )
        .ok();
    admin
        .post(
            "/pool",
            json!({"names": ["trip"], "category": "default", "posts": [1, 2]}),
        )
        .ok();
    admin
        .post("/comments", json!({"postId": 1, "text": "x"}))
        .ok();
    admin.post("/featured-post", json!({"id": 1})).ok();
    admin.remove("/post/1").ok();

    assert_eq!(admin.get("/post/2").ok()["relations"], json!([]));
    assert_eq!(admin.get("/pool/1").ok()["postCount"], 1);
    assert_eq!(admin.get("/tag/old").ok()["usages"], 0);
    assert_eq!(admin.get("/comments").ok()["total"], 0);
    assert_eq!(admin.get("/comment/1").status, 404);
    assert_eq!(admin.get("/featured-post").ok(), Value::Null);
    assert_eq!(admin.get("/user/admin").ok()["uploadedPostCount"], 1);
    assert_eq!(admin.fetch(&old["contentUrl"]).status, 404);
    assert_eq!(
        site.files("data/files").len(),
        2,
        "the bytes wait in the trash"
    );

    let new = admin.upload(&png(1), &["new"]);
    assert_eq!(
        (&new["id"], &new["source"], &new["description"]),
        (&json!(1), &Value::Null, &Value::Null)
    );
    assert_eq!(
        (each(&new["tags"], "/names/0"), &new["relations"]),
        (json!(["new"]), &json!([]))
    );
    assert_eq!(admin.upload(&png(3), &[])["id"], 3);
}

#[test]
fn replaced_bytes_take_no_id_and_stay_on_disk() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let before = admin.upload(&png(1), &["cat"]);
    let after = replace(&admin, 1, &jpeg(2, 80, 60)).ok();
    assert_eq!(
        (&after["canvasWidth"], &after["tags"]),
        (&json!(80), &before["tags"])
    );
    assert_eq!(admin.fetch(&after["contentUrl"]).body, jpeg(2, 80, 60));
    assert_ne!(after["thumbnailUrl"], before["thumbnailUrl"]);
    assert_eq!(admin.find("width:80"), [1]);
    assert_eq!(site.files("data/files").len(), 2);

    assert_eq!(admin.upload(&png(3), &[])["id"], 2);
    assert_eq!(replace(&admin, 1, &png(3)).json()["otherPostId"], 2);
    assert_eq!(
        replace(&admin, 1, &png(1)).ok()["checksum"],
        before["checksum"]
    );
    admin.remove("/post/2").ok();
    assert_eq!(
        admin
            .fetch(&replace(&admin, 1, &png(3)).ok()["contentUrl"])
            .body,
        png(3)
    );
    assert_eq!(admin.upload(&png(1), &[])["id"], 2);
}

#[test]
fn a_merge_that_takes_the_content_leaves_the_losing_bytes_under_the_removed_post() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let (winner, loser) = (admin.upload(&png(1), &["a"]), admin.upload(&png(2), &["b"]));
    admin.upload(&png(3), &[]);
    admin.edit("/post/1", json!({"relations": [2, 3]})).ok();
    admin
        .post(
            "/pool",
            json!({"names": ["trip"], "category": "default", "posts": [1, 3]}),
        )
        .ok();
    let merged = merge(&admin, 1, 2, true);
    assert_eq!(merged["checksum"], winner["checksum"]);
    assert_eq!(each(&merged["tags"], "/names/0"), json!(["a", "b"]));
    assert_eq!(each(&merged["relations"], "/id"), json!([3]));
    assert_eq!(
        each(&admin.get("/pool/1").ok()["posts"], "/id"),
        json!([2, 3])
    );
    let revived = admin.upload(&png(2), &[]);
    assert_eq!(
        (&revived["id"], &revived["checksum"]),
        (&json!(1), &loser["checksum"])
    );
}

#[test]
fn an_empty_thumbnail_brings_back_the_generated_one() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let generated = admin.upload(&png(1), &[])["thumbnailUrl"].take();
    let set = |bytes: &[u8]| {
        admin.send_form(
            "PUT",
            "/post/1",
            json!({"version": admin.version("/post/1")}),
            &[("thumbnail", bytes)],
        )
    };
    let (first, second) = (set(&png(2)).ok(), set(&png(3)).ok());
    assert_ne!(first["thumbnailUrl"], second["thumbnailUrl"]);
    assert_ne!(
        admin.fetch(&second["thumbnailUrl"]).body,
        admin.fetch(&generated).body
    );
    set(b"no picture").refused(400, "InvalidPostContentError");
    let reset = set(b"").ok();
    assert_eq!(
        (&reset["hasCustomThumbnail"], &reset["thumbnailUrl"]),
        (&json!(false), &generated)
    );
}

#[test]
fn around_follows_the_order_of_the_query() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for (seed, width) in [(1, 60), (2, 90), (3, 30), (4, 45)] {
        admin.upload(&jpeg(seed, width, 40), &[]);
    }
    let around = |query| {
        admin
            .get(&format!("/post/1/around?fields=id&query={query}"))
            .ok()
    };
    assert_eq!(
        around("sort:width"),
        json!({"prev": {"id": 2}, "next": {"id": 4}})
    );
    assert_eq!(
        around("-id:4+sort:width,asc"),
        json!({"prev": {"id": 3}, "next": {"id": 2}})
    );
}

#[test]
fn reverse_search_tells_the_same_file_from_a_copy_and_a_stranger() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&jpeg(1, 400, 300), &[]);
    admin.upload(&jpeg(2, 400, 300), &[]);
    let search = |content: &[u8]| {
        admin
            .send_form(
                "POST",
                "/posts/reverse-search?fields=id",
                json!({}),
                &[("content", content)],
            )
            .ok()
    };
    assert_eq!(
        search(&jpeg(1, 400, 300)),
        json!({"exactPost": {"id": 1}, "similarPosts": []})
    );
    let copy = search(&jpeg(1, 200, 150));
    assert_eq!(
        (&copy["exactPost"], each(&copy["similarPosts"], "/post/id")),
        (&Value::Null, json!([1]))
    );
    assert!(copy["similarPosts"][0]["distance"].as_f64() < Some(0.05));
    let nothing = json!({"exactPost": null, "similarPosts": []});
    assert_eq!(search(&jpeg(3, 400, 300)), nothing);
    assert_eq!(search(b"no picture"), nothing);
    admin.remove("/post/1").ok();
    assert_eq!(search(&jpeg(1, 400, 300)), nothing);
}

#[test]
fn votes_and_favourites_are_counted_once_and_change_no_version() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &[]);
    for _ in 0..2 {
        admin.put("/post/1/score", json!({"score": "-1"})).ok();
        admin.post("/post/1/favorite", json!({})).ok();
    }
    let post = admin.get("/post/1?fields=version,score,favoriteCount").ok();
    assert_eq!(post, json!({"version": 1, "score": -1, "favoriteCount": 1}));
    assert_eq!(admin.delete("/post/1/score", json!({})).ok()["score"], 0);
}
