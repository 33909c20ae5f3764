//! Lists of posts by their state, which the search index does not order.

use crate::{
    model::{Page, PostId, PostState, Result, UserId, Window},
    store::{
        Db,
        db::sql::{Sql, array},
    },
};

/// Those of `ids` that are in the state, in the same order.
pub fn in_state(db: &Db, ids: &[PostId], state: PostState) -> Result<Vec<PostId>> {
    db.values(
        "SELECT p.id FROM rarray(?) wanted CROSS JOIN post p ON p.id = wanted.value
         WHERE p.state = ? AND is_seen(p.id)",
        (array(ids), state),
    )
}

/// Last trashed first. With `uploader`, only theirs.
pub fn trash(db: &Db, uploader: Option<UserId>, window: Window) -> Result<Page<PostId>> {
    const TRASHED: &str =
        "FROM post WHERE state = 'trashed' AND is_seen(id) AND (?1 IS NULL OR uploader_id = ?1)";
    let clamp = |count| i64::try_from(count).unwrap_or(i64::MAX);
    Ok(Page {
        total: db.scalar(&format!("SELECT count(*) {TRASHED}"), [uploader])?,
        items: db.values(
            &format!("SELECT id {TRASHED} ORDER BY removed DESC, id DESC LIMIT ?2 OFFSET ?3"),
            (uploader, clamp(window.limit), clamp(window.offset)),
        )?,
    })
}
