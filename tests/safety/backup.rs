//! `backup`, `restore`, and the server's daily copies.

use std::{
    fs,
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

use serde_json::json;

use crate::{
    stock::{self, original, run_in, says, tree},
    support::{Site, eventually, png},
};

#[test]
fn a_restored_backup_has_the_same_posts_users_and_settings() {
    let site = stock::library(3);
    site.write("data/config.toml", "name = 'Mine'");
    let server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    admin
        .post("/comments", json!({"postId": 2, "text": "fine"}))
        .ok();
    admin.remove("/post/3").ok();

    says(&site.run(&["backup", "deep/safe"]).ok(), "3 new files");
    says(
        &run_in(&site, "again", &["restore", "deep/safe"]).ok(),
        "3 files verified",
    );
    assert_eq!(
        run_in(&site, "again", &["search", "--json", ""]).json_lines(),
        site.search("")
    );
    says(
        &run_in(&site, "again", &["check", "--deep"]).ok(),
        "3 files",
    );
    says(&run_in(&site, "again", &["user", "list"]).ok(), "admin");
    assert_eq!(
        fs::read(site.path("again/config.toml")).unwrap(),
        b"name = 'Mine'"
    );
    run_in(&site, "again", &["user", "remove", "admin"]).ok();
}

#[test]
fn a_second_backup_copies_only_what_is_new_and_drops_what_was_deleted_for_good() {
    let site = stock::library(3);
    site.run(&["backup", "safe"]).ok();
    let kept = original(&site.path("safe"), &png(1));
    let before = tree(&kept);
    let server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    admin.upload(&png(4), &[]);
    stock::delete_for_good(&admin, 2);

    let output = site.run(&["backup", "safe"]).ok();
    says(&output, "1 new file (");
    says(&output, "2 there already");
    assert_eq!(tree(&kept), before);
    assert!(!original(&site.path("safe"), &png(2)).exists());
    says(&run_in(&site, "safe", &["check", "--deep"]).ok(), "3 files");
}

#[test]
fn backups_are_whole_while_posts_come_and_go() {
    let site = stock::library(20);
    let server = site.serve(&[]);
    let (admin, is_done) = (stock::sign_in(&server), AtomicBool::new(false));
    let runs: Vec<_> = thread::scope(|scope| {
        scope.spawn(|| {
            for id in (21..).take_while(|_| !is_done.load(Ordering::Relaxed)) {
                admin.upload(&png(id), &["new"]);
                stock::delete_for_good(&admin, id - 1);
            }
        });
        let runs = ["a", "b", "c", "a", "b"].map(|folder| {
            [
                site.run(&["backup", folder]),
                run_in(&site, folder, &["check", "--deep"]),
            ]
        });
        is_done.store(true, Ordering::Relaxed);
        runs.into_iter().flatten().collect()
    });
    runs.into_iter().for_each(|run| drop(run.ok()));
}

#[test]
fn files_in_place_are_left_out_aloud_unless_they_are_asked_for() {
    let site = stock::library(1);
    site.write("photos/a.png", png(7));
    site.run(&["import", "--in-place", "photos"]).ok();
    let output = site.run(&["backup", "safe"]).ok();
    says(&output, "Not included: 1 in-place file");
    says(&output, "--include-in-place");
    assert!(!original(&site.path("safe"), &png(7)).exists());
    says(
        &run_in(&site, "first", &["restore", "safe"]).ok(),
        "not include 1 in-place file",
    );

    says(
        &site.run(&["backup", "safe", "--include-in-place"]).ok(),
        "1 new file",
    );
    fs::remove_dir_all(site.path("photos")).unwrap();
    site.run(&["backup", "safe"]).ok();
    run_in(&site, "second", &["restore", "safe"]).ok();
    assert_eq!(
        fs::read(original(&site.path("second"), &png(7))).unwrap(),
        png(7)
    );
    says(
        &run_in(&site, "second", &["check", "--deep"]).ok(),
        "2 files",
    );

    let offline = site.run(&["backup", "other", "--include-in-place"]);
    says(&offline.stdout, "post 2: its file is offline");
    offline.fails(1, "the backup lacks");
}

#[test]
fn a_damaged_original_is_named_and_never_replaces_a_good_copy() {
    let site = stock::library(3);
    site.run(&["backup", "earlier"]).ok();
    stock::rot(&original(&site.data(), &png(2)));
    let run = site.run(&["backup", "later"]);
    says(&run.stdout, "Damaged: post 2:");
    says(&run.stdout, "2 new files");
    run.fails(1, "the backup lacks the 1 damaged or missing file");

    site.run(&["backup", "earlier"]).ok();
    assert_eq!(
        fs::read(original(&site.path("earlier"), &png(2))).unwrap(),
        png(2)
    );
}

#[test]
fn a_backup_renews_its_files_that_were_lost_or_written_to() {
    let site = stock::library(3);
    site.run(&["backup", "safe"]).ok();
    let path = |seed| original(&site.path("safe"), &png(seed));
    fs::remove_file(path(1)).unwrap();
    fs::write(path(2), vec![0; png(2).len()]).unwrap();
    says(&site.run(&["backup", "safe"]).ok(), "2 new files");
    run_in(&site, "safe", &["check", "--deep"]).ok();
}

#[test]
fn a_copy_written_to_in_the_tick_in_which_the_backup_ended_is_renewed() {
    let site = stock::library(2);
    site.run(&["backup", "safe"]).ok();
    let database = site.path("safe/library.db").metadata().unwrap();
    let copy = original(&site.path("safe"), &png(1));
    fs::write(&copy, vec![0; png(1).len()]).unwrap();
    let file = fs::File::options().write(true).open(&copy).unwrap();
    file.set_modified(database.modified().unwrap()).unwrap();
    says(&site.run(&["backup", "safe"]).ok(), "1 new file");
    assert_eq!(fs::read(copy).unwrap(), png(1));
}

#[test]
fn a_bad_copy_that_cannot_be_renewed_is_missed_by_every_backup_until_it_can() {
    let site = stock::library(2);
    site.run(&["backup", "safe"]).ok();
    fs::remove_file(original(&site.data(), &png(1))).unwrap();
    says(
        &site.run(&["backup", "safe"]).ok(),
        "Damaged in the library, and whole in the backup: post 1:",
    );
    let copy = original(&site.path("safe"), &png(1));
    fs::write(&copy, vec![0; png(1).len()]).unwrap();
    for _ in 0..2 {
        site.run(&["backup", "safe"]).fails(1, "the backup lacks");
    }
    site.run(&["import", "stock"]).ok();
    says(&site.run(&["backup", "safe"]).ok(), "1 new file");
    assert_eq!(fs::read(copy).unwrap(), png(1));
}

#[test]
fn a_backup_keeps_its_copy_of_a_file_in_place_that_changes() {
    let site = Site::new();
    site.write("photos/a.png", png(1));
    site.run(&["import", "--in-place", "photos"]).ok();
    site.run(&["backup", "safe", "--include-in-place"]).ok();
    site.write("photos/a.png", png(2));
    site.run(&["folder", "scan"]).ok();
    says(
        &site.run(&["backup", "safe", "--include-in-place"]).ok(),
        "Still kept: 1 earlier version",
    );
    for bytes in [png(1), png(2)] {
        assert_eq!(
            fs::read(original(&site.path("safe"), &bytes)).unwrap(),
            bytes
        );
    }
}

#[test]
fn a_library_that_went_back_in_time_does_not_overwrite_the_newer_backup() {
    let site = stock::library(1);
    site.run(&["backup", "old"]).ok();
    for seed in [2, 3, 4] {
        site.write(&format!("{seed}.png"), png(seed));
    }
    site.run(&["import", "2.png"]).ok();
    site.run(&["backup", "new"]).ok();
    let newer = tree(&site.path("new/library.db"));

    run_in(&site, "back", &["restore", "old"]).ok();
    run_in(&site, "back", &["backup", "new"]).fails(1, "that this library lacks");
    // A longer history is not the same history.
    run_in(&site, "back", &["import", "3.png", "4.png"]).ok();
    run_in(&site, "back", &["backup", "new"]).fails(1, "--discard-newer");
    assert_eq!(tree(&site.path("new/library.db")), newer);

    run_in(&site, "back", &["backup", "old"]).ok();
    run_in(&site, "back", &["backup", "new", "--discard-newer"]).ok();
    says(&run_in(&site, "new", &["check", "--deep"]).ok(), "3 files");
}

#[test]
fn a_restored_trash_gets_its_whole_time_again() {
    let site = stock::library(1);
    stock::sql(
        &site.data(),
        "UPDATE post SET state = 'trashed', removed = 0",
    );
    site.run(&["backup", "safe"]).ok();
    fs::remove_dir_all(site.data()).unwrap();
    site.run(&["restore", "safe"]).ok();
    let is_kept_by_a_server = || {
        let mut server = site.serve(&[]);
        // The daily copy is the last of a starting server's chores.
        eventually("the daily copy", || site.files("data/copies").pop());
        server.stop();
        fs::remove_dir_all(site.path("data/copies")).unwrap();
        original(&site.data(), &png(1)).exists()
    };
    assert!(is_kept_by_a_server());
    stock::sql(
        &site.data(),
        "UPDATE setting SET value = value - 31 * 86400000000 WHERE key = 'restored'",
    );
    assert!(!is_kept_by_a_server());
}

#[test]
fn other_files_in_a_shared_folder_are_left_alone() {
    let site = stock::library(1);
    let own = site.write("drive/files/incoming/holiday/1.png", png(9));
    let left_over = site.write("drive/files/incoming/.tmpAbCdEf", "of a crash");
    site.run(&["backup", "drive"]).ok();
    assert_eq!((own.exists(), left_over.exists()), (true, false));
}

#[test]
fn a_damaged_database_leaves_the_earlier_backup_as_it_was() {
    let site = stock::library(2);
    site.run(&["backup", "safe"]).ok();
    let before = tree(&site.path("safe/library.db"));
    stock::wreck_table(&site.data(), "tagging");
    site.run(&["backup", "safe"]).fails(1, "damaged");
    assert_eq!(tree(&site.path("safe/library.db")), before);
}

#[test]
fn a_backup_overwrites_nothing_but_its_own_earlier_state() {
    let site = stock::library(1);
    run_in(&site, "other", &["import", "stock"]).ok();
    run_in(&site, "other", &["backup", "others-backup"]).ok();
    site.write("settings/config.toml", "of another program");
    for (folder, reason) in [
        ("other", "holds a library that is not a backup"),
        ("others-backup", "backup of another library"),
        ("settings", "holds a config.toml"),
        ("stock/1.png", "is a file"),
        ("data", "is inside the library"),
        ("data/new/backup", "is inside the library"),
    ] {
        let before = site.files("");
        site.run(&["backup", folder]).fails(1, reason);
        assert_eq!(site.files(""), before);
    }
    run_in(&site, "others-backup", &["import", "stock"]).fails(1, "it is a backup");
}

#[test]
fn a_restore_refuses_a_library_a_newer_format_and_what_is_no_backup() {
    let site = stock::library(1);
    site.run(&["backup", "safe"]).ok();
    let before = tree(&site.data());
    site.run(&["restore", "safe"])
        .fails(1, "never overwrites a library");
    assert_eq!(tree(&site.data()), before);
    site.write("crashed/library.db-wal", "of another database");
    run_in(&site, "crashed", &["restore", "safe"]).fails(1, "library.db-wal exists");

    run_in(&site, "new", &["restore", "stock"]).fails(1, "There is no library in stock");
    run_in(&site, "new", &["restore", "stock/1.png"]).fails(1, "Cannot restore from stock/1.png");
    stock::sql(&site.path("safe"), "PRAGMA user_version = 99");
    run_in(&site, "new", &["restore", "safe"]).fails(1, "has format 99");
    assert!(!site.path("new").exists());
}

#[test]
fn a_restore_names_what_is_damaged_in_the_backup_and_brings_back_the_rest() {
    let site = stock::library(3);
    site.run(&["backup", "safe"]).ok();
    stock::rot(&original(&site.path("safe"), &png(3)));
    let run = run_in(&site, "again", &["restore", "safe"]);
    says(&run.stdout, "Damaged: post 3:");
    run.fails(1, "the restored library lacks");
    run_in(&site, "again", &["import", "stock/3.png"]).ok();
    says(
        &run_in(&site, "again", &["check", "--deep"]).ok(),
        "3 files",
    );
}

#[test]
fn the_server_keeps_a_few_daily_copies_from_which_a_lost_database_comes_back() {
    let site = stock::library(2);
    for name in ["2001-01-01", "2001-01-02", "2001-01-03", "format-1"] {
        site.write(&format!("data/copies/library-{name}.db"), "old");
    }
    let mut server = site.serve(&[]);
    let copies = eventually("the oldest copy to go", || {
        Some(site.files("data/copies")).filter(|names| names[0] == "library-2001-01-02.db")
    });
    server.stop();
    assert_eq!(copies.len(), 4, "{copies:?}");

    fs::remove_file(site.path("data/library.db")).unwrap();
    site.run(&["search", ""]).fails(1, "is missing or empty");
    fs::write(site.path("data/library.db"), "").unwrap();
    site.run(&["--listen", "127.0.0.1:0"])
        .fails(1, "is missing or empty");
    site.run(&["restore", &format!("data/copies/{}", copies[2])])
        .ok();
    assert_eq!(site.search("cat").len(), 2);
    site.run(&["check", "--deep"]).ok();
}

#[test]
fn a_mistyped_folder_never_becomes_a_library_in_silence() {
    let site = Site::new();
    for command in [&["backup", "safe"][..], &["check"], &["export", "out"]] {
        site.run(command).fails(1, "There is no library in");
        assert_eq!(site.files(""), [""; 0]);
    }
    says(
        &site.run(&["search", "cat"]).stderr,
        "Made a new library in",
    );
    for is_new in [true, false] {
        let output = site.run(&["backup", "safe"]).ok();
        assert_eq!(output.contains("Made a new backup in safe"), is_new);
    }
    let other = Site::new();
    says(&other.serve(&[]).log(), "Made a new library in");
}

#[test]
fn a_newer_library_is_refused_untouched() {
    let site = stock::library(1);
    stock::sql(&site.data(), "PRAGMA user_version = 99");
    let before = tree(&site.data());
    for command in [&["--listen", "127.0.0.1:0"][..], &["check", "--repair"]] {
        site.run(command).fails(1, "Use a newer pocketbooru");
    }
    assert_eq!(tree(&site.data()), before);
}
