//! What all routes share: fields, paging, dialects, CORS and leniency.

use serde_json::{Value, json};

use crate::{
    each,
    support::{Site, png},
};

#[test]
fn each_field_alone_is_what_it_is_among_all() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["cat"]);
    admin.upload(&png(2), &[]);
    let note = json!({"polygon": [[0, 0], [0, 1], [1, 1]], "text": "x"});
    admin
        .edit(
            "/post/1",
            json!({"relations": [2], "notes": [note], "source": "a\nb"}),
        )
        .ok();
    admin
        .post(
            "/pool",
            json!({"names": ["trip"], "category": "default", "posts": [1]}),
        )
        .ok();
    admin
        .post("/comments", json!({"postId": 1, "text": "x"}))
        .ok();
    admin.put("/post/1/score", json!({"score": 1})).ok();
    admin.post("/post/1/favorite", json!({})).ok();
    admin.post("/featured-post", json!({"id": 1})).ok();
    for path in [
        "/post/1",
        "/tag/cat",
        "/pool/1",
        "/comment/1",
        "/user/admin",
        "/tag-category/default",
    ] {
        for (name, value) in admin.get(path).ok().as_object().unwrap() {
            assert_eq!(
                admin.get(&format!("{path}?fields={name}")).ok(),
                json!({name: value})
            );
        }
    }
}

#[test]
fn the_dialects_differ_in_versions_checksums_and_empty_text() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let szurubooru = admin.upload(&png(1), &[]);
    let oxibooru = admin.at("/oxibooru/api").get("/post/1").ok();
    let pick = |post: &Value| {
        json!([
            post["version"],
            post["lastEditTime"],
            post["source"],
            post["checksum"].as_str().unwrap().len()
        ])
    };
    let created = &szurubooru["creationTime"];
    assert_eq!(pick(&szurubooru), json!([1, null, null, 40]));
    assert_eq!(pick(&oxibooru), json!([created, created, "", 64]));
    assert_eq!(
        oxibooru["checksum"],
        blake3::hash(&png(1)).to_hex().as_str()
    );

    admin.edit("/post/1", json!({"source": "x"})).ok();
    let stale = json!({"version": created, "source": "y"});
    admin
        .at("/oxibooru/api")
        .put("/post/1", stale)
        .refused(409, "ResourceModified");
    let privileges = &admin.at("/oxibooru/api").get("/info").ok()["config"]["privileges"];
    assert_eq!(
        json!([
            privileges["tag_category_edit_name"],
            privileges["user_edit_self_pass"]
        ]),
        json!(["moderator", "regular"])
    );
}

#[test]
fn pages_are_asked_for_in_either_form() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    (1..=5).for_each(|seed| drop(admin.upload(&png(seed), &[])));
    let page = |query: &str| admin.get(&format!("/posts/?fields=id&{query}")).ok();
    let results = json!([{"id": 3}, {"id": 2}]);
    assert_eq!(
        page("offset=2&limit=2"),
        json!({"query": "", "offset": 2, "limit": 2, "total": 5, "results": results})
    );
    assert_eq!(
        page("page=2&pageSize=2"),
        json!({"query": "", "offset": 2, "limit": 2, "page": 2, "pageSize": 2, "total": 5, "results": results})
    );
    assert_eq!(
        json!([page("")["limit"], page("limit=99999999999")["limit"]]),
        json!([100, 1000])
    );
    assert_eq!(
        each(&page("query=id-min:2+id-max:3")["results"], "/id"),
        json!([3, 2])
    );
    assert_eq!(
        page("offset=4294967295&page=4294967295")["results"],
        json!([])
    );
}

#[test]
fn a_page_on_any_site_may_call_the_api_and_read_its_errors() {
    let site = Site::new();
    let server = site.serve(&[]);
    let page = server.api().with_header("Origin", "https://example.com");
    let preflight = page
        .with_header("Access-Control-Request-Method", "PUT")
        .with_header(
            "Access-Control-Request-Headers",
            "authorization,content-type",
        )
        .send("OPTIONS", "/post/1", "", b"");
    let allowed = ["origin", "methods", "headers", "credentials"]
        .map(|it| preflight.header(&format!("access-control-allow-{it}")));
    assert_eq!(
        (preflight.status, allowed),
        (200, ["*", "PUT", "authorization,content-type", ""])
    );
    let refusal = page.get("/posts");
    assert_eq!(
        (
            refusal.status,
            refusal.header("access-control-allow-origin")
        ),
        (403, "*")
    );
}

#[test]
fn forms_and_values_are_read_as_leniently_as_szurubooru_reads_them() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let part = |name: &str, bytes: &[u8]| {
        [
            format!("--b\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n").as_bytes(),
            bytes,
            b"\r\n",
        ]
        .concat()
    };
    let form = [
        part("content", &png(1)),
        part("metadata", br#"{"safety": "sketchy", "tags": "a,b"}"#),
        b"--b--".to_vec(),
    ];
    let post = admin
        .send(
            "POST",
            "/posts/",
            "multipart/form-data; boundary=b",
            &form.concat(),
        )
        .ok();
    assert_eq!(
        (each(&post["tags"], "/names/0"), &post["safety"]),
        (json!(["a", "b"]), &json!("sketchy"))
    );
    admin.upload(&png(2), &[]);
    let edited = admin
        .send(
            "PUT",
            "/post/1/",
            "",
            "\u{feff}{\"version\": \"1\", \"relations\": [\"2\"]}".as_bytes(),
        )
        .ok();
    assert_eq!(edited["relationCount"], 1);
    assert_eq!(
        admin.send("DELETE", "/post/1?version=2", "", b"").ok(),
        json!({})
    );
}
