//! Sixty-four clients at once, for `POCKETBOORU_TEST_LOAD_SECONDS`.

use std::{
    io::Read,
    net::TcpStream,
    thread,
    time::{Duration, Instant},
};

use rand::{RngExt, SeedableRng, rngs::StdRng};
use serde_json::json;

use crate::{
    machine, stock,
    support::{Client, Response, png},
};

const CLIENTS: u64 = 64;
const POSTS: u64 = 40;

/// One request in two writes. They meet on few posts and tags, so that they conflict.
fn request(api: &Client, hydrus: &Client, random: &mut StdRng) -> Response {
    let (id, tag) = (
        random.random_range(1..=POSTS),
        format!("t{}", random.random_range(0..30)),
    );
    let post = format!("/post/{id}");
    match random.random_range(0..12) {
        0 => api.get(&format!("/posts?limit=20&query={tag}")),
        1 => api.at("/native").get("/posts?limit=50&query=sort:score"),
        2 => api.at("/oxibooru/api").get("/tags?limit=20&query=t*"),
        3 => hydrus.get(&format!("/get_files/file_metadata?file_id={id}")),
        4 => api.fetch(&api.get(&post).ok()["thumbnailUrl"]),
        5 => api.fetch(&api.get(&post).ok()["contentUrl"]),
        6 => api.edit(&post, json!({"tags": ["cat", tag]})),
        7 => api.put(
            &format!("{post}/score"),
            json!({"score": random.random_range(-1..=1)}),
        ),
        8 => api.post(&format!("{post}/favorite"), json!({})),
        9 => hydrus.post("/add_files/archive_files", json!({"file_id": id})),
        10 => api
            .at("/native")
            .post("/bulk-edits", json!({"ids": [id], "addTags": [tag]})),
        _ => {
            let metadata = json!({"tags": [tag], "safety": "safe"});
            api.send_form(
                "POST",
                "/posts",
                metadata,
                &[("content", &png(random.random()))],
            )
        }
    }
}

#[test]
fn many_clients_reading_and_writing_meet_no_failure_in_flat_memory() {
    let length = Duration::from_secs(machine::length("POCKETBOORU_TEST_LOAD_SECONDS", 3));
    let site = stock::library(POSTS);
    let server = site.serve(&[]);
    let (api, (hydrus, _)) = (
        stock::sign_in(&server),
        stock::hydrus_client(&site, &server),
    );
    let mut silent = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    let start = Instant::now();
    let client = |seed| {
        let (mut random, mut count) = (StdRng::seed_from_u64(seed), 0);
        while start.elapsed() < length {
            let reply = request(&api, &hydrus, &mut random);
            assert!(matches!(reply.status, 200 | 409), "{reply:?}");
            count += 1;
        }
        count
    };
    let (requests, memory) = thread::scope(|scope| {
        let clients = Vec::from_iter((0..CLIENTS).map(|seed| scope.spawn(move || client(seed))));
        // Another process writes too.
        site.write("more/a.png", png(POSTS + 1));
        scope.spawn(|| site.run(&["import", "more"]).ok());
        let memory = [(); 6].map(|()| {
            thread::sleep(length / 6);
            machine::memory(server.id(), "RssAnon")
        });
        (
            clients
                .into_iter()
                .map(|it| it.join().unwrap())
                .sum::<u64>(),
            memory,
        )
    });
    println!("{requests} requests; megabytes at each sixth of the time: {memory:?}");
    // A short run ends before the caches have filled, and before a silent connection is closed.
    if length >= Duration::from_secs(60) {
        assert!(memory[5] < memory[1] + 12, "{memory:?}");
        silent
            .set_read_timeout(Some(Duration::from_secs(10)))
            .unwrap();
        assert_eq!(silent.read(&mut [0]).unwrap(), 0);
    }
    assert!(!server.log().contains("ERROR"), "{}", server.log());
    site.run(&["check", "--deep"]).ok();
}
