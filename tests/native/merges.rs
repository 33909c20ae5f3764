use serde_json::{Value, json};

use crate::{Fixture, each};

impl Fixture {
    fn merge(&self, kind: &str, merge: Value) -> Value {
        self.native.post(&format!("/{kind}/merge"), merge).ok()
    }

    fn settle(&self, [first, second]: [u32; 2], verdict: &str) -> Value {
        let review = json!({"first": first, "second": second, "verdict": verdict});
        self.native.post("/duplicates/verdict", review).ok()
    }

    /// A booru resource, less what any edit changes.
    pub fn unversioned(&self, path: &str) -> Value {
        fn strip(value: &mut Value) {
            if let Some(fields) = value.as_object_mut() {
                fields.retain(|name, _| !["version", "lastEditTime"].contains(&name.as_str()));
                fields.values_mut().for_each(strip);
            }
            value.as_array_mut().into_iter().flatten().for_each(strip);
        }
        let mut resource = self.api.get(path).ok();
        strip(&mut resource);
        resource
    }

    fn comments_on(&self, post: u32) -> Value {
        each(
            &self.api.get(&format!("/post/{post}")).ok()["comments"],
            "/text",
        )
    }

    fn alternates_of(&self, post: u32) -> Value {
        each(
            &self.native.get(&format!("/post/{post}")).ok()["alternates"],
            "/id",
        )
    }
}

/// Posts 1 and 2 have one of everything each, but only post 1 has a favourite, a relation and a pool.
fn two_full_posts() -> Fixture {
    let it = Fixture::with_posts(&[&["one", "both"], &["two", "both"], &[], &[]]);
    for (post, name, safety) in [(1, "one", "unsafe"), (2, "two", "safe")] {
        let note = json!({"polygon": [[0.1, 0.1], [1.0 / 3.0, 0.1], [0.2, 0.7]], "text": name});
        let change = json!({
            "description": name, "source": format!("{name}\nshared"), "notes": [note], "safety": safety,
        });
        it.api.edit(&format!("/post/{post}"), change).ok();
        it.api
            .post("/comments", json!({"postId": post, "text": name}))
            .ok();
    }
    it.api.edit("/post/1", json!({"relations": [3]})).ok();
    it.api.post("/post/1/favorite", json!({})).ok();
    it.add_pool(&[3, 1, 4]);
    it
}

#[test]
fn merge_and_keep_lose_nothing_and_are_undone_exactly() {
    let it = two_full_posts();
    let before = it.unversioned("/posts");
    let ways: [&dyn Fn() -> Value; 3] = [
        &|| it.merge("posts", json!({"remove": 1, "into": 2})),
        &|| it.merge("posts", json!({"remove": 1, "into": 2, "takeFile": true})),
        &|| it.settle([2, 1], "better"),
    ];
    for (way, file) in ways.into_iter().zip([2, 1, 2]) {
        let edit = way();
        let post = it.api.get("/post/2").ok();
        assert_eq!(post["description"], "two\n\none");
        assert_eq!(post["source"], "two\nshared\none");
        assert_eq!(
            (&post["safety"], &post["ownFavorite"]),
            (&json!("unsafe"), &json!(true))
        );
        assert_eq!(each(&post["notes"], "/text"), json!(["two", "one"]));
        assert_eq!(each(&post["relations"], "/id"), json!([3]));
        assert_eq!(it.tags_on(2), json!(["both", "one", "two"]));
        assert_eq!(it.comments_on(2), json!(["one", "two"]));
        assert_eq!(it.pool_posts(), json!([3, 2, 4]));
        assert_eq!(it.file_of(2), crate::support::png(file));

        assert_eq!(it.undo(&edit), (2, true));
        assert_eq!(it.unversioned("/posts"), before);
        assert_eq!(it.pool_posts(), json!([3, 1, 4]));
    }
    it.site.run(&["check", "--deep"]).ok();
}

#[test]
fn a_restored_loser_has_its_comments_and_its_place_again() {
    let it = two_full_posts();
    it.api.upload(&crate::support::png(5), &[]);
    for order in [[1, 2], [2, 1]] {
        it.settle([2, 1], "better");
        it.merge("posts", json!({"remove": 2, "into": 5}));
        for post in order {
            it.native
                .post("/trash/restore", json!({"ids": [post]}))
                .ok();
        }
        let comments = [1, 2, 5].map(|post| it.comments_on(post));
        assert_eq!(comments, [json!(["one"]), json!(["two"]), json!([])]);
        assert_eq!(it.pool_posts()[1], 1);
        it.api.edit("/pool/1", json!({"posts": [3, 1, 4]})).ok();
    }
}

