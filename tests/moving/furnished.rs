//! A library with every kind of thing in it, and a way to compare two libraries.

use serde_json::{Value, json};

use crate::support::{Client, Server, Site, fixture, png};

/// Posts 1, 3, 4 and 5, as post 2 was deleted; pool 2, likewise.
pub fn furnished() -> (Site, Server, Client) {
    let site = Site::new();
    let (server, admin) = site.serve_with_admin();
    site.add_user("reader", "power");
    let reader = admin.as_user("reader");
    let portrait = json!({"version": 1, "avatarStyle": "manual", "email": "reader@example.com"});
    admin
        .send_form("PUT", "/user/reader", portrait, &[("avatar", &png(90))])
        .ok();
    for (route, name) in [("tag", "who"), ("tag", "unused"), ("pool", "series")] {
        admin
            .post(
                &format!("/{route}-categories"),
                json!({"name": name, "color": "#123456", "order": 7}),
            )
            .ok();
    }
    for tag in [
        json!({"names": ["animal"], "category": "default"}),
        json!({"names": ["cat", "кот"], "category": "default", "description": "*Purrs.*", "implications": ["animal"], "suggestions": ["paw"]}),
        json!({"names": ["fate/zero", "a,b"], "category": "who", "implications": ["cat", "animal"]}),
    ] {
        admin.post("/tags", tag).ok();
    }
    let note = json!({"polygon": [[0, 0], [0.25, 1], [1, 0.5]], "text": "<b>a note</b>"});
    let first = json!({"safety": "sketchy", "tags": ["cat", "100%"], "source": "https://example.com/1\na book", "description": "First", "notes": [note]});
    reader
        .send_form(
            "POST",
            "/posts",
            first,
            &[("content", &png(1)), ("thumbnail", &png(91))],
        )
        .ok();
    admin.upload(&png(2), &[]);
    admin.remove("/post/2").ok();
    let video = json!({"safety": "unsafe", "tags": ["fate/zero"], "flags": ["sound"], "relations": [1], "anonymous": true});
    admin
        .send_form(
            "POST",
            "/posts",
            video,
            &[("content", &fixture("sound.mp4"))],
        )
        .ok();
    admin.upload(&png(4), &[]);
    admin.upload(&fixture("movie.swf"), &["re:zero"]);
    admin.edit("/post/4", json!({"relations": [1, 5]})).ok();
    for (names, category, posts) in [
        (json!(["gone"]), "default", json!([])),
        (json!(["trip", "journey"]), "series", json!([4, 1, 3])),
    ] {
        admin.post("/pool", json!({"names": names, "category": category, "description": "Summer", "posts": posts})).ok();
    }
    admin.remove("/pool/1").ok();
    for (author, text) in [(&reader, "Lovely"), (&admin, "Thanks"), (&admin, "Thanks")] {
        author
            .post("/comments", json!({"postId": 1, "text": text}))
            .ok();
    }
    admin.put("/comment/1/score", json!({"score": 1})).ok();
    admin.put("/post/3/score", json!({"score": -1})).ok();
    for fan in [&admin, &reader] {
        fan.post("/post/1/favorite", json!({})).ok();
    }
    admin.post("/featured-post", json!({"id": 4})).ok();
    (site, server, admin)
}

/// All that the API shows, less the fields that are named and those that must differ.
pub fn contents(client: &Client, without: &[&str]) -> Value {
    fn strip(value: &mut Value, without: &[&str]) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| strip(item, without)),
            Value::Object(fields) => {
                fields.retain(|name, _| {
                    name != "version" && !name.ends_with("Url") && !without.contains(&name.as_str())
                });
                fields.values_mut().for_each(|field| strip(field, without));
            }
            _ => {}
        }
    }
    let lists = [
        "posts",
        "tags",
        "pools",
        "users",
        "tag-categories",
        "pool-categories",
    ];
    let mut all: Value = lists
        .into_iter()
        .map(|list| (list, client.get(&format!("/{list}")).ok()["results"].take()))
        .collect();
    strip(&mut all, without);
    all
}

#[track_caller]
pub fn assert_same(copy: &Value, original: &Value) {
    for (list, items) in original.as_object().unwrap() {
        assert_eq!(
            copy[list].as_array().unwrap().len(),
            items.as_array().unwrap().len(),
            "{list}"
        );
        for (index, item) in items.as_array().unwrap().iter().enumerate() {
            assert_eq!(&copy[list][index], item, "{list}");
        }
    }
}
