//! Pages and popups, which the web client knows as saved searches and jobs.

use serde_json::{Value, json};

use crate::{
    app::{App, Hydrus},
    support::{eventually, png},
};

fn pages(app: &App) -> Vec<Value> {
    let mut notebook = app.get("/manage_pages/get_pages", json!({})).ok();
    serde_json::from_value(notebook["pages"]["pages"].take()).unwrap()
}

fn media(app: &App, key: &Value) -> Value {
    app.get(
        "/manage_pages/get_page_info",
        json!({"page_key": key, "simple": false}),
    )
    .ok()["page_info"]["media"]
        .take()
}

fn saved_query(app: &App) -> String {
    app.native().get("/saved-searches").ok()["results"][0]["query"]
        .as_str()
        .unwrap()
        .to_owned()
}

#[test]
fn a_saved_search_is_a_page_that_takes_more_files_until_it_is_refreshed() {
    let app = App::start();
    let hashes = [
        app.upload(&png(1), &["cat"]),
        app.upload(&png(2), &["cat"]),
        app.upload(&png(3), &[]),
    ];
    app.native()
        .post("/saved-searches", json!({"name": "Cats", "query": "cat"}))
        .ok();
    let key = pages(&app)[1]["page_key"].clone();
    app.post(
        "/manage_pages/add_files",
        json!({"page_key": key, "file_id": 3}),
    )
    .ok();
    app.post("/manage_pages/focus_page", json!({"page_key": key}))
        .ok();

    let app = app.restart();
    let listed = Vec::from_iter(
        pages(&app)
            .iter()
            .map(|it| json!([it["name"], it["selected"]])),
    );
    assert_eq!(listed, [json!(["files", false]), json!(["Cats", true])]);
    let expected =
        json!({"num_files": 3, "hash_ids": [2, 1, 3], "hashes": [hashes[1], hashes[0], hashes[2]]});
    assert_eq!(media(&app, &key), expected);
    assert_eq!(app.booru.find(&saved_query(&app)), [3, 2, 1]);

    app.post("/manage_pages/refresh_page", json!({"page_key": key}))
        .ok();
    assert_eq!(
        (media(&app, &key)["hash_ids"].take(), saved_query(&app)),
        (json!([2, 1]), "cat".to_owned())
    );
    app.native().delete("/saved-search/1", json!({})).ok();
    app.post("/manage_pages/focus_page", json!({"page_key": key}))
        .fails(404, "no such");
}

#[test]
fn the_first_page_is_saved_once_it_holds_files_and_keeps_them_when_renamed() {
    let app = App::start();
    (1..=3).for_each(|seed| drop(app.upload(&png(seed), &[])));
    let key = pages(&app)[0]["page_key"].clone();
    assert_eq!(
        app.native().get("/saved-searches").ok()["results"],
        json!([])
    );
    app.post(
        "/manage_pages/add_files",
        json!({"page_key": key, "file_ids": [1, 3, 1]}),
    )
    .ok();
    assert_eq!(app.booru.find(&saved_query(&app)), [3, 1]);

    app.native()
        .put(
            "/saved-search/1",
            json!({"name": "Picked", "query": saved_query(&app)}),
        )
        .ok();
    assert_eq!(
        (pages(&app).len(), &pages(&app)[0]["name"]),
        (1, &json!("Picked"))
    );
    assert_eq!(media(&app, &key)["hash_ids"], json!([1, 3]));
    app.native()
        .put(
            "/saved-search/1",
            json!({"name": "Picked", "query": "id:2"}),
        )
        .ok();
    assert_eq!(media(&app, &key)["hash_ids"], json!([2]));
}

#[test]
fn saved_searches_are_checked_and_are_their_users_own() {
    let app = App::start();
    let save = |name: &str, query: &str| {
        app.native()
            .post("/saved-searches", json!({"name": name, "query": query}))
    };
    assert_eq!(
        [save(" ", "cat").status, save("Bad", "flavour:mint").status],
        [400, 400]
    );
    assert_eq!(
        save(" Cats ", "cat").ok(),
        json!({"id": 1, "name": "Cats", "query": "cat"})
    );
    app.site.add_user("bea", "regular");
    let bea = app.native().as_user("bea");
    assert_eq!(bea.get("/saved-searches").ok()["results"], json!([]));
    assert_eq!(bea.delete("/saved-search/1", json!({})).status, 404);
}

fn add_popup(app: &App, popup: Value) -> Value {
    app.post("/manage_popups/add_popup", popup).ok()["job_status"].take()
}

