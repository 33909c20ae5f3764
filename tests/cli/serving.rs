use std::net::TcpListener;

use crate::support::Signal;

use crate::support::{Site, png};

#[test]
fn a_signal_stops_the_server_cleanly_and_leaves_no_journal() {
    for signal in [Signal::INT, Signal::TERM] {
        let site = Site::new();
        let (mut server, admin) = site.serve_with_admin();
        admin.upload(&png(1), &["cat"]);
        assert_eq!(server.stop_with(signal).code(), Some(0));
        let mut files = site.files("data");
        files.retain(|name| name.starts_with("library"));
        assert_eq!(files, ["library.db"]);
        assert_eq!(site.search("cat").len(), 1);
    }
}

#[test]
fn a_port_in_use_is_reported_with_the_remedy() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    let run = Site::new().run(&["--listen", &address]);
    run.fails(1, &format!("Cannot listen on {address}"));
    run.fails(1, "choose another port with --listen");
}

#[test]
fn a_data_folder_that_cannot_be_written_is_reported_with_the_remedy() {
    let site = Site::new();
    site.write("data", "a file is in the way");
    let run = site.run(&["--listen", "127.0.0.1:0"]);
    run.fails(1, "Cannot write to the data folder");
    run.fails(1, "choose another with --data");
}

#[test]
fn a_folder_is_indexed_where_it_lies_while_serving() {
    let site = Site::new();
    site.write("pictures/a.png", crate::support::png(1));
    for _ in 0..2 {
        let server = site.serve(&["--public", "--in-place", "pictures"]);
        crate::support::eventually("the post", || (server.api().find("") == [1]).then_some(()));
    }
    assert_eq!(site.sql("SELECT count(*) FROM folder"), Some(1));
    assert_eq!(site.sql("SELECT stored FROM content"), Some(0));
    let serve = |path| site.run(&["--listen", "127.0.0.1:0", "--in-place", path]);
    serve("pictures/a.png").fails(1, "it is a file");
    serve("nowhere").fails(1, "nowhere");
}

#[cfg(target_os = "linux")]
#[test]
fn opening_again_shows_the_running_server_but_never_another_library() {
    let (site, other) = (Site::new(), Site::new());
    let opened = site.path("opened");
    site.install_script("xdg-open", &format!("echo \"$1\" > '{}'", opened.display()));
    site.write("pictures/a.png", png(1));
    let server = site.serve(&["--public"]);
    let again = [
        "--open",
        "--listen",
        server.url.trim_start_matches("http://"),
    ];
    let said = site
        .run(&[&again[..], &["--in-place", "pictures"]].concat())
        .ok();
    assert!(said.contains("served already"), "{said}");
    crate::support::eventually("the browser", || {
        let url = std::fs::read_to_string(&opened).ok()?;
        (url.trim() == format!("{}/", server.url)).then_some(())
    });
    crate::support::eventually("the post", || (server.api().find("") == [1]).then_some(()));
    other.run(&again).fails(1, "Cannot listen on");
}
