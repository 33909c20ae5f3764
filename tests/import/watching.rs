use std::{
    fs::{self, File},
    io::Write,
};

use crate::{
    checksum, import,
    support::{Client, Site, eventually, jpeg, png},
};

/// Waits until a post has these bytes, and the server gives them.
#[track_caller]
fn await_content(api: &Client, id: u64, bytes: &[u8]) {
    eventually("the post's content", || {
        let post = api.get(&format!("/post/{id}")).json();
        (post["checksum"] == checksum(bytes) && api.fetch(&post["contentUrl"]).body == bytes)
            .then_some(())
    });
}

#[test]
fn a_server_catches_up_at_start_and_follows_additions_moves_and_edits() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    import(&site, &["--in-place", "in", "--tag", "mine"]);
    site.write("in/b.png", png(2));
    let mut server = site.serve(&["--public"]);
    let api = server.api();
    await_content(&api, 2, &png(2));

    site.write("in/new/c.png", png(3));
    fs::rename(site.path("in/a.png"), site.path("in/new/moved.png")).unwrap();
    site.write("in/b.png", png(4));
    await_content(&api, 3, &png(3));
    await_content(&api, 1, &png(1));
    await_content(&api, 2, &png(4));
    assert_eq!(api.find("mine"), [3, 2, 1]);
    server.stop();
}

#[test]
fn a_folder_that_is_added_or_plugged_in_later_is_watched_too() {
    let site = Site::new();
    let server = site.serve(&["--public"]);
    site.write("in/a.png", png(1));
    import(&site, &["--in-place", "in"]);
    fs::rename(site.path("in"), site.path("unplugged")).unwrap();
    eventually("the folder to be offline", || {
        server.log().contains("1 offline").then_some(())
    });

    site.write("unplugged/b.png", png(2));
    fs::rename(site.path("unplugged"), site.path("in")).unwrap();
    await_content(&server.api(), 2, &png(2));
    site.write("in/c.png", png(3));
    await_content(&server.api(), 3, &png(3));
}

#[test]
fn a_file_that_is_still_being_written_waits_until_it_is_whole() {
    let site = Site::new();
    fs::create_dir(site.path("in")).unwrap();
    import(&site, &["--in-place", "in"]);
    let server = site.serve(&["--public"]);
    let slow = jpeg(1, 300, 300);
    let (start, end) = slow.split_at(slow.len() / 2);
    let mut file = File::create(site.path("in/a.jpg")).unwrap();
    file.write_all(start).unwrap();
    // A scan that has taken the later file has met the earlier one too.
    site.write("in/b.png", png(2));
    await_content(&server.api(), 1, &png(2));
    assert_eq!(server.api().find(""), [1]);

    file.write_all(end).unwrap();
    await_content(&server.api(), 2, &slow);
}

#[test]
fn a_change_has_only_its_own_directory_scanned() {
    let site = Site::new();
    site.write("in/a/b/one.png", png(1));
    site.write("in/c/two.png", png(2));
    let server = site.serve(&["--public", "--in-place", "in"]);
    let api = server.api();
    await_content(&api, 2, &png(2));
    site.write("in/a/b/one.txt", "cat");
    eventually("the tag", || (api.find("cat") == [1]).then_some(()));

    fs::rename(site.path("in/a"), site.path("in/c/moved")).unwrap();
    eventually("the move", || {
        (site.search("folder:moved").len() == 1).then_some(())
    });
    await_content(&api, 1, &png(1));
    assert_eq!(api.find("special:offline"), [0; 0]);

    // A scan of its directory would read this file again, and put its row back.
    site.sql("DELETE FROM folder_file WHERE name = CAST('two.png' AS BLOB)");
    fs::remove_dir_all(site.path("in/c/moved/b")).unwrap();
    eventually("the removal", || {
        (api.find("special:offline") == [2, 1]).then_some(())
    });
}

// Other systems may report more than has changed.
#[cfg(target_os = "linux")]
#[test]
fn a_change_leaves_the_other_files_of_its_directory_alone() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    site.write("in/b.png", png(2));
    site.write("in/c.txt", "dog");
    site.write("in/d.tmp2", "not yet a picture");
    let server = site.serve(&["--public", "--in-place", "in"]);
    let api = server.api();
    await_content(&api, 2, &png(2));
    let rows = || site.sql("SELECT count(*) FROM folder_file");
    eventually("the first scan", || (rows() == Some(4)).then_some(()));
    // A look at this file would put its row back.
    site.sql("DELETE FROM folder_file WHERE name = CAST('b.png' AS BLOB)");

    site.write("in/A.txt", "cat");
    site.write("in/c.png", png(3));
    eventually("the tags", || (api.find("cat,dog") == [3, 1]).then_some(()));
    site.write("in/d.tmp2", png(4));
    await_content(&api, 4, &png(4));
    fs::remove_file(site.path("in/a.png")).unwrap();
    eventually("the removal", || {
        (api.find("special:offline") == [2, 1]).then_some(())
    });
}
