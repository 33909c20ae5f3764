//! Downloading many posts as one ZIP file.

use std::{
    fs,
    io::{Cursor, Read},
};

use serde_json::{Value, json};

use crate::{
    Fixture,
    support::{Client, png},
};

/// Each entry's name and bytes. The download itself has no credentials.
fn download(it: &Fixture, client: &Client, wanted: Value) -> Vec<(String, Vec<u8>)> {
    let reply = it
        .server
        .root()
        .fetch(&client.post("/zips", wanted).ok()["url"]);
    assert_eq!(reply.header("Content-Type"), "application/zip");
    let mut archive = zip::ZipArchive::new(Cursor::new(reply.body)).unwrap();
    let read = |index| {
        let (mut entry, mut bytes) = (archive.by_index(index).ok()?, Vec::new());
        entry.read_to_end(&mut bytes).unwrap();
        Some((String::from_utf8(entry.name_raw().to_vec()).unwrap(), bytes))
    };
    (0..).map_while(read).collect()
}

// Windows cannot have files of these names.
#[cfg(unix)]
#[test]
fn originals_come_under_their_own_names_made_safe_and_unique() {
    let it = Fixture::with_posts(&[&[]]);
    let names = [
        ("a/IMG.png", "IMG.png"),
        ("b/img.PNG", "img (2).PNG"),
        ("c/img (2).png", "img (2) (2).png"),
        ("d/con.png", "_con.png"),
        ("e/..\\x: 猫?.png", ".._x_ 猫_.png"),
        ("f/bare", "bare.png"),
    ];
    let mut wanted = vec![("1.png".to_owned(), png(1))];
    for (seed, (path, name)) in (2..).zip(names) {
        it.site.write(&format!("in/{path}"), png(seed));
        wanted.push((name.to_owned(), png(seed)));
    }
    it.site.run(&["import", "in"]).ok();
    assert_eq!(
        download(&it, &it.native, json!({"query": "sort:id,asc"})),
        wanted
    );

    it.api.remove("/post/3").ok();
    let chosen = json!({"ids": [4, 3, 99, 2, 4]});
    let visitor = it.server.root().at("/native");
    assert_eq!(
        download(&it, &visitor, chosen),
        [("4.png".into(), png(4)), ("2.png".into(), png(2))]
    );
    visitor
        .post("/zips", json!({"ids": [3]}))
        .refused(404, "PostNotFoundError");
    assert_eq!(it.server.root().get("/data/zips/0.zip").status, 404);
}

#[test]
fn offline_files_are_counted_beforehand_and_named_inside() {
    let it = Fixture::with_posts(&[]);
    it.site.write("in/a.png", png(1));
    let gone = it.site.write("in/b.png", png(2));
    it.site.run(&["import", "--in-place", "in"]).ok();
    fs::remove_file(gone).unwrap();
    it.site.run(&["import", "--in-place", "in"]).ok();
    let plan = it.native.post("/zips", json!({"query": ""})).ok();
    assert_eq!(
        json!([plan["count"], plan["size"], plan["offline"]]),
        json!([1, png(1).len(), 1])
    );
    let entries = download(&it, &it.native, json!({"query": ""}));
    assert_eq!(
        [&entries[0].0, &entries[1].0],
        ["a.png", "Missing files.txt"]
    );
    assert!(
        entries[1]
            .1
            .starts_with(b"b.png (post 2): The post's file is offline.")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_fails_half_way_breaks_the_download_off() {
    let it = Fixture::with_posts(&[&[]]);
    let stored = it.site.files("data/files").remove(0);
    let stored = it.site.path("data/files").join(stored);
    // It is a file and opens, but its first page cannot be read.
    fs::remove_file(&stored).unwrap();
    std::os::unix::fs::symlink("/proc/self/mem", stored).unwrap();
    let url = it.native.post("/zips", json!({"query": ""})).ok()["url"].take();
    let reply = it
        .server
        .root()
        .try_send("GET", &format!("/{}", url.as_str().unwrap()), "", b"");
    assert!(reply.is_err(), "{reply:?}");
}

#[test]
fn a_zip_holds_nothing_outside_its_users_limit_even_if_that_came_later() {
    let it = Fixture::with_posts(&[&["family"], &[]]);
    let user = it.user("regular");
    let earlier = user.post("/zips", json!({"query": ""})).ok();
    it.site.run(&["user", "limit", "regular", "family"]).ok();
    let now = user.post("/zips", json!({"ids": [1, 2]})).ok();
    assert_eq!([&earlier["count"], &now["count"]], [2, 1]);
    assert_eq!(
        user.fetch(&earlier["url"]).body,
        user.fetch(&now["url"]).body
    );
}
