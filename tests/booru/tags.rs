use std::thread;

use serde_json::json;

use crate::{
    each,
    support::{ODD_NAMES, Site, encode, png},
};

#[test]
fn odd_names_can_be_created_fetched_searched_renamed_and_deleted() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(0), &["plain"]);
    for (prefix, seed) in [("/api", 100), ("/oxibooru/api", 200)] {
        let admin = admin.at(prefix);
        for ((name, escaped), seed) in ODD_NAMES.into_iter().zip(seed..) {
            admin
                .post("/tags", json!({"names": [name], "category": "default"}))
                .ok();
            let id = admin.upload(&png(seed), &[name])["id"].as_u64().unwrap();
            let path = format!("/tag/{}", encode(name));
            assert_eq!(admin.get(&path).ok()["names"], json!([name]));
            assert_eq!(admin.find(escaped), [id], "{escaped}");
            let renamed = format!("{name}{name}");
            admin.edit(&path, json!({"names": [renamed]})).ok();
            assert_eq!(admin.get(&path).status, 404);
            admin.remove(&format!("/tag/{}", encode(&renamed))).ok();
            assert_eq!(admin.get(&format!("/post/{id}")).ok()["tags"], json!([]));
        }
    }
}

#[test]
fn a_slash_that_a_proxy_decoded_is_still_part_of_the_name() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["fate/zero"]);
    assert_eq!(admin.get("/tag/fate/zero").ok()["usages"], 1);
}

#[test]
fn dots_and_control_characters_are_refused_with_the_reason() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for (name, reason) in [
        (".", "URLs"),
        ("..", "URLs"),
        ("a\u{0}b", "control"),
        ("a\u{7f}", "control"),
        ("a\u{3000}b", "space"),
        ("", "empty"),
    ] {
        let reply = admin.post("/tags", json!({"names": [name], "category": "default"}));
        assert!(
            reply.refused(400, "InvalidTagNameError").contains(reason),
            "{reply:?}"
        );
    }
}

#[test]
fn names_are_one_tag_in_any_letter_case_or_composition() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let post = admin.upload(&png(1), &["КОТ", "кот", "cafe\u{301}", "CAFÉ"]);
    assert_eq!(each(&post["tags"], "/names"), json!([["café"], ["КОТ"]]));
    assert_eq!(admin.find("кОт"), [1]);
    let renamed = admin.edit(
        &format!("/tag/{}", encode("кот")),
        json!({"names": ["Кот", "КОТ"]}),
    );
    assert_eq!(renamed.ok()["names"], json!(["Кот"]));
}

#[test]
fn twenty_uploads_at_once_make_their_shared_tag_once() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    thread::scope(|scope| {
        for seed in 0..20 {
            let admin = &admin;
            scope.spawn(move || admin.upload(&png(seed), &["shared"]));
        }
    });
    assert_eq!(
        each(&admin.get("/tags").ok()["results"], "/usages"),
        json!([20])
    );
}

#[test]
fn a_list_of_absent_tags_finds_nothing() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["cat"]);
    assert_eq!(admin.find("absent1,absent2"), [0; 0]);
    assert_eq!(admin.find("-absent1,absent2"), [1]);
}

#[test]
fn an_implication_is_followed_in_searches_and_never_copied() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["cat"]);
    admin
        .edit("/tag/cat", json!({"implications": ["mammal"]}))
        .ok();
    admin
        .edit("/tag/mammal", json!({"implications": ["animal"]}))
        .ok();
    assert_eq!(admin.find("animal"), [1]);
    assert_eq!(
        each(&admin.get("/post/1").ok()["tags"], "/names/0"),
        json!(["cat"])
    );
    admin.edit("/tag/cat", json!({"implications": []})).ok();
    assert_eq!(admin.find("animal"), [0; 0]);
}

