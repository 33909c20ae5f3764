use std::{
    fs::{self, File},
    process::Command,
};

use crate::{
    counts, ids, import, post_of,
    support::{BINARY, Run, Site, png},
    tags,
};

#[track_caller]
fn scan(site: &Site) -> String {
    counts(&import(site, &["--in-place", "in"]))
}

#[track_caller]
fn scan_all(site: &Site) -> String {
    site.run(&["folder", "scan"]).ok()
}

/// A folder with `a.png`, which is post 1 with the tag `cat`, and `b.png`, which is post 2.
fn indexed() -> Site {
    let site = Site::new();
    site.write("in/a.png", png(1));
    site.write("in/a.txt", "cat");
    site.write("in/b.png", png(2));
    assert_eq!(scan(&site), "added 2");
    fs::remove_file(site.path("in/a.txt")).unwrap();
    assert_eq!(scan(&site), "duplicate 2");
    site
}

fn rename(site: &Site, from: &str, to: &str) {
    fs::create_dir_all(site.path(to).parent().unwrap()).unwrap();
    fs::rename(site.path(from), site.path(to)).unwrap();
}

#[track_caller]
fn assert_post(site: &Site, seed: u64, id: u64, its_tags: &str) {
    let post = post_of(site, &png(seed));
    assert_eq!(
        (post["id"].as_u64().unwrap(), tags(&post).as_str()),
        (id, its_tags)
    );
}

/// The bytes that a server gives for a post, if any.
fn served(site: &Site, id: u64, field: &str) -> Option<Vec<u8>> {
    let server = site.serve(&["--public", "--read-only"]);
    let response = server
        .api()
        .fetch(&server.api().get(&format!("/post/{id}")).ok()[field]);
    (response.status == 200).then_some(response.body)
}

#[test]
fn files_are_served_from_where_they_lie_and_outlive_their_posts() {
    let site = indexed();
    assert_eq!(site.files("data/files"), [""; 0]);
    assert_eq!(served(&site, 1, "contentUrl"), Some(png(1)));

    let (_server, admin) = site.serve_with_admin();
    admin.remove("/post/1").ok();
    rename(&site, "in/a.png", "in/c.png");
    scan(&site);
    assert_eq!(admin.find(""), [2]);
    assert_eq!(site.files("in"), ["b.png", "c.png"]);
}

#[test]
fn a_rescan_reads_no_unchanged_file() {
    let site = indexed();
    site.write("in/other.dat", vec![0; png(3).len()]);
    assert_eq!(scan(&site), "duplicate 2, skipped 1");
    // Reading either would show that it is not what it was.
    for (name, bytes) in [
        ("in/a.png", vec![0; png(1).len()]),
        ("in/other.dat", png(3)),
    ] {
        let time = site.path(name).metadata().unwrap().modified().unwrap();
        File::options()
            .write(true)
            .open(site.write(name, bytes))
            .unwrap()
            .set_modified(time)
            .unwrap();
    }
    assert_eq!(scan(&site), "duplicate 2, skipped 1");
}

#[test]
fn a_moved_file_keeps_its_tags() {
    let site = indexed();
    rename(&site, "in/a.png", "in/deep/down/z.png");
    assert_eq!(scan(&site), "duplicate 2");
    assert_post(&site, 1, 1, "cat");
    assert_eq!(served(&site, 1, "contentUrl"), Some(png(1)));
}

#[test]
fn a_file_moved_between_folders_keeps_its_post() {
    let site = indexed();
    rename(&site, "in/a.png", "second/a.png");
    import(&site, &["--in-place", "second"]);
    assert_eq!(scan(&site), "duplicate 1");
    assert_eq!(served(&site, 1, "contentUrl"), Some(png(1)));
}

#[test]
fn posts_follow_their_files_when_names_are_passed_on() {
    let site = indexed();
    rename(&site, "in/b.png", "in/c.png");
    rename(&site, "in/a.png", "in/b.png");
    site.write("in/a.png", png(3));
    assert_eq!(scan(&site), "added 1, duplicate 2");
    assert_post(&site, 1, 1, "cat");
    assert_post(&site, 2, 2, "");
    assert_post(&site, 3, 3, "");
}

#[test]
fn an_edited_file_keeps_its_post_and_tags_with_the_new_content() {
    let site = indexed();
    let thumbnail = served(&site, 1, "thumbnailUrl");
    site.write("in/a.png", png(3));
    assert_eq!(scan(&site), "duplicate 1, edited 1");
    assert_post(&site, 3, 1, "cat");
    assert_eq!(served(&site, 1, "contentUrl"), Some(png(3)));

    site.write("in/a.png", png(1));
    assert_eq!(scan(&site), "duplicate 1, edited 1");
    assert_post(&site, 1, 1, "cat");
    assert_eq!(served(&site, 1, "thumbnailUrl"), thumbnail);
}

#[test]
fn a_file_that_is_emptied_and_then_written_again_keeps_its_post() {
    let site = indexed();
    site.write("in/a.png", "");
    assert_eq!(scan(&site), "duplicate 1, skipped 1, offline 1");
    site.write("in/a.png", png(3));
    assert_eq!(scan(&site), "duplicate 1, edited 1");
    assert_post(&site, 3, 1, "cat");
}

#[test]
fn editing_one_of_two_copies_leaves_the_tags_on_both() {
    let site = indexed();
    site.write("in/copy.png", png(1));
    scan(&site);
    site.write("in/a.png", png(3));
    assert_eq!(scan(&site), "added 1, duplicate 2");
    assert_post(&site, 1, 1, "cat");
    assert_post(&site, 3, 3, "cat");
}

