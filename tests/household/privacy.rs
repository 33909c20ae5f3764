use serde_json::json;

use crate::{
    Home, native, sha256,
    support::{PASSWORD, eventually, fixture, jpeg, png},
};

#[test]
fn a_private_post_is_seen_by_its_uploader_alone_and_its_old_addresses_end() {
    let home = Home::with_posts(&[&["cat"]]);
    let teen = home.user("teen", "contributor", "");
    let post = teen.upload(&png(2), &["cat"]);
    let make = |ids| native(&teen).put("/posts/privacy", json!({"ids": ids, "private": true}));
    assert!(
        make(json!([1]))
            .refused(400, "InvalidParameterError")
            .contains("your own")
    );
    let edit = make(json!([1, 2])).ok();
    assert_eq!(edit["count"], 1);

    assert_eq!(teen.find("special:private"), [2]);
    assert_eq!(
        [home.admin.find("cat"), home.server.api().find("cat")],
        [[1], [1]]
    );
    assert_eq!(teen.fetch(&post["contentUrl"]).status, 404);
    assert_eq!(
        teen.fetch(&teen.get("/post/2").ok()["contentUrl"]).body,
        png(2)
    );
    assert_eq!(home.site.search("cat").len(), 2);

    native(&teen)
        .post(&format!("/bulk-edit/{}/undo", edit["id"]), json!({}))
        .ok();
    assert_eq!(home.admin.find("cat"), [2, 1]);
}

#[test]
fn posts_with_no_uploader_are_the_administrators() {
    let home = Home::with_posts(&[]);
    home.site.write("in/a.png", png(1));
    home.site.run(&["import", "in"]).ok();
    let (teen, dad) = (
        home.user("teen", "contributor", ""),
        home.user("dad", "editor", ""),
    );
    teen.upload(&png(2), &[]);
    for client in [&home.admin, &teen] {
        let edit = native(client).put("/posts/privacy", json!({"ids": [1, 2], "private": true}));
        assert_eq!(edit.ok()["count"], 1);
    }
    assert_eq!(
        [home.admin.find(""), teen.find(""), dad.find("")],
        [vec![1], vec![2], vec![]]
    );
    home.site.run(&["user", "remove", "teen"]).ok();
    assert_eq!([home.admin.find(""), dad.find("")], [vec![2, 1], vec![]]);
}

#[test]
fn a_private_post_and_an_open_one_are_not_merged() {
    let home = Home::with_posts(&[]);
    let files = [[png(1), vec![0]].concat(), png(1)];
    home.admin.upload(&files[0], &[]);
    home.admin.upload(&files[1], &["secret"]);
    let admin = native(&home.admin);
    let make_private = |id| {
        admin
            .put("/posts/privacy", json!({"ids": [id], "private": true}))
            .ok()
    };
    let certain_sets = || {
        let found = eventually("the comparison", || {
            Some(admin.get("/duplicates/copies").ok()).filter(|it| it["searching"] == false)
        });
        found["results"].as_array().unwrap().len()
    };
    assert_eq!(certain_sets(), 1);
    make_private(2);
    assert_eq!(certain_sets(), 0);
    let kept = admin.post("/duplicates/copies", json!({"sets": [[1, 2]]}));
    assert_eq!(kept.ok()["count"], 0);

    let version = |id| home.admin.get(&format!("/post/{id}")).ok()["version"].take();
    let attempts = [
        admin.post("/posts/merge", json!({"remove": 2, "into": 1})),
        admin.post("/duplicates/verdict", json!({"first": 2, "second": 1, "verdict": "better"})),
        home.admin.post("/post-merge", json!({
            "remove": 2, "removeVersion": version(2), "mergeTo": 1, "mergeToVersion": version(1),
            "replaceContent": true,
        })),
        home.hydrus("admin").post("/manage_file_relationships/set_file_relationships", json!({
            "relationships": [{
                "hash_a": sha256(&files[0]), "hash_b": sha256(&files[1]),
                "relationship": 2, "do_default_content_merge": true,
            }],
        })),
    ];
    for attempt in attempts {
        let says_why = attempt
            .text()
            .contains("Post 2 is private and post 1 is not");
        assert!(attempt.status == 400 && says_why, "{attempt:?}");
    }
    assert_eq!(home.admin.find("secret"), [2]);
    make_private(1);
    assert_eq!(certain_sets(), 1);
}

#[test]
fn a_photographs_raw_file_and_live_video_are_private_with_it() {
    let home = Home::with_posts(&[]);
    home.site.write("in/a.jpg", jpeg(1, 64, 48));
    home.site.write("in/a.dng", fixture("card.dng"));
    home.site.write("in/a.mov", fixture("turned.mov"));
    home.site.run(&["import", "in"]).ok();
    let change = json!({"ids": home.admin.find("format:jpg"), "private": true});
    let edit = native(&home.admin).put("/posts/privacy", change).ok();
    assert_eq!(edit["count"], 3);
    assert!(home.server.api().find("").is_empty());
    native(&home.admin)
        .post(&format!("/bulk-edit/{}/undo", edit["id"]), json!({}))
        .ok();
    assert_eq!(home.server.api().find("").len(), 3);
}

#[test]
fn a_raw_file_that_comes_after_its_private_photograph_is_private() {
    let home = Home::with_posts(&[]);
    home.site.write("in/a.jpg", jpeg(1, 64, 48));
    home.site.run(&["import", "in"]).ok();
    let change = json!({"ids": [1], "private": true});
    native(&home.admin).put("/posts/privacy", change).ok();
    home.site.write("in/a.dng", fixture("card.dng"));
    home.site.run(&["import", "in"]).ok();
    assert_eq!(home.admin.find("special:private"), [2, 1]);
}

#[test]
fn a_private_posts_file_cannot_replace_that_of_another() {
    let home = Home::with_posts(&[&[]]);
    let teen = home.user("teen", "contributor", "");
    teen.upload(&png(2), &[]);
    native(&teen)
        .put("/posts/privacy", json!({"ids": [2], "private": true}))
        .ok();
    let file = [("content", &png(2)[..])];
    let reply = home
        .admin
        .send_form("PUT", "/post/1", json!({"version": 1}), &file);
    assert!(
        reply
            .refused(403, "AuthError")
            .contains("cannot be added from your account")
    );
}

#[test]
fn a_private_post_is_still_private_when_its_export_is_imported() {
    let home = Home::with_posts(&[&["cat"], &["secret"]]);
    native(&home.admin)
        .put("/posts/privacy", json!({"ids": [2], "private": true}))
        .ok();
    home.site.run(&["export", "out"]).ok();
    let other = Home::with_posts(&[]);
    other
        .site
        .run(&["import", home.site.path("out").to_str().unwrap()])
        .ok();
    assert_eq!(
        [
            other.admin.find("secret").len(),
            other.server.api().find("").len()
        ],
        [1, 1]
    );
}

#[test]
fn a_private_post_is_not_pushed() {
    let home = Home::with_posts(&[&["cat"], &["diary"]]);
    native(&home.admin)
        .put("/posts/privacy", json!({"ids": [2], "private": true}))
        .ok();
    let booru = Home::with_posts(&[]);
    let push = ["push", &booru.server.url];
    home.site
        .run_with_input(&push, &format!("admin:{PASSWORD}"))
        .ok();
    assert_eq!(booru.admin.find(""), [1]);
    assert_eq!(booru.admin.get("/tags").ok()["total"], 1);
}
