//! What must be true of the database, as queries that find where it is not.

use super::{Db, db::sql::Sql, search::words, upgrade::SCHEMA};
use crate::model::Result;

/// Each query gives a sentence for every row that breaks a rule.
const RULES: &[&str] = &[
    "SELECT format('%d rows of `%s` refer to no `%s`.', count(*), \"table\", parent)
     FROM pragma_foreign_key_check GROUP BY \"table\", parent",
    "SELECT format('No %s category is the default.', column1) FROM (VALUES ('tag'), ('pool'))
     WHERE column1 NOT IN (SELECT kind FROM category WHERE is_default)",
    "SELECT format('Tag %d has no name.', id) FROM tag
     WHERE id NOT IN (SELECT tag_id FROM tag_name)",
    "SELECT format('Pool %d has no name.', id) FROM pool
     WHERE id NOT IN (SELECT pool_id FROM pool_name)",
    "WITH RECURSIVE implied (tag_id, other_id) AS (
         SELECT tag_id, other_id FROM tag_link WHERE kind = 'implication'
         UNION SELECT i.tag_id, l.other_id FROM implied i
             JOIN tag_link l ON l.tag_id = i.other_id AND l.kind = 'implication')
     SELECT format('Tag %d implies itself.', tag_id) FROM implied WHERE tag_id = other_id",
    "SELECT format('Post %d is related to post %d, but not that to it.', post_id, other_id)
     FROM relation r WHERE NOT EXISTS
         (SELECT 1 FROM relation WHERE post_id = r.other_id AND other_id = r.post_id)",
    "SELECT format('Post %d is %s, but nothing is known of its file.', p.id, p.state)
     FROM post p JOIN content c ON c.id = p.content_id
     WHERE p.state IN ('active', 'trashed') AND c.format IS NULL",
    "SELECT format('Post %d has its file listed as garbage.', p.id) FROM garbage g
     CROSS JOIN content c ON c.sha256 = unhex(substr(g.path, 11, 64))
     CROSS JOIN post p ON p.content_id = c.id
     WHERE g.path GLOB 'files/*' AND c.stored",
];

/// Each trigram index, and the query for the ids and texts that it should hold.
const TEXT_INDEXES: &[(&str, &str)] = &[
    ("note_text", "SELECT id, text FROM note"),
    (
        "description_text",
        "SELECT id, description AS text FROM post WHERE description <> ''",
    ),
];

pub fn broken_rules(db: &Db) -> Result<Vec<String>> {
    let mut faults = Vec::new();
    for rule in RULES {
        faults.extend(db.values::<String>(rule, [])?);
    }
    Ok(faults)
}

/// A table, an index or a trigger of the schema.
struct Definition {
    kind: String,
    name: String,
    sql: String,
}

pub fn missing_tables(db: &Db) -> Result<Vec<String>> {
    describe_missing(db, |kind| kind == "table")
}

pub fn missing_indexes(db: &Db) -> Result<Vec<String>> {
    describe_missing(db, |kind| kind != "table")
}

fn describe_missing(db: &Db, is_asked: fn(&str) -> bool) -> Result<Vec<String>> {
    let missing = missing_definitions(db)?.into_iter();
    Ok(missing
        .filter(|it| is_asked(&it.kind))
        .map(|it| format!("The {} `{}` is missing.", it.kind, it.name))
        .collect())
}

fn missing_definitions(db: &Db) -> Result<Vec<Definition>> {
    let list = |db: &Db| {
        let sql = "SELECT type, name, sql FROM sqlite_schema WHERE sql IS NOT NULL";
        db.rows(sql, [], |columns| {
            Ok(Definition {
                kind: columns.take()?,
                name: columns.take()?,
                sql: columns.take()?,
            })
        })
    };
    let fresh = Db::open_in_memory()?;
    fresh.execute_batch(SCHEMA)?;
    let (mut wanted, found) = (list(&fresh)?, list(db)?);
    wanted.retain(|it| !found.iter().any(|other| other.name == it.name));
    Ok(wanted)
}

/// The trigram indexes that do not find each of their texts by its beginning, and the index of
/// words if it differs from the texts.
pub fn stale_text_indexes(db: &Db) -> Result<Vec<String>> {
    let mut stale = Vec::new();
    for &(index, texts) in TEXT_INDEXES {
        let sql = format!(
            "SELECT EXISTS (SELECT 1 FROM ({texts}) t WHERE length(t.text) >= 3 AND NOT EXISTS (
                 SELECT 1 FROM {index} WHERE rowid = t.id
                 AND {index} MATCH '\"' || replace(substr(t.text, 1, 8), '\"', '\"\"') || '\"'))"
        );
        if db.scalar(&sql, [])? {
            stale.push(format!("The index `{index}` lacks some of its texts."));
        }
    }
    if !words::is_sound(db)? {
        stale.push("The index `word_index` differs from its texts.".to_owned());
    }
    Ok(stale)
}

/// Makes again every index and trigger, in a database that has all its tables.
pub fn rebuild_indexes(db: &Db) -> Result<()> {
    for missing in missing_definitions(db)? {
        db.execute_batch(&missing.sql)?;
    }
    db.execute_batch("REINDEX")?;
    for (index, texts) in TEXT_INDEXES {
        db.execute_batch(&format!(
            "INSERT INTO {index} ({index}) VALUES ('delete-all');
             INSERT INTO {index} (rowid, text) {texts}"
        ))?;
    }
    words::rebuild(db, &|_, _, _| {})
}
