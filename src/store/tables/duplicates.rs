//! Rows of duplicates, alternates, unrelated families and potential pairs.

use super::search::Attribute;
use crate::{
    model::{Pair, PostId, Relationship, Result},
    store::{
        Db,
        db::sql::{Columns, Sql, array},
    },
};

/// Groups of duplicates that are alternates of each other.
pub type Family = i64;

/// 1 for each post that has a better duplicate.
pub const OUTRANKED: Attribute =
    Attribute::count("SELECT post_id AS id, 1 AS value FROM kin WHERE post_id <> king_id");

/// How many active duplicates a post has, or with how many groups it has another relationship.
pub const fn count_of(relationship: Relationship) -> Attribute {
    Attribute::count(match relationship {
        Relationship::Duplicate => {
            "SELECT k.post_id AS id, count(*) AS value
             FROM kin k CROSS JOIN kin o ON o.king_id = k.king_id AND o.post_id <> k.post_id
             CROSS JOIN post p ON p.id = o.post_id AND p.state = 'active' AND is_seen(p.id) GROUP BY k.post_id"
        }
        Relationship::Alternate => {
            "SELECT k.post_id AS id, count(DISTINCT o.king_id) AS value
             FROM kin k CROSS JOIN kin o ON o.family = k.family AND o.king_id <> k.king_id
             CROSS JOIN post p ON p.id = o.post_id AND p.state = 'active' AND is_seen(p.id) GROUP BY k.post_id"
        }
        Relationship::Unrelated => {
            "SELECT k.post_id AS id, count(DISTINCT o.king_id) AS value
             FROM kin k CROSS JOIN unrelated u ON u.family = k.family
             CROSS JOIN kin o ON o.family = u.other
             CROSS JOIN post p ON p.id = o.post_id AND p.state = 'active' AND is_seen(p.id) GROUP BY k.post_id"
        }
        Relationship::Potential => {
            "SELECT coalesce(k.post_id, x.post_id) AS id, count(*) AS value
             FROM potential x CROSS JOIN post p ON p.id = x.other_id AND p.state = 'active' AND is_seen(p.id)
             LEFT JOIN kin k ON k.king_id = x.post_id GROUP BY 1"
        }
    })
}

pub fn king(db: &Db, post: PostId) -> Result<PostId> {
    let king = db.value("SELECT king_id FROM kin WHERE post_id = ?", [post])?;
    Ok(king.unwrap_or(post))
}

/// The posts in any state that have a relationship with a king's group, each as its king and itself.
/// Groups come together, with their kings first.
pub fn relatives(
    db: &Db,
    king: PostId,
    relationship: Relationship,
) -> Result<Vec<(PostId, PostId)>> {
    let select = match relationship {
        Relationship::Duplicate => "SELECT king_id, post_id FROM kin WHERE king_id = ?",
        Relationship::Alternate => {
            "SELECT o.king_id, o.post_id FROM kin k JOIN kin o USING (family)
             WHERE k.post_id = ? AND o.king_id <> k.king_id"
        }
        Relationship::Unrelated => {
            "SELECT o.king_id, o.post_id FROM kin k JOIN unrelated u USING (family)
             JOIN kin o ON o.family = u.other WHERE k.post_id = ?"
        }
        Relationship::Potential => {
            "SELECT other_id AS king_id, other_id AS post_id FROM potential
             WHERE potential.post_id = ?"
        }
    };
    let sql = format!("SELECT * FROM ({select}) ORDER BY king_id, post_id <> king_id, post_id");
    db.rows(&sql, [king], |columns| {
        Ok((columns.take()?, columns.take()?))
    })
}

/// Every post that has a row, with its king and its family.
pub fn each(db: &Db, mut visit: impl FnMut(PostId, PostId, Family)) -> Result<()> {
    db.each("SELECT post_id, king_id, family FROM kin", [], |columns| {
        visit(columns.take()?, columns.take()?, columns.take()?);
        Ok(())
    })
}

/// A post's family, which is founded if it has none.
pub fn family(db: &Db, post: PostId) -> Result<Family> {
    match db.value("SELECT family FROM kin WHERE post_id = ?", [post])? {
        Some(family) => Ok(family),
        None => separate(db, post),
    }
}

/// Makes a post that has no followers a group and a family of its own.
pub fn separate(db: &Db, post: PostId) -> Result<Family> {
    db.scalar(
        "INSERT OR REPLACE INTO kin SELECT ?1, ?1, coalesce(max(family), 0) + 1 FROM kin
         RETURNING family",
        [post],
    )
}

/// Makes the groups of one family alternates of those of another.
pub fn join_families(db: &Db, from: Family, to: Family) -> Result<()> {
    if from == to {
        return Ok(());
    }
    let strangers: Vec<Family> =
        db.values("SELECT other FROM unrelated WHERE family = ?", [from])?;
    db.run("UPDATE kin SET family = ? WHERE family = ?", (to, from))?;
    for other in strangers {
        db.run(
            "DELETE FROM unrelated WHERE family = ?1 AND other = ?2 OR family = ?2 AND other = ?1",
            (from, other),
        )?;
        set_unrelated(db, to, other)?;
    }
    Ok(())
}

