//! Requests as real apps write them, which Hydrus lets pass.

use serde_json::{Value, json};

use crate::{
    app::{App, Hydrus, MY_FILES, MY_TAGS},
    support::{Site, encode, jpeg, png},
};

const DOWNLOADER_TAGS: &str = "646f776e6c6f616465722074616773";

fn system(app: &App, predicate: &str) -> Vec<u64> {
    app.search(json!([format!("system:{predicate}")]))
}

#[test]
fn an_unknown_parameter_is_ignored_and_logged_once() {
    let app = App::start();
    let hash = app.add(&png(1), &["cat"]);
    for _ in 0..2 {
        assert_eq!(
            app.search_with(json!({"tags": ["cat"], "system_inbox": false})),
            [1]
        );
    }
    assert_eq!(app.server.log().matches("`system_inbox`").count(), 1);
    let extra = json!({"hash": hash, "reason": "seen", "file_service_key": MY_FILES});
    app.post("/add_files/archive_files", extra).ok();
    assert_eq!(app.metadata(&hash)["is_inbox"], false);
    let both = json!({"hash": hash, "file_id": 1, "download": "undefined", "t": 5});
    assert_eq!(app.get("/get_files/file", both).body, png(1));
    let old = json!({"hash": hash, "hide_service_names_tags": false});
    app.get("/get_files/file_metadata", old).ok();
    let path = "/add_files/add_file?name=a.png";
    let upload = app
        .client
        .send("POST", path, "application/octet-stream", &png(2));
    assert_eq!(upload.ok()["status"], 1);
}

#[test]
fn a_misspelt_parameter_that_would_widen_a_change_is_refused() {
    let app = App::start();
    let secret = json!({"domian": "example.com", "headers": {"X-Token": {"value": "1"}}});
    app.post("/manage_headers/set_headers", secret)
        .fails(400, "misspelt `domain`");
    let headers = app.get("/manage_headers/get_headers", json!({})).ok();
    assert_eq!(headers["headers"]["X-Token"], Value::Null);
}

