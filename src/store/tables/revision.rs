//! The `version`, `created` and `edited` columns that every editable row has.

use rusqlite::ToSql;

use crate::{
    model::{
        CategoryId, CommentId, PoolId, PostId, Result, Revision, TagId, Time, TokenId, UserId,
    },
    store::{
        Db,
        db::sql::{Columns, Sql},
    },
};

/// The id of a row that has a revision.
pub trait Revised: ToSql {
    const TABLE: &str;
}

macro_rules! revised {
    ($($id:ident in $table:literal),*) => {$(
        impl Revised for $id {
            const TABLE: &str = $table;
        }
    )*};
}

revised!(
    CategoryId in "category", CommentId in "comment", PoolId in "pool", PostId in "post",
    TagId in "tag", TokenId in "user_token", UserId in "user"
);

pub(super) fn read(columns: &mut Columns) -> Result<Revision> {
    Ok(Revision {
        number: columns.take()?,
        created: columns.take()?,
        edited: columns.take()?,
    })
}

/// Counts an edit. Its time grows even if the clock does not, since oxibooru's version is a time.
pub fn bump<Id: Revised>(db: &Db, id: Id, now: Time) -> Result<()> {
    let sql = format!(
        "UPDATE {} SET version = version + 1, edited = max(?, coalesce(edited, created) + 1)
         WHERE id = ?",
        Id::TABLE
    );
    db.run(&sql, (now, id)).map(drop)
}

/// Gives a row the times that it has on the server that it came from.
pub fn backdate<Id: Revised>(db: &Db, id: Id, created: Time, edited: Option<Time>) -> Result<()> {
    let sql = format!(
        "UPDATE {} SET created = ?, edited = ? WHERE id = ?",
        Id::TABLE
    );
    db.run(&sql, (created, edited, id)).map(drop)
}
