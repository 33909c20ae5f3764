//! Examining files again, when the version of the readers has risen.

use std::fs;

use serde_json::json;

use crate::{
    listed,
    support::{Site, eventually, fixture, png},
};

/// Makes the library look as if a release with older readers had filled it.
fn age(site: &Site) {
    site.sql("UPDATE content SET reader_version = reader_version - 1");
    site.sql("UPDATE folder_file SET reader_version = reader_version - 1");
    site.sql("UPDATE setting SET value = value - 1 WHERE key = 'reader_version'");
}

fn count(site: &Site, query: &str) -> usize {
    site.search(query).len()
}

#[test]
fn what_the_old_readers_missed_or_misread_is_corrected_once() {
    let site = Site::new();
    site.write("in/a.jxl", fixture("keywords.jxl"));
    site.write("in/b.mov", fixture("turned.mov"));
    site.run(&["import", "in", "--tag", "mine"]).ok();
    let right = site.search("type:mov").remove(0);
    site.sql("UPDATE tag_name SET name = 'misread', folded = 'misread' WHERE name = 'harbour'");
    site.sql("UPDATE tag SET spelling = 'misread' WHERE spelling = 'harbour'");
    site.sql("UPDATE content SET width = 1, taken = 5, colour = NULL WHERE format = 'mov'");
    site.sql("UPDATE post SET taken = 5 WHERE id = 2");
    assert_eq!(
        site.run(&["tasks", "run"]).ok(),
        "0 tasks done, 0 failed.\n"
    );

    age(&site);
    assert_eq!(listed(&site)[0]["kind"], "examine");
    let said = site.run(&["tasks", "run"]).ok();
    assert!(
        said.contains("Files examined: 2. Posts updated: 2."),
        "{said}"
    );
    assert_eq!(
        [
            count(&site, "harbour mine"),
            count(&site, "misread"),
            count(&site, "taken:2020 width:64")
        ],
        [1, 0, 1]
    );
    assert_eq!(
        site.search("type:mov")[0]["canvasWidth"],
        right["canvasWidth"]
    );
    assert_eq!(
        site.sql("SELECT count(*) FROM content WHERE colour IS NULL"),
        Some(0)
    );
    assert_eq!(
        site.run(&["tasks", "run"]).ok(),
        "0 tasks done, 0 failed.\n"
    );
}

#[test]
fn what_a_person_did_stays() {
    let site = Site::new();
    site.write("photos/a.jxl", fixture("keywords.jxl"));
    site.write(
        "photos/a.jxl.json",
        r#"{"tags": ["cat"], "description": "Mine", "source": "https://example.com/"}"#,
    );
    site.run(&["import", "--in-place", "photos"]).ok();
    let (mut server, admin) = site.serve_with_admin();
    assert_eq!(
        admin.find("cat harbour source:*example* description:Mine"),
        [1]
    );
    let post = admin
        .edit(
            "/post/1",
            json!({"tags": ["own"], "description": "", "source": ""}),
        )
        .ok();
    server.stop();
    age(&site);
    site.run(&["tasks", "run"]).ok();
    let after = site.search("").remove(0);
    for field in ["tags", "description", "source", "version"] {
        assert_eq!(after[field], post[field], "{field}");
    }
}

#[test]
fn files_in_place_that_were_unsupported_or_offline_have_their_turn() {
    let site = Site::new();
    site.write("photos/a.png", png(1));
    site.write("away/b.png", png(2));
    site.run(&["import", "--in-place", "photos"]).ok();
    site.sql("UPDATE folder_file SET content_id = NULL");
    site.run(&["import", "--in-place", "away"]).ok();
    site.sql("UPDATE content SET width = 1 WHERE id = 2");
    fs::rename(site.path("away"), site.path("unplugged")).unwrap();
    age(&site);
    site.run(&["tasks", "run"]).ok();
    assert_eq!(
        [
            count(&site, "id:1 -special:offline"),
            count(&site, "width:1")
        ],
        [1, 1]
    );
    fs::rename(site.path("unplugged"), site.path("away")).unwrap();
    let (_server, admin) = site.serve_with_admin();
    eventually("the correction", || {
        admin.find("width:1").is_empty().then_some(())
    });
}

#[test]
fn files_that_were_away_are_examined_once_they_are_back() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    site.run(&["import", "in"]).ok();
    age(&site);
    fs::rename(site.data().join("files"), site.path("away")).unwrap();
    let said = site.run(&["tasks", "run"]).ok();
    assert!(said.contains("Offline or missing: 1."), "{said}");

    fs::remove_dir_all(site.data().join("files")).ok();
    fs::rename(site.path("away"), site.data().join("files")).unwrap();
    let said = site.run(&["tasks", "run"]).ok();
    assert!(said.contains("Files examined: 1."), "{said}");
    assert_eq!(
        site.run(&["tasks", "run"]).ok(),
        "0 tasks done, 0 failed.\n"
    );
}

#[test]
fn a_misread_tag_is_taken_off_unless_a_user_gave_it() {
    const LONG: &str = "1girl_long_hair_blue_sky";
    let site = Site::new();
    for (seed, name) in [(1, "a"), (2, "b")] {
        site.write(&format!("in/{name}.png"), png(seed));
        site.write(&format!("in/{name}.png.txt"), "1girl long_hair blue_sky\n");
    }
    site.run(&["import", "--in-place", "in"]).ok();
    let (mut server, admin) = site.serve_with_admin();
    admin.edit("/post/2", json!({"tags": [LONG]})).ok();
    server.stop();
    site.sql(&format!(
        "INSERT INTO tagging SELECT 1, tag_id, 0 FROM tag_name WHERE name = '{LONG}'"
    ));
    assert_eq!(count(&site, LONG), 2);

    age(&site);
    site.run(&["tasks", "run"]).ok();
    assert_eq!(
        [
            count(&site, &format!("{LONG} id:2")),
            count(&site, LONG),
            count(&site, "long_hair")
        ],
        [1, 1, 1]
    );
}

#[test]
fn new_kinds_in_place_appear_after_an_upgrade_and_the_jobs_page_says_so() {
    let site = Site::new();
    site.copy_format_1();
    for name in ["comic.cbz", "tone.mp3"] {
        let file = fs::File::options()
            .write(true)
            .open(site.write(&format!("photos/{name}"), fixture(name)))
            .unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
        let size = fixture(name).len();
        // As the first release remembered a file that it did not understand.
        site.sql(&format!("INSERT INTO folder_file SELECT id, x'', CAST('{name}' AS BLOB), {size}, 0, 0, NULL, 0, 0, 0 FROM folder"));
    }
    site.add_user("keeper", "administrator");
    let server = site.serve(&[]);
    let keeper = server.api().as_user("keeper");
    eventually("the scan's job to tell", || {
        keeper
            .at("/native")
            .get("/jobs")
            .text()
            .contains("2 added")
            .then_some(())
    });
    assert_eq!(keeper.find("type:comic,audio").len(), 2);
}
