//! All that is known of some families of duplicates, read out so that it can be written back.

use serde::{Deserialize, Serialize};

use super::duplicates;
use crate::{
    model::{Pair, PostId, Result},
    store::{
        Db,
        db::sql::{Sql, array},
    },
};

/// A family goes by its first post here, since its number may be given to another.
#[derive(Serialize, Deserialize)]
pub struct Families {
    /// Each post in order, with its king and its family.
    members: Vec<[PostId; 3]>,
    unrelated: Vec<[PostId; 2]>,
    pairs: Vec<Pair>,
}

const OF_POSTS: &str = "SELECT family FROM kin WHERE post_id IN rarray(?1)";

impl Families {
    /// The whole families of these posts.
    pub fn read(db: &Db, posts: &[PostId]) -> Result<Self> {
        let first = |family| format!("(SELECT min(post_id) FROM kin WHERE family = {family})");
        let sql = format!(
            "SELECT post_id, king_id, {} FROM kin k WHERE family IN ({OF_POSTS})
             UNION SELECT value, value, value FROM rarray(?1)
             WHERE value NOT IN (SELECT post_id FROM kin) ORDER BY 1",
            first("k.family")
        );
        let members: Vec<[PostId; 3]> = db.rows(&sql, [array(posts)], |columns| {
            Ok([columns.take()?, columns.take()?, columns.take()?])
        })?;
        let sql = format!(
            "SELECT {}, {} FROM unrelated u WHERE family IN ({OF_POSTS}) ORDER BY 1, 2",
            first("u.family"),
            first("u.other")
        );
        let unrelated = db.rows(&sql, [array(posts)], |columns| {
            Ok([columns.take()?, columns.take()?])
        })?;
        let all = Vec::from_iter(members.iter().map(|member| member[0]));
        Ok(Self {
            pairs: duplicates::pairs_of(db, &all)?,
            members,
            unrelated,
        })
    }

    /// The same posts' families as they are now.
    pub fn read_again(&self, db: &Db) -> Result<Self> {
        Self::read(db, &self.posts())
    }

    /// Puts these families in the place of what they became, unless that has changed since.
    pub fn write_back(&self, db: &Db, became: &Self) -> Result<bool> {
        let now = self.read_again(db)?;
        if (&now.members, &now.unrelated) != (&became.members, &became.unrelated) {
            return Ok(false);
        }
        db.run(
            &format!("DELETE FROM unrelated WHERE family IN ({OF_POSTS}) OR other IN ({OF_POSTS})"),
            [array(&self.posts())],
        )?;
        for &[post, king, first] in &self.members {
            let family = match post == first {
                true => duplicates::separate(db, post)?,
                false => duplicates::family(db, first)?,
            };
            let sql = "INSERT OR REPLACE INTO kin VALUES (?, ?, ?)";
            db.run(sql, (post, king, family))?;
        }
        for &[a, b] in &self.unrelated {
            duplicates::set_unrelated(db, duplicates::family(db, a)?, duplicates::family(db, b)?)?;
        }
        for pair in &became.pairs {
            duplicates::drop_pair(db, pair.posts)?;
        }
        for pair in &self.pairs {
            duplicates::propose(db, pair)?;
        }
        Ok(true)
    }

    fn posts(&self) -> Vec<PostId> {
        self.members.iter().map(|member| member[0]).collect()
    }
}
