//! `check`, its repairs, and mending a post with its bytes.

use std::fs;

use serde_json::json;

use crate::{
    stock::{self, original, says, tree},
    support::{Run, Site, eventually, png},
};

/// The posts that a check names, which must have failed.
#[track_caller]
fn damaged(run: &Run) -> Vec<u64> {
    assert_eq!(run.status, Some(1), "{run:#?}");
    let id = |line: &str| {
        line.strip_prefix("Damaged: post ")?
            .split(':')
            .next()?
            .parse()
            .ok()
    };
    run.stdout.lines().filter_map(id).collect()
}

fn thumbnails(site: &Site) -> Vec<Vec<u8>> {
    let read = |name| fs::read(site.path(&format!("data/cache/thumbnails/{name}"))).unwrap();
    site.files("data/cache/thumbnails")
        .into_iter()
        .map(read)
        .collect()
}

#[test]
fn each_damaged_post_is_named_and_uploading_its_bytes_mends_it() {
    let site = stock::library(5);
    let path = |seed| original(&site.data(), &png(seed));
    fs::remove_file(path(2)).unwrap();
    fs::write(path(3), &png(3)[..100]).unwrap();
    stock::rot(&path(5));
    assert_eq!(damaged(&site.run(&["check"])), [2, 3]);
    assert_eq!(damaged(&site.run(&["check", "--deep"])), [2, 3, 5]);

    let server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    for seed in [2, 3, 5] {
        let metadata = json!({"safety": "safe", "tags": []});
        let reply = admin.send_form("POST", "/posts", metadata, &[("content", &png(seed))]);
        reply.refused(400, "PostAlreadyUploadedError");
    }
    says(&site.run(&["check", "--deep"]).ok(), "by hash, in 5 files");
}

#[test]
fn an_import_mends_rotten_files_and_leaves_the_trash_in_the_trash() {
    let site = stock::library(3);
    let server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    admin.remove("/post/2").ok();
    let version = json!({"version": admin.version("/post/3")});
    admin
        .send_form("PUT", "/post/3", version, &[("content", &png(4))])
        .ok();
    (1..=3).for_each(|seed| stock::rot(&original(&site.data(), &png(seed))));
    assert_eq!(damaged(&site.run(&["check", "--deep"])), [1, 2, 3]);

    site.run(&["import", "stock"]).ok();
    says(&site.run(&["check", "--deep"]).ok(), "in 4 files");
    assert_eq!(admin.find(""), [3, 1]);
    assert_eq!(
        admin.fetch(&admin.get("/post/3").ok()["contentUrl"]).body,
        png(4)
    );
}

#[test]
fn an_upload_mends_a_rotten_file_in_place_and_a_lost_folder_of_files() {
    let site = stock::library(1);
    let in_place = site.write("photos/a.png", png(2));
    site.run(&["import", "--in-place", "photos"]).ok();
    stock::rot(&in_place);
    let server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    eventually("the daily copy", || site.files("data/copies").pop());
    fs::remove_dir_all(site.path("data/files")).unwrap();
    assert_eq!(damaged(&site.run(&["check", "--deep"])), [1, 2]);
    fs::remove_dir_all(site.path("data/files")).unwrap();
    for seed in [1, 2] {
        let metadata = json!({"safety": "safe", "tags": []});
        let reply = admin.send_form("POST", "/posts", metadata, &[("content", &png(seed))]);
        reply.refused(400, "PostAlreadyUploadedError");
    }
    says(&site.run(&["check", "--deep"]).ok(), "in 2 files");
}

#[test]
fn a_repair_makes_thumbnails_again_and_deletes_no_original() {
    let site = stock::library(4);
    let good = thumbnails(&site);
    let names = site.files("data/cache/thumbnails");
    let path = |place: usize| site.path(&format!("data/cache/thumbnails/{}", names[place]));
    fs::remove_file(path(0)).unwrap();
    fs::write(path(1), &good[1][..200]).unwrap();
    fs::write(path(2), vec![0; good[2].len()]).unwrap();
    site.write("data/files/f00/spare.png", png(9));
    says(&site.run(&["check"]).ok(), "1 spare file");
    says(&site.run(&["check", "--repair"]).ok(), "made 3 thumbnails");
    assert_eq!(thumbnails(&site), good);

    stock::rot(&original(&site.data(), &png(1)));
    fs::remove_dir_all(site.path("data/cache")).unwrap();
    let originals = tree(&site.path("data/files"));
    assert_eq!(damaged(&site.run(&["check", "--deep", "--repair"])), [1]);
    assert_eq!(tree(&site.path("data/files")), originals);
    assert_eq!(thumbnails(&site).len(), 3);
}

