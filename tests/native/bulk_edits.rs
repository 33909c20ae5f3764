use serde_json::{Value, json};

use crate::{
    Fixture, each,
    support::{Client, Response},
};

impl Fixture {
    /// Makes an edit that must change `count` posts.
    #[track_caller]
    pub fn bulk(&self, count: u32, edit: Value) -> Value {
        let reply = self.native.post("/bulk-edits", edit).ok();
        assert_eq!(reply["count"], count);
        reply
    }

    pub fn add_pool(&self, posts: &[u32]) {
        let pool = json!({"names": ["book"], "category": "default", "posts": posts});
        self.api.post("/pool", pool).ok();
    }

    pub fn pool_posts(&self) -> Value {
        each(&self.api.get("/pool/1").ok()["posts"], "/id")
    }
}

pub fn undo(client: &Client, edit: &Value) -> Response {
    client.post(&format!("/bulk-edit/{}/undo", edit["id"]), json!({}))
}

#[test]
fn undoing_tags_leaves_those_that_a_post_had() {
    let it = Fixture::with_posts(&[&["cat", "old"], &["cat", "new"], &["cat"], &["dog", "old"]]);
    let change = json!({"query": "cat", "except": [3], "addTags": ["new"], "removeTags": ["OLD", "unknown"]});
    let edit = it.bulk(1, change);
    assert_eq!(
        (it.api.find("new"), it.api.find("old")),
        (vec![2, 1], vec![4])
    );
    assert_eq!(undo(&it.native, &edit).ok()["count"], 1);
    assert_eq!(
        (it.api.find("new"), it.api.find("old")),
        (vec![2], vec![4, 1])
    );
    undo(&it.native, &edit).refused(404, "NotFoundError");
}

#[test]
fn a_changed_post_gets_a_version_and_history_as_in_a_single_edit() {
    let it = Fixture::with_posts(&[&["cat"], &["cat"], &["cat", "new"]]);
    it.bulk(1, json!({"ids": [1, 1, 3, 99], "addTags": ["new"]}));
    it.api.edit("/post/2", json!({"tags": ["cat", "new"]})).ok();
    it.bulk(1, json!({"ids": [1], "safety": "unsafe"}));
    it.api.edit("/post/2", json!({"safety": "unsafe"})).ok();
    let history = |post| {
        let query = format!("/snapshots?query=type:post+operation:modified+id:{post}");
        each(&it.api.get(&query).ok()["results"], "/data")
    };
    assert_eq!(history(1).as_array().unwrap().len(), 2);
    assert_eq!(history(1), history(2));
    assert_eq!(it.api.version("/post/1"), it.api.version("/post/2"));
    assert_eq!(
        (history(3), it.api.version("/post/3")),
        (json!([]), json!(1))
    );
}

#[test]
fn all_parts_of_one_edit_are_undone_together() {
    let it = Fixture::with_posts(&[&["cat"], &["cat"]]);
    it.add_pool(&[]);
    it.bulk(1, json!({"ids": [2], "safety": "sketchy", "inbox": false}));
    let before = it.native.get("/posts").ok();
    let change = json!({
        "query": "", "addTags": ["new"], "safety": "unsafe", "inbox": false, "addToPool": 1, "trash": true,
    });
    let edit = it.bulk(2, change);
    let trashed = it.native.get("/trash").ok()["results"].take();
    assert_eq!(each(&trashed, "/safety"), json!(["unsafe", "unsafe"]));
    assert_eq!(each(&trashed, "/inbox"), json!([false, false]));
    assert_eq!(undo(&it.native, &edit).ok()["count"], 2);
    assert_eq!(it.native.get("/posts").ok(), before);
    assert_eq!(it.pool_posts(), json!([]));
}

