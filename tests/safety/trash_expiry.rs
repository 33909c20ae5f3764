//! What the trash keeps, and for how long.

use serde_json::json;

use crate::{
    stock::{self, original, says},
    support::{Site, eventually, png},
};

/// Post 1 was trashed, and post 2's file replaced, an hour more than `days` ago. Posts 3 and 4
/// likewise, but an hour less. Post 5 was trashed and restored.
fn aged_library(config: &str, days: u32) -> Site {
    let site = Site::with_config(config);
    stock::fill(&site, 5);
    let mut server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    for post in ["/post/1", "/post/3", "/post/5"] {
        admin.remove(post).ok();
    }
    for post in [2, 4] {
        let path = format!("/post/{post}");
        let (version, file) = (json!({"version": admin.version(&path)}), png(post + 10));
        admin
            .send_form("PUT", &path, version, &[("content", &file)])
            .ok();
    }
    let age = |post| format!("({days} * 86400 + iif({post} IN (3, 4), -3600, 3600)) * 1000000");
    let (of_post, of_file) = (age("id"), age("post_id"));
    let aging = format!(
        "UPDATE post SET removed = removed - {of_post};
         UPDATE former_content SET replaced = replaced - {of_file}"
    );
    admin
        .at("/native")
        .post("/trash/restore", json!({"ids": [5]}))
        .ok();
    server.stop();
    stock::sql(&site.data(), &aging);
    site
}

fn kept_files(site: &Site) -> Vec<u64> {
    let is_kept = |&seed: &u64| original(&site.data(), &png(seed)).exists();
    (1..=5).filter(is_kept).collect()
}

#[test]
fn posts_and_replaced_files_are_erased_after_their_days_and_no_sooner() {
    for (config, days) in [("", 30), ("trash_days = 2", 2)] {
        let site = aged_library(config, days);
        let mut server = site.serve(&[]);
        eventually("the older to go", || {
            (kept_files(&site).len() < 4).then_some(())
        });
        let admin = stock::sign_in(&server);
        let native = admin.at("/native");
        assert_eq!(native.get("/trash/replaced-files").ok()["total"], 1);
        assert_eq!(native.post("/trash/restore", json!({})).ok()["count"], 1);
        assert_eq!(admin.find(""), [5, 4, 3, 2]);
        server.stop();
        assert_eq!(kept_files(&site), [3, 4, 5]);
        says(&server.log(), "after their time in the trash: 1.");
        says(&site.run(&["check", "--deep"]).ok(), "in 5 files");
    }
}

#[test]
fn with_no_days_set_the_trash_keeps_things_for_ever() {
    let site = aged_library("trash_days = 0", 5000);
    std::fs::remove_dir_all(site.path("data/copies")).ok();
    let mut server = site.serve(&[]);
    // Copying the database is the chore after the trash.
    eventually("the chores", || site.files("data/copies").pop());
    server.stop();
    assert_eq!(kept_files(&site), [1, 2, 3, 4, 5]);
}

#[test]
fn an_expired_post_in_place_leaves_its_file_and_stays_out() {
    let site = stock::library(1);
    let file = site.write("photos/a.png", png(2));
    site.run(&["import", "--in-place", "photos"]).ok();
    stock::sql(
        &site.data(),
        "UPDATE post SET state = 'trashed', removed = 0 WHERE id = 2",
    );
    let mut server = site.serve(&[]);
    eventually("the expiry", || {
        server.log().contains("in the trash: 1.").then_some(())
    });
    server.stop();
    site.run(&["import", "--in-place", "photos"]).ok();
    assert_eq!(std::fs::read(file).unwrap(), png(2));
    assert_eq!(site.search("").len(), 1);
}
