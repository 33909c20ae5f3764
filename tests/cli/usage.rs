use std::{fs, process::Command};

use crate::support::{BINARY, PASSWORD, Run, Site};

#[test]
fn wrong_usage_exits_with_2() {
    let site = Site::new();
    for arguments in [
        &["frobnicate"][..],
        &["search"],
        &["--listen", "nowhere"],
        &["--public", "user", "list"],
        &["--base-path", "/a b"],
    ] {
        assert_eq!(site.run(arguments).status, Some(2), "{arguments:?}");
    }
    assert!(!site.data().exists());
}

#[test]
fn the_data_folder_is_the_option_then_the_variable_then_the_drive_then_the_home() {
    let site = Site::new();
    let program = site.path(&format!("pocketbooru{}", std::env::consts::EXE_SUFFIX));
    fs::hard_link(BINARY, &program)
        .or_else(|_| fs::copy(BINARY, &program).map(drop))
        .unwrap();
    let lands_in = |folder: &str, variable: Option<&str>, option: &[&str]| {
        let mut command = Command::new(&program);
        command
            .env_clear()
            .envs(["HOME", "LOCALAPPDATA"].map(|name| (name, site.path("home"))))
            .current_dir(site.path(""));
        command.envs(variable.map(|folder| ("POCKETBOORU_DATA", folder)));
        Run::of(
            command
                .args(["user", "add", "ada", "--password-stdin"])
                .args(option),
            PASSWORD,
        )
        .ok();
        assert!(site.path(folder).join("library.db").exists(), "{folder}");
    };
    let usual = match std::env::consts::OS {
        "windows" => "home/pocketbooru",
        "macos" => "home/Library/Application Support/pocketbooru",
        _ => "home/.local/share/pocketbooru",
    };
    lands_in(usual, None, &[]);
    fs::create_dir(site.path("library")).unwrap();
    lands_in("library", None, &[]);
    lands_in("named", Some("named"), &[]);
    lands_in("given", Some("named"), &["--data", "given"]);
}

#[test]
fn a_wrong_setting_is_an_error_that_names_it() {
    for (toml, saying) in [
        ("nmae = 'x'", "`nmae`"),
        ("\n[smtp]\nhots = 'x'", "line 3: unknown field `hots`"),
        ("privileges.'posts:lsit' = 'power'", "`posts:lsit`"),
        ("privileges.'posts:list' = 'emperor'", "`emperor`"),
        ("default_rank = 'anonymous'", "`default_rank`"),
    ] {
        Site::with_config(toml)
            .run(&["--listen", "127.0.0.1:0"])
            .fails(1, saying);
    }
}

#[test]
fn a_newer_library_is_refused_untouched() {
    let site = Site::new();
    site.add_user("ada", "regular");
    let database = site.data().join("library.db");
    rusqlite::Connection::open(&database)
        .unwrap()
        .pragma_update(None, "user_version", 999)
        .unwrap();
    let before = fs::read(&database).unwrap();
    site.run(&["user", "list"]).fails(1, "has format 999");
    assert!(fs::read(&database).unwrap() == before);
}

#[test]
fn completions_and_the_manual_name_every_command_and_make_no_library() {
    let site = Site::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = site.run(&["completions", shell]).ok();
        assert!(
            script.contains("restore") && script.contains("in-place"),
            "{shell}"
        );
    }
    let page = site.run(&["manual"]).ok();
    assert!(
        page.contains(".TH pocketbooru 1") && page.contains(".SH \"POCKETBOORU SHARE ADD\""),
        "{page}"
    );
    assert!(page.contains(r"\-\-originals"));
    assert!(!site.data().exists());
}

#[test]
fn importing_into_a_backup_points_to_restore() {
    let site = Site::new();
    site.write("in/a.png", crate::support::png(1));
    site.run(&["import", "in"]).ok();
    site.run(&["backup", "kept"]).ok();
    std::fs::remove_dir_all(site.data()).unwrap();
    std::fs::rename(site.path("kept"), site.data()).unwrap();
    site.write("in/b.png", crate::support::png(2));
    let run = site.run(&["import", "in"]);
    run.fails(1, "pocketbooru restore");
    assert!(!run.stderr.contains("--read-only"), "{run:?}");
}
