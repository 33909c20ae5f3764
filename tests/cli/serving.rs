use std::net::TcpListener;

use rustix::process::Signal;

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