/// It settles every potential pair between the two. A family is never unrelated to itself.
pub fn set_unrelated(db: &Db, a: Family, b: Family) -> Result<()> {
    if a == b {
        return Ok(());
    }
    for families in [(a, b), (b, a)] {
        db.run("INSERT OR IGNORE INTO unrelated VALUES (?, ?)", families)?;
        db.run(
            "DELETE FROM potential WHERE post_id IN (SELECT post_id FROM kin WHERE family = ?)
                 AND (SELECT family FROM kin WHERE kin.post_id = other_id) = ?",
            families,
        )?;
    }
    Ok(())
}

/// Gives a king's group, and its potential pairs, to another post of the same family.
pub fn replace_king(db: &Db, king: PostId, survivor: PostId) -> Result<()> {
    let is_survivor_within = self::king(db, survivor)? == king;
    let pairs: Vec<(PostId, u32, f32)> = db.rows(
        "SELECT other_id, bits, distance FROM potential WHERE post_id = ?",
        [king],
        |columns| Ok((columns.take()?, columns.take()?, columns.take()?)),
    )?;
    db.run(
        "UPDATE kin SET king_id = ? WHERE king_id = ?",
        (survivor, king),
    )?;
    drop_pairs_of(db, king)?;
    for (other, bits, distance) in pairs {
        let pair = Pair {
            posts: [survivor, other],
            bits,
            distance,
        };
        // A new king of the same group settles nothing, but joining another group may.
        if is_survivor_within {
            insert_pair(db, &pair)?;
        } else {
            propose(db, &pair)?;
        }
    }
    Ok(())
}

/// Records that the groups of two posts may be duplicates, unless more than that is known of them.
/// It says whether the pair is new.
pub fn propose(db: &Db, pair: &Pair) -> Result<bool> {
    let posts @ [a, b] = [king(db, pair.posts[0])?, king(db, pair.posts[1])?];
    let is_settled: bool = db.scalar(
        "SELECT EXISTS (SELECT 1 FROM kin a, kin b WHERE a.post_id = ? AND b.post_id = ?
             AND (a.family = b.family OR (a.family, b.family) IN unrelated))",
        (a, b),
    )?;
    Ok(a != b && !is_settled && insert_pair(db, &Pair { posts, ..*pair })?)
}

fn insert_pair(db: &Db, pair: &Pair) -> Result<bool> {
    let added = db.run(
        "INSERT OR IGNORE INTO potential VALUES (?1, ?2, ?3, ?4), (?2, ?1, ?3, ?4)",
        (pair.posts[0], pair.posts[1], pair.bits, pair.distance),
    )?;
    Ok(added > 0)
}

pub fn drop_pair(db: &Db, kings: [PostId; 2]) -> Result<()> {
    db.run(
        "DELETE FROM potential
         WHERE post_id = ?1 AND other_id = ?2 OR post_id = ?2 AND other_id = ?1",
        kings,
    )
    .map(drop)
}

pub fn drop_pairs_of(db: &Db, king: PostId) -> Result<()> {
    let others = db.values("SELECT other_id FROM potential WHERE post_id = ?", [king])?;
    others
        .into_iter()
        .try_for_each(|other| drop_pair(db, [king, other]))
}

/// Every potential pair once, by ids, whatever the states of its posts.
pub fn each_pair(db: &Db, most_bits: u32, mut visit: impl FnMut(Pair) -> Result<()>) -> Result<()> {
    let sql = "SELECT post_id, other_id, bits, distance FROM potential
               WHERE post_id < other_id AND bits <= ? ORDER BY post_id, other_id";
    db.each(sql, [most_bits], |columns| visit(read_pair(columns)?))
}

/// The potential pairs that these posts are in.
pub fn pairs_of(db: &Db, posts: &[PostId]) -> Result<Vec<Pair>> {
    let sql = "SELECT post_id, other_id, bits, distance FROM potential WHERE post_id IN rarray(?)";
    db.rows(sql, [array(posts)], read_pair)
}

fn read_pair(columns: &mut Columns) -> Result<Pair> {
    Ok(Pair {
        posts: [columns.take()?, columns.take()?],
        bits: columns.take()?,
        distance: columns.take()?,
    })
}

/// A place in the queue of posts to examine. A later arrival has a higher one.
pub type QueuePosition = i64;

/// The latest new posts after a position, newest first.
pub fn unexamined(
    db: &Db,
    after: QueuePosition,
    limit: usize,
) -> Result<Vec<(QueuePosition, PostId)>> {
    let sql = "SELECT id, post_id FROM unexamined WHERE id > ? ORDER BY id DESC LIMIT ?";
    db.rows(sql, (after, limit), |columns| {
        Ok((columns.take()?, columns.take()?))
    })
}

pub fn count_unexamined(db: &Db) -> Result<u64> {
    db.scalar("SELECT count(*) FROM unexamined", [])
}

pub fn mark_examined(db: &Db, positions: &[QueuePosition]) -> Result<()> {
    db.run(
        "DELETE FROM unexamined WHERE id IN rarray(?)",
        [array(positions)],
    )
    .map(drop)
}
