use serde_json::{Value, json};

use crate::{
    app::{App, MY_TAGS, TRASH},
    support::png,
};

fn stored(app: &App, hash: &str) -> Value {
    app.metadata(hash)["tags"][MY_TAGS]["storage_tags"].take()
}

/// `body` has the options beside the files and the actions.
fn act(app: &App, hash: &str, actions: Value, mut body: Value) {
    body["hash"] = hash.into();
    body["service_names_to_actions_to_tags"] = json!({"my tags": actions});
    app.post("/add_tags/add_tags", body).ok();
}

/// Posts with `kitten`, which implies `cat`, which implies `animal` and is also called `puss`.
fn family() -> (App, String) {
    let app = App::start();
    let kitten = app.add(&png(1), &["kitten"]);
    app.add(&png(2), &["species:cat"]);
    app.booru
        .edit("/tag/kitten", json!({"implications": ["cat"]}))
        .ok();
    app.booru
        .edit(
            "/tag/cat",
            json!({"names": ["cat", "Puss_Cat"], "implications": ["animal"]}),
        )
        .ok();
    (app, kitten)
}

#[test]
fn tags_are_cleaned_and_sorted_as_the_specification_shows() {
    let tags = json!([
        " bikini ",
        "blue    eyes",
        " character : samus aran ",
        " :)",
        "   ",
        "",
        "10",
        "11",
        "9",
        "system:wew",
        "-flower",
        "Bikini"
    ]);
    assert_eq!(
        App::start()
            .get("/add_tags/clean_tags", json!({"tags": tags}))
            .ok()["tags"],
        json!([
            "9",
            "10",
            "11",
            "::)",
            "bikini",
            "blue eyes",
            "character:samus aran",
            "flower",
            "wew"
        ])
    );
}

#[test]
fn a_client_reads_back_the_tags_that_it_wrote() {
    let app = App::start();
    let tags = [
        "::)",
        "artist:milo",
        "blue eyes",
        "blue_eyes",
        "character:milo",
        "fate/zero",
        "milo",
        "page:1",
        "re:zero",
        "strasse",
        "straße",
        "title:100% \"it\" \\ me",
        "青い桜",
    ];
    for (seed, order) in [(1, tags.to_vec()), (2, tags.into_iter().rev().collect())] {
        assert_eq!(
            stored(&app, &app.add(&png(seed), &order)),
            json!({"0": tags})
        );
    }
    assert_eq!(app.booru.get("/tag/milo").ok()["category"], "artist");
    assert_eq!(app.booru.get("/tag/milo_(default)").ok()["usages"], 2);
}

#[test]
fn a_tag_that_a_booru_client_puts_back_is_no_longer_deleted() {
    let app = App::start();
    let hash = app.add(&png(1), &["blue sky", "tree"]);
    act(
        &app,
        &hash,
        json!({"1": ["blue sky", "never there"]}),
        json!({}),
    );
    assert_eq!(
        stored(&app, &hash),
        json!({"0": ["tree"], "2": ["blue sky", "never there"]})
    );
    app.booru
        .get("/tag/never_there")
        .refused(404, "TagNotFoundError");
    app.booru
        .edit(
            "/post/1",
            json!({"tags": ["tree", "Blue_Sky", "never_there"]}),
        )
        .ok();
    assert_eq!(
        stored(&app, &hash),
        json!({"0": ["blue sky", "never there", "tree"]})
    );
}

#[test]
fn the_options_on_deletion_records_apply_to_each_tag() {
    let (app, hash) = family();
    let gently = json!({"create_new_deleted_mappings": false});
    act(
        &app,
        &hash,
        json!({"1": ["kitten", "animal", "absent"]}),
        gently,
    );
    act(&app, &hash, json!({"1": ["puss cat"]}), json!({}));
    assert_eq!(stored(&app, &hash), json!({"2": ["kitten", "species:cat"]}));
    let politely = json!({"override_previously_deleted_mappings": false});
    act(
        &app,
        &hash,
        json!({"0": ["kitten", "species:puss cat", "new"]}),
        politely,
    );
    assert_eq!(
        stored(&app, &hash),
        json!({"0": ["new"], "2": ["kitten", "species:cat"]})
    );
    act(&app, &hash, json!({"0": ["puss cat"]}), json!({}));
    assert_eq!(
        stored(&app, &hash),
        json!({"0": ["new", "species:cat"], "2": ["kitten"]})
    );
}

