//! Rows of tag and pool categories.

use super::revision;
use crate::{
    model::{Category, CategoryId, CategoryKind, Result, Time, fold},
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

pub fn insert(
    db: &Db,
    kind: CategoryKind,
    name: &str,
    color: &str,
    order: i32,
    now: Time,
) -> Result<CategoryId> {
    db.scalar(
        "INSERT INTO category (kind, name, folded, color, position, created)
         VALUES (?, ?, ?, ?, ?, ?) RETURNING id",
        (kind, name, fold(name), color, order, now),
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
