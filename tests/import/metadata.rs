//! Metadata as real cameras, editors and downloaders write it.

use serde_json::{Value, json};

use crate::{
    bag, counts, ids, import, post_of,
    support::{Client, Site, fixture, jpeg, png},
    tags, with_segment, with_xmp, xmp,
};

const DATE_TAKEN: u16 = 36867;
const DATE_SCANNED: u16 = 36868;
const ZONE: u16 = 36881;

/// A JPEG with EXIF fields, each of more than four bytes.
fn with_exif(seed: u64, fields: &[(u16, &[u8])]) -> Vec<u8> {
    // The one directory is its own EXIF directory.
    let (mut entries, mut values) = (b"\x87\x69\0\x04\0\0\0\x01\0\0\0\x08".to_vec(), Vec::new());
    for (tag, value) in fields {
        let offset = 14 + 12 * (fields.len() + 1) + values.len();
        entries.extend([tag.to_be_bytes(), [0, 7]].concat());
        entries.extend(
            [value.len(), offset]
                .map(|it| (it as u32).to_be_bytes())
                .concat(),
        );
        values.extend(*value);
    }
    let count = [0, fields.len() as u8 + 1];
    let block = [
        b"Exif\0\0MM\0*\0\0\0\x08",
        &count[..],
        &entries,
        &[0; 4],
        &values,
    ]
    .concat();
    with_segment(&jpeg(seed, 32, 32), 0xe1, &block)
}

fn evening(seed: u64) -> Vec<u8> {
    with_exif(
        seed,
        &[(DATE_TAKEN, b"2021:12:31 20:30:00"), (ZONE, b"-08:00")],
    )
}

fn wide(text: &str) -> Vec<u8> {
    text.encode_utf16()
        .chain([0])
        .flat_map(u16::to_le_bytes)
        .collect()
}

fn atom(name: &[u8], parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&(body.len() as u32 + 8).to_be_bytes(), name, &body].concat()
}

/// A movie whose header says 2 January 2020, with one more box in its index.
fn movie_with(more: &[u8]) -> Vec<u8> {
    let mut movie = fixture("turned.mov");
    let start = memchr::memmem::rfind(&movie, b"moov").unwrap() - 4;
    let length = u32::from_be_bytes(*movie[start..].first_chunk().unwrap()) as usize;
    let index = atom(b"moov", &[&movie[start + 8..start + length], more]);
    // The frames stay where they are.
    movie[start + 4..start + 8].copy_from_slice(b"free");
    [movie, index].concat()
}

fn apple(items: &[(&str, &str)]) -> Vec<u8> {
    let key = |(key, _): &(&str, &str)| atom(b"mdta", &[b"com.apple.quicktime.", key.as_bytes()]);
    let value = |(number, (_, text)): (u32, &(&str, &str))| {
        let data = atom(b"data", &[b"\0\0\0\x01\0\0\0\0", text.as_bytes()]);
        atom(&number.to_be_bytes(), &[&data])
    };
    let keys = Vec::from_iter(items.iter().flat_map(key));
    let values = Vec::from_iter((1..).zip(items).flat_map(value));
    atom(
        b"meta",
        &[
            &atom(b"keys", &[&[0; 8], &keys]),
            &atom(b"ilst", &[&values]),
        ],
    )
}

fn takeout(more: Value) -> String {
    let mut json = json!({"photoTakenTime": {"timestamp": "1530763200"}});
    json.as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    json.to_string()
}

fn page(admin: &Client, id: u64) -> Value {
    admin.at("/native").get(&format!("/post/{id}")).ok()
}

fn each(admin: &Client, count: u64, field: &str) -> Value {
    (1..=count)
        .map(|id| page(admin, id).pointer(field).cloned())
        .collect()
}

