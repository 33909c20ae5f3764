//! Uploads by URL, from servers that the tests run on loopback.

use std::{fs, thread, time::Duration};

use serde_json::json;

use crate::support::{Client, Mock, Response, Site, png, respond};

const ALLOWED: &str = "[downloader]\nallow = ['127.0.0.1/32']\n";

fn fetch(client: &Client, url: &str) -> Response {
    client.post("/posts", json!({"contentUrl": url, "safety": "safe"}))
}

#[test]
fn a_download_follows_redirects_and_becomes_the_source() {
    let mock = Mock::start(|request| match request.target.as_str() {
        "/start" => respond(302, &[("Location", "real?x=1")], b""),
        _ => respond(200, &[("Content-Type", "text/plain")], &png(1)),
    });
    let site = Site::with_config(ALLOWED);
    let (_server, admin) = site.serve_with_admin();
    let url = format!("{}/start", mock.url.replace("127.0.0.1", "localhost"));
    let post = fetch(&admin, &url).ok();
    assert_eq!(
        (admin.fetch(&post["contentUrl"]).body, &post["source"]),
        (png(1), &json!(url))
    );
    assert!(
        mock.received()
            .iter()
            .all(|request| !request.headers.contains_key("authorization"))
    );
}

#[test]
fn an_address_that_is_not_public_is_never_contacted() {
    let mock = Mock::start(|_| respond(200, &[], &png(1)));
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for host in [
        "127.0.0.1",
        "localhost",
        "2130706433",
        "0x7f.1",
        "[::ffff:127.0.0.1]",
    ] {
        let refusal =
            fetch(&admin, &mock.url.replace("127.0.0.1", host)).refused(400, "DownloadError");
        assert!(refusal.contains("downloader.allow"), "{refusal}");
    }
    assert_eq!(mock.received().len(), 0);
}

#[test]
fn a_redirect_is_guarded_too() {
    let inner = Mock::start_on("127.0.0.2", |_| respond(200, &[], &png(1)));
    let target = inner.url.clone();
    let outer = Mock::start(move |_| respond(301, &[("Location", &target)], b""));
    let site = Site::with_config(ALLOWED);
    let (_server, admin) = site.serve_with_admin();
    assert!(
        fetch(&admin, &outer.url)
            .refused(400, "DownloadError")
            .contains("not a public address")
    );
    assert_eq!((outer.received().len(), inner.received().len()), (1, 0));
}

#[test]
fn each_limit_and_failure_is_named_and_leaves_no_file() {
    let mock = Mock::start(|request| match request.target.as_str() {
        "/loop" => respond(302, &[("Location", "/loop")], b""),
        "/large" => respond(200, &[], &[png(1), vec![0; 2 << 20]].concat()),
        "/endless" => [
            b"HTTP/1.1 200 OK\r\n\r\n".to_vec(),
            png(1),
            vec![0; 2 << 20],
        ]
        .concat(),
        "/cut" => [
            b"HTTP/1.1 200 OK\r\nContent-Length: 99999\r\n\r\n".to_vec(),
            png(1),
        ]
        .concat(),
        "/page" => respond(200, &[], b"<html>"),
        "/ftp" => respond(302, &[("Location", "ftp://127.0.0.1/a?token=1")], b""),
        _ => respond(404, &[], b""),
    });
    let site = Site::with_config(&format!("{ALLOWED}[limits]\nupload_mb = 1"));
    let (_server, admin) = site.serve_with_admin();
    for (path, name, saying) in [
        ("/loop", "DownloadError", "redirects more than 10"),
        ("/large", "DownloadTooLargeError", "limit of 1 MB"),
        ("/endless", "DownloadTooLargeError", "limit of 1 MB"),
        ("/cut", "DownloadError", "download failed"),
        ("/page", "InvalidPostContentError", "not a picture"),
        ("/ftp", "DownloadError", "`ftp:…` cannot be downloaded"),
        ("/absent", "DownloadError", "404"),
    ] {
        let refusal = fetch(&admin, &format!("{}{path}", mock.url)).refused(400, name);
        assert!(refusal.contains(saying), "{path}: {refusal}");
    }
    assert_eq!(site.files("data/files"), [""; 0]);
}

