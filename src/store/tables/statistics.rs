//! The counts and lists that totals need, and that the search index does not have.

use crate::{
    model::{PostId, Result, Score, Statistics, UserId},
    store::{Db, db::sql::Sql},
};

/// What the index cannot tell. The rest is left at nothing.
pub fn of_records(db: &Db) -> Result<Statistics> {
    Ok(Statistics {
        trash_bytes: db.scalar(
            "SELECT coalesce(sum(size), 0) FROM content WHERE stored AND id IN (
                 SELECT content_id FROM post WHERE state = 'trashed' AND is_seen(id)
                 UNION ALL SELECT content_id FROM former_content WHERE is_seen(post_id))",
            [],
        )?,
        users: db.scalar("SELECT count(*) FROM user", [])?,
        database_bytes: db.scalar(
            "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size",
            [],
        )?,
        ..Statistics::default()
    })
}

/// Rows that each belong to a post.
#[derive(Clone, Copy)]
pub enum PostRows {
    Comments,
    CommentsBy(UserId),
    FavoritesOf(UserId),
    VotesBy(UserId, Score),
}

impl PostRows {
    /// How many belong to a post that counts. It reads one index, and no post.
    pub fn count(self, db: &Db, counts: impl Fn(PostId) -> bool) -> Result<u32> {
        let (rows, parameters) = match self {
            Self::Comments => ("comment", vec![]),
            Self::CommentsBy(user) => ("comment WHERE user_id = ?", vec![i64::from(user)]),
            Self::FavoritesOf(user) => ("favorite WHERE user_id = ?", vec![user.into()]),
            Self::VotesBy(user, score) => (
                "post_score WHERE user_id = ? AND score = ?",
                vec![user.into(), score as i64],
            ),
        };
        let (sql, mut count) = (format!("SELECT post_id FROM {rows}"), 0);
        db.each(&sql, rusqlite::params_from_iter(parameters), |columns| {
            count += u32::from(counts(columns.take()?));
            Ok(())
        })?;
        Ok(count)
    }
}
