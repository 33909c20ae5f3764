//! Every system predicate, on one library whose files differ in all that they ask about.

use serde_json::{Value, json};

use crate::{
    app::{App, MY_FILES},
    support::{fixture, jpeg, png, scene},
};

const ALL: &[u64] = &[1, 2, 3, 4, 5, 6];

/// A JPEG with Exif, an ICC profile and a comment, padded to 50 KB.
fn annotated_jpeg() -> Vec<u8> {
    let segment = |marker: u8, body: &[u8]| {
        [
            &[0xff, marker],
            &(body.len() as u16 + 2).to_be_bytes(),
            body,
        ]
        .concat()
    };
    let exif = b"Exif\0\0II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x01\0\0\0\0\0\0\0";
    let profile = moxcms::ColorProfile::new_srgb().encode().unwrap();
    let plain = jpeg(2, 400, 600);
    let mut bytes = [
        &plain[..2],
        &segment(0xe1, exif),
        &segment(0xe2, &[b"ICC_PROFILE\0\x01\x01", &profile[..]].concat()),
        &segment(0xfe, b"Drawn on a Tuesday"),
        &plain[2..],
    ]
    .concat();
    assert!(bytes.len() < 50 << 10);
    bytes.resize(50 << 10, 0);
    bytes
}

/// Six frames of 80 by 60 pixels in 600 ms.
fn animated_gif() -> Vec<u8> {
    let mut encoder = gif::Encoder::new(Vec::new(), 80, 60, &[]).unwrap();
    for seed in 10..16 {
        let mut frame = gif::Frame::from_rgb_speed(80, 60, &scene(seed, 80, 60), 30);
        frame.delay = 10;
        encoder.write_frame(&frame).unwrap();
    }
    encoder.into_inner().unwrap()
}

/// 1 is a small PNG, 2 the annotated JPEG, 3 a large one of 16:9, 4 the GIF, 5 a video with sound,
/// and 6 a JPEG of what 1 shows.
pub fn furnished() -> (App, Vec<String>) {
    let app = App::start();
    let many = ["a", "b", "c", "d", "e", "f", "g", "h", "page:12"];
    let hashes = vec![
        app.upload(&png(1), &["cat", "page:3"]),
        app.upload(&annotated_jpeg(), &many),
        app.upload(&jpeg(3, 1920, 1080), &["dog"]),
        app.upload(&animated_gif(), &[]),
        app.upload(&fixture("sound.mp4"), &[]),
        app.upload(&jpeg(1, 256, 192), &[]),
    ];
    app.post("/add_files/archive_files", json!({"file_ids": [3]}))
        .ok();
    app.post("/add_files/archive_files", json!({"file_ids": [2]}))
        .ok();
    let urls = [
        (1, "https://somebooru.org/posts/123456"),
        (2, "https://img.safebooru.com/index.php?id=1"),
    ];
    for (id, url) in urls {
        app.post(
            "/add_urls/associate_url",
            json!({"file_id": id, "url_to_add": url}),
        )
        .ok();
    }
    let five = json!({"note name": "a", "b": "b", "c": "c", "d": "d", "e": "e"});
    app.post("/add_notes/set_notes", json!({"file_id": 1, "notes": five}))
        .ok();
    app.post(
        "/add_notes/set_notes",
        json!({"file_id": 2, "notes": {"other": "a"}}),
    )
    .ok();

    let now = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs();
    let (in_1996, in_2011) = (831_081_600, 1_294_056_000);
    for (id, kind, time) in [
        (1, 3, in_2011),
        (2, 3, in_1996),
        (1, 1, in_2011),
        (2, 1, now),
        (3, 1, now - 90 * 86_400),
    ] {
        let mut change = json!({"file_id": id, "timestamp_type": kind, "timestamp": time});
        if kind == 3 {
            change["file_service_key"] = MY_FILES.into();
        }
        app.post("/edit_times/set_time", change).ok();
    }
    for (id, canvas, views, seconds, time) in [
        (1, 0, 11, 30, in_2011),
        (2, 1, 12, 190_000, now),
        (2, 0, 2, 60, now),
        (3, 4, 1, 100_000, now - 9),
    ] {
        let viewing = json!({"file_id": id, "canvas_type": canvas, "views": views, "viewtime": seconds, "timestamp": time});
        app.post("/edit_times/set_file_viewtime", viewing).ok();
    }
    (app, hashes)
}

