use base64::{Engine, prelude::BASE64_URL_SAFE};
use serde_json::{Value, json};

use crate::{
    app::{ACCESS_KEY, App, MY_TAGS},
    support::{Response, png},
};

fn cbor(value: &impl serde::Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).unwrap();
    bytes
}

#[track_caller]
fn from_cbor(response: &Response) -> Value {
    assert_eq!(response.header("Content-Type"), "application/cbor");
    ciborium::from_reader(&response.body[..]).unwrap()
}

#[test]
fn every_reply_gives_the_versions() {
    let app = App::start();
    let versions = app.client.get("/api_version").ok();
    let name = format!(
        "client api/{} ({})",
        versions["version"], versions["hydrus_version"]
    );
    for path in ["/get_services", "/get_service", "/add_tags/nothing"] {
        let response = app.client.get(path);
        assert_eq!(response.json()["version"], versions["version"]);
        assert_eq!(
            [response.header("Server"), response.header("Hydrus-Server")],
            [&name; 2]
        );
    }
}

#[test]
fn a_reply_is_in_the_notation_of_the_request_unless_another_is_accepted() {
    let app = App::start();
    let hash = app.add(&png(1), &[]);
    let body = json!({"hash": hash, "notes": {"訳": "text"}, ACCESS_KEY: app.key});
    let send = |accept: &str, kind, body: &[u8]| {
        let client = app.server.root().with_header("Accept", accept);
        client.send("POST", "/add_notes/set_notes", kind, body)
    };
    let as_json = send("application/json", "application/cbor", &cbor(&body)).ok();
    assert_eq!(as_json["notes"], body["notes"]);
    assert_eq!(
        from_cbor(&send("*/*", "application/cbor", &cbor(&body))),
        as_json
    );
    let text = body.to_string();
    assert_eq!(
        from_cbor(&send(
            "application/cbor",
            "application/json",
            text.as_bytes()
        )),
        as_json
    );
    assert_eq!(
        send("*/*", "application/json; charset=utf-8", text.as_bytes()).ok(),
        as_json
    );
    assert_eq!(
        from_cbor(&send("*/*", "application/cbor", b"\xa0"))["status_code"],
        401
    );
}

#[test]
fn a_query_may_be_in_cbor() {
    let app = App::start();
    let hash = app.add(&png(1), &["cat"]);
    let encoded = |value: Value| BASE64_URL_SAFE.encode(cbor(&value));
    let query = json!({
        "cbor": 1,
        "hashes": encoded(json!([hash])),
        "file_id": 1,
        "include_notes": encoded(json!(true)),
        "include_milliseconds": encoded(json!(true)),
    });
    let reply = from_cbor(&app.get("/get_files/file_metadata", query));
    assert_eq!(reply["metadata"], json!([app.metadata(&hash)]));
}

#[test]
fn a_document_that_is_broken_too_deep_or_too_large_is_refused() {
    let app = App::start();
    let send = |kind, body: &[u8]| {
        let client = app.client.with_header("Accept", "application/json");
        client.send("POST", "/add_tags/add_tags", kind, body)
    };
    let (json, cbor) = ("application/json", "application/cbor");
    send(json, b"{\"hash\": ").fails(400, "not valid JSON");
    send(json, b"\xff\xfe").fails(400, "not valid JSON");
    send(json, b"[1]").fails(400, "not an object");
    send(json, ("[".repeat(40) + &"]".repeat(40)).as_bytes()).fails(400, "nested");
    send(json, &vec![b'['; 100_000]).fails(400, "not valid JSON");
    send(json, &vec![b' '; 9 << 20]).fails(413, "limit");
    send(cbor, &vec![0x81; 100_000]).fails(400, "nested");
    send(cbor, &vec![0xc1; 100_000]).fails(400, "The body cannot be used");
    send(cbor, b"\x9b\x7f\xff\xff\xff\xff\xff\xff\xff").fails(400, "CBOR");
    send(cbor, b"\x7b\x7f\xff\xff\xff\xff\xff\xff\xff").fails(400, "CBOR");
    send(cbor, b"\xa0\xa0").fails(400, "CBOR");
    send(cbor, &[&[0x9f][..], &vec![0; 600_000], &[0xff]].concat()).fails(400, "values");
    let nested = "[".repeat(40) + &"]".repeat(40);
    app.get("/add_tags/clean_tags", json!({"tags": nested}))
        .fails(400, "nested");
}

