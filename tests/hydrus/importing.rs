#[cfg(unix)]
use std::os::unix::fs::symlink;
use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use serde_json::{Value, json};

use crate::{
    app::{App, Hydrus, TRASH},
    support::{Response, Site, fixture, png},
};

fn only_stored_file(site: &Site) -> PathBuf {
    site.path("data/files").join(&site.files("data/files")[0])
}

fn import_path(hydrus: &Hydrus, path: &Path, delete: bool) -> Response {
    let body = json!({"path": path, "delete_after_successful_import": delete});
    hydrus.post("/add_files/add_file", body)
}

#[test]
fn a_file_of_no_supported_type_fails_with_its_hash_and_leaves_nothing() {
    let app = App::start();
    for bytes in [&b"only words"[..], b"", &png(1)[..12]] {
        let failed = app.import(bytes);
        assert_eq!(failed["status"], 4, "{failed}");
        assert_eq!(failed["hash"].as_str().unwrap().len(), 64);
        assert!(failed["note"].as_str().unwrap().contains("file"));
        assert!(failed["traceback"].is_string());
    }
    assert_eq!(app.site.files("data/files"), [""; 0]);
}

#[test]
fn an_upload_is_not_held_to_the_limit_on_documents_but_to_its_own() {
    let app = App::on(Site::with_config("limits.upload_mb = 10"));
    let mut large = png(1);
    large.resize(9 << 20, 0);
    app.add(&large, &[]);
    large.resize(11 << 20, 0);
    let refusal = app.client.send(
        "POST",
        "/add_files/add_file",
        "application/octet-stream",
        &large,
    );
    refusal.fails(413, "limits.upload_mb");
}

#[test]
fn importing_a_file_again_mends_the_stored_copy() {
    let app = App::start();
    app.add(&png(1), &[]);
    let stored = only_stored_file(&app.site);
    fs::write(&stored, vec![0; png(1).len()]).unwrap();
    assert_eq!(app.import(&png(1))["status"], 2);
    assert_eq!(fs::read(stored).unwrap(), png(1));
}

#[cfg(unix)]
#[test]
fn a_path_needs_an_administrator_on_this_machine_or_a_listed_folder() {
    let site = Site::new();
    let (listed, outside) = (
        site.write("drop/a.png", png(1)),
        site.write("drop2/b.png", png(2)),
    );
    symlink(&outside, site.path("drop/link.png")).unwrap();
    symlink(site.path("drop2"), site.path("drop/door")).unwrap();
    symlink(&listed, site.path("drop2/back.png")).unwrap();
    site.write(
        "data/config.toml",
        format!("hydrus.import_folders = [{:?}]", site.path("drop")),
    );
    let app = App::on(site);
    app.site.add_user("ada", "moderator");
    let remote = Hydrus {
        key: app.key.clone(),
        client: app.client.with_header("X-Forwarded-For", "192.0.2.1"),
    };
    for hydrus in [app.key("ada's", &["--user", "ada"]), remote] {
        for path in [
            "drop2/b.png",
            "drop2/absent.png",
            "drop2/back.png",
            "drop/../drop2/b.png",
            "drop/link.png",
            "drop/door/b.png",
            "drop/door/absent.png",
        ] {
            let path = app.site.path(path);
            import_path(&hydrus, &path, false).fails(403, "hydrus.import_folders");
            let hashing = hydrus.post("/add_files/generate_hashes", json!({"path": path}));
            hashing.fails(403, "hydrus.import_folders");
        }
        import_path(&hydrus, &app.site.path("drop/absent.png"), false).fails(400, "not found");
        import_path(&hydrus, &listed, false).ok();
    }
    assert_eq!(app.booru.find(""), [1]);
    assert_eq!(import_path(&app, &outside, false).ok()["status"], 1);
    import_path(&app, &app.site.path("drop"), false).fails(400, "not a file");
    import_path(&app, Path::new("drop/a.png"), false).fails(400, "full path");
}

#[test]
fn a_source_is_deleted_on_request_only_once_the_library_holds_it() {
    let app = App::start();
    let status = |name: &str, bytes: &[u8], delete| -> (Value, bool) {
        let path = app.site.write(name, bytes);
        (
            import_path(&app, &path, delete).ok()["status"].take(),
            path.exists(),
        )
    };
    assert_eq!(status("kept.png", &png(1), false), (json!(1), true));
    assert_eq!(status("new.png", &png(2), true), (json!(1), false));
    assert_eq!(status("again.png", &png(1), true), (json!(2), false));
    assert_eq!(status("words.txt", b"words", true), (json!(4), true));
    app.post("/add_files/delete_files", json!({"file_id": 1}))
        .ok();
    assert_eq!(status("unwanted.png", &png(1), true), (json!(3), true));
}

#[cfg(unix)]
#[test]
fn a_file_in_place_or_of_the_library_itself_is_never_deleted() {
    let app = App::start();
    app.add(&png(1), &[]);
    let stored = only_stored_file(&app.site);
    let in_place = app.site.write("photos/a.png", png(2));
    app.site.run(&["import", "--in-place", "photos"]).ok();
    symlink(app.site.path("photos"), app.site.path("door")).unwrap();
    for path in [&stored, &in_place, &app.site.path("door/a.png")] {
        import_path(&app, path, true).fails(400, "never deleted");
    }
    let purge = json!({"file_id": 2, "file_service_key": crate::app::ALL_LOCAL_FILES});
    app.post("/add_files/delete_files", purge).ok();
    assert!(stored.exists() && in_place.exists());
}

#[test]
fn an_import_by_path_keeps_the_time_of_the_file() {
    let app = App::start();
    let path = app.site.write("a.png", png(1));
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1_200_000_000);
    File::options()
        .write(true)
        .open(&path)
        .unwrap()
        .set_modified(time)
        .unwrap();
    let imported = import_path(&app, &path, false).ok();
    let metadata = app.metadata(imported["hash"].as_str().unwrap());
    assert_eq!(
        metadata["time_modified_details"],
        json!({"local": 1_200_000_000.0})
    );
    let elsewhere = json!({"path": path, "file_service_keys": [TRASH]});
    app.post("/add_files/add_file", elsewhere)
        .fails(400, "my files");
}

#[test]
fn hashes_are_generated_without_importing_and_agree_with_the_metadata() {
    let app = App::start();
    let generate = |bytes: &[u8]| {
        let kind = "application/octet-stream";
        app.client
            .send("POST", "/add_files/generate_hashes", kind, bytes)
            .ok()
    };
    let mut padded = png(1);
    padded.push(0);
    let (plain, padded, other) = (generate(&png(1)), generate(&padded), generate(&png(2)));
    assert_ne!(plain["hash"], padded["hash"]);
    for kind in ["pixel_hash", "perceptual_hashes"] {
        assert_eq!(plain[kind], padded[kind]);
        assert_ne!(plain[kind], other[kind]);
        assert_eq!(generate(&fixture("sound.mp4")).get(kind), None);
    }
    assert_eq!(app.site.files("data/files"), [""; 0]);
    assert_eq!(
        app.metadata(&app.add(&png(1), &[]))["pixel_hash"],
        plain["pixel_hash"]
    );
}

#[test]
fn a_path_that_is_still_being_written_is_neither_imported_nor_deleted() {
    let app = App::start();
    let path = app.site.write("a.png", &png(1)[..200]);
    let reply = import_path(&app, &path, true).ok();
    assert_eq!(reply["status"], 4);
    assert!(reply["note"].as_str().unwrap().contains("being written"));
    assert!(path.exists());
}
