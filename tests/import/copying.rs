#[cfg(unix)]
use std::os::unix::{ffi::OsStrExt, fs::symlink, net::UnixListener};
use std::{ffi::OsStr, fs, process::Stdio};

use crate::support::{
    Signal,
    system::{allow_signals, send},
    with_separators,
};

use crate::{
    checksum, counts, import, post_of,
    support::{Site, eventually, jpeg, png},
    tags,
};

/// A PNG whose header is nonsense.
const BROKEN: &[u8] = b"\x89PNG\r\n\x1a\nnothing that a decoder knows";

fn checksums_by_id(site: &Site) -> Vec<String> {
    let posts = site.search("sort:id,asc");
    posts
        .iter()
        .map(|post| post["checksum"].as_str().unwrap().to_owned())
        .collect()
}

/// Small pictures that differ only in what follows their end, and are quick to make.
fn many(site: &Site, count: usize) -> Vec<String> {
    let picture = jpeg(1, 8, 8);
    let write = |number: usize| {
        let bytes = [&picture, number.to_string().as_bytes()].concat();
        site.write(&format!("in/{number}.jpg"), &bytes);
        checksum(&bytes)
    };
    (0..count).map(write).collect()
}

#[test]
fn ids_follow_natural_path_order_however_long_each_file_takes() {
    let site = Site::new();
    let files = [
        ("in/a/9.jpg", jpeg(1, 900, 700)),
        ("in/a/10.png", png(2)),
        ("in/B.png", png(3)),
        ("in/p2/z.png", png(4)),
        ("in/p10.png", png(5)),
        ("in2/a.png", png(6)),
        ("in10.png", png(7)),
    ];
    for (path, bytes) in &files {
        site.write(path, bytes);
    }
    site.write("in/p3 again.png", png(2));
    assert_eq!(
        counts(&import(&site, &["in10.png", "in2", "in"])),
        "added 7, duplicate 1"
    );
    assert_eq!(
        checksums_by_id(&site),
        files.map(|(_, bytes)| checksum(&bytes))
    );
    assert_eq!(site.files("data/cache/thumbnails").len(), 7);
    assert_eq!(site.files("data/files").len(), 7);
}

#[test]
fn a_bad_file_is_named_and_the_rest_are_imported() {
    let site = Site::new();
    site.write("in/a.png", BROKEN);
    site.write("in/b.png", png(1));
    site.write("in/notes.txt", "no picture");
    let run = site.run(&["import", "in", "absent"]);
    run.fails(1, &with_separators("Failed: in/a.png: "));
    run.fails(1, "Failed: absent: It cannot be read");
    assert_eq!(run.stdout, "1 added, 0 duplicate, 1 skipped, 2 failed.\n");
    assert_eq!(site.files("data/files").len(), 1);
}

#[test]
fn importing_again_doubles_nothing_and_adds_the_new_tags() {
    let site = Site::new();
    site.write("in/Trips/Oslo 2019/a.png", png(1));
    import(&site, &["in", "--tag", "first"]);
    let version = post_of(&site, &png(1))["version"].take();
    assert_eq!(
        counts(&import(&site, &["in", "--tag", "first"])),
        "duplicate 1"
    );
    assert_eq!(post_of(&site, &png(1))["version"], version);

    import(&site, &["in", "--folder-tags", "--tag", "artist:ada lune"]);
    assert_eq!(
        tags(&post_of(&site, &png(1))),
        "Oslo_2019 Trips artist/ada_lune first"
    );
}

#[test]
fn importing_again_mends_a_lost_original_and_a_lost_thumbnail() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    import(&site, &["in"]);
    for folder in ["data/files", "data/cache/thumbnails"] {
        let before = site.files(folder);
        fs::remove_file(site.path(folder).join(&before[0])).unwrap();
        assert_eq!(counts(&import(&site, &["in"])), "duplicate 1");
        assert_eq!(site.files(folder), before);
    }
}

