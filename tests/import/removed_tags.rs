//! What a person has removed stays removed, and a duplicate changes only what its sender may.

use base64::prelude::*;
use serde_json::json;

use crate::{
    bag, import,
    support::{Site, jpeg, png},
    tags, with_xmp,
};

#[test]
fn a_removed_tag_stays_removed_by_whichever_way_it_went_and_came() {
    for mode in [&[][..], &["--in-place"]] {
        let site = Site::new();
        site.write(
            "in/trip/a.jpg",
            with_xmp(&jpeg(1, 64, 48), &bag("dc:subject", "inside")),
        );
        let sidecar = "kept\nedited\nartist:bulk\nhydrus\ndeleted\nrenamed\nmerged\n";
        site.write("in/trip/a.jpg.txt", sidecar);
        let again = |more: &[&str]| import(&site, &[&["in", "--folder-tags"], mode, more].concat());
        again(&[]);
        let (server, admin) = site.serve_with_admin();
        admin
            .edit(
                "/post/1",
                json!({"tags": ["kept", "bulk", "hydrus", "deleted", "renamed", "merged"]}),
            )
            .ok();
        admin
            .at("/native")
            .post("/bulk-edits", json!({"ids": [1], "removeTags": ["bulk"]}))
            .ok();
        let key = site.run(&["key", "add", "app"]).ok();
        let removal = json!({"file_id": 1, "service_keys_to_actions_to_tags": {"6c6f63616c2074616773": {"1": ["hydrus"]}}});
        server
            .root()
            .with_header("Hydrus-Client-API-Access-Key", key.trim())
            .post("/add_tags/add_tags", removal)
            .ok();
        admin.remove("/tag/deleted").ok();
        admin
            .edit("/tag/renamed", json!({"names": ["better"]}))
            .ok();
        admin.post("/tag-merge", json!({"remove": "merged", "removeVersion": 1, "mergeTo": "kept", "mergeToVersion": 1})).ok();

        site.write("in/trip/a.jpg.txt", format!("{sidecar}new\n"));
        again(&[]);
        assert_eq!(tags(&admin.get("/post/1").ok()), "better kept new");
        assert_eq!(admin.get("/tag/deleted").status, 404);
        again(&["--tag", "edited"]);
        assert_eq!(tags(&admin.get("/post/1").ok()), "better edited kept new");

        site.write("more/b.png", png(2));
        site.write("more/b.png.txt", "deleted\ninside\n");
        import(&site, &["more"]);
        assert_eq!(admin.find("deleted inside"), [2]);
    }
}

#[test]
fn a_sidecar_can_give_a_tag_that_an_undo_took_off() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    let (_server, admin) = site.serve_with_admin();
    import(&site, &["in"]);
    admin.upload(&png(2), &["merged", "unwanted"]);
    admin.edit("/post/2", json!({"tags": ["merged"]})).ok();
    let native = admin.at("/native");
    for (path, edit) in [
        ("/bulk-edits", json!({"ids": [1], "addTags": ["beach"]})),
        ("/posts/merge", json!({"remove": 2, "into": 1})),
    ] {
        let id = native.post(path, edit).ok()["id"].take();
        native
            .post(&format!("/bulk-edit/{id}/undo"), json!({}))
            .ok();
    }
    assert_eq!(tags(&admin.get("/post/1").ok()), "");
    site.write("in/a.png.txt", "beach\nmerged\nunwanted\n");
    import(&site, &["in"]);
    assert_eq!(tags(&admin.get("/post/1").ok()), "beach merged unwanted");
}

#[test]
fn a_cleared_description_source_note_or_pool_place_does_not_come_back() {
    for mode in [&["in"][..], &["in", "--in-place"]] {
        let site = Site::new();
        site.write("in/a.png", png(1));
        let import_with = |sources: &[&str]| {
            let sidecar = json!({
                "pocketbooru": 1, "description": "Text", "sources": sources,
                "notes": [{"polygon": [[0, 0], [1, 0], [1, 1]], "text": "x"}],
                "pools": [{"name": "trip", "position": 0}],
            });
            site.write("in/a.png.json", sidecar.to_string());
            import(&site, mode);
        };
        import_with(&["old"]);
        let (_server, admin) = site.serve_with_admin();
        let state = || {
            let post = admin.get("/post/1").ok();
            let pooled = admin.find("pool:1");
            json!([
                post["description"],
                post["source"],
                post["noteCount"],
                pooled
            ])
        };
        assert_eq!(state(), json!(["Text", "old", 1, [1]]));
        let nothing = json!({"description": "", "source": "", "notes": []});
        admin.edit("/post/1", nothing).ok();
        admin.edit("/pool/1", json!({"posts": []})).ok();
        import_with(&["old", "new"]);
        assert_eq!(state(), json!([null, "new", 0, []]));
    }
}

#[test]
fn a_folders_remembered_tag_does_not_come_back_when_its_file_is_read_again() {
    let site = Site::new();
    site.write("photos/a.png", png(1));
    import(&site, &["--in-place", "photos", "--tag", "unsorted"]);
    let (_server, admin) = site.serve_with_admin();
    admin.edit("/post/1", json!({"tags": []})).ok();
    site.write("photos/a.png", png(2));
    site.write("photos/b.png", png(3));
    site.run(&["folder", "scan"]).ok();
    assert_eq!(admin.find("unsorted"), [2]);
}

#[test]
fn uploading_a_duplicate_changes_only_what_its_sender_may_edit() {
    let site = Site::with_config(
        "[privileges]\n'posts:edit:source' = 'power'\n'posts:edit:notes' = 'power'\n\
         'posts:edit:description' = 'power'",
    );
    site.add_user("tagger", "regular");
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &[]);
    let notes = json!([{"polygon": [[0, 0], [1, 0], [1, 1]], "text": "x"}]);
    let sidecar = json!({"pocketbooru": 1, "description": "Text", "notes": notes}).to_string();
    let upload_as = |user| {
        let client = admin.as_user(user);
        let token = client
            .send_form("POST", "/uploads", json!({}), &[("content", &png(1))])
            .ok()["token"]
            .take();
        let sidecars = json!([{"path": "a.png.json", "base64": BASE64_STANDARD.encode(&sidecar)}]);
        let request = json!({"contentToken": token, "path": "a.png", "sidecars": sidecars, "tags": [user], "source": "https://example.com/"});
        let warnings = client.at("/native").post("/uploads", request).ok()["warnings"]
            .as_array()
            .unwrap()
            .len();
        let post = admin.get("/post/1").ok();
        json!([
            warnings,
            tags(&post),
            post["source"],
            post["description"],
            post["noteCount"]
        ])
    };
    assert_eq!(upload_as("tagger"), json!([3, "tagger", null, null, 0]));
    assert_eq!(
        upload_as("admin"),
        json!([0, "admin tagger", "https://example.com/", "Text", 1])
    );
}
