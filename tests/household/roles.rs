use serde_json::json;

use crate::{
    Home, each, native, sha256,
    support::{PASSWORD, Site, fixture, jpeg, png},
};

#[test]
fn a_viewer_of_a_private_library_has_pools_and_favourites_and_changes_nothing() {
    let site = Site::new();
    site.add_user("admin", "administrator");
    let add = [
        "user",
        "add",
        "gran",
        "--role",
        "viewer",
        "--password-stdin",
    ];
    assert_eq!(
        site.run_with_input(&add, PASSWORD).ok(),
        "Added gran as viewer.\n"
    );
    site.add_user("old", "restricted");
    let server = site.serve(&[]);
    let [admin, gran, old] = ["admin", "gran", "old"].map(|name| server.api().as_user(name));
    admin.upload(&png(1), &["cat"]);

    gran.get("/pools").ok();
    gran.post("/post/1/favorite", json!({})).ok();
    assert_eq!(admin.get("/user/gran").ok()["rank"], "restricted");
    let edit = gran.put("/post/1", json!({"version": 1, "tags": []}));
    assert!(
        edit.refused(403, "AuthError")
            .contains("your role, which is viewer")
    );
    old.get("/pools").refused(403, "AuthError");
}

#[test]
fn a_contributor_edits_and_trashes_their_own_posts_and_no_others() {
    let home = Home::with_posts(&[&["owners"], &["owners"]]);
    home.pool("album", &[1]);
    home.admin.remove("/post/2").ok();
    let (teen, hydrus) = (home.user("teen", "contributor", ""), home.hydrus("teen"));
    teen.upload(&png(3), &[]);
    teen.upload(&png(4), &[]);
    let bulk = |change| native(&teen).post("/bulk-edits", change);
    bulk(json!({"ids": [3, 4], "addTags": ["mine"], "safety": "sketchy", "addToPool": 1})).ok();
    bulk(json!({"ids": [1, 3], "favorite": true})).ok();
    teen.post("/comments", json!({"postId": 1, "text": "Nice"}))
        .ok();
    teen.put("/post/1/score", json!({"score": 1})).ok();
    teen.remove("/post/4").ok();
    assert_eq!(
        each(&native(&teen).get("/trash").ok()["results"], "/id"),
        json!([4])
    );
    native(&teen).post("/trash/restore", json!({})).ok();
    assert_eq!(teen.find("mine"), [4, 3]);

    let before = native(&home.admin).get("/post/1").ok();
    let file = |mut body: serde_json::Value| {
        body["hash"] = sha256(&png(1)).into();
        body
    };
    let attempts = [
        teen.edit("/post/1", json!({"tags": []})),
        teen.remove("/post/1"),
        teen.edit("/pool/1", json!({"posts": [3, 4]})),
        bulk(json!({"ids": [3, 1], "removeTags": ["owners", "mine"]})),
        bulk(json!({"ids": [1], "inbox": false})),
        bulk(json!({"ids": [1], "stars": 1})),
        bulk(json!({"ids": [1], "turn": "right"})),
        bulk(json!({"ids": [1], "removeFromPool": 1})),
        native(&teen).post("/trash/restore", json!({"ids": [2]})),
        hydrus.post("/add_files/delete_files", file(json!({}))),
        hydrus.post("/add_files/archive_files", file(json!({}))),
        hydrus.post("/add_notes/set_notes", file(json!({"notes": {"a": "b"}}))),
        hydrus.post(
            "/add_urls/associate_url",
            file(json!({"url_to_add": "https://example.com"})),
        ),
    ];
    for attempt in attempts {
        assert!(
            attempt.status == 403 && attempt.text().contains("someone else's"),
            "{attempt:?}"
        );
    }
    assert_eq!(native(&home.admin).get("/post/1").ok(), before);
    assert_eq!(teen.find("mine"), [4, 3]);
}

#[test]
fn an_editor_tidies_everything_and_manages_no_one() {
    let home = Home::with_posts(&[&["cat"], &["kitten"]]);
    let dad = home.user("dad", "editor", "");
    home.user("gran", "viewer", "");
    native(&dad)
        .post("/tags/merge", json!({"remove": "kitten", "into": "cat"}))
        .ok();
    dad.remove("/post/1").ok();
    dad.edit("/user/gran", json!({"password": "another-pass"}))
        .refused(403, "AuthError");
    native(&dad)
        .post("/trash/empty", json!({}))
        .refused(403, "AuthError");
}