#[test]
fn a_file_too_large_for_memory_is_copied_whole_and_then_recognised() {
    let site = Site::new();
    let mut bytes = png(1);
    bytes.resize(33 << 20, 0);
    site.write("in/a.png", &bytes);
    assert_eq!(counts(&import(&site, &["in"])), "added 1");
    let stored = site.path("data/files").join(&site.files("data/files")[0]);
    assert!(fs::read(stored).unwrap() == bytes);

    // Another of the same size is hashed first, and copied after that.
    *bytes.last_mut().unwrap() = 1;
    site.write("in/b.png", &bytes);
    assert_eq!(counts(&import(&site, &["in"])), "added 1, duplicate 1");
    assert_eq!(site.files("data/files").len(), 2);
}

#[test]
fn a_deleted_file_is_skipped_and_named() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    let (_server, admin) = site.serve_with_admin();
    import(&site, &["in"]);
    assert_eq!(admin.find(""), [1]);
    admin.remove("/post/1").ok();
    let summary = import(&site, &["in"]);
    assert_eq!(counts(&summary), "deleted 1");
    assert_eq!(summary["notices"][0]["path"], with_separators("in/a.png"));
    assert_eq!(admin.find(""), [0; 0]);
}

#[test]
fn a_dry_run_counts_the_same_and_writes_nothing() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    site.write("in/b.png", png(1));
    assert_eq!(
        counts(&import(&site, &["in", "--dry-run"])),
        "added 1, duplicate 1"
    );
    assert!(!site.data().exists());

    import(&site, &["in"]);
    site.write("in/c.png", png(2));
    let contents = || {
        let read = |name: String| (fs::read(site.data().join(&name)).unwrap(), name);
        site.files("data").into_iter().map(read).collect::<Vec<_>>()
    };
    let (names, before) = (site.files("data"), contents());
    for flags in [&["--tag", "new"][..], &["--in-place"]] {
        let summary = import(&site, &[&["in", "--dry-run"], flags].concat());
        assert_eq!(counts(&summary), "added 1, duplicate 2");
    }
    assert_eq!(site.files("data"), names);
    assert!(contents() == before);
}

#[test]
fn an_import_that_is_stopped_or_killed_is_finished_by_the_next() {
    let site = Site::new();
    let expected = many(&site, 600);
    for (round, signal) in [Signal::INT, Signal::KILL].into_iter().enumerate() {
        let mut command = site.command(&["import", "in"]);
        allow_signals(&mut command);
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let thumbnails = || site.files("data/cache/thumbnails").len();
        eventually("some work", || (thumbnails() > 100 * round).then_some(()));
        send(&mut child, signal);
        let status = child.wait().unwrap();
        if signal == Signal::INT {
            assert!(status.code().is_some(), "{status}");
            assert_eq!(site.files("data/files/incoming"), [""; 0]);
        }
    }
    import(&site, &["in"]);
    assert_eq!(checksums_by_id(&site), expected);
    assert_eq!(
        site.files("data/cache/thumbnails")
            .iter()
            .filter(|it| it.ends_with(".jpg"))
            .count(),
        600
    );
}

#[test]
fn litter_and_the_librarys_own_folder_are_passed_over() {
    let site = Site::new();
    site.write("a.png", png(0));
    let litter = [
        "@eaDir/a.png/T.png",
        "._a.png",
        "$RECYCLE.BIN/b.png",
        ".Trash-1000/files/c.png",
        "d.png.part",
    ];
    for (seed, path) in (1..).zip(litter) {
        site.write(path, png(seed));
    }
    assert_eq!(counts(&import(&site, &["."])), "added 1, skipped 2");
    assert_eq!(counts(&import(&site, &["."])), "duplicate 1, skipped 2");
}

