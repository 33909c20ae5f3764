use std::fs;

use crate::support::Signal;
use serde_json::json;

use crate::{
    assert_finds,
    support::{Site, png},
};

const SNAPSHOT: &str = "data/cache/index";

fn ids(site: &Site, query: &str) -> Vec<u64> {
    let posts = site.search(query);
    posts.iter().map(|it| it["id"].as_u64().unwrap()).collect()
}

#[test]
fn a_server_sees_what_plain_sql_writes() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["cat"]);
    admin.upload(&png(2), &[]);
    assert_finds(&admin, &[("cat", &[1])]);
    let db = rusqlite::Connection::open(site.data().join("library.db")).unwrap();
    let edits =
        "UPDATE tagging SET post_id = 2; UPDATE post SET description = 'A sunset' WHERE id = 1";
    db.execute_batch(edits).unwrap();
    assert_finds(&admin, &[("cat", &[2]), ("description:*sunset", &[1])]);
}

#[test]
fn edits_after_the_snapshot_survive_a_kill() {
    let site = Site::new();
    let (mut server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["cat"]);
    server.stop();
    assert!(site.path(SNAPSHOT).exists());
    let mut server = site.serve(&[]);
    let admin = server.api().as_user("admin");
    admin.upload(&png(2), &["cat"]);
    admin.edit("/post/1", json!({"tags": ["dog"]})).ok();
    server.stop_with(Signal::KILL);
    assert_eq!((ids(&site, "cat"), ids(&site, "dog")), (vec![2], vec![1]));
}

#[test]
fn a_snapshot_that_is_newer_than_a_restored_database_is_not_believed() {
    let site = Site::new();
    let (mut server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["cat"]);
    server.stop();
    let backup = fs::read(site.data().join("library.db")).unwrap();
    let mut server = site.serve(&[]);
    server.api().as_user("admin").upload(&png(2), &["cat"]);
    server.stop();
    fs::remove_file(site.path(SNAPSHOT)).unwrap();
    assert_eq!(ids(&site, "cat"), [2, 1]);
    assert!(site.path(SNAPSHOT).exists());
    site.write("data/library.db", backup);
    assert_eq!(ids(&site, "cat"), [1]);
}

#[test]
fn a_damaged_snapshot_is_replaced_unless_the_library_is_read_only() {
    let site = Site::new();
    let (mut server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["cat"]);
    server.stop();
    let mut damaged = fs::read(site.path(SNAPSHOT)).unwrap();
    damaged[100..200].fill(0xff);
    site.write(SNAPSHOT, &damaged);
    let mut server = site.serve(&["--public", "--read-only"]);
    assert_finds(&server.api(), &[("cat", &[1])]);
    server.stop();
    assert_eq!(fs::read(site.path(SNAPSHOT)).unwrap(), damaged);
    assert_eq!(ids(&site, "cat"), [1]);
    assert_ne!(fs::read(site.path(SNAPSHOT)).unwrap(), damaged);
}
