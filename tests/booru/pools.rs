use rand::{RngExt, SeedableRng, rngs::StdRng, seq::SliceRandom};
use serde_json::json;

use crate::{
    each,
    support::{Site, png},
};

#[test]
fn a_pool_has_the_order_that_it_was_last_given() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let mut ids: Vec<_> = (0..7)
        .map(|seed| admin.upload(&png(seed), &[])["id"].take())
        .collect();
    admin
        .post("/pool", json!({"names": ["trip"], "category": "default"}))
        .ok();
    let mut random = StdRng::seed_from_u64(1);
    for round in 0..40 {
        if round % 3 == 0 {
            ids.shuffle(&mut random);
        }
        let posts: Vec<_> = ids.iter().filter(|_| random.random_bool(0.7)).collect();
        let pool = admin.edit("/pool/1", json!({"posts": posts})).ok();
        assert_eq!(
            (each(&pool["posts"], "/id"), &pool["postCount"]),
            (json!(posts), &json!(posts.len()))
        );
    }
}

#[test]
fn adding_one_post_is_one_small_entry_in_the_history() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    (1..=3).for_each(|seed| drop(admin.upload(&png(seed), &[])));
    admin
        .post(
            "/pool",
            json!({"names": ["trip"], "category": "default", "posts": [2, 1]}),
        )
        .ok();
    admin.edit("/pool/1", json!({"posts": [2, 1, 3]})).ok();
    let change = &admin.get("/snapshots?limit=1").ok()["results"][0]["data"]["value"];
    assert_eq!(
        change,
        &json!({"posts": {"type": "list change", "added": [3], "removed": []}})
    );
}

#[test]
fn a_merge_appends_what_the_target_lacks_in_order() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    (1..=4).for_each(|seed| drop(admin.upload(&png(seed), &[])));
    admin
        .post(
            "/pool",
            json!({"names": ["a"], "category": "default", "posts": [3, 1]}),
        )
        .ok();
    admin
        .post(
            "/pool",
            json!({"names": ["b"], "category": "default", "posts": [4, 1, 2]}),
        )
        .ok();
    let merge = json!({"remove": 2, "removeVersion": 1, "mergeTo": 1, "mergeToVersion": 1});
    let pool = admin.post("/pool-merge", merge).ok();
    assert_eq!(
        (each(&pool["posts"], "/id"), &pool["names"]),
        (json!([3, 1, 4, 2]), &json!(["a"]))
    );
    admin.get("/pool/2").refused(404, "PoolNotFoundError");
    admin.remove("/pool/1").ok();
    assert_eq!(admin.find(""), [4, 3, 2, 1]);
}
