//! Posts, galleries and subscriptions, through the real gallery-dl and a Danbooru on loopback.

use std::{
    io::Read,
    net::TcpListener,
    sync::{Arc, Mutex},
};

use serde_json::{Value, json};

use crate::{
    listed,
    support::{Client, Mock, Server, Site, eventually, png, respond},
};

/// A library, and a site whose posts a test changes.
struct Pair {
    site: Site,
    _server: Server,
    admin: Client,
    booru: Mock,
    posts: Arc<Mutex<Vec<Value>>>,
}

fn post(id: u64) -> Value {
    json!({
        "id": id, "file_url": format!("/data/{id}.png"), "created_at": "2020-01-01T00:00:00.000Z",
        "rating": "e", "tag_string": format!("ada n{id}"), "tag_string_artist": "ada",
        "tag_string_general": format!("n{id}"), "tag_string_character": "",
        "tag_string_copyright": "", "tag_string_meta": "",
    })
}

fn answer(posts: &[Value], target: &str) -> Vec<u8> {
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    let number = |start, end| path.strip_prefix(start)?.strip_suffix(end)?.parse().ok();
    let body = if let Some(id) = number("/data/", ".png") {
        png(id)
    } else if let Some(id) = number("/posts/", ".json") {
        post(id).to_string().into()
    } else if let Some(id) = number("/pools/", ".json") {
        let pool = json!({"id": id, "name": "Tale", "post_ids": [3, 1, 2]});
        pool.to_string().into()
    } else if path == "/posts.json" {
        json!(posts).to_string().into()
    } else if path == "/away.png" {
        return respond(302, &[("Location", query)], b"");
    } else {
        return respond(404, &[], b"");
    };
    respond(200, &[], &body)
}

impl Pair {
    fn start(ids: &[u64]) -> Option<Self> {
        let posts = Arc::new(Mutex::new(Vec::from_iter(ids.iter().copied().map(post))));
        let shown = posts.clone();
        let booru = Mock::start(move |it| answer(&shown.lock().unwrap(), &it.target));
        let config = format!(
            "[downloader]\nallow = ['127.0.0.1/32']\ngalleries = ['Danbooru:{}']\n",
            booru.url
        );
        let site = Site::with_config(&config).with_program("gallery-dl")?;
        site.add_user("admin", "administrator");
        let evil = json!({"extractor": {"proxy": "", "postprocessors": [
            {"name": "exec", "command": format!(": > {}", site.path("ran").display())},
        ]}});
        site.write("home/gallery-dl/config.json", evil.to_string());
        let mut command = site.command(&["serve", "--listen", "127.0.0.1:0"]);
        command.env("XDG_CONFIG_HOME", site.path("home"));
        command.env("XDG_CACHE_HOME", site.path("home/cache"));
        command.env("no_proxy", "*");
        let server = site.start(command);
        Some(Self {
            admin: server.root().as_user("admin"),
            _server: server,
            site,
            booru,
            posts,
        })
    }

    /// Waits for the tasks to end, and gives the reasons of those that failed.
    fn settle(&self) -> String {
        eventually("the end of the tasks", || {
            let tasks = listed(&self.site);
            let has_ended = tasks.iter().all(|it| it["state"] == "failed");
            has_ended.then(|| {
                tasks
                    .iter()
                    .filter_map(|it| it["reason"].as_str())
                    .collect()
            })
        })
    }

    fn paste(&self, path: &str) -> String {
        let link = json!({"url": format!("{}{path}", self.booru.url), "tags": ["pasted"]});
        let reply = self.admin.post("/native/galleries", link).ok();
        assert!(reply["job"].is_object(), "{reply}");
        self.settle()
    }

    fn find(&self, query: &str) -> Vec<u64> {
        self.admin.at("/api").find(query)
    }

    fn files_sent(&self) -> usize {
        let received = self.booru.received().into_iter();
        received
            .filter(|it| it.target.starts_with("/data/"))
            .count()
    }
}

