use pocketbooru::{SeedPost, seed};

use crate::{
    assert_finds,
    support::{Site, png},
};

fn post(id: u32, score: i64, tags: &[&str]) -> std::io::Result<SeedPost> {
    Ok(SeedPost {
        id,
        created: 1_400_000_000,
        safety: "sketchy".to_owned(),
        width: 100 * id,
        height: 50,
        size: 1000,
        score,
        tags: tags.iter().map(|&tag| tag.to_owned()).collect(),
    })
}

fn schema(site: &Site) -> Vec<String> {
    let db = rusqlite::Connection::open(site.data().join("library.db")).unwrap();
    let mut sql = db
        .prepare("SELECT sql FROM sqlite_schema WHERE sql NOT NULL ORDER BY name")
        .unwrap();
    sql.query_map([], |row| row.get(0))
        .unwrap()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn a_seeded_library_is_like_any_other() {
    let (site, ordinary) = (Site::new(), Site::new());
    let posts = [post(1, 1, &["cat", "CAT", "sea"]), post(2, -1, &["cat"])];
    seed(&site.data(), posts.into_iter()).unwrap();
    ordinary.search("");
    assert_eq!(schema(&site), schema(&ordinary));

    site.add_user("bea", "regular");
    let server = site.serve(&["--public"]);
    let bea = server.api().as_user("bea");
    bea.upload(&png(1), &["cat"]);
    assert_finds(
        &bea,
        &[
            ("*cat", &[3, 2, 1]),
            ("tag-count:2 score:1 uploader:admin", &[1]),
            ("width:200 safety:sketchy date:2014-05-13", &[2]),
        ],
    );
}

#[test]
fn seeding_refuses_an_existing_library() {
    let site = Site::new();
    site.add_user("bea", "regular");
    let error = seed(&site.data(), [post(1, 0, &[])].into_iter()).unwrap_err();
    assert!(
        error.to_string().contains("has a library already"),
        "{error}"
    );
    assert_eq!(site.search("").len(), 0);
}