#[test]
fn a_parameter_that_is_wrong_is_named_and_nothing_is_done() {
    let app = App::start();
    let hash = app.add(&png(1), &[]);
    for (body, status, saying) in [
        (
            json!({"hash": hash, "dry_run": true}),
            400,
            "`dry_run` cannot be honoured",
        ),
        (
            json!({"hash": hash, "file_servcie_key": "00"}),
            400,
            "misspelt `file_service_key`",
        ),
        (json!({"hash": hash, "reason": 5}), 400, "`reason` is wrong"),
        (
            json!({"hashes": [hash, "abcd"]}),
            400,
            "`hashes[1]` is wrong",
        ),
        (json!({"hashes": []}), 400, "names no file"),
        (json!({"file_ids": [1, -1]}), 400, "`file_ids[1]` is wrong"),
        (json!({"file_ids": [1, 2]}), 404, "no post 2"),
        (
            json!({"file_ids": [1, 4_294_967_297_u64]}),
            404,
            "no post 4294967297",
        ),
        (
            json!({"hash": hash, "file_service_key": MY_TAGS}),
            400,
            "not the key of a file domain",
        ),
        (
            json!({"hash": hash, "file_service_name": "trash"}),
            400,
            "cannot be used here",
        ),
        (
            json!({"hash": hash, "file_service_name": "attic"}),
            404,
            "no service `attic`",
        ),
    ] {
        app.post("/add_files/delete_files", body)
            .fails(status, saying);
    }
    assert_eq!(app.booru.find(""), [1]);
    let with_nulls =
        json!({"hash": hash, "file_id": null, "reason": null, "file_service_name": "my files"});
    app.post("/add_files/delete_files", with_nulls).ok();
    assert_eq!(app.booru.find(""), [0; 0]);
}

#[test]
fn text_in_a_query_stays_text_even_if_it_looks_like_json() {
    let app = App::start();
    app.add(&png(1), &["2024", "true", "null"]);
    for text in ["2024", "true", "null"] {
        let query = json!({"search": text, "tag_service_name": "my tags", "ngsw-bypass": true});
        let found = app.get("/add_tags/search_tags", query).ok();
        assert_eq!(found["tags"], json!([{"value": text, "count": 1}]));
    }
}

#[test]
fn a_page_of_another_site_may_call_the_api_with_a_key() {
    let app = App::start();
    let page = app
        .server
        .root()
        .with_header("Origin", "https://hydrus.example");
    let asked = "hydrus-client-api-access-key,content-type,cache-control,ngsw-bypass";
    let preflight = page
        .with_header("Access-Control-Request-Method", "POST")
        .with_header("Access-Control-Request-Headers", asked)
        .send("OPTIONS", "/add_tags/add_tags", "", b"");
    assert_eq!(
        (
            preflight.status,
            preflight.header("Access-Control-Allow-Headers")
        ),
        (200, asked)
    );
    for (client, status) in [(page.with_header(ACCESS_KEY, &app.key), 200), (page, 401)] {
        let response = client.send("HEAD", "/verify_access_key", "", b"");
        assert_eq!(
            (
                response.status,
                response.header("Access-Control-Allow-Origin")
            ),
            (status, "*")
        );
    }
}

#[test]
fn a_wrong_method_is_refused_with_the_right_one() {
    let refusal = App::start().client.get("/add_files/delete_files?file_id=1");
    refusal.fails(405, "does not take GET");
    assert_eq!(refusal.header("Allow"), "POST");
}

#[test]
fn a_read_only_server_lets_clients_sign_in_and_read() {
    let mut app = App::start();
    let hash = app.add(&png(1), &["cat"]);
    app.server.stop();
    let server = app.site.serve(&["--read-only"]);
    let reader = crate::app::Hydrus::new(&server, &app.key);
    reader.client.get("/session_key").ok();
    assert!(reader.metadata(&hash)["pixel_hash"].is_string());
    assert_eq!(
        reader.get("/get_files/file", json!({"hash": hash})).body,
        png(1)
    );
    reader
        .post("/add_files/archive_files", json!({"hash": hash}))
        .fails(403, "read-only");
}