/// Makes the library as format 1 left it, changes it by SQL, and examines it again.
fn examine_again(site: &Site, sql: &str) {
    let db = rusqlite::Connection::open(site.data().join("library.db")).unwrap();
    db.execute_batch(&format!(
        "UPDATE content SET reader_version = 0, taken_offset = NULL, taken_source = NULL;
         UPDATE post SET taken_offset = NULL, taken_source = NULL;
         UPDATE folder_file SET reader_version = 0;
         DELETE FROM setting WHERE key = 'reader_version'; {sql}"
    ))
    .unwrap();
    site.run(&["tasks", "run"]).ok();
}

/// Files with dates, and the right time for each.
fn write_dated(site: &Site) -> Value {
    let scanned: &[(u16, &[u8])] = &[(DATE_SCANNED, b"2020:05:05 10:00:00")];
    let created =
        r#"<p:DateCreated xmlns:p="http://ns.adobe.com/photoshop/1.0/">1974-08-03</p:DateCreated>"#;
    let copied =
        r#"<x:CreateDate xmlns:x="http://ns.adobe.com/xap/1.0/">2023-01-01</x:CreateDate>"#;
    site.write("in/1.jpg", evening(1));
    site.write(
        "in/2.jpg",
        with_exif(2, &[(DATE_TAKEN, b"2018:07:04 21:00:00")]),
    );
    site.write("in/2.jpg.json", takeout(json!({})));
    site.write("in/3.jpg", with_xmp(&with_exif(3, scanned), created));
    site.write("in/4.jpg", evening(4));
    site.write("in/4.xmp", xmp(copied));
    site.write(
        "in/5.mov",
        movie_with(&apple(&[("creationdate", "2019-06-15T23:00:00-0700")])),
    );
    site.write("in/6 IMG-20190817-WA0007.png", png(6));
    site.write("in/7 IMG_20010101.jpg", evening(7));
    site.write("in/8.png", png(8));
    site.write(
        "in/8.png.json",
        takeout(json!({"geoData": {"longitude": -122.4}})),
    );
    site.write("in/9.jpg", evening(9));
    site.write(
        "in/9.xmp",
        xmp("<exif:DateTimeOriginal>2017-04-30T22:45:00-05:00</exif:DateTimeOriginal>"),
    );
    json!([
        "2021-12-31T20:30:00.000000-08:00",
        "2018-07-04T21:00:00.000000-07:00",
        "1974-08-03T00:00:00.000000Z",
        "2021-12-31T20:30:00.000000-08:00",
        "2019-06-15T23:00:00.000000-07:00",
        "2019-08-17T00:00:00.000000Z",
        "2021-12-31T20:30:00.000000-08:00",
        "2018-07-04T20:00:00.000000-08:00",
        "2017-04-30T22:45:00.000000-05:00",
    ])
}

#[test]
fn the_time_taken_is_the_clock_at_the_place_and_survives_an_export() {
    let site = Site::new();
    let expected = write_dated(&site);
    import(&site, &["in"]);
    site.run(&["export", "out", "--sidecar", "xmp"]).ok();
    let copy = Site::new();
    import(&copy, &[site.path("out").to_str().unwrap()]);
    for site in [site, copy] {
        assert_eq!(ids(&site.search("taken:2021-12-31")), [7, 4, 1]);
        assert_eq!(each(&site.serve_with_admin().1, 9, "/takenTime"), expected);
    }
}

#[test]
fn old_posts_gain_the_right_time_taken() {
    // What format 1 made of the scan, the sidecar's date of copying, the movie and the name.
    let old = "UPDATE content SET taken = unixepoch('2020-01-02') * 1000000 WHERE id = 5;
         UPDATE post SET taken = (SELECT taken FROM content WHERE id = content_id) WHERE id IN (3, 5, 6);
         UPDATE post SET taken = unixepoch('2023-01-01') * 1000000 WHERE id = 4;";
    let site = Site::new();
    let expected = write_dated(&site);
    import(&site, &["--in-place", "in"]);
    examine_again(&site, old);
    assert_eq!(each(&site.serve_with_admin().1, 9, "/takenTime"), expected);

    // The sidecars of copied files are gone, so their dates stay until they are imported again.
    let site = Site::new();
    write_dated(&site);
    import(&site, &["in"]);
    examine_again(&site, old);
    assert_eq!(
        ids(&site.search("taken:2021-12-31,1974,2019")),
        [7, 6, 5, 3, 1]
    );
    assert_eq!(ids(&site.search("taken:2017,2023")), [9, 4]);
    import(&site, &["in"]);
    assert_eq!(each(&site.serve_with_admin().1, 9, "/takenTime"), expected);
}

