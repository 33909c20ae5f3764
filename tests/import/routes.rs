use std::fs;

use serde_json::{Value, json};

use crate::support::{Client, Site, eventually, png};

/// The last words of a job, once it has ended well.
#[track_caller]
fn outcome(native: &Client, job: &Value) -> String {
    eventually("the job to end", || {
        let jobs = native.get("/jobs").ok();
        let now = jobs["results"]
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["id"] == job["id"])
            .unwrap();
        assert_ne!(now["state"], "failed", "{now}");
        (now["state"] == "done").then(|| now["text"].as_str().unwrap().to_owned())
    })
}

#[test]
fn an_administrator_adds_re_points_and_forgets_a_folder() {
    let site = Site::new();
    site.write("in/birds/a.png", png(1));
    site.write("in/birds/a.json", "{");
    let (_server, admin) = site.serve_with_admin();
    let native = admin.at("/native");
    let job = native
        .post(
            "/folders",
            json!({"path": site.path("in"), "folderTags": true}),
        )
        .ok();
    let text = outcome(&native, &job);
    assert!(
        text.starts_with("1 added") && text.contains("a.json"),
        "{text}"
    );
    assert_eq!(admin.find("birds"), [1]);

    let listed = |path: &str, online: bool| {
        let path = site.path("").join(path);
        let folder = json!({"id": 1, "path": path, "online": online, "postCount": 1, "offlineCount": u8::from(!online)});
        json!({"results": [folder], "canAdd": true})
    };
    fs::rename(site.path("in"), site.path("moved")).unwrap();
    let same_path = json!({"path": listed("in", false)["results"][0]["path"]});
    outcome(&native, &native.put("/folder/1", same_path).ok());
    assert_eq!(native.get("/folders").ok(), listed("in", false));
    assert_eq!(admin.find("special:offline"), [1]);

    outcome(
        &native,
        &native
            .put("/folder/1", json!({"path": site.path("moved")}))
            .ok(),
    );
    assert_eq!(native.get("/folders").ok(), listed("moved", true));
    assert_eq!(admin.find("special:offline"), [0; 0]);

    native.delete("/folder/1", json!({})).ok();
    assert_eq!(native.get("/folders").ok()["results"], json!([]));
    assert_eq!(native.delete("/folder/1", json!({})).status, 404);
}

#[test]
fn only_an_administrator_on_the_servers_machine_may_name_a_path() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    let (server, admin) = site.serve_with_admin();
    site.add_user("mod", "moderator");
    let moderator = server.api().at("/native").as_user("mod");
    let proxied = admin
        .at("/native")
        .with_header("X-Forwarded-For", "192.0.2.1");
    for client in [&moderator, &proxied] {
        assert_eq!(
            client
                .post("/folders", json!({"path": site.path("in")}))
                .status,
            403
        );
    }
    assert_eq!(moderator.get("/folders").status, 403);
    assert_eq!(
        proxied.get("/folders").ok(),
        json!({"results": [], "canAdd": false})
    );
}

#[test]
fn an_import_at_start_is_a_job() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    site.add_user("admin", "administrator");
    let server = site.serve(&["--import", "in"]);
    let native = server.api().at("/native").as_user("admin");
    let job = eventually("the job", || {
        native.get("/jobs").ok()["results"].get(0).cloned()
    });
    assert_eq!(job["title"], "Importing in");
    assert_eq!(
        outcome(&native, &job),
        "1 added, 0 duplicate, 0 skipped, 0 failed."
    );
}
