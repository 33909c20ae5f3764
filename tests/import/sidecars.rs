use std::fs::File;

use serde_json::json;

use crate::{
    bag, counts, ids, import, post_of,
    support::{Site, jpeg, png},
    tags, with_segment, with_xmp, xmp,
};

#[test]
fn every_sidecar_of_a_picture_is_read_and_none_is_counted() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    let utf16: Vec<u8> = "кот\r\nada\r\n"
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    site.write("in/a.PNG.TXT", utf16);
    site.write("in/a.caption", "red car, night");
    site.write("in/a.png.urls.txt", "https://example.com/1");
    site.write("in/a.xmp", xmp(&bag("dc:subject", "Beach")));
    let json = json!({"category": "danbooru", "id": 7, "rating": "s", "tag_string_artist": "ada"});
    site.write("in/a.png.json", json.to_string());
    assert_eq!(counts(&import(&site, &["in"])), "added 1");
    let post = post_of(&site, &png(1));
    assert_eq!(tags(&post), "Beach artist/ada night red_car кот");
    assert_eq!(post["safety"], "sketchy");
    assert_eq!(
        post["source"],
        "https://danbooru.donmai.us/posts/7\nhttps://example.com/1"
    );
}

#[test]
fn a_file_named_by_itself_still_has_its_sidecar() {
    let site = Site::new();
    site.write("a.png", png(1));
    site.write("a.txt", "cat");
    site.write("b.png", png(2));
    assert_eq!(counts(&import(&site, &["a.png"])), "added 1");
    assert_eq!(tags(&post_of(&site, &png(1))), "cat");
}

#[test]
fn a_broken_or_huge_sidecar_is_named_and_its_picture_is_imported() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    site.write("in/a.json", r#"{"tags": ["cut"#);
    site.write("in/a.txt", format!("cat\n{}", "x".repeat(2000)));
    File::create(site.path("in/a.xmp"))
        .unwrap()
        .set_len(4 << 30)
        .unwrap();
    let run = site.run(&["import", "in"]);
    run.fails(
        0,
        &crate::support::with_separators("in/a.json: The sidecar is not valid JSON"),
    );
    run.fails(
        0,
        &crate::support::with_separators("in/a.xmp: The sidecar is larger than the limit of 8 MiB"),
    );
    run.fails(0, "it is too long");
    assert_eq!(tags(&post_of(&site, &png(1))), "cat");
}

#[test]
fn keywords_inside_a_file_are_merged_and_a_hierarchy_is_followed_by_searches() {
    let site = Site::new();
    let properties =
        bag("lr:hierarchicalSubject", "Animals|Cats|Milo") + &bag("dc:subject", "sill");
    let iptc = b"Photoshop 3.0\08BIM\x04\x04\0\0\0\0\0\x0a\x1c\x02\x19\0\x05cr\xe8me";
    let picture = with_segment(&with_xmp(&jpeg(1, 32, 32), &properties), 0xed, iptc);
    site.write("in/a.jpg", &picture);
    // The reverse of a hierarchy would close a cycle.
    site.write("in/b.png", png(2));
    site.write(
        "in/b.xmp",
        xmp(&bag("lr:hierarchicalSubject", "Milo|Animals")),
    );
    site.run(&["import", "in"])
        .fails(0, "`Animals` cannot imply `Milo`");
    assert_eq!(tags(&post_of(&site, &picture)), "Milo crème sill");
    assert_eq!(ids(&site.search("cats")), [1]);
    assert_eq!(ids(&site.search("animals")), [2, 1]);
}

#[test]
fn the_date_taken_can_be_searched_and_sorted_by() {
    let site = Site::new();
    let date = |day: &str| format!("<exif:DateTimeOriginal>{day}T12:00:00</exif:DateTimeOriginal>");
    site.write("in/1.jpg", with_xmp(&jpeg(1, 32, 32), &date("2019-06-01")));
    site.write("in/2.jpg", with_xmp(&jpeg(2, 32, 32), &date("2020-01-01")));
    site.write("in/2.xmp", xmp(&date("1999-12-31")));
    site.write("in/3(1).png", png(3));
    let takeout = json!({"photoTakenTime": {"timestamp": "1500000000"}});
    site.write("in/3.png.supplemental-meta(1).json", takeout.to_string());
    import(&site, &["in"]);
    assert_eq!(ids(&site.search("taken:2017-07-14")), [3]);
    assert_eq!(ids(&site.search("sort:taken")), [1, 3, 2]);
}

#[test]
fn a_name_in_two_categories_stays_two_tags() {
    let site = Site::new();
    for (seed, text) in [(1, "milo"), (2, "character:milo"), (3, "artist:milo")] {
        site.write(&format!("in/{seed}.png"), png(seed));
        site.write(&format!("in/{seed}.txt"), text);
    }
    import(&site, &["in"]);
    let all: Vec<_> = site.search("sort:id,asc").iter().map(tags).collect();
    assert_eq!(
        all,
        ["character/milo", "character/milo", "artist/artist:milo"]
    );
}
