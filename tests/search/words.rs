//! `text:`, a category before a name, and the forms of `rating:`.

use serde_json::json;

use crate::{
    assert_finds,
    support::{Client, Server, Site, encode, png},
};

fn note(text: &str) -> serde_json::Value {
    json!({"polygon": [[0, 0], [1, 0], [1, 1]], "text": text})
}

/// Five posts, each with its words in another place.
fn worded(site: &Site) -> (Server, Client) {
    let (server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["2019-07_Beach_trip_Cornwall", "cat"]);
    (2..=4).for_each(|seed| drop(admin.upload(&png(seed), &[])));
    site.write("in/Łódź 2020/red.corner.png", png(5));
    site.run(&["import", "in"]).ok();
    let notes = [note("A Red Kite"), note("runner, 東京タワーの夜景")];
    admin.edit("/post/2", json!({"notes": notes})).ok();
    let description = "Café by the beaches. 関東、京都 \"NEAR\" (or not)";
    admin
        .edit("/post/3", json!({"description": description}))
        .ok();
    let comment = json!({"postId": 4, "text": "The kite is red. Закат"});
    admin.post("/comments", comment).ok();
    let names = json!({"names": ["cat", "house_tiger"]});
    admin.edit("/tag/cat", names).ok();
    (server, admin)
}

