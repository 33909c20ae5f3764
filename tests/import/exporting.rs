use std::fs;

use serde_json::{Value, json};

use crate::{
    bag, counts, ids, import,
    support::{Site, jpeg, png},
    tags, with_xmp,
};

/// All of each post that an export promises to keep.
fn kept(site: &Site) -> Vec<Value> {
    let posts = site.search("sort:id,asc");
    let kept = posts.iter().map(|post| {
        let pools = post["pools"].as_array().unwrap().iter();
        let pools: Vec<_> = pools
            .map(|pool| (&pool["names"], &pool["category"]))
            .collect();
        json!([
            post["checksum"],
            tags(post),
            post["safety"],
            post["source"],
            post["notes"],
            pools
        ])
    });
    kept.collect()
}

#[test]
fn an_export_imports_back_to_the_same_library() {
    let site = Site::new();
    site.write(
        "in/1.jpg",
        with_xmp(
            &jpeg(1, 32, 32),
            &bag("lr:hierarchicalSubject", "animal|unwanted"),
        ),
    );
    site.write("in/2.png", png(2));
    site.write("in/2.txt", "character:milo\nartist:milo\nAC/DC: live?\n猫");
    let named = json!({"pocketbooru": 1, "taken": "2001-02-03T04:05:06Z", "description": "Words",
        "namedNotes": [{"name": "origin", "text": "A gift"}]});
    site.write("in/2.json", named.to_string());
    site.write("in/3.png", png(3));
    import(&site, &["in"]);
    let (_server, admin) = site.serve_with_admin();
    admin
        .post(
            "/tag-categories",
            json!({"name": "mood", "color": "red", "order": 9}),
        )
        .ok();
    admin
        .post(
            "/tags",
            json!({"names": ["calm"], "category": "mood", "implications": ["quiet"]}),
        )
        .ok();
    let notes = json!([{"polygon": [[0, 0], [0.1, 0.7], [1, 1]], "text": "<b>Hi</b>"}]);
    let change = json!({"tags": ["calm", "meta:plain", "a|b", "rating:explicit"], "safety": "sketchy",
        "source": "a book\nhttps://example.com/1", "notes": notes});
    admin.edit("/post/1", change).ok();
    admin.edit("/post/3", json!({"tags": ["one,two"]})).ok();
    admin
        .post("/pool-categories", json!({"name": "comic", "color": "red"}))
        .ok();
    admin
        .post(
            "/pool",
            json!({"names": ["book"], "category": "comic", "posts": [3, 1, 2]}),
        )
        .ok();

    site.run(&["export", "out", "--sidecar", "text,xmp"]).ok();
    let copy = Site::new();
    assert_eq!(
        counts(&import(&copy, &[site.path("out").to_str().unwrap()])),
        "added 3"
    );
    assert_eq!(kept(&copy), kept(&site));
    assert_eq!(ids(&copy.search("quiet")), [1]);
    let (_server, admin) = copy.serve_with_admin();
    assert_eq!(
        ids(admin.get("/pool/1").ok()["posts"].as_array().unwrap()),
        [3, 1, 2]
    );

    // What no booru reply shows is in a second export.
    copy.run(&["export", "out", "id:2"]).ok();
    let sidecar = &copy.files("out")[1];
    let again = fs::read_to_string(copy.path("out").join(sidecar)).unwrap();
    for (key, value) in named
        .as_object()
        .unwrap()
        .iter()
        .filter(|(key, _)| *key != "taken")
    {
        assert_eq!(serde_json::from_str::<Value>(&again).unwrap()[key], *value);
    }
    assert_eq!(ids(&copy.search("taken:2001-02-03")), [2]);
}

#[test]
fn names_are_readable_and_portable_and_a_query_chooses_the_posts() {
    let site = Site::new();
    site.write("in/1.png", png(1));
    site.write(
        "in/1.txt",
        format!("../x\nartist:ada lune\nre:zero?\n{}", "long".repeat(60)),
    );
    site.write("in/2.png", png(2));
    site.write("in/2.txt", "dog");
    import(&site, &["in"]);
    site.run(&["export", "out", "-dog", "--sidecar", "text"])
        .ok();
    let name = "1-ada_lune-x-re_zero.png";
    assert_eq!(
        site.files("out"),
        [
            name.to_owned(),
            format!("{name}.json"),
            format!("{name}.txt")
        ]
    );
    assert_eq!(fs::read(site.path("out").join(name)).unwrap(), png(1));
    let text = fs::read_to_string(site.path("out").join(format!("{name}.txt"))).unwrap();
    assert!(text.lines().any(|line| line == "artist:ada_lune"), "{text}");

    site.run(&["export", "nowhere", "width:wide"])
        .fails(1, "width:wide");
    assert!(!site.path("nowhere").exists());
}

