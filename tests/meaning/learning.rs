//! Suggested tags, verdicts on them, and automatic tags.

use serde_json::{Value, json};

use crate::{
    BLUE, GREEN, RED, YELLOW, library, picture, sorted,
    support::{Client, Site, eventually},
};

/// Posts 1 to 6 are `t1` and 7 to 12 are `t2`. 13 to 15 are like the first, and the rest like neither.
fn taught() -> Site {
    let posts = [
        &[(RED, "t1"); 6][..],
        &[(BLUE, "t2"); 6],
        &[(RED, ""); 3],
        &[(GREEN, ""); 4],
    ];
    library(&posts.concat())
}

/// The names of the tags that are suggested with at least this confidence.
fn suggested(client: &Client, post: u32, least: f64) -> Vec<String> {
    let reply = client
        .at("/native")
        .get(&format!("/post/{post}/suggested-tags"))
        .ok();
    let names = at_least(&reply, least).map(|it| it["name"].as_str().unwrap().to_owned());
    names.collect()
}

fn likely(client: &Client, tag: &str, least: f64) -> Vec<u64> {
    let reply = client
        .at("/native")
        .get(&format!("/tag/{tag}/likely-posts"))
        .ok();
    sorted(
        at_least(&reply, least)
            .map(|it| it["post"]["id"].as_u64().unwrap())
            .collect(),
    )
}

fn at_least(reply: &Value, least: f64) -> impl Iterator<Item = &Value> {
    let results = reply["results"].as_array().unwrap().iter();
    results.filter(move |it| it["confidence"].as_f64().unwrap() >= least)
}

fn judge(client: &Client, tag: &str, verdicts: Value) -> Value {
    client
        .at("/native")
        .post(&format!("/tag/{tag}/verdicts"), verdicts)
        .ok()
}

#[test]
fn a_tag_is_suggested_for_posts_like_those_that_have_it_and_for_no_others() {
    let site = taught();
    let (_server, admin) = site.serve_with_admin();
    assert_eq!(suggested(&admin, 13, 0.8), ["t1"]);
    assert_eq!(suggested(&admin, 16, 0.2), [""; 0]);
    assert_eq!(suggested(&admin, 1, 0.2), [""; 0]);
    assert_eq!(likely(&admin, "t1", 0.8), [13, 14, 15]);
    assert_eq!(likely(&admin, "t2", 0.2), [0; 0]);
    assert_eq!(admin.find("t1").len(), 6);
    admin
        .at("/native")
        .get("/post/99/suggested-tags")
        .refused(404, "PostNotFoundError");
}

#[test]
fn a_missing_tag_is_no_proof_of_absence_and_an_arbitrary_tag_is_never_sure() {
    // Every red post should have `t1`, and a quarter lack it. `mine` has nothing to do with colour.
    let red = ["t1 mine", "t1", "t1 mine", "mine"].map(|tags| (RED, tags));
    let blue = ["t2 mine", "t2 mine", "t2", "t2 mine"].map(|tags| (BLUE, tags));
    let site = library(&[red, blue].repeat(4).concat());
    let (_server, admin) = site.serve_with_admin();
    assert_eq!(likely(&admin, "t1", 0.8), [4, 12, 20, 28]);
    assert_eq!(suggested(&admin, 4, 0.8), ["t1"]);
    assert_eq!(likely(&admin, "mine", 0.8), [0; 0]);
    assert_eq!(suggested(&admin, 2, 0.8), [""; 0]);

    admin.upload(&picture([RED, BLUE], 40), &[]);
    eventually("both tags", || {
        let names = suggested(&admin, 33, 0.1);
        ["t1", "t2"]
            .iter()
            .all(|it| names.contains(&it.to_string()))
            .then_some(())
    });
}

#[test]
fn a_tag_without_posts_is_suggested_by_its_name() {
    let site = library(&[(RED, ""), (YELLOW, ""), (YELLOW, "")]);
    let (_server, admin) = site.serve_with_admin();
    admin
        .post(
            "/tags",
            json!({"names": ["yellow_thing"], "category": "default"}),
        )
        .ok();
    assert_eq!(suggested(&admin, 2, 0.5), ["yellow_thing"]);
    assert_eq!(suggested(&admin, 1, 0.1), [""; 0]);
    assert_eq!(likely(&admin, "yellow_thing", 0.5), [2, 3]);
    admin
        .edit("/tag/yellow_thing", json!({"names": ["red"]}))
        .ok();
    assert_eq!(likely(&admin, "red", 0.5), [1]);
}

