//! Turning pictures, correcting their dates, and giving them stars.

use std::fs;

use image::{RgbImage, imageops};
use serde_json::{Value, json};

use crate::{
    Fixture,
    bulk_edits::undo,
    each,
    support::{fixture, jpeg, png, scene},
};

type Step = fn(&RgbImage) -> RgbImage;

impl Fixture {
    fn page(&self, post: u32) -> Value {
        self.native.get(&format!("/post/{post}")).ok()
    }

    fn dates(&self, post: u32) -> Value {
        let page = self.page(post);
        json!([page["correctedDate"], page["takenTime"]])
    }

    /// The values that a property of a post was given, newest first.
    fn history_of(&self, post: u32, property: &str) -> Value {
        let query = format!("/snapshots?query=type:post+operation:modified+id:{post}");
        let entries = self.api.get(&query).ok()["results"].take();
        let changes = entries.as_array().unwrap().iter();
        (changes.filter_map(|it| it["data"]["value"].get(property)))
            .map(|it| it["new-value"].clone())
            .collect()
    }

    #[track_caller]
    fn assert_shows(&self, url: &Value, wanted: &RgbImage) {
        let bytes = self.api.fetch(url).body;
        let found = libjpeg_turbo_rs::decompress(&bytes).unwrap();
        assert_eq!(
            (found.width as u32, found.height as u32),
            wanted.dimensions()
        );
        let errors = found
            .data
            .iter()
            .zip(wanted.as_raw())
            .map(|(a, b)| usize::from(a.abs_diff(*b)));
        assert!(errors.sum::<usize>() < 8 * found.data.len());
    }
}

#[test]
fn a_turn_shows_in_the_thumbnail_and_the_display_copy_under_new_addresses() {
    let it = Fixture::with_posts(&[&[]]);
    let note = json!([{"polygon": [[0, 0], [0.5, 0], [0.5, 0.25]], "text": "here"}]);
    let booru = it.api.edit("/post/1", json!({"notes": note})).ok();
    let (mut seen, mut wanted) = (vec![it.page(1)], scene(1, 64, 48));
    let steps: [(_, _, Step); 4] = [
        ("right", "right", imageops::rotate90),
        ("flip-sideways", "transpose", imageops::flip_horizontal),
        ("half", "transverse", imageops::rotate180),
        ("left", "flip-sideways", imageops::rotate270),
    ];
    for (turn, in_all, apply) in steps {
        it.bulk(1, json!({"ids": [1], "turn": turn}));
        let page = it.page(1);
        wanted = apply(&wanted);
        assert_eq!(page["turn"], in_all);
        assert_eq!(
            [&page["width"], &page["height"]],
            [wanted.width(), wanted.height()]
        );
        assert_eq!(it.api.find(&format!("width:{}", wanted.width())), [1]);
        for url in ["thumbnailUrl", "displayUrl"] {
            assert!(seen.iter().all(|earlier| earlier[url] != page[url]));
            it.assert_shows(&page[url], &wanted);
        }
        // Booru clients show the original, so its size and its notes stay as they are.
        let now = it.api.get("/post/1").ok();
        for field in ["contentUrl", "canvasWidth", "canvasHeight", "notes"] {
            assert_eq!(now[field], booru[field]);
        }
        assert_eq!(now["thumbnailUrl"], page["thumbnailUrl"]);
        seen.push(page);
    }
    assert_eq!(it.api.fetch(&booru["contentUrl"]).body, png(1));
    assert_eq!(
        it.history_of(1, "turn"),
        json!(["flip-sideways", "transverse", "transpose", "right"])
    );

    assert_eq!(it.site.files("data/cache/display").len(), 4);
    it.bulk(1, json!({"ids": [1], "trash": true}));
    it.native.post("/trash/empty", json!({"ids": [1]})).ok();
    assert_eq!(it.site.files("data/cache/display").len(), 0);
}

