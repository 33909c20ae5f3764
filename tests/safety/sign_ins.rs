//! Wrong passwords, withdrawn credentials, and what the log may hold.

use std::{
    thread,
    time::{Duration, Instant},
};

use base64::{Engine, prelude::BASE64_STANDARD};
use serde_json::json;

use crate::{
    machine, stock,
    support::{Client, PASSWORD, Site, eventually},
};

fn guess(client: &Client, number: u32) -> crate::support::Response {
    let client = client.with_credentials("Basic", "admin", &format!("guess-{number}"));
    client.get("/posts")
}

#[test]
fn failed_sign_ins_are_slowed_and_the_right_password_still_works() {
    let site = stock::library(1);
    let server = site.serve(&[]);
    let start = Instant::now();
    for number in 0..8 {
        guess(&server.api(), number).refused(403, "AuthError");
    }
    // Only a lower bound, which a busy machine cannot upset.
    assert!(start.elapsed() >= Duration::from_millis(250 + 500 + 1000));
    assert_eq!(server.api().as_user("admin").find(""), [1]);
}

#[test]
fn a_flood_of_guesses_is_mostly_unread_and_keeps_no_one_else_out() {
    let site = Site::with_config("trusted_proxies = ['127.0.0.1']");
    stock::fill(&site, 1);
    let server = site.serve(&[]);
    let from = |address| server.api().with_header("X-Forwarded-For", address);
    let session = stock::sign_in(&server).with_header("X-Forwarded-For", "192.0.2.1");
    let statuses: Vec<_> = thread::scope(|scope| {
        let flood = Vec::from_iter((0..200).map(|number| {
            let client = from("192.0.2.1");
            scope.spawn(move || guess(&client, number).status)
        }));
        eventually("a guess to be answered", || {
            flood.iter().any(|it| it.is_finished()).then_some(())
        });
        assert_eq!(from("192.0.2.2").as_user("admin").find(""), [1]);
        assert_eq!(session.find(""), [1]);
        flood.into_iter().map(|it| it.join().unwrap()).collect()
    });
    let count = |status| statuses.iter().filter(|&&it| it == status).count();
    assert_eq!(count(403) + count(429), 200);
    assert!(count(429) > 150, "{statuses:?}");
    // Each hash takes 19 MB, so all at once would take 3,800.
    #[cfg(target_os = "linux")]
    assert!(machine::memory(server.id(), "VmHWM") < 400);
}

#[test]
fn a_new_password_ends_the_old_one_and_its_sessions_at_once_in_every_server() {
    let site = stock::library(1);
    let servers = [site.serve(&[]), site.serve(&["--read-only"])];
    let signed_in = servers
        .each_ref()
        .map(|server| [server.api().as_user("admin"), stock::sign_in(server)]);
    let token = signed_in[0][0]
        .post("/user-token/admin", json!({"note": "script"}))
        .ok();
    for client in signed_in.as_flattened() {
        assert_eq!(client.find(""), [1]);
    }
    site.run_with_input(
        &["user", "password", "admin", "--password-stdin"],
        "another",
    )
    .ok();
    for client in signed_in.as_flattened() {
        client.get("/posts").refused(403, "AuthError");
    }
    let script =
        servers[0]
            .api()
            .with_credentials("Token", "admin", token["token"].as_str().unwrap());
    assert_eq!(script.find(""), [1]);
}

#[test]
fn a_disabled_token_and_a_removed_key_stop_working_at_once() {
    let site = stock::library(1);
    let (server, other) = (site.serve(&[]), site.serve(&[]));
    let admin = stock::sign_in(&other);
    let token = admin.post("/user-token/admin", json!({})).ok();
    let secret = token["token"].as_str().unwrap();
    let holder = server.api().with_credentials("Token", "admin", secret);
    let (hydrus, _) = stock::hydrus_client(&site, &server);
    assert_eq!(
        (
            holder.get("/posts").status,
            hydrus.get("/verify_access_key").status
        ),
        (200, 200)
    );

    let change = json!({"version": token["version"], "enabled": false});
    admin
        .put(&format!("/user-token/admin/{secret}"), change)
        .ok();
    site.run(&["key", "remove", "tests"]).ok();
    assert_eq!(
        (
            holder.get("/posts").status,
            hydrus.get("/verify_access_key").status
        ),
        (403, 403)
    );
}

#[test]
fn no_secret_reaches_the_log_at_its_most_detailed() {
    let site = stock::library(1);
    let mut server = stock::serve_logging_all(&site);
    let admin = server.api().as_user("admin");
    let token = admin.post("/user-token/admin", json!({})).ok()["token"].take();
    let token = token.as_str().unwrap();
    admin
        .put(&format!("/user-token/admin/{token}"), json!({"version": 1}))
        .ok();
    guess(&server.api(), 7);
    stock::sign_in(&server);
    let url = admin.get("/post/1").ok()["contentUrl"].take();
    admin.fetch(&url);
    server
        .root()
        .get(&format!("/oxibooru/{}", url.as_str().unwrap()));
    let (_, key) = stock::hydrus_client(&site, &server);
    server
        .root()
        .get(&format!(
            "/verify_access_key?Hydrus-Client-API-Access-Key={key}"
        ))
        .ok();
    server.root().get("/password-reset/admin:5ec2e7");
    server.stop();

    let log = server.log();
    stock::says(&log, "GET /verify_access_key 200");
    let file_secret = &url.as_str().unwrap()["data/posts/1_".len()..][..16];
    let header = BASE64_STANDARD.encode(format!("admin:{PASSWORD}"));
    for secret in [
        PASSWORD,
        "guess-7",
        token,
        &key,
        file_secret,
        &header,
        "5ec2e7",
    ] {
        assert!(!log.contains(secret), "{secret} is in {log}");
    }
}
