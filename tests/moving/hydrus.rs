//! Pulling through the Hydrus Client API.

use serde_json::{Value, json};
use sha2::Digest;

use crate::{
    counts,
    support::{Client, Mock, Run, Server, Site, encode, jpeg, png, respond},
};

const MY_TAGS: &str = "6c6f63616c2074616773";

/// A library with an administrator, served, and a key for it.
fn hydrus_site() -> (Site, Server, Client, String) {
    let site = Site::new();
    let (server, _) = site.serve_with_admin();
    let key = site.run(&["key", "add", "all"]).ok().trim().to_owned();
    let hydrus = server
        .root()
        .with_header("Hydrus-Client-API-Access-Key", &key);
    (site, server, hydrus, key)
}

fn pull(site: &Site, key: &str, arguments: &[&str]) -> Run {
    site.run_with_input(&[&["pull", "--sign-in"], arguments].concat(), key)
}

fn service_key(hydrus: &Client, name: &str) -> String {
    let service = hydrus
        .get(&format!("/get_service?service_name={name}"))
        .ok();
    service["service"]["service_key"]
        .as_str()
        .unwrap()
        .to_owned()
}

/// All that Hydrus says of the files, with ratings by the names of their services.
fn described(hydrus: &Client, hashes: &[Value]) -> Value {
    let list = encode(&json!(hashes).to_string());
    let mut reply = hydrus
        .get(&format!(
            "/get_files/file_metadata?hashes={list}&include_notes=true&include_milliseconds=true"
        ))
        .ok();
    let services = reply["services"].take();
    for file in reply["metadata"].as_array_mut().unwrap() {
        let ratings = file["ratings"].as_object().unwrap().iter();
        file["ratings"] = ratings
            .map(|(key, value)| (services[key]["name"].as_str().unwrap(), value.clone()))
            .collect();
        file["file_id"] = Value::Null;
    }
    let mut relatives = hydrus
        .get(&format!(
            "/manage_file_relationships/get_file_relationships?hashes={list}"
        ))
        .ok();
    let family = encode(r#"["cat", "character:mira vale", "blue_bird"]"#);
    let mut tags = hydrus
        .get(&format!("/add_tags/get_siblings_and_parents?tags={family}"))
        .ok();
    json!([
        reply["metadata"],
        relatives["file_relationships"].take(),
        tags["tags"].take()
    ])
}

#[test]
fn everything_comes_over_and_reads_back_the_same() {
    let (_source, server, hydrus, key) = hydrus_site();
    let admin = server.api().as_user("admin");
    let files = [jpeg(1, 200, 150), jpeg(1, 100, 75), png(3), png(4), png(5)];
    let hashes = files.map(|bytes| {
        hydrus
            .send(
                "POST",
                "/add_files/add_file",
                "application/octet-stream",
                &bytes,
            )
            .ok()["hash"]
            .take()
    });
    let [a, b, c, d, trashed] = &hashes;
    for (name, kind, stars) in [
        ("quality", "numerical", json!(5)),
        ("views", "counter", Value::Null),
    ] {
        admin
            .at("/native")
            .post(
                "/rating-services",
                json!({"name": name, "kind": kind, "maxStars": stars}),
            )
            .ok();
    }
    let rating = |hash: &Value, name, value: Value| json!({"hash": hash, "rating_service_key": service_key(&hydrus, name), "rating": value});
    let relation = |a: &Value, b: &Value, kind| json!({"hash_a": a, "hash_b": b, "relationship": kind, "do_default_content_merge": false});
    for (route, body) in [
        (
            "add_tags/add_tags",
            json!({"hash": a, "service_keys_to_tags": {MY_TAGS: ["cat", "character:mira vale", "blue_bird", "page:1", ":)"]}}),
        ),
        (
            "add_urls/associate_url",
            json!({"hash": a, "urls_to_add": ["https://example.com/1", "https://example.org/2"]}),
        ),
        (
            "add_notes/set_notes",
            json!({"hash": b, "notes": {"story": "Once\nupon a time"}}),
        ),
        ("add_files/archive_files", json!({"hashes": [a, c]})),
        ("add_files/delete_files", json!({"hash": trashed})),
        (
            "edit_ratings/set_rating",
            rating(a, "favourites", json!(true)),
        ),
        (
            "edit_ratings/set_rating",
            rating(b, "favourites", json!(false)),
        ),
        ("edit_ratings/set_rating", rating(a, "quality", json!(4))),
        ("edit_ratings/set_rating", rating(c, "views", json!(12))),
        (
            "edit_times/set_time",
            json!({"hash": a, "timestamp_type": 0, "domain": "example.com", "timestamp_ms": 1_500_000_000_123_u64}),
        ),
        (
            "edit_times/set_time",
            json!({"hash": b, "timestamp_type": 1, "timestamp": 1_400_000_000}),
        ),
        (
            "edit_times/increment_file_viewtime",
            json!({"hash": c, "canvas_type": 0, "views": 2, "viewtime": 1.5}),
        ),
        (
            "manage_file_relationships/set_file_relationships",
            json!({"relationships": [relation(b, a, 4), relation(b, c, 3), relation(b, d, 1)]}),
        ),
    ] {
        hydrus.post(&format!("/{route}"), body).ok();
    }
    admin
        .edit(
            "/tag/cat",
            json!({"names": ["cat", "kitty"], "implications": ["mammal"]}),
        )
        .ok();
    admin
        .edit("/tag/mammal", json!({"implications": ["animal"]}))
        .ok();

    let (site, copy_server, copy, _) = hydrus_site();
    let run = pull(&site, &key, &[&server.url]);
    assert!(
        run.stderr.contains("Left out: 1 files in Hydrus's trash"),
        "{run:#?}"
    );
    let stdout = run.ok();
    assert!(
        stdout.contains("Pulling from Hydrus") && counts(&stdout, "posts") == "4 4 0 0 4",
        "{stdout}"
    );
    let original = described(&hydrus, &hashes[..4]);
    assert_eq!(described(&copy, &hashes[..4]), original);
    let cat = copy_server.api().get("/tag/kitty").ok();
    assert_eq!(
        (&cat["names"], cat["implications"].as_array().unwrap().len()),
        (&json!(["cat", "kitty"]), 1)
    );

    assert_eq!(
        counts(&pull(&site, &key, &[&server.url]).ok(), "posts"),
        "4 0 4 0 4"
    );
    assert_eq!(described(&copy, &hashes[..4]), original);
    let few = Site::new();
    let run = pull(&few, &key, &[&server.url, "animal, system:archive"]);
    run.fails(1, "needs a user. Run `pocketbooru user add NAME`");
    assert_eq!(counts(&run.stdout, "posts"), "1 1 0 0 1");
}

/// What only a real Hydrus has: a tag repository, other likes, an RTF file, and storage under a sibling.
#[test]
fn other_services_and_types_are_taken_by_option_or_named() {
    let hash = hex::encode(sha2::Sha256::digest(png(1)));
    let mock = Mock::start(move |request| {
        let family = |ideal: &str, siblings: Value| json!({"ideal_tag": ideal, "siblings": siblings, "ancestors": [], "descendants": []});
        let reply = match request.target.split('?').next().unwrap() {
            "/api_version" => json!({"version": 80, "hydrus_version": 682}),
            "/verify_access_key" => json!({}),
            "/get_services" => json!({"services": {
                "01": {"name": "my tags", "type": 5}, "02": {"name": "public tags", "type": 0}, "03": {"name": "keep", "type": 7},
            }}),
            "/get_files/search_files" => json!({"file_ids": [7, 8]}),
            "/get_files/file_metadata" => json!({"metadata": [
                {"file_id": 7, "hash": hash, "mime": "image/png", "ratings": {"03": true},
                 "tags": {"01": {"storage_tags": {"0": ["samus"], "2": ["removed"]}}, "02": {"storage_tags": {"0": ["shared"]}}}},
                {"file_id": 8, "hash": "ab", "mime": "application/rtf"},
            ]}),
            "/add_tags/get_siblings_and_parents" => {
                json!({"tags": {"samus": {"01": family("character:samus aran", json!(["samus", "character:samus aran"]))}}})
            }
            "/get_files/file" => return respond(200, &[], &png(1)),
            "/manage_file_relationships/get_file_relationships" => {
                json!({"file_relationships": {}})
            }
            _ => return respond(404, &[], b""),
        };
        respond(200, &[], reply.to_string().as_bytes())
    });
    let (site, _server, copy, _) = hydrus_site();
    let tags = || {
        site.search("")[0]["tags"]
            .as_array()
            .unwrap()
            .iter()
            .map(|tag| tag["names"].clone())
            .collect::<Vec<_>>()
    };
    let run = site.run_with_input(&["pull", &mock.url], "0123");
    for left_out in ["the tags of `public tags`", "post 8. It is application/rtf"] {
        assert!(
            run.stderr.contains(&format!("Left out: {left_out}")),
            "{run:#?}"
        );
    }
    assert_eq!(
        (counts(&run.ok(), "posts"), tags()),
        ("2 1 0 1 1".to_owned(), vec![json!(["samus_aran", "samus"])])
    );
    assert_eq!(
        copy.get("/get_files/file_metadata?file_id=1").ok()["metadata"][0]["ratings"]
            [service_key(&copy, "keep")],
        1
    );

    pull(&site, "0123", &[&mock.url, "--tag-service", "absent"])
        .fails(1, "It has: my tags, public tags");
    pull(&site, "0123", &[&mock.url, "--tag-service", "public tags"]).ok();
    assert_eq!(tags(), [json!(["shared"]), json!(["samus_aran", "samus"])]);
    assert_eq!(
        mock.received()
            .iter()
            .filter(|request| request.target.starts_with("/get_files/file?"))
            .count(),
        1
    );
}

#[test]
fn a_tag_that_only_shares_a_word_with_a_sibling_stays_its_own() {
    let (_source, server, hydrus, key) = hydrus_site();
    let hash = hydrus
        .send(
            "POST",
            "/add_files/add_file",
            "application/octet-stream",
            &png(1),
        )
        .ok()["hash"]
        .take();
    hydrus
        .post(
            "/add_tags/add_tags",
            json!({"hash": hash, "service_keys_to_tags": {MY_TAGS: ["rose"]}}),
        )
        .ok();
    let (site, copy_server, _, _) = hydrus_site();
    let admin = copy_server.api().as_user("admin");
    admin
        .post(
            "/tag-categories",
            json!({"name": "character", "color": "green"}),
        )
        .ok();
    admin
        .post(
            "/tags",
            json!({"names": ["rose_quartz", "rose"], "category": "character"}),
        )
        .ok();
    pull(&site, &key, &[&server.url]).ok();
    assert_eq!(
        site.search("")[0]["tags"][0]["names"],
        json!(["rose_(default)"])
    );
}
