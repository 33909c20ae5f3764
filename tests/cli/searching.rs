use crate::support::{Site, jpeg, png};

#[test]
fn search_prints_a_table_or_the_posts_as_the_api_gives_them() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["cat", "sea"]);
    admin.upload(&jpeg(2, 120, 80), &["dog"]);
    let table = site.run(&["search", "-cat"]).ok();
    let rows: Vec<Vec<_>> = table
        .lines()
        .map(|line| line.split_whitespace().collect())
        .collect();
    assert_eq!(
        [rows[1][0], rows[1][2], rows[1][3], rows[1][7]],
        ["2", "jpg", "120x80", "dog"]
    );
    assert_eq!(table.lines().last(), Some("1 post matches."));
    assert_eq!(
        site.search(""),
        ["/post/2", "/post/1"].map(|path| admin.get(path).ok())
    );
    assert_eq!(site.run(&["search", "absent", "--json"]).ok(), "");
}

#[test]
fn a_bad_query_fails_and_points_at_its_token() {
    let site = Site::new();
    site.add_user("admin", "administrator");
    site.run(&["search", "cat width:wide dog"])
        .fails(1, "width:wide");
}
