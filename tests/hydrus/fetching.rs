use std::fs;

use serde_json::{Value, json};

use crate::{
    app::{App, MY_TAGS},
    support::{eventually, fixture, jpeg, png},
};

fn fields(entry: &Value) -> Vec<&str> {
    let mut names = Vec::from_iter(entry.as_object().unwrap().keys().map(String::as_str));
    names.sort_unstable();
    names
}

#[test]
fn metadata_has_the_fields_that_its_options_ask_for() {
    let app = App::start();
    let hash = app.add(&jpeg(1, 800, 600), &["cat"]);
    let entry = |mut query: Value| {
        query["file_id"] = json!(1);
        app.get("/get_files/file_metadata", query).ok()["metadata"][0].take()
    };
    assert_eq!(
        entry(json!({"only_return_identifiers": true})),
        json!({"file_id": 1, "hash": hash})
    );
    let basic = "duration ext file_id filetype_enum filetype_forced filetype_human has_audio hash \
        height mime num_frames num_words size width";
    assert_eq!(
        fields(&entry(json!({"only_return_basic_information": true}))).join(" "),
        basic
    );

    let full = entry(json!({"hide_service_names_tags": true}));
    let mut further = fields(&full);
    further.retain(|name| !basic.split(' ').any(|it| it == *name));
    assert_eq!(
        further.join(" "),
        "blurhash file_services file_viewing_statistics has_exif \
         has_human_readable_embedded_metadata has_icc_profile has_transparency ipfs_multihashes \
         is_deleted is_inbox is_local is_trashed known_urls pixel_hash ratings tags \
         thumbnail_height thumbnail_width time_modified time_modified_details"
    );
    assert_eq!(
        [&full["thumbnail_width"], &full["thumbnail_height"]],
        [400, 300]
    );
    assert!(blurhash::decode(full["blurhash"].as_str().unwrap(), 4, 4, 1.0).is_ok());
    assert!(full["time_modified"].is_i64());
    let older = entry(json!({"hide_service_keys_tags": false}));
    assert_eq!(
        older["service_keys_to_statuses_to_tags"][MY_TAGS],
        json!({"0": ["cat"]})
    );
}

#[test]
fn metadata_comes_in_the_order_asked_with_each_file_once() {
    let app = App::start();
    let (first, second) = (app.add(&png(1), &[]), app.add(&png(2), &[]));
    let ids = |create: bool| {
        let query = json!({"hashes": [second, "ab".repeat(32), first, second], "create_new_file_ids": create});
        let found = app.get("/get_files/file_metadata", query).ok()["metadata"].take();
        Value::from_iter(
            found
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it["file_id"].clone()),
        )
    };
    assert_eq!(ids(false), json!([2, null, 1]));
    assert_eq!(
        [ids(true), ids(false)],
        [json!([2, 3, 1]), json!([2, 3, 1])]
    );
    assert_eq!(app.booru.find(""), [2, 1]);
}

#[test]
fn a_pixel_hash_is_kept_once_it_has_been_asked_for() {
    let app = App::start();
    let hash = app.add(&png(1), &[]);
    let pixels = eventually("the hash", || {
        app.metadata(&hash)["pixel_hash"]
            .as_str()
            .map(str::to_owned)
    });
    fs::remove_dir_all(app.site.path("data/files").join(format!("f{}", &hash[..2]))).unwrap();
    assert_eq!(app.metadata(&hash)["pixel_hash"], pixels);
    let video = app.add(&fixture("sound.mp4"), &[]);
    assert_eq!(app.metadata(&video)["pixel_hash"], Value::Null);
}

#[test]
fn a_file_is_sent_whole_or_in_ranges_to_show_or_to_save() {
    let app = App::start();
    let video = fixture("sound.mp4");
    let hash = app.add(&video, &[]);
    // Python writes the second.
    for (download, manner) in [("false", "inline"), ("True", "attachment")] {
        let response = app.get(
            "/get_files/file",
            json!({"hash": hash, "download": download}),
        );
        assert_eq!(
            response.header("Content-Disposition"),
            format!("{manner}; filename=\"{hash}.mp4\"")
        );
        assert_eq!(
            (response.header("Content-Type"), &response.body),
            ("video/mp4", &video)
        );
    }
    let range = |range| {
        app.client
            .with_header("Range", range)
            .get("/get_files/file?file_id=1")
    };
    let tail = range("bytes=-100");
    assert_eq!(
        (tail.status, &tail.body[..]),
        (206, &video[video.len() - 100..])
    );
    assert_eq!(range("bytes=9000000-").status, 416);
    app.get("/get_files/file", json!({"hash": hash, "file_id": 2}))
        .fails(400, "one file");
    app.get("/get_files/file", json!({"file_id": 2}))
        .fails(404, "no post 2");
}

