//! `sync`, between folders and with a server.

use std::{fs, process::Stdio};

use serde_json::{Value, json};

use crate::{
    as_admin,
    support::{Client, Run, Server, Site, eventually, png},
};

fn sync(site: &Site, other: &Site, flags: &[&str]) -> Run {
    site.run(&[&["sync", other.data().to_str().unwrap()], flags].concat())
}

/// A library that is being served, with a post for each list of tags.
fn library(posts: &[&[&str]]) -> (Site, Server, Client) {
    let site = Site::new();
    let (server, admin) = site.serve_with_admin();
    for (tags, seed) in posts.iter().zip(1..) {
        admin.upload(&png(seed), tags);
    }
    (site, server, admin)
}

fn post(client: &Client, query: &str) -> Value {
    let found = client.find(query);
    assert_eq!(found.len(), 1, "{query}");
    client.get(&format!("/post/{}", found[0])).ok()
}

fn edit(client: &Client, query: &str, change: Value) {
    let id = &post(client, query)["id"];
    client.edit(&format!("/post/{id}"), change).ok();
}

fn bulk(client: &Client, change: Value) {
    client.at("/native").post("/bulk-edits", change).ok();
}

fn copy_folder(from: &Site, to: &Site) {
    for name in from.files("data") {
        let bytes = fs::read(from.data().join(&name)).unwrap();
        to.write(&format!("data/{name}"), bytes);
    }
}

const IDLE: &str = "Here: nothing changed.\nThere: nothing changed.\n";

#[test]
fn a_server_gets_all_that_is_said_of_a_post_and_gives_back_its_own() {
    let (site, _server, ours) = library(&[&["one"], &["two"], &["three"], &["gone"]]);
    let (other, server, theirs) = library(&[]);
    theirs.upload(&png(9), &["theirs"]);
    // A reader of JSON that is not exact changes its last digit, which makes another note of it.
    let corner = 0.9452706955539223;
    let notes = json!([{"polygon": [[0, 0], [corner, 1], [1, 1]], "text": "a note"}]);
    let change = json!({"safety": "sketchy", "source": "b\na", "description": "words",
        "notes": notes, "relations": [2]});
    edit(&ours, "one", change);
    assert_eq!(post(&ours, "one")["notes"][0]["polygon"][1][0], corner);
    let change = json!({"ids": [1], "turn": "left", "taken": "1987-06", "stars": 4,
        "favorite": true, "inbox": false});
    bulk(&ours, change);
    ours.put("/post/1/score", json!({"score": -1})).ok();
    (ours.post("/comments", json!({"postId": 1, "text": "hello"}))).ok();
    let category = json!({"name": "place", "color": "teal", "order": 3});
    ours.post("/tag-categories", category).ok();
    let change = json!({"names": ["one", "uno"], "category": "place", "implications": ["number"]});
    ours.edit("/tag/one", change).ok();
    let pool = json!({"names": ["trip"], "category": "default", "posts": [3, 1, 2]});
    ours.post("/pool", pool).ok();
    let native = ours.at("/native");
    (native.put("/posts/privacy", json!({"ids": [3], "private": true}))).ok();
    ours.remove("/post/4").ok();

    as_admin(&site, &["sync", &server.url]).ok();
    let (was, is) = (post(&ours, "uno"), post(&theirs, "uno"));
    for field in [
        "checksum",
        "creationTime",
        "safety",
        "source",
        "description",
        "notes",
        "tags",
        "ownScore",
        "ownFavorite",
    ] {
        assert_eq!(was[field], is[field], "{field}");
    }
    assert_eq!(theirs.fetch(&is["contentUrl"]).body, png(1));
    assert_eq!(is["user"]["name"], "admin");
    assert_eq!(is["comments"][0]["text"], "hello");
    assert_eq!(is["relations"][0]["id"], post(&theirs, "two")["id"]);
    assert_eq!(theirs.find("number"), theirs.find("one"));
    let corrected = "SELECT count(*) FROM post JOIN rating ON post_id = id
        WHERE turn = 'left' AND taken_precision = 2 AND value = 4 AND NOT inbox";
    assert_eq!(other.sql(corrected), Some(1));
    let members = theirs.get("/pool/1").ok()["posts"].take();
    for (place, tag) in ["three", "one", "two"].into_iter().enumerate() {
        assert_eq!(members[place]["id"], post(&theirs, tag)["id"]);
    }
    assert_eq!(server.api().find("three"), [0; 0]);
    assert_eq!(theirs.at("/native").get("/trash").ok()["total"], 1);
    let fetched = ours.fetch(&post(&ours, "theirs")["contentUrl"]);
    assert_eq!(fetched.body, png(9));
    assert_eq!(as_admin(&site, &["sync", &server.url]).ok(), IDLE);

    other.add_user("guest", "power");
    (site.run_with_input(&["sync", &server.url], "guest:secret-pass")).fails(1, "403");
}