#[test]
fn keywords_and_captions_are_read_from_every_field_that_holds_them() {
    let faces = r#"<m:Regions xmlns:m="http://www.metadataworkinggroup.com/schemas/regions/"><m:RegionList><rdf:Bag>
        <rdf:li m:Type="Face" m:Name="Ann Lee"/><rdf:li m:Type="Focus" m:Name="AF 1"/>
        <rdf:li><m:Type>Pet</m:Type><m:Name>Milo</m:Name></rdf:li></rdf:Bag></m:RegionList></m:Regions>"#;
    let settings = "windmill, (tulips:1.2), <lora:x:1>\nNegative prompt: fog\nSteps: 20, Seed: 4";
    let graph = json!({"3": {"inputs": {"negative": ["7", 0], "positive": ["6", 0]}},
        "6": {"inputs": {"text": "barn, snow"}}, "7": {"inputs": {"text": "fog"}}});
    let in_png = |text: String| {
        let length = (text.len() as u32).to_be_bytes();
        [
            &png(1)[..33],
            &length,
            b"tEXt",
            text.as_bytes(),
            &[0; 4],
            &png(1)[33..],
        ]
        .concat()
    };
    let value = [&[0, 0, 0, 24, 0, 8][..], &wide("big wave")].concat();
    let xtra = atom(
        b"Xtra",
        &[b"\0\0\0\x2f\0\0\0\x0bWM/Category\0\0\0\x01", &value],
    );
    let matroska_tags =
        b"\x12\x54\xc3\x67\x9b\x73\x73\x98\x67\xc8\x95\x45\xa3\x88KEYWORDS\x44\x87\x87ebb,fen";
    let cases = [
        (with_xmp(&jpeg(1, 32, 32), faces), "Milo person/Ann_Lee", ""),
        (
            with_xmp(&jpeg(1, 32, 32), &bag("dc:title", "Harvest moon")),
            "",
            "Harvest moon",
        ),
        (
            with_exif(
                1,
                &[
                    (40094, &wide("boat;Roe, Di")),
                    (270, b"OLYMPUS DIGITAL CAMERA  "),
                ],
            ),
            "Roe,_Di boat",
            "",
        ),
        (
            with_exif(1, &[(40092, &wide("The last ferry"))]),
            "",
            "The last ferry",
        ),
        (
            with_exif(1, &[(270, b"Swans\0"), (40091, &wide("Weir"))]),
            "",
            "Swans",
        ),
        (
            with_exif(1, &[(37510, &[b"UNICODE\0", &wide(settings)[..]].concat())]),
            "tulips windmill",
            "windmill, (tulips:1.2), <lora:x:1>",
        ),
        (
            in_png(format!("parameters\0{settings}")),
            "tulips windmill",
            "windmill, (tulips:1.2), <lora:x:1>",
        ),
        (
            in_png(format!("prompt\0{graph}")),
            "barn snow",
            "barn, snow",
        ),
        (in_png("Comment\0Created with GIMP".to_owned()), "", ""),
        (
            movie_with(&apple(&[
                ("keywords", "kite,windy day"),
                ("description", "Up"),
            ])),
            "kite windy_day",
            "Up",
        ),
        (movie_with(&atom(b"udta", &[&xtra])), "big_wave", ""),
        (
            [&fixture("live.webm")[..], matroska_tags].concat(),
            "ebb fen",
            "",
        ),
    ];
    let site = Site::new();
    for (number, (bytes, ..)) in cases.iter().enumerate() {
        site.write(&format!("in/{number}"), bytes);
    }
    import(&site, &["in"]);
    let check = || {
        let posts = site.search("sort:id,asc");
        let read = posts
            .iter()
            .map(|it| (tags(it), it["description"].as_str().unwrap_or_default()));
        let expected = cases.iter().map(|&(_, tags, text)| (tags.to_owned(), text));
        assert_eq!(Vec::from_iter(read), Vec::from_iter(expected));
        assert_eq!(ids(&site.search("note-text:*weir*")), [5]);
    };
    check();
    examine_again(
        &site,
        "DELETE FROM tagging; DELETE FROM note; DELETE FROM given_extra; UPDATE post SET description = ''",
    );
    check();
}