fn popups(app: &App) -> Value {
    app.get("/manage_popups/get_popups", json!({})).ok()["job_statuses"].take()
}

#[test]
fn a_popup_is_a_job_that_the_web_client_can_cancel_and_then_dismiss() {
    let app = App::start();
    let hash = app.upload(&png(1), &[]);
    let popup = json!({"status_title": "Sync", "status_text_1": "one", "popup_gauge_1": [1, 4], "is_cancellable": true, "files_label": "new", "hash": hash});
    let key = add_popup(&app, popup)["key"].take();
    let change = json!({"job_status_key": key, "status_text_1": null, "status_text_2": "two"});
    assert_eq!(
        app.post("/manage_popups/update_popup", change).ok()["job_status"]["nice_string"],
        "Sync\ntwo"
    );
    let mut job = app.native().get("/jobs").ok()["results"][0].take();
    assert!(job["creationTime"].take().is_string());
    let expected = json!({"id": key, "title": "Sync", "text": "two", "state": "running", "done": 1, "total": 4, "cancellable": true, "postIds": [1], "creationTime": null});
    assert_eq!(job, expected);

    let path = format!("/job/{}", key.as_str().unwrap());
    assert_eq!(app.native().delete(&path, json!({})).status, 400);
    app.native().post(&format!("{path}/cancel"), json!({})).ok();
    let popup = &popups(&app)[0];
    assert_eq!(
        [
            &popup["is_cancelled"],
            &popup["is_done"],
            &popup["is_cancellable"]
        ],
        [true, true, false]
    );
    app.native().delete(&path, json!({})).ok();
    assert_eq!(popups(&app), json!([]));
    app.post(
        "/manage_popups/finish_popup",
        json!({"job_status_key": key}),
    )
    .fails(400, "no job");
}

#[test]
fn a_finished_popup_lingers_for_as_long_as_was_asked() {
    let app = App::start();
    for seconds in [0, 1, 3600] {
        let key = add_popup(
            &app,
            json!({"status_text_1": seconds.to_string(), "is_pausable": true}),
        )["key"]
            .take();
        app.post(
            "/manage_popups/cancel_popup",
            json!({"job_status_key": key}),
        )
        .ok();
        app.post(
            "/manage_popups/finish_and_dismiss_popup",
            json!({"job_status_key": key, "seconds": seconds}),
        )
        .ok();
    }
    let left = eventually("two popups to go", || {
        Some(popups(&app)).filter(|it| it[1].is_null())
    });
    assert_eq!(
        json!([
            left[0]["status_text_1"],
            left[0]["is_done"],
            left[0]["is_cancelled"]
        ]),
        json!(["3600", true, false])
    );
}

#[test]
fn mergeable_popups_with_one_label_pool_their_files() {
    let app = App::start();
    let hashes = [app.upload(&png(1), &[]), "ab".repeat(32)];
    for (label, hash) in [
        ("new", &hashes[0]),
        ("other", &hashes[0]),
        ("new", &hashes[1]),
    ] {
        add_popup(
            &app,
            json!({"files_label": label, "hash": hash, "attached_files_mergable": true}),
        );
    }
    let files = Vec::from_iter(
        popups(&app)
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["files"].clone()),
    );
    assert_eq!(
        files,
        [
            json!({"label": "new", "hashes": hashes}),
            json!({"label": "other", "hashes": [hashes[0]]})
        ]
    );
    app.post("/manage_popups/add_popup", json!({"file_id": 1}))
        .fails(400, "files_label");
}

#[test]
fn popups_are_bounded_and_are_seen_by_their_user_and_by_administrators() {
    let app = App::start();
    app.site.add_user("bea", "regular");
    let bea = app.key("other", &["--user", "bea"]);
    let key = add_popup(&app, json!({"is_cancellable": true}))["key"].take();
    for _ in 0..210 {
        bea.post(
            "/manage_popups/add_popup",
            json!({"status_text_1": "Hello"}),
        )
        .ok();
    }
    let count = |client: &Hydrus, parameters| {
        client.get("/manage_popups/get_popups", parameters).ok()["job_statuses"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(
        [
            count(&app, json!({})),
            count(&bea, json!({})),
            count(&bea, json!({"only_in_view": true}))
        ],
        [200, 199, 10]
    );
    bea.post(
        "/manage_popups/cancel_popup",
        json!({"job_status_key": key}),
    )
    .fails(400, "no job");
    bea.post(
        "/manage_popups/add_popup",
        json!({"status_text_1": "a".repeat(70_000)}),
    )
    .fails(400, "at most");
}
