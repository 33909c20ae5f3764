//! The lock for backups, and the library's totals.

use std::{fs, time::Duration};

use serde_json::json;

use crate::{
    app::{App, MY_FILES},
    support::{Site, jpeg, png},
};

/// How many cats a library has that is made of this one's library.db alone.
fn cats_in_a_copy(app: &App) -> usize {
    let copy = Site::new();
    copy.write(
        "data/library.db",
        fs::read(app.site.path("data/library.db")).unwrap(),
    );
    copy.search("cat").len()
}

#[test]
fn a_locked_database_is_whole_in_one_file_and_no_one_changes_it() {
    let app = App::start();
    let post = app.booru.upload(&png(1), &["cat"]);
    app.post("/manage_database/lock_off", json!({}))
        .fails(400, "not locked");
    app.post("/manage_database/lock_on", json!({})).ok();
    assert_eq!(cats_in_a_copy(&app), 1);

    let other = rusqlite::Connection::open(app.site.path("data/library.db")).unwrap();
    other.busy_timeout(Duration::ZERO).unwrap();
    let refusal = other.execute_batch("BEGIN IMMEDIATE").unwrap_err();
    assert_eq!(
        refusal.sqlite_error_code(),
        Some(rusqlite::ErrorCode::DatabaseBusy)
    );
    app.site.write("a.png", png(2));
    let mut import = app
        .site
        .command(&["import", "a.png", "--tag", "cat"])
        .spawn()
        .unwrap();

    for path in ["/api_version", "/get_services", "/manage_database/lock_on"] {
        app.client.get(path).fails(503, "locked");
    }
    app.booru.get("/posts").refused(503, "ProcessingError");
    app.booru
        .at("/oxibooru/api")
        .get("/posts")
        .refused(503, "ResourceBusy");
    assert_eq!(
        [
            app.native().get("/jobs").status,
            app.booru.fetch(&post["contentUrl"]).status
        ],
        [503, 503]
    );
    assert_eq!(
        app.server
            .root()
            .post("/manage_database/lock_off", json!({}))
            .status,
        401
    );
    assert!(import.try_wait().unwrap().is_none());

    app.post("/manage_database/lock_off", json!({})).ok();
    assert!(import.wait().unwrap().success());
    app.booru.upload(&png(3), &["cat"]);
    app.post("/manage_database/force_commit", json!({})).ok();
    assert_eq!(cats_in_a_copy(&app), 3);
}

#[test]
fn only_an_administrator_locks_and_a_stop_unlocks() {
    let app = App::start();
    app.site.add_user("bea", "power");
    app.key("other", &["--user", "bea"])
        .post("/manage_database/lock_on", json!({}))
        .fails(403, "administrator");
    app.post("/manage_database/lock_on", json!({})).ok();
    app.restart().booru.upload(&png(1), &[]);
}

#[test]
fn mr_bones_counts_what_a_search_finds() {
    let app = App::start();
    let files = [
        jpeg(1, 400, 300),
        jpeg(1, 200, 150),
        png(3),
        png(4),
        png(5),
        png(6),
    ];
    let hashes = Vec::from_iter(
        files
            .iter()
            .zip(["cat", "dog"].iter().cycle())
            .map(|(bytes, tag)| app.upload(bytes, &[tag])),
    );
    let size = |ids: &[usize]| ids.iter().map(|id| files[id - 1].len()).sum::<usize>();
    app.post("/add_files/archive_files", json!({"file_id": 1}))
        .ok();
    app.post("/add_files/delete_files", json!({"file_id": 6}))
        .ok();
    app.post(
        "/edit_times/set_file_viewtime",
        json!({"file_ids": [1, 2], "canvas_type": 0, "views": 3, "viewtime": 20}),
    )
    .ok();
    let time = json!({"file_id": 2, "timestamp_type": 3, "timestamp": 1_500_000_000, "file_service_key": MY_FILES});
    app.post("/edit_times/set_time", time).ok();
    let pair = |a: usize, b: usize, relationship: u8| json!({"hash_a": hashes[a - 1], "hash_b": hashes[b - 1], "relationship": relationship, "do_default_content_merge": false});
    app.post(
        "/manage_file_relationships/set_file_relationships",
        json!({"relationships": [pair(3, 4, 4), pair(3, 5, 3)]}),
    )
    .ok();

    let bones =
        |parameters| app.get("/manage_database/mr_bones", parameters).ok()["boned_stats"].take();
    let expected = json!({
        "num_inbox": 4, "num_archive": 1, "num_deleted": 1,
        "size_inbox": size(&[2, 3, 4, 5]), "size_archive": size(&[1]), "size_deleted": size(&[6]),
        "earliest_import_time": 1_500_000_000, "total_viewtime": [6, 40, 0, 0],
        "total_alternate_files": 2, "total_alternate_groups": 1,
        "total_duplicate_files": 2, "total_potential_pairs": 1,
    });
    assert_eq!(bones(json!({})), expected);
    let cats = bones(json!({"tags": ["cat"]}));
    assert_eq!(
        [
            &cats["num_inbox"],
            &cats["num_deleted"],
            &cats["total_viewtime"][0],
            &cats["total_potential_pairs"]
        ],
        [2, 0, 3, 0]
    );
}

#[test]
fn the_options_are_the_librarys_own() {
    let app = App::on(Site::with_config("name = 'Attic'\ntrash_days = 2\n"));
    let all = app
        .get("/manage_database/get_client_options", json!({}))
        .ok();
    assert_eq!(
        json!([
            all["options"]["strings"]["app_display_name"],
            all["old_options"]["trash_max_age"]
        ]),
        json!(["Attic", 48])
    );
}