#[test]
fn posts_join_a_pool_in_the_order_given_and_return_to_their_places() {
    let it = Fixture::with_posts(&[&[], &[], &[], &[], &[]]);
    it.add_pool(&[2]);
    it.bulk(2, json!({"ids": [5, 2, 1], "addToPool": 1}));
    it.bulk(2, json!({"query": "sort:id,asc", "addToPool": 1}));
    assert_eq!(it.pool_posts(), json!([2, 5, 1, 3, 4]));
    let edit = it.bulk(2, json!({"ids": [2, 1], "removeFromPool": 1}));
    assert_eq!(it.pool_posts(), json!([5, 3, 4]));
    undo(&it.native, &edit).ok();
    assert_eq!(it.pool_posts(), json!([2, 5, 1, 3, 4]));
}

#[test]
fn undoing_keeps_later_changes_and_survives_deletions() {
    let it = Fixture::with_posts(&[&["old"], &["old"]]);
    it.add_pool(&[1, 2]);
    let change =
        json!({"query": "", "removeTags": ["old"], "removeFromPool": 1, "safety": "unsafe"});
    let edit = it.bulk(2, change);
    it.api.remove("/tag/old").ok();
    it.api.remove("/pool/1").ok();
    it.api.edit("/post/2", json!({"safety": "sketchy"})).ok();
    assert_eq!(undo(&it.native, &edit).ok()["count"], 1);
    let cards = it.native.get("/posts").ok()["results"].take();
    assert_eq!(each(&cards, "/safety"), json!(["sketchy", "safe"]));
    assert_eq!(it.tags_on(1), json!([]));
}

#[test]
fn several_posts_need_the_bulk_privilege_and_only_the_editor_undoes() {
    let it = Fixture::with_posts(&[&[], &[]]);
    let regular = it.user("regular");
    for edit in [
        json!({"ids": [1, 2], "addTags": ["new"]}),
        json!({"query": "id:1", "inbox": false}),
        json!({"ids": [1], "addTags": ["new"], "safety": "unsafe"}),
        json!({"ids": [1], "addToPool": 1}),
        json!({"ids": [1], "trash": true}),
    ] {
        regular.post("/bulk-edits", edit).refused(403, "AuthError");
    }
    let edit = regular
        .post("/bulk-edits", json!({"ids": [1], "addTags": ["new"]}))
        .ok();
    undo(&it.native, &edit).refused(404, "NotFoundError");
    it.api
        .edit("/user/regular", json!({"rank": "restricted"}))
        .ok();
    undo(&regular, &edit).refused(403, "AuthError");
    it.api
        .edit("/user/regular", json!({"rank": "regular"}))
        .ok();
    undo(&regular, &edit).ok();
    assert_eq!(it.tags_on(1), json!([]));
}

#[test]
#[rustfmt::skip]
fn a_refused_edit_changes_nothing() {
    let it = Fixture::with_posts(&[&["cat"]]);
    for (edit, status, name) in [
        (json!({"addTags": ["new"]}), 400, "InvalidParameterError"),
        (json!({"ids": [1], "query": "", "addTags": ["new"]}), 400, "InvalidParameterError"),
        (json!({"ids": "1 x", "addTags": ["new"]}), 400, "InvalidParameterError"),
        (json!({"ids": [1]}), 400, "MissingRequiredParameterError"),
        (json!({"ids": [1], "addTag": ["new"]}), 400, "InvalidParameterError"),
        (json!({"ids": [1], "addTags": ["new", "two words"]}), 400, "InvalidTagNameError"),
        (json!({"ids": [1], "addTags": ["new"], "removeTags": ["NEW"]}), 400, "InvalidParameterError"),
        (json!({"ids": [1], "addTags": ["new"], "addToPool": 7}), 404, "PoolNotFoundError"),
        (json!({"ids": [7], "addTags": ["new"]}), 404, "PostNotFoundError"),
        (json!({"query": "colour:red", "addTags": ["new"]}), 400, "SearchError"),
    ] {
        it.native.post("/bulk-edits", edit).refused(status, name);
    }
    assert_eq!(it.tags_on(1), json!(["cat"]));
    it.api.get("/tag/new").refused(404, "TagNotFoundError");
}
