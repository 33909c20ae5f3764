use std::{fs, io::Read};

use flate2::read::GzDecoder;

use crate::support::{Client, Site};

const ASSETS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets");

#[test]
fn every_page_address_gives_the_client_under_a_strict_policy() {
    let site = Site::new();
    let server = site.serve(&[]);
    let routes = fs::read_to_string(format!("{ASSETS}/app/routes.js")).unwrap();
    let patterns = routes.lines().filter_map(|line| {
        let (pattern, _) = line.trim().strip_prefix("[\"")?.split_once('"')?;
        Some(format!("/{}", pattern.replace(['#', ':'], "")))
    });
    let mut addresses: Vec<_> = patterns.collect();
    assert!(addresses.len() > 20, "{addresses:?}");
    let odd = [
        "/",
        "/posts/",
        "/posts/query=a%2Fb",
        "/tag/100%/edit",
        "/tag/%FF",
    ];
    addresses.extend(odd.map(String::from));
    for address in addresses {
        let page = server.root().get(&address);
        assert_eq!(page.status, 200, "{page:?}");
        assert_eq!(page.header("content-type"), "text/html; charset=utf-8");
        assert!(page.text().contains("<base href=\"/\""));
        let policy = page.header("content-security-policy");
        assert!(policy.starts_with("default-src 'none'; script-src 'self';"));
        assert!(!policy.contains("unsafe"));
    }
}

#[test]
fn what_is_neither_a_page_nor_an_asset_is_not_found() {
    let site = Site::new();
    let server = site.serve(&[]);
    let browser = server.root().with_header("Accept", "text/html");
    for path in [
        "/nothing",
        "/postscript",
        "/assets/nothing.js",
        "/assets/styles",
        "/assets/../eslint.config.js",
        "/assets/..%2Feslint.config.js",
    ] {
        let response = browser.get(path);
        assert_eq!(response.status, 404, "{response:?}");
        assert!(response.header("content-type").starts_with("text/plain"));
    }
}

#[test]
fn every_asset_is_served_as_written() {
    let site = Site::new();
    let server = site.serve(&[]);
    for entry in walkdir::WalkDir::new(ASSETS).into_iter().flatten() {
        let name = entry.path().strip_prefix(ASSETS).unwrap().display();
        if entry.file_type().is_file() && entry.file_name() != "index.html" {
            let response = server.root().get(&format!("/assets/{name}"));
            assert_eq!(response.body, fs::read(entry.path()).unwrap(), "{name}");
        }
    }
}

#[test]
fn an_asset_is_compressed_on_request_and_revalidated() {
    let site = Site::new();
    let server = site.serve(&[]);
    let (path, browser) = ("/assets/ui/dom.js", server.root());
    let accepting = |codings| browser.with_header("Accept-Encoding", codings);
    let plain = accepting("gzip;q=0, identity").get(path);
    assert_eq!(plain.header("content-encoding"), "");
    assert_eq!(
        plain.header("content-type"),
        "text/javascript; charset=utf-8"
    );
    assert_eq!(plain.header("cache-control"), "no-cache");

    let packed = accepting("br, gzip").get(path);
    assert_eq!(packed.header("content-encoding"), "gzip");
    assert_eq!(packed.header("vary").to_lowercase(), "accept-encoding");
    let mut unpacked = Vec::new();
    GzDecoder::new(&packed.body[..])
        .read_to_end(&mut unpacked)
        .unwrap();
    assert_eq!(unpacked, plain.body);

    let again = |tag| {
        accepting("gzip")
            .with_header("If-None-Match", tag)
            .get(path)
    };
    assert_eq!(again(packed.header("etag")).status, 304);
    assert_eq!(again("\"other\"").status, 200);
}

#[test]
fn a_base_path_works_whether_or_not_the_proxy_strips_it() {
    let site = Site::new();
    let server = site.serve(&["--base-path", "/my/booru"]);
    for root in [&server.url, server.url.strip_suffix("/my/booru").unwrap()] {
        let browser = Client::new(root);
        for address in ["", "/", "/post/1"] {
            assert!(
                browser
                    .get(address)
                    .text()
                    .contains("<base href=\"/my/booru/\"")
            );
        }
        assert_eq!(browser.get("/assets/main.js").status, 200);
        let document = browser.get("/native/openapi.json").ok();
        assert_eq!(document["servers"][0]["url"], "/my/booru/native");
    }
}
