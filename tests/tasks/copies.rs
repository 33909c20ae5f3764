//! Copies that a server keeps up, and the repair of originals from them. A drive is a folder that
//! is moved away from its mount point and back.

use std::{fs, path::PathBuf};

use serde_json::{Value, json};

use crate::{
    listed,
    support::{Client, Server, Site, eventually, png},
};

struct Home {
    site: Site,
    _server: Server,
    api: Client,
    native: Client,
}

impl Home {
    fn start() -> Self {
        let site = Site::new();
        let (server, admin) = site.serve_with_admin();
        let api = admin.at("/api");
        api.upload(&png(1), &["first"]);
        Self {
            site,
            _server: server,
            api,
            native: admin.at("/native"),
        }
    }

    /// Returns when the first run has succeeded.
    fn add(&self, kind: &str, drive: &str, hours: Option<u32>) {
        let request = json!({"kind": kind, "place": self.site.path(drive), "hours": hours});
        let id = self.native.post("/copies", request).ok()["id"].as_u64();
        self.await_copy(id.unwrap(), |it| it["lastSuccess"].is_string());
    }

    fn await_copy(&self, id: u64, is_ready: impl Fn(&Value) -> bool) -> Value {
        let copy = eventually("the copy", || {
            let copies = self.native.get("/copies").ok();
            let mut copies = copies["results"].as_array()?.iter();
            copies.find(|it| it["id"] == id && is_ready(it)).cloned()
        });
        self.settle();
        copy
    }

    fn settle(&self) {
        eventually("the end of the tasks", || {
            let tasks = listed(&self.site);
            tasks.iter().all(|it| it["state"] == "failed").then_some(())
        });
    }

    fn unplug(&self, drive: &str) {
        fs::rename(self.site.path(drive), self.site.path("pocket")).unwrap();
        fs::create_dir(self.site.path(drive)).unwrap();
    }

    /// It fails if anything was written to the empty mount point.
    fn plug_in(&self, drive: &str) {
        fs::remove_dir(self.site.path(drive)).unwrap();
        fs::rename(self.site.path("pocket"), self.site.path(drive)).unwrap();
    }

    fn originals(&self, folder: PathBuf) -> Vec<PathBuf> {
        let entries = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
        let folders = entries(folder.join("files")).filter(|it| !it.ends_with("incoming"));
        folders.flat_map(entries).collect()
    }

    fn verify(&self) -> Value {
        self.native.post("/verification/run", json!({})).ok();
        self.settle();
        self.native.get("/copies").ok()["verification"].clone()
    }
}

fn damage(path: &PathBuf) {
    let mut bytes = fs::read(path).unwrap();
    bytes[100] ^= 1;
    fs::remove_file(path).unwrap();
    fs::write(path, bytes).unwrap();
}

#[test]
fn a_backup_that_is_due_waits_for_its_drive_and_leaves_the_mount_point_empty() {
    let home = Home::start();
    home.add("backup", "usb", Some(24));
    home.api.upload(&png(2), &[]);
    home.unplug("usb");
    let refusal = home.native.post("/copy/1/run", json!({})).text();
    assert!(refusal.contains("is not there"), "{refusal}");
    home.site
        .sql("UPDATE scheduled_copy SET due = 0, created = 0, runs = '{}'");
    let waiting = home.await_copy(1, |it| it["dueTime"].is_null());
    assert!(waiting["overdue"] == true && waiting["failure"].is_null());

    home.plug_in("usb");
    let renewed = home.await_copy(1, |it| it["overdue"] == false);
    assert_eq!(renewed["summary"], "Files copied: 1. There already: 1.");
    assert!(renewed["dueTime"].is_string());
    home.site.run(&["backup", "usb"]).ok();
}

#[test]
fn a_backup_runs_when_its_drive_appears_and_a_failure_is_reported() {
    let home = Home::start();
    home.add("backup", "usb", None);
    home.unplug("usb");
    // The server has looked at the drives again by the time that it has made another copy.
    home.add("backup", "second", None);
    home.api.upload(&png(2), &[]);
    home.plug_in("usb");
    home.await_copy(1, |it| {
        it["summary"] == "Files copied: 1. There already: 1."
    });

    let marker = home.site.path("second/pocketbooru-backup.txt");
    fs::write(marker, "of another").unwrap();
    home.native.post("/copy/2/run", json!({})).ok();
    let failed = home.await_copy(2, |it| it["failure"].is_string());
    assert!(failed["failure"].to_string().contains("another library"));
    assert!(failed["lastSuccess"].is_string());
    home.native.delete("/copy/2", json!({})).ok();
    assert_eq!(listed(&home.site), [] as [Value; 0]);
    assert_eq!(home.originals(home.site.path("second")).len(), 1);
}