#[test]
fn a_conflict_ends_the_same_from_either_side_and_is_kept_in_the_history() {
    for starts in 0..2 {
        let sides = [library(&[&["cat", "old"]]), library(&[])];
        sync(&sides[0].0, &sides[1].0, &[]).ok();
        let change = json!({"description": "short", "safety": "unsafe", "tags": ["cat"]});
        edit(&sides[0].2, "cat", change);
        let change = json!({"description": "the longer", "tags": ["cat", "old", "new"]});
        edit(&sides[1].2, "cat", change);
        let said = sync(&sides[starts].0, &sides[1 - starts].0, &[]).ok();
        let line = "Conflict: post 1, description: kept `the longer`, not `short`.\n";
        assert!(said.starts_with(line), "{said}");
        for (_, _, client) in &sides {
            let post = post(client, "cat new -old safety:unsafe");
            assert_eq!(post["description"], "the longer");
            assert!(client.get("/snapshots").text().contains("\"short\""));
        }
    }
}

#[test]
fn a_renamed_or_merged_tag_takes_the_other_side_s_posts_along() {
    let (site, _server, ours) = library(&[&["cat"], &["pup"], &["dog"], &["plain"]]);
    let (other, _other_server, theirs) = library(&[]);
    sync(&site, &other, &[]).ok();
    ours.edit("/tag/cat", json!({"names": ["feline"]})).ok();
    // The other side never hears of the tag in between.
    let between = json!({"names": ["puppy"], "category": "default"});
    ours.post("/tags", between).ok();
    site.run(&["tag", "merge", "pup", "puppy"]).ok();
    site.run(&["tag", "merge", "puppy", "dog"]).ok();
    edit(&theirs, "plain", json!({"tags": ["plain", "cat", "pup"]}));
    sync(&site, &other, &[]).ok();
    for client in [&ours, &theirs] {
        assert_eq!(client.find("feline").len(), 2);
        assert_eq!(client.find("dog").len(), 3);
        assert_eq!(client.get("/tags").ok()["total"], 3);
    }
}

#[test]
fn deletions_go_to_the_trash_and_many_need_a_word() {
    let (site, _server, ours) = library(&[&["a"][..]; 8]);
    let other = Site::new();
    sync(&site, &other, &[]).ok();
    bulk(&ours, json!({"ids": [1, 2, 3, 4, 5, 6], "trash": true}));
    ours.at("/native").post("/trash/empty", json!({})).ok();
    sync(&other, &site, &[]).fails(1, "6 of the 8 posts here");
    assert_eq!(other.search("").len(), 8);
    let said = sync(&site, &other, &["--yes"]).ok();
    assert!(
        said.contains("There: 6 posts moved to the trash."),
        "{said}"
    );
    assert_eq!(other.search("").len(), 2);
    assert_eq!(other.files("data/files").len(), 8);
    assert_eq!(site.files("data/files").len(), 2);
}

