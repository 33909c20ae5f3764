use serde_json::{Value, json};

use crate::{Fixture, each, support::png};

impl Fixture {
    /// Undoes an edit, and gives how many changed back and whether that was all.
    #[track_caller]
    pub fn undo(&self, edit: &Value) -> (u64, bool) {
        let path = format!("/bulk-edit/{}/undo", edit["id"]);
        let reply = self.native.post(&path, json!({})).ok();
        (reply["count"].as_u64().unwrap(), reply["complete"] == true)
    }

    pub fn file_of(&self, post: u32) -> Vec<u8> {
        let post = self.api.get(&format!("/post/{post}")).ok();
        self.api.fetch(&post["contentUrl"]).body
    }

    pub fn empty_trash(&self, chosen: Value) -> Value {
        self.native.post("/trash/empty", chosen).ok()
    }

    fn replace(&self, post: u32, bytes: &[u8]) -> Value {
        let upload = self
            .api
            .send_form("POST", "/uploads", json!({}), &[("content", bytes)]);
        let file = json!({"contentToken": upload.ok()["token"]});
        self.native.put(&format!("/post/{post}/file"), file).ok()
    }

    fn replaced_files(&self) -> Value {
        self.native.get("/trash/replaced-files").ok()["results"].take()
    }
}

#[test]
fn an_edit_is_undone_after_the_server_was_killed() {
    let mut it = Fixture::with_posts(&[&["cat"], &["cat"]]);
    let edit = it.bulk(2, json!({"query": "", "addTags": ["new"], "trash": true}));
    it.server.stop_with(crate::support::Signal::KILL);
    it.server = it.site.serve(&["--public"]);
    it.api = it.server.api().as_user("admin");
    it.native = it.api.at("/native");
    assert_eq!(it.undo(&edit), (2, true));
    assert_eq!(it.api.find("cat -new"), [2, 1]);
}

#[test]
fn each_user_keeps_their_last_two_hundred_edits() {
    let it = Fixture::with_posts(&[&[]]);
    let regular = it.user("regular");
    let theirs = regular.post("/bulk-edits", json!({"ids": [1], "addTags": ["new"]}));
    let archive = |n: u32| it.bulk(1, json!({"ids": [1], "inbox": n % 2 == 1}));
    let edits = Vec::from_iter((0..201).map(archive));
    let path = |edit: &Value| format!("/bulk-edit/{}/undo", edit["id"]);
    it.native
        .post(&path(&edits[0]), json!({}))
        .refused(404, "NotFoundError");
    it.undo(&edits[1]);
    assert_eq!(
        regular.post(&path(&theirs.ok()), json!({})).ok()["count"],
        1
    );
}

#[test]
fn undo_counts_only_what_came_back() {
    let it = Fixture::with_posts(&[&[], &[], &[]]);
    let tagged = it.bulk(2, json!({"ids": [1, 2], "addTags": ["new"]}));
    let trashed = it.bulk(2, json!({"ids": "1 2", "trash": true}));
    let lost = it.bulk(1, json!({"ids": [3], "trash": true}));
    it.empty_trash(json!({"ids": [2, 3]}));
    assert_eq!(it.undo(&lost), (0, false));
    assert_eq!(it.undo(&trashed), (1, false));
    assert_eq!(it.undo(&tagged), (1, false));
    assert_eq!(it.api.find("-new"), [1]);
}

#[test]
fn a_restore_is_undone_and_then_the_trashing_before_it() {
    let it = Fixture::with_posts(&[&[], &[]]);
    let trashed = it.bulk(1, json!({"ids": [1], "trash": true}));
    let restored = it
        .native
        .post("/trash/restore", json!({"ids": [1, 2]}))
        .ok();
    assert_eq!(it.undo(&restored), (1, true));
    assert_eq!(it.api.find(""), [2]);
    assert_eq!(it.undo(&trashed), (1, true));
    assert_eq!(it.api.find(""), [2, 1]);
}

#[test]
fn replacements_are_undone_in_turn_while_the_trash_keeps_their_files() {
    let it = Fixture::with_posts(&[&[]]);
    assert_eq!(it.replace(1, &png(1))["count"], 0);
    let edits = [2, 3, 4].map(|seed| it.replace(1, &png(seed)));
    let first = &it.replaced_files()[2];
    let deleted = it.empty_trash(json!({"replacedFiles": [first["id"], 99]}));
    assert_eq!(deleted, json!({"count": 0, "fileCount": 1}));
    assert_eq!(it.native.fetch(&first["contentUrl"]).status, 404);

    assert_eq!([it.undo(&edits[2]), it.undo(&edits[1])], [(1, true); 2]);
    assert_eq!(it.undo(&edits[0]), (0, false));
    assert_eq!(it.file_of(1), png(2));
    it.site.run(&["check", "--deep"]).ok();
}

#[test]
fn replacing_by_a_trashed_posts_file_is_undone_for_both() {
    let it = Fixture::with_posts(&[&[], &[]]);
    it.api.remove("/post/2").ok();
    let edit = it.replace(1, &png(2));
    assert_eq!(it.undo(&edit), (1, true));
    it.native.post("/trash/restore", json!({})).ok();
    assert_eq!([it.file_of(1), it.file_of(2)], [png(1), png(2)]);
}

#[test]
fn a_replaced_file_is_shown_and_put_back_to_its_own_post_only() {
    let it = Fixture::with_posts(&[&[], &[]]);
    let old_url = it.api.get("/post/1").ok()["contentUrl"].take();
    it.replace(1, &png(3));
    it.api.remove("/post/2").ok();
    let files = it.replaced_files();
    assert_eq!(each(&files, "/post/id"), json!([1]));
    assert_eq!(it.native.get("/post/1").ok()["replacedFiles"], files);
    assert_eq!(
        it.user("regular").get("/post/1").ok()["replacedFiles"],
        json!([])
    );
    assert_eq!(it.native.fetch(&files[0]["contentUrl"]).body, png(1));
    assert_eq!(
        it.native.fetch(&files[0]["post"]["thumbnailUrl"]).status,
        200
    );
    assert_eq!(it.native.fetch(&old_url).status, 404);

    // Naming files alone spares the posts.
    it.empty_trash(json!({"replacedFiles": []}));
    assert_eq!(it.native.post("/trash/restore", json!({})).ok()["count"], 1);
    let earlier = json!({"replacedFile": files[0]["id"]});
    assert_eq!(it.native.put("/post/2/file", earlier.clone()).status, 404);
    it.native.put("/post/1/file", earlier).ok();
    assert_eq!(it.file_of(1), png(1));
    assert_eq!(
        it.native.fetch(&it.replaced_files()[0]["contentUrl"]).body,
        png(3)
    );
}
