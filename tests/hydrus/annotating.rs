use serde_json::{Value, json};

use crate::{
    app::{ALL_LOCAL_FILES, App, MY_FILES, MY_TAGS, TRASH},
    support::png,
};

#[test]
fn notes_merge_by_every_rule() {
    let app = App::start();
    let held = json!({"a": "one", "a (1)": "two", "about": "three"});
    let cases = [
        (json!({"b": "two"}), json!({}), json!({})),
        (
            json!({"b": "new", "c": "new"}),
            json!({}),
            json!({"b": "new"}),
        ),
        (
            json!({"a": "one more"}),
            json!({"conflict_resolution": 1}),
            json!({"a": "one more"}),
        ),
        (
            json!({"a": "two more"}),
            json!({}),
            json!({"a (1)": "two more"}),
        ),
        (
            json!({"a": "three more"}),
            json!({}),
            json!({"a (2)": "three more"}),
        ),
        (
            json!({"a": "one more"}),
            json!({"extend_existing_note_if_possible": false}),
            json!({"a (2)": "one more"}),
        ),
        (
            json!({"a": "x"}),
            json!({"conflict_resolution": 0}),
            json!({"a": "x"}),
        ),
        (
            json!({"a": "x"}),
            json!({"conflict_resolution": 1}),
            json!({}),
        ),
        (
            json!({"a": "x"}),
            json!({"conflict_resolution": 2}),
            json!({"a": "one\n\nx"}),
        ),
        (
            json!({"a": "on"}),
            json!({"conflict_resolution": 2}),
            json!({}),
        ),
    ];
    for (seed, (notes, mut body, written)) in (1..).zip(cases) {
        let hash = format!("{seed:064}");
        app.post("/add_notes/set_notes", json!({"hash": hash, "notes": held}))
            .ok();
        (body["hash"], body["notes"], body["merge_cleverly"]) = (json!(hash), notes, json!(true));
        assert_eq!(
            app.post("/add_notes/set_notes", body.clone()).ok()["notes"],
            written,
            "{body}"
        );
        let mut all = held.as_object().unwrap().clone();
        all.extend(written.as_object().unwrap().clone());
        assert_eq!(app.metadata(&hash)["notes"], json!(all));
    }
    let wrong =
        json!({"file_id": 1, "notes": {}, "merge_cleverly": true, "conflict_resolution": 4});
    app.post("/add_notes/set_notes", wrong)
        .fails(400, "3 (rename)");
    app.post(
        "/add_notes/set_notes",
        json!({"file_ids": [1, 2], "notes": {}}),
    )
    .fails(400, "one file");
}

#[test]
fn added_rating_services_are_listed_set_and_removed() {
    let app = App::start();
    let (hash, native) = (app.add(&png(1), &[]), app.native());
    let add = |body| native.post("/rating-services", body);
    let made = add(json!({"name": "Stars", "kind": "numerical", "maxStars": 7})).ok();
    assert_eq!(
        made,
        json!({"id": 1, "name": "Stars", "kind": "numerical", "maxStars": 7})
    );
    add(json!({"name": "replays", "kind": "counter"})).ok();
    for (name, most) in [
        ("stars", 5),
        ("Favourites", 5),
        (" ", 5),
        ("many", 21),
        ("none", 0),
    ] {
        assert_eq!(
            add(json!({"name": name, "kind": "numerical", "maxStars": most})).status,
            400
        );
    }
    let service =
        |name| app.get("/get_service", json!({"service_name": name})).ok()["service"].take();
    let (stars, replays) = (service("stars"), service("replays"));
    assert_eq!(
        [
            &stars["type"],
            &stars["min_stars"],
            &stars["max_stars"],
            &replays["type"]
        ],
        [6, 0, 7, 22]
    );
    let keys = [&stars, &replays].map(|it| it["service_key"].as_str().unwrap());
    assert_eq!(
        app.client.get("/get_services").ok()["services"][keys[0]],
        stars
    );

    let ratings = || json!(keys.map(|key| app.metadata(&hash)["ratings"][key].take()));
    let rate = |key: &str, rating: Value| {
        let body = json!({"hash": hash, "rating_service_key": key, "rating": rating});
        app.post("/edit_ratings/set_rating", body)
    };
    assert_eq!(ratings(), json!([null, 0]));
    rate(keys[0], json!(0)).ok();
    rate(keys[1], json!(130)).ok();
    assert_eq!(ratings(), json!([0, 130]));
    for (key, rating) in [
        (keys[0], json!(8)),
        (keys[0], json!(true)),
        (keys[0], json!(1.5)),
        (keys[1], json!(-1)),
    ] {
        rate(key, rating).fails(400, "rating");
    }
    rate(MY_TAGS, json!(1)).fails(400, "not the key of a rating service");
    let unsaid = json!({"hash": hash, "rating_service_key": keys[0]});
    app.post("/edit_ratings/set_rating", unsaid)
        .fails(400, "lacks `rating`");

    native.put("/post/1/rating/1", json!({"value": 7})).ok();
    rate(keys[1], Value::Null).ok();
    assert_eq!(ratings(), json!([7, 0]));
    assert_eq!(
        native.get("/post/1").ok()["ratings"][0],
        json!({"service": made, "value": 7})
    );
    native.delete("/rating-service/1", json!({})).ok();
    assert_eq!(app.metadata(&hash)["ratings"].get(keys[0]), None);
    assert_eq!(
        native.get("/rating-services").ok()["results"][0]["name"],
        "replays"
    );
}