#[test]
fn tagging_is_all_or_nothing_and_only_a_change_enters_the_history() {
    let app = App::start();
    let hash = app.add(&png(1), &["cat"]);
    let version = app.booru.version("/post/1");
    let send = |service: &str, actions| {
        let body = json!({"hash": hash, "service_keys_to_actions_to_tags": {service: actions}});
        app.post("/add_tags/add_tags", body)
    };
    send(MY_TAGS, json!({"0": ["dog"], "2": ["pending"]})).fails(400, "only the actions 0");
    send(MY_TAGS, json!({"0": ["dog", "x".repeat(2000)]})).fails(400, "too long");
    send(&hex::encode("all known tags"), json!({"0": ["dog"]})).fails(400, "my tags");
    send(MY_TAGS, json!({"0": ["cat", " "]})).ok();
    assert_eq!(
        (stored(&app, &hash), app.booru.version("/post/1")),
        (json!({"0": ["cat"]}), version)
    );
    let history = app.booru.get("/snapshots?query=type:post").ok();
    assert_eq!(
        history["results"][0]["data"]["value"]["tags"]["added"],
        json!(["cat"])
    );
    assert_eq!(
        (&history["total"], &history["results"][0]["user"]["name"]),
        (&json!(2), &json!("admin"))
    );
}

#[test]
fn aliases_are_siblings_and_implications_are_parents() {
    let (app, kitten) = family();
    let displayed = &app.metadata(&kitten)["tags"][MY_TAGS]["display_tags"];
    assert_eq!(
        displayed,
        &json!({"0": ["animal", "kitten", "species:cat"]})
    );
    let asked = json!({"tags": ["Species:Puss Cat", "animal", "unknown"]});
    let related = app.get("/add_tags/get_siblings_and_parents", asked).ok();
    assert_eq!(
        related["tags"],
        json!({
            "species:puss cat": {MY_TAGS: {
                "ideal_tag": "species:cat", "siblings": ["species:cat", "species:puss cat"],
                "ancestors": ["animal"], "descendants": ["kitten"],
            }},
            "animal": {MY_TAGS: {
                "ideal_tag": "animal", "siblings": ["animal"],
                "ancestors": [], "descendants": ["kitten", "species:cat"],
            }},
            "unknown": {MY_TAGS: {
                "ideal_tag": "unknown", "siblings": ["unknown"], "ancestors": [], "descendants": [],
            }},
        })
    );
    app.get("/add_tags/get_siblings_and_parents", json!({"tags": [" "]}))
        .fails(400, "no tag");
}

#[test]
fn suggestions_count_by_display_type_and_file_domain() {
    let (app, kitten) = family();
    let counts = |query: Value| {
        let tags = app.get("/add_tags/search_tags", query).ok()["tags"].take();
        let count = |tag: &Value| format!("{} {}", tag["value"].as_str().unwrap(), tag["count"]);
        Vec::from_iter(tags.as_array().unwrap().iter().map(count))
    };
    assert_eq!(
        counts(json!({"search": "*"})),
        ["kitten 1", "species:cat 1"]
    );
    let displayed = json!({"search": "*", "tag_display_type": "display"});
    assert_eq!(counts(displayed), ["animal 2", "species:cat 2", "kitten 1"]);
    assert_eq!(counts(json!({"search": "-Pus"})), ["species:cat 1"]);
    assert_eq!(counts(json!({"search": ""})), [""; 0]);
    app.post("/add_files/delete_files", json!({"hash": kitten}))
        .ok();
    assert_eq!(counts(json!({"search": "*"})), ["species:cat 1"]);
    assert_eq!(
        counts(json!({"search": "*", "file_service_key": TRASH})),
        ["kitten 1"]
    );
    let wrong = json!({"search": "a", "tag_display_type": "pretty"});
    app.get("/add_tags/search_tags", wrong)
        .fails(400, "`storage` or `display`");
}

#[test]
fn favourite_tags_are_set_or_edited_and_listed_in_order() {
    let app = App::start();
    let change = |body| app.post("/add_tags/set_favourite_tags", body);
    let listed = |body| change(body).ok()["favourite_tags"].take();
    assert_eq!(
        listed(json!({"add": ["Page:10", "page:9", "a"]})),
        json!(["a", "page:9", "page:10"])
    );
    assert_eq!(
        listed(json!({"remove": ["A"]})),
        json!(["page:9", "page:10"])
    );
    assert_eq!(listed(json!({"set": []})), json!([]));
    change(json!({})).fails(400, "set");
}
