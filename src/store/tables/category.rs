//! Rows of tag and pool categories.

use super::{revision, search::Condition};
use crate::{
    model::{Category, CategoryId, CategoryKind, Result, Time, category_synonym, fold},
    store::{
        Db,
        db::sql::{Columns, Sql},
    },
};

const SELECT: &str = "SELECT id, kind, name, color, position, is_default, version, created, edited
    FROM category";

fn read(columns: &mut Columns) -> Result<Category> {
    Ok(Category {
        id: columns.take()?,
        kind: columns.take()?,
        name: columns.take()?,
        color: columns.take()?,
        order: columns.take()?,
        is_default: columns.take()?,
        revision: revision::read(columns)?,
    })
}

pub fn all(db: &Db, kind: CategoryKind) -> Result<Vec<Category>> {
    db.rows(
        &format!("{SELECT} WHERE kind = ? ORDER BY position, folded"),
        [kind],
        read,
    )
}

pub fn find(db: &Db, kind: CategoryKind, name: &str) -> Result<Option<Category>> {
    db.row(
        &format!("{SELECT} WHERE kind = ? AND folded = ?"),
        (kind, fold(name)),
        read,
    )
}

/// The tag categories that a prefix stands for: the one of that name, or into which that was
/// merged, and then the same for its synonym.
pub fn for_prefix(db: &Db, prefix: &str) -> Result<Vec<Category>> {
    let sql = format!(
        "{SELECT} WHERE id = coalesce(
             (SELECT id FROM category WHERE kind = 'tag' AND folded = ?1),
             (SELECT category_id FROM category_alias WHERE folded = ?1))"
    );
    let (prefix, mut found) = (fold(prefix), Vec::new());
    for name in [prefix.as_str()]
        .into_iter()
        .chain(category_synonym(&prefix))
    {
        found.extend(db.row(&sql, [name], read)?);
    }
    found.dedup();
    Ok(found)
}

/// Those in which a search for `PREFIX:NAME` looks. While both `artist` and `creator` exist, a
/// wildcard keeps to the one that it names.
pub fn for_term(db: &Db, prefix: &str, names: &Condition) -> Result<Vec<Category>> {
    let mut found = for_prefix(db, prefix)?;
    if names.patterns().iter().any(|it| it.as_exact().is_none()) {
        found.truncate(1);
    }
    Ok(found)
}

/// The prefixes that stand for a tag category, folded, its own name first.
pub fn prefixes(db: &Db, category: &Category) -> Result<Vec<String>> {
    let mut names = [vec![fold(&category.name)], aliases(db, category.id)?].concat();
    for synonym in Vec::from_iter(names.iter().filter_map(|it| category_synonym(it))) {
        if !names.iter().any(|it| it == synonym) {
            names.push(synonym.to_owned());
        }
    }
    Ok(names)
}

/// Without those that a category has taken as its name since.
pub fn aliases(db: &Db, id: CategoryId) -> Result<Vec<String>> {
    let sql = "SELECT folded FROM category_alias WHERE category_id = ?
               AND folded NOT IN (SELECT folded FROM category WHERE kind = 'tag')";
    db.values(sql, [id])
}

/// Makes a name an alias of a tag category, or of none.
pub fn set_alias(db: &Db, name: &str, category: Option<CategoryId>) -> Result<()> {
    match category {
        Some(id) => db.run(
            "INSERT OR REPLACE INTO category_alias VALUES (?, ?)",
            (fold(name), id),
        ),
        None => db.run("DELETE FROM category_alias WHERE folded = ?", [fold(name)]),
    }
    .map(drop)
}

pub fn get(db: &Db, id: CategoryId) -> Result<Category> {
    db.one(&format!("{SELECT} WHERE id = ?"), [id], read)
}

pub fn default(db: &Db, kind: CategoryKind) -> Result<Category> {
    db.one(
        &format!("{SELECT} WHERE kind = ? AND is_default"),
        [kind],
        read,
    )
}

/// The position after all others of the kind.
pub fn next_order(db: &Db, kind: CategoryKind) -> Result<i32> {
    let last: i32 = db.scalar("SELECT max(position) FROM category WHERE kind = ?", [kind])?;
    Ok(last.saturating_add(1))
}

/// Without an id, it gets a new one.
pub fn insert(
    db: &Db,
    id: Option<CategoryId>,
    kind: CategoryKind,
    (name, color, order): (&str, &str, i32),
    now: Time,
) -> Result<CategoryId> {
    db.scalar(
        "INSERT INTO category (id, kind, name, folded, color, position, created)
         VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING id",
        (id, kind, name, fold(name), color, order, now),
    )
}

/// Writes the name, colour and order.
pub fn update(db: &Db, category: &Category) -> Result<()> {
    let Category {
        id,
        name,
        color,
        order,
        ..
    } = category;
    db.run(
        "UPDATE category SET name = ?, folded = ?, color = ?, position = ? WHERE id = ?",
        (name, fold(name), color, order, id),
    )
    .map(drop)
}

pub fn set_default(db: &Db, kind: CategoryKind, id: CategoryId) -> Result<()> {
    db.run(
        "UPDATE category SET is_default = 0 WHERE kind = ? AND is_default",
        [kind],
    )?;
    db.run("UPDATE category SET is_default = 1 WHERE id = ?", [id])
        .map(drop)
}

/// The tags or the pools in it.
pub fn members(db: &Db, category: &Category) -> Result<Vec<u32>> {
    let sql = match category.kind {
        CategoryKind::Tag => "SELECT id FROM tag WHERE category_id = ?",
        CategoryKind::Pool => &format!(
            "SELECT id FROM pool l WHERE category_id = ? AND {}",
            super::pool::IS_SEEN
        ),
    };
    db.values(sql, [category.id])
}

pub fn move_members(db: &Db, from: &Category, to: CategoryId) -> Result<()> {
    let sql = format!(
        "UPDATE {} SET category_id = ? WHERE category_id = ?",
        from.kind
    );
    db.run(&sql, (to, from.id)).map(drop)
}

pub fn delete(db: &Db, id: CategoryId) -> Result<()> {
    db.run("DELETE FROM category WHERE id = ?", [id]).map(drop)
}
