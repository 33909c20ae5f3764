use serde_json::{Value, json};

use crate::{
    app::{App, MY_TAGS},
    support::png,
};

/// Checks that the szurubooru, oxibooru and Hydrus APIs all say this of post 1.
#[track_caller]
fn agree(app: &App, hash: &str, tags: &[(&str, &str)], sources: &[&str], favourite: bool) {
    let (names, spellings): (Vec<_>, Vec<_>) = tags.iter().copied().unzip();
    for api in ["/api", "/oxibooru/api"] {
        let post = app.booru.at(api).get("/post/1").ok();
        let tags = post["tags"].as_array().unwrap().iter();
        let mut shown = Vec::from_iter(tags.map(|tag| tag["names"][0].as_str().unwrap()));
        shown.sort_unstable();
        assert_eq!(shown, names);
        assert_eq!(
            (&post["source"], &post["ownFavorite"]),
            (&json!(sources.join("\n")), &json!(favourite))
        );
        assert_eq!(app.booru.at(api).find(&names.join(" ")), [1]);
    }
    let file = app.metadata(hash);
    assert_eq!(file["file_id"], 1);
    assert_eq!(file["tags"][MY_TAGS]["storage_tags"]["0"], json!(spellings));
    assert_eq!(file["known_urls"], json!(sources));
    assert_eq!(
        file["ratings"][hex::encode("favourites")],
        json!(favourite.then_some(true))
    );
    let found = app
        .get("/get_files/search_files", json!({"tags": spellings}))
        .ok();
    assert_eq!(found["file_ids"], json!([1]));
}

#[track_caller]
fn agree_that_it_is_trashed(app: &App, hash: &str) {
    for api in ["/api", "/oxibooru/api"] {
        assert_eq!(app.booru.at(api).get("/post/1").status, 404);
        assert_eq!(app.booru.at(api).find(""), [0; 0]);
    }
    assert_eq!(app.metadata(hash)["is_trashed"], true);
    assert_eq!(app.native().get("/trash").ok()["results"][0]["id"], 1);
}

#[test]
fn one_file_is_the_same_post_in_all_three_apis() {
    let app = App::start();
    let (szurubooru, oxibooru) = (&app.booru, app.booru.at("/oxibooru/api"));
    let (sky, mira, tree) = (
        ("blue_sky", "blue sky"),
        ("mira_vale", "character:mira vale"),
        ("old_tree", "old tree"),
    );
    let urls = ["https://a.example/1", "https://b.example/2"];

    let hash = &app.add(&png(1), &[sky.1, mira.1]);
    app.post(
        "/add_urls/associate_url",
        json!({"hash": hash, "url_to_add": urls[0]}),
    )
    .ok();
    let like =
        json!({"hash": hash, "rating_service_key": hex::encode("favourites"), "rating": true});
    app.post("/edit_ratings/set_rating", like).ok();
    app.post(
        "/add_notes/set_notes",
        json!({"hash": hash, "notes": {"story": "Once."}}),
    )
    .ok();
    agree(&app, hash, &[sky, mira], &urls[..1], true);
    let post = szurubooru.get("/post/1").ok();
    assert_eq!(
        (szurubooru.fetch(&post["contentUrl"]).body, &post["notes"]),
        (png(1), &json!([]))
    );

    let drawn = json!([{"polygon": [[0, 0], [1, 0], [1, 1]], "text": "A hat."}]);
    szurubooru
        .edit("/post/1", json!({"tags": [mira.0, tree.0], "notes": drawn}))
        .ok();
    oxibooru
        .edit("/post/1", json!({"source": urls.join("\n")}))
        .ok();
    oxibooru.delete("/post/1/favorite", json!({})).ok();
    agree(&app, hash, &[mira, tree], &urls, false);
    szurubooru.post("/post/1/favorite", json!({})).ok();

    oxibooru.remove("/post/1").ok();
    agree_that_it_is_trashed(&app, hash);
    app.post("/add_files/undelete_files", json!({"hash": hash}))
        .ok();
    agree(&app, hash, &[mira, tree], &urls, true);
    app.post("/add_files/delete_files", json!({"hash": hash}))
        .ok();
    agree_that_it_is_trashed(&app, hash);
    app.native().post("/trash/restore", json!({})).ok();
    agree(&app, hash, &[mira, tree], &urls, true);

    // Each kind of note has outlasted every edit.
    assert_eq!(app.metadata(hash)["notes"], json!({"story": "Once."}));
    app.post(
        "/add_notes/delete_notes",
        json!({"hash": hash, "note_names": ["story"]}),
    )
    .ok();
    let notes: [Value; 2] =
        [szurubooru, &oxibooru].map(|api| api.get("/post/1").ok()["notes"].take());
    assert_eq!(notes, [drawn.clone(), drawn]);
}