#[test]
fn one_word_under_two_parents_is_two_tags() {
    let site = Site::new();
    let paths = [
        "People|Paris",
        "Places|France|Paris",
        "Places|USA|Paris",
        "Places|Paris",
        "People|Paris",
    ];
    for (seed, path) in (1..).zip(paths) {
        let properties = bag("lr:hierarchicalSubject", path) + &bag("dc:subject", "Paris");
        site.write(
            &format!("in/{seed}.jpg"),
            with_xmp(&jpeg(seed, 32, 32), &properties),
        );
    }
    import(&site, &["in"]);
    for _ in 0..2 {
        assert_eq!(ids(&site.search("people")), [5, 1]);
        assert_eq!(ids(&site.search("places")), [4, 3, 2]);
        assert_eq!(tags(&site.search("france")[0]), "Paris_(France)");
        examine_again(&site, "");
    }
}

#[test]
fn takeout_brings_albums_and_favourites_and_leaves_its_trash() {
    for flags in [&[][..], &["--in-place"]] {
        let site = Site::new();
        for (folder, seed, more) in [
            ("Photos from 2018", 1, json!({"favorited": true})),
            ("Photos from 2018", 2, json!({"trashed": true})),
            ("Rome", 1, json!({})),
            ("Rome", 3, json!({})),
            ("Papierkorb", 4, json!({})),
        ] {
            site.write(&format!("in/{folder}/{seed}.png"), png(seed));
            site.write(&format!("in/{folder}/{seed}.png.json"), takeout(more));
        }
        site.write(
            "in/Photos from 2018/metadata.json",
            r#"{"title": "Photos from 2018"}"#,
        );
        site.write(
            "in/Rome/Metadaten.json",
            r#"{"title": "Rome in May", "newField": 1}"#,
        );
        let summary = import(&site, &[flags, &["in"]].concat());
        assert_eq!(counts(&summary), "added 2, duplicate 1, skipped 2");
        assert_eq!(summary["notices"], json!([]));
        let (_server, admin) = site.serve_with_admin();
        assert_eq!(admin.get("/pools").ok()["total"], 1);
        assert_eq!(admin.find("pool:Rome_in_May"), [2, 1]);
        assert_eq!(admin.find("special:fav"), [1]);

        admin.edit("/pool/1", json!({"posts": [2]})).ok();
        admin.delete("/post/1/favorite", json!({})).ok();
        import(&site, &[flags, &["in"]].concat());
        examine_again(&site, "");
        assert_eq!(admin.find("pool:Rome_in_May"), [2]);
        assert_eq!(admin.find("special:fav"), [0; 0]);
    }
}

fn rated(stars: i8) -> String {
    xmp(&format!(
        r#"<x:Rating xmlns:x="http://ns.adobe.com/xap/1.0/">{stars}</x:Rating>"#
    ))
}

#[test]
fn stars_follow_the_sidecar_until_a_person_rates() {
    let site = Site::new();
    let write = |stars: [i8; 4]| {
        for (seed, stars) in (1..).zip(stars) {
            site.write(&format!("in/{seed}.png"), png(seed));
            site.write(&format!("in/{seed}.xmp"), rated(stars));
        }
        assert_eq!(import(&site, &["in"])["notices"], json!([]));
    };
    write([3, 3, 3, -1]);
    let (_server, admin) = site.serve_with_admin();
    assert_eq!(each(&admin, 4, "/ratings/0/value"), json!([3, 3, 3, null]));
    let db = rusqlite::Connection::open(site.data().join("library.db")).unwrap();
    db.execute_batch(
        "UPDATE rating SET value = 1 WHERE post_id = 2; DELETE FROM rating WHERE post_id = 3",
    )
    .unwrap();
    write([5, 5, 5, 0]);
    assert_eq!(
        each(&admin, 4, "/ratings/0/value"),
        json!([5, 1, null, null])
    );
}

