//! SIGKILL and power cuts at random moments. `POCKETBOORU_TEST_KILLS` says how often.

use std::{
    collections::BTreeMap,
    fs,
    process::{Child, Stdio},
    thread,
    time::{Duration, Instant},
};

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IteratorRandom};
use rustix::process::Signal;
use serde_json::{Value, json};

use crate::{
    machine::{self, Drive},
    stock::{self, run_in},
    support::{Client, Site, png},
};

const PICTURES_TO_IMPORT: u64 = 12;

/// A client, with what the server has confirmed to it.
struct Writer {
    random: StdRng,
    /// Each post's picture and tags, or `None` if it was deleted. A post is taken out while a
    /// request about it is under way, since a kill may leave that done or undone.
    confirmed: BTreeMap<u64, Option<(u64, Vec<String>)>>,
    writes: u64,
}

impl Writer {
    fn new(seed: u64) -> Self {
        Self {
            random: StdRng::seed_from_u64(seed),
            confirmed: BTreeMap::new(),
            writes: 0,
        }
    }

    /// Makes one change, unless the server has been killed.
    fn step(&mut self, api: &Client) -> Option<()> {
        let send = |client: &Client, method, path: &str, body: Value| {
            let reply = client.try_send(
                method,
                path,
                "application/json",
                body.to_string().as_bytes(),
            );
            Some(reply.ok()?.ok())
        };
        let version = |id| {
            Some(
                api.try_send("GET", &format!("/post/{id}"), "", b"")
                    .ok()?
                    .ok()["version"]
                    .take(),
            )
        };
        let active = self.confirmed.iter().filter(|(_, post)| post.is_some());
        let chosen = active.map(|(&id, _)| id).sample(&mut self.random, 2);
        let seed = self.random.random::<u64>();
        let tag = format!("t{}", seed % 50);
        match (self.random.random_range(0..6), &chosen[..]) {
            (0, &[id, _]) => {
                let (picture, _) = self.confirmed.remove(&id)??;
                send(
                    api,
                    "PUT",
                    &format!("/post/{id}"),
                    json!({"version": version(id)?, "tags": [tag]}),
                )?;
                self.confirmed.insert(id, Some((picture, vec![tag])));
            }
            (1, &[id, _]) => {
                self.confirmed.remove(&id);
                send(
                    api,
                    "DELETE",
                    &format!("/post/{id}"),
                    json!({"version": version(id)?}),
                )?;
                self.confirmed.insert(id, None);
                send(&api.at("/native"), "POST", "/trash/empty", json!({}))?;
            }
            (2, &[from, into]) => {
                let (picture, mut tags) = self.confirmed.remove(&from)??;
                tags.extend(self.confirmed.remove(&into)??.1);
                tags.sort();
                tags.dedup();
                let merge = json!({
                    "remove": from, "removeVersion": version(from)?, "replaceContent": true,
                    "mergeTo": into, "mergeToVersion": version(into)?,
                });
                send(api, "POST", "/post-merge", merge)?;
                self.confirmed
                    .extend([(from, None), (into, Some((picture, tags)))]);
            }
            _ => {
                let metadata = json!({"tags": [tag], "safety": "safe"});
                let (kind, body) = Client::form(&metadata, &[("content", &png(seed))]);
                let id = api.try_send("POST", "/posts", kind, &body).ok()?.ok()["id"].as_u64();
                self.confirmed.insert(id.unwrap(), Some((seed, vec![tag])));
            }
        }
        self.writes += 1;
        Some(())
    }

    fn verify(&self, api: &Client) {
        for (id, expected) in &self.confirmed {
            let reply = api.get(&format!("/post/{id}"));
            let Some((picture, tags)) = expected else {
                reply.refused(404, "PostNotFoundError");
                continue;
            };
            let post = reply.ok();
            let found = post["tags"].as_array().unwrap().iter();
            let mut found = Vec::from_iter(found.map(|tag| tag["names"][0].as_str().unwrap()));
            found.sort_unstable();
            assert_eq!(found, *tags, "post {id}");
            assert!(
                api.fetch(&post["contentUrl"]).body == png(*picture),
                "post {id}"
            );
            assert!(
                api.fetch(&post["thumbnailUrl"])
                    .body
                    .ends_with(&[0xff, 0xd9]),
                "post {id}"
            );
        }
    }
}

