//! Settings from the environment, and the health route.

use std::fs;

use serde_json::json;

use crate::{
    stock,
    support::{Run, Site, png},
};

#[test]
fn the_environment_sets_flags_and_wins_over_the_file() {
    let site = Site::with_config(
        "name = 'File'\ncontact_email = 'a@example.com'\nsmtp.host = 'localhost'",
    );
    let mut command = site.command(&[""; 0]);
    command.envs([
        ("POCKETBOORU_LISTEN", "127.0.0.1:0, 127.0.0.1:0"),
        ("POCKETBOORU_BASE_PATH", "/booru"),
        ("POCKETBOORU_PUBLIC", "1"),
        ("POCKETBOORU_NAME", "2024"),
        ("POCKETBOORU_SMTP_FROM", "booru@example.com"),
        ("POCKETBOORU_TRASH_DAYS", ""),
        ("POCKETBOORU_READ_ONLY", ""),
        ("POCKETBOORU_TRASH_DAY", "0"),
    ]);
    let server = site.start(command);
    assert_eq!(server.log().matches("/booru/\n").count(), 2);
    stock::says(&server.log(), "POCKETBOORU_TRASH_DAY is no setting");
    assert!(!server.log().contains("POCKETBOORU_NAME"));
    let config = &server.api().get("/info").ok()["config"];
    assert_eq!(config["name"], "2024");
    assert_eq!(config["contactEmail"], "a@example.com");
    assert_eq!(config["canSendMails"], true);
    assert_eq!(server.api().get("/posts").status, 200);
}

#[test]
fn a_wrong_setting_is_named_where_it_stands() {
    for (variable, value, saying) in [
        (
            "POCKETBOORU_TRASH_DAYS",
            "soon",
            "POCKETBOORU_TRASH_DAYS must be a whole number",
        ),
        (
            "POCKETBOORU_TRASH_DAYS",
            "-1",
            "POCKETBOORU_TRASH_DAYS needs mending",
        ),
        (
            "POCKETBOORU_TRUSTED_PROXIES",
            "::1, nginx",
            "`nginx` is no address",
        ),
    ] {
        let site = Site::new();
        Run::of(site.command(&["user", "list"]).env(variable, value), "").fails(1, saying);
    }
    let site = Site::with_config("\ntrash_dys = 3");
    site.run(&["user", "list"])
        .fails(1, "line 2: unknown field `trash_dys`");
    let mut command = site.command(&["user", "list"]);
    Run::of(command.env("POCKETBOORU_NAME", "x"), "")
        .fails(1, "config.toml needs mending: `trash_dys`");
}

#[test]
fn a_password_without_quotes_is_refused_without_being_shown() {
    let site = Site::with_config("[smtp]\nhost = 'a'\nfrom = 'a@example.com'\npassword = 918273");
    for name in ["", "With a variable"] {
        let run = Run::of(
            site.command(&["user", "list"])
                .env("POCKETBOORU_NAME", name),
            "",
        );
        run.fails(1, "a password must be text in quotes");
        assert!(!run.stderr.contains("918273"));
    }
}

#[test]
fn only_a_server_that_is_read_only_refuses_to_import() {
    let site = stock::library(1);
    let serve = |read_only| {
        let mut command = site.command(&["--import", "stock", "--listen", "127.0.0.1:0"]);
        command.env("POCKETBOORU_READ_ONLY", read_only);
        command
    };
    Run::of(&mut serve("1"), "").fails(2, "--read-only");
    site.start(serve("0")).stop();
}

#[test]
fn the_health_route_tells_anyone_whether_the_library_is_there() {
    let site = stock::library(1);
    let server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    let health = || {
        let reply = server.root().get("/health");
        (reply.status, reply.text())
    };
    assert_eq!(health(), (200, "ok\n".to_owned()));
    fs::rename(site.data(), site.path("unplugged")).unwrap();
    assert_eq!(health(), (503, "unavailable\n".to_owned()));
    let upload = admin.send_form("POST", "/uploads", json!({}), &[("content", &png(2))]);
    assert_eq!((upload.status, site.data().exists()), (500, false));
    fs::rename(site.path("unplugged"), site.data()).unwrap();
    assert_eq!(health().0, 200);
}
