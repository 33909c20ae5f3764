//! Rows of what users think of posts: scores, favourites and features.

use super::user;
use crate::{
    model::{Feature, PostId, Result, Score, Time, UserId},
    store::{Db, db::sql::Sql},
};

pub fn set_score(db: &Db, post: PostId, user: UserId, score: Score) -> Result<()> {
    db.run(
        "DELETE FROM post_score WHERE post_id = ? AND user_id = ?",
        (post, user),
    )?;
    if score != Score::Neutral {
        db.run(
            "INSERT INTO post_score VALUES (?, ?, ?)",
            (post, user, score),
        )?;
    }
    Ok(())
}

pub fn remove_vote_against(db: &Db, post: PostId, user: UserId) -> Result<()> {
    db.run(
        "DELETE FROM post_score WHERE post_id = ? AND user_id = ? AND score = -1",
        (post, user),
    )
    .map(drop)
}

pub fn add_favorite(db: &Db, post: PostId, user: UserId, time: Time) -> Result<()> {
    db.run(
        "INSERT OR IGNORE INTO favorite VALUES (?, ?, ?)",
        (post, user, time),
    )
    .map(drop)
}

pub fn remove_favorite(db: &Db, post: PostId, user: UserId) -> Result<()> {
    db.run(
        "DELETE FROM favorite WHERE post_id = ? AND user_id = ?",
        (post, user),
    )
    .map(drop)
}

/// When a post became a favourite of a user, if it is one.
pub fn favorite_since(db: &Db, post: PostId, user: UserId) -> Result<Option<Time>> {
    db.value(
        "SELECT time FROM favorite WHERE post_id = ? AND user_id = ?",
        (post, user),
    )
}

pub fn set_favorite(db: &Db, post: PostId, user: UserId, since: Option<Time>) -> Result<()> {
    match since {
        Some(time) => add_favorite(db, post, user, time),
        None => remove_favorite(db, post, user),
    }
}

pub fn add_feature(db: &Db, post: PostId, user: Option<UserId>, time: Time) -> Result<()> {
    db.run(
        "INSERT INTO feature (post_id, user_id, time) VALUES (?, ?, ?)",
        (post, user, time),
    )
    .map(drop)
}

pub fn current_feature(db: &Db) -> Result<Option<Feature>> {
    let sql = format!(
        "SELECT f.post_id, f.time, {} FROM feature f
         CROSS JOIN post p ON p.id = f.post_id AND p.state = 'active' AND is_seen(p.id)
         LEFT JOIN user u ON u.id = f.user_id
         ORDER BY f.id DESC LIMIT 1",
        user::SUMMARY
    );
    db.row(&sql, [], |columns| {
        Ok(Feature {
            post: columns.take()?,
            time: columns.take()?,
            user: user::read_summary(columns)?,
        })
    })
}
