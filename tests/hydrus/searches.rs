//! Searches by tag, their domains and their limits.

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use serde_json::{Value, json};

use crate::{
    app::{ALL_LOCAL_FILES, App, MY_FILES, MY_TAGS, TRASH},
    support::png,
};

const SEARCH: &str = "/get_files/search_files";

fn tagged() -> App {
    let app = App::start();
    app.upload(&png(1), &["cat", "blue_sky"]);
    app.upload(&png(2), &["dog", "mira_vale"]);
    app.upload(&png(3), &["animal", "bluebell", ":)"]);
    app.upload(&png(4), &[]);
    app.booru
        .post(
            "/tag-categories",
            json!({"name": "character", "color": "red"}),
        )
        .ok();
    app.booru
        .edit("/tag/mira_vale", json!({"category": "character"}))
        .ok();
    app.booru
        .edit(
            "/tag/cat",
            json!({"names": ["cat", "house_kitty"], "implications": ["animal"]}),
        )
        .ok();
    app
}

#[test]
fn tags_match_by_spelling_alias_and_implication() {
    let app = tagged();
    for (tags, expected) in [
        (json!([]), &[][..]),
        (json!([" Blue  Sky "]), &[1]),
        (json!(["character:mira vale"]), &[2]),
        (json!(["mira vale"]), &[]),
        (json!([":)"]), &[3]),
        (json!(["house kitty"]), &[1]),
        (json!(["animal"]), &[1, 3]),
        (json!(["-animal"]), &[2, 4]),
        (json!(["animal", "-cat"]), &[3]),
        (json!([["dog", "cat"], ["-dog", "system:untagged"]]), &[1]),
        (json!([[]]), &[]),
        (json!(["*"]), &[1, 2, 3]),
        (json!(["blue*"]), &[1, 3]),
        (json!(["sky*"]), &[1]),
        (json!(["ky*"]), &[]),
        (json!(["*ky"]), &[1]),
        (json!(["b*e*l"]), &[3]),
        (json!(["*kitty"]), &[1]),
        (json!(["anim*"]), &[1, 3]),
        (json!(["mira*"]), &[2]),
        (json!(["*:mira vale"]), &[2]),
        (json!(["char*:*"]), &[2]),
        (json!(["-character:*", "*"]), &[1, 3]),
        (json!(["system:number of tags = 3"]), &[1, 3]),
        (json!(["system:number of tags < 3"]), &[2, 4]),
        (json!(["-system:has tags"]), &[4]),
    ] {
        assert_eq!(app.search(tags.clone()), expected, "{tags}");
    }
    let without_tags =
        |tags: Value| app.search_with(json!({"tags": tags, "include_current_tags": false}));
    assert_eq!(
        without_tags(json!([["cat", "*", "system:has tags"]])),
        [0; 0]
    );
    assert_eq!(
        without_tags(json!(["-cat", "system:number of tags = 0"])),
        [1, 2, 3, 4]
    );
}

#[test]
fn a_file_domain_is_a_union_of_states() {
    let app = tagged();
    app.post("/add_files/delete_files", json!({"file_id": 2}))
        .ok();
    app.post(
        "/add_files/delete_files",
        json!({"file_id": 3, "file_service_key": ALL_LOCAL_FILES}),
    )
    .ok();
    let tags = json!({MY_TAGS: ["cat"]});
    app.post(
        "/add_tags/add_tags",
        json!({"hash": "ab".repeat(32), "service_keys_to_tags": tags}),
    )
    .ok();
    for (mut domain, expected) in [
        (json!({}), &[1, 4][..]),
        (json!({"file_service_key": TRASH}), &[2]),
        (json!({"file_service_name": "all local files"}), &[1, 2, 4]),
        (json!({"deleted_file_service_key": MY_FILES}), &[2, 3]),
        (
            json!({"file_service_keys": [MY_FILES], "deleted_file_service_keys": [ALL_LOCAL_FILES]}),
            &[1, 3, 4],
        ),
        (
            json!({"file_service_key": hex::encode("all known files"), "tag_service_key": MY_TAGS}),
            &[1, 2, 3, 4, 5],
        ),
    ] {
        domain["tags"] = json!(["system:everything"]);
        assert_eq!(app.search_with(domain.clone()), expected, "{domain}");
    }
}