#[test]
fn a_folder_is_named_only_on_the_servers_machine_and_must_be_fit() {
    let home = Home::start();
    let add = |client: &Client, place: PathBuf| {
        let request = json!({"kind": "backup", "place": place});
        client.post("/copies", request).text()
    };
    let remote = home.native.with_header("X-Forwarded-For", "192.0.2.1");
    assert!(add(&remote, home.site.path("usb")).contains("own machine"));
    assert!(add(&home.native, home.site.path("usb/backup")).contains("drive is there"));
    assert!(add(&home.native, "usb".into()).contains("full path"));
    assert!(add(&home.native, home.site.data().join("in")).contains("inside the library"));
    assert!(!home.site.path("usb").exists());
    home.add("backup", "usb", None);
    assert!(add(&home.native, home.site.path("usb")).contains("a copy already"));
}

#[test]
fn a_damaged_original_is_repaired_only_from_a_copy_that_has_it_whole() {
    let home = Home::start();
    home.add("backup", "rotten", Some(24));
    home.add("backup", "usb", None);
    let original = home.originals(home.site.data()).remove(0);
    let whole = fs::read(&original).unwrap();
    assert_eq!(home.verify()["summary"], "Every original is whole.");

    damage(&home.originals(home.site.path("rotten"))[0]);
    fs::remove_file(&original).unwrap();
    home.site.sql("UPDATE setting SET value = json_set(value, '$.due', '2000-01-01T00:00:00Z') WHERE key = 'verification'");
    let repaired = eventually("the repair", || fs::read(&original).ok());
    assert_eq!(repaired, whole);
    home.settle();

    home.unplug("usb");
    damage(&original);
    fs::hard_link(&original, home.site.path("link")).unwrap();
    assert_eq!(home.verify()["damaged"], 1);
    home.plug_in("usb");
    home.await_copy(2, |it| it["summary"].to_string().contains("repaired: 1"));
    assert_eq!(fs::read(&original).unwrap(), whole);
    assert_ne!(fs::read(home.site.path("link")).unwrap(), whole);
    assert_eq!(
        home.native.get("/copies").ok()["verification"]["damaged"],
        0
    );
}

#[test]
fn a_sync_starts_a_library_on_a_drive_and_brings_back_what_was_added_elsewhere() {
    let home = Home::start();
    home.site.write("full/notes.txt", "");
    let full = json!({"kind": "sync", "place": home.site.path("full")});
    assert!(
        home.native
            .post("/copies", full)
            .text()
            .contains("is not empty")
    );
    home.add("sync", "usb", Some(24));
    assert_eq!(home.originals(home.site.path("usb")).len(), 1);

    home.unplug("usb");
    home.site.sql("UPDATE scheduled_copy SET due = 0");
    home.await_copy(1, |it| it["dueTime"].is_null());
    let elsewhere = Site::new();
    elsewhere.write("train.png", png(2));
    elsewhere.run(&["import", "train.png"]).ok();
    elsewhere
        .run(&["sync", home.site.path("pocket").to_str().unwrap()])
        .ok();
    home.plug_in("usb");
    home.await_copy(1, |it| it["summary"].to_string().contains("Here: 1 added"));
    assert_eq!(home.api.find(""), [2, 1]);
}

#[test]
fn a_sync_with_a_server_keeps_its_token_to_itself_and_repairs_from_there() {
    let (home, nas) = (Home::start(), Site::new());
    let (server, there) = nas.serve_with_admin();
    let token = there.post("/user-token/admin", json!({})).ok()["token"].clone();
    let add = |client: &Client, token: &Value| {
        let request = json!({
            "kind": "sync", "place": server.url, "hours": 1, "user": "admin", "token": token,
            "query": "first",
        });
        client.post("/copies", request)
    };
    home.api.upload(&png(2), &["second"]);
    let remote = home.native.with_header("X-Forwarded-For", "192.0.2.1");
    assert!(add(&remote, &token).text().contains("not public"));
    assert!(
        add(&home.native, &json!("a password"))
            .text()
            .contains("a token")
    );
    add(&home.native, &token).ok();
    home.await_copy(1, |it| it["lastSuccess"].is_string());
    assert_eq!((there.find(""), there.find("first")), (vec![1], vec![1]));
    for path in ["/copies", "/jobs"] {
        assert!(
            !home
                .native
                .get(path)
                .text()
                .contains(token.as_str().unwrap())
        );
    }

    home.originals(home.site.data()).iter().for_each(damage);
    assert_eq!(
        home.verify()["summary"],
        "Repaired from a copy: 1. Still damaged: 1."
    );
}

#[test]
fn no_copy_is_added_at_the_empty_mount_point_of_another() {
    let home = Home::start();
    fs::create_dir(home.site.path("usb")).unwrap();
    home.add("backup", "usb/backup", None);
    home.unplug("usb");
    for (kind, place) in [
        ("backup", "usb/backup"),
        ("sync", "usb/booru"),
        ("sync", "usb"),
    ] {
        let request = json!({"kind": kind, "place": home.site.path(place)});
        let refusal = home.native.post("/copies", request).text();
        assert!(refusal.contains("usb is empty now"), "{refusal}");
    }
    home.plug_in("usb");
    home.add("sync", "usb/booru", None);
}
