//! Duplicates, alternates and potential pairs, for Hydrus apps and in the web client's review.

use serde_json::{Value, json};

use crate::{
    app::{App, TRASH},
    support::{eventually, jpeg, png},
};

const POTENTIAL: u8 = 0;
const UNRELATED: u8 = 1;
const SAME: u8 = 2;
const ALTERNATE: u8 = 3;
const BETTER: u8 = 4;
const DUPLICATE: u8 = 8;

/// Posts are named by their ids, from 1.
struct Files {
    app: App,
    hashes: Vec<String>,
}

impl Files {
    fn of(files: impl IntoIterator<Item = Vec<u8>>) -> Self {
        let app = App::start();
        let hashes = files
            .into_iter()
            .map(|bytes| app.upload(&bytes, &[]))
            .collect();
        Self { app, hashes }
    }

    fn strangers(count: u64) -> Self {
        Self::of((1..=count).map(png))
    }

    fn get(&self, route: &str, parameters: Value) -> Value {
        self.app
            .get(&format!("/manage_file_relationships/{route}"), parameters)
            .ok()
    }

    fn post(&self, route: &str, body: Value) {
        self.app
            .post(&format!("/manage_file_relationships/{route}"), body)
            .ok();
    }

    fn set_with(&self, a: usize, relationship: u8, b: usize, mut pair: Value) {
        (pair["hash_a"], pair["hash_b"]) = (json!(self.hashes[a - 1]), json!(self.hashes[b - 1]));
        pair["relationship"] = relationship.into();
        self.post("set_file_relationships", json!({"relationships": [pair]}));
    }

    fn set(&self, a: usize, relationship: u8, b: usize) {
        self.set_with(
            a,
            relationship,
            b,
            json!({"do_default_content_merge": false}),
        );
    }

    fn id(&self, hash: &Value) -> usize {
        self.hashes.iter().position(|it| it == hash).unwrap() + 1
    }

    fn ids(&self, hashes: &Value) -> Vec<usize> {
        let mut ids = Vec::from_iter(hashes.as_array().unwrap().iter().map(|it| self.id(it)));
        ids.sort_unstable();
        ids
    }

    fn entry(&self, id: usize) -> Value {
        self.get("get_file_relationships", json!({"file_id": id}))["file_relationships"]
            [&self.hashes[id - 1]]
            .take()
    }

    fn relatives(&self, id: usize, kind: u8) -> Vec<usize> {
        self.ids(&self.entry(id)[kind.to_string()])
    }

    fn kings(&self, ids: impl IntoIterator<Item = usize>) -> Vec<usize> {
        ids.into_iter()
            .map(|id| self.id(&self.entry(id)["king"]))
            .collect()
    }

    fn pairs(&self, parameters: Value) -> Vec<Vec<usize>> {
        let found = self.get("get_potential_pairs", parameters);
        found["potential_duplicate_pairs"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| self.ids(it))
            .collect()
    }

    fn count(&self, parameters: Value) -> Value {
        self.get("get_potentials_count", parameters)["potential_duplicates_count"].take()
    }
}

/// 1 and 2 show one scene, as do 3 and 4, which have the very same pixels. 5 is like no other.
fn lookalikes() -> Files {
    let padded = [jpeg(2, 600, 450), vec![0; 9]].concat();
    Files::of([
        jpeg(1, 400, 300),
        jpeg(1, 200, 150),
        jpeg(2, 600, 450),
        padded,
        png(3),
    ])
}

#[test]
fn files_that_look_alike_are_a_pair_as_soon_as_anyone_asks() {
    let mut files = lookalikes();
    assert_eq!(files.pairs(json!({})), [[3, 4], [1, 2]]);
    assert_eq!(
        files.pairs(json!({"duplicate_pair_sort_type": 2, "duplicate_pair_sort_asc": true})),
        [[1, 2], [3, 4]]
    );
    assert_eq!(files.pairs(json!({"duplicate_pair_sort_type": 1, "duplicate_pair_sort_asc": true, "max_num_pairs": 1})), [[3, 4]]);
    assert_eq!(files.pairs(json!({"pixel_duplicates": 0})), [[3, 4]]);
    assert_eq!(files.pairs(json!({"pixel_duplicates": 2})), [[1, 2]]);

    files.hashes.push(files.app.upload(&jpeg(1, 320, 240), &[]));
    assert_eq!(files.relatives(1, POTENTIAL), [2, 6]);
    let cluster = json!({"group_mode": true, "duplicate_pair_sort_asc": true, "max_num_pairs": 1});
    assert_eq!(files.pairs(cluster), [[2, 6], [1, 2], [1, 6]]);
    let random = files.get(
        "get_random_potentials",
        json!({"tags_1": ["system:width = 200"]}),
    );
    let random = &random["random_potential_duplicate_hashes"];
    assert_eq!(
        (files.id(&random[0]), files.ids(random)),
        (2, vec![1, 2, 6])
    );

    files.post("remove_potentials", json!({"file_id": 1}));
    files
        .app
        .post("/add_files/delete_files", json!({"file_id": 4}))
        .ok();
    let files = Files {
        app: files.app.restart(),
        ..files
    };
    assert_eq!(files.pairs(json!({})), [[2, 6]]);
}

