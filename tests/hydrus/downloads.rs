//! Queued downloads, with their cookies and headers, from servers that the tests run on loopback.

use std::{
    fs,
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

use serde_json::{Value, json};

use crate::{
    app::{App, MY_TAGS, TRASH},
    support::{Mock, Site, eventually, png, respond},
};

const ADD_URL: &str = "/add_urls/add_url";

fn app() -> App {
    App::on(Site::with_config(
        "[downloader]\nallow = ['127.0.0.1/32']\n",
    ))
}

/// The newest job, once there are `count` and it has ended.
fn ended(app: &App, count: usize) -> Value {
    eventually("a download", || {
        let mut jobs = app.native().get("/jobs").ok()["results"].take();
        (jobs.as_array()?.len() == count && jobs[0]["state"] != "running").then(|| jobs[0].take())
    })
}

/// A server that never answers its first request, and gives a picture to the others.
fn stalling() -> Mock {
    let is_first = AtomicBool::new(true);
    Mock::start(move |_| {
        if is_first.swap(false, Ordering::Relaxed) {
            loop {
                thread::park();
            }
        }
        respond(200, &[], &png(1))
    })
}

#[test]
fn a_queued_url_becomes_a_tagged_post_on_its_page_unless_it_was_deleted() {
    let (app, mock) = (app(), Mock::start(|_| respond(200, &[], &png(1))));
    let url = format!("{}/a.png", mock.url);
    let tags = json!({MY_TAGS: ["Character: Mira"]});
    let order = json!({"url": url, "service_keys_to_additional_tags": tags, "filterable_tags": ["blue sky"], "destination_page_name": "kino zone"});
    assert_eq!(app.post(ADD_URL, order).ok()["normalised_url"], url);
    let job = ended(&app, 1);
    assert_eq!(
        json!([job["state"], job["text"], job["postIds"]]),
        json!(["done", "Added as post 1.", [1]])
    );
    assert_eq!(
        app.search(json!([
            "character:mira",
            "blue sky",
            format!("system:has url {url}"),
            "system:inbox"
        ])),
        [1]
    );
    let saved = app.native().get("/saved-searches").ok()["results"][0].take();
    assert_eq!(
        (
            &saved["name"],
            app.booru.find(saved["query"].as_str().unwrap())
        ),
        (&json!("kino zone"), vec![1])
    );

    app.post(
        ADD_URL,
        json!({"url": format!("{url}?again"), "filterable_tags": ["twice"]}),
    )
    .ok();
    assert_eq!(ended(&app, 2)["text"], "The file is already post 1.");
    assert_eq!(
        app.search(json!(["twice", "system:number of urls = 2"])),
        [1]
    );

    app.post("/add_files/delete_files", json!({"file_id": 1}))
        .ok();
    app.post(ADD_URL, json!({"url": url})).ok();
    assert!(
        ended(&app, 3)["text"]
            .as_str()
            .unwrap()
            .contains("deleted earlier")
    );
    assert_eq!(app.booru.find(""), [0; 0]);
}

#[test]
fn a_url_that_cannot_be_imported_says_so() {
    let (app, mock) = (app(), Mock::start(|_| respond(200, &[], b"<html>")));
    app.post(ADD_URL, json!({"url": mock.url})).ok();
    ended(&app, 1);
    let popup = &app.get("/manage_popups/get_popups", json!({})).ok()["job_statuses"][0];
    assert_eq!(popup["had_error"], true);
    assert!(
        popup["nice_string"]
            .as_str()
            .unwrap()
            .contains("not a picture or a video")
    );

    app.post(ADD_URL, json!({"url": "file:///a.png"}))
        .fails(400, "http or https");
    let to_trash = json!({"url": mock.url, "file_service_key": TRASH});
    app.post(ADD_URL, to_trash).fails(400, "my files");
    let tagged = json!({"url": mock.url, "filterable_tags": ["a"]});
    app.key("other", &["--permissions", "0"])
        .post(ADD_URL, tagged)
        .fails(403, "edit tags");
}

#[test]
fn a_cancel_ends_a_stalled_download_and_the_queue_goes_on() {
    let (app, mock) = (app(), stalling());
    app.post(
        ADD_URL,
        json!({"url": mock.url, "filterable_tags": ["first"]}),
    )
    .ok();
    app.post(
        ADD_URL,
        json!({"url": mock.url, "filterable_tags": ["second"]}),
    )
    .ok();
    eventually("the request", || mock.received().pop());
    let key = app.native().get("/jobs").ok()["results"][0]["id"].take();
    app.post(
        "/manage_popups/cancel_popup",
        json!({"job_status_key": key}),
    )
    .ok();
    assert_eq!(ended(&app, 2)["state"], "done");
    assert_eq!(app.search(json!(["second", "-first"])), [1]);
}

#[test]
fn a_download_that_a_stop_cuts_short_is_done_after_the_restart() {
    let (app, mock) = (app(), stalling());
    app.post(
        ADD_URL,
        json!({"url": mock.url, "filterable_tags": ["patient"]}),
    )
    .ok();
    eventually("the request", || mock.received().pop());
    let app = app.restart();
    ended(&app, 1);
    assert_eq!(app.search(json!(["patient"])), [1]);
}

fn set_credentials(app: &App) {
    let cookies = json!([
        ["session", "s1", "127.0.0.1", "/", null],
        ["deep", "d1", "127.0.0.1", "/private", null],
        ["stale", "x", "127.0.0.1", "/", 1_000_000],
        ["other", "o1", ".localhost", "/", 4_102_444_800u64],
    ]);
    app.post("/manage_cookies/set_cookies", json!({"cookies": cookies}))
        .ok();
    let own = json!({"X-Token": {"value": "t1"}, "Authorization": {"value": "Bearer b1"}, "dnt": {"value": "0"}, "X-Later": {"value": "1", "approved": "pending"}});
    app.post(
        "/manage_headers/set_headers",
        json!({"domain": "127.0.0.1", "headers": own}),
    )
    .ok();
    app.post(
        "/manage_headers/set_headers",
        json!({"headers": {"DNT": {"value": "1"}}}),
    )
    .ok();
    app.post(
        "/manage_headers/set_user_agent",
        json!({"user-agent": "Example/1.0"}),
    )
    .ok();
}

#[test]
fn each_hop_gets_only_its_own_hosts_cookies_and_headers_and_only_for_their_user() {
    let (app, far) = (app(), Mock::start(|_| respond(200, &[], &png(1))));
    let location = far.url.replace("127.0.0.1", "localhost");
    let near = Mock::start(move |_| respond(302, &[("Location", &location)], b""));
    set_credentials(&app);
    app.post(ADD_URL, json!({"url": format!("{}/private/a", near.url)}))
        .ok();
    assert_eq!(ended(&app, 1)["state"], "done");
    let sent = |mock: &Mock| {
        let headers = mock.received().pop().unwrap().headers;
        ["cookie", "x-token", "x-later", "dnt", "user-agent"]
            .map(|it| headers.get(it).cloned().unwrap_or_default())
    };
    assert_eq!(
        sent(&near),
        ["deep=d1; session=s1", "t1", "", "0", "Example/1.0"]
    );
    assert_eq!(sent(&far), ["other=o1", "", "", "1", "Example/1.0"]);

    app.booru
        .post("/uploads", json!({"contentUrl": near.url}))
        .ok();
    assert_eq!(sent(&near)[0], "session=s1");
    app.site.add_user("bea", "power");
    app.booru
        .as_user("bea")
        .post("/uploads", json!({"contentUrl": near.url}))
        .ok();
    assert_eq!(sent(&near)[..4], [""; 4]);
}

#[cfg(unix)]
#[test]
fn yt_dlp_gets_the_cookies_and_the_headers_that_are_no_login() {
    let (app, mock) = (app(), Mock::start(|_| respond(200, &[], b"<html>")));
    let (picture, seen) = (app.site.write("a.png", png(1)), app.site.path("seen"));
    let script = format!(
        "(echo \"$@\"; cat cookies.txt) > {}\ncp {} video.png\n",
        seen.display(),
        picture.display()
    );
    app.site.install_script("yt-dlp", &script);
    set_credentials(&app);
    app.post(ADD_URL, json!({"url": mock.url})).ok();
    assert_eq!(ended(&app, 1)["text"], "Added as post 1.");
    let seen = fs::read_to_string(seen).unwrap();
    for part in [
        "--cookies cookies.txt",
        "--add-headers X-Token:t1",
        "User-Agent:Example/1.0",
        ".localhost\tTRUE\t/\tFALSE\t4102444800\tother\to1\n",
    ] {
        assert!(seen.contains(part), "{part} is not in {seen}");
    }
    assert!(
        !seen.contains("Bearer") && !seen.contains("X-Later"),
        "{seen}"
    );
}

#[test]
fn cookies_are_listed_by_site_and_an_empty_agent_brings_back_the_usual_one() {
    let app = app();
    let kept = [
        json!(["a", "1", ".example.com", "/", null]),
        json!(["b", "2", "img.example.com", "/", 4_102_444_800u64]),
    ];
    let cookies = json!([
        kept[0],
        kept[1],
        ["c", "3", "example.com", "/", null],
        ["c", null, "example.com", "/", null],
        ["d", "4", "myexample.com", "/", null]
    ]);
    app.post("/manage_cookies/set_cookies", json!({"cookies": cookies}))
        .ok();
    assert_eq!(
        app.get(
            "/manage_cookies/get_cookies",
            json!({"domain": "www.example.com"})
        )
        .ok()["cookies"],
        json!(kept)
    );

    let agent = |name: &str| {
        app.post(
            "/manage_headers/set_user_agent",
            json!({"user-agent": name}),
        )
        .ok();
        app.get("/manage_headers/get_headers", json!({})).ok()["headers"]["User-Agent"]["value"]
            .take()
    };
    assert_eq!(
        [agent("Example/1.0"), agent("")],
        ["Example/1.0", "Mozilla/5.0 (compatible; Hydrus Client)"]
    );
}

#[test]
fn a_cookie_or_a_header_that_could_not_be_sent_is_refused() {
    let app = app();
    for (cookie, saying) in [
        (
            json!(["a", "1\r\nX: y", "example.com", "/", null]),
            "one line",
        ),
        (json!(["a", "1; b=2", "example.com", "/", null]), "`;`"),
        (
            json!(["a", "1", "https://example.com/", "/", null]),
            "not a domain",
        ),
        (json!(["a", "1", "example.com"]), "length"),
    ] {
        app.post("/manage_cookies/set_cookies", json!({"cookies": [cookie]}))
            .fails(400, saying);
    }
    for (headers, saying) in [
        (json!({"X-A": {"value": "1\nX-B: 2"}}), "one line"),
        (json!({"X A": {"value": "1"}}), "letters"),
        (
            json!({"Host": {"value": "example.org"}}),
            "downloader's own",
        ),
        (json!({"X-A": {"approved": "approved"}}), "needs a value"),
        (
            json!({"X-A": {"value": "1", "approved": "maybe"}}),
            "pending",
        ),
    ] {
        app.post("/manage_headers/set_headers", json!({"headers": headers}))
            .fails(400, saying);
    }
}
