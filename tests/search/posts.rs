use serde_json::json;

use crate::{
    assert_finds,
    support::{Client, Server, Site, encode, fixture, jpeg, png},
};

/// Five posts, each unlike the others in most ways, and a client of `admin`.
fn furnished() -> (Site, Server, Client) {
    let site = Site::new();
    site.add_user("Bea", "power");
    let (server, admin) = site.serve_with_admin();
    let bea = server.api().as_user("Bea");
    admin.upload(&png(1), &["cat", "sea"]);
    bea.upload(&jpeg(2, 320, 180), &["dog", "sea", "milo"]);
    admin.upload(&jpeg(3, 100, 400), &["cat"]);
    admin.upload(&fixture("sound.mp4"), &[]);
    let anonymous = json!({"tags": ["dog"], "safety": "unsafe", "anonymous": true});
    admin
        .send_form("POST", "/posts", anonymous, &[("content", &png(5))])
        .ok();

    admin
        .post(
            "/tag-categories",
            json!({"name": "character", "color": "red"}),
        )
        .ok();
    admin
        .edit("/tag/milo", json!({"category": "character"}))
        .ok();
    admin
        .edit(
            "/tag/cat",
            json!({"names": ["cat", "Kitty"], "implications": ["animal"]}),
        )
        .ok();
    let note = json!({"polygon": [[0, 0], [1, 0], [1, 1]], "text": "Good morning, harbour"});
    let first = json!({"notes": [note], "source": "https://example.com/a", "relations": [2, 3]});
    admin.edit("/post/1", first).ok();
    admin
        .edit(
            "/post/2",
            json!({"safety": "sketchy", "description": "Закат у моря"}),
        )
        .ok();
    for (client, post, score) in [(&admin, 2, 1), (&bea, 2, 1), (&admin, 3, -1)] {
        client
            .put(&format!("/post/{post}/score"), json!({"score": score}))
            .ok();
    }
    bea.post("/post/3/favorite", json!({})).ok();
    admin.post("/post/1/favorite", json!({})).ok();
    bea.post("/comments", json!({"postId": 1, "text": "Nice"}))
        .ok();
    admin.post("/featured-post", json!({"id": 2})).ok();
    admin
        .post(
            "/pool",
            json!({"names": ["trip"], "category": "default", "posts": [3, 5, 1]}),
        )
        .ok();
    (site, server, admin)
}

#[test]
fn every_key_finds_its_posts() {
    let (_site, _server, admin) = furnished();
    assert_finds(
        &admin,
        &[
            ("*", &[5, 4, 3, 2, 1]),
            ("KITTY", &[3, 1]),
            ("animal -sea", &[3]),
            ("tag:*", &[5, 3, 2, 1]),
            ("*ilo,anim*", &[3, 2, 1]),
            ("absent1,absent2", &[]),
            ("( cat sea ) or milo", &[2, 1]),
            ("~cat ~dog sea", &[2, 1]),
            ("category:character", &[2]),
            ("tag-category:char*", &[2]),
            ("id:1,4..", &[5, 4, 1]),
            ("rating:questionable,unsafe", &[5, 2]),
            ("type:webm", &[4]),
            ("format:webm", &[]),
            ("type:png", &[5, 1]),
            ("flag:sound", &[4]),
            ("score-min:2", &[2]),
            ("score:<0", &[3]),
            ("file-size:1mb..", &[]),
            ("file-size:..1mb", &[5, 4, 3, 2, 1]),
            ("type:image width:>64", &[3, 2]),
            ("image-height:400", &[3]),
            ("area:40000", &[3]),
            ("type:image ar:16:9", &[2]),
            ("duration:>0", &[4]),
            ("date:yesterday..", &[5, 4, 3, 2, 1]),
            ("creation-time:..2001", &[]),
            ("taken:1900..", &[]),
            ("edit-date:2001.. id:1,4", &[1]),
            ("comment-date:yesterday..", &[1]),
            ("fav-time:yesterday..", &[3, 1]),
            ("feature-date:yesterday..", &[2]),
            ("uploader:b*", &[2]),
            ("submit:", &[5]),
            ("comment:bea", &[1]),
            ("fav:bea", &[3]),
            ("pool:1", &[5, 3, 1]),
            ("-pool:trip", &[4, 2]),
            ("pool-category:default", &[5, 3, 1]),
            ("source:EXAMPLE.com", &[1]),
            ("description:*ЗАКАТ*", &[2]),
            ("description:закат", &[]),
            ("note-text:*\"morning, h\"*", &[1]),
            ("note-text:*NEAR(\\\"a%_*", &[]),
            ("tag-count:0,3", &[4, 2]),
            ("comment-count:0", &[5, 4, 3, 2]),
            ("fav-count:1", &[3, 1]),
            ("note-count:1", &[1]),
            ("relation-count:1", &[3, 2]),
            ("feature-count:1..", &[2]),
            ("pool-count:0", &[4, 2]),
            ("special:liked id:2..", &[2]),
            ("special:disliked", &[3]),
            ("special:fav", &[1]),
            ("special:tumbleweed", &[5, 4]),
            ("special:inbox special:archived", &[]),
            ("special:inbox,archived", &[5, 4, 3, 2, 1]),
        ],
    );
}

