use serde_json::json;

use crate::{Fixture, each};

fn with_trash() -> Fixture {
    let it = Fixture::with_posts(&[&["cat"], &["cat"], &["cat"], &["cat"]]);
    for post in [2, 3, 1] {
        it.api.remove(&format!("/post/{post}")).ok();
    }
    it
}

#[test]
fn the_trash_shows_the_last_deleted_first_with_thumbnails() {
    let it = with_trash();
    let page = it.native.get("/trash?limit=2").ok();
    assert_eq!((&page["total"], &page["keepDays"]), (&json!(3), &json!(30)));
    assert_eq!(each(&page["results"], "/id"), json!([1, 3]));
    assert_eq!(it.native.get("/trash/ids").ok()["ids"], json!([1, 3, 2]));
    assert_eq!(page["results"][0]["tags"], json!(["cat"]));
    assert_eq!(
        it.native.fetch(&page["results"][0]["thumbnailUrl"]).status,
        200
    );
}

#[test]
fn chosen_posts_or_all_are_restored() {
    let it = with_trash();
    let restore = |body| it.native.post("/trash/restore", body).ok()["count"].take();
    assert_eq!(restore(json!({"ids": []})), 0);
    assert_eq!(restore(json!({"ids": [3, 3, 4, 99]})), 1);
    assert_eq!(it.api.find("cat"), [4, 3]);
    assert_eq!(restore(json!({})), 2);
    assert_eq!(it.api.find("cat"), [4, 3, 2, 1]);
}

#[test]
fn emptying_removes_the_files_of_trashed_posts_only() {
    let it = with_trash();
    let empty = |body| it.native.post("/trash/empty", body);
    empty(json!({"id": [3]})).refused(400, "InvalidParameterError");
    assert_eq!(empty(json!({"ids": [3, 4]})).ok()["count"], 1);
    assert_eq!(it.site.files("data/files").len(), 3);
    assert_eq!(empty(json!({})).ok()["count"], 2);
    assert_eq!(it.site.files("data/files").len(), 1);
    assert_eq!(it.native.post("/trash/restore", json!({})).ok()["count"], 0);
    assert_eq!(it.api.find("cat"), [4]);
}