#[test]
fn the_trash_is_closed_to_a_key_whose_user_cannot_delete() {
    let app = App::start();
    let file = json!({"hash": app.add(&png(1), &[])});
    app.post("/add_files/delete_files", file.clone()).ok();
    app.site.add_user("ada", "regular");
    let ada = app.key("ada's", &["--user", "ada"]);
    for route in [
        "/get_files/file",
        "/get_files/thumbnail",
        "/get_files/render",
    ] {
        ada.get(route, file.clone()).fails(403, "posts:delete");
        assert_eq!(app.get(route, file.clone()).status, 200);
    }
}

#[test]
fn a_thumbnail_is_that_of_the_booru_apis_and_is_never_absent() {
    let app = App::start();
    let post = app.booru.upload(&png(1), &[]);
    let thumbnail = |id| app.get("/get_files/thumbnail", json!({"file_id": id}));
    assert_eq!(
        thumbnail(1).body,
        app.booru.fetch(&post["thumbnailUrl"]).body
    );
    let absent = thumbnail(99);
    assert_eq!(
        (absent.status, absent.header("Content-Type")),
        (200, "image/jpeg")
    );
}

#[test]
fn a_rendering_has_the_format_quality_and_size_asked_for() {
    let app = App::start();
    app.add(&jpeg(1, 160, 120), &[]);
    let render = |mut query: Value| {
        query["file_id"] = json!(1);
        app.get("/get_files/render", query)
    };
    let size = |query| {
        let decoder = png::Decoder::new(std::io::Cursor::new(render(query).body));
        decoder.read_info().unwrap().info().size()
    };
    assert_eq!(
        [size(json!({})), size(json!({"width": 200, "height": 10}))],
        [(160, 120), (200, 10)]
    );
    for (format, mime, smaller, larger) in [
        (1, "image/jpeg", 0, 100),
        (2, "image/png", 9, 0),
        (33, "image/webp", 1, 101),
    ] {
        let [smaller, larger] = [smaller, larger]
            .map(|it| render(json!({"render_format": format, "render_quality": it})));
        assert_eq!(
            [
                smaller.header("Content-Type"),
                larger.header("Content-Type")
            ],
            [mime; 2]
        );
        assert!(smaller.body.len() < larger.body.len(), "{mime}");
    }
    for (query, saying) in [
        (json!({"width": 10}), "lacks `height`"),
        (json!({"width": 0, "height": 10}), "pixels a side"),
        (json!({"width": 60_000, "height": 60_000}), "megapixels"),
        (json!({"render_format": 23}), "render_format"),
        (json!({"render_quality": 10}), "from 0 to 9"),
    ] {
        render(query).fails(400, saying);
    }
}

#[test]
fn paths_lead_to_the_files_and_agree_with_the_storage_locations() {
    let app = App::start();
    let hash = app.add(&png(1), &[]);
    fs::remove_dir_all(app.site.path("data/cache/thumbnails")).unwrap();
    let path = |route: &str, id| {
        let reply = app
            .get(&format!("/get_files/{route}"), json!({"file_id": id}))
            .ok();
        reply["path"].as_str().unwrap().to_owned()
    };
    let locations = app
        .client
        .get("/get_files/local_file_storage_locations")
        .ok()["locations"]
        .take();
    let first_byte = usize::from_str_radix(&hash[..2], 16).unwrap();
    for (place, route, extension) in [(0, "file_path", "png"), (1, "thumbnail_path", "jpg")] {
        let [folder, prefix] = [
            &locations[place]["path"],
            &locations[place]["prefixes"][first_byte],
        ]
        .map(|it| it.as_str().unwrap());
        assert_eq!(
            path(route, 1),
            crate::support::with_separators(&format!("{folder}/{prefix}/{hash}.{extension}"))
        );
        assert!(fs::exists(path(route, 1)).unwrap());
    }

    let in_place = app.site.write("photos/a.png", png(2));
    app.site.run(&["import", "--in-place", "photos"]).ok();
    assert_eq!(path("file_path", 2), in_place.to_str().unwrap());
    fs::remove_file(in_place).unwrap();
    app.get("/get_files/file_path", json!({"file_id": 2}))
        .fails(404, "offline");
    app.add(&fixture("movie.swf"), &[]);
    app.get("/get_files/thumbnail_path", json!({"file_id": 3}))
        .fails(400, "no thumbnail");
}

#[test]
fn hashes_convert_between_every_two_kinds() {
    let app = App::start();
    let mut hash = json!(app.add(&png(1), &[]));
    let sha256 = hash.clone();
    for kinds in ["sha256", "md5", "sha512", "sha1", "sha256"].windows(2) {
        let query =
            json!({"hash": hash, "source_hash_type": kinds[0], "desired_hash_type": kinds[1]});
        hash =
            app.get("/get_files/file_hashes", query).ok()["hashes"][hash.as_str().unwrap()].take();
    }
    assert_eq!(hash, sha256);
    let query = json!({"hash": hash, "source_hash_type": "md5", "desired_hash_type": "sha1"});
    app.get("/get_files/file_hashes", query)
        .fails(400, "32 digits");
}
