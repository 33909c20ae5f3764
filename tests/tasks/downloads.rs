//! Queued downloads that fail, and servers that share the queue.

use std::{
    io::Write,
    sync::atomic::{AtomicBool, AtomicUsize, Ordering},
};

use flate2::{Compression, write::GzEncoder};
use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use crate::{
    listed, pass_time,
    support::{Client, Mock, Server, Site, eventually, jpeg, png, respond},
};

/// A server, and a client that both the Hydrus API and the others accept.
fn start() -> (Site, Server, Client) {
    let site = Site::with_config("[downloader]\nallow = ['127.0.0.1/32']\n");
    let (server, admin) = site.serve_with_admin();
    let key = site.run(&["key", "add", "tests"]).ok();
    let client = admin
        .at("")
        .with_header("Hydrus-Client-API-Access-Key", key.trim());
    (site, server, client)
}

fn queue(client: &Client, url: &str) {
    client.post("/add_urls/add_url", json!({"url": url})).ok();
}

/// The first job that has failed at least once.
fn retryable(client: &Client) -> Value {
    eventually("a failure", || {
        let jobs = client.get("/native/jobs").ok();
        jobs["results"]
            .as_array()?
            .iter()
            .find(|it| it["retryable"] == true)
            .cloned()
    })
}

fn await_posts(client: &Client, count: usize) {
    eventually("the posts", || {
        (client.at("/api").find("").len() == count).then_some(())
    });
}

#[test]
fn a_download_is_tried_again_after_each_failure_that_may_pass() {
    let (picture, calls) = (jpeg(1, 400, 300), AtomicUsize::new(0));
    let whole = picture.clone();
    let mock = Mock::start(move |_| match calls.fetch_add(1, Ordering::Relaxed) {
        0 => respond(429, &[], b""),
        1 => respond(503, &[], b""),
        2 => Vec::new(),
        3 => [b"HTTP/1.1 200 OK\r\n\r\n", &whole[..whole.len() / 2]].concat(),
        _ => [b"HTTP/1.1 200 OK\r\n\r\n", &whole[..]].concat(),
    });
    let (site, mut server, client) = start();
    queue(&client, &mock.url);
    let first = retryable(&client);
    assert!(
        first["dueTime"].is_string() && first["state"] == "running",
        "{first}"
    );
    server.stop();
    let mut reasons = String::new();
    while !listed(&site).is_empty() {
        pass_time(&site);
        reasons += &site.run(&["tasks", "run"]).stderr;
    }
    assert!(reasons.contains("broke off"), "{reasons}");
    let sizes = Vec::from_iter(site.search("").iter().map(|it| it["fileSize"].clone()));
    assert_eq!(
        (sizes, mock.received().len()),
        (vec![json!(picture.len())], 5)
    );
}

#[test]
fn retry_after_holds_back_every_download_from_that_site() {
    let date = (Timestamp::now() + SignedDuration::from_hours(2))
        .strftime("%a, %d %b %Y %T GMT")
        .to_string();
    for pause in ["7200".to_owned(), date] {
        let (open, gate) = crossbeam_channel::bounded(1);
        let mock = Mock::start(move |_| {
            gate.recv().ok();
            respond(429, &[("Retry-After", &pause)], b"")
        });
        let (site, mut server, client) = start();
        queue(&client, &format!("{}/a.png", mock.url));
        queue(&client, &format!("{}/b.png", mock.url));
        open.send(()).unwrap();
        retryable(&client);
        server.stop();
        assert_eq!(
            site.run(&["tasks", "run"]).ok(),
            "0 tasks done, 0 failed.\n"
        );
        let soonest = Timestamp::now() + SignedDuration::from_mins(90);
        let is_late =
            |task: &Value| task["due"].as_str().unwrap().parse::<Timestamp>().unwrap() > soonest;
        assert_eq!(
            Vec::from_iter(listed(&site).iter().map(is_late)),
            [true, true]
        );
        assert_eq!(mock.received().len(), 1);
    }
}

