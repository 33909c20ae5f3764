//! What holds for tasks of every kind.

use std::{
    fs,
    sync::atomic::{AtomicBool, Ordering},
};

use crate::support::Signal;
use serde_json::{Value, json};

use crate::{
    listed, pass_time,
    support::{Client, Mock, Site, eventually, png, respond},
};

fn job_in_state(client: &Client, key: &Value, state: &str) -> Value {
    eventually("the job", || {
        let jobs = client.get("/jobs").ok();
        jobs["results"]
            .as_array()?
            .iter()
            .find(|it| it["id"] == *key && it["state"] == state)
            .cloned()
    })
}

/// Keeps this library's servers from starting tasks of a kind, as another process would.
fn hold(site: &Site, kind: &str) -> fs::File {
    let file = fs::File::options()
        .write(true)
        .open(site.write(&format!("data/locks/task-{kind}"), ""))
        .unwrap();
    #[cfg(target_os = "linux")]
    rustix::fs::fcntl_lock(&file, rustix::fs::FlockOperation::LockExclusive).unwrap();
    #[cfg(not(target_os = "linux"))]
    file.lock().unwrap();
    file
}

#[test]
fn an_import_that_a_crash_left_undone_is_finished_by_tasks_run() {
    let site = Site::new();
    site.write("in/a.png", png(1));
    site.add_user("admin", "administrator");
    let lock = hold(&site, "import");
    site.serve(&["--import", "in"]).stop_with(Signal::KILL);
    drop(lock);
    assert_eq!(site.run(&["tasks", "list"]).ok(), "waiting  Importing in\n");
    let said = site.run(&["tasks", "run"]).ok();
    assert_eq!(
        said,
        "Importing in: 1 added, 0 duplicate, 0 skipped, 0 failed.\n1 task done, 0 failed.\n"
    );
    assert_eq!(
        site.run(&["tasks", "list"]).ok(),
        "No task waits, runs or has failed.\n"
    );
}

#[test]
fn a_scan_counts_unchanged_files_apart_and_once_cancelled_waits_to_be_asked() {
    let site = Site::new();
    site.write("photos/a.png", png(1));
    site.run(&["import", "--in-place", "photos"]).ok();
    site.write("photos/b.png", png(2));
    fs::File::options()
        .write(true)
        .open(site.write("other/c.png", png(3)))
        .unwrap()
        .set_modified(std::time::UNIX_EPOCH)
        .unwrap();
    let lock = hold(&site, "scan");
    let (_server, admin) = site.serve_with_admin();
    let native = admin.at("/native");
    let scan = || {
        native
            .put("/folder/1", json!({"path": site.path("photos")}))
            .ok()["id"]
            .take()
    };
    let key = scan();
    native
        .post(&format!("/job/{}/cancel", key.as_str().unwrap()), json!({}))
        .ok();
    job_in_state(&native, &key, "cancelled");
    drop(lock);
    // Folders are scanned in the order of their numbers, so the first has had its chance by then.
    let other = native
        .post("/folders", json!({"path": site.path("other")}))
        .ok()["id"]
        .take();
    job_in_state(&native, &other, "done");
    assert_eq!(
        job_in_state(&native, &scan(), "done")["text"],
        "1 added, 0 duplicate, 0 skipped, 0 failed, 1 unchanged."
    );
}

#[test]
fn a_webhook_gets_what_it_missed_while_it_or_the_server_was_down() {
    static IS_UP: AtomicBool = AtomicBool::new(false);
    let mock = Mock::start(|_| {
        respond(
            if IS_UP.load(Ordering::Relaxed) {
                200
            } else {
                503
            },
            &[],
            b"",
        )
    });
    let site = Site::with_config(&format!("webhooks = ['{}/secret']", mock.url));
    let (mut server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &[]);
    eventually("a failure", || {
        (listed(&site).pop()?["failures"] != 0).then_some(())
    });
    server.stop();
    assert!(!site.run(&["tasks", "list"]).ok().contains("secret"));
    site.write("in/a.png", png(2));
    site.run(&["import", "in"]).ok();
    let refused = mock.received().len();
    IS_UP.store(true, Ordering::Relaxed);
    pass_time(&site);
    site.run(&["tasks", "run"]).ok();
    let ids = mock
        .received()
        .into_iter()
        .skip(refused)
        .map(|it| serde_json::from_slice::<Value>(&it.body).unwrap()["id"].take());
    assert_eq!(Vec::from_iter(ids), ["1", "2"]);
}

#[test]
fn chores_write_nothing_in_a_library_that_has_not_changed() {
    let site = Site::new();
    site.write("photos/a.png", png(1));
    site.run(&["import", "--in-place", "photos"]).ok();
    site.run(&["tasks", "run"]).ok();
    let database = || fs::read(site.path("data/library.db")).unwrap();
    let before = database();
    site.run(&["tasks", "run"]).ok();
    assert!(database() == before);
}
