//! Input past each stated limit, sent to a program that has 512 MB.

use std::{
    io::{Cursor, Read, Write},
    net::TcpStream,
    process::Command,
    thread,
};

use serde_json::json;

use crate::{
    machine,
    stock::{self, says},
    support::{Client, Response, Run, Server, Site, encode, fixture, jpeg, png},
};

/// The shell's options for a cap on addresses, and on writable memory.
const CAPS: [&str; 2] = ["-v", "-d"];

fn capped(site: &Site, cap: &str, arguments: &[&str]) -> Command {
    let script = format!("ulimit {cap} 524288 && exec \"$@\"");
    machine::wrapped(
        "/bin/sh".as_ref(),
        &["-c", &script, "sh"],
        &site.command(arguments),
    )
}

/// Runs a test under each cap, and sees that the server is of use afterwards.
fn under_each_cap(config: &str, test: impl Fn(&Site, &Server, &Client)) {
    for cap in CAPS {
        let site = Site::with_config(config);
        site.add_user("admin", "administrator");
        let mut server = site.start(capped(&site, cap, &["--listen", "127.0.0.1:0"]));
        let admin = stock::sign_in(&server);
        test(&site, &server, &admin);
        for file in [jpeg(1, 1200, 900), fixture("sound.mp4")] {
            let thumbnail = admin.fetch(&admin.upload(&file, &[])["thumbnailUrl"]);
            says(thumbnail.header("cache-control"), "immutable");
        }
        server.stop();
    }
}

fn upload(admin: &Client, bytes: &[u8]) -> Response {
    admin.send_form(
        "POST",
        "/posts",
        json!({"safety": "safe", "tags": []}),
        &[("content", bytes)],
    )
}

fn connect(server: &Server) -> TcpStream {
    TcpStream::connect(server.url.trim_start_matches("http://")).unwrap()
}

fn status_for(server: &Server, request: &str) -> String {
    let (mut stream, mut status) = (connect(server), [0; 12]);
    stream.write_all(request.as_bytes()).unwrap();
    stream.read_exact(&mut status).unwrap();
    String::from_utf8_lossy(&status).into_owned()
}

/// A PNG whose header claims a size that its data does not have.
fn png_claiming(width: u32, height: u32) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = ::png::Encoder::new(&mut bytes, width, height)
        .write_header()
        .unwrap();
    writer
        .write_chunk(::png::chunk::IDAT, &[0x78, 0x9c, 3, 0, 0, 0, 0, 1])
        .unwrap();
    drop(writer);
    bytes.into_inner()
}

fn gif_of(frames: usize) -> Vec<u8> {
    let frame = b",\0\0\0\0\x01\0\x01\0\0\x02\x02\x44\x01\0".repeat(frames);
    [
        &b"GIF89a\x01\0\x01\0\x80\0\0\0\0\0\xff\xff\xff"[..],
        &frame,
        b";",
    ]
    .concat()
}

#[test]
fn files_past_a_limit_are_refused() {
    under_each_cap("limits.upload_mb = 2", |site, server, admin| {
        let refusal = |bytes: &[u8]| upload(admin, bytes).refused(413, "ValidationError");
        says(
            &refusal(&[png(1), vec![0; 2 << 20]].concat()),
            "limit of 2 MB",
        );
        says(&refusal(&png_claiming(30_000, 30_000)), "500 megapixels");
        says(&refusal(&gif_of(100_001)), "100000 frames");

        // The answer comes although the body never does.
        let head = "POST /api/posts HTTP/1.1\r\nHost: x\r\nContent-Length: 99000000000\r\n\r\n";
        assert_eq!(status_for(server, head), "HTTP/1.1 413");
        assert_eq!(site.files("data/files"), [""; 0]);
    });
}

#[test]
fn a_picture_that_the_cap_has_no_room_for_gets_a_placeholder() {
    // A lossless WebP of 6,400 by 6,400 pixels in one colour, which takes 330 MB to decode.
    let webp = hex::decode("524946461a000000574542505650384c0e0000002fffd83f06e858133ad6ff020000")
        .unwrap();
    under_each_cap("", |_, _, admin| {
        let post = admin.upload(&webp, &[]);
        assert_eq!(post["canvasWidth"], 6400);
        assert_eq!(
            admin.fetch(&post["thumbnailUrl"]).header("cache-control"),
            "no-store"
        );
    });
}