#[test]
fn a_value_that_is_empty_or_undefined_is_left_out() {
    let app = App::start();
    let hash = app.add(&png(1), &["cat", "undefined"]);
    for blank in ["", "undefined", "null"] {
        let query = json!({
            "tags": ["cat"], "file_service_key": blank, "tag_service_key": blank,
            "file_sort_type": blank, "file_sort_asc": blank, "file_service_name": blank,
        });
        assert_eq!(app.search_with(query), [1], "{blank}");
    }
    let typed = json!({"search": "undefined", "tag_display_type": "undefined"});
    assert_eq!(
        app.get("/add_tags/search_tags", typed).ok()["tags"][0]["value"],
        "undefined"
    );
    for tags in [json!(["cat", ""]), json!([" ", ["cat", "-"], [""], null])] {
        assert_eq!(app.search(tags), [1]);
    }
    assert_eq!(app.search(json!([""])), [0; 0]);
    assert_eq!(app.search(encode(r#"["cat"]"#).into()), [1]);

    app.post("/add_files/delete_files", json!({"hash": ""}))
        .fails(400, "names no file");
    let blanks = json!({"hash": "", "hashes": [hash, ""], "file_service_key": ""});
    app.post("/add_files/delete_files", blanks).ok();
    assert_eq!(app.metadata(&hash)["is_trashed"], true);
}

#[test]
fn a_hash_may_have_its_kind_in_front() {
    let app = App::start();
    let hash = format!("sha256:{}", app.add(&png(1), &[]));
    assert_eq!(
        app.get("/get_files/file", json!({"hash": hash})).body,
        png(1)
    );
    app.tag(&hash, &["cat"]);
    assert_eq!(system(&app, &format!("hash = {hash}")), [1]);
}

#[test]
fn downloader_tags_are_the_one_set_of_tags() {
    let app = App::start();
    let hash = app.add(&png(1), &[]);
    for (name, change) in [
        ("service_keys_to_tags", json!({DOWNLOADER_TAGS: ["a"]})),
        (
            "service_names_to_tags",
            json!({"downloader tags": ["b"], "my tags": ["c"]}),
        ),
        (
            "service_keys_to_actions_to_tags",
            json!({DOWNLOADER_TAGS: {"1": ["a", ["b", "wrong"]]}, MY_TAGS: {"0": ["a"]}}),
        ),
    ] {
        app.post("/add_tags/add_tags", json!({"hash": hash, name: change}))
            .ok();
    }
    assert_eq!(
        app.metadata(&hash)["tags"][MY_TAGS]["storage_tags"]["0"],
        json!(["a", "c"])
    );
    assert_eq!(
        app.search_with(json!({"tags": ["a"], "tag_service_key": DOWNLOADER_TAGS})),
        [1]
    );
    let service = app.get("/get_service", json!({"service_key": DOWNLOADER_TAGS}));
    assert_eq!(service.ok()["service"]["type"], 5);
}

#[test]
fn a_cookie_may_have_a_fraction_and_a_host_without_a_dot() {
    let app = App::start();
    let cookies = json!([
        ["a", "1", ".example.com", "/", 4_000_000_000.75],
        ["b", "2", ".nas", "", null],
    ]);
    app.post("/manage_cookies/set_cookies", json!({"cookies": cookies}))
        .ok();
    for (domain, cookie) in [
        (
            "example.com",
            json!(["a", "1", ".example.com", "/", 4_000_000_000_u64]),
        ),
        ("nas", json!(["b", "2", "nas", "/", null])),
    ] {
        let found = app.get("/manage_cookies/get_cookies", json!({"domain": domain}));
        assert_eq!(found.ok()["cookies"], json!([cookie]));
    }
}

#[test]
fn replies_have_the_values_that_strict_apps_expect() {
    let app = App::start();
    let metadata = app.metadata(&app.upload(&png(1), &[]));
    let added = &metadata["file_services"]["current"][MY_FILES]["time_imported"];
    assert!(added.is_number());
    assert_eq!(&metadata["time_modified"], added);
    let likes = app.get("/get_service", json!({"service_name": "favourites"}));
    assert_eq!(likes.ok()["service"]["star_shape"], "fat star");
}

#[test]
fn a_key_made_before_any_user_sees_one_empty_page() {
    let site = Site::new();
    let key = site.run(&["key", "add", "early"]).ok();
    let server = site.serve(&[]);
    let app = Hydrus::new(&server, &key);
    let pages = app.get("/manage_pages/get_pages", json!({})).ok();
    let page = json!({"page_key": pages["pages"]["pages"][0]["page_key"]});
    let info = app.get("/manage_pages/get_page_info", page).ok();
    assert_eq!(info["page_info"]["media"]["num_files"], 0);
}

#[test]
fn has_tag_takes_a_service_a_status_and_whether_to_follow_links() {
    let app = App::start();
    let tags = [&["cat", "series:a, b"], &["animal", "dog"], &["cat", "dog"]];
    let hashes = Vec::from_iter(
        (1..)
            .zip(tags)
            .map(|(seed, tags)| app.add(&png(seed), tags)),
    );
    let links = json!({"names": ["cat", "kitty"], "implications": ["animal"]});
    app.booru.edit("/tag/cat", links).ok();
    let delete = json!({MY_TAGS: {"1": ["cat"]}});
    let delete = json!({"hash": hashes[2], "service_keys_to_actions_to_tags": delete});
    app.post("/add_tags/add_tags", delete).ok();
    for (predicate, posts) in [
        (r#"has tag: "animal""#, &[1, 2][..]),
        ("has tag kitty", &[1]),
        (r#"has tag "series:a, b""#, &[1]),
        ("has tag: series:a, b", &[1]),
        (r#"does not have tag: "animal""#, &[3]),
        (
            r#"has tag in "my tags", ignoring siblings/parents: "animal""#,
            &[2],
        ),
        (r#"has tag, ignoring siblings/parents: "kitty""#, &[]),
        (r#"has tag with status deleted: "cat""#, &[3]),
        (
            r#"has tag in "all known tags", with status in current, deleted: "cat""#,
            &[1, 3],
        ),
        (r#"has tag with status pending: "cat""#, &[]),
    ] {
        assert_eq!(system(&app, predicate), posts, "{predicate}");
    }
    let elsewhere = json!({"tags": [r#"system:has tag in "attic": "cat""#]});
    app.get("/get_files/search_files", elsewhere)
        .fails(400, "no such tag service");
}

#[test]
fn files_are_found_by_their_xmp_iptc_and_software() {
    let app = App::start();
    let segments: [(u8, &[u8]); 4] = [
        (
            0xe1,
            b"http://ns.adobe.com/xap/1.0/\0<x:xmpmeta xmlns:x='adobe:ns:meta/'/>",
        ),
        (
            0xed,
            b"Photoshop 3.0\x008BIM\x04\x04\0\0\0\0\0\x08\x1c\x02\x19\0\x03cat",
        ),
        (0xfe, b"Created with GIMP"),
        (0xfe, b"Drawn on a Tuesday"),
    ];
    for (seed, (marker, body)) in (1..).zip(segments) {
        let (plain, length) = (jpeg(seed, 64, 48), (body.len() as u16 + 2).to_be_bytes());
        app.import(&[&plain[..2], &[0xff, marker], &length, body, &plain[2..]].concat());
    }
    let mut with_text = Vec::new();
    let mut encoder = png::Encoder::new(&mut with_text, 1, 1);
    encoder
        .add_text_chunk("Software".into(), "Paint".into())
        .unwrap();
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&[0])
        .unwrap();
    app.import(&with_text);
    for (predicate, posts) in [
        ("has xmp", &[1][..]),
        ("no xmp", &[2, 3, 4, 5]),
        ("has iptc", &[2]),
        ("has software/source metadata", &[3, 5]),
        ("no software/source metadata", &[1, 2, 4]),
    ] {
        assert_eq!(system(&app, predicate), posts, "{predicate}");
    }
}

#[test]
fn the_other_forms_of_hydruss_parser_are_taken() {
    let app = App::start();
    app.add(&png(1), &[]);
    for (predicate, posts) in [
        ("has forced filetype", &[][..]),
        ("no forced filetype", &[1]),
        ("duration: has duration", &[]),
        ("duration: no duration", &[1]),
        ("width: has width", &[1]),
        ("no non-exif human-readable metadata", &[1]),
        ("import time: the month of 2001-02-03", &[]),
        ("ratio portrait", &[]),
        (
            "filetype is png,plaintext,windows exe,unknown filetype,",
            &[1],
        ),
        ("filetype is html, yaml, collection", &[]),
    ] {
        assert_eq!(system(&app, predicate), posts, "{predicate}");
    }
}