#[test]
fn a_download_that_stalls_is_given_up() {
    let mock = Mock::start(|_| {
        thread::sleep(Duration::from_secs(600));
        Vec::new()
    });
    let site = Site::with_config(&format!("{ALLOWED}timeout_seconds = 1"));
    let (_server, admin) = site.serve_with_admin();
    assert!(
        fetch(&admin, &mock.url)
            .refused(400, "DownloadError")
            .contains("too long")
    );
}

#[test]
fn those_who_may_not_upload_cannot_make_the_server_fetch() {
    let mock = Mock::start(|_| respond(200, &[], &png(1)));
    let site = Site::with_config(ALLOWED);
    site.add_user("guest", "restricted");
    let (server, _) = site.serve_with_admin();
    fetch(&server.api(), &mock.url).refused(403, "AuthError");
    fetch(&server.api().as_user("guest"), &mock.url).refused(403, "AuthError");
    let register = json!({"name": "new", "password": "long-enough", "avatarUrl": mock.url, "avatarStyle": "manual"});
    server
        .api()
        .post("/users", register)
        .refused(403, "AuthError");
    assert_eq!(mock.received().len(), 0);
}

#[cfg(unix)]
#[test]
fn a_page_goes_to_ytdlp_for_those_with_the_privilege() {
    let mock = Mock::start(|_| respond(200, &[], b"<html>"));
    let site = Site::with_config(ALLOWED);
    site.add_user("reader", "regular");
    let (video, arguments) = (site.write("video", png(1)), site.path("arguments"));
    site.install_script(
        "yt-dlp",
        &format!("printf '%s\\n' \"$@\" > {arguments:?}; cp {video:?} video.png"),
    );
    let (server, admin) = site.serve_with_admin();
    let url = format!("{}/watch?v=$(id);x", mock.url);
    fetch(&server.api().as_user("reader"), &url).refused(400, "InvalidPostContentError");
    assert!(!arguments.exists());
    assert_eq!(
        admin.fetch(&fetch(&admin, &url).ok()["contentUrl"]).body,
        png(1)
    );
    assert!(
        fs::read_to_string(arguments)
            .unwrap()
            .ends_with(&format!("--\n{url}\n"))
    );
    assert_eq!(site.files("data/files").len(), 1);
}

#[cfg(unix)]
#[test]
fn ytdlps_own_requests_pass_the_guard() {
    let inner = Mock::start_on("127.0.0.2", |_| respond(200, &[], b"secret"));
    let page = Mock::start(|_| respond(200, &[], b"<html>"));
    let site = Site::with_config(ALLOWED);
    let script = format!(
        r#"while [ "$1" != --proxy ]; do shift; done
        ask() {{ exec 3<>/dev/tcp/127.0.0.1/${{2##*:}}; printf '%s HTTP/1.1\r\n\r\n' "$1" >&3; head -c 12 <&3 | tail -c 4; }}
        echo "got$(ask 'GET {page}/' $2)$(ask 'GET {inner}/' $2)$(ask 'CONNECT {tunnel}' $2)" >&2; exit 1"#,
        page = page.url,
        inner = inner.url,
        tunnel = inner.url.trim_start_matches("http://"),
    );
    site.install_script("yt-dlp", &script);
    let (_server, admin) = site.serve_with_admin();
    let refusal = fetch(&admin, &page.url).refused(400, "DownloadError");
    assert!(refusal.contains("got 200 403 403"), "{refusal}");
    assert_eq!(inner.received().len(), 0);
}

#[cfg(unix)]
#[test]
fn a_status_is_not_blamed_on_ytdlp_and_a_video_without_its_sound_is_refused() {
    let mock = Mock::start(|request| respond(request.target[1..].parse().unwrap(), &[], b"<html>"));
    let site = Site::with_config(ALLOWED);
    let video = site.write("video", png(1));
    let script = r#"[[ "$*" = *--abort-on-unavailable-fragments*/200 ]] || exit 1"#;
    site.install_script(
        "yt-dlp",
        &format!("{script}; cp {video:?} a.f1.png; echo sound > a.f2.m4a"),
    );
    let (_server, admin) = site.serve_with_admin();
    for (status, saying) in [
        (403, "answered 403"),
        (404, "answered 404"),
        (429, "answered 429"),
        (200, "Install ffmpeg"),
    ] {
        let refusal =
            fetch(&admin, &format!("{}/{status}", mock.url)).refused(400, "DownloadError");
        assert!(refusal.contains(saying), "{refusal}");
    }
    assert_eq!(admin.find(""), [0; 0]);
}
