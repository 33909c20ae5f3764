//! A disk that fills up, and writes that fail.

use std::fs;

use rustix::process::{Pid, Resource, Rlimit, prlimit};
use serde_json::json;

use crate::{
    drive::Drive,
    stock::{self, run_in, says},
    support::{Client, Response, Site, jpeg, png},
};

fn upload(admin: &Client, bytes: &[u8]) -> Response {
    let metadata = json!({"tags": ["new"], "safety": "safe"});
    admin.send_form("POST", "/posts", metadata, &[("content", bytes)])
}

#[track_caller]
fn assert_readable(admin: &Client) {
    assert_eq!(admin.find("cat"), [2, 1]);
    let post = admin.get("/post/1").ok();
    assert_eq!(admin.fetch(&post["contentUrl"]).body, png(1));
    assert_eq!(admin.fetch(&post["thumbnailUrl"]).status, 200);
}

#[test]
fn a_full_disk_refuses_writes_clearly_until_there_is_room_again() {
    let site = Site::new();
    let Some(drive) = Drive::in_memory(&site.data(), "8m") else {
        return;
    };
    stock::fill(&site, 2);
    let server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    // With no room the file fails, and with a little the commit does.
    for spare in [0, 16 << 10] {
        let filler = drive.fill(spare);
        let reason = upload(&admin, &png(3)).refused(500, "ProcessingError");
        says(&reason, "Free some space");
        assert_eq!(admin.find(""), [2, 1]);
        assert_readable(&stock::sign_in(&server));
        fs::remove_file(filler).unwrap();
    }
    assert_eq!(upload(&admin, &png(3)).ok()["id"], 3);
    assert_eq!(site.files("data/files/incoming"), [""; 0]);
    site.run(&["check", "--deep"]).ok();
}

#[test]
fn the_model_is_not_downloaded_to_a_disk_without_room_for_it() {
    let site = Site::new();
    let Some(_drive) = Drive::in_memory(&site.data(), "8m") else {
        return;
    };
    site.run(&["model", "get"])
        .fails(1, "The model needs 1801 MB free");
}

#[test]
fn a_library_opens_on_a_full_disk_and_can_be_backed_up_from_there() {
    let site = Site::new();
    let Some(drive) = Drive::in_memory(&site.data(), "8m") else {
        return;
    };
    stock::fill(&site, 2);
    let filler = drive.fill(0);
    let server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    assert_readable(&admin);
    site.write("more/a.jpg", jpeg(3, 1600, 1200));
    site.run(&["import", "more"]).fails(1, "Free some space");
    site.run(&["backup", "safe"]).ok();

    fs::remove_file(filler).unwrap();
    upload(&admin, &png(4)).ok();
    site.run(&["import", "more"]).ok();
    says(&site.run(&["check", "--deep"]).ok(), "4 files");
}

#[test]
fn it_opens_again_and_again_while_others_take_all_room() {
    let site = Site::new();
    let Some(drive) = Drive::in_memory(&site.data(), "8m") else {
        return;
    };
    stock::fill(&site, 2);
    for _ in 0..3 {
        drive.fill(0);
        let mut server = site.serve(&[]);
        drive.fill(0);
        let session = stock::sign_in(&server).at("/native").get("/session").ok();
        assert_eq!(session["readOnly"], false);
        server.stop();
    }
    // Even without the room that it had set aside, it can be read.
    fs::remove_file(site.path("data/cache/reserve")).unwrap();
    drive.fill(0);
    let server = site.serve(&[]);
    says(&server.log(), "read-only, since its drive is full");
    assert_readable(&stock::sign_in(&server));
    says(&site.run(&["backup", "safe"]).ok(), "2 new files");
}

#[test]
fn deleting_posts_makes_room_on_a_full_disk() {
    let site = Site::new();
    let Some(drive) = Drive::in_memory(&site.data(), "16m") else {
        return;
    };
    stock::fill(&site, 40);
    site.write("data/config.toml", "database_copies = 0");
    site.write("large.jpg", jpeg(1, 3000, 2000));
    site.run(&["import", "large.jpg"]).ok();
    stock::sql(
        &site.data(),
        "UPDATE post SET state = 'trashed', removed = unixepoch() * 1000000 WHERE id <= 40",
    );
    let server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    drive.fill(0);
    upload(&admin, &png(99)).refused(500, "ProcessingError");
    stock::delete_for_good(&admin, 41);
    assert_eq!(site.files("data/files"), [""; 0]);
    assert_eq!(upload(&admin, &png(99)).ok()["id"], 42);
}

#[test]
fn a_backup_that_runs_out_of_room_leaves_the_earlier_one_good() {
    let site = stock::library(2);
    let Some(drive) = Drive::in_memory(&site.path("safe"), "8m") else {
        return;
    };
    site.run(&["backup", "safe"]).ok();
    site.write("more/a.jpg", jpeg(3, 1600, 1200));
    site.run(&["import", "more"]).ok();
    // First the database does not fit, and then the new file does not.
    for spare in [
        0,
        site.path("data/library.db").metadata().unwrap().len() + 8192,
    ] {
        let filler = drive.fill(spare);
        site.run(&["backup", "safe"]).fails(1, "Free some space");
        says(&run_in(&site, "safe", &["check", "--deep"]).ok(), "2 files");
        fs::remove_file(filler).unwrap();
    }
    says(&site.run(&["backup", "safe"]).ok(), "1 new file");
}

#[test]
fn a_write_that_fails_leaves_no_half_post_and_the_server_running() {
    let site = stock::library(2);
    site.write("data/config.toml", "database_copies = 0");
    let server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    let limit_files_to = |current| {
        let process = Pid::from_raw(server.id().cast_signed());
        prlimit(
            process,
            Resource::Fsize,
            Rlimit {
                current,
                maximum: None,
            },
        )
        .unwrap();
    };
    limit_files_to(Some(16 << 10));
    let large = jpeg(3, 1600, 1200);
    says(
        &upload(&admin, &large).refused(500, "ProcessingError"),
        "Cannot write",
    );
    says(
        &upload(&admin, &png(4)).refused(500, "ProcessingError"),
        "The database failed",
    );
    assert_eq!(admin.find(""), [2, 1]);
    assert_readable(&admin);

    limit_files_to(None);
    assert_eq!(upload(&admin, &large).ok()["id"], 3);
    site.run(&["check", "--deep"]).ok();
}
