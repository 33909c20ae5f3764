//! Rows of saved searches, and of the posts that were put on them.

use super::search::Attribute;
use crate::{
    model::{PageKey, PostId, Result, SavedSearch, SavedSearchId, UserId},
    store::{
        Db,
        db::sql::{Sql, array},
    },
};

/// The saved searches on which a post was put.
pub const HOLDER: Attribute =
    Attribute::number("SELECT post_id AS id, search_id AS value FROM saved_search_post");

/// Oldest first.
pub fn of_user(db: &Db, user: UserId) -> Result<Vec<SavedSearch>> {
    let sql = "SELECT id, key, name, query,
                   EXISTS (SELECT 1 FROM saved_search_post WHERE search_id = s.id), focused
               FROM saved_search s WHERE user_id = ? ORDER BY id";
    db.rows(sql, [user], |columns| {
        Ok(SavedSearch {
            id: columns.take()?,
            key: columns.take()?,
            name: columns.take()?,
            query: columns.take()?,
            has_added_posts: columns.take()?,
            focused: columns.take()?,
        })
    })
}

pub fn insert(
    db: &Db,
    user: UserId,
    key: PageKey,
    name: &str,
    query: Option<&str>,
) -> Result<SavedSearch> {
    let id = db.scalar(
        "INSERT INTO saved_search (user_id, key, name, query) VALUES (?, ?, ?, ?) RETURNING id",
        (user, key, name, query),
    )?;
    Ok(SavedSearch {
        id,
        key,
        name: name.to_owned(),
        query: query.map(str::to_owned),
        has_added_posts: false,
        focused: None,
    })
}

pub fn update(db: &Db, search: &SavedSearch) -> Result<()> {
    db.run(
        "UPDATE saved_search SET name = ?, query = ?, focused = ? WHERE id = ?",
        (&search.name, &search.query, search.focused, search.id),
    )
    .map(drop)
}

/// Every user's.
pub fn queries(db: &Db) -> Result<Vec<(SavedSearchId, String)>> {
    let sql = "SELECT id, query FROM saved_search WHERE query IS NOT NULL";
    db.rows(sql, [], |columns| Ok((columns.take()?, columns.take()?)))
}

pub fn set_query(db: &Db, id: SavedSearchId, query: &str) -> Result<()> {
    db.run(
        "UPDATE saved_search SET query = ? WHERE id = ?",
        (query, id),
    )
    .map(drop)
}

pub fn delete(db: &Db, id: SavedSearchId) -> Result<()> {
    db.run("DELETE FROM saved_search WHERE id = ?", [id])
        .map(drop)
}

/// In the order in which they were put there, and in any state.
pub fn posts(db: &Db, id: SavedSearchId) -> Result<Vec<PostId>> {
    db.values(
        "SELECT post_id FROM saved_search_post WHERE search_id = ? ORDER BY id",
        [id],
    )
}

/// Appends those that it lacks. It does nothing if the saved search is gone.
pub fn add_posts(db: &Db, id: SavedSearchId, posts: &[PostId]) -> Result<()> {
    db.run(
        "INSERT OR IGNORE INTO saved_search_post (search_id, post_id)
         SELECT s.id, wanted.value FROM saved_search s CROSS JOIN rarray(?) wanted WHERE s.id = ?",
        (array(posts), id),
    )
    .map(drop)
}

pub fn clear_posts(db: &Db, id: SavedSearchId) -> Result<()> {
    db.run("DELETE FROM saved_search_post WHERE search_id = ?", [id])
        .map(drop)
}