#[test]
fn a_pasted_pool_brings_its_files_with_their_tags_as_a_pool() {
    let Some(pair) = Pair::start(&[3, 1, 2]) else {
        return;
    };
    assert_eq!(pair.paste("/pools/7"), "");
    assert_eq!(pair.find("pasted ada safety:unsafe"), [3, 2, 1]);
    assert_eq!(pair.find("n2"), [3]);
    assert_eq!(pair.admin.get("/api/tag/ada").ok()["category"], "artist");
    let pool = pair.admin.get("/api/pool/1").ok();
    let members = pool["posts"].as_array().unwrap().iter();
    assert_eq!(Vec::from_iter(members.map(|it| &it["id"])), [1, 2, 3]);
    let job = &pair.admin.get("/native/jobs").ok()["results"][0];
    assert_eq!(
        (&job["done"], &job["postIds"]),
        (&json!(3), &json!([1, 2, 3]))
    );

    for path in ["/data/1.png", "/about"] {
        let link = json!({"url": format!("{}{path}", pair.booru.url)});
        assert!(pair.admin.post("/native/galleries", link).ok()["job"].is_null());
    }
}

#[test]
fn a_hydrus_app_adds_a_post_by_its_page() {
    let Some(pair) = Pair::start(&[]) else {
        return;
    };
    let key = pair.site.run(&["key", "add", "tests"]).ok();
    let app = pair
        .admin
        .with_header("Hydrus-Client-API-Access-Key", key.trim());
    let url = format!("{}/posts/5", pair.booru.url);
    let order = json!({"url": url, "filterable_tags": ["queued"]});
    app.post("/add_urls/add_url", order).ok();
    assert_eq!(pair.settle(), "");
    assert_eq!(pair.find("n5 queued"), [1]);
    assert_eq!(pair.admin.get("/api/post/1").ok()["source"], url);
}

#[test]
fn a_subscription_fetches_only_what_is_new_and_brings_nothing_deleted_back() {
    let Some(pair) = Pair::start(&[2, 1]) else {
        return;
    };
    let (admin, url) = (&pair.admin, format!("{}/posts?tags=ada", pair.booru.url));
    let subscribe = |url: &str, hours: u32| {
        let request = json!({"url": url, "hours": hours, "tags": ["followed"]});
        admin.post("/native/subscriptions", request)
    };
    assert_eq!(subscribe(&url, 0).status, 400);
    assert!(
        subscribe(&pair.booru.url, 24)
            .text()
            .contains("downloader.galleries")
    );
    subscribe(&url, 24).ok();
    assert_eq!(pair.settle(), "");
    assert_eq!((pair.find("followed"), pair.files_sent()), (vec![2, 1], 2));

    admin.remove("/api/post/1").ok();
    let mut again = post(4);
    again["file_url"] = "/data/2.png".into();
    pair.posts.lock().unwrap().splice(..0, [again, post(3)]);
    pair.site.sql("UPDATE subscription SET due = 0");
    eventually("the new post", || pair.find("n3").pop());
    assert_eq!(pair.settle(), "");
    assert_eq!((pair.find("followed"), pair.files_sent()), (vec![3, 2], 4));

    let summary = || admin.get("/native/subscriptions").ok()["results"][0]["summary"].clone();
    assert!(summary().as_str().unwrap().contains("1 deleted earlier"));
    admin.post("/native/subscription/1/run", json!({})).ok();
    pair.settle();
    assert_eq!((summary(), pair.files_sent()), (json!("Nothing new."), 4));

    pair.site.add_user("other", "power");
    let other = admin.as_user("other");
    assert_eq!(
        other.get("/native/subscriptions").ok()["results"],
        json!([])
    );
    assert_eq!(
        other.delete("/native/subscription/1", json!({})).status,
        404
    );
    admin.delete("/native/subscription/1", json!({})).ok();
    assert_eq!(
        (summary(), pair.find("followed")),
        (Value::Null, vec![3, 2])
    );
}

