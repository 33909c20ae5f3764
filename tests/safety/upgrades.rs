//! Opening what format 1 wrote: a library, a backup and an export.

use std::{fs, process::Stdio};

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

#[cfg(target_os = "linux")]
use crate::drive::Drive;
use crate::{
    machine,
    stock::{self, run_in, says},
    support::{Run, Site, fixture},
};

fn old_site() -> Site {
    let site = Site::new();
    site.copy_format_1();
    site
}

fn format(site: &Site) -> i64 {
    site.sql("PRAGMA user_version").unwrap()
}

/// Later releases may add fields, and nothing else.
#[track_caller]
fn assert_holds(new: &Value, old: &Value, place: &str) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old
            .iter()
            .for_each(|(key, value)| assert_holds(&new[key], value, &format!("{place}/{key}"))),
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => new
            .iter()
            .zip(old)
            .for_each(|(new, old)| assert_holds(new, old, place)),
        _ => assert_eq!(new, old, "{place}"),
    }
}

/// The server is read-only, so that no task changes anything meanwhile.
fn assert_answers_as_before(site: &Site) {
    let recorded: Value = serde_json::from_slice(&fixture("format-1/answers.json")).unwrap();
    let server = site.serve(&["--read-only"]);
    let admin = server.root().as_user("admin").with_header(
        "Hydrus-Client-API-Access-Key",
        recorded["key"].as_str().unwrap(),
    );
    for (path, answer) in recorded["answers"].as_object().unwrap() {
        assert_holds(&admin.get(path).ok(), answer, path);
    }
    for (address, hash) in recorded["files"].as_object().unwrap() {
        assert_eq!(
            *hash,
            hex::encode(Sha256::digest(admin.fetch(&json!(address)).body)),
            "{address}"
        );
    }
    let reader =
        server
            .api()
            .with_credentials("Token", "reader", recorded["token"].as_str().unwrap());
    assert_eq!(reader.find("animal"), [1]);
}

#[test]
fn an_upgraded_library_answers_as_it_did() {
    let site = old_site();
    let run = site.run(&["check", "--deep"]);
    says(&run.stderr, "Upgrading the library");
    says(&run.ok(), "No damage");
    assert_eq!(format(&site), 2);
    assert_answers_as_before(&site);
    assert_eq!(site.run(&["check"]).stderr, "");
}

#[test]
fn an_upgrade_keeps_a_copy_that_restores() {
    let site = old_site();
    site.run(&["check"]).ok();
    fs::rename(site.data(), site.path("upgraded")).unwrap();
    site.run(&["restore", "upgraded/copies/library-format-1.db"])
        .ok();
    assert_answers_as_before(&site);
}

#[test]
fn an_old_library_is_read_without_a_write() {
    let site = old_site();
    let before = stock::tree(&site.data());
    assert_answers_as_before(&site);
    says(
        &site.run(&["import", "--dry-run", "photos"]).ok(),
        "0 added, 2 duplicate",
    );
    assert_eq!(stock::tree(&site.data()), before);
}

#[cfg(target_os = "linux")]
#[test]
fn an_old_library_on_a_read_only_drive_is_searched() {
    let site = Site::new();
    let Some(drive) = Drive::in_memory(&site.data(), "16m") else {
        return;
    };
    site.copy_format_1();
    drive.remount("ro");
    assert_eq!(site.search("beach")[0]["id"], 5);
}

#[test]
fn an_old_backup_restores_and_is_renewed() {
    let site = old_site();
    fs::remove_dir_all(site.data()).unwrap();
    site.run(&["restore", "backup"]).ok();
    assert_eq!(format(&site), 2);
    assert_answers_as_before(&site);
    site.run(&["backup", "backup"]).ok();
    says(
        &run_in(&site, "backup", &["check", "--deep"]).ok(),
        "No damage",
    );
}

#[test]
fn an_old_export_imports() {
    let site = old_site();
    fs::remove_dir_all(site.data()).unwrap();
    site.run(&["import", "export"]).ok();
    let post = &site.search("animal -blurry -junk")[0];
    assert_eq!(
        (&post["description"], &post["notes"][0]["text"]),
        (&json!("Boats at dawn"), &json!("the lighthouse"))
    );
}

