//! The properties that searches ask SQLite for, by what they belong to.

use super::Attribute;
use crate::model::PoolId;

/// Those of a post that few posts have.
pub mod post {
    use super::*;

    pub const FEATURE_COUNT: Attribute =
        Attribute::count("SELECT post_id AS id, count(*) AS value FROM feature GROUP BY post_id");
    pub const FEATURED: Attribute =
        Attribute::number("SELECT post_id AS id, time AS value FROM feature");

    pub fn position_in(pool: PoolId) -> Attribute {
        let sql = "SELECT post_id AS id, position AS value FROM pool_post WHERE pool_id = ?";
        Attribute::number(sql).of(pool.into())
    }
}

pub mod tag {
    use super::*;

    pub const NAME: Attribute =
        Attribute::text("SELECT tag_id AS id, folded AS value FROM tag_name");

    pub const CATEGORY: Attribute = Attribute::text(
        "SELECT tag.id, c.folded AS value FROM tag JOIN category c ON c.id = category_id",
    );
    pub const DESCRIPTION: Attribute =
        Attribute::text("SELECT id, fold(description) AS value FROM tag WHERE description <> ''");
    pub const CREATED: Attribute = Attribute::number("SELECT id, created AS value FROM tag");
    pub const EDITED: Attribute = Attribute::number("SELECT id, edited AS value FROM tag");
    pub const IMPLIED_NAME: Attribute = Attribute::text(
        "SELECT l.tag_id AS id, n.folded AS value
         FROM tag_link l JOIN tag_name n ON n.tag_id = l.other_id
         WHERE l.kind = 'implication' AND is_tag_seen(l.other_id)",
    );
    pub const SUGGESTED_NAME: Attribute = Attribute::text(
        "SELECT l.tag_id AS id, n.folded AS value
         FROM tag_link l JOIN tag_name n ON n.tag_id = l.other_id
         WHERE l.kind = 'suggestion' AND is_tag_seen(l.other_id)",
    );
    pub const IMPLICATION_COUNT: Attribute = Attribute::count(
        "SELECT tag_id AS id, count(*) AS value FROM tag_link
         WHERE kind = 'implication' AND is_tag_seen(other_id) GROUP BY tag_id",
    );
    pub const IMPLIER_COUNT: Attribute = Attribute::count(
        "SELECT other_id AS id, count(*) AS value FROM tag_link
         WHERE kind = 'implication' AND is_tag_seen(tag_id) GROUP BY other_id",
    );
    pub const SUGGESTION_COUNT: Attribute = Attribute::count(
        "SELECT tag_id AS id, count(*) AS value FROM tag_link
         WHERE kind = 'suggestion' AND is_tag_seen(other_id) GROUP BY tag_id",
    );
}

pub mod pool {
    use super::*;

    pub const ID: Attribute = Attribute::number("SELECT id, id AS value FROM pool");

    pub const NAME: Attribute =
        Attribute::text("SELECT pool_id AS id, folded AS value FROM pool_name");
    pub const FIRST_NAME: Attribute =
        Attribute::text("SELECT pool_id AS id, folded AS value FROM pool_name WHERE position = 0");
    pub const CATEGORY: Attribute = Attribute::text(
        "SELECT pool.id, c.folded AS value FROM pool JOIN category c ON c.id = category_id",
    );
    pub const CREATED: Attribute = Attribute::number("SELECT id, created AS value FROM pool");
    pub const EDITED: Attribute = Attribute::number("SELECT id, edited AS value FROM pool");
    pub const POST_COUNT: Attribute = Attribute::count(
        "SELECT pool_id AS id, count(*) AS value FROM pool_post CROSS JOIN post p ON p.id = post_id
         WHERE p.state = 'active' AND is_seen(p.id) GROUP BY pool_id",
    );
}

pub mod comment {
    use super::*;

    pub const POST: Attribute = Attribute::number("SELECT id, post_id AS value FROM comment");
    pub const AUTHOR: Attribute = Attribute::text(
        "SELECT comment.id AS id, lower(u.name) AS value
         FROM comment JOIN user u ON u.id = user_id",
    );
    pub const TEXT: Attribute = Attribute::text("SELECT id, fold(text) AS value FROM comment");
    pub const SCORE: Attribute = Attribute::count(
        "SELECT comment_id AS id, sum(score) AS value FROM comment_score GROUP BY comment_id",
    );
    pub const CREATED: Attribute = Attribute::number("SELECT id, created AS value FROM comment");
    pub const EDITED: Attribute = Attribute::number("SELECT id, edited AS value FROM comment");
}

pub mod user {
    use super::*;

    pub const NAME: Attribute = Attribute::text("SELECT id, lower(name) AS value FROM user");
    pub const CREATED: Attribute = Attribute::number("SELECT id, created AS value FROM user");
    pub const LAST_LOGIN: Attribute = Attribute::number("SELECT id, last_login AS value FROM user");
}

pub mod snapshot {
    use super::*;

    pub const RESOURCE: Attribute = Attribute::text("SELECT id, resource AS value FROM snapshot");
    pub const KEY: Attribute = Attribute::text("SELECT id, fold(key) AS value FROM snapshot");
    /// Only for keys that folding leaves alone, such as numbers. It has an index.
    pub const PLAIN_KEY: Attribute = Attribute::text("SELECT id, key AS value FROM snapshot");
    pub const OPERATION: Attribute = Attribute::text("SELECT id, operation AS value FROM snapshot");
    pub const TIME: Attribute = Attribute::number("SELECT id, time AS value FROM snapshot");
    pub const USER: Attribute = Attribute::text(
        "SELECT snapshot.id AS id, lower(u.name) AS value
         FROM snapshot JOIN user u ON u.id = user_id",
    );
}

pub mod category {
    use super::*;

    pub const TAG_NAME: Attribute =
        Attribute::text("SELECT id, folded AS value FROM category WHERE kind = 'tag'");
    pub const POOL_NAME: Attribute =
        Attribute::text("SELECT id, folded AS value FROM category WHERE kind = 'pool'");
}
