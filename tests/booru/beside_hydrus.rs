//! Uploads and replacements of bytes that a Hydrus client has spoken of.

use serde_json::json;
use sha2::{Digest, Sha256};

use crate::support::{Client, Server, Site, png};

fn hydrus(site: &Site, server: &Server) -> Client {
    let key = site.run(&["key", "add", "all"]).ok();
    server
        .root()
        .with_header("Hydrus-Client-API-Access-Key", key.trim())
}

#[test]
fn an_upload_keeps_the_urls_that_came_before_its_bytes() {
    let site = Site::new();
    let (server, admin) = site.serve_with_admin();
    let urls =
        json!({"hash": hex::encode(Sha256::digest(png(1))), "url_to_add": "https://example.com/1"});
    hydrus(&site, &server)
        .post("/add_urls/associate_url", urls)
        .ok();
    let post = admin.send_form(
        "POST",
        "/posts",
        json!({"safety": "safe", "source": "a book"}),
        &[("content", &png(1))],
    );
    assert_eq!(post.ok()["source"], "a book\nhttps://example.com/1");
}

#[test]
fn replaced_bytes_stay_kept_and_unwanted_when_a_client_names_their_hash() {
    let site = Site::new();
    let (server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &[]);
    admin
        .send_form(
            "PUT",
            "/post/1",
            json!({"version": 1}),
            &[("content", &png(2))],
        )
        .ok();
    let (hydrus, hash) = (hydrus(&site, &server), hex::encode(Sha256::digest(png(1))));
    hydrus
        .post(
            "/add_notes/set_notes",
            json!({"hash": hash, "notes": {"a": "b"}}),
        )
        .ok();
    site.write("old.png", png(1));
    site.run(&["import", "old.png"]).ok();
    assert_eq!(admin.find(""), [1]);
    hydrus
        .post("/add_files/delete_files", json!({"hash": hash}))
        .ok();
    admin
        .at("/native")
        .post("/trash/empty", json!({"ids": []}))
        .ok();
    assert_eq!(site.files("data/files").len(), 2);
}