#[test]
fn text_finds_words_phrases_and_beginnings_everywhere() {
    let site = Site::new();
    let (_server, admin) = worded(&site);
    assert_finds(
        &admin,
        &[
            ("text:beach", &[1]),
            ("text:BEACH*", &[3, 1]),
            ("text:beach_*", &[1]),
            ("text:each", &[]),
            ("text:07", &[1]),
            ("text:tiger", &[1]),
            ("text:corn*", &[5, 1]),
            ("text:red", &[5, 4, 2]),
            ("text:red text:kite", &[4, 2]),
            ("text:\"red kite\"", &[2]),
            ("text:red-kite", &[2]),
            ("text:\"red ki\"*", &[2]),
            ("text:\"kite runner\"", &[]),
            ("text:\"cornwall cat\"", &[]),
            ("text:cafe", &[3]),
            ("text:cafe\u{301}", &[3]),
            ("text:lodz", &[5]),
            ("text:ЗАКАТ", &[4]),
            ("text:東京", &[2]),
            ("text:京", &[3, 2]),
            ("text:ﾀﾜｰ", &[2]),
            ("text:夜景", &[2]),
            ("text:京東", &[]),
            ("-text:red", &[3, 1]),
            ("text:cafe,tiger", &[3, 1]),
            ("text:\"near (or not)\"", &[3]),
            (r#"text:red\"OR\"cafe"#, &[]),
            ("text:^_^", &[]),
        ],
    );
    for (query, saying) in [("text:*each", "`text:corn*`"), ("text:", "is missing")] {
        let reply = admin.get(&format!("/posts?query={}", encode(query)));
        assert!(reply.refused(400, "SearchError").contains(saying));
    }
}

#[test]
fn text_follows_every_edit() {
    let site = Site::new();
    let (_server, admin) = worded(&site);
    admin.edit("/tag/cat", json!({"names": ["lynx"]})).ok();
    admin.remove("/tag/2019-07_Beach_trip_Cornwall");
    admin
        .edit("/post/2", json!({"notes": [note("heron")]}))
        .ok();
    admin.edit("/post/3", json!({"description": ""})).ok();
    admin.edit("/comment/1", json!({"text": "a swift"})).ok();
    assert_finds(
        &admin,
        &[
            ("text:tiger,kite,cafe,東京", &[]),
            ("text:lynx,heron,swift", &[4, 2, 1]),
        ],
    );
    let merge = json!({
        "remove": 4, "removeVersion": admin.version("/post/4"),
        "mergeTo": 3, "mergeToVersion": admin.version("/post/3"), "replaceContent": false,
    });
    admin.post("/post-merge", merge).ok();
    assert_eq!(admin.find("text:swift"), [3]);
    admin.remove("/comment/1").ok();
    admin.remove("/post/2").ok();
    assert_finds(&admin, &[("text:swift,heron", &[])]);
    site.run(&["check"]).ok();
}

#[test]
fn text_finds_what_another_program_wrote() {
    let site = Site::new();
    let (_server, admin) = worded(&site);
    let db = rusqlite::Connection::open(site.data().join("library.db")).unwrap();
    db.execute_batch("DELETE FROM note; UPDATE post SET description = 'Grey héron' WHERE id = 1")
        .unwrap();
    for seed in [6, 7] {
        assert_finds(&admin, &[("text:kite", &[4]), ("text:\"grey her\"*", &[1])]);
        site.run(&["check"]).ok();
        admin.upload(&png(seed), &[]);
    }
}

#[test]
fn a_restored_backup_has_its_words() {
    let (site, other) = (Site::new(), Site::new());
    let _served = worded(&site);
    let backup = site.path("backup");
    site.run(&["backup", backup.to_str().unwrap()]).ok();
    other.run(&["restore", backup.to_str().unwrap()]).ok();
    assert_eq!(other.search("text:red").len(), 3);
    other.run(&["check"]).ok();
}

#[test]
fn text_leaves_out_comments_for_those_who_may_not_read_them() {
    for privilege in ["comments:list", "comments:view"] {
        let site = Site::with_config(&format!("[privileges]\n\"{privilege}\" = \"power\""));
        site.add_user("bea", "regular");
        let (server, admin) = worded(&site);
        assert_eq!(admin.find("text:kite"), [4, 2]);
        assert_eq!(server.api().as_user("bea").find("text:kite"), [2]);
    }
}

#[test]
fn a_category_before_a_name_finds_that_tag_in_that_category() {
    let site = Site::new();
    for (seed, tags) in (1..).zip(["artist:ada_lune", "character:milo", "artist:milo", "plain"]) {
        site.write(&format!("in/{seed}.png"), png(seed));
        site.write(&format!("in/{seed}.png.txt"), tags);
        site.run(&["import", "in"]).ok();
    }
    let (_server, admin) = site.serve_with_admin();
    let category = json!({"name": "Lieu-Été", "color": "red"});
    admin.post("/tag-categories", category).ok();
    let change = json!({"category": "Lieu-Été", "names": ["plain", "re:plaine"]});
    admin.edit("/tag/plain", change).ok();
    assert_finds(
        &admin,
        &[
            ("Artist:Ada_Lune", &[1]),
            ("character:ada_lune", &[]),
            ("character:milo", &[2]),
            ("artist:milo", &[3]),
            ("artist:mi*", &[3]),
            ("artist:milo,ada_lune", &[3, 1]),
            ("artist:*", &[3, 1]),
            ("-artist:*", &[4, 2]),
            ("lieu-ÉTÉ:re:plaine", &[4]),
        ],
    );
    admin
        .get("/posts?query=absent:milo")
        .refused(400, "SearchError");
    assert_eq!(admin.get("/tags?query=artist:*").ok()["total"], 2);
}

#[test]
fn rating_takes_the_forms_of_other_sites() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for (id, safety, forms) in [
        (1, "safe", "g general s"),
        (2, "sketchy", "sensitive Q"),
        (3, "unsafe", "e explicit"),
    ] {
        admin.upload(&png(id), &[]);
        admin
            .edit(&format!("/post/{id}"), json!({"safety": safety}))
            .ok();
        for form in forms.split(' ') {
            assert_eq!(admin.find(&format!("rating:{form}")), [id], "{form}");
        }
    }
    assert_finds(&admin, &[("rating:q,e", &[3, 2]), ("-rating:e", &[2, 1])]);
}

#[test]
fn a_tag_that_looks_like_a_newer_key_is_still_found() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let category = json!({"name": "artist", "color": "red"});
    admin.post("/tag-categories", category).ok();
    let names = [
        "text:sea",
        "file-name:a.png",
        "folder:2019",
        "rating:e",
        "rating:explicit",
        "sort:file-name",
        "artist:sea",
        "-text:sky",
    ];
    admin.upload(&png(1), &[&names[..], &["rating:unsafe"]].concat());
    admin.upload(&png(2), &["sea"]);
    admin.edit("/post/2", json!({"safety": "unsafe"})).ok();
    admin.edit("/tag/sea", json!({"category": "artist"})).ok();
    for name in names {
        assert_finds(&admin, &[(name, &[1]), (&format!("-{name}"), &[2])]);
    }
    assert_finds(
        &admin,
        &[
            ("rating:unsafe", &[2]),
            ("safety:e", &[2]),
            ("text:\"sea\"", &[2, 1]),
        ],
    );
}