#[test]
fn a_restricted_key_must_search_for_one_of_its_tags() {
    let app = tagged();
    let client = app.key("other", &["--allow-tag", "cat"]);
    let search = |tags: Value| client.get(SEARCH, json!({"tags": tags}));
    assert_eq!(
        search(json!(["cat", "system:inbox"])).ok()["file_ids"],
        json!([1])
    );
    for tags in [
        json!(["dog"]),
        json!(["-cat"]),
        json!([["cat", "dog"]]),
        json!(["cat*"]),
        json!(["system:cat"]),
    ] {
        search(tags).fails(403, "only cat");
    }
}

#[test]
fn a_bad_search_is_refused_with_its_cause() {
    let app = tagged();
    let nested = (0..9).fold(json!(["cat"]), |inner, _| json!([inner]));
    for (tags, saying) in [
        (json!(["system:flavour = mint"]), "no such system predicate"),
        (json!(["system:inbox please"]), "takes no `please`"),
        (json!(["system:width about"]), "needs a number"),
        (json!(["system:filesize > 5"]), "kilobyte"),
        (
            json!(["system:filetype = jpeg, cake"]),
            "`cake` is not a type of file",
        ),
        (json!(["system:hash = xyz"]), "not a hash"),
        (
            json!(["system:import time > 2011-13-40"]),
            "not in the calendar",
        ),
        (
            json!(["system:import time > 99999999 years"]),
            "beyond the calendar",
        ),
        (json!(["system:ratio is 16:0"]), "such as 16:9"),
        (json!(["system:has url matching regex ("]), "unclosed group"),
        (
            json!(["system:file service currently in heaven"]),
            "no such file service",
        ),
        (json!([["cat", "system:limit = 1"]]), "not in an OR list"),
        (json!(["--"]), "no tag in it"),
        (json!([5]), "expected a tag"),
        (nested, "at most 8 lists"),
        (json!(vec!["a"; 1001]), "at most 1000 terms"),
        (json!(vec!["system:has domain a.b"; 33]), "at most 32 terms"),
    ] {
        app.get(SEARCH, json!({"tags": tags})).fails(400, saying);
    }
    app.get(SEARCH, json!({"tags": ["cat"], "file_sort_type": 17}))
        .fails(400, "file_sort_type");
}

#[test]
fn no_jumble_of_words_breaks_a_search() {
    const STARTS: &str = "width|filesize|ratio|hash|similar to|limit|filetype|import time|viewtime in|\
        tag as number|rating for|number of|file service|has url|has domain|has note named|\
        num file relationships|no|duration|views|number of tags|";
    const WORDS: &str = "=|<|>=|≈|~=|!=|is|is not|since|0|-1|7|1,000|0.5|9223372036854775807|1e999|\
        99999999999999999999999|16:9|0:0|3/5|2011-06-04|9999-12-31|0000-01-01|9999|years|ms|gb|ago|ab|\
        md5|distance|favourites|like|media|,|tags|İ|青|\u{0}|*|_|:|(|`|duplicates|currently in|trash";
    let app = tagged();
    let (starts, words) = (
        Vec::from_iter(STARTS.split('|')),
        Vec::from_iter(WORDS.split('|')),
    );
    let (mut random, mut understood) = (StdRng::seed_from_u64(4), 0);
    for _ in 0..600 {
        let mut text = ["system:", "system:", "-system:", ""]
            .choose(&mut random)
            .unwrap()
            .to_string();
        text += starts.choose(&mut random).unwrap();
        for place in 0..random.random_range(0..5) {
            let likely = if place == 0 && random.random() {
                &words[..9]
            } else {
                &words[..]
            };
            text.extend([
                *[" ", " ", ""].choose(&mut random).unwrap(),
                *likely.choose(&mut random).unwrap(),
            ]);
        }
        let response = app.get(SEARCH, json!({"tags": [text]}));
        assert!(
            matches!(response.status, 200 | 400),
            "{text:?}: {response:?}"
        );
        understood += usize::from(response.status == 200 && text.contains("system:"));
    }
    assert!(understood > 10, "{understood}");
}