/// Kills a command after a while, and says whether it was still running.
fn kill_after(mut child: Child, delay: Duration) -> bool {
    thread::sleep(delay);
    child.kill().unwrap();
    let status = child.wait().unwrap();
    assert!(status.code().is_none_or(|code| code == 0), "{status}");
    !status.success()
}

#[test]
fn kills_lose_no_confirmed_write_and_damage_neither_library_nor_backup() {
    survive(&Site::new(), || ());
}

#[test]
fn nor_do_power_cuts_that_drop_all_that_was_not_synced() {
    let site = Site::new();
    let drives = ["data", "safe"].map(|name| Drive::ext4(&site, name));
    let [Some(library), Some(backup)] = &drives else {
        return;
    };
    let witness = site.write("data/witness", "not synced");
    library.cut_power();
    assert!(fs::read(witness).unwrap_or_default().is_empty());
    survive(&site, || {
        [library, backup].into_iter().for_each(Drive::cut_power)
    });
}

/// Kills servers, imports and backups at their work. `aftermath` comes after each round of kills.
fn survive(site: &Site, aftermath: impl Fn()) {
    let wanted = machine::length("POCKETBOORU_TEST_KILLS", 12);
    stock::fill(site, PICTURES_TO_IMPORT);
    let timed = |arguments: &[&str]| {
        let start = Instant::now();
        site.run(arguments).ok();
        start.elapsed()
    };
    let spawn = |arguments: &[&str]| {
        site.command(arguments)
            .stdout(Stdio::null())
            .spawn()
            .unwrap()
    };
    let mut random = StdRng::seed_from_u64(1);
    let mut writers = [Writer::new(2), Writer::new(3)];
    let (mut kills, mut rounds) = ([0; 3], 0);
    // Each kill falls somewhere within the time that such a command takes.
    let mut usual = timed(&["backup", "safe"]);
    while kills.iter().sum::<u64>() < wanted {
        let folder = add_folder(site, rounds);
        let mut server = site.serve(&[]);
        let api = stock::sign_in(&server);
        let delays = [(); 3].map(|()| usual.mul_f64(random.random_range(0.05..2.5)));
        thread::scope(|scope| {
            for writer in &mut writers {
                scope.spawn(|| while writer.step(&api).is_some() {});
            }
            let import = scope.spawn(|| kill_after(spawn(&["import", &folder]), delays[1]));
            let backup = scope.spawn(|| kill_after(spawn(&["backup", "safe"]), delays[2]));
            thread::sleep(delays[0] + Duration::from_millis(50));
            server.stop_with(Signal::KILL);
            kills[0] += 1;
            kills[1] += u64::from(import.join().unwrap());
            kills[2] += u64::from(backup.join().unwrap());
        });
        aftermath();
        site.run(&["check", "--deep"]).ok();
        run_in(site, "safe", &["check", "--deep"]).ok();
        usual = timed(&["import", &folder]);
        rounds += 1;
        assert_eq!(site.search(&folder).len() as u64, PICTURES_TO_IMPORT);
    }
    aftermath();
    assert_eq!(
        site.search("round*").len() as u64,
        rounds * PICTURES_TO_IMPORT
    );
    assert_eq!(site.files("data/files/incoming"), [""; 0]);
    let server = site.serve(&[]);
    let api = stock::sign_in(&server);
    writers.iter().for_each(|writer| writer.verify(&api));
    let writes: u64 = writers.iter().map(|writer| writer.writes).sum();
    println!("{kills:?} kills of servers, imports and backups; {writes} confirmed writes");
}

/// New pictures in a folder, with sidecars that tag them with its name.
fn add_folder(site: &Site, round: u64) -> String {
    let folder = format!("round{round}");
    for number in 0..PICTURES_TO_IMPORT {
        let seed = 1000 + round * PICTURES_TO_IMPORT + number;
        site.write(&format!("{folder}/{number}.png"), png(seed));
        site.write(&format!("{folder}/{number}.png.txt"), &folder);
    }
    folder
}
