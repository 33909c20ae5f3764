//! Pulling from a server that fails, changes or misleads, and a pull that is killed.

use std::{
    collections::HashSet,
    process::Stdio,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
};

use serde_json::Value;

use crate::{
    as_admin, counts,
    relay::{is_file, relay},
    support::{Client, Mock, Server, Site, eventually, png, respond},
};

fn source(posts: u64) -> (Site, Server, Client) {
    let site = Site::new();
    let (server, admin) = site.serve_with_admin();
    (1..=posts).for_each(|seed| drop(admin.upload(&png(seed), &[&format!("n{seed}")])));
    (site, server, admin)
}

fn ids(site: &Site) -> Vec<u64> {
    site.search("")
        .iter()
        .map(|post| post["id"].as_u64().unwrap())
        .collect()
}

#[test]
fn a_pull_that_is_killed_half_way_resumes_with_the_same_numbers() {
    let (_source, server, _) = source(40);
    let is_stalling = Arc::new(AtomicBool::new(true));
    let stalls = is_stalling.clone();
    let front = relay(&server, move |request, pass_on| {
        if request.target.starts_with("/data/posts/20_") {
            eventually("the kill", || {
                (!stalls.load(Ordering::SeqCst)).then_some(())
            });
        }
        pass_on(&request.target)
    });
    let site = Site::new();
    let mut pull = site
        .command(&["pull", &front.url])
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    eventually("the stall", || {
        front
            .received()
            .iter()
            .any(|it| it.target.starts_with("/data/posts/20_"))
            .then_some(())
    });
    pull.kill().unwrap();
    pull.wait().unwrap();
    is_stalling.store(false, Ordering::SeqCst);
    assert_eq!(ids(&site), Vec::from_iter((25..=40).rev()));

    site.write("meanwhile.png", png(99));
    site.run(&["import", "meanwhile.png"]).ok();
    assert_eq!(
        counts(&site.run(&["pull", &front.url]).ok(), "posts"),
        "40 24 16 0 41"
    );
    let is_in_place = |post: &Value| {
        post["id"] == 41 || post["tags"][0]["names"][0] == format!("n{}", post["id"])
    };
    assert!(site.search("").iter().all(is_in_place));
    site.run(&["check", "--deep"]).ok();
}

#[test]
fn no_post_is_skipped_when_pages_are_small_and_the_source_changes() {
    let (_source, server, admin) = source(12);
    let pages = Mutex::new(0);
    let front = relay(&server, move |request, pass_on| {
        if request.target.starts_with("/api/posts?") && request.target.contains("limit=100") {
            let mut pages = pages.lock().unwrap();
            *pages += 1;
            // Each of these would shift a page that is asked for by offset.
            match *pages {
                2 => drop(admin.remove("/post/12").ok()),
                3 => drop(admin.remove("/post/11").ok()),
                4 => drop(admin.upload(&png(13), &[])),
                _ => {}
            }
        }
        pass_on(&request.target.replace("limit=100", "limit=3"))
    });
    let site = Site::new();
    assert_eq!(
        counts(&as_admin(&site, &["pull", &front.url]).ok(), "tags"),
        "12 12 0 0 12"
    );
    assert_eq!(ids(&site), Vec::from_iter((1..=12).rev()));
}

#[test]
fn passing_failures_are_retried() {
    let (_source, server, _) = source(3);
    let seen = Mutex::new(HashSet::new());
    let front = relay(&server, move |request, pass_on| {
        let is_picked = is_file(request) || request.target.contains("sort%3Aid");
        let answer = pass_on(&request.target);
        match is_picked && seen.lock().unwrap().insert(request.target.clone()) {
            true if request.target.contains("/1_") => answer[..answer.len() - 20].to_vec(),
            true if request.target.contains("/2_") => Vec::new(),
            true => respond(503, &[("Retry-After", "0")], b"busy"),
            false => answer,
        }
    });
    let site = Site::new();
    assert_eq!(
        counts(&site.run(&["pull", &front.url]).ok(), "posts"),
        "3 3 0 0 3"
    );
}

#[test]
fn a_wrong_or_missing_file_is_named_and_costs_only_its_post() {
    let (_source, server, _) = source(3);
    let is_broken = Arc::new(AtomicBool::new(true));
    let breaks = is_broken.clone();
    let front = relay(&server, move |request, pass_on| {
        match breaks.load(Ordering::SeqCst) {
            true if request.target.starts_with("/data/posts/1_") => respond(200, &[], &png(77)),
            true if request.target.starts_with("/data/posts/2_") => respond(404, &[], b""),
            _ => pass_on(&request.target),
        }
    });
    let site = Site::new();
    let run = site.run(&["pull", &front.url]);
    run.fails(1, "Failed: post 1. Its file does not match its checksum");
    run.fails(1, "Failed: post 2. The server answered 404");
    assert_eq!(
        (
            counts(&run.stdout, "posts"),
            ids(&site),
            site.files("data/files").len()
        ),
        ("3 1 0 2 1".to_owned(), vec![3], 1)
    );
    is_broken.store(false, Ordering::SeqCst);
    site.run(&["pull", &front.url]).ok();
    assert_eq!(ids(&site), [3, 2, 1]);
}

#[test]
fn credentials_do_not_follow_a_redirect_to_another_host() {
    let (_source, server, _) = source(1);
    let other = Mock::start_on("127.0.0.2", |_| respond(200, &[], &png(1)));
    let elsewhere = other.url.clone();
    let front = relay(&server, move |request, pass_on| match is_file(request) {
        true => respond(302, &[("Location", &elsewhere)], b""),
        false => pass_on(&request.target),
    });
    assert_eq!(
        counts(&as_admin(&Site::new(), &["pull", &front.url]).ok(), "posts"),
        "1 1 0 0 1"
    );
    let has_credentials = |mock: &Mock| {
        mock.received()
            .last()
            .unwrap()
            .headers
            .contains_key("authorization")
    };
    assert_eq!(
        (has_credentials(&front), has_credentials(&other)),
        (true, false)
    );
}

#[test]
fn an_address_with_no_api_is_refused_before_anything_is_made() {
    let page = Mock::start(|_| respond(200, &[], b"<html>"));
    let site = Site::new();
    site.run(&["pull", &page.url])
        .fails(1, "There is no szurubooru, oxibooru or Hydrus API");
    site.run(&["pull", "ftp://127.0.0.1"])
        .fails(2, "give the site's address");
    assert!(!site.data().exists());
}