#[test]
fn undoing_a_merge_spares_later_work_and_what_has_nowhere_to_go() {
    let it = two_full_posts();
    let edit = it.merge("posts", json!({"remove": 1, "into": 2}));
    it.api.edit("/post/2", json!({"description": "mine"})).ok();
    assert_eq!(it.undo(&edit), (2, false));
    let post = it.api.get("/post/2").ok();
    assert_eq!(
        (&post["description"], &post["safety"]),
        (&json!("mine"), &json!("safe"))
    );

    let edit = it.settle([2, 1], "better");
    it.empty_trash(json!({}));
    let merged = it.api.get("/post/2").ok();
    assert_eq!(it.undo(&edit), (0, false));
    assert_eq!(it.api.get("/post/2").ok(), merged);
}

#[test]
fn decisions_on_pairs_are_undone_in_turn() {
    let it = Fixture::with_posts(&[&[], &[], &[], &[]]);
    let edits = [
        it.settle([1, 2], "alternates"),
        it.settle([3, 4], "unrelated"),
        it.settle([3, 2], "alternates"),
    ];
    assert_eq!(it.alternates_of(1), json!([2, 3]));
    assert_eq!(it.api.find("relation-count:1"), [3, 1]);
    assert_eq!(it.undo(&edits[2]), (2, true));
    assert_eq!(
        [it.alternates_of(1), it.alternates_of(3)],
        [json!([2]), json!([])]
    );
    assert_eq!([it.undo(&edits[1]), it.undo(&edits[0])], [(2, true); 2]);
    assert_eq!(it.alternates_of(1), json!([]));
    assert_eq!(it.api.find("relation-count:0"), [4, 3, 2, 1]);
}

#[test]
fn merged_tags_keep_both_descriptions_and_are_undone_exactly() {
    let it = Fixture::with_posts(&[&["kitten", "litter"], &["cat", "kitten"], &["cat"]]);
    let kitten = json!({
        "names": ["kitten", "kitty"], "description": "Young.", "implications": ["cat", "pet"],
    });
    it.api.edit("/tag/kitten", kitten).ok();
    it.api
        .edit("/tag/cat", json!({"description": "Purrs."}))
        .ok();
    it.api
        .edit("/tag/litter", json!({"suggestions": ["kitten"]}))
        .ok();
    let tagged = it.bulk(1, json!({"ids": [3], "addTags": ["kitten"]}));
    let all = || {
        [
            it.unversioned("/tags?query=sort:name"),
            it.unversioned("/posts"),
        ]
    };
    let before = all();

    let edit = it.merge(
        "tags",
        json!({"remove": "kitten", "into": "cat", "keepNames": true}),
    );
    let cat = it.api.get("/tag/cat").ok();
    assert_eq!(cat["description"], "Purrs.\n\nYoung.");
    assert_eq!(
        (&cat["names"], &cat["usages"]),
        (&json!(["cat", "kitten", "kitty"]), &json!(3))
    );
    assert_eq!(it.undo(&edit), (2, true));
    assert_eq!(all(), before);
    assert_eq!(it.undo(&tagged), (1, true));

    let edit = it.merge("tags", json!({"remove": "litter", "into": "cat"}));
    it.bulk(1, json!({"ids": [3], "addTags": ["litter"]}));
    assert_eq!(it.undo(&edit), (0, false));
    assert_eq!(it.api.find("cat"), [3, 2, 1]);
}

#[test]
fn merged_pools_keep_both_descriptions_and_are_undone_exactly() {
    let it = Fixture::with_posts(&[&[], &[], &[]]);
    for (name, posts) in [("first", [1, 2]), ("second", [3, 2])] {
        let pool =
            json!({"names": [name], "category": "default", "description": name, "posts": posts});
        it.api.post("/pool", pool).ok();
    }
    let before = it.unversioned("/pools?query=sort:name");
    let tab = json!({"name": "Tab", "query": "pool:2"});
    it.native.post("/saved-searches", tab).ok();
    let edit = it.merge("pools", json!({"remove": 2, "into": 1, "keepNames": true}));
    let pool = it.api.get("/pool/1").ok();
    assert_eq!(pool["description"], "first\n\nsecond");
    assert_eq!(pool["names"], json!(["first", "second"]));
    assert_eq!(it.pool_posts(), json!([1, 2, 3]));
    assert_eq!(it.undo(&edit), (2, true));
    assert_eq!(it.unversioned("/pools?query=sort:name"), before);
    assert_eq!(
        it.native.get("/saved-searches").ok()["results"][0]["query"],
        "pool:2"
    );
}

#[test]
fn nothing_is_merged_with_itself() {
    let it = Fixture::with_posts(&[&["cat"]]);
    it.add_pool(&[1]);
    for (kind, key) in [
        ("posts", json!(1)),
        ("tags", json!("cat")),
        ("pools", json!(1)),
    ] {
        let merge = json!({"remove": key, "into": key});
        let reply = it.native.post(&format!("/{kind}/merge"), merge);
        assert!(reply.text().contains("merged with itself"), "{reply:?}");
    }
    assert_eq!(it.api.find("cat pool:1"), [1]);
}