#[test]
fn a_role_ends_with_another_rank_and_yields_to_the_settings() {
    let site = Site::with_config("[privileges]\n\"posts:delete\" = \"administrator\"\n");
    let (_server, admin) = site.serve_with_admin();
    site.add_user("dad", "regular");
    site.run(&["user", "role", "dad", "editor"]).ok();
    let session = || native(&admin.as_user("dad")).get("/session").ok();
    let has = |privilege: &str| {
        session()["privileges"]
            .as_array()
            .unwrap()
            .contains(&privilege.into())
    };
    assert_eq!([has("posts:merge"), has("posts:delete")], [true, false]);
    admin.edit("/user/dad", json!({"rank": "power"})).ok();
    assert_eq!(session()["user"]["role"], "editor");
    admin.edit("/user/dad", json!({"rank": "regular"})).ok();
    assert!(session()["user"]["role"].is_null() && !has("posts:merge"));
}

#[test]
fn a_viewer_browses_by_folder_and_downloads_files_under_their_names() {
    let home = Home::with_posts(&[]);
    home.site.write("in/Wedding/cake.png", png(1));
    home.site.run(&["import", "in"]).ok();
    let gran = native(&home.user("gran", "viewer", ""));
    assert_eq!(
        each(&gran.get("/posts/folders").ok()["results"], "/name"),
        json!(["Wedding"])
    );
    let zip = gran.fetch(&gran.post("/zips", json!({"query": ""})).ok()["url"]);
    let zip = zip::ZipArchive::new(std::io::Cursor::new(zip.body)).unwrap();
    assert!(zip.index_for_name("cake.png").is_some());
}

#[test]
fn a_contributors_upload_puts_no_post_of_anothers_behind_its_tile() {
    let home = Home::with_posts(&[]);
    let teen = home.user("teen", "contributor", "");
    let uploads = [
        (&home.admin, "a.dng", fixture("card.dng")),
        (&teen, "a.jpg", jpeg(1, 64, 48)),
        (&teen, "a.mov", fixture("turned.mov")),
    ];
    for (client, path, bytes) in uploads {
        let sent = client.send_form("POST", "/uploads", json!({}), &[("content", &bytes[..])]);
        let upload = json!({"contentToken": sent.ok()["token"], "path": path});
        native(client).post("/uploads", upload).ok();
    }
    let tiles = native(&teen).get("/posts/ids?stacked=true").ok();
    assert_eq!(tiles["ids"], json!([2, 1]));
}

#[test]
fn setting_a_role_takes_either_a_role_or_a_rank() {
    let home = Home::with_posts(&[]);
    let dad = native(&home.user("dad", "editor", ""));
    for body in [
        json!({}),
        json!({"role": null}),
        json!({"role": "viewer", "rank": "power"}),
    ] {
        let reply = native(&home.admin).put("/user/dad/role", body);
        assert!(
            reply.status == 400 && reply.text().contains("either a `role`"),
            "{reply:?}"
        );
    }
    assert_eq!(dad.get("/session").ok()["user"]["role"], "editor");
}

#[test]
fn a_contributor_edits_their_own_pools_and_in_others_only_places_their_own_posts() {
    let home = Home::with_posts(&[&[], &[]]);
    home.pool("album", &[1, 2]);
    let teen = home.user("teen", "contributor", "");
    teen.upload(&png(3), &[]);
    let pool = json!({"names": ["mine"], "category": "default", "posts": [1, 2, 3]});
    teen.post("/pool", pool).ok();
    let may_edit = |id| native(&teen).get(&format!("/pool/{id}")).ok()["mayEdit"].take();
    assert_eq!([may_edit(1), may_edit(2)], [false, true]);

    for change in [
        json!({"names": ["better"]}),
        json!({"description": "words"}),
        json!({"category": "default"}),
        json!({"posts": [2, 1]}),
        json!({"posts": [2]}),
    ] {
        let refusal = teen
            .edit("/pool/1", change.clone())
            .refused(403, "AuthError");
        assert!(refusal.contains("someone else's"), "{refusal}");
        teen.edit("/pool/2", change).ok();
    }
    let leave = json!({"ids": [2], "removeFromPool": 2});
    native(&teen).post("/bulk-edits", leave).ok();
    for posts in [json!([1, 2, 3]), json!([1, 3, 2]), json!([1, 2])] {
        teen.edit("/pool/1", json!({"posts": posts})).ok();
    }
    let own = home.admin.get("/pool/2").ok();
    assert_eq!(
        (&own["names"], &own["posts"]),
        (&json!(["better"]), &json!([]))
    );
}
