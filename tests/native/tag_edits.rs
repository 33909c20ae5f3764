use serde_json::{Value, json};

use crate::{Fixture, each, support::Response};

impl Fixture {
    fn edit_tags(&self, edit: Value) -> Response {
        self.native.post("/tags/edits", json!({"edits": [edit]}))
    }

    pub fn add_category(&self, name: &str) {
        let category = json!({"name": name, "color": "red", "order": 5});
        self.api.post("/tag-categories", category).ok();
    }

    /// All that there is to know of the tags.
    fn all_tags(&self) -> Value {
        let fields = "names,category,usages,description,implications,suggestions";
        self.api.get(&format!("/tags?fields={fields}")).ok()["results"].take()
    }
}

#[test]
fn each_edit_of_several_tags_is_undone_whole() {
    let it = Fixture::with_posts(&[&["cat", "kitty"], &["puss"], &["kitty", "animal"]]);
    it.add_category("species");
    let about =
        json!({"description": "Small.", "names": ["kitty", "kit"], "suggestions": ["animal"]});
    it.api.edit("/tag/kitty", about).ok();
    let before = it.all_tags();
    for (mut edit, query, found) in [
        (
            json!({"category": "species"}),
            "category:species",
            vec![3, 2, 1],
        ),
        (json!({"imply": ["animal"]}), "animal", vec![3, 2, 1]),
        (
            json!({"mergeInto": "cat", "keepNames": true}),
            "cat kit puss",
            vec![3, 2, 1],
        ),
        (json!({"delete": true}), "tag-count:0", vec![2]),
    ] {
        edit["tags"] = json!(["kitty", "puss"]);
        let done = it.edit_tags(edit).ok();
        assert_eq!((&done["count"], it.api.find(query)), (&json!(2), found));
        assert_eq!(it.undo(&done), (2, true));
        assert_eq!(it.all_tags(), before, "{query}");
    }
}

#[test]
fn an_edit_that_fails_for_one_tag_changes_none() {
    let it = Fixture::with_posts(&[&["cat", "dog", "animal"]]);
    it.edit_tags(json!({"tags": ["cat"], "imply": ["animal"]}))
        .ok();
    let before = it.all_tags();
    let cycle = it.edit_tags(json!({"tags": ["dog", "animal"], "imply": ["cat"]}));
    assert!(
        cycle.text().contains("`animal` cannot imply `cat`"),
        "{cycle:?}"
    );
    it.edit_tags(json!({"tags": ["dog", "none"], "delete": true}))
        .refused(404, "TagNotFoundError");
    assert_eq!(it.all_tags(), before);
}

#[test]
fn undo_takes_back_the_category_that_a_typed_prefix_gave() {
    let it = Fixture::with_posts(&[&["rose"], &[]]);
    for post in [1, 2] {
        let edit = json!({"ids": [post], "addTags": ["artist:rose"]});
        let done = it.native.post("/bulk-edits", edit).ok();
        assert_eq!(done["count"], 1);
        assert_eq!(it.api.get("/tag/rose").ok()["category"], "artist");
        assert_eq!(it.undo(&done), (1, true));
        assert_eq!(it.api.get("/tag/rose").ok()["category"], "default");
        assert_eq!(it.api.find("rose"), [1]);
    }
}

#[test]
fn merging_creator_into_artist_heals_the_tags_that_both_had() {
    let it = Fixture::with_posts(&[
        &["ada", "creator:milo"],
        &["creator:ada", "artist:milo", "milo"],
    ]);
    for (category, tags) in [
        ("artist", json!(["ada", "artist:milo"])),
        ("creator", json!(["creator:ada", "creator:milo"])),
        ("character", json!(["milo"])),
    ] {
        it.add_category(category);
        it.edit_tags(json!({"tags": tags, "category": category}))
            .ok();
    }
    let saved = json!({"name": "Ada", "query": "creator:ada category:creator"});
    it.native.post("/saved-searches", saved.clone()).ok();
    let query = || it.native.get("/saved-searches").ok()["results"][0]["query"].take();
    let before = it.all_tags();
    let merge = |remove, into| {
        it.native.post(
            "/tag-categories/merge",
            json!({"remove": remove, "into": into}),
        )
    };

    let done = merge("creator", "artist").ok();
    assert_eq!(
        each(&it.all_tags(), "/names/0"),
        json!(["ada", "artist:milo", "milo"])
    );
    assert_eq!(each(&it.all_tags(), "/usages"), json!([2, 2, 1]));
    assert_eq!(query(), "artist:ada category:artist");
    assert_eq!(it.undo(&done), (2, true));
    assert_eq!((it.all_tags(), query()), (before, saved["query"].clone()));

    assert!(
        merge("default", "artist")
            .text()
            .contains("is the default category")
    );
    assert!(merge("artist", "artist").text().contains("with itself"));
    merge("character", "default").ok();
    assert_eq!(it.api.get("/tag/milo").ok()["category"], "default");
}

#[test]
fn pool_categories_merge_too() {
    let it = Fixture::with_posts(&[]);
    it.api
        .post("/pool-categories", json!({"name": "comic", "color": "red"}))
        .ok();
    it.api
        .post("/pool", json!({"names": ["a"], "category": "comic"}))
        .ok();
    let merge = json!({"remove": "comic", "into": "default"});
    let done = it.native.post("/pool-categories/merge", merge).ok();
    assert_eq!(it.api.get("/pool/1").ok()["category"], "default");
    assert_eq!(it.undo(&done), (2, true));
    assert_eq!(it.api.get("/pool/1").ok()["category"], "comic");
}

#[test]
fn a_limit_holds_through_edits_of_tags_and_their_undoing() {
    let it = Fixture::with_posts(&[
        &["ada"],
        &["secret"],
        &["longhair"],
        &["long_hair", "secret"],
    ]);
    it.add_category("artist");
    it.add_category("circle");
    it.edit_tags(json!({"tags": ["ada"], "category": "artist"}))
        .ok();
    let child = it.user("regular");
    it.site
        .run(&["user", "limit", "regular", "( -creator:ada -secret )"])
        .ok();
    let seen = || child.get("/posts/ids").ok()["ids"].take();
    assert_eq!(seen(), json!([3]));
    assert_eq!(child.get("/tags/twins").ok()["total"], 0);
    assert_eq!(
        each(&child.get("/tags/covers").ok()["results"], "/cover/id"),
        json!([3])
    );

    let deleted = it
        .edit_tags(json!({"tags": ["secret"], "delete": true}))
        .ok();
    assert_eq!(seen(), json!([]));
    it.undo(&deleted);
    assert_eq!(seen(), json!([3]));
    let merge = json!({"remove": "artist", "into": "circle"});
    let merged = it.native.post("/tag-categories/merge", merge).ok();
    assert_eq!(seen(), json!([3]));
    it.undo(&merged);
    assert_eq!(seen(), json!([3]));
}
