//! Rows of comments and their scores. Those under a post that is not active are not seen.

use super::{revision, user};
use crate::{
    model::{Comment, CommentId, PostId, Result, Score, Time, UserId},
    store::{
        Db,
        db::sql::{Columns, Sql, array},
    },
};

/// The comments as `m` that `from` leads to. Its parameter is `?1`, and the viewer is `?2`.
fn select(from: &str) -> String {
    format!(
        "SELECT m.id, m.post_id, m.text, m.version, m.created, m.edited,
             (SELECT coalesce(sum(score), 0) FROM comment_score WHERE comment_id = m.id),
             (SELECT score FROM comment_score WHERE comment_id = m.id AND user_id = ?2), {}
         FROM {from}
         CROSS JOIN post p ON p.id = m.post_id AND p.state = 'active' AND is_seen(p.id)
         LEFT JOIN user u ON u.id = m.user_id",
        user::SUMMARY
    )
}

fn read(columns: &mut Columns) -> Result<Comment> {
    Ok(Comment {
        id: columns.take()?,
        post: columns.take()?,
        text: columns.take()?,
        revision: revision::read(columns)?,
        score: columns.take()?,
        own_score: columns.take()?,
        author: user::read_summary(columns)?,
    })
}

pub fn many(db: &Db, ids: &[CommentId], viewer: Option<UserId>) -> Result<Vec<Comment>> {
    let sql = select("rarray(?1) wanted CROSS JOIN comment m ON m.id = wanted.value");
    db.rows(&sql, (array(ids), viewer), read)
}

/// Oldest first.
pub fn of_posts(db: &Db, posts: &[PostId], viewer: Option<UserId>) -> Result<Vec<Comment>> {
    let sql = select("rarray(?1) wanted CROSS JOIN comment m ON m.post_id = wanted.value");
    db.rows(
        &format!("{sql} ORDER BY m.created, m.id"),
        (array(posts), viewer),
        read,
    )
}

pub fn insert(
    db: &Db,
    post: PostId,
    author: Option<UserId>,
    text: &str,
    time: Time,
) -> Result<CommentId> {
    db.scalar(
        "INSERT INTO comment (post_id, user_id, text, created) VALUES (?, ?, ?, ?) RETURNING id",
        (post, author, text, time),
    )
}

pub fn set_text(db: &Db, id: CommentId, text: &str) -> Result<()> {
    db.run("UPDATE comment SET text = ? WHERE id = ?", (text, id))
        .map(drop)
}

pub fn set_score(db: &Db, id: CommentId, user: UserId, score: Score) -> Result<()> {
    db.run(
        "DELETE FROM comment_score WHERE comment_id = ? AND user_id = ?",
        (id, user),
    )?;
    if score != Score::Neutral {
        db.run(
            "INSERT INTO comment_score VALUES (?, ?, ?)",
            (id, user, score),
        )?;
    }
    Ok(())
}

pub fn delete(db: &Db, id: CommentId) -> Result<()> {
    db.run("DELETE FROM comment WHERE id = ?", [id]).map(drop)
}