#[cfg(unix)]
#[test]
fn links_are_followed_once_and_never_upwards() {
    let site = Site::new();
    site.write("in/z/a.png", png(1));
    site.write("outside/b.png", png(2));
    site.write("unrelated/c.png", png(3));
    for (link, target) in [
        ("in/alias", "z"),
        ("in/z/loop", ".."),
        ("in/up", ".."),
        ("in/out", "../outside"),
        ("outside/back", "../in"),
        ("in/dangling", "nowhere"),
        ("in/itself", "itself"),
    ] {
        symlink(target, site.path(link)).unwrap();
    }
    let _socket = UnixListener::bind(site.path("in/socket.png")).unwrap();
    assert_eq!(
        counts(&import(&site, &["in", "--folder-tags"])),
        "added 2, skipped 3"
    );
    assert_eq!(tags(&post_of(&site, &png(1))), "z");
    assert_eq!(tags(&post_of(&site, &png(2))), "out");
}

#[cfg(target_os = "linux")]
#[test]
fn a_folder_that_cannot_be_read_is_named_and_the_rest_are_imported() {
    let site = Site::new();
    site.write("in/z.png", png(1));
    // Even the superuser cannot open a path this long.
    let (long, deep, spare) = ("d".repeat(250), site.path("in/deep"), site.path("spare"));
    fs::create_dir(&deep).unwrap();
    for _ in 0..20 {
        fs::create_dir(&spare).unwrap();
        fs::rename(&deep, spare.join(&long)).unwrap();
        fs::rename(&spare, &deep).unwrap();
    }
    let run = site.run(&["import", "in"]);
    run.fails(1, "Failed: in/deep/ddd");
    assert_eq!(run.stdout, "1 added, 0 duplicate, 0 skipped, 1 failed.\n");
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_are_not_utf8_keep_their_sidecars_and_become_tags() {
    for flags in [&[][..], &["--in-place"]] {
        let site = Site::new();
        let folder = site.path("in").join(OsStr::from_bytes(b"caf\xe9"));
        fs::create_dir_all(&folder).unwrap();
        for (byte, tag) in [(0xe8, "grave"), (0xe9, "acute")] {
            let path = |end: &[u8]| folder.join(OsStr::from_bytes(&[&[byte], end].concat()));
            fs::write(path(b".png"), png(byte.into())).unwrap();
            fs::write(path(b".txt"), tag).unwrap();
        }
        let arguments = [&["in", "--folder-tags"], flags].concat();
        assert_eq!(counts(&import(&site, &arguments)), "added 2");
        assert_eq!(counts(&import(&site, &arguments)), "duplicate 2");
        assert_eq!(tags(&post_of(&site, &png(0xe9))), "acute café");
    }
}

#[test]
fn a_tag_that_cannot_be_one_is_wrong_usage() {
    Site::new()
        .run(&["import", ".", "--tag", " "])
        .fails(2, "cannot be a tag's name");
}

#[test]
fn a_server_imports_the_folders_that_it_is_given() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    site.write("in/a.txt", "cat");
    let server = site.serve(&["--public", "--import", "in"]);
    eventually("the post", || {
        (server.api().find("cat") == [1]).then_some(())
    });
    site.run(&["--listen", "127.0.0.1:0", "--import", "absent"])
        .fails(1, "Cannot import absent");
}

#[test]
fn many_copies_with_their_own_sources_leave_a_short_history() {
    for arguments in [&["in"][..], &["--in-place", "in"]] {
        let site = Site::new();
        let urls = Vec::from_iter((0..200).map(|it| format!("https://example.com/{it}")));
        for (number, url) in urls.iter().enumerate() {
            site.write(&format!("in/{number}.png"), png(1));
            let sidecar = serde_json::json!({ "pocketbooru": 1, "sources": [url] });
            let path = site.write(&format!("in/{number}.png.json"), sidecar.to_string());
            // As from an archive, many have one size and one time.
            fs::File::options()
                .write(true)
                .open(path)
                .unwrap()
                .set_modified(std::time::UNIX_EPOCH)
                .unwrap();
        }
        assert_eq!(counts(&import(&site, arguments)), "added 1, duplicate 199");
        assert_eq!(site.search("")[0]["source"], urls.join("\n"));
        assert!(site.sql("SELECT count(*) FROM snapshot") < Some(50));
    }
}
