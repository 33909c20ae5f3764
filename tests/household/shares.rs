use serde_json::{Value, json};

use crate::{
    Home, each, native,
    support::{Client, Site, eventually, fixture, jpeg, png},
};

fn guest(home: &Home, link: &str) -> impl Fn() -> crate::support::Response + use<> {
    let (root, token) = (
        home.server.root(),
        link.trim().rsplit('/').next().unwrap().to_owned(),
    );
    move || root.get(&format!("/native/shared/{token}"))
}

fn share(client: &Client, values: Value) -> String {
    native(client).post("/shares", values).ok()["url"]
        .as_str()
        .unwrap()
        .to_owned()
}

fn has(bytes: &[u8], part: &[u8]) -> bool {
    memchr::memmem::find(bytes, part).is_some()
}

#[test]
fn a_link_to_a_private_library_shows_a_pool_in_order_and_nothing_else_until_it_is_removed() {
    let site = Site::new();
    site.add_user("admin", "administrator");
    let server = site.serve(&[]);
    let home = Home {
        admin: server.api().as_user("admin"),
        server,
        site,
    };
    (1..=3).for_each(|seed| drop(home.admin.upload(&png(seed), &["gossip"])));
    home.pool("album", &[1, 3]);

    let link = home
        .site
        .run(&["share", "add", "pool:album", "--days", "7"])
        .ok();
    let path = link.trim_end().strip_prefix(&home.server.url).unwrap();
    assert!(
        home.server
            .root()
            .get(path)
            .text()
            .starts_with("<!doctype html>")
    );
    let open = guest(&home, &link);
    assert!(!open().text().contains("gossip"));
    let cards = open().ok()["results"].take();
    assert_eq!(each(&cards, "/id"), json!([1, 3]));
    let urls = ["thumbnailUrl", "screenUrl", "displayUrl", "downloadUrl"].map(|it| &cards[0][it]);
    assert_eq!(urls.map(|url| home.admin.fetch(url).status), [200; 4]);
    let other = urls[3].as_str().unwrap().replace("/1/", "/2/");
    assert_eq!(home.admin.fetch(&other.into()).status, 404);
    assert!(home.site.run(&["share", "list"]).ok().contains(link.trim()));

    home.site.run(&["share", "remove", link.trim()]).ok();
    assert!(
        open()
            .refused(404, "NotFoundError")
            .contains("has been removed")
    );
    assert_eq!(urls.map(|url| home.admin.fetch(url).status), [404; 4]);
    home.site
        .run(&["share", "remove", "1"])
        .fails(1, "There is no link");
    home.site
        .run(&["share", "add", " "])
        .fails(1, "needs a search");
    home.site
        .run(&["share", "add", "cat", "--days", "0"])
        .fails(1, "from 1 to");
}

#[test]
fn a_link_ends_when_it_expires_and_when_its_maker_may_no_longer_share() {
    let home = Home::with_posts(&[&["cat"]]);
    let dad = home.user("dad", "editor", "");
    let expiring = guest(
        &home,
        &share(&home.admin, json!({"query": "cat", "days": 1})),
    );
    let dads = guest(&home, &share(&dad, json!({"query": "cat"})));
    let thumbnail = expiring().ok()["results"][0]["thumbnailUrl"].take();
    assert_eq!(
        each(&native(&dad).get("/shares").ok()["results"], "/id"),
        json!([2])
    );
    native(&dad)
        .delete("/share/1", json!({}))
        .refused(404, "NotFoundError");

    home.site
        .sql("UPDATE share SET expires = expires - 86400000000");
    assert_eq!(
        [
            expiring().status,
            dad.fetch(&thumbnail).status,
            dads().status
        ],
        [404, 404, 200]
    );
    home.site.run(&["user", "role", "dad", "viewer"]).ok();
    assert_eq!(dads().status, 404);
}

#[test]
fn a_link_shows_no_more_than_its_maker_sees_and_no_private_post() {
    let home = Home::with_posts(&[&["cat", "family"], &["cat"], &["dog", "family"]]);
    let dad = home.user("dad", "editor", "family");
    dad.upload(&png(4), &["cat", "family"]);
    let open = guest(&home, &share(&dad, json!({"query": "cat"})));
    let shown = || each(&open().ok()["results"], "/id");
    assert_eq!(shown(), json!([4, 1]));
    native(&dad)
        .put("/posts/privacy", json!({"ids": [4], "private": true}))
        .ok();
    home.admin
        .edit("/tag/cat", json!({"names": ["feline"]}))
        .ok();
    home.admin.edit("/tag/dog", json!({"names": ["cat"]})).ok();
    assert_eq!(shown(), json!([1]));
}

