use serde_json::json;

use crate::{
    Home, each, native,
    support::{Client, PASSWORD, encode, png},
};

const NOTHING: [u64; 0] = [];

fn rename(home: &Home, old: &str, new: &str) {
    home.admin
        .edit(&format!("/tag/{}", encode(old)), json!({"names": [new]}))
        .ok();
}

fn merge(home: &Home, remove: &str, into: &str, keep_names: bool) -> String {
    let merge = json!({"remove": remove, "into": into, "keepNames": keep_names});
    let edit = native(&home.admin).post("/tags/merge", merge).ok();
    format!("/bulk-edit/{}/undo", edit["id"])
}

fn has_fault(client: &Client) -> bool {
    native(client).get("/session").ok()["limitHasFault"] == true
}

#[test]
fn a_limit_is_set_and_lifted_on_the_command_line_while_the_server_runs() {
    let home = Home::with_posts(&[&["family"], &["family", "nsfw"], &["work"]]);
    let kid = home.user("kid", "viewer", "");
    let said = home
        .site
        .run(&["user", "limit", "kid", "-nsfw family"])
        .ok();
    assert_eq!(said, "kid sees only `-nsfw family`: 1 post now.\n");
    assert_eq!(kid.find(""), [1]);
    assert_eq!(kid.find("work or nsfw"), NOTHING);
    assert!(
        home.site
            .run(&["user", "list"])
            .ok()
            .contains("restricted, viewer, sees only `-nsfw family`")
    );
    let files = home
        .hydrus("kid")
        .get("/get_files/search_files?tags=%5B%22system:everything%22%5D");
    assert_eq!(files.ok()["file_ids"], json!([1]));

    home.site
        .run(&["user", "limit", "kid", "safety:mild"])
        .fails(1, "mild");
    home.site
        .run(&["user", "limit", "nobody", "cat"])
        .fails(1, "There is no user");
    assert_eq!(kid.find(""), [1]);
    home.site.run(&["user", "limit", "kid"]).ok();
    assert_eq!(kid.find(""), [3, 2, 1]);
}

#[test]
fn counts_follow_edits_whether_most_posts_are_seen_or_few() {
    let home = Home::with_posts(&[&["a", "cat"], &["b", "cat"], &["b", "cat"], &["b", "dog"]]);
    let (few, most) = (
        home.user("few", "viewer", "a"),
        home.user("most", "viewer", "b"),
    );
    let usages = |client: &Client| client.get("/tag/cat").ok()["usages"].take();
    assert_eq!([&few, &most, &home.admin].map(usages), [1, 2, 3]);
    home.admin
        .edit("/post/4", json!({"tags": ["b", "cat"]}))
        .ok();
    home.admin.remove("/post/2").ok();
    home.admin
        .edit("/post/3", json!({"tags": ["a", "b", "cat"]}))
        .ok();
    assert_eq!([&few, &most, &home.admin].map(usages), [2, 2, 3]);
    assert_eq!(
        each(&few.get("/post/1").ok()["tags"], "/usages"),
        json!([2, 2])
    );
}

#[test]
fn a_limit_on_a_pool_follows_its_members_at_once() {
    let home = Home::with_posts(&[&[], &[], &[]]);
    home.pool("album", &[1]);
    let aunt = home.user("aunt", "viewer", "pool:album");
    assert_eq!(aunt.find(""), [1]);
    home.admin
        .edit("/pool/1", json!({"names": ["wedding"], "posts": [2, 3]}))
        .ok();
    assert_eq!(aunt.find(""), [3, 2]);
    home.pool("album", &[1]);
    assert_eq!(aunt.find(""), [3, 2]);
}

#[test]
fn a_limit_keeps_its_posts_when_tags_are_renamed() {
    let home = Home::with_posts(&[&["family"], &["family", "nsfw"], &["work"]]);
    let kid = home.user("kid", "viewer", "family -nsfw");
    for (old, new) in [
        ("nsfw", "safety:safe"),
        ("family", "re:latives"),
        ("work", "family"),
        ("re:latives", "nsfw"),
    ] {
        rename(&home, old, new);
        assert_eq!(kid.find(""), [1], "after {old}");
    }
}