#[test]
fn a_restored_backup_catches_up_and_undoes_nothing() {
    for is_from_before_any_sync in [false, true] {
        let (site, _server, ours) = library(&[&["a", "wrong"], &["b"]]);
        let [other, restored] = [Site::new(), Site::new()];
        edit(&ours, "a", json!({"description": "a long first text"}));
        if !is_from_before_any_sync {
            sync(&site, &other, &[]).ok();
        }
        let backup = site.path("backup");
        site.run(&["backup", backup.to_str().unwrap()]).ok();
        edit(&ours, "a", json!({"tags": ["a"], "description": "second"}));
        ours.remove("/post/2").ok();
        ours.upload(&png(3), &["c"]);
        sync(&site, &other, &[]).ok();
        restored.run(&["restore", backup.to_str().unwrap()]).ok();
        let picture = restored.write("new/d.png", png(4));
        restored.run(&["import", picture.to_str().unwrap()]).ok();
        let said = sync(&restored, &other, &[]).ok();
        assert!(said.ends_with("There: 1 post added.\n"), "{said}");
        for side in [&restored, &other] {
            assert_eq!(side.search("").len(), 3);
            assert_eq!(side.search("a -wrong")[0]["description"], "second");
        }
        (site.run(&["sync", backup.to_str().unwrap()])).fails(1, "it is a backup");
    }
}

#[test]
fn a_file_manager_s_copy_keeps_the_edits_of_both() {
    let (site, mut server, _) = library(&[&["a", "wrong"], &["b"]]);
    let copy = Site::new();
    server.stop();
    copy_folder(&site, &copy);
    let servers = [&site, &copy].map(|it| it.serve(&[]));
    let [ours, theirs] = servers.each_ref().map(|it| it.api().as_user("admin"));
    edit(&ours, "a", json!({"tags": ["a", "ours"]}));
    edit(&theirs, "a", json!({"tags": ["a", "wrong", "theirs"]}));
    ours.upload(&png(3), &["c"]);
    theirs.upload(&png(4), &["d"]);
    theirs.remove("/post/2").ok();
    assert!(!sync(&site, &copy, &[]).ok().contains("Conflict"));
    for client in [&ours, &theirs] {
        assert_eq!(client.find("ours theirs -wrong").len(), 1);
        assert_eq!(client.find("-b").len(), 3);
        assert_eq!(client.find("b").len(), 0);
    }
}

#[test]
fn a_query_makes_a_partial_copy_from_which_nothing_is_deleted() {
    let (site, _server, ours) = library(&[&["family"], &["work"]]);
    let (small, only) = (Site::new(), ["--query", "family"]);
    let photo = site.write("photos/2019/a.png", png(7));
    let folder = photo.parent().unwrap().to_str().unwrap();
    (site.run(&["import", "--in-place", folder, "--tag", "family"])).ok();
    sync(&site, &small, &only).ok();
    assert_eq!(small.files("data/files").len(), 2);
    let named = "SELECT count(*) FROM file_name WHERE name = 'a.png'";
    assert_eq!(small.sql(named), Some(1));
    let tags = "SELECT count(*) FROM tag_name";
    assert_eq!(small.sql(tags), Some(1));
    ours.edit("/post/1", json!({"tags": ["friends"]})).ok();
    sync(&small, &site, &only).ok();
    assert_eq!(small.search("friends").len(), 1);
    assert_eq!((site.search("").len(), small.search("").len()), (3, 2));
    assert_eq!(sync(&site, &small, &only).ok(), IDLE);
    sync(&site, &small, &[]).ok();
    assert_eq!(small.search("work").len(), 1);
}