#[test]
fn either_dialect_finds_a_post_by_any_of_its_hashes() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let post = admin.upload(&png(1), &[]);
    admin.upload(&png(2), &[]);
    let oxibooru = admin.at("/oxibooru/api");
    let blake3 = &oxibooru.get("/post/1").ok()["checksum"];
    for (key, hash, found) in [
        ("content-checksum", &post["checksum"], &[1][..]),
        ("content-checksum", blake3, &[1]),
        ("sha1", &post["checksum"], &[1]),
        ("md5", &post["checksumMD5"], &[1]),
        ("md5", &post["checksum"], &[]),
    ] {
        let query = format!("{key}:{}", hash.as_str().unwrap().to_uppercase());
        assert_finds(&admin, &[(&query, found)]);
        assert_finds(&oxibooru, &[(&query, found)]);
    }
}

#[test]
fn every_sort_orders_its_posts() {
    let (_site, _server, admin) = furnished();
    assert_finds(
        &admin,
        &[
            ("-sort:id", &[1, 2, 3, 4, 5]),
            ("order:date,asc", &[1, 2, 3, 4, 5]),
            ("sort:score id:2..", &[2, 5, 4, 3]),
            ("sort:score,asc id:2.. -sort:id", &[3, 4, 5, 2]),
            ("type:image sort:width", &[2, 3, 5, 1]),
            ("type:image sort:height", &[3, 2, 5, 1]),
            ("type:image sort:area,asc", &[5, 1, 3, 2]),
            ("type:image sort:ar", &[2, 5, 1, 3]),
            ("sort:duration,asc", &[4, 5, 3, 2, 1]),
            ("sort:edit-date id:1,2,4", &[2, 1, 4]),
            ("sort:tag", &[2, 1, 5, 3, 4]),
            ("sort:comment", &[1, 5, 4, 3, 2]),
            ("sort:fav sort:relation-count", &[1, 3, 2, 5, 4]),
            ("-sort:note-count", &[5, 4, 3, 2, 1]),
            ("sort:feature-count", &[2, 5, 4, 3, 1]),
            ("sort:pool", &[5, 3, 1, 4, 2]),
            ("pool:trip sort:pool-order", &[3, 5, 1]),
            ("sort:comment-date,asc", &[1, 5, 4, 3, 2]),
            ("sort:fav-date", &[1, 3, 5, 4, 2]),
            ("sort:feature-time", &[2, 5, 4, 3, 1]),
            ("sort:safety", &[5, 2, 4, 3, 1]),
            ("sort:type", &[4, 5, 3, 2, 1]),
            ("sort:flag", &[4, 5, 3, 2, 1]),
            ("sort:uploader", &[4, 3, 1, 2, 5]),
            ("sort:source", &[1, 5, 4, 3, 2]),
            ("sort:description", &[2, 5, 4, 3, 1]),
        ],
    );
}

#[test]
fn a_seeded_shuffle_keeps_its_order_across_pages_and_around_a_post() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for seed in 1..=12 {
        admin.upload(&png(seed), &[]);
    }
    let order = admin.find("sort:random:7");
    assert_ne!(order, admin.find("sort:random:8"));
    let query = encode("sort:random:7");
    for (at, id) in order.iter().enumerate() {
        let page = admin
            .get(&format!("/posts?limit=1&offset={at}&query={query}"))
            .ok();
        assert_eq!(
            (&page["total"], &page["results"][0]["id"]),
            (&json!(12), &json!(id))
        );
        let around = admin.get(&format!("/post/{id}/around?query={query}")).ok();
        assert_eq!(around["prev"]["id"].as_u64(), order[..at].last().copied());
        assert_eq!(around["next"]["id"].as_u64(), order.get(at + 1).copied());
    }
}

#[test]
fn similar_finds_copies_nearest_first_and_forgets_trashed_ones() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for picture in [jpeg(1, 400, 300), jpeg(2, 400, 300), jpeg(1, 200, 150)] {
        admin.upload(&picture, &[]);
    }
    assert_finds(
        &admin,
        &[
            ("similar:1", &[1, 3]),
            ("similar:3 -id:3", &[1]),
            ("-similar:1", &[2]),
            ("similar:99", &[]),
        ],
    );
    admin.remove("/post/3").ok();
    assert_finds(&admin, &[("similar:1", &[1])]);
}

#[test]
fn a_post_whose_file_has_left_its_folder_is_offline() {
    let site = Site::new();
    let gone = site.write("pictures/1.png", png(1));
    site.write("pictures/2.png", png(2));
    site.run(&["import", "--in-place", "pictures"]).ok();
    assert_eq!(site.search("special:offline").len(), 0);
    std::fs::remove_file(gone).unwrap();
    site.run(&["import", "--in-place", "pictures"]).ok();
    let offline = site.search("special:offline");
    assert_eq!((offline.len(), &offline[0]["id"]), (1, &json!(1)));
}

#[test]
fn an_implication_is_followed_at_once_and_only_while_it_stands() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["tabby"]);
    admin.upload(&png(2), &["cat"]);
    admin
        .edit("/tag/tabby", json!({"implications": ["cat"]}))
        .ok();
    admin
        .edit("/tag/cat", json!({"implications": ["animal"]}))
        .ok();
    assert_finds(
        &admin,
        &[("animal", &[2, 1]), ("tabby", &[1]), ("-animal", &[])],
    );
    admin.edit("/tag/tabby", json!({"implications": []})).ok();
    assert_finds(&admin, &[("animal", &[2])]);
}
