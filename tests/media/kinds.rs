//! Sound, documents, comics, ugoira, drawings, camera raw files and old video.

use std::{
    fs::{self, File},
    io::{self, Cursor, Seek, Write},
};

use serde_json::{Value, json};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::pictures::{Shown, card, png};
use crate::support::{Client, Response, Site, fixture};

fn native(site: &Client, post: &Value) -> Value {
    site.at("/native")
        .get(&format!("/post/{}", post["id"]))
        .ok()
}

fn page(site: &Client, details: &Value, number: u32) -> Response {
    site.fetch(&json!(format!(
        "{}{number}",
        details["pagesUrl"].as_str().unwrap()
    )))
}

fn zip(entries: impl IntoIterator<Item = (String, Vec<u8>)>) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        let stored =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(name, stored).unwrap();
        archive.write_all(&bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn each_has_its_kind_a_type_that_booru_apps_know_and_a_true_thumbnail() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for (name, kind, booru_type, mime) in [
        ("card.ico", "image", "image", "image/x-icon"),
        ("card.qoi", "image", "image", "image/qoi"),
        ("card.psd", "image", "image", "image/vnd.adobe.photoshop"),
        ("card.svg", "image", "image", "image/svg+xml"),
        ("card.kra", "image", "image", "application/x-krita"),
        ("card.dng", "image", "image", "image/x-adobe-dng"),
        ("card.avi", "video", "video", "video/x-msvideo"),
        ("card.3gp", "video", "video", "video/3gpp"),
        ("card.flv", "video", "video", "video/x-flv"),
        ("card.mts", "video", "video", "video/mp2t"),
        ("tone.mp3", "audio", "video", "audio/mpeg"),
        ("two-pages.pdf", "document", "image", "application/pdf"),
        ("book.epub", "document", "image", "application/epub+zip"),
        (
            "comic.cbz",
            "comic",
            "image",
            "application/vnd.comicbook+zip",
        ),
        ("ugoira.zip", "animation", "animation", "application/zip"),
    ] {
        let post = admin.upload(&fixture(name), &[]);
        let found = json!([
            post["type"],
            post["mimeType"],
            post["canvasWidth"],
            post["canvasHeight"]
        ]);
        assert_eq!(found, json!([booru_type, mime, 64, 48]), "{name}");
        assert_eq!(
            admin.find(&format!("type:{kind} id:{}", post["id"])).len(),
            1,
            "{name}"
        );
        Shown::thumbnail(&admin, &post).assert_is_card(name);
        if booru_type != "video" && name != "card.ico" {
            Shown::at(&admin, &native(&admin, &post)["displayUrl"]).assert_is_card(name);
        }
    }
    site.run(&["check"]).ok();
}

#[test]
fn lengths_pages_and_the_words_inside_are_searched() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for name in [
        "tone.flac",
        "tone.wav",
        "tone.opus",
        "card.wmv",
        "two-pages.pdf",
        "comic.cbz",
        "book.epub",
    ] {
        admin.upload(&fixture(name), &[]);
    }
    for (query, posts) in [
        ("duration:950ms..1050ms", vec![4, 3, 2, 1]),
        ("text:lighthouse", vec![3, 2, 1]),
        ("text:\"red kingfisher\"", vec![5]),
        ("text:albatross", vec![6]),
        ("text:dormouse", vec![7]),
        ("pages:3", vec![6]),
        ("pages:1.. sort:pages,asc", vec![5, 6]),
    ] {
        assert_eq!(admin.find(query), posts, "{query}");
    }
}

#[test]
fn pages_come_one_by_one_in_natural_order_to_those_with_the_address() {
    let site = Site::new();
    let (server, admin) = site.serve_with_admin();
    let comic = native(&admin, &admin.upload(&fixture("comic.cbz"), &[]));
    let colours = [1, 2, 3].map(|number| {
        let picture = image::load_from_memory(&page(&server.root(), &comic, number).body).unwrap();
        picture.to_rgb8().get_pixel(0, 0).0
    });
    assert_eq!(colours, [[200, 50, 50], [50, 200, 50], [50, 50, 200]]);
    assert_eq!(
        [0, 4].map(|number| page(&admin, &comic, number).status),
        [404, 404]
    );
    assert_eq!(
        server.root().get("/data/pages/1_0000000000000000.1").status,
        404
    );

    let document = native(&admin, &admin.upload(&fixture("two-pages.pdf"), &[]));
    let second = json!(format!("{}2", document["pagesUrl"].as_str().unwrap()));
    assert_eq!(Shown::at(&admin, &second).size, (400, 200));
}

