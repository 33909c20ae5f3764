//! Rows of the history of changes.

use roaring::RoaringBitmap;

use super::user;
use crate::{
    model::{
        Change, Operation, PoolId, PostId, Resource, Result, Snapshot, SnapshotId, TagId, Time,
        UserId,
    },
    store::{
        Db,
        db::{
            convert::Json,
            sql::{Sql, array},
        },
    },
};

pub fn insert(db: &Db, snapshot: &Snapshot) -> Result<()> {
    let Snapshot {
        time,
        user,
        resource,
        key,
        change,
    } = snapshot;
    db.run(
        "INSERT INTO snapshot (time, user_id, operation, resource, key, data)
         VALUES (?, ?, ?, ?, ?, ?)",
        (
            time,
            user.as_ref().map(|it| it.id),
            change.operation(),
            resource,
            key,
            Json(change),
        ),
    )
    .map(drop)
}

/// The snapshots that exist among `ids`, in that order.
pub fn many(db: &Db, ids: &[SnapshotId]) -> Result<Vec<Snapshot>> {
    let sql = format!(
        "SELECT s.time, {}, s.resource, s.key, s.operation, s.data
         FROM rarray(?) wanted CROSS JOIN snapshot s ON s.id = wanted.value
         LEFT JOIN user u ON u.id = s.user_id",
        user::SUMMARY
    );
    db.rows(&sql, [array(ids)], |columns| {
        Ok(Snapshot {
            time: columns.take()?,
            user: user::read_summary(columns)?,
            resource: columns.take()?,
            key: columns.take()?,
            change: match columns.take()? {
                Operation::Created => Change::Created(columns.take::<Json<_>>()?.0),
                Operation::Modified => Change::Modified(columns.take::<Json<_>>()?.0),
                Operation::Deleted => Change::Deleted(columns.take::<Json<_>>()?.0),
                Operation::Merged => Change::Merged(columns.take::<Json<_>>()?.0),
            },
        })
    })
}

pub fn latest(db: &Db) -> Result<SnapshotId> {
    db.scalar("SELECT coalesce(max(id), 0) FROM snapshot", [])
}

/// The ids of those that are wanted, by their resource and key. One that tells of a merge into a
/// hidden post never is.
pub fn ids_where(
    db: &Db,
    mut is_wanted: impl FnMut(Resource, &str) -> Result<bool>,
) -> Result<RoaringBitmap> {
    let sql = "SELECT id, resource, key FROM snapshot
               WHERE iif(operation = 'merged' AND resource = 'post',
                         is_seen(CAST(data ->> '$' AS INTEGER)), 1)";
    let mut ids = RoaringBitmap::new();
    db.each(sql, [], |columns| {
        let id = columns.take()?;
        if is_wanted(columns.take()?, &columns.take::<String>()?)? {
            ids.insert(id);
        }
        Ok(())
    })?;
    Ok(ids)
}

pub fn time(db: &Db, id: SnapshotId) -> Result<Option<Time>> {
    db.value("SELECT time FROM snapshot WHERE id = ?", [id])
}

/// Who made a pool. `None` for the command line, and for a user who has been removed.
pub fn maker_of_pool(db: &Db, pool: PoolId) -> Result<Option<UserId>> {
    let sql = "SELECT user_id FROM snapshot
               WHERE key = ? AND resource = 'pool' AND operation = 'created' ORDER BY id DESC LIMIT 1";
    Ok(db.value(sql, [pool.to_string()])?.flatten())
}

/// The next few after `id`, oldest first.
pub fn after(db: &Db, id: SnapshotId) -> Result<Vec<SnapshotId>> {
    db.values(
        "SELECT id FROM snapshot WHERE id > ? ORDER BY id LIMIT 100",
        [id],
    )
}

/// The properties of a post that a user has ever edited, by the history's names for them.
pub fn edited_properties(db: &Db, post: PostId) -> Result<Vec<String>> {
    db.values(
        "SELECT DISTINCT property.key FROM snapshot s, json_each(s.data) property
         WHERE s.key = ? AND resource = 'post' AND operation = 'modified' AND user_id NOT NULL",
        [post.to_string()],
    )
}

/// Whether a user gave a post this tag, in creating it or later.
pub fn was_tagged_by_user(db: &Db, post: PostId, tag: TagId) -> Result<bool> {
    db.scalar(
        "SELECT EXISTS (SELECT 1
         FROM snapshot s, json_each(s.data, iif(operation = 'created', '$.tags', '$.tags.added')) name
         WHERE s.key = ? AND resource = 'post' AND user_id NOT NULL
           AND fold(name.value) IN (SELECT folded FROM tag_name WHERE tag_id = ?))",
        (post.to_string(), tag),
    )
}

/// The texts that a post's `description` or `source` had before each change of it.
pub fn earlier_texts(db: &Db, post: PostId, property: &str) -> Result<Vec<String>> {
    db.values(
        "SELECT data -> ?2 ->> '$.\"old-value\"' AS text FROM snapshot
         WHERE key = ?1 AND resource = 'post' AND operation = 'modified' AND text <> ''",
        (post.to_string(), property),
    )
}

/// The texts of the notes that were taken off a post, moved or rewritten.
pub fn earlier_notes(db: &Db, post: PostId) -> Result<Vec<String>> {
    db.values(
        "SELECT note.value ->> 'text' FROM snapshot s, json_each(s.data, '$.notes.removed') note
         WHERE s.key = ? AND resource = 'post' AND operation = 'modified'",
        [post.to_string()],
    )
}
