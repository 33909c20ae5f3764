//! Where a library may lie, who may run it, and who else may be there.

use std::{
    fs::{self, Permissions},
    io,
    os::unix::{
        fs::{MetadataExt, PermissionsExt, chown},
        process::CommandExt,
    },
    path::Path,
    process::Command,
    thread,
};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::json;

use crate::{
    drive::Drive,
    machine,
    stock::{self, database_files, says},
    support::{BINARY, PASSWORD, Run, Site, png},
};

/// Another process makes the copy, since a handle of it that a sibling test's child inherited
/// would keep it from being run.
pub fn copy_executable(to: &Path) {
    fs::create_dir_all(to.parent().unwrap()).unwrap();
    Run::of(Command::new("cp").arg(BINARY).arg(to), "").ok();
}

/// The executable in a folder, with no environment.
fn bare(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(folder.join("pocketbooru"));
    command.env_clear().current_dir("/").args(arguments);
    command
}

fn start_on(site: &Site, drive: &Path) {
    copy_executable(&drive.join("pocketbooru"));
    fs::create_dir(drive.join("library")).unwrap();
    fs::create_dir(drive.join("Photos")).unwrap();
    fs::write(drive.join("Photos/a.png"), png(1)).unwrap();
    let run =
        |arguments: &[&str]| Run::of(bare(drive, arguments).current_dir(drive), PASSWORD).ok();
    run(&["user", "add", "admin", "--password-stdin"]);
    run(&["import", "--in-place", "Photos"]);

    let mut server = site.start(bare(drive, &["--listen", "127.0.0.1:0"]));
    let admin = stock::sign_in(&server);
    let file = admin.send_form("POST", "/uploads", json!({}), &[("content", &png(2))]);
    let post = json!({"contentToken": file.ok()["token"], "tags": ["Cat"], "safety": "safe"});
    admin.post("/posts", post).ok();
    admin.upload(&png(3), &[]);
    stock::delete_for_good(&admin, 3);
    run(&["backup", "Backup"]);
    says(&run(&["backup", "Backup"]), "0 new files");
    server.stop();
    assert_eq!(database_files(&drive.join("library")), ["library.db"]);
}

fn go_on_at(site: &Site, drive: &Path) {
    let mut server = site.start(bare(drive, &["--listen", "127.0.0.1:0"]));
    let admin = stock::sign_in(&server);
    for id in [1, 2] {
        let post = admin.get(&format!("/post/{id}")).ok();
        assert_eq!(admin.fetch(&post["contentUrl"]).body, png(id));
    }
    server.stop();
    says(
        &Run::of(&mut bare(drive, &["check", "--deep", "--repair"]), "").ok(),
        "2 files",
    );
}

#[test]
fn the_executable_beside_a_library_works_wherever_the_two_are_moved() {
    let site = Site::new();
    let (first, second) = (site.path("E"), site.path("my drive #2? 100%"));
    start_on(&site, &first);
    fs::rename(first, &second).unwrap();
    go_on_at(&site, &second);
    let server = site.start(bare(&second, &["--listen", "127.0.0.1:0", "--read-only"]));
    assert_eq!(stock::sign_in(&server).find(""), [2, 1]);
}

#[test]
fn the_same_holds_on_exfat() {
    let site = Site::new();
    let (first, second) = (site.path("first"), site.path("second"));
    let Some(_drive) = Drive::exfat(&site, &first) else {
        return;
    };
    start_on(&site, &first);
    assert_eq!(
        journal_mark(&first.join("library")),
        1,
        "FUSE may hide a network"
    );
    fs::create_dir(&second).unwrap();
    let places = [first.to_str().unwrap(), second.to_str().unwrap()];
    machine::attempt("mount", &["--move", places[0], places[1]]).unwrap();
    go_on_at(&site, &second);
    machine::attempt("mount", &["--move", places[1], places[0]]).unwrap();
}

/// 1 for a rollback journal, and 2 for a WAL.
fn journal_mark(data: &Path) -> u8 {
    fs::read(data.join("library.db")).unwrap()[18]
}

#[test]
fn a_library_that_is_open_over_smb_can_only_be_read_from_its_own_machine() {
    let site = stock::library(1);
    let sign = site.write("data/locks/open-over-smb", "");
    site.run(&["import", "stock"]).fails(1, "open over SMB");
    assert_eq!(stock::sign_in(&site.serve(&["--read-only"])).find(""), [1]);
    fs::remove_file(sign).unwrap();
    site.run(&["import", "stock"]).ok();
}

#[test]
fn a_library_on_a_network_uses_no_wal_and_never_joins_one() {
    let site = stock::library(1);
    let remote = |arguments: &[&str]| {
        let mut command = site.command(arguments);
        command.env("POCKETBOORU_NETWORK_FILE_SYSTEM", "true");
        command
    };
    let mut local = site.serve(&[]);
    Run::of(&mut remote(&["search", ""]), "").fails(1, "sharing it over a network");
    local.stop();

    let mut server = site.start(remote(&["--listen", "127.0.0.1:0"]));
    stock::sign_in(&server).upload(&png(2), &["cat"]);
    assert_eq!(site.search("cat").len(), 2);
    assert_eq!(journal_mark(&site.data()), 1);
    assert!(!site.path("data/library.db-wal").exists());
    server.stop();
    site.run(&["check", "--deep"]).ok();
    assert_eq!(journal_mark(&site.data()), 2);
}