#[test]
fn a_short_batch_of_pairs_is_the_start_of_a_long_one() {
    let sizes = [0, 5, 9, 1, 1, 7, 3, 9, 2, 8];
    let padded = |(at, size): (u8, usize)| [png(at.into()), vec![at; 9000 * size]].concat();
    let files = Files::of((1..).zip(sizes).map(padded));
    for a in 1..10 {
        (a + 1..=10)
            .filter(|b| a * b % 4 != 0)
            .for_each(|b| files.set(a, POTENTIAL, b));
    }
    for (order, ascending) in [(0, false), (0, true), (2, false), (2, true)] {
        let batch = |most: usize| {
            files.pairs(json!({
                "duplicate_pair_sort_type": order, "duplicate_pair_sort_asc": ascending, "max_num_pairs": most,
            }))
        };
        let all = batch(100);
        assert_eq!(json!(all.len()), files.count(json!({})));
        (0..12).for_each(|most| assert_eq!(batch(most), all[..most]));
    }
}

#[test]
fn a_search_for_pairs_asks_of_one_file_of_both_or_of_each() {
    let files = lookalikes();
    let (narrow, wide) = (json!(["system:width < 300"]), json!(["system:width > 300"]));
    assert_eq!(files.count(json!({"tags_1": wide})), 2);
    assert_eq!(files.pairs(json!({"tags_1": narrow})), [[1, 2]]);
    assert_eq!(
        files.pairs(json!({"tags_1": wide, "potentials_search_type": 1})),
        [[3, 4]]
    );
    assert_eq!(
        files.pairs(json!({"tags_1": wide, "tags_2": narrow, "potentials_search_type": 2})),
        [[1, 2]]
    );
    assert_eq!(files.count(json!({"file_service_key": TRASH})), 0);
    for name in [
        "potentials_search_type",
        "pixel_duplicates",
        "duplicate_pair_sort_type",
    ] {
        let response = files.app.get(
            "/manage_file_relationships/get_potential_pairs",
            json!({name: 3}),
        );
        response.fails(400, name);
    }
}

#[test]
fn two_groups_merge_by_the_rules_for_kings() {
    let files = Files::strangers(32);
    // In each case 1 is the king of 2, and 3 of 4.
    let cases = [
        (1, BETTER, 3, [1, 1, 1, 1]),
        (2, BETTER, 3, [1, 1, 1, 1]),
        (1, BETTER, 4, [1, 1, 3, 1]),
        (2, BETTER, 4, [1, 1, 3, 1]),
        (1, SAME, 3, [1, 1, 1, 1]),
        (2, SAME, 3, [1, 1, 1, 1]),
        (1, SAME, 4, [3, 3, 3, 3]),
        (2, SAME, 4, [1, 1, 3, 1]),
    ];
    for ((a, relationship, b, kings), base) in cases.into_iter().zip((0..).step_by(4)) {
        files.set(base + 1, BETTER, base + 2);
        files.set(base + 3, BETTER, base + 4);
        files.set(base + a, relationship, base + b);
        assert_eq!(
            files.kings(base + 1..=base + 4),
            kings.map(|it| base + it),
            "{a} {relationship} {b}"
        );
    }
    files.set(3, BETTER, 1);
    assert_eq!(files.kings(1..=4), [3; 4]);
    files.post("set_kings", json!({"file_ids": [1, 4, 2]}));
    assert_eq!(files.kings(1..=4), [2; 4]);
    files.set(2, ALTERNATE, 4);
    assert_eq!(
        (files.relatives(1, DUPLICATE), files.relatives(1, ALTERNATE)),
        (vec![2, 3], vec![4])
    );
}

