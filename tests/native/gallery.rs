use serde_json::{Value, json};

use crate::{
    Fixture, each,
    support::{fixture, png},
};

#[test]
fn a_card_says_what_a_grid_needs() {
    let it = Fixture::with_posts(&[&["dog", "cat"]]);
    it.api.post("/post/1/favorite", json!({})).ok();
    let mut card = it.native.get("/posts").ok()["results"][0].take();
    assert_eq!(it.native.fetch(&card["thumbnailUrl"].take()).status, 200);
    assert_eq!(it.native.fetch(&card["displayUrl"].take()).body, png(1));
    let colour = card["color"].take();
    assert!(u32::from_str_radix(&colour.as_str().unwrap()[1..7], 16).is_ok());
    let expected = json!({
        "id": 1, "type": "image", "mimeType": "image/png", "safety": "safe",
        "format": "PNG", "pages": null, "pagesUrl": null,
        "width": 64, "height": 48, "fileSize": png(1).len(), "duration": null,
        "tags": ["cat", "dog"], "inbox": true, "offline": false, "favorite": true,
        "thumbnailUrl": null, "displayUrl": null, "color": null, "turn": "none", "stars": 0, "private": false, "blacklisted": false,
    });
    assert_eq!(card, expected);
    let for_visitor = it.server.root().get("/native/posts").ok();
    assert_eq!(for_visitor["results"][0]["favorite"], false);
}

#[test]
fn a_video_has_a_duration_and_a_tiff_has_a_copy_that_browsers_show() {
    let it = Fixture::with_posts(&[]);
    let mut tiff = std::io::Cursor::new(Vec::new());
    tiff::encoder::TiffEncoder::new(&mut tiff)
        .unwrap()
        .write_image::<tiff::encoder::colortype::RGB8>(8, 8, &[90; 192])
        .unwrap();
    it.api.upload(&fixture("silent.webm"), &[]);
    it.api.upload(tiff.get_ref(), &[]);
    let cards = it.native.get("/posts").ok()["results"].take();
    let shown = it.native.fetch(&cards[0]["displayUrl"]);
    assert_eq!(shown.header("content-type"), "image/jpeg");
    assert_eq!(cards[1]["type"], "video");
    assert!((0.01..60.0).contains(&cards[1]["duration"].as_f64().unwrap()));
}

#[test]
fn a_search_is_paged_and_a_bad_one_is_explained() {
    let it = Fixture::with_posts(&[&["cat"], &["dog"], &["cat"], &["cat"]]);
    let page = it.native.get("/posts?query=cat&offset=1&limit=1").ok();
    assert_eq!(
        (&page["total"], each(&page["results"], "/id")),
        (&json!(3), json!([3]))
    );
    let refusal = it.native.get("/posts?query=colour:red");
    assert!(refusal.refused(400, "SearchError").contains("colour"));
}

#[test]
fn the_commonest_tags_are_counted_within_the_result() {
    let it = Fixture::with_posts(&[
        &["cat", "sofa"],
        &["cat", "sofa"],
        &["cat", "tree"],
        &["sofa"],
    ]);
    let expected = json!([
        {"name": "cat", "category": "default", "count": 3, "postCount": 3},
        {"name": "sofa", "category": "default", "count": 2, "postCount": 2},
    ]);
    let found = it.native.get("/posts/tags?query=cat&limit=2").ok();
    assert_eq!(found["results"], expected);
}

#[test]
fn every_offered_search_word_is_understood() {
    let it = Fixture::with_posts(&[&["cat"]]);
    it.api
        .post("/pool", json!({"names": ["book"], "category": "default"}))
        .ok();
    let keys = it.native.get("/search-keys").ok()["results"].take();
    let text = |value: &Value| value["name"].as_str().unwrap().to_owned();
    let mut terms = Vec::new();
    for key in keys.as_array().unwrap() {
        let values = key["values"].as_array().unwrap().iter();
        terms.extend(values.map(|value| format!("{}:{}", text(key), text(value))));
    }
    assert!(terms.contains(&"sort:random".into()) && terms.contains(&"special:inbox".into()));
    for term in terms {
        it.native.get(&format!("/posts?query=pool:1+{term}")).ok();
    }
}

#[test]
fn a_pool_is_paged_in_its_own_order() {
    let it = Fixture::with_posts(&[&[], &[], &[]]);
    let pool = json!({"names": ["book"], "category": "default", "posts": [2, 3, 1]});
    it.api.post("/pool", pool).ok();
    let page = it.native.get("/pool/1/posts?offset=1").ok();
    assert_eq!(
        (&page["total"], each(&page["results"], "/id")),
        (&json!(3), json!([3, 1]))
    );
    it.native
        .get("/pool/2/posts")
        .refused(404, "PoolNotFoundError");
}

#[test]
fn statistics_count_active_posts_apart_from_the_trash() {
    let it = Fixture::with_posts(&[&["cat"], &["cat", "dog"], &[]]);
    let video = fixture("silent.webm");
    it.api.upload(&video, &[]);
    it.api
        .post("/comments", json!({"postId": 1, "text": "Nice"}))
        .ok();
    it.api.remove("/post/3").ok();
    it.native
        .post("/bulk-edits", json!({"ids": [1], "inbox": false}))
        .ok();
    let mut found = it.native.get("/statistics").ok();
    assert!(found["databaseBytes"].take().as_u64().unwrap() > 4096);
    let pictures = png(1).len() + png(2).len();
    let expected = json!({
        "postCount": 3, "inboxCount": 2, "offlineCount": 0, "trashCount": 1, "tagCount": 2,
        "poolCount": 0, "commentCount": 1, "userCount": 1,
        "fileBytes": pictures + video.len(), "trashBytes": png(3).len(), "databaseBytes": null,
        "formats": [
            {"mimeType": "image/png", "format": "PNG", "count": 2, "bytes": pictures},
            {"mimeType": "video/webm", "format": "WebM", "count": 1, "bytes": video.len()},
        ],
        "version": env!("CARGO_PKG_VERSION"),
    });
    assert_eq!(found, expected);
}
