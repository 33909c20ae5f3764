//! A photograph with its raw file or its live photo's video, and motion photos.

use serde_json::{Value, json};

use crate::support::{Client, Site, encode, fixture, jpeg, png};

/// Each tile of the gallery as its format, with those of its companions.
fn tiles(client: &Client, query: &str) -> Vec<String> {
    let path = format!("/posts?stacked=true&query={}", encode(query));
    let page = client.at("/native").get(&path).ok();
    let spell = |tile: &Value| {
        let all = [tile]
            .into_iter()
            .chain(tile["companions"].as_array().into_iter().flatten());
        Vec::from_iter(all.map(|it| it["format"].as_str().unwrap())).join("+")
    };
    page["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(spell)
        .collect()
}

#[test]
fn the_files_of_one_shot_are_related_and_share_a_tile_whichever_comes_first() {
    let files = [
        ("IMG_1.JPG", jpeg(1, 64, 48)),
        ("img_1.dng", fixture("card.dng")),
        ("IMG_1.MOV", fixture("turned.mov")),
    ];
    for (order, flags, tile) in [
        ([0, 1, 2], &[][..], "JPEG+DNG+MOV"),
        ([2, 1, 0], &["--in-place"], "JPEG+MOV+DNG"),
    ] {
        let site = Site::new();
        for (name, bytes) in order.map(|it| &files[it]) {
            site.write(&format!("in/2019/{name}"), bytes);
            site.run(&[&["import", "in"], flags].concat()).ok();
        }
        site.write("other/2020/IMG_1.mp4", fixture("sound.mp4"));
        site.run(&["import", "other"]).ok();
        let (_server, admin) = site.serve_with_admin();
        assert_eq!(tiles(&admin, ""), ["MP4", tile]);
        assert_eq!(tiles(&admin, "type:video"), ["MP4", "MOV"]);
        assert_eq!(admin.find("").len(), 4);
        let (native, photo) = (
            admin.at("/native"),
            admin.find("format:jpg relation-count:2")[0],
        );
        assert_eq!(native.get("/posts").ok()["total"], 4);
        assert_eq!(
            native.get("/posts/ids?stacked=true").ok()["ids"],
            json!([4, photo])
        );
        let around = native
            .get(&format!("/post/{photo}/around?stacked=true"))
            .ok();
        assert_eq!(around, json!({"previous": 4, "next": null}));
        let companions = native
            .post("/posts/companions", json!({"ids": [photo, 4]}))
            .ok();
        assert_eq!(companions["ids"].as_array().unwrap().len(), 2);
    }
}

#[test]
fn files_of_one_name_from_different_days_stay_apart() {
    let site = Site::new();
    site.write("in/IMG_1.jpg", fixture("located.jpg"));
    site.write("in/IMG_1.mov", fixture("turned.mov"));
    site.run(&["import", "in/IMG_1.jpg"]).ok();
    site.sql("UPDATE content SET taken = 1000000000000000, taken_source = 6");
    site.run(&["import", "in"]).ok();
    assert_eq!(site.search("taken:2002.. type:video").len(), 1);
    assert_eq!(site.search("relation-count:0").len(), 2);
}

#[test]
fn a_raw_file_has_its_own_tile_without_its_photograph_or_once_a_person_has_parted_them() {
    let site = Site::new();
    site.write("in/a.jpg", jpeg(1, 64, 48));
    site.write("in/a.nef", fixture("card.dng"));
    site.run(&["import", "in"]).ok();
    let (_server, admin) = site.serve_with_admin();
    admin.remove("/post/1").ok();
    assert_eq!(tiles(&admin, ""), ["DNG"]);
    admin
        .at("/native")
        .post("/trash/restore", json!({"ids": [1]}))
        .ok();
    assert_eq!(tiles(&admin, ""), ["JPEG+DNG"]);
    admin.edit("/post/1", json!({"relations": []})).ok();
    site.run(&["import", "in"]).ok();
    assert_eq!(tiles(&admin, ""), ["DNG", "JPEG"]);
    admin.edit("/post/2", json!({"relations": [1]})).ok();
    assert_eq!(tiles(&admin, ""), ["JPEG+DNG"]);
    site.run(&["check"]).ok();
}

#[test]
fn a_raw_file_follows_its_photograph_through_a_merge_and_back() {
    let site = Site::new();
    site.write("in/a.jpg", jpeg(1, 64, 48));
    site.write("in/a.nef", fixture("card.dng"));
    site.write("in/b.png", png(1));
    site.run(&["import", "in"]).ok();
    let (_server, admin) = site.serve_with_admin();
    let native = admin.at("/native");
    let edit = native
        .post("/posts/merge", json!({"remove": 1, "into": 3}))
        .ok();
    assert_eq!(tiles(&admin, ""), ["PNG+DNG"]);
    native
        .post(&format!("/bulk-edit/{}/undo", edit["id"]), json!({}))
        .ok();
    assert_eq!(tiles(&admin, ""), ["PNG", "JPEG+DNG"]);
}

#[test]
fn older_posts_are_stacked_when_they_are_examined_again() {
    let site = Site::new();
    site.write("in/a.jpg", jpeg(1, 64, 48));
    site.write("in/a.dng", fixture("card.dng"));
    site.run(&["import", "in"]).ok();
    for sql in [
        "DELETE FROM relation",
        "DELETE FROM stack",
        "UPDATE content SET reader_version = 0",
        "UPDATE setting SET value = 0 WHERE key = 'reader_version'",
    ] {
        site.sql(sql);
    }
    assert!(
        site.run(&["tasks", "run"])
            .ok()
            .contains("Posts updated: 1.")
    );
    assert_eq!(tiles(&site.serve_with_admin().1, ""), ["JPEG+DNG"]);
}

#[test]
fn a_heic_motion_photo_says_where_its_video_begins() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let (still, video) = (fixture("alpha.heic"), fixture("sound.mp4"));
    let length = (video.len() as u32 + 8).to_be_bytes();
    admin.upload(&[&still[..], &length, b"mpvd", &video].concat(), &[]);
    admin.upload(
        &[&still[..], b"\0\0\0\0MotionPhoto_Data", &video, b"SEFT"].concat(),
        &[],
    );
    for (id, gap) in [(1, 8), (2, 20)] {
        let post = admin.at("/native").get(&format!("/post/{id}")).ok();
        assert_eq!(
            json!([post["type"], post["videoStart"]]),
            json!(["image", still.len() + gap])
        );
    }
}

#[test]
fn the_files_of_one_shot_are_not_offered_as_duplicates() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let pairs = || admin.at("/native").get("/duplicates").ok()["total"].take();
    let files = [("a.jpg", "located.jpg"), ("a.dng", "card.dng")];
    for (_, source) in files {
        admin.upload(&fixture(source), &[]);
    }
    assert_eq!(pairs(), 1);
    for (name, source) in files {
        site.write(&format!("in/{name}"), fixture(source));
    }
    site.run(&["import", "in"]).ok();
    site.sql("INSERT INTO unexamined (post_id) VALUES (1)");
    assert_eq!(pairs(), 0);
}
