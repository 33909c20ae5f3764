use base64::{Engine, prelude::BASE64_STANDARD};
use serde_json::{Value, json};

use crate::{
    Fixture,
    support::{Response, Site, png},
};

impl Fixture {
    fn import(&self, content: &[u8], mut request: Value) -> Response {
        let sent = self
            .api
            .send_form("POST", "/uploads", json!({}), &[("content", content)]);
        request["contentToken"] = sent.ok()["token"].take();
        self.native.post("/uploads", request)
    }
}

fn sidecar(path: &str, text: &str) -> Value {
    json!({"path": path, "base64": BASE64_STANDARD.encode(text)})
}

#[test]
fn a_plan_pairs_sidecars_in_natural_order_without_litter() {
    let it = Fixture::with_posts(&[]);
    let paths = [
        "a/p10.png",
        "a/p2.png.txt",
        "a/.DS_Store",
        "a/p2.png",
        "b/p2.png",
    ];
    let expected = json!([
        {"path": "a/p2.png", "sidecars": ["a/p2.png.txt"]},
        {"path": "a/p10.png", "sidecars": []},
        {"path": "b/p2.png", "sidecars": []},
    ]);
    let plan = it
        .native
        .post("/uploads/plan", json!({"paths": paths}))
        .ok();
    assert_eq!(plan["results"], expected);
}

#[test]
fn an_upload_takes_its_sidecars_folders_and_given_values() {
    let it = Fixture::with_posts(&[]);
    let request = json!({
        "path": "summer trip/a.png", "folderTags": true, "tags": ["given"], "safety": "sketchy",
        "source": "https://a.example/1",
        "sidecars": [
            sidecar("summer trip/a.png.txt", "blue sky\nrating:explicit"),
            sidecar("summer trip/a.png.json", "{broken"),
        ],
    });
    let reply = it.import(&png(1), request).ok();
    assert_eq!(reply["created"], true);
    assert_eq!(
        reply["post"]["tags"],
        json!(["blue_sky", "given", "rating:explicit", "summer_trip"])
    );
    assert_eq!(reply["post"]["safety"], "sketchy");
    assert!(
        reply["warnings"][0]
            .as_str()
            .unwrap()
            .starts_with("a.png.json")
    );
    let post = it.api.get("/post/1").ok();
    assert_eq!(post["source"], "https://a.example/1");
    assert_eq!(post["user"]["name"], "admin");
}

#[test]
fn a_known_file_gains_the_tags_and_a_trashed_one_returns() {
    let it = Fixture::with_posts(&[&["cat"], &["dog"]]);
    it.api.remove("/post/2").ok();
    let request = json!({"path": "a.png", "tags": ["new"], "anonymous": true});
    assert_eq!(it.import(&png(1), request.clone()).ok()["created"], false);
    assert_eq!(it.import(&png(2), request).ok()["created"], true);
    assert_eq!(
        (it.tags_on(1), it.tags_on(2)),
        (json!(["cat", "new"]), json!(["dog", "new"]))
    );
    assert_eq!(it.api.get("/post/2").ok()["user"], Value::Null);
}

#[test]
fn a_bad_upload_is_refused_and_adds_nothing() {
    let it = Fixture::with_posts(&[]);
    it.import(b"only text", json!({"path": "a.png"}))
        .refused(400, "InvalidPostContentError");
    let garbled = json!({"path": "a.png", "sidecars": [{"path": "a.txt", "base64": "!"}]});
    let refusal = it
        .import(&png(1), garbled)
        .refused(400, "InvalidParameterError");
    assert!(refusal.contains("a.txt"));
    let expired = it
        .native
        .post("/uploads", json!({"path": "a.png", "contentToken": "old"}));
    expired.refused(400, "MissingOrExpiredRequiredFileError");
    assert_eq!(it.native.get("/posts").ok()["total"], 0);
}

#[test]
fn an_upload_changes_no_more_than_its_sender_could_by_hand() {
    let site = Site::new();
    site.add_user("reader", "regular");
    let (server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["cat"]);
    let reader = server.api().as_user("reader");
    let token = reader
        .send_form("POST", "/uploads", json!({}), &[("content", &png(1))])
        .ok()["token"]
        .take();
    let sidecars = [sidecar("a.png.txt", "artist:cat\nnew")];
    let request =
        json!({"contentToken": token, "path": "a.png", "safety": "unsafe", "sidecars": sidecars});
    reader.at("/native").post("/uploads", request).ok();
    assert_eq!(admin.find("new safety:safe"), [1]);
    assert_eq!(admin.get("/tag/cat").ok()["category"], "default");
}
