//! The names that files arrived under: keeping them, showing them, and exporting by them.

#[cfg(unix)]
use std::os::unix::ffi::OsStrExt;
use std::{ffi::OsStr, fs};

use serde_json::{Value, json};

use crate::{
    import,
    support::{Client, Site, png},
};

fn names(client: &Client, id: u32) -> Value {
    let page = client.at("/native").get(&format!("/post/{id}")).ok();
    json!([page["fileName"], page["fileNames"]])
}

fn upload_as(client: &Client, path: &str, name: &str, bytes: &[u8]) -> Value {
    let head = format!(
        "--B\r\nContent-Disposition: form-data; name=\"safety\"\r\n\r\nsafe\r\n\
         --B\r\nContent-Disposition: form-data; name=\"content\"; filename=\"{name}\"\r\n\r\n"
    );
    let body = [head.as_bytes(), bytes, b"\r\n--B--\r\n"].concat();
    client
        .send("POST", path, "multipart/form-data; boundary=B", &body)
        .json()
}

fn pictures(site: &Site, folder: &str) -> Vec<String> {
    site.files(folder)
        .into_iter()
        .filter(|it| !it.ends_with(".json"))
        .collect()
}

#[cfg(target_os = "linux")]
#[test]
fn a_post_keeps_every_name_and_a_visitor_sees_none() {
    let site = Site::new();
    site.write("in/2019/Cornwall/IMG_0042.png", png(1));
    site.write("in/best.png", png(1));
    fs::write(
        site.path("in")
            .join(OsStr::from_bytes(b"cr\xe8me br\xfbl\xe9e\n.png")),
        png(2),
    )
    .unwrap();
    site.write("photos/private.png", png(3));
    import(&site, &["in"]);
    import(&site, &["in"]);
    import(&site, &["--in-place", "photos"]);
    fs::rename(
        site.path("photos/private.png"),
        site.path("photos/renamed.png"),
    )
    .unwrap();
    site.run(&["folder", "scan"]).ok();
    let (server, admin) = site.serve_with_admin();
    assert_eq!(
        names(&admin, 1),
        json!(["IMG_0042.png", ["2019/Cornwall/IMG_0042.png", "best.png"]])
    );
    assert_eq!(names(&admin, 2)[0], "crème brûlée_.png");
    assert_eq!(
        names(&admin, 3),
        json!(["renamed.png", ["private.png", "renamed.png"]])
    );
    assert_eq!(
        [1, 3].map(|id| names(&server.api(), id)),
        [json!(["1.png", []]), json!(["3.png", []])]
    );
}

#[test]
fn a_privilege_shows_names_to_visitors() {
    let site = Site::with_config("[privileges]\n'posts:view:file_names' = 'anonymous'");
    site.write("in/a.png", png(1));
    import(&site, &["in"]);
    assert_eq!(
        names(&site.serve(&["--public"]).api(), 1),
        json!(["a.png", ["a.png"]])
    );
}

#[test]
fn uploads_and_merges_keep_names() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    upload_as(&admin, "/posts", "/home/ann/one.png", &png(1));
    upload_as(&admin, "/posts", "again.png", &png(1));
    let token = upload_as(&admin, "/uploads", "two.png", &png(2))["token"].take();
    admin
        .at("/native")
        .post(
            "/uploads",
            json!({"contentToken": token, "path": "trip/../two.png"}),
        )
        .ok();
    let merge = json!({"remove": 2, "removeVersion": 1, "mergeTo": 1, "mergeToVersion": 1, "replaceContent": false});
    admin.post("/post-merge", merge).ok();
    assert_eq!(
        names(&admin, 1)[1],
        json!(["one.png", "again.png", "trip/two.png"])
    );
}