#[test]
fn a_like_is_the_favourite_of_the_user_of_the_key_and_a_dislike_their_vote() {
    let app = App::start();
    app.site.add_user("ada", "regular");
    let (hash, key) = (app.add(&png(1), &[]), hex::encode("favourites"));
    let ada = app.key("ada's", &["--user", "ada"]);
    let booru = app.booru.as_user("ada");
    booru.put("/post/1/score", json!({"score": 1})).ok();
    for (rating, favourite, score) in [
        (json!(true), true, 1),
        (json!(false), false, -1),
        (json!(true), true, 0),
        (json!(null), false, 0),
    ] {
        let body = json!({"hash": hash, "rating_service_key": key, "rating": rating});
        ada.post("/edit_ratings/set_rating", body).ok();
        let post = booru.get("/post/1").ok();
        assert_eq!(
            (&post["ownFavorite"], &post["ownScore"]),
            (&json!(favourite), &json!(score))
        );
        assert_eq!(ada.metadata(&hash)["ratings"][&key], rating);
        assert_eq!(app.metadata(&hash)["ratings"][&key], Value::Null);
    }
}

#[test]
fn only_the_times_that_a_file_has_can_be_changed() {
    let app = App::start();
    let (hash, other) = (app.add(&png(1), &[]), app.add(&png(2), &[]));
    let set = |kind: u8, service: &str, time: Value| {
        let body = json!({"hash": hash, "timestamp_type": kind, "file_service_key": service, "timestamp": time});
        app.post("/edit_times/set_time", body)
    };
    set(3, MY_FILES, json!("1641044491.458")).ok();
    assert_eq!(
        app.booru.get("/post/1").ok()["creationTime"],
        "2022-01-01T13:41:31.458000Z"
    );
    set(3, MY_FILES, Value::Null).fails(400, "only a site's time");
    set(3, MY_FILES, json!(1e18)).fails(400, "too large");
    set(3, MY_FILES, json!("NaN")).fails(400, "`timestamp` is wrong");
    set(3, MY_TAGS, json!(1)).fails(400, "file domain");
    set(2, MY_FILES, json!(1)).fails(400, "timestamp_type");
    for (kind, service) in [(3, TRASH), (4, MY_FILES), (7, MY_FILES)] {
        set(kind, service, json!(1)).fails(400, "has no time of that type");
    }

    app.post("/add_files/delete_files", json!({"hash": hash}))
        .ok();
    set(4, ALL_LOCAL_FILES, json!(1)).fails(400, "has no time of that type");
    set(4, MY_FILES, json!(4_000_000_000_u64)).ok();
    set(7, MY_FILES, json!(1000)).ok();
    let left = &app.metadata(&hash)["file_services"]["deleted"][MY_FILES];
    assert_eq!([&left["time_imported"], &left["time_deleted"]], [1e3, 4e9]);

    app.post("/add_files/archive_files", json!({"hash": hash}))
        .ok();
    let before = app.metadata(&hash);
    for kind in [5, 6] {
        let body = json!({"hashes": [hash, other], "timestamp_type": kind, "timestamp_ms": 5});
        app.post("/edit_times/set_time", body)
            .fails(400, "has no time of that type");
    }
    assert_eq!(app.metadata(&hash), before);
}

