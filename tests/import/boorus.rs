//! What files from several boorus and from Hydrus say of each other.

use serde_json::{Value, json};

use crate::{
    ids, import, post_of,
    support::{Site, png},
    tags,
};

/// Imports `png(seed)` with one sidecar.
fn add(site: &Site, seed: u64, ending: &str, sidecar: &str) {
    site.write(&format!("in{seed}/a.png"), png(seed));
    site.write(&format!("in{seed}/a.png.{ending}"), sidecar);
    import(site, &[&format!("in{seed}")]);
}

#[test]
fn a_creator_is_an_artist_and_a_series_a_copyright_in_the_category_that_came_first() {
    let danbooru = json!({"category": "danbooru", "tag_string_artist": "ada_lune bo", "tag_string_copyright": "north_star"});
    let files = [
        (1, "json", danbooru.to_string()),
        (
            2,
            "txt",
            "Creator:Ada Lune\nseries:north star\ncreator:cy".to_owned(),
        ),
    ];
    for (order, [who, what]) in [
        ([0, 1], ["artist", "copyright"]),
        ([1, 0], ["creator", "series"]),
    ] {
        let site = Site::new();
        for (seed, ending, sidecar) in order.map(|at| &files[at]) {
            add(&site, *seed, ending, sidecar);
        }
        for (seed, other) in [(1, "bo"), (2, "cy")] {
            assert_eq!(
                tags(&post_of(&site, &png(seed))).to_lowercase(),
                format!("{who}/ada_lune {who}/{other} {what}/north_star")
            );
        }
        for query in [
            "artist:ada_lune",
            "creator:ada_lune",
            "series:north*",
            "copyright:*",
        ] {
            assert_eq!(ids(&site.search(query)), [2, 1], "{query}");
        }
    }
}

#[test]
fn an_artist_with_a_characters_name_is_one_tag_under_either_prefix() {
    let site = Site::new();
    add(&site, 1, "txt", "character:milo\nartist:milo");
    add(&site, 2, "txt", "creator:milo");
    assert_eq!(tags(&post_of(&site, &png(2))), "artist/artist:milo");
    assert_eq!(ids(&site.search("creator:milo")), [2, 1]);
}

#[test]
fn a_parent_and_its_children_are_related_whichever_arrives_first() {
    let sidecars = [
        json!({"category": "danbooru", "id": 10, "parent_id": null}),
        json!({"category": "danbooru", "id": 11, "parent_id": 10}),
        json!({"tag_string": "a", "id": 12, "parent_id": 10}),
        json!({"category": "gelbooru", "id": "10", "parent_id": "0"}),
        json!({"category": "e621", "id": 10, "relationships": {"parent_id": 11}}),
        json!({"category": "e621", "id": 11, "relationships": {"parent_id": null}}),
    ];
    for order in [[0, 1, 2, 3, 4, 5], [5, 4, 3, 2, 1, 0]] {
        let site = Site::new();
        for at in order {
            add(&site, at, "json", &sidecars[at as usize].to_string());
        }
        let related = |post: &Value| {
            let others = post["relations"].as_array().unwrap().iter();
            let mut seeds =
                Vec::from_iter(others.map(|it| order[it["id"].as_u64().unwrap() as usize - 1]));
            seeds.sort_unstable();
            seeds
        };
        let all = [0, 1, 2, 3, 4, 5].map(|seed| related(&post_of(&site, &png(seed))));
        assert_eq!(
            all,
            [vec![1, 2], vec![0], vec![0], vec![], vec![5], vec![4]]
        );
    }
}

#[test]
fn a_relation_that_a_person_removed_does_not_come_back() {
    let site = Site::new();
    add(&site, 1, "json", r#"{"category": "danbooru", "id": 10}"#);
    add(
        &site,
        2,
        "json",
        r#"{"category": "danbooru", "id": 11, "parent_id": 10}"#,
    );
    assert_eq!(ids(&site.search("relation-count:1")), [2, 1]);
    let (_server, admin) = site.serve_with_admin();
    admin.edit("/post/2", json!({"relations": []})).ok();
    import(&site, &["in1", "in2"]);
    assert_eq!(ids(&site.search("relation-count:0")), [2, 1]);
}

#[test]
fn an_export_of_a_library_with_a_split_artist_comes_back_as_one_tag() {
    let old = Site::new();
    let (_server, admin) = old.serve_with_admin();
    for (seed, name, category) in [(1, "ada", "artist"), (2, "creator:ada", "creator")] {
        admin.upload(&png(seed), &[name]);
        admin
            .post(
                "/tag-categories",
                json!({"name": category, "color": "red", "order": 2}),
            )
            .ok();
        admin
            .edit(&format!("/tag/{name}"), json!({"category": category}))
            .ok();
    }
    old.run(&["export", "out"]).ok();
    let site = Site::new();
    import(&site, &[old.path("out").to_str().unwrap()]);
    assert_eq!(tags(&post_of(&site, &png(2))), "artist/ada");
}
