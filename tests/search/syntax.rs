use serde_json::json;

use crate::{
    assert_finds,
    support::{ODD_NAMES, Site, encode, png},
};

#[test]
fn odd_names_are_found_with_and_without_escapes() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for (id, (name, _)) in (1..).zip(ODD_NAMES) {
        admin.upload(&png(id), &[name]);
    }
    for (id, (name, escaped)) in (1..).zip(ODD_NAMES) {
        for form in [name, escaped] {
            assert_finds(&admin, &[(form, &[id]), (&format!("-{form} id:{id}"), &[])]);
            let tags = admin.get(&format!("/tags?query={}", encode(form))).ok();
            assert_eq!(
                (&tags["total"], &tags["results"][0]["names"]),
                (&json!(1), &json!([name]))
            );
        }
        assert!(admin.find(&format!("*{escaped}*")).contains(&id), "{name}");
    }
}

#[test]
fn a_bad_query_gets_each_dialects_error_and_names_its_token() {
    let site = Site::new();
    let server = site.serve(&["--public"]);
    for (query, szurubooru, oxibooru, saying) in [
        (
            "cat re:zero",
            "SearchError",
            (422, "FromStrError"),
            r"write `re\:zero`",
        ),
        (
            "width:wide",
            "SearchError",
            (422, "FromStrError"),
            "In `width:wide`",
        ),
        (
            "sort:pool-order",
            "SearchError",
            (422, "FromStrError"),
            "`pool:1`",
        ),
        (
            "similar:1,2",
            "SearchError",
            (422, "FromStrError"),
            "one post's number",
        ),
        (
            "date:someday",
            "ValidationError",
            (422, "InvalidDigit"),
            "In `date:someday`",
        ),
        (
            "special:liked",
            "SearchError",
            (401, "NotLoggedIn"),
            "Sign in",
        ),
    ] {
        let path = format!("/posts?query={}", encode(query));
        let description = server.api().get(&path).refused(400, szurubooru);
        assert!(description.contains(saying), "{description}");
        server
            .root()
            .at("/oxibooru/api")
            .get(&path)
            .refused(oxibooru.0, oxibooru.1);
    }
    site.run(&["search", "cat width:wide"])
        .fails(1, "In `width:wide`");
}

#[test]
fn a_query_past_the_limits_is_refused_with_the_limit() {
    let site = Site::new();
    let server = site.serve(&["--public"]);
    for (query, limit) in [
        ("( ".repeat(5000), "at most 1000 terms"),
        (
            format!("{}a{}", "( ".repeat(33), " )".repeat(33)),
            "at most 32 brackets",
        ),
        ("similar:1 ".repeat(9), "at most 8 `similar:`"),
    ] {
        let response = server
            .api()
            .get(&format!("/posts?query={}", encode(&query)));
        assert!((400..500).contains(&response.status), "{response:?}");
        assert!(response.text().contains(limit), "{response:?}");
    }
}