#[test]
fn a_repair_replaces_a_placeholder_once_the_picture_can_be_decoded() {
    let site = stock::library(1);
    let good = thumbnails(&site);
    // This is how a file is recorded that no decoder could read when it came.
    stock::sql(
        &site.data(),
        "UPDATE content SET colour = NULL, blurhash = NULL, fingerprint = NULL",
    );
    fs::remove_dir_all(site.path("data/cache")).unwrap();
    let server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    let thumbnail = || admin.fetch(&admin.get("/post/1").ok()["thumbnailUrl"]);
    assert_eq!(thumbnail().header("cache-control"), "no-store");

    says(&site.run(&["check", "--repair"]).ok(), "made 1 thumbnail");
    assert_eq!(thumbnail().body, good[0]);
    assert_eq!(admin.find("similar:1"), [1]);
}

#[test]
fn indexes_that_differ_from_the_tables_are_found_and_rebuilt() {
    let unlogged = "DELETE FROM tagging WHERE post_id = 2;
        DELETE FROM change WHERE id = (SELECT max(id) FROM change)";
    for (damage, finding) in [
        (unlogged, "The search index differs"),
        (
            "DROP TRIGGER log_tagging_insert",
            "trigger `log_tagging_insert` is missing",
        ),
        (
            "DROP INDEX tagging_by_tag",
            "index `tagging_by_tag` is missing",
        ),
        (
            "UPDATE post SET description = 'a cat';
             INSERT INTO description_text (description_text) VALUES ('delete-all')",
            "`description_text` lacks",
        ),
        (
            "INSERT INTO word_index (word_index) VALUES ('delete-all')",
            "`word_index` differs",
        ),
        (
            "INSERT INTO word_index (rowid, words) VALUES (1 << 32 | 1, 'stray')",
            "`word_index` differs",
        ),
    ] {
        let site = stock::library(2);
        site.run(&["check", "--repair"]).ok();
        stock::sql(&site.data(), damage);
        let run = site.run(&["check"]);
        says(&run.stdout, finding);
        run.fails(1, "check --repair");
        site.run(&["check", "--repair"]).ok();
        site.run(&["check"]).ok();
        assert_eq!(
            site.search("*cat*").len(),
            if damage == unlogged { 1 } else { 2 }
        );
        assert_eq!(site.search("text:png -text:stray").len(), 2);
    }
}

#[test]
fn rows_that_break_a_rule_are_found() {
    let site = stock::library(3);
    stock::sql(
        &site.data(),
        "PRAGMA foreign_keys = OFF;
         INSERT INTO tagging VALUES (1, 99, 0);
         INSERT INTO relation VALUES (1, 2);
         UPDATE category SET is_default = 0 WHERE kind = 'pool';
         INSERT INTO tag (id, category_id, spelling, created) VALUES (7, 1, 'nameless', 0);
         INSERT INTO tag_link VALUES (1, 'implication', 7), (7, 'implication', 1);
         INSERT INTO garbage SELECT format('files/f%s/%s.png', lower(hex(substr(sha256, 1, 1))),
             lower(hex(sha256))) FROM content WHERE id = 3",
    );
    let run = site.run(&["check"]);
    for finding in [
        "1 rows of `tagging` refer to no `tag`",
        "Post 1 is related to post 2, but",
        "No pool category is the default",
        "Tag 7 has no name",
        "Tag 7 implies itself",
        "Post 3 has its file listed as garbage",
    ] {
        says(&run.stdout, finding);
    }
    run.fails(1, "restore a backup");
}

#[test]
fn damaged_pages_are_reported_and_not_written_to() {
    let site = stock::library(2);
    stock::wreck_table(&site.data(), "content");
    let before = tree(&site.path("data/library.db"));
    let run = site.run(&["check", "--repair"]);
    says(&run.stdout, "Damaged: database:");
    run.fails(1, "restore a backup");
    assert_eq!(tree(&site.path("data/library.db")), before);

    site.write("data/library.db", [0x55; 8192]);
    site.run(&["check"]).fails(1, "pocketbooru restore");
}

#[test]
fn a_file_in_place_is_damaged_only_if_it_changed_unseen() {
    let site = Site::new();
    for seed in 1..=4 {
        site.write(&format!("photos/{seed}.png"), png(seed));
    }
    site.run(&["import", "--in-place", "photos"]).ok();
    fs::remove_file(site.path("photos/1.png")).unwrap();
    site.write("photos/2.png", png(9));
    says(
        &site.run(&["check", "--deep"]).ok(),
        "Not checked: 2 in-place files",
    );

    stock::rot(&site.path("photos/3.png"));
    let before = tree(&site.path("photos"));
    assert_eq!(damaged(&site.run(&["check", "--deep", "--repair"])), [3]);
    assert_eq!(tree(&site.path("photos")), before);
}