#[test]
fn a_comic_brings_its_tags_and_an_ugoira_the_times_in_its_sidecar_even_through_an_export() {
    let (site, second) = (Site::new(), Site::new());
    site.write("in/a.cbz", fixture("comic.cbz"));
    site.write("in/b.zip", fixture("ugoira.zip"));
    let frames = [100, 200, 1200].map(|delay| json!({"delay": delay}));
    site.write(
        "in/b.zip.json",
        json!({"category": "pixiv", "frames": frames}).to_string(),
    );
    site.run(&["import", "in"]).ok();
    let export = second.path("in");
    site.run(&["export", export.to_str().unwrap()]).ok();
    second.run(&["import", "in"]).ok();
    for site in [site, second] {
        let (_server, admin) = site.serve_with_admin();
        assert_eq!(admin.find("sea birds artist:ada_lune type:comic").len(), 1);
        let id = admin.find("duration:1500ms")[0];
        let frames = admin.at("/native").get(&format!("/post/{id}/frames")).ok();
        assert_eq!(frames, json!({"times": [100, 200, 1200]}));
    }
}

#[test]
fn an_svg_runs_nothing_when_opened() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let post = admin.upload(
        &[b"<!-- \xa9 in Latin-1 -->", &fixture("card.svg")[..]].concat(),
        &[],
    );

    let original = admin.fetch(&post["contentUrl"]);
    assert!(
        original
            .header("Content-Security-Policy")
            .starts_with("sandbox; default-src 'none'")
    );
}

#[test]
fn an_archive_or_a_drawing_past_the_limits_is_refused_with_the_cause() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let mixed = [
        ("a.png".into(), png(&card(8, 8))),
        ("setup.exe".into(), vec![1]),
    ];
    let nested = [
        "<svg xmlns='http://www.w3.org/2000/svg'>",
        &"<g>".repeat(5000),
        &"</g>".repeat(5000),
        "</svg>",
    ]
    .concat();
    for (bytes, status, reason) in [
        (
            zip((0..20_001).map(|it| (format!("{it}.png"), Vec::new()))),
            413,
            "more than 20000 files",
        ),
        (zip(mixed), 400, "more than pictures"),
        (nested.into_bytes(), 400, "limit"),
    ] {
        let metadata = json!({"tags": [], "safety": "safe"});
        let reply = admin.send_form("POST", "/posts", metadata, &[("content", &bytes)]);
        assert!(
            reply.status == status && reply.text().contains(reason),
            "{reply:?}"
        );
    }
}

#[test]
fn frame_times_that_are_not_json_give_a_warning() {
    let site = Site::new();
    let frames = (0..2).map(|it| (format!("{it:06}.png"), png(&card(8, 8))));
    site.write(
        "a.zip",
        zip(frames.chain([("animation.json".into(), b"[{".into())])),
    );
    let run = site.run(&["import", "a.zip"]);
    assert!(
        run.stderr
            .contains("a.zip: Its animation.json is not a valid list of frames"),
        "{run:?}"
    );
    assert_eq!(site.search("duration:250ms").len(), 1);
}

/// A file in which zeros take no room.
struct Sparse(File);

impl Write for Sparse {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match bytes.len() {
            HOLE => self.0.seek_relative(HOLE as i64).map(|()| HOLE),
            _ => self.0.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

const HOLE: usize = 32 << 20;

#[cfg(target_os = "linux")]
#[test]
fn one_page_of_a_huge_comic_is_served_without_reading_the_rest() {
    let site = Site::new();
    site.write("a.cbz", fixture("comic.cbz"));
    site.run(&["import", "a.cbz"]).ok();
    let stored = site
        .files("data/files")
        .into_iter()
        .find(|it| it.ends_with(".cbz"));
    // Hashing 2 GB would take most of the test's time, so the file grows after its import.
    let file = File::create(site.path("data/files").join(stored.unwrap())).unwrap();
    let (mut archive, zeros) = (ZipWriter::new_stream(Sparse(file)), vec![0; HOLE]);
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for number in 1..=65 {
        archive
            .start_file(format!("{number}.png"), options)
            .unwrap();
        let picture = png(&card(8, 8));
        archive
            .write_all(if number == 3 { &picture } else { &zeros })
            .unwrap();
    }
    archive.finish().unwrap();

    let (server, admin) = site.serve_with_admin();
    let comic = native(&admin, &json!({"id": 1}));
    // It includes what the server's ended children have read.
    let bytes_read = || -> u64 {
        let counts = fs::read_to_string(format!("/proc/{}/io", server.id())).unwrap();
        counts.split_whitespace().nth(1).unwrap().parse().unwrap()
    };
    let before = bytes_read();
    assert_eq!(page(&admin, &comic, 3).body, png(&card(8, 8)));
    assert!(bytes_read() - before < HOLE as u64);
}
