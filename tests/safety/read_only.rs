//! Libraries that are read, while not one byte is written.

use std::fs;

use crate::support::Signal;
use serde_json::json;

#[cfg(target_os = "linux")]
use crate::drive::Drive;
use crate::{
    stock::{self, says, tree},
    support::{Run, Server, Site, png},
};

/// Signs in, searches and views, and sees that changes are refused.
#[track_caller]
fn browse(server: &Server, posts: &[u64]) {
    let admin = stock::sign_in(server);
    assert_eq!(admin.at("/native").get("/session").ok()["readOnly"], true);
    assert_eq!(
        server
            .api()
            .as_user("admin")
            .get("/user/admin?bump-login=true")
            .status,
        200
    );
    assert_eq!(admin.find("cat"), posts);
    let post = admin.get(&format!("/post/{}", posts[0])).ok();
    assert_eq!(admin.fetch(&post["contentUrl"]).body, png(posts[0]));
    assert_eq!(
        admin.fetch(&post["thumbnailUrl"]).header("content-type"),
        "image/jpeg"
    );
    says(
        &admin
            .edit("/post/1", json!({"tags": []}))
            .refused(403, "AuthError"),
        "read-only",
    );
    let sample = [("content", &png(posts[0])[..])];
    let found = admin.send_form("POST", "/posts/reverse-search", json!({}), &sample);
    assert_eq!(found.ok()["exactPost"]["id"], posts[0]);
    let upload = admin.send_form("POST", "/uploads", json!({}), &[("content", &png(9))]);
    says(&upload.refused(403, "AuthError"), "read-only");
}

fn assert_browsing_writes_nothing(site: &Site, flags: &[&str], posts: &[u64]) {
    let before = tree(&site.data());
    let mut server = site.serve(flags);
    browse(&server, posts);
    server.stop();
    assert_eq!(tree(&site.data()), before);
}

/// Leaves post 3 in the WAL alone.
fn crash(site: &Site) {
    let mut server = site.serve(&[]);
    stock::sign_in(&server).upload(&png(3), &["cat"]);
    server.stop_with(Signal::KILL);
    assert_eq!(stock::database_files(&site.data()).len(), 3);
}

#[test]
fn a_read_only_server_writes_nothing_even_without_a_cache() {
    let site = stock::library(2);
    fs::remove_dir_all(site.path("data/cache")).unwrap();
    assert_browsing_writes_nothing(&site, &["--read-only"], &[2, 1]);
}

#[test]
fn it_sees_what_a_crash_left_in_the_wal_with_or_without_its_index() {
    let site = stock::library(2);
    crash(&site);
    assert_browsing_writes_nothing(&site, &["--read-only"], &[3, 2, 1]);
    fs::remove_file(site.path("data/library.db-shm")).unwrap();
    assert_browsing_writes_nothing(&site, &["--read-only"], &[3, 2, 1]);
}

#[test]
fn it_reads_past_a_write_that_a_crash_left_half_done_under_a_rollback_journal() {
    let site = Site::with_config("network_file_system = true");
    stock::fill(&site, 2);
    // With a cache this small, the write reaches the database before its commit.
    let db = rusqlite::Connection::open(site.path("data/library.db")).unwrap();
    db.execute_batch(
        "PRAGMA cache_size = 1; BEGIN; DELETE FROM tagging;
         INSERT INTO setting VALUES ('filler', randomblob(500000))",
    )
    .unwrap();
    let half_done = ["data/library.db", "data/library.db-journal"]
        .map(|name| (name, fs::read(site.path(name)).unwrap()));
    drop(db);
    for (name, bytes) in half_done {
        site.write(name, bytes);
    }
    assert_browsing_writes_nothing(&site, &["--read-only"], &[2, 1]);
    stock::run_in(&site, "again", &["restore", "data"]).ok();

    let mut command = site.command(&["--read-only", "--listen", "127.0.0.1:0"]);
    Run::of(
        command.envs(["TMPDIR", "TMP"].map(|name| (name, site.path("absent")))),
        "",
    )
    .fails(1, "set TMPDIR");
}

#[test]
fn it_follows_writers_that_come_and_go() {
    for config in ["", "network_file_system = true"] {
        let site = Site::with_config(config);
        stock::fill(&site, 1);
        let reader = site.serve(&["--read-only"]);
        browse(&reader, &[1]);
        site.write("new.png", png(2));
        site.run(&["import", "new.png", "--tag", "cat"]).ok();
        browse(&reader, &[2, 1]);

        let mut writer = site.serve(&[]);
        let (admin, viewer) = (stock::sign_in(&writer), stock::sign_in(&reader));
        for seed in 3..30 {
            admin.upload(&png(seed), &["dog"]);
            assert_eq!(viewer.find("dog")[0], seed);
        }
        writer.stop_with(Signal::KILL);
        assert_eq!(viewer.find("dog").len(), 27);
        site.run(&["check", "--deep"]).ok();
        site.run(&["import", "new.png", "--tag", "fox"]).ok();
        assert_eq!(viewer.find("fox"), [2]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_drive_that_is_read_only_needs_no_flag_for_serving_or_for_commands() {
    let site = Site::new();
    let Some(drive) = Drive::in_memory(&site.data(), "16m") else {
        return;
    };
    stock::fill(&site, 2);
    drive.remount("ro");
    assert_browsing_writes_nothing(&site, &[], &[2, 1]);
    drive.remount("rw");
    crash(&site);
    drive.remount("ro");
    assert_browsing_writes_nothing(&site, &[], &[3, 2, 1]);

    assert_eq!(site.search("cat").len(), 3);
    says(&site.run(&["export", "out"]).ok(), "3 exported");
    says(&site.run(&["backup", "safe"]).ok(), "3 new files");
    says(&site.run(&["check", "--deep"]).ok(), "3 files");
    site.run(&["check", "--repair"])
        .fails(1, "its drive is read-only");
    site.run(&["import", "stock"])
        .fails(1, "its drive is read-only");
}

#[test]
fn a_library_that_may_not_be_written_is_opened_read_only() {
    let site = stock::library(2);
    let database = site.path("data/library.db");
    let mut permissions = database.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(database, permissions).unwrap();
    assert_browsing_writes_nothing(&site, &[], &[2, 1]);

    let before = tree(&site.data());
    says(
        &site.run(&["backup", "safe"]).stderr,
        "this user may not write to it",
    );
    assert_eq!(site.search("cat").len(), 2);
    assert_eq!(tree(&site.data()), before);
}