#[test]
fn what_a_user_did_passes_through_a_copy_that_lacks_them() {
    let (site, _server, ours) = library(&[&["a"]]);
    bulk(&ours, json!({"ids": [1], "favorite": true}));
    let private = json!({"ids": [1], "private": true});
    ours.at("/native").put("/posts/privacy", private).ok();
    let [drive, third] = [Site::new(), Site::new()];
    sync(&site, &drive, &[]).ok();
    sync(&drive, &third, &[]).ok();
    assert_eq!(third.sql("SELECT count(*) FROM user"), Some(0));
    assert_eq!(third.sql("SELECT private FROM post"), Some(1));
    third.add_user("Admin", "regular");
    sync(&drive, &third, &[]).ok();
    let owned = "SELECT count(*) FROM favorite JOIN post ON uploader_id = user_id";
    assert_eq!(third.sql(owned), Some(1));
    third.run(&["user", "remove", "Admin"]).ok();
    assert_eq!(sync(&site, &third, &[]).ok(), IDLE);
    assert_eq!(site.sql(owned), Some(1));
}

#[test]
fn a_dry_run_writes_nothing_and_only_an_empty_folder_starts_a_copy() {
    let (site, mut server, _) = library(&[&["a"]]);
    let other = Site::new();
    server.stop();
    let database = || fs::read(site.data().join("library.db")).unwrap();
    let before = database();
    let said = sync(&site, &other, &["--dry-run"]).ok();
    assert!(said.contains("There: 1 post added"), "{said}");
    assert!(database() == before && !other.data().exists());

    other.write("data/letter.txt", "mine");
    sync(&site, &other, &[]).fails(1, "There is no library");
    assert_eq!(other.files("data"), ["letter.txt"]);
    (site.run(&["sync", "unmounted/booru"])).fails(1, "drive is mounted");
    sync(&site, &site, &[]).fails(1, "this library itself");
    assert_eq!(site.sql("SELECT count(*) FROM sync_mark"), Some(0));
}

#[test]
fn a_damaged_file_is_named_and_is_copied_once_it_is_mended() {
    let (site, _server, _) = library(&[&["a"], &["b"]]);
    let other = Site::new();
    let name = format!("data/files/{}", site.files("data/files")[0]);
    let bytes = fs::read(site.path(&name)).unwrap();
    fs::remove_file(site.path(&name)).unwrap();
    site.write(&name, png(50));
    sync(&site, &other, &[]).fails(1, "is damaged");
    assert_eq!(other.search("").len(), 1);
    site.write(&name, bytes);
    sync(&site, &other, &[]).ok();
    assert_eq!(other.search("").len(), 2);
}

#[test]
fn a_killed_sync_leaves_both_sides_sound_and_the_next_finishes() {
    let [site, other] = [Site::new(), Site::new()];
    for (side, seeds) in [(&site, 0..70), (&other, 70..110)] {
        seeds.for_each(|seed| drop(side.write(&format!("in/{seed}.png"), png(seed))));
        side.run(&["import", "in", "--tag", "a"]).ok();
    }
    let count = |side: &Site, table| side.sql(&format!("SELECT count(*) FROM {table}"));
    let moments = [
        (&site, "sync_record", 1),
        (&site, "sync_wait", 1),
        (&site, "post", 71),
        (&other, "sync_wait", 1),
        (&other, "post", 41),
    ];
    for (side, table, least) in moments {
        let mut command = site.command(&["sync", other.data().to_str().unwrap()]);
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        eventually("the moment", || {
            let has_ended = child.try_wait().unwrap().is_some();
            (has_ended || count(side, table) >= Some(least)).then_some(())
        });
        child.kill().unwrap();
        child.wait().unwrap();
        site.run(&["check", "--deep"]).ok();
        other.run(&["check", "--deep"]).ok();
    }
    sync(&site, &other, &[]).ok();
    assert_eq!(
        (site.search("a").len(), other.search("a").len()),
        (110, 110)
    );
    assert_eq!(sync(&other, &site, &[]).ok(), IDLE);
}

#[test]
fn libraries_with_a_limit_or_a_share_link_come_to_rest() {
    let (site, _server, _ours) = library(&[&["cat"]]);
    let (other, _other_server, theirs) = library(&[]);
    site.run(&["user", "limit", "--visitors", "cat"]).ok();
    other.run(&["share", "add", "cat"]).ok();
    sync(&site, &other, &[]).ok();
    assert_eq!(theirs.find("cat"), [1]);
    assert_eq!(sync(&site, &other, &[]).ok(), IDLE);
}

