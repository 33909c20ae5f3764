//! Snapshots, and the webhooks that carry them.

use std::sync::{
    Mutex,
    atomic::{AtomicUsize, Ordering},
    mpsc,
};

use serde_json::{Value, json};

use crate::{
    each,
    support::{Mock, Site, eventually, png, respond},
};

fn bodies(mock: &Mock, count: usize) -> Value {
    let received = eventually("webhooks", || {
        Some(mock.received()).filter(|it| it.len() >= count)
    });
    received
        .iter()
        .map(|it| serde_json::from_slice::<Value>(&it.body).unwrap())
        .collect()
}

#[test]
fn a_snapshot_holds_only_what_changed_in_its_dialects_terms() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["a"]);
    let checksum = |prefix| admin.at(prefix).get("/post/1").ok()["checksum"].take();
    let old = ["/api", "/oxibooru/api"].map(checksum);
    let note = json!({"polygon": [[0, 0], [0, 1], [0.5, 1]], "text": "x"});
    let change = json!({"version": 1, "tags": ["a"], "safety": "unsafe", "notes": [note]});
    admin
        .send_form("PUT", "/post/1", change, &[("content", &png(2))])
        .ok();
    admin.edit("/post/1", json!({"safety": "unsafe"})).ok();
    for (prefix, old) in ["/api", "/oxibooru/api"].into_iter().zip(old) {
        let page = admin.at(prefix).get("/snapshots?query=type:post").ok();
        assert_eq!(
            each(&page["results"], "/operation"),
            json!(["modified", "created"])
        );
        let expected = json!({
            "checksum": {"type": "primitive change", "old-value": old, "new-value": checksum(prefix)},
            "safety": {"type": "primitive change", "old-value": "safe", "new-value": "unsafe"},
            "notes": {"type": "list change", "added": [note], "removed": []},
        });
        assert_eq!(
            page["results"][0]["data"],
            json!({"type": "object change", "value": expected})
        );
    }
}

#[test]
fn a_tags_life_is_recorded_under_its_name_at_the_time() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin
        .post("/tags", json!({"names": ["cat"], "category": "default"}))
        .ok();
    admin.edit("/tag/cat", json!({"names": ["kitty"]})).ok();
    admin.remove("/tag/kitty").ok();
    let history = &admin.get("/snapshots").ok()["results"];
    assert_eq!(
        each(history, "/operation"),
        json!(["deleted", "modified", "created"])
    );
    assert_eq!(each(history, "/id"), json!(["kitty", "kitty", "cat"]));
    assert_eq!(
        history[1]["data"]["value"]["names"],
        json!({"type": "list change", "added": ["kitty"], "removed": ["cat"]})
    );
}

#[test]
fn a_webhook_gets_each_committed_change_in_order_and_no_other() {
    let mock = Mock::start(|_| respond(200, &[], b""));
    let site = Site::with_config(&format!("webhooks = ['{}/hook']", mock.url));
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["cat"]);
    assert_eq!(
        admin
            .edit("/post/1", json!({"tags": ["undone"], "relations": [9]}))
            .status,
        400
    );
    admin.remove("/post/1").ok();
    let mut history = admin.get("/snapshots").ok()["results"].take();
    history.as_array_mut().unwrap().reverse();
    assert_eq!(each(&history, "/id"), json!(["cat", "1", "1"]));
    assert_eq!(bodies(&mock, 3), history);
    assert_eq!(
        mock.received()[0].headers["content-type"],
        "application/json"
    );
}

#[test]
fn a_passing_failure_is_retried_and_a_refusal_is_not() {
    let calls = AtomicUsize::new(0);
    let mock = Mock::start(move |_| {
        respond(
            [503, 200, 404, 200][calls.fetch_add(1, Ordering::SeqCst)],
            &[],
            b"",
        )
    });
    let site = Site::with_config(&format!("webhooks = ['{}']", mock.url));
    let (_server, admin) = site.serve_with_admin();
    for name in ["a", "b", "c"] {
        admin
            .post("/tags", json!({"names": [name], "category": "default"}))
            .ok();
    }
    assert_eq!(each(&bodies(&mock, 4), "/id"), json!(["a", "a", "b", "c"]));
}

#[test]
fn a_webhook_that_hangs_holds_up_neither_requests_nor_other_webhooks() {
    let (release, released) = mpsc::channel::<()>();
    let released = Mutex::new(released);
    let hanging = Mock::start(move |_| {
        released.lock().unwrap().recv().ok();
        respond(200, &[], b"")
    });
    let quick = Mock::start(|_| respond(200, &[], b""));
    let site = Site::with_config(&format!("webhooks = ['{}', '{}']", hanging.url, quick.url));
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &[]);
    bodies(&hanging, 1);
    admin.upload(&png(2), &[]);
    assert_eq!(each(&bodies(&quick, 2), "/id"), json!(["1", "2"]));
    drop(release);
}