#[test]
fn a_limit_that_a_change_would_widen_shows_nothing_until_it_is_set_again() {
    type Change = fn(&Home);
    let cases: [(&str, Change); 8] = [
        ("-nsfw*", |home| rename(home, "nsfw_art", "art")),
        ("-text:nsfw", |home| rename(home, "nsfw_art", "art")),
        ("fam*", |home| rename(home, "work", "famous")),
        ("family,later", |home| rename(home, "work", "later")),
        ("-nsfw_art", |home| {
            drop(home.admin.remove("/tag/nsfw_art").ok())
        }),
        ("family", |home| drop(merge(home, "family", "work", true))),
        ("-pool:1", |home| drop(home.admin.remove("/pool/1").ok())),
        ("-fav:dad", |home| {
            drop(home.site.run(&["user", "remove", "dad"]).ok())
        }),
    ];
    for (limit, change) in cases {
        let home = Home::with_posts(&[&["family"], &["nsfw_art"], &["work"]]);
        home.pool("grown_ups", &[2]);
        home.user("dad", "viewer", "")
            .post("/post/2/favorite", json!({}))
            .ok();
        let kid = home.user("kid", "viewer", limit);
        assert!(kid.find("").contains(&1) && !has_fault(&kid), "{limit}");
        change(&home);
        assert!(kid.find("").is_empty() && has_fault(&kid), "{limit}");
        assert!(
            home.site
                .run(&["user", "list"])
                .ok()
                .contains("sees nothing until")
        );
        home.limit("kid", "id:1");
        assert_eq!(kid.find(""), [1]);
    }
}

#[test]
fn a_limit_covers_tags_that_are_made_later() {
    let home = Home::with_posts(&[]);
    let kid = home.user("kid", "viewer", "family -nsfw*");
    home.admin.upload(&png(1), &["family"]);
    home.admin.upload(&png(2), &["family", "nsfw_art"]);
    assert_eq!(kid.find(""), [1]);
    rename(&home, "nsfw_art", "art");
    assert_eq!(kid.find(""), NOTHING);
}

#[test]
fn an_excluded_tag_stays_excluded_through_a_merge_and_its_undo() {
    for keep_names in [false, true] {
        let home = Home::with_posts(&[&["cat"], &["nsfw"], &["adult"]]);
        let kid = home.user("kid", "viewer", "-nsfw");
        let undo = merge(&home, "nsfw", "adult", keep_names);
        assert_eq!(kid.find(""), [1]);
        native(&home.admin).post(&undo, json!({})).ok();
        assert_eq!(kid.find(""), [3, 1]);
    }
}

#[test]
fn a_limit_that_cannot_be_read_shows_nothing() {
    let home = Home::with_posts(&[&["cat"]]);
    let kid = home.user("kid", "viewer", "cat");
    home.site.sql("UPDATE post_limit SET query = '-bogus:1 ('");
    assert_eq!(kid.find(""), NOTHING);
    kid.get("/post/1").refused(404, "PostNotFoundError");
}

#[test]
fn a_limited_user_cannot_widen_their_own_limit() {
    let home = Home::with_posts(&[&["re:zero"], &["re:zero", "tax"]]);
    let kid = home.user("kid", "administrator", "re:zero -text:tax");
    assert_eq!(kid.find(""), [1]);
    kid.edit(
        "/post/1",
        json!({"tags": ["re:zero", "text:tax", "-text:tax"]}),
    )
    .ok();
    assert!(!kid.find("").contains(&2));
    let attempts = [
        kid.put("/tag/tax", json!({"version": 1, "names": ["cat"]})),
        kid.delete("/tag/tax", json!({"version": 1})),
        kid.put(
            "/user/admin",
            json!({"version": 1, "password": "another-pass"}),
        ),
        kid.post("/users", json!({"name": "twin", "password": PASSWORD})),
        kid.post("/user-token/admin", json!({})),
        native(&kid).put("/limit", json!({"user": "kid", "query": ""})),
    ];
    for attempt in attempts {
        assert!(attempt.refused(403, "AuthError").contains("your limit"));
    }
    let own = native(&home.admin).put("/limit", json!({"user": "admin", "query": "cat"}));
    assert!(own.refused(403, "AuthError").contains("yourself"));
}

#[test]
fn visitors_have_a_limit_that_registering_does_not_lift() {
    let home = Home::with_posts(&[&["open"], &["family"]]);
    home.site.run(&["user", "limit", "--visitors", "open"]).ok();
    let visitor = home.server.api();
    assert_eq!(visitor.find(""), [1]);
    assert_eq!(visitor.get("/info").ok()["postCount"], 1);
    visitor
        .post("/users", json!({"name": "stranger", "password": PASSWORD}))
        .ok();
    assert_eq!(visitor.as_user("stranger").find(""), [1]);
    assert_eq!(home.user("dad", "viewer", "").find(""), [2, 1]);
    home.site.run(&["user", "limit", "--visitors"]).ok();
    assert_eq!(visitor.find(""), [2, 1]);
}

