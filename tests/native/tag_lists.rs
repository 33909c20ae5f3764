use serde_json::json;

use crate::{Fixture, each};

impl Fixture {
    fn type_tags(&self, post: u32, tags: &[&str]) {
        self.native
            .post("/bulk-edits", json!({"ids": [post], "addTags": tags}))
            .ok();
    }
}

#[test]
fn twins_differ_in_separators_accents_number_order_or_by_a_slip() {
    let common: &[&str] = &[
        "long_hair",
        "cafe",
        "puppy",
        "box",
        "ada_lune",
        "landscape",
        "black_cat",
        "c++",
    ];
    let rare = [
        "longhair",
        "long-hair",
        "café",
        "puppies",
        "boxes",
        "lune_ada",
        "lanscape",
        "landscpae",
        "landsccape",
        "black_hat",
        "c",
        "1.5",
        "15",
        "page:1",
        "page:11",
        "o_o",
        "oo",
        "sea",
        "seas",
    ];
    let it = Fixture::with_posts(&[common, common, common, common, common, &rare]);
    it.type_tags(1, &["character:milo", "artist:milo"]);
    it.api
        .edit("/tag/seas", json!({"implications": ["sea"]}))
        .ok();
    let pairs = |query: &str| {
        let found = it.native.get(&format!("/tags/twins?query={query}")).ok();
        let pairs = found["results"].as_array().unwrap().iter();
        let mut pairs = Vec::from_iter(
            pairs.map(|it| format!("{}>{}", it["tag"]["names"][0], it["into"]["names"][0])),
        );
        pairs.sort();
        pairs.join(" ").replace('"', "")
    };
    assert_eq!(
        pairs(""),
        "boxes>box café>cafe landsccape>landscape landscpae>landscape lanscape>landscape \
         long-hair>long_hair longhair>long_hair lune_ada>ada_lune puppies>puppy"
    );
    assert_eq!(pairs("pup*"), "puppies>puppy");
}

#[test]
fn a_cover_is_the_newest_of_the_safest_posts_that_no_other_tag_shows() {
    let it = Fixture::with_posts(&[&["a", "b"], &["a", "b"], &["a", "b", "c"]]);
    it.api.edit("/post/3", json!({"safety": "unsafe"})).ok();
    it.native.post("/tags", json!({"names": ["d"]})).ok();
    let found = it.native.get("/tags/covers").ok()["results"].take();
    let covers = [0, 1, 2, 3].map(|at| found[at]["cover"]["id"].as_u64());
    assert_eq!(covers, [Some(2), Some(1), Some(3), None]);
}

#[test]
fn each_category_has_its_own_commonest_tags() {
    let it = Fixture::with_posts(&[&["a", "b"], &["a", "b"], &["a"]]);
    it.type_tags(1, &["artist:ada", "artist:bo"]);
    it.type_tags(2, &["artist:bo"]);
    let found = it.native.get("/posts/tags/by-category?limit=1").ok();
    assert_eq!(each(&found["results"], "/name"), json!(["bo", "a"]));
}

#[test]
fn a_posts_page_counts_what_a_search_for_each_tag_finds() {
    let it = Fixture::with_posts(&[&["animal", "cat"], &["cat"], &["cat"]]);
    it.api
        .edit("/tag/cat", json!({"implications": ["animal"]}))
        .ok();
    assert_eq!(
        it.native.get("/post/1").ok()["tagPostCounts"],
        json!([3, 3])
    );
    let roots = it.native.get("/tags?query=implier-count:1").ok();
    assert_eq!(each(&roots["results"], "/names/0"), json!(["animal"]));
}

#[test]
fn numbered_tags_sort_in_natural_order() {
    let it = Fixture::with_posts(&[
        &["page:10", "part:2"],
        &["page:2", "part:2"],
        &[],
        &["page:010", "part:1"],
        &["page:2b", "page:30", "part:2"],
    ]);
    assert_eq!(it.api.find("sort:page"), [2, 5, 4, 1, 3]);
    assert_eq!(it.api.find("sort:tag:PAGE,desc"), [4, 1, 5, 2, 3]);
    assert_eq!(it.api.find("sort:tag:part sort:page"), [4, 2, 5, 1, 3]);
    assert_eq!(it.api.find("sort:chapter"), [5, 4, 3, 2, 1]);
    it.add_category("scene");
    it.type_tags(1, &["scene:9"]);
    it.type_tags(3, &["scene:11"]);
    assert_eq!(it.api.find("sort:scene"), [1, 3, 5, 4, 2]);
}
