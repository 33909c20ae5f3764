use serde_json::{Value, json};

use crate::{
    Fixture, each,
    support::{Site, png},
};

#[test]
fn a_typed_name_is_read_as_a_sidecars_and_reading_makes_nothing() {
    let it = Fixture::with_posts(&[&["cat", "meta:old"]]);
    let names = [
        "CAT",
        "artist:bob",
        "re:zero",
        "species:cat",
        "meta:old",
        "..",
    ];
    let read = it.native.post("/tags/read", json!({"names": names})).ok();
    let field = |pointer| each(&read["results"], pointer);
    assert_eq!(
        field("/name"),
        json!(["cat", "bob", "re:zero", "cat", "meta:old", ".."])
    );
    assert_eq!(
        field("/category"),
        json!(["default", "artist", "default", "species", "default", ""])
    );
    assert_eq!(
        field("/isNew"),
        json!([false, true, true, false, false, false])
    );
    assert!(field("/problem")[5].is_string());
    assert_eq!(it.api.get("/tags").ok()["total"], 2);

    let edit = |change: &str, names: &[&str]| {
        it.native
            .post("/bulk-edits", json!({"ids": [1], change: names}))
            .ok();
        it.tags_on(1)
    };
    assert_eq!(
        edit("addTags", &names[..5]),
        json!(["meta:old", "re:zero", "bob", "cat"])
    );
    assert_eq!(
        edit("removeTags", &["artist:bob", "artist:cat", "meta:old"]),
        json!(["re:zero", "cat"])
    );
}

#[test]
fn an_implied_tag_counts_each_post_that_it_finds_once() {
    let it = Fixture::with_posts(&[&["cat"], &["cat", "animal"], &["kitten"], &["cat"]]);
    it.api
        .edit("/tag/cat", json!({"implications": ["animal"]}))
        .ok();
    it.api
        .edit("/tag/kitten", json!({"implications": ["cat"]}))
        .ok();
    it.api.remove("/post/4").ok();
    let tags = it.native.get("/tags?query=sort:total-usages").ok();
    assert_eq!(
        each(&tags["results"], "/names/0"),
        json!(["animal", "cat", "kitten"])
    );
    assert_eq!(each(&tags["results"], "/postCount"), json!([3, 3, 1]));
    assert_eq!(each(&tags["results"], "/usages"), json!([1, 2, 1]));
    let common = it.native.get("/posts/tags?query=id:1,2").ok();
    assert_eq!(each(&common["results"], "/postCount"), json!([2, 2]));
}

#[test]
fn every_users_saved_searches_follow_renames_and_merges() {
    let it = Fixture::with_posts(&[&["cat"], &["feline"]]);
    let pool = json!({"names": ["trip"], "category": "default", "posts": [1]});
    it.api.post("/pool", pool).ok();
    let reader = it.user("regular");
    let search = json!({"name": "Mine", "query": "cat pool:trip -fav:regular"});
    reader.post("/saved-searches", search).ok();
    let query = |user: &str| -> Value {
        it.native.as_user(user).get("/saved-searches").ok()["results"][0]["query"].take()
    };

    it.api
        .edit("/tag/cat", json!({"names": ["kitty", "cat"]}))
        .ok();
    assert_eq!(query("regular"), "cat pool:trip -fav:regular");
    it.api.edit("/tag/cat", json!({"names": ["kitty"]})).ok();
    it.api.edit("/pool/1", json!({"names": ["tour"]})).ok();
    it.api.edit("/user/regular", json!({"name": "ann"})).ok();
    assert_eq!(query("ann"), "kitty pool:tour -fav:ann");

    let merge = json!({
        "remove": "kitty", "removeVersion": it.api.version("/tag/kitty"),
        "mergeTo": "feline", "mergeToVersion": it.api.version("/tag/feline"),
    });
    it.api.post("/tag-merge", merge).ok();
    assert_eq!(it.api.find(query("ann").as_str().unwrap()), [1]);
}

#[test]
fn a_folders_path_is_read_as_a_shell_would() {
    let site = Site::new();
    site.add_user("admin", "administrator");
    site.write("home/photos/a.png", png(1));
    // No name ends with a space on Windows.
    let spaced = if cfg!(windows) { " spaced" } else { "spaced " };
    site.write(&format!("home/{spaced}/a.png"), png(2));
    let mut command = site.command(&["serve", "--listen", "127.0.0.1:0"]);
    command.envs(["HOME", "USERPROFILE"].map(|name| (name, site.path("home"))));
    let server = site.start(command);
    let admin = server.root().at("/native").as_user("admin");
    for path in ["~/photos", " \"~/photos/\" ", &format!("~/{spaced}")] {
        admin.post("/folders", json!({"path": path})).ok();
    }
    let home = site.path("home");
    let paths = each(&admin.get("/folders").ok()["results"], "/path");
    assert_eq!(paths, json!([home.join("photos"), home.join(spaced)]));
}