#[test]
fn what_is_known_of_a_file_holds_for_its_duplicates_and_alternates() {
    let files = Files::strangers(6);
    for (a, b) in [(1, 2), (2, 3), (1, 3), (2, 4), (1, 5), (2, 6)] {
        files.set(a, POTENTIAL, b);
    }
    files.set(1, BETTER, 2);
    assert_eq!(files.relatives(2, POTENTIAL), [3, 4, 5, 6]);
    files.set(4, ALTERNATE, 5);
    files.set(2, UNRELATED, 4);
    files.set(1, ALTERNATE, 3);
    assert_eq!(files.relatives(3, UNRELATED), [4, 5]);
    assert_eq!(files.relatives(5, UNRELATED), [1, 3]);
    for settled in [2, 3, 5] {
        files.set(1, POTENTIAL, settled);
    }
    files.post("set_kings", json!({"file_id": 2}));
    assert_eq!(files.pairs(json!({})), [[2, 6]]);

    files
        .app
        .post("/add_files/delete_files", json!({"file_id": 2}))
        .ok();
    let entry = files.entry(1);
    assert_eq!(
        [
            &entry["is_king"],
            &entry["king_is_on_file_domain"],
            &entry["king_is_local"]
        ],
        [false, false, true]
    );
    assert_eq!(
        (files.relatives(3, ALTERNATE), files.count(json!({}))),
        (vec![1], json!(0))
    );

    let unknown = "ab".repeat(32);
    let found = files.get("get_file_relationships", json!({"hash": unknown}));
    assert_eq!(found["file_relationships"][&unknown]["is_king"], true);
}

#[test]
fn a_content_merge_gives_the_better_file_what_the_other_has() {
    let files = Files::strangers(4);
    let (app, merge) = (&files.app, json!({"do_default_content_merge": true}));
    for id in 1..=4 {
        let change =
            json!({"tags": [format!("tag{id}")], "source": format!("https://example.com/{id}")});
        app.booru.edit(&format!("/post/{id}"), change).ok();
        app.post(
            "/add_notes/set_notes",
            json!({"file_id": id, "notes": {"story": format!("Told {id}.")}}),
        )
        .ok();
    }
    app.booru.post("/post/2/favorite", json!({})).ok();
    app.booru
        .post("/comments", json!({"postId": 2, "text": "Nice"}))
        .ok();
    app.post("/add_files/archive_files", json!({"file_id": 2}))
        .ok();
    files.set_with(1, BETTER, 2, merge.clone());
    files.set_with(3, SAME, 4, merge.clone());
    files.set_with(1, ALTERNATE, 3, merge);
    for (query, expected) in [
        ("tag1", &[1][..]),
        ("tag2 source:*/2 special:fav special:archived", &[2, 1]),
        ("comment-count:1", &[2]),
        ("tag3 tag4 source:*/3 source:*/4", &[4, 3]),
    ] {
        assert_eq!(app.booru.find(query), expected, "{query}");
    }
    let metadata = app
        .get(
            "/get_files/file_metadata",
            json!({"file_id": 1, "include_notes": true}),
        )
        .ok();
    assert_eq!(
        metadata["metadata"][0]["notes"],
        json!({"story": "Told 1.", "story (1)": "Told 2."})
    );

    files.set_with(
        3,
        UNRELATED,
        2,
        json!({"do_default_content_merge": false, "delete_a": true, "delete_b": true}),
    );
    assert_eq!(app.booru.find(""), [4, 1]);
}

#[test]
fn the_review_shows_the_nearest_pair_first_and_settles_it() {
    let files = lookalikes();
    let (booru, native) = (&files.app.booru, files.app.native());
    booru.edit("/post/4", json!({"tags": ["cat"]})).ok();
    booru
        .post(
            "/pool",
            json!({"names": ["trip"], "category": "default", "posts": [4, 5]}),
        )
        .ok();
    let page = native.get("/duplicates?limit=1").ok();
    let pair = &page["results"][0];
    assert_eq!(
        [
            &page["total"],
            &pair["posts"][0]["id"],
            &pair["posts"][1]["id"]
        ],
        [2, 3, 4]
    );
    assert!(pair["distance"].as_f64().unwrap() < 0.01);

    let settle = |first, second, verdict| {
        native.post(
            "/duplicates/verdict",
            json!({"first": first, "second": second, "verdict": verdict}),
        )
    };
    settle(3, 4, "better").ok();
    assert_eq!(booru.find("cat pool:trip"), [3]);
    assert_eq!(native.get("/trash").ok()["results"][0]["id"], 4);
    settle(3, 4, "better").refused(404, "PostNotFoundError");
    assert_eq!(settle(1, 1, "better").status, 400);
    settle(2, 1, "alternates").ok();
    assert_eq!(files.relatives(1, ALTERNATE), [2]);

    native.post("/trash/restore", json!({})).ok();
    assert_eq!(native.get("/duplicates").ok()["total"], 0);
}

#[test]
fn a_scan_is_a_job_that_examines_what_a_command_imported() {
    let app = App::start();
    app.site.write("in/a.jpg", jpeg(1, 400, 300));
    app.site.write("in/b.jpg", jpeg(1, 200, 150));
    app.site.run(&["import", "in"]).ok();
    let id = app.native().post("/duplicates/scan", json!({})).ok()["id"].take();
    let job = eventually("the scan", || {
        Some(app.native().get("/jobs").ok()["results"][0].take()).filter(|it| it["state"] == "done")
    });
    assert_eq!(
        [&job["id"], &job["text"]],
        [&id, &json!("Posts examined: 2. New pairs: 1.")]
    );
}
