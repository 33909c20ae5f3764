//! `service`, in a scratch root with stand-ins for the system's programs, and the container.

use std::{
    fs::{self, Permissions},
    os::unix::fs::{MetadataExt, PermissionsExt},
    process::Command,
};

use crate::{
    drives::copy_executable,
    machine,
    stock::{self, says},
    support::{Run, Site, fixture, png},
};

const UNIT: &str = "root/etc/systemd/system/pocketbooru.service";

/// Each stand-in notes its call. `id` knows `alice`, and `pocketbooru` once `useradd` has run.
const STAND_INS: [(&str, &str); 3] = [
    (
        "systemctl",
        r#"echo "systemctl $*" >> /calls; [ ! -e "/fail-$1" ]"#,
    ),
    ("useradd", r#"echo "useradd $*" >> /calls; : > /added"#),
    (
        "id",
        r#"if [ "$2" = alice ]; then echo 1001; else [ -e /added ] && echo 999; fi"#,
    ),
];

/// A root with a shell, the stand-ins, and the executable in a download folder.
fn scratch_root() -> Option<Site> {
    machine::root()?;
    machine::attempt("chroot", &["/", "true"])?;
    let site = Site::new();
    let libraries = Run::of(Command::new("ldd").arg("/bin/sh"), "").ok();
    let files = libraries
        .split_whitespace()
        .filter(|word| word.starts_with('/'));
    fs::create_dir(site.path("root")).unwrap();
    let mut copy = Command::new("cp");
    copy.args(["--parents", "/bin/sh"])
        .args(files)
        .arg(site.path("root"));
    Run::of(&mut copy, "").ok();
    for (name, script) in STAND_INS {
        let mut install = Command::new("install");
        install.arg(site.write("script", format!("#!/bin/sh\n{script}\n")));
        Run::of(install.arg(site.path(&format!("root/bin/{name}"))), "").ok();
    }
    copy_executable(&site.path("root/downloads/pocketbooru"));
    Some(site)
}

fn service(site: &Site, arguments: &[&str]) -> Run {
    let mut command = Command::new(machine::program("chroot").unwrap());
    command
        .env_clear()
        .env("PATH", "/bin")
        .arg(site.path("root"));
    Run::of(
        command
            .args(["/downloads/pocketbooru", "service"])
            .args(arguments),
        "",
    )
}

/// The calls since the last look.
fn calls(site: &Site) -> String {
    let calls = fs::read_to_string(site.path("root/calls")).unwrap();
    site.write("root/calls", "");
    calls
}

#[test]
fn installing_makes_the_user_and_the_folder_and_starts_the_unit() {
    let Some(site) = scratch_root() else { return };
    says(
        &service(&site, &["install", "--listen", "0.0.0.0:8642"]).ok(),
        "journalctl",
    );
    says(
        &fs::read_to_string(site.path(UNIT)).unwrap(),
        "User=pocketbooru\nExecStart=/usr/local/bin/pocketbooru serve \
         --data /var/lib/pocketbooru --listen 0.0.0.0:8642\n",
    );
    let installed = Run::of(
        Command::new(site.path("root/usr/local/bin/pocketbooru")).arg("-V"),
        "",
    );
    says(&installed.ok(), "pocketbooru");
    let data = site.path("root/var/lib/pocketbooru").metadata().unwrap();
    assert_eq!((data.uid(), data.mode() & 0o777), (999, 0o700));
    let made = calls(&site);
    says(&made, "--system --user-group");
    says(
        &made,
        "daemon-reload\nsystemctl enable pocketbooru\nsystemctl restart pocketbooru\n",
    );

    let library = site.write("root/var/lib/pocketbooru/library.db", "twenty years");
    service(&site, &["uninstall"]).ok();
    assert_eq!(
        calls(&site),
        "systemctl disable --now pocketbooru\nsystemctl daemon-reload\n"
    );
    assert!(library.exists() && !site.path(UNIT).exists());
    says(&service(&site, &["uninstall"]).ok(), "not installed");
}

#[test]
fn installing_refuses_what_it_should_not_take_over_and_reports_a_failed_start() {
    let Some(site) = scratch_root() else { return };
    site.write("root/pictures/a.png", "of root's");
    service(
        &site,
        &["install", "--user", "alice", "--data", "/pictures"],
    )
    .fails(1, "chown -R");
    service(&site, &["install", "--user", "bob"]).fails(1, "no user `bob`");
    service(&site, &["install", "--user", "a\nExecStart=x"]).fails(2, "name of a user");
    service(&site, &["install", "--data", "/a\nb"]).fails(1, "A unit cannot name");
    assert!(!site.path(UNIT).exists());

    site.write("root/fail-is-active", "");
    service(&site, &["install", "--user", "alice"]).fails(1, "has stopped");
    site.write(UNIT, "[Service]");
    for command in ["install", "uninstall"] {
        service(&site, &[command]).fails(1, "was not written by this command");
    }
}

#[test]
fn systemd_accepts_the_printed_unit_and_finds_it_hardened() {
    let site = Site::new();
    let options = "--user daemon --listen [::]:80 --public --base-path /booru";
    let arguments = Vec::from_iter(
        ["service", "install", "--print"]
            .into_iter()
            .chain(options.split(' ')),
    );
    let unit = stock::run_in(&site, "/srv/my 100% $HOME", &arguments).ok();
    says(
        &unit,
        r#"--data "/srv/my 100%% $$HOME" --listen [::]:80 --public --base-path /booru"#,
    );
    says(
        &unit,
        "ReadWritePaths=\"/srv/my 100%% $HOME\"\nAmbientCapabilities=CAP_NET_BIND_SERVICE\n",
    );
    assert_eq!(site.files(""), [""; 0]);
    let print = [
        "service",
        "install",
        "--print",
        "--listen",
        "[::1]:1,[::1]:2",
    ];
    let temporary = stock::run_in(&site, "/var/tmp/booru", &print).ok();
    says(&temporary, "--listen [::1]:1 --listen [::1]:2\n");
    says(&temporary, "PrivateTmp=no");

    let Some(analyze) = machine::program("systemd-analyze") else {
        return;
    };
    let path = site.write("pocketbooru.service", unit);
    let run = |options: &[&str]| Run::of(Command::new(&analyze).args(options).arg(&path), "");
    let verified = run(&["verify"]);
    assert!(!verified.stderr.contains("pocketbooru"), "{verified:#?}");
    verified.ok();
    run(&["security", "--offline=true", "--threshold=25"]).ok();
}

#[test]
fn it_serves_from_an_empty_root_as_the_dockerfile_sets_it_up() {
    if machine::root()
        .and_then(|()| machine::attempt("chroot", &["/", "true"]))
        .is_none()
    {
        return;
    }
    let line = |start| {
        include_str!("../../packaging/Dockerfile")
            .lines()
            .find_map(|it| it.strip_prefix(start))
            .unwrap()
    };
    let site = Site::new();
    copy_executable(&site.path("root/pocketbooru"));
    fs::create_dir(site.path("root/data")).unwrap();
    fs::set_permissions(site.path("root"), Permissions::from_mode(0o755)).unwrap();
    Run::of(
        Command::new("chown")
            .arg(line("USER "))
            .arg(site.path("root/data")),
        "",
    )
    .ok();
    let contained = |arguments: &[&str]| {
        let mut command = Command::new(machine::program("chroot").unwrap());
        let variables = line("ENV ").split(' ').filter_map(|it| it.split_once('='));
        command
            .env_clear()
            .envs(variables)
            .args(["--userspec", line("USER ")]);
        command
            .arg(site.path("root"))
            .arg("/pocketbooru")
            .args(arguments);
        command
    };
    let add = ["user", "add", "admin", "--password-stdin"];
    Run::of(&mut contained(&add), crate::support::PASSWORD).ok();
    let mut server = site.start(contained(&["--listen", "127.0.0.1:0"]));
    let admin = stock::sign_in(&server);
    for file in [png(1), fixture("sound.mp4")] {
        let thumbnail = admin.fetch(&admin.upload(&file, &[])["thumbnailUrl"]);
        says(thumbnail.header("cache-control"), "immutable");
    }
    server.stop();
}