#[test]
fn exporting_again_renews_the_sidecars_and_writes_over_no_other_file() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    site.write("out/1.png", "someone else's");
    import(&site, &["in"]);
    site.run(&["export", "out"]).ok();
    import(&site, &["in", "--tag", "later"]);
    site.run(&["export", "out"]).ok();
    assert_eq!(site.files("out"), ["1-2.png", "1-2.png.json", "1.png"]);
    assert_eq!(
        fs::read_to_string(site.path("out/1.png")).unwrap(),
        "someone else's"
    );
    assert!(
        fs::read_to_string(site.path("out/1-2.png.json"))
            .unwrap()
            .contains("later")
    );
}

#[test]
fn an_offline_or_changed_file_is_named_and_the_rest_are_exported() {
    let site = Site::new();
    for seed in 1..=3 {
        site.write(&format!("in/{seed}.png"), png(seed));
    }
    import(&site, &["--in-place", "in"]);
    fs::remove_file(site.path("in/1.png")).unwrap();
    site.write("in/2.png", vec![0; png(2).len()]);
    let run = site.run(&["export", "out"]);
    run.fails(1, "post 1: The post's file is offline");
    run.fails(1, "2.png has changed or is damaged");
    assert_eq!(site.files("out"), ["3.png", "3.png.json"]);
}

#[test]
fn a_persons_own_sidecars_are_never_written_over() {
    for (names, own, exported) in [
        ("tags", "1.png", "1-cat.png"),
        ("original", "a.png", "a (2).png"),
    ] {
        let site = Site::new();
        site.write("in/a.png", png(1));
        site.write(&format!("out/{own}"), png(1));
        let theirs = [(".json", r#"{"tags": ["mine"]}"#), (".txt", "cat\n")];
        for (ending, text) in theirs {
            site.write(&format!("out/{own}{ending}"), text);
        }
        for tag in ["cat", "dog"] {
            import(&site, &["in", "--tag", tag]);
            site.run(&["export", "out", "--names", names, "--sidecar", "text"])
                .ok();
        }
        let read = |name: String| fs::read_to_string(site.path("out").join(name)).unwrap();
        for (ending, text) in theirs {
            assert_eq!(read(format!("{own}{ending}")), text);
        }
        assert_eq!(read(format!("{exported}.txt")), "cat\ndog\n");
        assert_eq!(site.files("out").len(), 6);
    }
}

#[test]
fn sidecars_of_the_first_release_are_renewed_unless_a_person_edited_them() {
    let site = Site::new();
    for (seed, text) in [(1, "old\n"), (2, "old\nmine\n")] {
        site.write(&format!("in/{seed}.png"), png(seed));
        site.write(&format!("out/{seed}.png"), png(seed));
        site.write(&format!("out/{seed}.png.txt"), text);
        let json =
            json!({"pocketbooru": 1, "tags": [{"name": "old"}], "safety": "safe", "sources": []});
        site.write(&format!("out/{seed}.png.json"), json.to_string());
    }
    import(&site, &["in", "--tag", "new"]);
    // An export that leaves the text as it is still knows it afterwards.
    site.run(&["export", "out"]).ok();
    site.run(&["export", "out", "--sidecar", "text"]).ok();
    let texts = ["1", "2", "2-new"]
        .map(|it| fs::read_to_string(site.path(&format!("out/{it}.png.txt"))).unwrap());
    assert_eq!(texts, ["new\n", "old\nmine\n", "new\n"]);
}

#[test]
fn exporting_again_reads_only_the_files_that_were_touched() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    import(&site, &["in"]);
    let export = || site.run(&["export", "out", "--names", "original"]).ok();
    export();
    let time = site
        .path("out/a.png")
        .metadata()
        .unwrap()
        .modified()
        .unwrap();
    let set_time = |time| {
        fs::File::options()
            .write(true)
            .open(site.path("out/a.png"))
            .unwrap()
            .set_modified(time)
            .unwrap()
    };
    // Reading it would show that it is not what it was.
    site.write("out/a.png", vec![0; png(1).len()]);
    set_time(time);
    export();
    assert_eq!(site.files("out"), ["a.png", "a.png.json"]);
    set_time(std::time::UNIX_EPOCH);
    export();
    assert_eq!(fs::read(site.path("out/a (2).png")).unwrap(), png(1));
}