#[test]
fn bodies_and_queries_past_a_limit_are_refused() {
    let list = |item: &str, count| format!("{{\"a\":[{}0]}}", item.repeat(count));
    let cases = [
        (" ".repeat(9 << 20), "limit of 8 MB"),
        (list("0,", 600_000), "more than 500000 values"),
        (list("{\"a\":0},", 60_000), "more than 500000 values"),
        (
            format!("{{\"a\":{}{}}}", "[".repeat(40), "]".repeat(40)),
            "32 levels",
        ),
        ("[".repeat(1 << 20), "recursion limit"),
    ];
    under_each_cap("", |site, server, admin| {
        let (hydrus, _) = stock::hydrus_client(site, server);
        let refused = |reply: Response, saying| {
            assert!(matches!(reply.status, 400 | 413), "{reply:?}");
            says(&reply.text(), saying);
        };
        for (body, saying) in &cases {
            for (client, path) in [(admin, "/tags"), (&hydrus, "/add_files/archive_files")] {
                refused(
                    client.send("POST", path, "application/json", body.as_bytes()),
                    *saying,
                );
            }
        }
        let cbor = |body: &[u8]| {
            let client = hydrus.with_header("Accept", "application/json");
            client.send("POST", "/add_files/archive_files", "application/cbor", body)
        };
        refused(cbor(&[0x81; 1 << 20]), "32 levels");
        refused(
            cbor(&[&[0x9f][..], &vec![0; 600_000], &[0xff]].concat()),
            "500000 values",
        );
        refused(cbor(&[0x5b, 0, 0, 0, 255, 0, 0, 0, 0]), "CBOR");

        let search = |query: String| admin.get(&format!("/posts?query={}", encode(&query)));
        refused(search("a ".repeat(1001)), "1000");
        refused(
            search(format!("{}a{}", "( ".repeat(33), " )".repeat(33))),
            "32",
        );
    });
}

#[test]
fn heads_and_forms_past_a_limit_are_refused() {
    under_each_cap("", |site, server, admin| {
        let url = format!("GET /{} HTTP/1.1\r\nHost: x\r\n\r\n", "a".repeat(65 << 10));
        assert_eq!(status_for(server, &url), "HTTP/1.1 414");
        let endless = format!("GET / HTTP/1.1\r\nCookie: {}", "a".repeat(128 << 10));
        assert_eq!(status_for(server, &endless), "HTTP/1.1 431");

        let picture = png(1);
        let parts = [("content", &picture[..]); 31];
        let reply = admin.send_form("POST", "/posts", json!({"safety": "safe"}), &parts);
        says(&reply.refused(413, "ValidationError"), "too many parts");
        assert_eq!(site.search("").len(), 0);
    });
}

#[test]
fn many_heavy_bodies_at_once_do_not_exhaust_memory() {
    let heavy = format!("{{\"a\":[{}0]}}", "{\"a\":0},".repeat(40_000));
    let large = format!("{{\"a\":\"{}\"}}", "x".repeat(7 << 20));
    under_each_cap("", |_, server, _| {
        thread::scope(|scope| {
            for body in [&heavy, &large].repeat(20) {
                scope.spawn(|| {
                    // A client that is refused while it sends may find the connection closed.
                    let reply =
                        server
                            .api()
                            .try_send("POST", "/password-reset/a", "", body.as_bytes());
                    if let Ok(reply) = reply {
                        assert!(matches!(reply.status, 400 | 429), "{reply:?}");
                    }
                });
            }
        });
    });
}

#[test]
fn idle_and_stalled_connections_make_way_for_new_ones() {
    let stalled_form = "POST /api/password-reset/a HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n\
        Content-Type: multipart/form-data; boundary=b\r\n\r\n--b";
    under_each_cap("", |_, server, admin| {
        let starts = ["", "GET / HTTP/1.1\r\nHo", stalled_form];
        let mut streams = Vec::from_iter(starts.iter().cycle().take(450).map(|start| {
            let mut stream = connect(server);
            stream.write_all(start.as_bytes()).unwrap();
            stream
        }));
        assert_eq!(server.root().get("/health").status, 200);
        assert_eq!(
            streams[0].read(&mut [0]).unwrap(),
            0,
            "the oldest is closed"
        );
        admin.upload(&png(1), &[]);
    });
}

#[test]
fn a_sidecar_past_the_limit_is_named_and_its_picture_imported() {
    for cap in CAPS {
        let site = Site::new();
        site.write("in/a.png", png(1));
        site.write("in/a.png.txt", "tag\n".repeat(3 << 20));
        let run = Run::of(&mut capped(&site, cap, &["import", "in"]), "");
        says(&run.stderr, "a.png.txt");
        says(&run.stderr, "limit of 8 M");
        assert_eq!(site.search("tag-count:0").len(), 1);
    }
}
