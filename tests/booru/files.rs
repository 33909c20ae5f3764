use std::fs;

use serde_json::json;

use crate::support::{Site, jpeg, png};

#[test]
fn a_file_is_served_by_its_secret_with_ranges_validators_and_a_long_life() {
    let site = Site::new();
    site.add_user("admin", "administrator");
    let server = site.serve(&[]);
    let bytes = png(1);
    let post = server.api().as_user("admin").upload(&bytes, &[]);
    let path = format!("/{}", post["contentUrl"].as_str().unwrap());
    assert!(
        path.starts_with("/data/posts/1_") && path.ends_with(".png"),
        "{path}"
    );

    let whole = server.root().get(&format!("{path}?bypass-cache=1"));
    assert_eq!(
        (&whole.body, whole.header("content-type")),
        (&bytes, "image/png")
    );
    assert_eq!(whole.header("x-content-type-options"), "nosniff");
    assert!(whole.header("cache-control").contains("max-age=31536000"));
    let part = server.root().with_header("Range", "bytes=10-19").get(&path);
    assert_eq!((part.status, &part.body[..]), (206, &bytes[10..20]));
    assert_eq!(
        server
            .root()
            .with_header("Range", "bytes=99999-")
            .get(&path)
            .status,
        416
    );
    assert_eq!(
        server
            .root()
            .with_header("If-None-Match", whole.header("etag"))
            .get(&path)
            .status,
        304
    );
    assert_eq!(
        server
            .root()
            .send("HEAD", &path, "", b"")
            .header("content-length"),
        bytes.len().to_string()
    );
    assert_eq!(server.root().at("/oxibooru").get(&path).body, bytes);
    assert_eq!(
        server
            .root()
            .get(&path.replace(".png", ".html"))
            .header("content-type"),
        "image/png"
    );
}

#[test]
fn no_other_address_reaches_a_file() {
    let site = Site::new();
    let (server, admin) = site.serve_with_admin();
    let post = admin.upload(&png(1), &[]);
    admin.upload(&png(2), &[]);
    let url = |field: &str| format!("/{}", post[field].as_str().unwrap());
    for path in [
        url("contentUrl").replace("/1_", "/2_"),
        url("thumbnailUrl").replace("generated-thumbnails", "posts"),
        "/data/posts/1_.png".to_owned(),
        "/data/posts/1_0000000000000000.png".to_owned(),
        "/data/avatars/1_0000000000000000.png".to_owned(),
        "/data/posts/..%2F..%2Flibrary.db".to_owned(),
        "/data/library.db".to_owned(),
    ] {
        assert_eq!(server.root().get(&path).status, 404, "{path}");
    }
}

#[test]
fn a_missing_or_empty_thumbnail_is_made_again() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let url = admin.upload(&jpeg(1, 800, 600), &[])["thumbnailUrl"].take();
    let original = admin.fetch(&url).body;
    let cached = site
        .path("data/cache/thumbnails")
        .join(&site.files("data/cache/thumbnails")[0]);
    fs::write(&cached, b"").unwrap();
    assert_eq!(admin.fetch(&url).body, original);
    fs::remove_dir_all(site.path("data/cache")).unwrap();
    assert_eq!(admin.fetch(&url).body, original);
    assert_eq!(fs::read(&cached).unwrap(), original);
}

#[test]
fn an_upload_past_the_limit_is_refused_and_leaves_nothing() {
    let site = Site::with_config("limits.upload_mb = 1");
    let (_server, admin) = site.serve_with_admin();
    let large = [png(1), vec![0; 3 << 20]].concat();
    let reply = admin.send_form(
        "POST",
        "/posts",
        json!({"safety": "safe"}),
        &[("content", &large)],
    );
    assert!(
        reply
            .refused(413, "ValidationError")
            .contains("limits.upload_mb")
    );
    assert_eq!(site.files("data/files"), [""; 0]);
}