#[test]
fn views_add_up_and_keep_the_latest_time() {
    let app = App::start();
    let hash = app.add(&png(1), &[]);
    let send = |route: &str, mut body: Value| {
        (body["hash"], body["canvas_type"]) = (json!(hash), json!(4));
        app.post(&format!("/edit_times/{route}_file_viewtime"), body)
    };
    let totals = || {
        let totals = app.metadata(&hash)["file_viewing_statistics"][2].take();
        json!([
            totals["views"],
            totals["viewtime"],
            totals["last_viewed_timestamp"]
        ])
    };
    send(
        "increment",
        json!({"viewtime": 8.423, "timestamp": 1_738_010_610.073}),
    )
    .ok();
    send(
        "increment",
        json!({"viewtime": 1, "views": 2, "timestamp": 5}),
    )
    .ok();
    assert_eq!(totals(), json!([3, 9.423, 1_738_010_610.073]));
    send("set", json!({"viewtime": 2, "views": 1})).ok();
    assert_eq!(totals(), json!([1, 2.0, 1_738_010_610.073]));
    send("set", json!({"viewtime": 2})).fails(400, "lacks `views`");
    send("increment", json!({})).fails(400, "lacks `viewtime`");
    send("increment", json!({"viewtime": -1})).fails(400, "negative");
    send("increment", json!({"viewtime": 1, "views": -1})).fails(400, "`views` is wrong");
    send("increment", json!({"viewtime": 1})).ok();
    assert!(totals()[2].as_f64().unwrap() > 1_738_010_611.0);
}

#[test]
fn a_url_finds_its_files_however_the_source_was_written() {
    let app = App::start();
    let hash = app.add(&png(1), &[]);
    app.booru
        .edit(
            "/post/1",
            json!({"source": "http://www.example.com/青 1/\nA book, page 4"}),
        )
        .ok();
    let statuses = |url: &str, check: bool| {
        let query = json!({"url": url, "doublecheck_file_system": check});
        let found = app.get("/add_urls/get_url_files", query).ok()["url_file_statuses"].take();
        Vec::from_iter(
            found
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it["status"].clone()),
        )
    };
    let url = "https://EXAMPLE.com/%E9%9D%92%201#top";
    assert_eq!(statuses(url, true), [2]);
    assert_eq!(statuses("https://example.com/青", false), [0; 0]);
    let stored = app
        .site
        .path("data/files")
        .join(&app.site.files("data/files")[0]);
    std::fs::remove_file(stored).unwrap();
    assert_eq!([statuses(url, false), statuses(url, true)], [[2], [0]]);

    let query = json!({"hash": hash, "detailed_url_information": true});
    let metadata = &app.get("/get_files/file_metadata", query).ok()["metadata"][0];
    assert_eq!(
        metadata["known_urls"],
        json!(["http://www.example.com/青 1/", "A book, page 4"])
    );
    assert_eq!(metadata["detailed_known_urls"].as_array().unwrap().len(), 1);
}

#[test]
fn only_a_url_is_normalised_and_only_one_line_is_kept() {
    let app = App::start();
    let hash = app.add(&png(1), &[]);
    let add = |url: &str, normalise: bool| {
        let body = json!({"hash": hash, "url_to_add": url, "normalise_urls": normalise});
        app.post("/add_urls/associate_url", body)
    };
    add("urn:isbn:0", true).fails(400, "not a URL");
    add("two\nlines", false).fails(400, "one line");
    for _ in 0..2 {
        add("urn:isbn:0", false).ok();
        add("HTTPS://Example.com/a b#c", true).ok();
    }
    let post = app.booru.get("/post/1").ok();
    assert_eq!(
        (&post["source"], &post["version"]),
        (&json!("urn:isbn:0\nhttps://example.com/a%20b"), &json!(3))
    );
}
