//! What only Windows has.

use std::{fs, net::TcpListener, os::windows::fs::OpenOptionsExt};

use serde_json::json;

use crate::support::{Run, Site, png};

#[test]
fn the_service_is_a_file_in_the_startup_folder() {
    let site = Site::new();
    // With the port taken, no server is started.
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    let service = |arguments: &[&str]| {
        let mut command = site.command(&["service"]);
        Run::of(
            command.env("APPDATA", site.path("home")).args(arguments),
            "",
        )
    };
    let script = site.path("home/Microsoft/Windows/Start Menu/Programs/Startup/pocketbooru.cmd");
    assert!(
        service(&["install", "--listen", &address])
            .ok()
            .contains("is in use")
    );
    let flags = format!(
        r#""--data" "{}" "--listen" "{address}""#,
        site.data().display()
    );
    assert!(fs::read_to_string(&script).unwrap().contains(&flags));
    service(&["install", "--user", "alice"]).fails(1, "Leave --user out");
    service(&["uninstall"]).ok();
    assert!(!script.exists());
    fs::write(&script, "mine").unwrap();
    service(&["install"]).fails(1, "was not written by this command");
}

#[test]
fn a_file_that_another_program_has_open_is_removed_later() {
    const ONLY_READERS: u32 = 1;
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let delete_for_good = |id: u64| {
        admin
            .delete(&format!("/post/{id}"), json!({"version": 1}))
            .ok();
        admin.at("/native").post("/trash/empty", json!({})).ok();
    };
    admin.upload(&png(1), &[]);
    let original = site.path("data/files").join(&site.files("data/files")[0]);
    let mut options = fs::File::options();
    let held = options
        .read(true)
        .share_mode(ONLY_READERS)
        .open(&original)
        .unwrap();
    delete_for_good(1);
    assert!(original.exists());
    drop(held);
    admin.upload(&png(2), &[]);
    delete_for_good(2);
    assert_eq!(site.files("data/files"), [""; 0]);
}
