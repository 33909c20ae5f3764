//! Lists of posts by their state, which the search index does not order.

use crate::{
    model::{Page, PostId, PostState, Result, Window},
    store::{
        Db,
        db::sql::{Sql, array},
    },
};

/// Those of `ids` that are in the state, in the same order.
pub fn in_state(db: &Db, ids: &[PostId], state: PostState) -> Result<Vec<PostId>> {
    db.values(
        "SELECT p.id FROM rarray(?) wanted CROSS JOIN post p ON p.id = wanted.value
         WHERE p.state = ?",
        (array(ids), state),
    )
}

/// Last trashed first.
pub fn trash(db: &Db, window: Window) -> Result<Page<PostId>> {
    let clamp = |count| i64::try_from(count).unwrap_or(i64::MAX);
    Ok(Page {
        total: db.scalar("SELECT count(*) FROM post WHERE state = 'trashed'", [])?,
        items: db.values(
            "SELECT id FROM post WHERE state = 'trashed'
             ORDER BY removed DESC, id DESC LIMIT ? OFFSET ?",
            (clamp(window.limit), clamp(window.offset)),
        )?,
    })
}