#[test]
fn an_edit_keeps_the_hidden_members_of_a_pool_and_hidden_relations() {
    let home = Home::with_posts(&[&["family"], &["work"], &["family"]]);
    home.pool("album", &[1, 2, 3]);
    home.admin
        .edit("/post/1", json!({"relations": [2, 3]}))
        .ok();
    let dad = home.user("dad", "editor", "family");
    assert_eq!(
        dad.edit("/pool/1", json!({"posts": [3]})).ok()["postCount"],
        1
    );
    dad.edit("/post/1", json!({"relations": []})).ok();
    assert_eq!(
        each(&home.admin.get("/pool/1").ok()["posts"], "/id"),
        json!([2, 3])
    );
    assert_eq!(
        each(&home.admin.get("/post/1").ok()["relations"], "/id"),
        json!([2])
    );
    let history = dad.get("/snapshots?query=operation:created+type:pool").ok();
    assert_eq!(history["results"][0]["data"]["posts"], json!([1, 3]));
}

#[test]
fn an_edit_that_moves_a_post_out_of_sight_is_answered_and_can_be_undone() {
    let home = Home::with_posts(&[&["family"], &["family"]]);
    let dad = home.user("dad", "editor", "family safety:safe");
    assert_eq!(
        dad.edit("/post/1", json!({"tags": ["old"]})).ok()["tags"][0]["names"][0],
        "old"
    );
    assert_eq!(dad.upload(&png(3), &[])["id"], 3);
    let edit = native(&dad)
        .post("/bulk-edits", json!({"ids": [2], "safety": "unsafe"}))
        .ok();
    assert_eq!(dad.find(""), NOTHING);
    native(&dad)
        .post(&format!("/bulk-edit/{}/undo", edit["id"]), json!({}))
        .ok();
    assert_eq!(dad.find(""), [2]);
}

#[test]
fn the_file_of_a_hidden_post_is_refused_without_naming_the_post() {
    let home = Home::with_posts(&[&["work"], &["work"]]);
    home.admin.remove("/post/2").ok();
    let kid = home.user("kid", "contributor", "family");
    for seed in [1, 2] {
        let values = json!({"tags": ["family"], "safety": "safe"});
        let refusal = kid.send_form("POST", "/posts", values, &[("content", &png(seed))]);
        assert!(
            refusal
                .refused(403, "AuthError")
                .contains("Ask an administrator")
        );
        assert!(refusal.json()["otherPostId"].is_null());
    }
    assert_eq!(kid.find(""), NOTHING);
    assert_eq!(home.admin.find("work"), [1]);
}

#[test]
fn a_search_for_tags_counts_no_link_to_a_hidden_tag() {
    let home = Home::with_posts(&[&["family"], &["secret"]]);
    let links = [
        ("secret", "implications", "family"),
        ("family", "suggestions", "secret"),
    ];
    for (tag, kind, other) in links {
        home.admin
            .edit(&format!("/tag/{tag}"), json!({kind: [other]}))
            .ok();
    }
    let kid = home.user("kid", "viewer", "id:1");
    for query in ["implier-count:1", "suggestion-count:1", "suggests:sec*"] {
        let total =
            |client: &Client| client.get(&format!("/tags?query={query}")).ok()["total"].take();
        assert_eq!([total(&home.admin), total(&kid)], [1, 0], "{query}");
    }
}

#[test]
fn a_limit_adds_to_the_change_log_only_for_a_write_that_the_log_misses() {
    let home = Home::with_posts(&[&["cat"], &["dog"]]);
    home.pool("album", &[1]);
    let gran = home.user("gran", "viewer", "pool:album");
    let empty_rows =
        || (home.site).sql("SELECT count(*) FROM change WHERE post_id IS NULL AND tag_id IS NULL");
    let before = empty_rows();
    home.admin.edit("/post/1", json!({"tags": ["kitten"]})).ok();
    home.site.run(&["user", "limit", "--visitors"]).ok();
    assert_eq!((empty_rows(), gran.find("")), (before, vec![1]));
    home.admin.edit("/pool/1", json!({"posts": [2]})).ok();
    assert_eq!(gran.find(""), [2]);
}
