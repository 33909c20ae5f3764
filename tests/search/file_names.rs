//! `file-name:`, `folder:` and `sort:file-name`, and who may use them.

use serde_json::json;

use crate::{
    assert_finds,
    support::{Site, encode, png},
};

/// A post for each path, numbered in their order, and then a second name for the first.
fn named(site: &Site) {
    let paths = [
        "2019/Cornwall/IMG_0042.png",
        "2019/p10.png",
        "Old/2019/P9.png",
        "20190/Été, (a*b)  [1]../cafe\u{301} au lait.png",
        "img_0042b.png",
    ];
    for (seed, path) in (1..).zip(paths) {
        site.write(&format!("in/{path}"), png(seed));
        site.run(&["import", "in"]).ok();
    }
    site.write("more/Best/zebra.png", png(1));
    site.run(&["import", "more"]).ok();
}

#[test]
fn posts_are_found_and_sorted_by_their_names_and_folders() {
    let site = Site::new();
    named(&site);
    let (_server, admin) = site.serve_with_admin();
    assert_finds(
        &admin,
        &[
            ("file-name:img_0042.PNG", &[1]),
            ("file-name:IMG_0042", &[]),
            ("file-name:IMG-0042.png", &[]),
            ("file-name:IMG_0042*", &[5, 1]),
            ("file-name:IMG_*", &[5, 1]),
            ("file-name:*042*", &[5, 1]),
            ("file-name:zebra.png,p9.png", &[3, 1]),
            ("file-name:\"café au lait.png\"", &[4]),
            ("file-name:cornwall*", &[]),
            ("folder:2019", &[3, 2, 1]),
            ("folder:2019/", &[3, 2, 1]),
            ("folder:2019/*", &[3, 2, 1]),
            ("folder:/2019", &[2, 1]),
            ("folder:2019*", &[4, 3, 2, 1]),
            ("folder:cornwall", &[1]),
            ("folder:2019/Cornwall", &[1]),
            ("folder:*wall", &[1]),
            ("folder:corn", &[]),
            ("folder:best", &[1]),
            ("folder:p10.png", &[]),
            ("-folder:*", &[5]),
            (r"folder:20190/Été\,\ \(a\*b\)\ \ \[1\]\.\.", &[4]),
            ("sort:file-name", &[4, 1, 5, 3, 2]),
            ("folder:2019 -sort:file-name", &[2, 3, 1]),
        ],
    );
}

#[test]
fn without_the_privilege_no_route_searches_names() {
    let site = Site::with_config("[privileges]\n\"posts:view:file_names\" = \"administrator\"");
    site.add_user("bea", "moderator");
    named(&site);
    let (server, admin) = site.serve_with_admin();
    let bea = server.root().as_user("bea");
    for query in ["file-name:zebra.png", "-folder:best", "sort:file-name"] {
        let gets = [
            "api/posts",
            "oxibooru/api/posts",
            "api/post/2/around",
            "native/posts",
            "native/posts/tags",
            "native/posts/suggestions",
        ];
        let gets = gets.map(|path| bea.get(&format!("/{path}?query={}", encode(query))));
        let posts = [
            bea.post(
                "/native/saved-searches",
                json!({"name": "a", "query": query}),
            ),
            bea.post(
                "/native/bulk-edits",
                json!({"query": query, "inbox": false}),
            ),
        ];
        for reply in gets.iter().chain(&posts) {
            assert_eq!(reply.status, 403, "{reply:?}");
            assert!(reply.text().contains("posts:view:file_names"), "{reply:?}");
        }
    }
    assert_eq!(admin.find("text:zebra,old"), [3, 1]);
    assert_finds(
        &bea.at("/api"),
        &[("text:zebra,old", &[]), ("-text:zebra", &[5, 4, 3, 2, 1])],
    );
    assert_eq!(
        bea.get("/native/posts/suggestions?query=zeb").ok(),
        json!({"tags": [], "text": {"query": "text:zeb", "postCount": 0}})
    );
}
