//! SIGKILL and power cuts at random moments. `POCKETBOORU_TEST_KILLS` says how often.

use std::{
    collections::BTreeMap,
    fs, mem,
    process::{Child, Stdio},
    thread,
    time::{Duration, Instant},
};

use crate::support::Signal;
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IteratorRandom};
use serde_json::{Value, json};

#[cfg(target_os = "linux")]
use crate::drive::Drive;
use crate::{
    machine,
    stock::{self, run_in},
    support::{Client, Site, png},
};

const PICTURES_TO_IMPORT: u64 = 12;

/// A post's picture and tags, or `None` if it was deleted.
type State = Option<(Vec<u8>, Vec<String>)>;

/// A client, with what the server has confirmed to it.
struct Writer {
    random: StdRng,
    confirmed: BTreeMap<u64, State>,
    /// What the request under way makes of its posts. A kill may leave all of it done, or none.
    in_doubt: Vec<(u64, State)>,
    writes: u64,
}

impl Writer {
    fn new(seed: u64) -> Self {
        Self {
            random: StdRng::seed_from_u64(seed),
            confirmed: BTreeMap::new(),
            in_doubt: Vec::new(),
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
        let active = self.confirmed.iter();
        let active = active.filter_map(|(&id, state)| Some((id, state.clone()?)));
        let chosen = active.sample(&mut self.random, 2);
        let seed = self.random.random::<u64>();
        let tag = format!("t{}", seed % 50);
        match (self.random.random_range(0..7), &chosen[..]) {
            (0, [(id, (picture, _)), _]) => {
                let edit = json!({"version": version(*id)?, "tags": [tag]});
                self.in_doubt = vec![(*id, Some((picture.clone(), vec![tag])))];
                send(api, "PUT", &format!("/post/{id}"), edit)?;
            }
            (1, [(id, _), _]) => {
                let body = json!({"version": version(*id)?});
                self.in_doubt = vec![(*id, None)];
                send(api, "DELETE", &format!("/post/{id}"), body)?;
            }
            (2, [(from, (picture, some)), (into, (_, others))]) => {
                let mut tags = [&some[..], others].concat();
                tags.sort();
                tags.dedup();
                let merge = json!({
                    "remove": from, "removeVersion": version(*from)?, "replaceContent": true,
                    "mergeTo": into, "mergeToVersion": version(*into)?,
                });
                self.in_doubt = vec![(*from, None), (*into, Some((picture.clone(), tags)))];
                send(api, "POST", "/post-merge", merge)?;
            }
            (3, _) => drop(send(&api.at("/native"), "POST", "/trash/empty", json!({}))?),
            _ => {
                let (metadata, picture) = (json!({"tags": [tag], "safety": "safe"}), png(seed));
                let (kind, body) = Client::form(&metadata, &[("content", &picture)]);
                let id = api.try_send("POST", "/posts", kind, &body).ok()?.ok()["id"].as_u64();
                self.confirmed
                    .insert(id.unwrap(), Some((picture, vec![tag])));
            }
        }
        self.confirmed.extend(self.in_doubt.drain(..));
        self.writes += 1;
        Some(())
    }

    fn verify(&mut self, api: &Client) {
        let doubtful = mem::take(&mut self.in_doubt);
        if doubtful.iter().all(|(id, done)| state(api, *id) == *done) {
            self.confirmed.extend(doubtful);
        }
        for (&id, expected) in &self.confirmed {
            assert!(state(api, id) == *expected, "post {id}");
        }
    }
}

fn state(api: &Client, id: u64) -> State {
    let reply = api.get(&format!("/post/{id}"));
    if reply.status == 404 {
        return None;
    }
    let post = reply.ok();
    let thumbnail = api.fetch(&post["thumbnailUrl"]).body;
    assert!(thumbnail.ends_with(&[0xff, 0xd9]), "post {id}");
    let tags = post["tags"].as_array().unwrap().iter();
    let mut tags = Vec::from_iter(tags.map(|tag| tag["names"][0].as_str().unwrap().to_owned()));
    tags.sort_unstable();
    Some((api.fetch(&post["contentUrl"]).body, tags))
}

/// Kills a command after a while, and says whether it was still running.
fn kill_after(mut child: Child, delay: Duration) -> bool {
    thread::sleep(delay);
    child.kill().unwrap();
    let status = child.wait().unwrap();
    let killed = cfg!(windows).then_some(1);
    assert!(status.success() || status.code() == killed, "{status}");
    !status.success()
}

#[test]
fn kills_lose_no_confirmed_write_and_damage_neither_library_nor_backup() {
    survive(&Site::new(), || ());
}

#[cfg(target_os = "linux")]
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
        writers.iter_mut().for_each(|writer| writer.verify(&api));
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
    writers.iter_mut().for_each(|writer| writer.verify(&api));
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
