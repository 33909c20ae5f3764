//! `--only`, pools from folders and from gallery-dl, and the report of what was skipped.

use serde_json::json;

use crate::{
    counts, import,
    support::{Site, fixture, png},
};

fn mixed_folder() -> Site {
    let site = Site::new();
    site.write("in/a.png", png(1));
    site.write("in/invoice.pdf", fixture("two-pages.pdf"));
    site.write("in/song.mp3", fixture("tone.mp3"));
    site.write("in/letter.docx", "Dear Sir");
    site.write("in/reply.DOCX", "Dear Madam");
    site
}

#[test]
fn only_the_wanted_kinds_are_taken_and_the_rest_is_named() {
    let site = mixed_folder();
    let run = site.run(&["import", "in", "--only", "image,audio"]);
    assert!(
        run.stderr.contains("Skipped: 2 .docx, 1 .pdf."),
        "{}",
        run.stderr
    );
    assert_eq!(run.ok(), "2 added, 0 duplicate, 3 skipped, 0 failed.\n");
    let summary = import(&site, &["in"]);
    assert_eq!(
        summary["skippedFiles"],
        json!(["in/letter.docx", "in/reply.DOCX"].map(crate::support::with_separators))
    );
    site.run(&["import", "in", "--only", "music"])
        .fails(2, "audio");
}

#[test]
fn a_folder_in_place_remembers_its_kinds_until_others_are_given() {
    let site = mixed_folder();
    import(&site, &["in", "--in-place", "--tag", "mine"]);
    site.write("in/comic.cbz", fixture("comic.cbz"));
    import(&site, &["in", "--in-place", "--only", "image"]);
    site.write("in/b.flac", fixture("tone.flac"));
    assert_eq!(
        counts(&import(&site, &["in", "--in-place"])),
        "duplicate 3, skipped 4"
    );
    import(&site, &["in", "--in-place", "--only", "image,comic"]);
    assert_eq!(
        [site.search("type:comic mine").len(), site.search("").len()],
        [1, 4]
    );
}

#[test]
fn each_folder_becomes_a_pool_in_natural_order() {
    let site = Site::new();
    for (seed, name) in (1..).zip(["Part 1/p10.png", "Part 1/p2.png", "Part 2/p1.png"]) {
        site.write(&format!("Tale/{name}"), png(seed));
    }
    for _ in 0..2 {
        import(&site, &["Tale", "--folder-pools"]);
    }
    let (_server, admin) = site.serve_with_admin();
    for (name, query) in [("p2.png", "Tale/Part_1"), ("p1.png", "Tale/Part_2")] {
        let first = admin.find(&format!("pool:{query} sort:pool-order"))[0];
        assert_eq!(admin.find(&format!("file-name:{name}")), [first]);
    }
    assert_eq!(admin.get("/pools").ok()["total"], 2);
}

#[test]
fn the_pages_of_a_pixiv_work_or_of_a_boorus_pool_become_a_pool_in_their_order() {
    let site = Site::new();
    let work = |id, num, count| json!({"category": "pixiv", "id": id, "title": "Sea song", "num": num, "count": count});
    let member = |num| json!({"category": "danbooru", "subcategory": "pool", "pool": {"id": 7, "name": "Tides"}, "num": num});
    for (seed, sidecar) in (1..).zip([
        work(14, 1, 2),
        work(14, 0, 2),
        work(15, 0, 1),
        member(10),
        member(9),
    ]) {
        site.write(&format!("in/{seed}.png"), png(seed));
        site.write(&format!("in/{seed}.png.json"), sidecar.to_string());
    }
    import(&site, &["in"]);
    let (_server, admin) = site.serve_with_admin();
    assert_eq!(admin.get("/pools").ok()["total"], 2);
    for (id, name, posts) in [
        (1, "Sea_song_(pixiv_14)", [2, 1]),
        (2, "Tides_(danbooru_7)", [5, 4]),
    ] {
        assert_eq!(
            admin.get(&format!("/pool/{id}")).ok()["names"],
            json!([name])
        );
        assert_eq!(admin.find(&format!("pool:{id} sort:pool-order")), posts);
    }
}

#[test]
fn later_files_take_their_places_in_a_folders_pool_until_a_person_orders_it() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let add = |number: u64| {
        site.write(&format!("Tale/p{number}.png"), png(number));
        import(&site, &["Tale", "--folder-pools"]);
        admin.find("pool:Tale sort:pool-order")
    };
    assert_eq!(
        [add(10), add(2), add(5)],
        [vec![1], vec![2, 1], vec![2, 3, 1]]
    );
    admin.edit("/pool/1", json!({"posts": [1, 2, 3]})).ok();
    assert_eq!(add(1), [1, 2, 3, 4]);
}
