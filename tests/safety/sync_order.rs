//! The order of system calls, on which it depends what a power cut leaves.

use std::{fs, process::Command};

use regex::Regex;

use crate::{
    machine, stock,
    support::{Run, Site, eventually, png},
};

const CALLS: &str =
    "trace=read,/fadvise,write,writev,pwrite64,fsync,fdatasync,syncfs,/rename,/unlink";

const WRITE: &str = r"write\(\d+<.*/incoming/\.tmp\w+>, .\\211PNG";
const SYNC: &str = r"fsync\(\d+<.*/incoming/\.tmp|syncfs\(";
const RENAME: &str = r"rename.*/incoming/\.tmp.*files/f../\w+\.png";
const SYNC_FOLDER: &str = r"fsync\(\d+<.*/files/f..>|syncfs\(";
const COMMIT: &str = r"pwrite64\(\d+<.*library\.db-wal>";
const SYNC_COMMIT: &str = r"f(data)?sync\(\d+<.*library\.db-wal>";
const REPLY: &str = "HTTP/1.1 200";
/// The last thing that a server does is to remove its WAL.
const CLOSED: &str = "library.db-wal\")";
const REMOVE: &str = r"unlink.*files/f../\w+\.png";

/// The command under strace, which stays the test's own child.
fn traced(site: &Site, arguments: &[&str]) -> Option<Command> {
    machine::attempt("strace", &["-o", "/dev/null", "true"])?;
    let options = ["-D", "-f", "-y", "-e", CALLS, "-o", "trace"];
    Some(machine::wrapped(
        &machine::program("strace")?,
        &options,
        &site.command(arguments),
    ))
}

/// The trace, once strace has written the call that has `last` in it.
fn trace(site: &Site, last: &str) -> Vec<String> {
    let text = eventually("the trace to be written", || {
        fs::read_to_string(site.path("trace"))
            .ok()
            .filter(|text| text.contains(last))
    });
    text.lines().map(str::to_owned).collect()
}

/// Asserts that each step first happens after the one before it, from the first step on.
#[track_caller]
fn assert_order(trace: &[String], steps: &[&str]) {
    let first = |lines: &[String], step: &str| {
        let pattern = Regex::new(step).unwrap();
        let found = lines.iter().position(|line| pattern.is_match(line));
        found.unwrap_or_else(|| panic!("no {step} in {}", lines.join("\n")))
    };
    let lines = &trace[first(trace, steps[0])..];
    let places = Vec::from_iter(steps.iter().map(|step| first(lines, step)));
    places
        .iter()
        .for_each(|&place| println!("{}", lines[place]));
    assert!(places.is_sorted(), "{places:?} in {}", lines.join("\n"));
}

#[test]
fn an_upload_is_written_synced_renamed_and_committed_before_it_is_confirmed() {
    let site = Site::with_config("database_copies = 0");
    site.add_user("admin", "administrator");
    let Some(command) = traced(&site, &["--listen", "127.0.0.1:0"]) else {
        return;
    };
    let mut server = site.start(command);
    stock::sign_in(&server).upload(&png(1), &["cat"]);
    server.stop();
    let trace = trace(&site, CLOSED);
    assert_order(&trace, &[WRITE, SYNC, RENAME, SYNC_FOLDER]);
    // The server's own chores commit too, but not while an upload has its transaction.
    assert_order(&trace, &[RENAME, SYNC_FOLDER, COMMIT, SYNC_COMMIT, REPLY]);
    assert_order(&trace, &[WRITE, RENAME, REPLY]);
}

#[test]
fn an_import_keeps_the_same_order() {
    let site = stock::library(1);
    site.write("new.png", png(2));
    let Some(mut command) = traced(&site, &["import", "new.png"]) else {
        return;
    };
    Run::of(&mut command, "").ok();
    let trace = trace(&site, "write(1<");
    assert_order(
        &trace,
        &[
            WRITE,
            SYNC,
            RENAME,
            SYNC_FOLDER,
            COMMIT,
            SYNC_COMMIT,
            r"write\(1<",
        ],
    );
}

#[test]
fn bytes_are_removed_only_after_the_commit_that_gives_them_up() {
    let site = stock::library(1);
    stock::sql(
        &site.data(),
        "UPDATE post SET state = 'trashed', removed = 0",
    );
    let Some(command) = traced(&site, &["--listen", "127.0.0.1:0"]) else {
        return;
    };
    let mut server = site.start(command);
    let original = stock::original(&site.data(), &png(1));
    eventually("the trash to expire", || (!original.exists()).then_some(()));
    server.stop();
    let trace = trace(&site, CLOSED);
    let removal = Regex::new(REMOVE).unwrap();
    let before = trace.iter().take_while(|line| !removal.is_match(line));
    let last = before
        .filter(|line| line.contains("library.db-wal>"))
        .last();
    assert!(
        Regex::new(SYNC_COMMIT).unwrap().is_match(last.unwrap()),
        "{last:?}"
    );
}

#[test]
fn a_backup_replaces_its_database_after_its_files_are_read_back_from_the_disk() {
    let site = stock::library(1);
    let Some(mut command) = traced(&site, &["backup", "safe"]) else {
        return;
    };
    Run::of(&mut command, "").ok();
    let trace = trace(&site, "Backed up");
    let (replace, sync_root) = (r"rename.*safe/library\.db", r"fsync\(\d+<.*/safe>");
    let forget = r"fadvise\w*\(\d+<.*/incoming/\.tmp.*DONTNEED";
    let read_back = r"read\(\d+<.*/incoming/\.tmp";
    assert_order(
        &trace,
        &[WRITE, SYNC, forget, read_back, RENAME, SYNC_FOLDER, replace],
    );
    assert_order(
        &trace,
        &[SYNC_FOLDER, SYNC, replace, sync_root, "Backed up"],
    );
}
