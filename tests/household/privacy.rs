use serde_json::json;

use crate::{Home, native, support::png};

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
