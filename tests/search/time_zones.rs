//! Days begin and end in the searcher's time zone.

use crate::support::{Run, Site, png};

/// Post 1 was added, and its tag made, on 1 January at 04:30 UTC. It was taken at 23:00 the day before.
fn site() -> Site {
    let site = Site::new();
    site.write("in/IMG_20211231_230000.png", png(1));
    site.run(&["import", "in", "--tag", "cat"]).ok();
    let db = rusqlite::Connection::open(site.data().join("library.db")).unwrap();
    for table in ["post", "tag"] {
        let sql = format!("UPDATE {table} SET created = unixepoch('2022-01-01 04:30') * 1000000");
        db.execute(&sql, []).unwrap();
    }
    site
}

#[test]
fn a_request_may_name_its_zone_and_is_in_utc_if_not() {
    let site = site();
    let (_server, admin) = site.serve_with_admin();
    assert_eq!(admin.find("date:2022 taken:2021-12-31"), [1]);
    let west = admin.with_header("Time-Zone", "Nowhere/Known, -08:00");
    assert_eq!(west.find("date:2021-12-31 taken:2021-12-31"), [1]);
    assert_eq!(west.get("/tags?query=creation-date:2021").ok()["total"], 1);
    let refused = admin
        .with_header("Time-Zone", "Nowhere/Known")
        .get("/posts");
    assert!(refused.text().contains("is no time zone"));
}

#[test]
fn the_command_line_follows_the_zone_of_the_machine() {
    let site = site();
    let search = |zone: &str, query: &str| {
        Run::of(site.command(&["search", query]).env("TZ", zone), "").ok()
    };
    assert!(search("PST8", "date:2021").contains("2021-12-31"));
    assert!(search("JST-9", "date:2022").contains("2022-01-01"));

    // These zones are 26 hours apart, so a day in the one is not today in the other yet.
    let east = jiff::tz::offset(14)
        .to_datetime(jiff::Timestamp::now())
        .date();
    site.write(&format!("now/{east}.png"), png(2));
    site.run(&["import", "now"]).ok();
    assert!(search("EAST-14", "id:2 taken:yesterday..today").contains("1 post matches"));
    assert!(search("WEST12", "id:2 taken:..yesterday").contains("No post matches"));
}