#[test]
fn only_still_pictures_are_turned_and_undo_turns_them_back() {
    let it = Fixture::with_posts(&[&[], &[]]);
    it.api.upload(&fixture("fade-in.mp4"), &[]);
    it.bulk(1, json!({"ids": [1], "turn": "left"}));
    let before = it.native.get("/posts").ok();
    let edit = it.bulk(2, json!({"query": "", "turn": "left"}));
    let cards = it.native.get("/posts").ok()["results"].take();
    assert_eq!(each(&cards, "/turn"), json!(["none", "left", "half"]));
    assert_eq!(
        undo(&it.native, &edit).ok(),
        json!({"count": 2, "complete": true})
    );
    assert_eq!(it.native.get("/posts").ok(), before);
    let refusal = it
        .native
        .post("/bulk-edits", json!({"ids": [3], "turn": "left"}));
    assert!(
        refusal
            .refused(400, "InvalidParameterError")
            .contains("still picture")
    );
}

#[test]
fn a_turn_stays_with_a_new_file_only_if_that_lies_the_same_way() {
    let it = Fixture::with_posts(&[&[]]);
    it.bulk(1, json!({"ids": [1], "turn": "right", "taken": "1974"}));
    for (bytes, turn) in [(jpeg(1, 128, 96), "right"), (jpeg(2, 96, 128), "none")] {
        let version = it.api.version("/post/1");
        it.api
            .send_form(
                "PUT",
                "/post/1",
                json!({"version": version}),
                &[("content", &bytes)],
            )
            .ok();
        assert_eq!(
            [&it.page(1)["turn"], &it.page(1)["correctedDate"]],
            [turn, "1974"]
        );
    }
}

#[test]
#[rustfmt::skip]
fn a_date_is_set_at_any_precision_and_shifts_by_the_calendar() {
    let it = Fixture::with_posts(&[&[], &[]]);
    for (date, shift, corrected, time) in [
        ("1974", "-2 hours", "1974", "1974-01-01T00:00:00.000000Z"),
        ("1974", "-365 days", "1973", "1973-01-01T00:00:00.000000Z"),
        ("1974-8", "1 year 5 months", "1976-01", "1976-01-01T00:00:00.000000Z"),
        ("1974/8/3", "-3d", "1974-07-31", "1974-07-31T00:00:00.000000Z"),
        ("2020-02-28 23:30", "1h", "2020-02-29T00:30:00", "2020-02-29T00:30:00.000000Z"),
        ("2020-01-31T09:00+02:00", "P1M", "2020-02-29T09:00:00+02:00", "2020-02-29T09:00:00.000000+02:00"),
        ("2021-05-05 9:05", "0s", "2021-05-05T09:05:00+02:00", "2021-05-05T09:05:00.000000+02:00"),
    ] {
        it.native.post("/bulk-edits", json!({"ids": [1], "taken": date})).ok();
        it.native.post("/bulk-edits", json!({"ids": [1, 2], "shiftTaken": shift})).ok();
        assert_eq!(it.dates(1), json!([corrected, time]));
        assert_eq!(it.api.find(&format!("taken:{}", &corrected[..4])), [1]);
    }
    assert_eq!(it.dates(2), json!([null, null]));
    assert_eq!(it.history_of(1, "taken")[1], "2020-02-29T09:00:00+02:00");
    for change in [
        json!({"taken": "August"}), json!({"taken": "1974-13"}), json!({"taken": "74"}),
        json!({"taken": "é974-01"}), json!({"shiftTaken": "2"}), json!({"shiftTaken": "9000 years"}),
        json!({"taken": "1974", "shiftTaken": "1h"}), json!({"stars": 6}), json!({"turn": "over"}),
    ] {
        let mut edit = change;
        edit["ids"] = json!([1]);
        assert_eq!(it.native.post("/bulk-edits", edit).status, 400);
    }
    assert_eq!(it.dates(1)[0], "2021-05-05T09:05:00+02:00");
}

