use serde_json::{Value, json};

use crate::{
    app::{App, Hydrus, MY_TAGS},
    support::png,
};

fn current(app: &App, hash: &str) -> Value {
    app.metadata(hash)["tags"][MY_TAGS]["storage_tags"]["0"].take()
}

fn delete(app: &App, hash: &str, tag: &str) {
    let body = json!({"hash": hash, "service_keys_to_actions_to_tags": {MY_TAGS: {"1": [tag]}}});
    app.post("/add_tags/add_tags", body).ok();
}

fn may_search(key: &Hydrus, tag: &str) -> bool {
    key.get("/get_files/search_files", json!({"tags": [tag]}))
        .status
        == 200
}

#[test]
fn one_tag_is_read_back_and_found_in_the_namespace_in_which_it_was_written() {
    let app = App::start();
    let first = app.add(&png(1), &["artist:ada lune"]);
    let second = app.add(&png(2), &["creator:ada lune", "creator:bo"]);
    let tags = app.booru.get("/tags?query=category:artist").ok();
    assert_eq!(
        (&tags["total"], &tags["results"][0]["usages"]),
        (&json!(2), &json!(2))
    );
    assert_eq!(current(&app, &first), json!(["artist:ada lune"]));
    assert_eq!(
        current(&app, &second),
        json!(["creator:ada lune", "creator:bo"])
    );
    for tag in [
        "creator:ada lune",
        "artist:ada lune",
        "creator:ada*",
        "system:number of creator tags > 0",
    ] {
        assert_eq!(app.search(json!([tag])), [1, 2], "{tag}");
    }
    assert_eq!(app.search(json!(["artist:bo"])), [2]);
    let offered = app
        .get("/add_tags/search_tags", json!({"search": "creator:ad"}))
        .ok();
    assert_eq!(
        offered["tags"],
        json!([{"value": "creator:ada lune", "count": 2}])
    );

    app.tag(&second, &["artist:ada lune"]);
    assert_eq!(
        current(&app, &second),
        json!(["artist:ada lune", "creator:ada lune", "creator:bo"])
    );
    delete(&app, &second, "creator:ada lune");
    assert_eq!(
        current(&app, &second),
        json!(["artist:ada lune", "creator:bo"])
    );
    delete(&app, &second, "artist:ada lune");
    assert_eq!(app.booru.find("ada_lune"), [1]);
}

#[test]
fn merging_categories_heals_split_tags_and_apps_read_what_they_did_before() {
    let app = App::start();
    let first = app.add(&png(1), &["artist:ada lune"]);
    app.booru
        .post(
            "/tag-categories",
            json!({"name": "circle", "color": "red", "order": 9}),
        )
        .ok();
    let second = app.add(&png(2), &["circle:ada lune", "circle:bo"]);
    let third = app.add(&png(3), &["circle:ada lune", "artist:ada lune"]);
    let read = || [&first, &second, &third].map(|hash| current(&app, hash));
    let (before, native) = (read(), app.native());
    assert_eq!(app.booru.find("ada_lune"), [3, 1]);

    let merge = json!({"remove": "circle", "into": "artist"});
    let edit = native.post("/tag-categories/merge", merge.clone()).ok();
    assert_eq!(
        app.booru.get("/tag/ada_lune").ok()["names"],
        json!(["ada_lune"])
    );
    assert_eq!(app.booru.get("/tag/bo").ok()["category"], "artist");
    assert_eq!(app.booru.find("circle:ada_lune"), [3, 2, 1]);
    assert_eq!(app.search(json!(["circle:ada lune"])), [1, 2, 3]);
    assert_eq!(read(), before);

    let undone = native.post(&format!("/bulk-edit/{}/undo", edit["id"]), json!({}));
    assert_eq!(undone.ok()["complete"], true);
    assert_eq!(app.booru.get("/tag/bo").ok()["category"], "circle");
    assert_eq!(app.search(json!(["circle:ada lune"])), [2, 3]);
    assert_eq!(read(), before);

    native.post("/tag-categories/merge", merge).ok();
    let later = app.add(&png(4), &["circle:cy"]);
    assert_eq!(app.booru.get("/tag/cy").ok()["category"], "artist");
    assert_eq!(current(&app, &later), json!(["circle:cy"]));
}

#[test]
fn a_keys_allowed_and_blocked_tags_follow_renames_moves_and_merges() {
    let app = App::start();
    app.add(&png(1), &["cat", "dog", "studio:north", "artist:ada"]);
    let child = app.key("child", &["--allow-tag", "cat", "--allow-tag", "studio:*"]);
    let guest = app.key(
        "guest",
        &["--block-tag", "cat", "--block-tag", "creator:ada"],
    );
    let is_for_the_child_alone = |tag| may_search(&child, tag) && !may_search(&guest, tag);
    assert!(!may_search(&guest, "artist:ada"));

    app.booru
        .edit("/tag/cat", json!({"names": ["house_cat", "puss"]}))
        .ok();
    assert!(is_for_the_child_alone("house cat") && is_for_the_child_alone("puss"));
    assert!(!may_search(&child, "cat"));
    app.booru
        .edit("/tag/house_cat", json!({"category": "artist"}))
        .ok();
    assert!(is_for_the_child_alone("artist:house cat"));
    app.booru
        .edit("/tag-category/studio", json!({"name": "house"}))
        .ok();
    assert!(may_search(&child, "house:north"));

    let native = app.native();
    let edit = native
        .post("/tags/merge", json!({"remove": "house_cat", "into": "dog"}))
        .ok();
    assert!(is_for_the_child_alone("dog"));
    native
        .post(&format!("/bulk-edit/{}/undo", edit["id"]), json!({}))
        .ok();
    assert!(is_for_the_child_alone("artist:house cat") && !may_search(&child, "dog"));
}
