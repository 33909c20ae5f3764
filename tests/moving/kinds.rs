//! Every kind of file, on each way out of a library.

use serde_json::{Value, json};

use crate::{
    as_admin, counts,
    relay::relay,
    support::{Site, fixture, respond},
};

const FILES: [&str; 10] = [
    "book.epub",
    "card.dng",
    "card.kra",
    "card.psd",
    "card.svg",
    "card.wmv",
    "comic.cbz",
    "tone.opus",
    "two-pages.pdf",
    "ugoira.zip",
];

fn site_with_every_kind() -> Site {
    let site = Site::new();
    for name in FILES {
        site.write(&format!("in/{name}"), fixture(name));
    }
    site.run(&["import", "in"]).ok();
    site
}

#[track_caller]
fn assert_has_every_kind(site: &Site, source: &Site) {
    let files = |site: &Site| {
        let describe =
            |it: &Value| json!([it["checksum"], it["mimeType"], it["canvasWidth"]]).to_string();
        std::collections::BTreeSet::from_iter(site.search("").iter().map(describe))
    };
    assert_eq!(files(site), files(source));
    let found = [
        "",
        "type:audio",
        "type:comic pages:3",
        "type:document",
        "text:kingfisher",
    ];
    assert_eq!(found.map(|it| site.search(it).len()), [10, 1, 1, 2, 1]);
    site.run(&["check"]).ok();
}

#[test]
fn push_pull_export_and_backup_carry_every_kind() {
    let source = site_with_every_kind();
    let [pushed, pulled, imported, restored] = [(); 4].map(|()| Site::new());
    as_admin(&source, &["push", &pushed.serve_with_admin().0.url]).ok();
    as_admin(&pulled, &["pull", &source.serve_with_admin().0.url]).ok();
    source
        .run(&["export", imported.path("in").to_str().unwrap()])
        .ok();
    imported.run(&["import", "in"]).ok();
    source
        .run(&["backup", restored.path("backup").to_str().unwrap()])
        .ok();
    restored.run(&["restore", "backup"]).ok();
    for site in [pushed, pulled, imported, restored] {
        assert_has_every_kind(&site, &source);
    }
}

#[test]
fn push_names_the_kinds_that_the_other_server_refuses() {
    let (source, target) = (site_with_every_kind(), Site::new());
    let (server, _) = target.serve_with_admin();
    let front = relay(&server, |request, pass_on| {
        let refusal =
            br#"{"name": "InvalidPostContentError", "description": "Unhandled file type."}"#;
        match request.body.windows(5).any(|it| it == b"%PDF-") {
            true => respond(400, &[], refusal),
            false => pass_on(&request.target),
        }
    });
    let run = as_admin(&source, &["push", &front.url]);
    run.fails(
        1,
        "Failed: post 9 (PDF). The server answered 400 Bad Request. Unhandled file type.",
    );
    assert_eq!(counts(&run.stdout, "posts"), "10 9 0 1 9");
}