#[test]
fn verdicts_teach_at_once_are_remembered_and_can_be_undone() {
    let site = taught();
    let (_server, admin) = site.serve_with_admin();
    let edit = judge(
        &admin,
        "t2",
        json!({"accept": [16, 17, 18], "reject": [13, 7]}),
    );
    assert_eq!(edit["count"], 4);
    assert_eq!(admin.find("t2").len(), 9);
    assert_eq!(likely(&admin, "t2", 0.7), [19]);
    admin
        .at("/native")
        .post(&format!("/bulk-edit/{}/undo", edit["id"]), json!({}))
        .ok();
    assert_eq!(admin.find("t2").len(), 6);
    assert_eq!(likely(&admin, "t2", 0.2), [0; 0]);
    assert_eq!(site.sql("SELECT count(*) FROM rejected_tag"), Some(0));

    // Taking a tag off is a rejection too, and both outlast a new name.
    judge(&admin, "t1", json!({"reject": [13, 14]}));
    admin.edit("/post/1", json!({"tags": []})).ok();
    admin.edit("/tag/t1", json!({"names": ["thing"]})).ok();
    assert_eq!(likely(&admin, "thing", 0.2), [15]);
    assert_eq!(likely(&admin, "thing", 0.8), [0; 0]);
    assert_eq!(suggested(&admin, 13, 0.2), [""; 0]);
    let both = json!({"accept": [15], "reject": [15]});
    assert_eq!(
        admin.at("/native").post("/tag/thing/verdicts", both).status,
        400
    );
}

#[test]
fn an_automatic_tag_is_marked_teaches_nothing_and_is_taken_back_together() {
    let site = taught();
    let (_server, admin) = site.serve_with_admin();
    let native = admin.at("/native");
    native
        .put("/tag/t1/automatic", json!({"automatic": true}))
        .ok();
    admin.upload(&picture([RED; 2], 30), &[]);
    eventually("the guesses", || {
        (admin.find("special:auto-tagged t1") == [20, 15, 14, 13]).then_some(())
    });
    assert_eq!(
        native.get("/post/13/suggested-tags").ok()["automatic"],
        json!(["t1"])
    );

    // With only the guesses left, nothing is known of the tag, also after a merge and its undo.
    native
        .put("/tag/t1/automatic", json!({"automatic": false}))
        .ok();
    admin.upload(&picture([RED; 2], 31), &[]);
    eventually("a suggestion", || {
        (suggested(&admin, 21, 0.8) == ["t1"]).then_some(())
    });
    native
        .post("/bulk-edits", json!({"query": "id:1..6", "trash": true}))
        .ok();
    admin
        .post("/tags", json!({"names": ["mine"], "category": "default"}))
        .ok();
    let merge = || {
        native
            .post("/tags/merge", json!({"remove": "t1", "into": "mine"}))
            .ok()
    };
    native
        .post(&format!("/bulk-edit/{}/undo", merge()["id"]), json!({}))
        .ok();
    merge();
    assert_eq!(suggested(&admin, 21, 0.1), [""; 0]);
    assert_eq!(likely(&admin, "mine", 0.1), [0; 0]);

    judge(&admin, "mine", json!({"accept": [13], "reject": [14]}));
    assert_eq!(
        native.delete("/tag/mine/automatic", json!({})).ok()["count"],
        2
    );
    assert_eq!(admin.find("mine"), [13]);
    assert_eq!(admin.find("special:auto-tagged"), [0; 0]);
}

#[test]
fn nothing_is_found_or_learned_from_outside_a_limit() {
    let site = taught();
    site.add_user("kid", "power");
    site.run(&["user", "limit", "kid", "id:7..14"]).ok();
    let (server, admin) = site.serve_with_admin();
    assert_eq!(admin.find("about:red").len(), 9);
    let kid = server.api().as_user("kid");
    assert_eq!(sorted(kid.find("about:red like:13")), [13, 14]);
    assert_eq!(kid.find("like:1"), [0; 0]);
    assert!(!suggested(&kid, 13, 0.0).contains(&"t1".to_owned()));
    assert_eq!(
        judge(&kid, "t2", json!({"accept": [15], "reject": [16]}))["count"],
        0
    );
    for path in ["/post/15/suggested-tags", "/tag/t1/likely-posts"] {
        assert_eq!(kid.at("/native").get(path).status, 404);
    }
}
