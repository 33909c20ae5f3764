use serde_json::{Value, json};

use crate::{
    app::{ALL_LOCAL_FILES, App, MY_FILES, TRASH},
    support::png,
};

/// `is_local`, `is_trashed` and `is_deleted`.
fn standing(app: &App, hash: &str) -> [Value; 3] {
    let metadata = app.metadata(hash);
    ["is_local", "is_trashed", "is_deleted"].map(|field| metadata[field].clone())
}

fn hash_of(bytes: &[u8]) -> String {
    use sha2::Digest;
    hex::encode(sha2::Sha256::digest(bytes))
}

#[test]
fn a_file_can_be_deleted_before_it_ever_arrives() {
    let app = App::start();
    let hash = hash_of(&png(1));
    app.post("/add_files/delete_files", json!({"hash": hash}))
        .ok();
    assert_eq!(standing(&app, &hash), [false, false, true]);
    assert_eq!(app.import(&png(1))["status"], 3);
    app.post(
        "/add_files/clear_file_deletion_record",
        json!({"hash": hash}),
    )
    .ok();
    assert_eq!(app.add(&png(1), &[]), hash);
    assert_eq!(app.booru.find(""), [1]);
}

#[test]
fn a_file_can_be_described_before_it_arrives() {
    let app = App::start();
    let hash = hash_of(&png(1));
    app.tag(&hash, &["early"]);
    app.post(
        "/add_urls/associate_url",
        json!({"hash": hash, "url_to_add": "https://a.example/1"}),
    )
    .ok();
    assert_eq!(standing(&app, &hash), [false, false, false]);
    assert_eq!(app.metadata(&hash)["is_inbox"], false);
    assert_eq!(app.booru.find("early"), [0; 0]);
    app.booru.upload(&png(1), &["late"]);
    assert_eq!(app.booru.find("early late source:a.example"), [1]);
}

#[test]
fn deleting_for_good_removes_the_bytes_and_needs_an_administrator() {
    let app = App::start();
    let hash = app.add(&png(1), &[]);
    let purge = json!({"hash": hash, "file_service_key": ALL_LOCAL_FILES});
    app.site.add_user("ada", "moderator");
    let ada = app.key("ada's", &["--user", "ada"]);
    ada.post("/add_files/delete_files", purge.clone())
        .fails(403, "library:manage");
    for _ in 0..2 {
        app.post("/add_files/delete_files", purge.clone()).ok();
    }
    assert_eq!(app.site.files("data/files"), [""; 0]);
    app.post("/add_files/undelete_files", json!({"hash": hash}))
        .ok();
    assert_eq!(standing(&app, &hash), [false, false, true]);
    let query = json!({"hash": hash, "desired_hash_type": "md5"});
    assert!(app.get("/get_files/file_hashes", query).ok()["hashes"][&hash].is_string());
}

#[test]
fn clearing_a_deletion_record_leaves_the_trash_alone() {
    let app = App::start();
    let file = json!({"hash": app.add(&png(1), &[])});
    for route in ["delete_files", "delete_files", "clear_file_deletion_record"] {
        app.post(&format!("/add_files/{route}"), file.clone()).ok();
    }
    assert_eq!(
        standing(&app, file["hash"].as_str().unwrap()),
        [true, true, true]
    );
}

#[test]
fn bytes_that_were_replaced_stay_out_until_their_record_is_cleared() {
    let app = App::start();
    let old = app.add(&png(1), &[]);
    let version = json!({"version": app.booru.version("/post/1")});
    app.booru
        .send_form("PUT", "/post/1", version, &[("content", &png(2))])
        .ok();
    assert_eq!(app.import(&png(1))["status"], 3);
    app.post(
        "/add_files/clear_file_deletion_record",
        json!({"hash": old}),
    )
    .ok();
    app.add(&png(1), &[]);
    assert_eq!(app.booru.find(""), [2, 1]);
}

#[test]
fn archiving_passes_over_what_the_library_lacks_and_keeps_the_first_time() {
    let app = App::start();
    let (hash, unknown) = (app.add(&png(1), &[]), "00".repeat(32));
    let send = |route: &str| app.post(route, json!({"hashes": [hash, unknown]})).ok();
    send("/add_files/archive_files");
    let archived = app.metadata(&hash)["time_archived"].take();
    assert!(archived.is_f64());
    send("/add_files/archive_files");
    assert_eq!(app.metadata(&hash)["time_archived"], archived);
    send("/add_files/unarchive_files");
    assert_eq!(app.metadata(&hash).get("time_archived"), None);
    assert_eq!(app.metadata(&unknown)["file_id"], Value::Null);
}

#[test]
fn migrating_needs_my_files_at_both_ends() {
    let app = App::start();
    let hash = app.add(&png(1), &[]);
    let migrate = |body| app.post("/add_files/migrate_files", body);
    migrate(json!({"hash": hash, "file_service_key": MY_FILES})).ok();
    migrate(json!({"hash": hash})).fails(400, "file_service_key");
    migrate(json!({"hash": hash, "file_service_key": TRASH})).fails(400, "my files");
    migrate(json!({"hash": "00".repeat(32), "file_service_key": MY_FILES})).fails(400, "Import");
}
