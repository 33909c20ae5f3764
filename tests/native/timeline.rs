//! A search's months and folders.

use serde_json::{Value, json};

use crate::{
    Fixture, each,
    support::{encode, png},
};

fn counted(list: &Value, name: &str) -> String {
    let spell = |it: &Value| format!("{} {}", it[name].as_str().unwrap(), it["count"]);
    Vec::from_iter(list["results"].as_array().unwrap().iter().map(spell)).join(", ")
}

#[test]
fn a_search_by_date_counts_its_months_in_its_own_order() {
    let it = Fixture::with_posts(&[&["cat"], &["cat"], &[], &[], &[]]);
    // Post 1 was taken on 1 June by the clock at the place, and on 31 May in UTC.
    for (id, time, offset) in [
        (1, "2019-05-31 23:00", "7200"),
        (2, "1969-12-31 23:59", "NULL"),
        (3, "2019-06-30 23:59", "NULL"),
        (4, "2019-07-01 00:00", "NULL"),
    ] {
        let time = format!("unixepoch('{time}') * 1000000");
        it.site.sql(&format!("UPDATE post SET taken = {time}, created = {time}, taken_offset = {offset} WHERE id = {id}"));
    }
    let tokyo = it.native.with_header("Time-Zone", "Asia/Tokyo, +09:00");
    for (query, months) in [
        ("sort:taken", "2019-07 1, 2019-06 2, 1969-12 1, none 1"),
        ("sort:taken,asc", "1969-12 1, 2019-06 2, 2019-07 1, none 1"),
        ("cat sort:taken", "2019-06 1, 1969-12 1"),
        ("id:..4 sort:date", "2019-07 2, 2019-06 1, 1970-01 1"),
        ("sort:score", ""),
    ] {
        let found = tokyo
            .get(&format!("/posts/months?query={}", encode(query)))
            .ok();
        assert_eq!(counted(&found, "month"), months, "{query}");
    }
    let page = tokyo.get("/posts?query=sort:taken&offset=2").ok();
    assert_eq!(
        each(&page["results"], "/month"),
        json!(["2019-06", "1969-12", "none"])
    );
}

#[test]
fn folders_count_each_result_once_in_natural_order() {
    let it = Fixture::with_posts(&[]);
    for (seed, path) in [
        (1, "Trip 10/a"),
        (2, "Trip 2/Day 1/a"),
        (2, "Trip 2/b"),
        (3, "trip 2/Day 1/Sea/a"),
        (4, "a"),
    ] {
        it.site.write(&format!("in/{path}.png"), png(seed));
    }
    it.site.run(&["import", "in"]).ok();
    for (parameters, folders) in [
        ("", "Trip 2 2, Trip 10 1"),
        ("parent=TRIP%202", "Day 1 2"),
        ("parent=Trip%202/Day%201", "Sea 1"),
        ("parent=Trip", ""),
        ("query=-text:day", "Trip 10 1"),
    ] {
        let found = it.native.get(&format!("/posts/folders?{parameters}")).ok();
        assert_eq!(counted(&found, "name"), folders, "{parameters}");
    }
    let top = it.native.get("/posts/folders").ok();
    assert_eq!(each(&top["results"], "/hasFolders"), json!([true, false]));
}