#[test]
fn no_later_reading_of_a_file_undoes_a_correction() {
    let it = Fixture::with_posts(&[]);
    it.site.write("in/IMG_20190602_123005.png", png(1));
    it.site.run(&["import", "in"]).ok();
    let original = it.dates(1);
    let edit = it.bulk(1, json!({"ids": [1], "taken": "1974-08", "turn": "left"}));
    let corrected = it.page(1);

    let sidecar = json!({"pocketbooru": 1, "taken": "2001-01-01T00:00:00Z", "correctedDate": "2001", "turn": "half"});
    it.site
        .write("in/IMG_20190602_123005.png.json", sidecar.to_string());
    it.site.run(&["import", "in"]).ok();
    it.site.sql("UPDATE content SET reader_version = 0");
    it.site
        .sql("UPDATE setting SET value = 0 WHERE key = 'reader_version'");
    it.site.run(&["tasks", "run"]).ok();
    assert_eq!(it.page(1), corrected);

    undo(&it.native, &edit).ok();
    it.site.run(&["import", "in"]).ok();
    assert_eq!(it.page(1)["turn"], "none");
    assert_eq!(it.dates(1), original);
    it.bulk(1, json!({"ids": [1], "shiftTaken": "1 day"}));
    it.bulk(1, json!({"ids": [1], "taken": ""}));
    assert_eq!(it.dates(1), original);
}

#[test]
fn an_export_carries_turns_dates_and_stars_to_another_library() {
    let it = Fixture::with_posts(&[&[], &[]]);
    it.bulk(
        1,
        json!({"ids": [1], "taken": "1974-08", "turn": "left", "stars": 4}),
    );
    let (out, other) = (it.site.path("out"), Fixture::with_posts(&[]));
    let folder = out.to_str().unwrap();
    it.site.run(&["export", folder, "--sidecar", "xmp"]).ok();
    let texts = it
        .site
        .files("out")
        .into_iter()
        .filter(|name| name.ends_with(".xmp"));
    let xmp = String::from_iter(texts.map(|name| fs::read_to_string(out.join(name)).unwrap()));
    for part in [
        ">8</tiff:Orientation>",
        ">1974-08</exif:DateTimeOriginal>",
        ">4</xmp:Rating>",
    ] {
        assert_eq!(xmp.matches(part).count(), 1, "{part}");
    }
    other.site.run(&["import", folder]).ok();
    let page = other.page(other.api.find("stars:4")[0] as u32);
    assert_eq!([&page["turn"], &page["correctedDate"]], ["left", "1974-08"]);
    assert_eq!(other.api.find("width:64 stars:0").len(), 1);
}

#[test]
fn stars_and_favourites_are_set_in_bulk_searched_sorted_and_undone() {
    let it = Fixture::with_posts(&[&[], &[], &[], &["stars:4"]]);
    let services = it.native.get("/rating-services").ok()["results"].take();
    assert_eq!(
        services,
        json!([{"id": 0, "name": "stars", "kind": "numerical", "maxStars": 5}])
    );
    it.native.put("/post/1/rating/0", json!({"value": 5})).ok();
    it.bulk(1, json!({"ids": [2], "stars": 2, "favorite": true}));
    let edit = it.bulk(2, json!({"ids": [2, 3], "stars": 4, "favorite": true}));
    assert_eq!(it.api.find("stars:4.. special:fav"), [3, 2]);
    assert_eq!(it.api.find("sort:stars"), [1, 3, 2, 4]);
    assert_eq!(
        it.api.find("stars:4"),
        [4],
        "a tag of that name comes first"
    );
    undo(&it.native, &edit).ok();
    assert_eq!(
        (it.api.find("stars:0"), it.api.find("special:fav")),
        (vec![4, 3], vec![2])
    );
    assert_eq!(
        (it.history_of(1, "stars"), it.history_of(2, "stars")),
        (json!([5]), json!([2, 4, 2]))
    );
    assert_eq!(it.api.version("/post/2"), 1);

    let same_name = json!({"name": "Stars", "kind": "counter"});
    assert_eq!(it.native.post("/rating-services", same_name).status, 400);
    it.native.delete("/rating-service/0", json!({})).ok();
    assert_eq!(it.api.find("stars:1.."), [0; 0]);
    it.bulk(1, json!({"ids": [3], "stars": 1}));
    assert_eq!(it.api.find("stars:1.."), [3]);
}
