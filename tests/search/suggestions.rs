//! What is offered when a search finds nothing.

use crate::support::{Site, encode, png};

#[test]
fn a_search_that_finds_nothing_offers_the_nearest_tags_and_the_words() {
    let site = Site::new();
    let (server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["2019-07_Beach_trip_Cornwall", "sunset"]);
    admin.upload(&png(2), &["bench", "red_kite", "re:zero"]);
    admin.upload(&png(3), &["café", "sunset"]);
    admin.upload(&png(4), &["peach"]);
    admin.remove("/post/4").ok();
    let native = server.root().as_user("admin");
    for (query, offers) in [
        (
            "beach",
            "2019-07_Beach_trip_Cornwall 1, bench 1, text:beach 1",
        ),
        (
            "cafe sunest -bench",
            "café sunset -bench 1, text:cafe text:sunest -bench 0",
        ),
        ("red kite", "red_kite 1, text:red text:kite 1"),
        ("cornw", "2019-07_Beach_trip_Cornwall 1, text:cornw* 1"),
        ("zero sunset", r"re\:zero 1, text:zero sunset 0"),
        ("bench sunset", "text:bench text:sunset 0"),
        ("xylophone", "text:xylophone 0"),
        ("width:9999", ""),
        ("sunset", ""),
    ] {
        let path = format!("/native/posts/suggestions?query={}", encode(query));
        let reply = native.get(&path).ok();
        let all = reply["tags"]
            .as_array()
            .unwrap()
            .iter()
            .chain([&reply["text"]]);
        let shown =
            all.filter_map(|it| Some(format!("{} {}", it["query"].as_str()?, it["postCount"])));
        assert_eq!(Vec::from_iter(shown).join(", "), offers, "{query}");
    }

    let printed = site.run(&["search", "beach"]).ok();
    for line in [
        "No post matches.",
        "  2019-07_Beach_trip_Cornwall  (1 post)",
        "  text:beach  (1 post)",
    ] {
        assert!(printed.lines().any(|it| it == line), "{printed}");
    }
    assert_eq!(site.run(&["search", "beach", "--json"]).ok(), "");
}