#[test]
fn files_carry_no_position_unless_the_link_offers_the_originals() {
    let home = Home::with_posts(&[]);
    let (photo, movie) = (fixture("located.jpg"), fixture("located.mov"));
    let mut comic = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for name in ["1.jpg", "2.jpg"] {
        comic
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        std::io::Write::write_all(&mut comic, &photo).unwrap();
    }
    for file in [&photo, &movie, &comic.finish().unwrap().into_inner()] {
        home.admin.upload(file, &[]);
    }
    let cards = |originals| {
        let link = share(
            &home.admin,
            json!({"query": "sort:id,asc", "originals": originals}),
        );
        guest(&home, &link)().ok()["results"].take()
    };
    let (whole, clean) = (cards(true), cards(false));
    let fetch = |url: &Value| home.admin.fetch(url).body;
    assert_eq!(
        [0, 1].map(|at| fetch(&whole[at]["downloadUrl"])),
        [&photo[..], &movie]
    );

    assert!(has(&photo, b"Exif") && has(&movie, b"-23."));
    for field in ["thumbnailUrl", "screenUrl", "displayUrl", "downloadUrl"] {
        let copy = fetch(&clean[0][field]);
        assert!(
            copy.starts_with(b"\xFF\xD8") && !has(&copy, b"Exif"),
            "{field}"
        );
    }
    let page = fetch(&format!("{}2", clean[2]["pagesUrl"].as_str().unwrap()).into());
    assert!(page.starts_with(b"\xFF\xD8") && !has(&page, b"Exif"));
    assert!(clean[2]["downloadUrl"].is_null());

    let blanked = fetch(&clean[1]["downloadUrl"]);
    assert!(blanked.len() == movie.len() && !has(&blanked, b"-23."));
    let link = share(&home.admin, json!({"query": "sort:id,asc"}));
    let archive = fetch(&guest(&home, &link)().ok()["archiveUrl"]);
    assert!(has(&archive, &blanked) && has(&archive, b"1.jpg") && has(&archive, b"(post 3)"));
    assert!(!has(&archive, b"Exif") && !has(&archive, b"-23."));
    let start = memchr::memmem::find(&movie, b"-23.").unwrap() - 3;
    let ranged = home
        .server
        .root()
        .with_header("Range", &format!("bytes={start}-"));
    let rest = ranged.get(&format!("/{}", clean[1]["displayUrl"].as_str().unwrap()));
    assert_eq!((rest.status, &rest.body[..]), (206, &blanked[start..]));
    let again = home.admin.upload(&blanked, &[]);
    assert_eq!(
        again["canvasWidth"],
        home.admin.get("/post/2").ok()["canvasWidth"]
    );
    assert!(native(&home.admin).get("/post/4").ok()["position"].is_null());
}

#[test]
fn a_guest_gets_a_converted_copy_of_the_links_videos_alone_while_it_lasts() {
    let Some(site) = Site::new().with_ffmpeg() else {
        return;
    };
    site.add_user("admin", "administrator");
    let server = site.serve(&[]);
    let (admin, guest) = (server.api().as_user("admin"), native(&server.root()));
    admin.upload(&fixture("card.avi"), &[]);
    admin.upload(&fixture("card.flv"), &[]);
    let link = share(&admin, json!({"query": "id:1"}));
    let token = link.rsplit('/').next().unwrap();
    let path = |id| format!("/shared/{token}/video/{id}?format=webm");

    assert_eq!(guest.get(&path(1)).ok()["state"], "absent");
    assert_eq!(
        [1, 2].map(|id| guest.post(&path(id), json!({})).status),
        [200, 404]
    );
    let url = eventually("the conversion", || {
        guest.get(&path(1)).ok().get("url").cloned()
    });
    assert_eq!(guest.fetch(&url).header("Content-Type"), "video/webm");
    site.run(&["share", "remove", "1"]).ok();
    assert_eq!(
        [guest.fetch(&url).status, guest.get(&path(1)).status],
        [404, 404]
    );
}

#[test]
fn a_link_takes_a_selection_that_is_longer_than_any_search() {
    let home = Home::with_posts(&[&["cat"], &[], &[]]);
    let ids = (5..40_000).step_by(2).chain([1]).map(|id| format!(",{id}"));
    let query = format!("id:3{}", String::from_iter(ids));
    let open = guest(&home, &share(&home.admin, json!({"query": query})));
    home.admin
        .edit("/tag/cat", json!({"names": ["feline"]}))
        .ok();
    assert_eq!(each(&open().ok()["results"], "/id"), json!([3, 1]));
}

#[test]
fn a_link_shows_a_shot_as_one_tile_and_has_all_its_files_in_the_zip() {
    let home = Home::with_posts(&[]);
    home.site.write("in/a.jpg", jpeg(1, 64, 48));
    home.site.write("in/a.dng", fixture("card.dng"));
    home.site.write("in/a.mov", fixture("turned.mov"));
    home.site.run(&["import", "in"]).ok();
    let open = |query: &str| {
        let link = share(&home.admin, json!({"query": query, "originals": true}));
        guest(&home, &link)().ok()
    };
    let all = open("*");
    assert_eq!(
        (&all["total"], each(&all["results"], "/type")),
        (&json!(1), json!(["image"]))
    );
    let zip = std::io::Cursor::new(home.admin.fetch(&all["archiveUrl"]).body);
    assert_eq!(zip::ZipArchive::new(zip).unwrap().len(), 3);
    assert_eq!(open("type:video")["total"], 1);
}