#[test]
fn an_edit_or_a_merge_that_would_close_a_cycle_is_refused() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin
        .post(
            "/tags",
            json!({"names": ["b"], "category": "default", "implications": ["c"]}),
        )
        .ok();
    admin
        .post(
            "/tags",
            json!({"names": ["a"], "category": "default", "implications": ["b"]}),
        )
        .ok();
    admin
        .edit("/tag/c", json!({"implications": ["a"]}))
        .refused(400, "InvalidTagRelationError");
    let merge = json!({"remove": "a", "removeVersion": 1, "mergeTo": "c", "mergeToVersion": 1});
    admin
        .post("/tag-merge", merge)
        .refused(400, "InvalidTagRelationError");
    assert_eq!(admin.get("/tags").ok()["total"], 3);
    // Suggestions may well be mutual.
    admin.edit("/tag/a", json!({"suggestions": ["c"]})).ok();
    admin.edit("/tag/c", json!({"suggestions": ["a"]})).ok();
}

#[test]
fn a_merge_moves_posts_and_links_and_only_oxibooru_keeps_the_names() {
    for (prefix, names) in [
        ("/api", json!(["cat"])),
        ("/oxibooru/api", json!(["cat", "kitty", "neko"])),
    ] {
        let site = Site::new();
        let (_server, admin) = site.serve_with_admin();
        let admin = admin.at(prefix);
        let kitty = json!({"names": ["kitty", "neko"], "category": "default", "implications": ["pet", "cat"], "suggestions": ["paw"]});
        admin.post("/tags", kitty).ok();
        admin
            .post(
                "/tags",
                json!({"names": ["tabby"], "category": "default", "implications": ["kitty"]}),
            )
            .ok();
        admin.upload(&png(1), &["kitty"]);
        admin.upload(&png(2), &["kitty", "cat"]);
        let merge = json!({
            "remove": "neko", "removeVersion": admin.version("/tag/kitty"),
            "mergeTo": "cat", "mergeToVersion": admin.version("/tag/cat"),
        });
        let cat = admin.post("/tag-merge", merge).ok();
        assert_eq!((&cat["names"], &cat["usages"]), (&names, &json!(2)));
        assert_eq!(each(&cat["implications"], "/names/0"), json!(["pet"]));
        assert_eq!(each(&cat["suggestions"], "/names/0"), json!(["paw"]));
        assert_eq!(
            each(&admin.get("/tag/tabby").ok()["implications"], "/names/0"),
            json!(["cat"])
        );
        assert_eq!(admin.get("/tag-category/default").ok()["usages"], 4);
    }
}

#[test]
fn a_tag_can_be_sent_back_whole_as_it_was_read() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let mut tag = admin
        .post(
            "/tags",
            json!({"names": ["cat"], "category": "default", "implications": ["pet"]}),
        )
        .ok();
    tag["names"] = json!(["cat", "kitty"]);
    let updated = admin.put("/tag/cat", tag.clone()).ok();
    for field in ["names", "description", "implications", "creationTime"] {
        assert_eq!(updated[field], tag[field]);
    }
}

#[test]
fn posts_list_their_tags_by_category_order_and_follow_a_renamed_category() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin
        .post(
            "/tag-categories",
            json!({"name": "who", "color": "red", "order": 0}),
        )
        .ok();
    admin
        .post("/tags", json!({"names": ["zed"], "category": "who"}))
        .ok();
    admin.upload(&png(1), &["bee", "zed", "ant"]);
    admin
        .edit("/tag-category/who", json!({"name": "artist"}))
        .ok();
    let tags = &admin.get("/post/1").ok()["tags"];
    assert_eq!(each(tags, "/names/0"), json!(["zed", "ant", "bee"]));
    assert_eq!(tags[0]["category"], "artist");
}

#[test]
fn oxibooru_moves_the_members_of_a_deleted_category_and_counts_them_once() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for (kind, create, refusal) in [
        ("tag", "/tags", "TagCategoryIsInUseError"),
        ("pool", "/pool", "PoolCategoryIsInUseError"),
    ] {
        let path = format!("/{kind}-category/old");
        admin
            .post(
                &format!("/{kind}-categories"),
                json!({"name": "old", "color": "red"}),
            )
            .ok();
        admin
            .post(create, json!({"names": ["x"], "category": "old"}))
            .ok();
        admin.remove(&path).refused(400, refusal);
        admin.at("/oxibooru/api").remove(&path).ok();
        assert_eq!(
            admin.get(&format!("/{kind}-category/default")).ok()["usages"],
            1
        );
    }
}