#[track_caller]
fn assert_finds(app: &App, cases: &[(&str, &[u64])]) {
    let wrong = cases.iter().filter_map(|&(predicate, expected)| {
        let mut found = app.search(json!([format!("system:{predicate}")]));
        found.sort_unstable();
        (found != expected).then(|| format!("{predicate}: {found:?}, not {expected:?}"))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn predicates_about_a_file_itself_find_the_right_ones() {
    let (app, _) = furnished();
    assert_finds(
        &app,
        &[
            ("everything", ALL),
            ("inbox", &[1, 4, 5, 6]),
            ("archive", &[2, 3]),
            ("has duration", &[4, 5]),
            ("no duration", &[1, 2, 3, 6]),
            ("has audio", &[5]),
            ("no audio", &[1, 2, 3, 4, 6]),
            ("has exif", &[2]),
            ("no exif", &[1, 3, 4, 5, 6]),
            ("has embedded metadata", &[2]),
            ("no embedded metadata", &[1, 3, 4, 5, 6]),
            ("has human-readable embedded metadata", &[2]),
            ("has icc profile", &[2]),
            ("no icc profile", &[1, 3, 4, 5, 6]),
            ("no transparency", ALL),
            ("number of words < 2", ALL),
            ("has words", &[]),
            ("height = 600", &[2]),
            ("height > 900", &[3]),
            ("height >= 600px", &[2, 3]),
            ("width < 200", &[1, 4, 5]),
            ("width > 1000", &[3]),
            ("Width≈1,900", &[3]),
            ("width is not 400", &[1, 3, 4, 5, 6]),
            ("filesize ~= 50 kilobytes", &[2]),
            ("filesize = 50KB", &[2]),
            ("filesize > 10megabytes", &[]),
            ("filesize < 1 GB", ALL),
            ("filesize > 0 B", ALL),
            ("limit = 100", ALL),
            ("limit=2", &[1, 2]),
            ("filetype = image/jpg, image/png, apng", &[1, 2, 3, 6]),
            ("filetype is animated gif, video, pdf", &[4, 5]),
            ("filetype != image", &[4, 5]),
            ("duration < 5 seconds", ALL),
            ("duration ~= 600 msecs", &[4]),
            ("duration > 3 milliseconds", &[4, 5]),
            ("number of frames = 6", &[4]),
            ("framerate > 0fps", &[4, 5]),
            ("file service is pending to my files", &[]),
            ("file service currently in my files", ALL),
            ("file service is not currently in my files", &[]),
            ("file service is not pending to my files", ALL),
            ("ratio is wider than 16:9", &[]),
            ("ratio is wider than 3:2", &[3]),
            ("ratio is 16:9", &[3]),
            ("ratio taller than 1:1", &[2]),
            ("ratio is portrait", &[2]),
            ("num pixels > 50 px", ALL),
            ("num pixels < 1 megapixels", &[1, 2, 4, 5, 6]),
            ("num pixels ~= 5 kilopixel", &[4]),
        ],
    );
}

#[test]
fn predicates_about_what_was_said_of_a_file_find_the_right_ones() {
    let (app, _) = furnished();
    assert_finds(
        &app,
        &[
            ("has tags", &[1, 2, 3]),
            ("no tags", &[4, 5, 6]),
            ("untagged", &[4, 5, 6]),
            ("number of tags > 5", &[2]),
            ("number of tags ~= 10", &[2]),
            ("number of tags > 0", &[1, 2, 3]),
            ("number of page tags = 1", &[1, 2]),
            ("number of unnamespaced tags < 2", &[1, 3, 4, 5, 6]),
            ("tag as number page < 5", &[1]),
            ("tag as number any namespace > 2", &[1, 2]),
            ("modified date < 7 years 45 days 7h", &[2, 3]),
            ("modified date > 2011-06-04", &[2, 3]),
            ("last viewed time < 7 years 45 days 7h", &[2, 3]),
            ("last view time < 7 years 45 days 7h", &[2, 3]),
            ("date modified > 7 years 2 months", &[1]),
            ("date modified < 0 years 1 month 1 day 1 hour", &[2]),
            ("import time < 7 years 45 days 7h", &[3, 4, 5, 6]),
            ("time imported < 7 years 45 days 7h", &[3, 4, 5, 6]),
            ("time imported > 2011-06-04", &[3, 4, 5, 6]),
            ("time imported > 7 years 2 months", &[1, 2]),
            (
                "time imported < 0 years 1 month 1 day 1 hour",
                &[3, 4, 5, 6],
            ),
            ("time imported ~= 2011-1-3", &[1]),
            ("time imported ~= 1996-05-2", &[2]),
            ("import time: the day of 2011-01-03", &[1]),
            ("import time: before 2011-01-03 11:00", &[2]),
            ("import time: since 3 days ago", &[3, 4, 5, 6]),
            ("archived date < 1 day", &[2, 3]),
            ("views in media ~= 10", &[1]),
            ("views in preview < 10", &[1, 3, 4, 5, 6]),
            ("views > 0", &[1, 2, 3]),
            ("all views = 14", &[2]),
            (
                "viewtime in client api < 1 days 1 hour 0 minutes",
                &[1, 2, 4, 5, 6],
            ),
            (
                "viewtime in media, client api, preview ~= 1 day 30 hours 100 minutes 90s",
                &[2],
            ),
            (r"has url matching regex index\.php", &[2]),
            (
                r"does not have a url matching regex index\.php",
                &[1, 3, 4, 5, 6],
            ),
            (r"has url matching regex posts/\D", &[]),
            ("has url https://somebooru.org/posts/123456", &[1]),
            (
                "does not have url https://somebooru.org/posts/123456",
                &[2, 3, 4, 5, 6],
            ),
            ("has domain safebooru.com", &[2]),
            ("has domain booru.com", &[]),
            ("does not have domain safebooru.com", &[1, 3, 4, 5, 6]),
            ("has a url with class safebooru file page", &[]),
            (
                "does not have a url with url class safebooru file page",
                ALL,
            ),
            ("has urls", &[1, 2]),
            ("has notes", &[1, 2]),
            ("no notes", &[3, 4, 5, 6]),
            ("does not have notes", &[3, 4, 5, 6]),
            ("num notes is 5", &[1]),
            ("num notes > 1", &[1]),
            ("has note with name note name", &[1]),
            ("no note with name note name", &[2, 3, 4, 5, 6]),
            ("does not have note with name note name", &[2, 3, 4, 5, 6]),
        ],
    );
}

#[test]
fn predicates_about_hashes_and_relatives_find_the_right_ones() {
    let (app, hashes) = furnished();
    let md5 = app.booru.get("/post/3").ok()["checksumMD5"].take();
    let bytes = app.client.send(
        "POST",
        "/add_files/generate_hashes",
        "application/octet-stream",
        &png(1),
    );
    let perceptual = bytes.ok()["perceptual_hashes"][0].take();
    let (md5, perceptual) = (md5.as_str().unwrap(), perceptual.as_str().unwrap());
    assert_finds(
        &app,
        &[
            (
                "similar to abcdef01 abcdef02 abcdef03, abcdef04 with distance 3",
                &[],
            ),
            ("similar to abcdef distance 5", &[]),
            (
                &format!("similar to {}, {} with distance 8", hashes[0], hashes[2]),
                &[1, 3, 6],
            ),
            (&format!("similar to {} distance 64", hashes[0]), ALL),
            (&format!("similar to data {perceptual}"), &[1, 6]),
            ("hash = abcdef01 abcdef02 abcdef03", &[]),
            ("hash = abcdef01 abcdef02 md5", &[]),
            (
                &format!("hash = {} {}", hashes[0], hashes[3].to_uppercase()),
                &[1, 4],
            ),
            (&format!("hash = {md5} md5"), &[3]),
            (&format!("hash (md5) is not {md5}"), &[1, 2, 4, 5, 6]),
            (
                "number of file relationships = 1 potential duplicates",
                &[1, 6],
            ),
        ],
    );
    for (a, b, relationship) in [(1, 6, 4), (1, 2, 2), (1, 3, 3), (4, 3, 1)] {
        let pair = json!({"hash_a": hashes[a - 1], "hash_b": hashes[b - 1], "relationship": relationship, "do_default_content_merge": false});
        app.post(
            "/manage_file_relationships/set_file_relationships",
            json!({"relationships": [pair]}),
        )
        .ok();
    }
    assert_finds(
        &app,
        &[
            (
                "is the best quality file of its duplicate group",
                &[1, 3, 4, 5],
            ),
            (
                "is not the best quality file of its duplicate group",
                &[2, 6],
            ),
            ("number of file relationships = 2 duplicates", &[1, 2, 6]),
            (
                "number of file relationships > 10 potential duplicates",
                &[],
            ),
            ("num file relationships < 3 alternates", ALL),
            ("num file relationships = 1 alternates", &[1, 2, 3, 6]),
            ("num file relationships > 3 false positives", &[]),
            ("num file relationships = 2 false positives", &[4]),
        ],
    );
}

#[test]
fn predicates_about_ratings_find_the_right_ones() {
    let app = App::start();
    (1..=3).for_each(|seed| drop(app.upload(&png(seed), &[])));
    app.native()
        .post(
            "/rating-services",
            json!({"name": "my stars", "kind": "numerical", "maxStars": 5}),
        )
        .ok();
    app.native()
        .post(
            "/rating-services",
            json!({"name": "this_is it", "kind": "counter"}),
        )
        .ok();
    let rate = |service: &str, id: u64, rating: Value| {
        let key = app
            .get("/get_service", json!({"service_name": service}))
            .ok()["service"]["service_key"]
            .take();
        app.post(
            "/edit_ratings/set_rating",
            json!({"file_id": id, "rating_service_key": key, "rating": rating}),
        )
        .ok();
    };
    rate("my stars", 1, 4.into());
    rate("my stars", 2, 0.into());
    rate("this_is it", 3, 13.into());
    rate("favourites", 1, true.into());
    rate("favourites", 3, false.into());
    assert_finds(
        &app,
        &[
            ("has a rating for `my stars`", &[1, 2]),
            ("does not have a rating for `my stars`", &[3]),
            ("has a rating for this_is it", &[3]),
            ("has a rating for favourites", &[1, 3]),
            ("rating for `my stars` > 3/5", &[1]),
            ("rating for my stars is less than 3/5", &[2]),
            ("rating for `favourites` is like", &[1]),
            ("rating for favourites is dislike", &[3]),
            ("rating for `this_is it` = 13", &[3]),
            ("rating for this_is it <= 12", &[1, 2]),
            ("any ratings rated", &[1, 2, 3]),
            ("all ratings rated", &[]),
            ("all my stars, favourites rated", &[1]),
            (
                "any numerical ratings, like/dislike ratings not rated",
                &[2, 3],
            ),
            ("all inc/dec ratings not rated", &[1, 2]),
            ("only my stars rated", &[2]),
            ("only this_is it not rated", &[1]),
            ("only favourites (amongst favourites, my stars) rated", &[3]),
        ],
    );
    let search = |text: &str| app.get("/get_files/search_files", json!({"tags": [text]}));
    search("system:has a rating for nothing").fails(400, "no such rating service");
    search("system:rating for my stars > 3/7").fails(400, "from 0/5 to 5/5");
}
