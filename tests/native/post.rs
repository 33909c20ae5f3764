use serde_json::{Value, json};

use crate::{Fixture, each, support::png};

#[test]
fn implied_and_suggested_tags_leave_out_what_the_post_has() {
    let it = Fixture::with_posts(&[&["kitten", "pet"]]);
    let links = json!({"implications": ["cat", "pet"], "suggestions": ["animal", "cute", "pet"]});
    it.api.edit("/tag/kitten", links).ok();
    it.api
        .edit("/tag/cat", json!({"implications": ["animal"]}))
        .ok();
    let page = it.native.get("/post/1").ok();
    assert_eq!(
        each(&page["impliedTags"], "/names/0"),
        json!(["animal", "cat"])
    );
    let cute = json!({"names": ["cute"], "category": "default", "usages": 0});
    assert_eq!(page["suggestedTags"], json!([cute]));
    assert_eq!(page["fileName"], "1.png");
}

#[test]
fn a_post_knows_its_neighbours_in_a_pool_but_not_trashed_ones() {
    let it = Fixture::with_posts(&[&[], &[], &[]]);
    let pool = json!({"names": ["book"], "category": "default", "posts": [3, 2, 1]});
    it.api.post("/pool", pool).ok();
    it.api.remove("/post/2").ok();
    let place = json!({"id": 1, "name": "book", "position": 2, "postCount": 2, "previous": 3, "next": null});
    assert_eq!(it.native.get("/post/1").ok()["pools"], json!([place]));
    it.native.get("/post/2").refused(404, "PostNotFoundError");
}

#[test]
fn only_an_administrator_is_told_where_a_file_lies_in_place() {
    let it = Fixture::with_posts(&[]);
    let path = it.site.write("photos/at the beach.png", png(1));
    it.site.run(&["import", "--in-place", "photos"]).ok();
    let page = it.native.get("/post/1").ok();
    assert_eq!(page["path"], json!(path));
    let page = it.user("moderator").get("/post/1").ok();
    assert_eq!(
        (&page["path"], &page["fileName"]),
        (&Value::Null, &json!("at the beach.png"))
    );
}
