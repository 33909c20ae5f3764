//! Reading the details of a page of posts, in one statement for each part.

use std::collections::HashMap;

use super::{comment, pool, post, user};
use crate::{
    model::{NamedNote, Note, PostDetails, PostId, PostParts, Result, Score, UserId},
    store::{
        Db,
        db::{
            convert::Json,
            sql::{Columns, Sql, array},
        },
    },
};

/// The posts that exist among `ids`, in that order, with all `parts` but their tags.
/// Those come from the search index, which knows their usages.
pub fn load(
    db: &Db,
    ids: &[PostId],
    parts: PostParts,
    viewer: Option<UserId>,
) -> Result<Vec<PostDetails>> {
    let posts = post::many(db, ids)?
        .into_iter()
        .map(PostDetails::from)
        .collect();
    let mut page = Loader::new(db, posts);
    if parts.sources {
        page.sources()?;
    }
    if parts.notes {
        page.notes()?;
    }
    if parts.relations {
        page.relations()?;
    }
    if parts.scores {
        page.scores(viewer)?;
    }
    if parts.favorites {
        page.favorites(viewer)?;
    }
    if parts.features {
        page.features()?;
    }
    if parts.comments {
        for comment in comment::of_posts(db, &page.ids, viewer)? {
            page.posts[page.places[&comment.post]]
                .comments
                .push(comment);
        }
    }
    if parts.pools {
        for (post, pool) in pool::of_posts(db, &page.ids)? {
            page.posts[page.places[&post]].pools.push(pool);
        }
    }
    // A post that was asked for twice has had its details read once.
    for place in 0..page.posts.len() {
        let filled = page.places[&page.posts[place].post.id];
        if filled != place {
            page.posts[place] = page.posts[filled].clone();
        }
    }
    Ok(page.posts)
}

struct Loader<'a> {
    db: &'a Db,
    posts: Vec<PostDetails>,
    ids: Vec<PostId>,
    places: HashMap<PostId, usize>,
}

impl<'a> Loader<'a> {
    fn new(db: &'a Db, posts: Vec<PostDetails>) -> Self {
        let places: HashMap<_, _> = posts.iter().map(|it| it.post.id).zip(0..).collect();
        let ids = places.keys().copied().collect();
        Self {
            db,
            posts,
            ids,
            places,
        }
    }

    /// Runs a statement whose parameter is the ids and whose first column is one of them.
    fn fill(
        &mut self,
        sql: &str,
        mut add: impl FnMut(&mut PostDetails, &mut Columns) -> Result<()>,
    ) -> Result<()> {
        self.db.each(sql, [array(&self.ids)], |columns| {
            add(&mut self.posts[self.places[&columns.take()?]], columns)
        })
    }

    fn sources(&mut self) -> Result<()> {
        let sql = "SELECT post_id, line FROM source WHERE post_id IN rarray(?)
                   ORDER BY post_id, position";
        self.fill(sql, |post, columns| {
            post.sources.push(columns.take()?);
            Ok(())
        })
    }

    fn notes(&mut self) -> Result<()> {
        let sql = "SELECT post_id, text, name, polygon FROM note WHERE post_id IN rarray(?)
                   ORDER BY id";
        self.fill(sql, |post, columns| {
            let text = columns.take()?;
            match columns.take()? {
                Some(name) => post.named_notes.push(NamedNote { name, text }),
                None => {
                    let Json(polygon) = columns.take()?;
                    post.notes.push(Note { polygon, text });
                }
            }
            Ok(())
        })
    }

    fn relations(&mut self) -> Result<()> {
        let sql = format!(
            "SELECT r.post_id, {} FROM relation r CROSS JOIN post p ON p.id = r.other_id {}
             WHERE r.post_id IN rarray(?) AND p.state = 'active' AND is_seen(p.id) ORDER BY r.post_id, r.other_id",
            post::SUMMARY,
            post::SUMMARY_JOINS,
        );
        self.fill(&sql, |post, columns| {
            post.relations.push(post::read_summary(columns)?);
            Ok(())
        })
    }

    fn scores(&mut self, viewer: Option<UserId>) -> Result<()> {
        let sql = "SELECT post_id, score, user_id FROM post_score WHERE post_id IN rarray(?)";
        self.fill(sql, |post, columns| {
            let score: Score = columns.take()?;
            post.score += score as i32;
            if viewer == Some(columns.take()?) {
                post.own_score = score;
            }
            Ok(())
        })
    }

    fn favorites(&mut self, viewer: Option<UserId>) -> Result<()> {
        let sql = format!(
            "SELECT f.post_id, {} FROM favorite f CROSS JOIN user u ON u.id = f.user_id
             WHERE f.post_id IN rarray(?) ORDER BY f.time",
            user::SUMMARY
        );
        self.fill(&sql, |post, columns| {
            if let Some(user) = user::read_summary(columns)? {
                post.own_favorite |= viewer == Some(user.id);
                post.favorited_by.push(user);
            }
            Ok(())
        })
    }

    fn features(&mut self) -> Result<()> {
        let sql = "SELECT post_id, time FROM feature WHERE post_id IN rarray(?) ORDER BY id";
        self.fill(sql, |post, columns| {
            post.features.push(columns.take()?);
            Ok(())
        })
    }
}