#[test]
fn an_editors_backup_does_not_take_the_post_from_the_edited_file() {
    let site = indexed();
    rename(&site, "in/a.png", "in/a.png_original");
    site.write("in/a.png", png(3));
    scan(&site);
    assert_post(&site, 3, 1, "cat");
}

#[test]
fn a_changed_sidecar_is_read_again_but_a_move_brings_no_removed_tag_back() {
    let site = indexed();
    site.write("in/b.txt", "dog\nwrong");
    scan(&site);
    assert_post(&site, 2, 2, "dog wrong");
    let (mut server, admin) = site.serve_with_admin();
    admin
        .edit("/post/2", serde_json::json!({"tags": ["dog"]}))
        .ok();
    server.stop();
    rename(&site, "in/b.png", "in/c.png");
    rename(&site, "in/b.txt", "in/c.txt");
    scan(&site);
    assert_post(&site, 2, 2, "dog");
}

#[test]
fn labels_go_to_unchanged_files_and_are_remembered_for_later_ones() {
    let site = indexed();
    import(
        &site,
        &["--in-place", "in", "--tag", "mine", "--folder-tags"],
    );
    assert_post(&site, 1, 1, "cat mine");
    site.write("in/birds/c.png", png(3));
    scan_all(&site);
    assert_post(&site, 3, 3, "birds mine");
}

#[test]
fn an_unplugged_folder_is_offline_until_it_returns() {
    let site = indexed();
    let thumbnail = served(&site, 1, "thumbnailUrl");
    rename(&site, "in", "unplugged");
    assert!(scan_all(&site).ends_with("0 failed, 2 offline.\n"));
    fs::create_dir(site.path("in")).unwrap();
    assert_eq!(scan(&site), "offline 2");
    let listed = site.run(&["folder", "list"]).ok();
    assert_eq!(
        listed
            .split_whitespace()
            .skip(5)
            .take(4)
            .collect::<Vec<_>>(),
        ["1", "offline", "2", "2"]
    );
    assert_eq!(ids(&site.search("cat")), [1]);
    assert_eq!(served(&site, 1, "thumbnailUrl"), thumbnail);
    assert_eq!(served(&site, 1, "contentUrl"), None);

    fs::remove_dir(site.path("in")).unwrap();
    rename(&site, "unplugged", "in");
    assert_eq!(scan(&site), "duplicate 2");
    assert_eq!(served(&site, 1, "contentUrl"), Some(png(1)));
}

#[test]
fn a_folder_can_be_re_pointed_and_forgotten() {
    let site = indexed();
    rename(&site, "in", "elsewhere");
    site.run(&["folder", "move", "in", "absent"])
        .fails(1, "absent cannot be indexed in place");
    site.run(&["folder", "move", "in", "elsewhere"]).ok();
    assert_eq!(served(&site, 1, "contentUrl"), Some(png(1)));

    site.run(&["folder", "forget", "1"]).ok();
    site.run(&["folder", "forget", "1"])
        .fails(1, "is not a folder that is indexed");
    assert_eq!(site.files("elsewhere"), ["a.png", "b.png"]);
    assert_post(&site, 1, 1, "cat");
    assert_eq!(served(&site, 1, "contentUrl"), None);
    assert_eq!(
        counts(&import(&site, &["--in-place", "elsewhere"])),
        "duplicate 2"
    );
    assert_eq!(served(&site, 1, "contentUrl"), Some(png(1)));
}

#[test]
fn a_folder_is_found_when_it_moves_with_the_library_and_when_only_the_library_moves() {
    let site = indexed();
    let list = |data: &str| {
        let mut command = Command::new(BINARY);
        Run::of(
            command
                .arg("--data")
                .arg(site.path(data))
                .args(["folder", "scan"]),
            "",
        )
        .ok()
    };
    rename(&site, "in", "drive/in");
    rename(&site, "data", "drive/data");
    assert_eq!(
        list("drive/data"),
        "0 added, 2 duplicate, 0 skipped, 0 failed.\n"
    );
    rename(&site, "drive/data", "data");
    assert_eq!(served(&site, 1, "contentUrl"), Some(png(1)));
}

#[test]
fn copying_in_a_file_that_is_in_place_keeps_a_copy() {
    let site = indexed();
    assert_eq!(counts(&import(&site, &["in/a.png"])), "duplicate 1");
    fs::remove_dir_all(site.path("in")).unwrap();
    assert!(scan_all(&site).ends_with("1 offline.\n"));
    assert_eq!(served(&site, 1, "contentUrl"), Some(png(1)));
}

#[test]
fn only_a_folder_outside_the_library_can_be_indexed() {
    let site = indexed();
    site.run(&["import", "--in-place", "in/a.png"])
        .fails(1, "Name the folder that it is in");
    site.run(&["import", "--in-place", "data/cache"])
        .fails(1, "it is the library's own");
}

#[test]
fn a_renamed_subfolder_is_not_read_again() {
    let site = Site::new();
    let path = site.write("in/old/a.png", png(1));
    import(&site, &["--in-place", "in", "--folder-tags"]);
    // Reading it would show that it is not what it was.
    let time = path.metadata().unwrap().modified().unwrap();
    site.write("in/old/a.png", vec![0; png(1).len()]);
    File::options()
        .write(true)
        .open(path)
        .unwrap()
        .set_modified(time)
        .unwrap();
    rename(&site, "in/old", "in/new");
    assert_eq!(scan(&site), "duplicate 1");
    assert_post(&site, 1, 1, "new old");
    assert_eq!(ids(&site.search("folder:new -special:offline")), [1]);
}
