//! The properties that searches ask SQLite for, by what they belong to.

use super::Attribute;
use crate::model::{PoolId, UserId};

/// Those of a post that are too rare to be worth a place in the index.
pub mod post {
    use super::*;

    pub const COMMENT_COUNT: Attribute =
        Attribute::count("SELECT post_id AS id, count(*) AS value FROM comment GROUP BY post_id");
    pub const FAVORITE_COUNT: Attribute =
        Attribute::count("SELECT post_id AS id, count(*) AS value FROM favorite GROUP BY post_id");
    pub const FEATURE_COUNT: Attribute =
        Attribute::count("SELECT post_id AS id, count(*) AS value FROM feature GROUP BY post_id");
    pub const POOL_COUNT: Attribute =
        Attribute::count("SELECT post_id AS id, count(*) AS value FROM pool_post GROUP BY post_id");
    pub const NOTE_COUNT: Attribute = Attribute::count(
        "SELECT post_id AS id, count(*) AS value FROM note
         WHERE name IS NULL GROUP BY post_id",
    );
    pub const RELATION_COUNT: Attribute = Attribute::count(
        "SELECT post_id AS id, count(*) AS value FROM relation CROSS JOIN post o ON o.id = other_id
         WHERE o.state = 'active' AND is_seen(o.id) GROUP BY post_id",
    );
    pub const COMMENTED: Attribute =
        Attribute::number("SELECT post_id AS id, created AS value FROM comment");
    pub const FEATURED: Attribute =
        Attribute::number("SELECT post_id AS id, time AS value FROM feature");
    pub const LAST_FAVORITED: Attribute = Attribute::number(
        "SELECT post_id AS id, max(time) AS value FROM favorite GROUP BY post_id",
    );
    pub const UPLOADER: Attribute = Attribute::text(
        "SELECT post.id AS id, lower(u.name) AS value
         FROM post JOIN user u ON u.id = uploader_id",
    );
    pub const COMMENTER: Attribute = Attribute::text(
        "SELECT post_id AS id, lower(u.name) AS value
         FROM comment JOIN user u ON u.id = user_id",
    );
    pub const FAN: Attribute = Attribute::text(
        "SELECT post_id AS id, lower(u.name) AS value
         FROM favorite JOIN user u ON u.id = user_id",
    );
    pub const FAN_ID: Attribute =
        Attribute::number("SELECT post_id AS id, user_id AS value FROM favorite");
    pub const POOL_ID: Attribute =
        Attribute::number("SELECT post_id AS id, pool_id AS value FROM pool_post");
    pub const SOURCE: Attribute =
        Attribute::text("SELECT post_id AS id, fold(line) AS value FROM source");
    pub const NOTE: Attribute = Attribute::prose(
        "SELECT post_id AS id, fold(text) AS value, id AS entry FROM note",
        "note_text",
    );
    pub const DESCRIPTION: Attribute = Attribute::prose(
        "SELECT id, fold(description) AS value, id AS entry FROM post WHERE description <> ''",
        "description_text",
    );
    pub const FILE_NAME: Attribute =
        Attribute::text("SELECT post_id AS id, fold(name) AS value FROM file_name").of_most_posts();
    pub const CAMERA: Attribute = Attribute::text(
        "SELECT id, fold(camera) AS value FROM content_shot JOIN post USING (content_id)
         WHERE camera IS NOT NULL",
    )
    .of_most_posts();
    pub const LENS: Attribute = Attribute::text(
        "SELECT id, fold(lens) AS value FROM content_shot JOIN post USING (content_id)
         WHERE lens IS NOT NULL",
    )
    .of_most_posts();
    /// The nearest town, its region and its country, as `text:` divides and folds words.
    pub const PLACE: Attribute = Attribute::text(
        "SELECT post.id AS id, words_of(CASE part WHEN 1 THEN town WHEN 2 THEN region ELSE country END) AS value
         FROM content_shot JOIN post USING (content_id),
             (SELECT 1 AS part UNION ALL SELECT 2 UNION ALL SELECT 3)
         WHERE town IS NOT NULL",
    ).of_most_posts();
    /// With a slash at either end.
    pub const FOLDER: Attribute = Attribute::text(
        "SELECT post_id AS id, '/' || fold(folder) || '/' AS value FROM file_name
         WHERE folder <> ''",
    )
    .of_most_posts();
    /// The earliest name, in a form that sorts in natural order.
    pub const FILE_NAME_ORDER: Attribute = Attribute::text(
        "SELECT post_id AS id, natural_key(fold(name)) AS value, min(file_name.id)
         FROM file_name GROUP BY post_id",
    )
    .of_most_posts();

    pub fn score_by(user: UserId) -> Attribute {
        let sql = "SELECT post_id AS id, score AS value FROM post_score WHERE user_id = ?";
        Attribute::number(sql).of(user.into())
    }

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