#[test]
fn a_download_that_keeps_failing_ends_as_failed() {
    let mock = Mock::start(|_| respond(503, &[], b""));
    let (site, mut server, client) = start();
    queue(&client, &mock.url);
    retryable(&client);
    server.stop();
    while listed(&site)[0]["state"] == "waiting" {
        pass_time(&site);
        site.run(&["tasks", "run"]).fails(1, "503");
    }
    let task = listed(&site).remove(0);
    assert_eq!(
        (&task["state"], &task["failures"]),
        (&json!("failed"), &json!(7))
    );
    assert!(
        site.run(&["tasks", "list"])
            .ok()
            .contains("503 Service Unavailable")
    );
}

#[test]
fn a_failed_download_outlasts_a_restart_and_is_retried_by_its_owner_alone() {
    static IS_THERE: AtomicBool = AtomicBool::new(false);
    let mock = Mock::start(|_| match IS_THERE.load(Ordering::Relaxed) {
        true => respond(200, &[], &png(1)),
        false => respond(404, &[], b""),
    });
    let (site, mut server, client) = start();
    site.add_user("other", "regular");
    queue(&client, &mock.url.replace("://", "://ann:hunter2@"));
    assert_eq!(retryable(&client)["state"], "failed");
    server.stop();
    let server = site.serve(&[]);
    let (admin, other) = (
        server.root().as_user("admin"),
        server.root().as_user("other"),
    );
    let job = retryable(&admin);
    assert_eq!(job["title"], format!("Downloading {}/", mock.url));
    let retry = format!("/native/job/{}/retry", job["id"].as_str().unwrap());
    assert_eq!(other.get("/native/jobs").ok()["results"], json!([]));
    assert_eq!(other.post(&retry, json!({})).status, 404);
    IS_THERE.store(true, Ordering::Relaxed);
    admin.post(&retry, json!({})).ok();
    await_posts(&admin, 1);
    assert_eq!(
        admin.get("/api/post/1").ok()["source"],
        format!("{}/", mock.url)
    );
    assert_eq!(
        mock.received()[1].headers["authorization"],
        "Basic YW5uOmh1bnRlcjI="
    );
}

#[test]
fn two_servers_fetch_each_url_once() {
    let mock = Mock::start(|request| respond(200, &[], &png(request.target[1..].parse().unwrap())));
    let (site, _first, client) = start();
    let second = site.serve(&[]);
    let key = site.run(&["key", "add", "second"]).ok();
    let other = second
        .root()
        .with_header("Hydrus-Client-API-Access-Key", key.trim());
    for number in 0..20 {
        queue(
            [&client, &other][number % 2],
            &format!("{}/{number}", mock.url),
        );
    }
    await_posts(&client, 20);
    assert_eq!(mock.received().len(), 20);
}

#[test]
fn a_download_takes_its_name_and_time_from_the_answer_and_may_be_compressed() {
    let mock = Mock::start(|request| match request.target.as_str() {
        "/get?id=1" => {
            let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
            packed.write_all(&png(1)).unwrap();
            let headers = [
                ("Content-Encoding", "gzip"),
                ("Last-Modified", "Sun, 13 Sep 2020 12:26:40 GMT"),
                (
                    "Content-Disposition",
                    "attachment; filename=\"x.png\"; filename*=UTF-8''..%2F%E7%8C%AB.png",
                ),
            ];
            respond(200, &headers, &packed.finish().unwrap())
        }
        "/quoted" => respond(
            200,
            &[("Content-Disposition", "inline; filename=\"a; b.png\"")],
            &png(2),
        ),
        "/short" => respond(302, &[("Location", "/files/red%20kite.png?s=1")], b""),
        _ => respond(200, &[], &png(3)),
    });
    let (_site, _server, client) = start();
    for (path, name) in [
        ("/get?id=1", "猫.png"),
        ("/quoted", "a; b.png"),
        ("/short", "red kite.png"),
    ] {
        let post = client
            .post(
                "/api/posts",
                json!({"contentUrl": format!("{}{path}", mock.url), "safety": "safe"}),
            )
            .ok();
        assert_eq!(
            client.get(&format!("/native/post/{}", post["id"])).ok()["fileNames"],
            json!([name])
        );
    }
    assert_eq!(
        client.get("/get_files/file_metadata?file_id=1").ok()["metadata"][0]["time_modified"],
        1_600_000_000
    );
}
