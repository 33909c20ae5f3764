use serde_json::json;

use crate::{Home, each, native};

#[test]
fn a_blacklist_hides_or_marks_posts_when_the_client_asks_and_follows_a_rename() {
    let home = Home::with_posts(&[&["cat"], &["spider"], &["spider", "cartoon"], &["cat"]]);
    home.admin.edit("/post/4", json!({"safety": "unsafe"})).ok();
    let save = |values| native(&home.admin).put("/preferences", values);
    save(json!({"blacklist": ["bogus:1"]})).refused(400, "SearchError");
    save(json!({"blacklist": [" spider -cartoon", ""], "theme": "dark"})).ok();
    home.admin
        .edit("/tag/spider", json!({"names": ["arachnid"]}))
        .ok();
    let kept = native(&home.admin).get("/session").ok()["preferences"].take();
    assert_eq!(
        [&kept["blacklist"], &kept["theme"]],
        [&json!(["arachnid -cartoon"]), &json!("dark")]
    );

    let asking = home.admin.with_header("Leave-Out", "blacklist, unsafe");
    assert_eq!(home.admin.find(""), [4, 3, 2, 1]);
    assert_eq!(asking.find("cat or arachnid"), [3, 1]);
    assert_eq!(native(&asking).get("/post/2").ok()["blacklisted"], true);

    save(json!({"blacklist": ["arachnid -cartoon"], "blurs": true})).ok();
    let cards = native(&asking).get("/posts").ok();
    assert_eq!(
        each(&cards["results"], "/blacklisted"),
        json!([false, true, false])
    );
    let wrong = home.admin.with_header("Leave-Out", "spiders").get("/posts");
    assert!(
        wrong
            .refused(400, "InvalidPostSafetyError")
            .contains("spiders")
    );
}