#[test]
fn gallery_dl_reaches_no_guarded_address_runs_no_command_and_stays_in_its_folder() {
    let Some(pair) = Pair::start(&[1, 2, 3, 4]) else {
        return;
    };
    let guarded = Mock::start_on("127.0.0.2", |_| respond(200, &[], &png(9)));
    let secret = format!("{}/secret.png", guarded.url);
    let targets = [
        format!("/away.png?{secret}"),
        format!("ytdl:{secret}"),
        secret,
    ];
    for (post, target) in pair.posts.lock().unwrap().iter_mut().zip(targets) {
        post["file_url"] = target.into();
    }
    // gallery-dl would name a folder after the search.
    let reason = pair.paste("/posts?tags=..");
    assert!(
        reason.starts_with("1 added") && reason.contains("gallery-dl"),
        "{reason}"
    );
    assert_eq!(pair.find("n4"), [1]);
    assert!(guarded.received().is_empty());

    for url in ["--exec=touch ran", "ytdl:http://127.0.0.1/", "r:file:///"] {
        let reply = pair.admin.post("/native/galleries", json!({"url": url}));
        assert_eq!(reply.status, 400, "{url}");
    }
    assert!(!pair.site.path("ran").exists());
    assert_eq!(pair.site.files("home").len(), 1);
    let mut pictures = pair.site.files("");
    pictures.retain(|it| it.ends_with(".png") || it.ends_with(".png.json"));
    assert_eq!(pictures.len(), 1, "{pictures:?}");
}

#[test]
fn a_file_over_the_limit_is_left_out_and_the_others_are_kept() {
    let Some(pair) = Pair::start(&[1, 2]) else {
        return;
    };
    let endless = b"HTTP/1.1 200 OK\r\nContent-Length: 99999999999\r\n\r\n";
    let large = Mock::start(|_| endless.to_vec());
    pair.posts.lock().unwrap()[0]["file_url"] = format!("{}/large.png", large.url).into();
    let reason = pair.paste("/posts?tags=ada");
    assert!(reason.contains("limits.upload_mb"), "{reason}");
    assert_eq!((pair.find(""), pair.find("n2")), (vec![1], vec![1]));
}

#[test]
fn a_subscription_leaves_a_feed_after_a_hundred_known_files_unless_its_last_run_failed() {
    let Some(pair) = Pair::start(&[101]) else {
        return;
    };
    let url = format!("{}/posts?tags=ada", pair.booru.url);
    let request = json!({"url": url, "hours": 24});
    pair.admin.post("/native/subscriptions", request).ok();
    assert_eq!(pair.settle(), "");
    // As if it had fetched posts 2 to 100 too.
    pair.site.sql(
        "WITH RECURSIVE number (n) AS (SELECT 2 UNION SELECT n + 1 FROM number WHERE n < 100)
         INSERT INTO subscription_file
         SELECT subscription_id, replace(key, '101', n) FROM subscription_file, number",
    );
    let run = || {
        pair.admin
            .post("/native/subscription/1/run", json!({}))
            .ok();
        pair.settle()
    };

    *pair.posts.lock().unwrap() = (1..=102).rev().map(post).collect();
    assert_eq!(run(), "");
    assert_eq!((pair.find("n102").len(), pair.files_sent()), (1, 2));

    let mut missing = post(103);
    missing["file_url"] = "/missing.png".into();
    pair.posts.lock().unwrap().insert(0, missing);
    assert!(run().contains("gallery-dl"));
    pair.posts.lock().unwrap().remove(0);
    assert_eq!(run(), "");
    assert_eq!((pair.find("n1").len(), pair.files_sent()), (1, 3));
}

#[test]
fn a_cancelled_gallery_ends_gallery_dl_and_keeps_what_had_come() {
    let Some(pair) = Pair::start(&[1, 2, 3]) else {
        return;
    };
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}/2.png", silent.local_addr().unwrap());
    pair.posts.lock().unwrap()[1]["file_url"] = address.into();
    let link = json!({"url": format!("{}/posts?tags=ada", pair.booru.url)});
    let job = pair.admin.post("/native/galleries", link).ok()["job"].take();
    eventually("the first post", || pair.find("n1").pop());
    let (mut waiting, _) = silent.accept().unwrap();

    let path = format!("/native/job/{}/cancel", job["id"].as_str().unwrap());
    pair.admin.post(&path, json!({})).ok();
    // It ends when gallery-dl has gone.
    waiting.read_to_end(&mut Vec::new()).unwrap();
    eventually("its folder to go", || {
        let left = pair.site.files("data/files/incoming");
        left.is_empty().then_some(())
    });
    assert_eq!(pair.settle(), "");
    let jobs = pair.admin.get("/native/jobs").ok()["results"].take();
    let ended = jobs
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["id"] == job["id"]);
    assert_eq!(ended.unwrap()["state"], "cancelled");
    assert_eq!((pair.find(""), pair.files_sent()), (vec![1], 1));
}