#[test]
fn the_empty_mount_point_of_a_copy_s_drive_gets_no_new_copy_unless_asked() {
    for folder in ["usb", "usb/booru"] {
        let (site, _server, _) = library(&[&["a"]]);
        fs::create_dir(site.path("usb")).unwrap();
        site.run(&["sync", folder]).ok();
        fs::rename(site.path("usb"), site.path("pocket")).unwrap();
        fs::create_dir(site.path("usb")).unwrap();
        for arguments in [
            &[folder, "--yes"],
            &[folder, "--dry-run"],
            &["usb/new", "--yes"],
        ] {
            (site.run(&[&["sync"], &arguments[..]].concat())).fails(1, "usb is empty now");
        }
        assert_eq!(fs::read_dir(site.path("usb")).unwrap().count(), 0);
        let said = site.run(&["sync", folder, "--new-copy"]).ok();
        assert!(said.contains("There: 1 post added"), "{said}");
    }
}

#[test]
fn a_token_needs_the_whole_library_and_private_posts_stay_their_owner_s() {
    let (site, server, admin) = library(&[&["family"]]);
    let (other, _other_server, theirs) = library(&[]);
    for side in [&site, &other] {
        side.add_user("mum", "regular");
    }
    let mum = admin.as_user("mum");
    mum.upload(&png(2), &["diary"]);
    let private = json!({"ids": [2], "private": true});
    mum.at("/native").put("/posts/privacy", private).ok();
    site.add_user("second", "administrator");
    let token = admin.post("/user-token/second", json!({})).ok()["token"].take();
    let secret = format!("second:{}", token.as_str().unwrap());
    let sync = || other.run_with_input(&["sync", &server.url], &secret);

    site.run(&["user", "limit", "second", "family"]).ok();
    sync().fails(1, "your limit rules it out");
    assert_eq!(other.search("").len(), 0);
    site.run(&["user", "limit", "second"]).ok();
    sync().ok();
    assert_eq!((theirs.find("").len(), theirs.find("diary").len()), (1, 0));
    let hers = post(&theirs.as_user("mum"), "diary special:private");
    assert_eq!(theirs.fetch(&hers["contentUrl"]).body, png(2));
}

#[test]
fn a_copy_lists_the_posts_in_the_order_of_the_original() {
    let [site, drive] = [Site::new(), Site::new()];
    let (served, server, _) = library(&[]);
    (0..40).for_each(|seed| drop(site.write(&format!("in/{seed}.png"), png(seed))));
    site.run(&["import", "in"]).ok();
    sync(&site, &drive, &[]).ok();
    as_admin(&drive, &["sync", &server.url]).ok();
    let [original, copy, third] = [&site, &drive, &served].map(|side| {
        let hashes = side.search("").into_iter().map(|it| it["checksum"].clone());
        Vec::from_iter(hashes.filter(Value::is_string))
    });
    assert_eq!((original.len(), &copy, &third), (40, &original, &original));
}

#[test]
fn a_limit_follows_a_tag_that_was_merged_elsewhere_and_shows_nothing_if_it_was_deleted() {
    let (site, _server, ours) = library(&[&["scary"], &["cat"], &["grim"]]);
    let (other, _other_server, theirs) = library(&[]);
    sync(&site, &other, &[]).ok();
    other.add_user("kid", "regular");
    other.run(&["user", "limit", "kid", "--", "-scary"]).ok();
    let kid = theirs.as_user("kid");
    site.run(&["tag", "merge", "scary", "grim"]).ok();
    sync(&site, &other, &[]).ok();
    assert_eq!(kid.find(""), [2]);
    ours.remove("/tag/grim").ok();
    theirs.upload(&png(4), &["grim"]);
    sync(&site, &other, &[]).ok();
    assert_eq!(kid.find(""), [0; 0]);
}