#[test]
fn an_upgrade_recovers_names_and_waiting_downloads_and_drops_passwords() {
    let site = old_site();
    site.sql("UPDATE source SET line = 'https://ann:hunter2@example.com/1'");
    site.sql("UPDATE snapshot SET data = replace(data, '//example', '//ann:hunter2@example')");
    let tasks = site.run(&["tasks", "list", "--json"]).json_lines();
    assert!(
        tasks[0]["title"].as_str().unwrap().ends_with("/late.png"),
        "{tasks:?}"
    );
    let server = site.serve(&["--read-only"]);
    let admin = server.root().as_user("admin");
    assert_eq!(
        admin.get("/native/post/5").ok()["fileNames"],
        json!(["2019/Cornwall/IMG_0042.png"])
    );
    for (query, post) in [
        ("file-name:img_0042*", 5),
        ("text:0042", 5),
        ("text:harbour id:1", 1),
    ] {
        assert_eq!(admin.at("/api").find(query), [post], "{query}");
    }
    assert_eq!(
        admin.get("/api/post/1").ok()["source"],
        "https://example.com/1"
    );
    assert!(!admin.get("/api/snapshots").text().contains("hunter2"));
}

#[test]
fn examining_again_adds_keywords_but_none_that_was_removed_in_format_1() {
    let site = old_site();
    site.run(&["tasks", "run"]).fails(1, "not a public address");
    let tags = |id: u32| {
        let post = site.search(&format!("id:{id}")).remove(0);
        Value::from_iter(
            post["tags"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it["names"][0].clone()),
        )
    };
    assert_eq!(
        [1, 5, 7].map(tags),
        [
            json!(["cat", "harbour"]),
            json!(["beach"]),
            json!(["meadow", "upload"])
        ]
    );
}

#[test]
fn an_upgrade_hands_removed_tags_on_through_merges_and_keeps_harmless_sources() {
    let site = old_site();
    site.sql("UPDATE source SET line = 'ssh://git@example.com/a'");
    site.sql(
        r#"INSERT INTO snapshot (time, operation, resource, key, data)
           VALUES (1, 'merged', 'post', '5', '"6"'), (2, 'merged', 'post', '6', '"2"')"#,
    );
    site.run(&["user", "list"]).ok();
    let posts = "SELECT CAST(group_concat(post_id, '' ORDER BY post_id) AS INTEGER)
                 FROM removed_tag WHERE folded = 'wrong'";
    assert_eq!(site.sql(posts), Some(256));
    assert_eq!(site.search("id:1")[0]["source"], "ssh://git@example.com/a");
}

#[test]
fn a_kill_at_any_write_of_an_upgrade_leaves_a_library_that_opens() {
    let Some(strace) = machine::program("strace") else {
        return;
    };
    let mut formats = Vec::new();
    for (call, step) in [("fsync", 1), ("pwrite64", 40)] {
        for nth in (1..).step_by(step) {
            let site = old_site();
            let fault = format!("inject={call}:signal=KILL:when={nth}");
            let arguments = ["-f", "-o", "trace", "-e", &fault];
            let mut command =
                machine::wrapped(&strace, &arguments, &site.command(&["user", "list"]));
            if command
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .status()
                .unwrap()
                .success()
            {
                break;
            }
            formats.push(format(&site));
            says(&site.run(&["check"]).ok(), "No damage");
            assert_eq!(site.search("").len(), 6, "after {fault}");
        }
    }
    assert!(formats.contains(&1) && formats.contains(&2), "{formats:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_disk_that_fills_during_an_upgrade_leaves_a_library_that_opens() {
    let mut formats = Vec::new();
    for spare in (0..=2000).step_by(200) {
        let site = Site::new();
        let Some(drive) = Drive::in_memory(&site.data(), "8m") else {
            return;
        };
        site.copy_format_1();
        let filler = drive.fill(spare << 10);
        let run: Run = site.run(&["search", "--json", ""]);
        assert_eq!(run.json_lines().len(), 6, "with {spare} KB");
        fs::remove_file(filler).unwrap();
        formats.push(format(&site));
        says(&site.run(&["check", "--deep"]).ok(), "No damage");
        assert_eq!(format(&site), 2);
    }
    assert_eq!((formats[0], formats[formats.len() - 1]), (1, 2));
}