#[test]
fn two_servers_share_a_library_safely() {
    for config in ["", "network_file_system = true"] {
        let site = Site::with_config(config);
        let mut servers = thread::scope(|scope| {
            [(); 2]
                .map(|()| scope.spawn(|| site.serve(&[])))
                .map(|it| it.join().unwrap())
        });
        site.add_user("admin", "administrator");
        let admins = servers.each_ref().map(stock::sign_in);
        // Both upload the same pictures at once, and each picture must become one post.
        thread::scope(|scope| {
            for admin in &admins {
                scope.spawn(|| {
                    for seed in 1..=15 {
                        let post = json!({"tags": ["cat"], "safety": "safe"});
                        let reply =
                            admin.send_form("POST", "/posts", post, &[("content", &png(seed))]);
                        assert!(
                            reply.status == 200 || reply.json()["otherPostId"].is_u64(),
                            "{reply:?}"
                        );
                    }
                });
            }
        });
        stock::delete_for_good(&admins[0], 15);
        assert_eq!(
            admins.each_ref().map(|admin| admin.find("cat").len()),
            [14, 14]
        );
        servers.iter_mut().for_each(|server| server.stop());
        assert_eq!(database_files(&site.data()), ["library.db"]);
        says(&site.run(&["check", "--deep"]).ok(), "14 files");
    }
}

fn mode(path: &Path) -> u32 {
    path.metadata().unwrap().mode() & 0o777
}

fn open_to_all(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(0o755))
}

#[test]
fn other_users_cannot_read_a_data_folder_or_a_backup_even_if_it_was_there_before() {
    let site = Site::with_config("");
    open_to_all(&site.data()).unwrap();
    stock::fill(&site, 1);
    site.run(&["backup", "safe"]).ok();
    stock::run_in(&site, "again", &["restore", "safe"]).ok();
    assert_eq!(
        ["data", "safe", "again"].map(|name| mode(&site.path(name))),
        [0o700; 3]
    );
}

#[test]
fn a_folder_that_holds_other_things_stays_open_around_the_library() {
    let site = Site::with_config("");
    let letter = site.write("data/letter.txt", "not the library's");
    open_to_all(&site.data()).and(open_to_all(&letter)).unwrap();
    stock::fill(&site, 1);
    let _server = site.serve(&[]);
    assert_eq!((mode(&site.data()), mode(&letter)), (0o755, 0o755));
    for entry in fs::read_dir(site.data()).unwrap() {
        let path = entry.unwrap().path();
        assert!(
            path == letter || mode(&path).trailing_zeros() >= 6,
            "{path:?}"
        );
    }
}

#[test]
fn it_runs_as_an_unknown_user_with_no_home_who_keeps_what_root_adds() {
    const STRANGER: u32 = 54321;
    if machine::root().is_none() {
        return;
    }
    let site = Site::new();
    copy_executable(&site.path("bin/pocketbooru"));
    fs::create_dir(site.data()).unwrap();
    open_to_all(&site.path("")).unwrap();
    chown(site.data(), Some(STRANGER), Some(STRANGER)).unwrap();
    let as_stranger = || {
        let mut command = bare(&site.path("bin"), &[]);
        command
            .uid(STRANGER)
            .gid(STRANGER)
            .env("POCKETBOORU_LISTEN", "127.0.0.1:0");
        command
    };
    Run::of(&mut as_stranger(), "").fails(1, "no home folder");
    let mut command = as_stranger();
    command.env("POCKETBOORU_DATA", site.data());
    let server = site.start(command);

    stock::fill(&site, 1);
    let admin = stock::sign_in(&server);
    let post = admin.get("/post/1").ok();
    assert_eq!(admin.fetch(&post["contentUrl"]).body, png(1));
    assert_eq!(admin.fetch(&post["thumbnailUrl"]).status, 200);
    admin.upload(&png(2), &[]);
    stock::delete_for_good(&admin, 1);
    assert!(!stock::original(&site.data(), &png(1)).exists());

    site.run(&["check", "--repair"]).ok();
    let index = site.path("data/cache/index").metadata().unwrap();
    assert_eq!(index.uid(), STRANGER);
}

#[test]
fn closing_the_terminal_is_a_clean_stop_unless_under_nohup() {
    let site = stock::library(1);
    let serve = site.command(&["--listen", "127.0.0.1:0"]);
    let under = |program: &str, arguments: &[&str]| {
        Some(site.start(machine::wrapped(
            &machine::program(program)?,
            arguments,
            &serve,
        )))
    };
    // The tests themselves may run under nohup.
    let Some(mut server) = under("env", &["--default-signal=HUP"]) else {
        return;
    };
    assert!(server.stop_with(Signal::HUP).success());
    assert_eq!(database_files(&site.data()), ["library.db"]);

    let Some(server) = under("nohup", &[]) else {
        return;
    };
    let process = Pid::from_raw(server.id().cast_signed()).unwrap();
    kill_process(process, Signal::HUP).unwrap();
    assert_eq!(stock::sign_in(&server).find(""), [1]);
}
