use regex::Regex;

use super::*;
use crate::store::db::sql::Sql;

fn format_1() -> Db {
    let db = crate::store::db::connection::prepared(Db::open_in_memory().unwrap()).unwrap();
    db.execute_batch(include_str!("../../../tests/fixtures/format-1/schema.sql"))
        .unwrap();
    db.pragma_update(None, "application_id", APPLICATION_ID)
        .unwrap();
    db.pragma_update(None, "user_version", 1).unwrap();
    db
}

/// Every definition, without its comments, spacing and quotes around names.
fn definitions(db: &Db) -> Vec<String> {
    let (comment, token) = (
        Regex::new("--.*").unwrap(),
        Regex::new(r#"\w+|[^\s"]"#).unwrap(),
    );
    let sql = "SELECT sql FROM sqlite_schema WHERE sql NOT NULL ORDER BY name";
    let tidy = |sql: &String| {
        let bare = comment.replace_all(sql, "");
        Vec::from_iter(token.find_iter(&bare).map(|it| it.as_str())).join(" ")
    };
    db.values(sql, []).unwrap().iter().map(tidy).collect()
}

#[test]
fn the_upgraded_schema_equals_the_schema() {
    let (mut upgraded, mut fresh) = (format_1(), Db::open_in_memory().unwrap());
    for db in [&mut upgraded, &mut fresh] {
        apply(db, Path::new(""), &|_, _, _| {}).unwrap();
        assert_eq!(format(db, Path::new("")), Ok(CURRENT));
    }
    let (upgraded, fresh) = (definitions(&upgraded), definitions(&fresh));
    for (found, wanted) in upgraded.iter().zip(&fresh) {
        assert_eq!(found, wanted);
    }
    assert_eq!(upgraded.len(), fresh.len());
}

#[test]
fn an_old_token_is_a_sign_in_only_if_signing_in_made_it() {
    let mut db = format_1();
    db.execute_batch(
        "INSERT INTO user (id, name, rank, created) VALUES (1, 'ann', 'regular', 0);
         INSERT INTO user_token (user_id, token, note, enabled, created, expires) VALUES
             (1, 'browser', 'Web client', 1, 900, 31536000000000),
             (1, 'lasting', 'Web client', 1, 900, NULL),
             (1, 'app', 'phone', 1, 900, 31536000000000);",
    )
    .unwrap();
    apply(&mut db, Path::new(""), &|_, _, _| {}).unwrap();
    let sql = "SELECT token FROM user_token WHERE is_sign_in";
    assert_eq!(db.values::<String>(sql, []).unwrap(), ["browser"]);
}