#[test]
fn old_posts_in_place_gain_albums_stars_and_notes_and_keep_what_a_person_set() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    site.write("in/a.png.json", takeout(json!({"description": "Wrong"})));
    import(&site, &["--in-place", "in"]);
    let (mut server, admin) = site.serve_with_admin();
    admin
        .at("/oxibooru/api")
        .edit("/post/1", json!({"description": ""}))
        .ok();
    server.stop();
    site.write("in/a.xmp", rated(4));
    site.write("in/a.png.notes.txt", "origin: A gift,\nfrom Jo\n");
    site.write("in/metadata.json", r#"{"title": "Rome"}"#);
    examine_again(&site, "");
    assert_eq!(
        ids(&site.search("pool:rome note-text:*gift* -description:*wrong*")),
        [1]
    );
    let server = site.serve(&[]);
    let page = page(&server.api().as_user("admin"), 1);
    assert_eq!(
        page["namedNotes"],
        json!([{"name": "origin", "text": "A gift,\nfrom Jo"}])
    );
    assert_eq!(page["ratings"][0]["value"], 4);
}

#[test]
fn downloaders_sidecars_are_read_and_what_is_not_understood_is_named() {
    let site = Site::new();
    let formats = vec![json!({"url": "https://example.net/18"}); 60_000];
    let video = json!({"extractor": "youtube", "title": "Otters", "description": "At the mill.", "age_limit": 18,
        "tags": ["river bank"], "webpage_url": "https://example.com/v", "formats": formats});
    for (seed, ending, text) in [
        (1, "info.json", video.to_string().as_str()),
        (2, "json", r#"{"colour": "red"}"#),
        (3, "json", r#"{"rating": "xplict"}"#),
    ] {
        site.write(&format!("in/{seed}.png"), png(seed));
        site.write(&format!("in/{seed}.{ending}"), text);
    }
    let run = site.run(&["import", "in"]);
    run.fails(0, "2.json: Nothing in the sidecar was understood");
    run.fails(0, "3.json: The rating `xplict` was not understood");
    let post = post_of(&site, &png(1));
    assert_eq!(
        json!([
            tags(&post),
            post["description"],
            post["source"],
            post["safety"]
        ]),
        json!([
            "river_bank",
            "Otters\n\nAt the mill.",
            "https://example.com/v",
            "unsafe"
        ])
    );
    assert_eq!(post_of(&site, &png(3))["safety"], "sketchy");
}

#[test]
fn photo_programs_previews_stay_out() {
    let site = Site::new();
    site.write("in/Photos.photoslibrary/originals/A/a.png", png(1));
    site.write(
        "in/Photos.photoslibrary/resources/derivatives/masters/A/a.png",
        png(2),
    );
    site.write("in/Catalog Previews.lrdata/0/a_1024", png(3));
    assert_eq!(counts(&import(&site, &["in"])), "added 1");
    assert_eq!(post_of(&site, &png(1))["id"], 1);
}

#[test]
fn a_file_that_is_still_being_written_is_not_copied() {
    let site = Site::new();
    let whole = jpeg(1, 400, 400);
    let path = site.write("in/a.jpg", &whole[..whole.len() / 5]);
    site.run(&["import", "in"]).fails(1, "still being written");
    assert_eq!(site.search("").len(), 0);

    // What has been cut short for long is all that there is.
    let file = std::fs::File::options().write(true).open(path).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    site.run(&["import", "in"])
        .fails(0, "seems to be cut short");
    assert_eq!(site.search("").len(), 1);
}
