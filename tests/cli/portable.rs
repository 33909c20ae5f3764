use std::{
    env::consts::{ARCH, EXE_SUFFIX, OS},
    fs,
    process::Command,
};

use crate::support::{Run, Site, png};

fn executable() -> String {
    format!("pocketbooru-{OS}-{ARCH}{EXE_SUFFIX}")
}

/// The executable on a drive, with no word of where the library is.
fn run_from(site: &Site, drive: &str, arguments: &[&str]) -> Run {
    let mut command = Command::new(site.path(drive).join(executable()));
    Run::of(command.current_dir(site.path("")).args(arguments), "")
}

#[test]
fn a_drive_keeps_its_library_and_its_folders_wherever_it_is_mounted() {
    let site = Site::new();
    site.write("drive/Fotos/été/2019/a.png", png(1));
    site.write("drive/pocketbooru-another-system", "its executable");
    site.run(&["portable", "drive"]).ok();
    run_from(&site, "drive", &["import", "--in-place", "drive/Fotos"]).ok();
    let db = rusqlite::Connection::open(site.path("drive/library/library.db")).unwrap();
    let sql = "SELECT from_library || ' ' || directory FROM folder, folder_file";
    let stored: String = db.query_row(sql, [], |row| row.get(0)).unwrap();
    assert_eq!(stored, "../Fotos été/2019");
    drop(db);

    fs::rename(site.path("drive"), site.path("E")).unwrap();
    run_from(&site, "E", &["portable", "E"]).ok();
    run_from(&site, "E", &["export", "out"]).ok();
    assert_eq!(fs::read(site.path("out/1.png")).unwrap(), png(1));
    assert!(site.path("E/pocketbooru-another-system").exists());
    let readme = fs::read_to_string(site.path("E/README.txt")).unwrap();
    assert!(readme.contains("pocketbooru portable"));
    assert!(!site.data().exists());
}

#[test]
fn nothing_of_the_users_is_replaced_and_no_drive_is_made_up() {
    let site = Site::new();
    site.run(&["portable", "absent/booru"])
        .fails(1, "Check that the drive is there");
    site.write("books/library/a.epub", "");
    site.run(&["portable", "books"])
        .fails(1, "holds something else");
    assert_eq!(site.files(""), ["books/library/a.epub"]);
    let readme = site.write("drive/README.txt", "mine");
    site.run(&["portable", "drive"]).ok();
    assert_eq!(fs::read_to_string(readme).unwrap(), "mine");
}

#[cfg(target_os = "linux")]
#[test]
fn the_launcher_serves_even_where_the_drive_may_run_nothing() {
    use std::os::unix::fs::PermissionsExt;

    let site = Site::new();
    site.run(&["portable", "my drive"]).ok();
    site.install_script("xdg-open", "");
    let on_drive = site.path("my drive").join(executable());
    for mode in [0o755, 0o644] {
        fs::set_permissions(&on_drive, fs::Permissions::from_mode(mode)).unwrap();
        let mut command = Command::new(site.path("my drive/Start on Linux.sh"));
        command.env_clear().env("HOME", site.path("home"));
        command.env(
            "PATH",
            format!("{}:/usr/bin:/bin", site.path("bin").display()),
        );
        command.args(["--listen", "127.0.0.1:0"]);
        let mut server = site.start(command);
        assert!(server.log().contains("my drive/library\n"));
        server.stop();
    }
}