#[cfg(unix)]
#[test]
fn an_export_by_original_names_rebuilds_the_folders_and_numbers_clashes() {
    let site = Site::new();
    site.write("one/2019/a.png", png(1));
    site.write("one/link/what?.png", png(2));
    site.write("two/2019/a.png", png(3));
    import(&site, &["one", "two"]);
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(4), &["nameless"]);
    site.write("elsewhere/mine", "");
    fs::create_dir(site.path("out")).unwrap();
    std::os::unix::fs::symlink(site.path("elsewhere"), site.path("out/link")).unwrap();
    for _ in 0..2 {
        site.run(&["export", "out", "sort:id,asc", "--names", "original"])
            .ok();
        assert_eq!(
            pictures(&site, "out"),
            [
                "2019/a (2).png",
                "2019/a.png",
                "4-nameless.png",
                "link (2)/what_.png"
            ]
        );
    }
    assert_eq!(fs::read(site.path("out/2019/a (2).png")).unwrap(), png(3));
    assert_eq!(site.files("elsewhere"), ["mine"]);
}

#[test]
fn an_export_under_other_names_carries_the_original_ones() {
    let (site, other) = (Site::new(), Site::new());
    site.write("in/2019/a.png", png(1));
    import(&site, &["in"]);
    site.run(&["export", "out"]).ok();
    import(&other, &[site.path("out").to_str().unwrap()]);
    other.run(&["export", "again", "--names", "original"]).ok();
    assert_eq!(pictures(&other, "again"), ["2019/a.png"]);
}

#[test]
fn a_post_goes_by_the_name_of_the_file_that_it_holds_now() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let native = admin.at("/native");
    upload_as(&admin, "/posts", "first.png", &png(1));
    upload_as(&admin, "/posts", "other.png", &png(2));
    let assert_called = |name: &str, folder: &str| {
        assert_eq!(names(&admin, 1)[0], name);
        site.run(&["export", folder, "id:1", "--names", "original"])
            .ok();
        assert_eq!(pictures(&site, folder), [name]);
    };
    let token = upload_as(&admin, "/uploads", "better.png", &png(3))["token"].take();
    native
        .put("/post/1/file", json!({"contentToken": token}))
        .ok();
    assert_called("better.png", "replaced");
    let merge = json!({"remove": 2, "into": 1, "takeFile": true});
    let id = native.post("/posts/merge", merge).ok()["id"].take();
    assert_called("other.png", "merged");
    native
        .post(&format!("/bulk-edit/{id}/undo"), json!({}))
        .ok();
    assert_called("better.png", "undone");
}

#[test]
fn a_file_moved_in_place_is_exported_under_its_new_path() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    import(&site, &["--in-place", "in"]);
    fs::create_dir(site.path("in/2019")).unwrap();
    fs::rename(site.path("in/a.png"), site.path("in/2019/b.png")).unwrap();
    site.run(&["folder", "scan"]).ok();
    site.run(&["export", "out", "--names", "original"]).ok();
    assert_eq!(pictures(&site, "out"), ["2019/b.png"]);
}

#[test]
fn an_exported_name_gets_an_ending_that_an_import_does_not_pass_over() {
    let (site, other) = (Site::new(), Site::new());
    let (_server, admin) = site.serve_with_admin();
    upload_as(&admin, "/posts", "Thumbs.db", &png(1));
    upload_as(&admin, "/posts", "x.png.part", &png(2));
    site.run(&["export", "out", "--names", "original"]).ok();
    assert_eq!(pictures(&site, "out"), ["Thumbs.db.png", "x.png.part.png"]);
    import(&other, &[site.path("out").to_str().unwrap()]);
    assert_eq!(other.search("").len(), 2);
}

#[test]
fn long_paths_and_accents_work_for_the_library_the_import_and_the_export() {
    let site = Site::new();
    let deep = ["図書館".repeat(20), "d".repeat(120), "e".repeat(120)].join("/");
    site.write(&format!("in/{deep}/cafe\u{301}.png"), png(1));
    site.write(&format!("in/{deep}/caf\u{e9}.png.txt"), "cat");
    let run = |arguments: &[&str]| {
        let mut command = std::process::Command::new(crate::support::BINARY);
        command
            .current_dir(site.path(""))
            .args(["--data", &"l".repeat(230)]);
        crate::support::Run::of(command.args(arguments), "").ok()
    };
    run(&["import", "--in-place", "in"]);
    run(&["export", "out", "cat", "--names", "original"]);
    let exported = format!("{deep}/caf\u{e9}.png");
    assert!(site.files("out").iter().any(|it| it.ends_with(&exported)));
    run(&["backup", &"b".repeat(230)]);
    run(&["check"]);
}
