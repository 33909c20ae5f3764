//! The properties of posts that the search index reads only once a search asks for them.

use std::ops::RangeInclusive;

use rusqlite::types::FromSql;

use super::Attribute;
use crate::{
    model::{Canvas, Position, PostId, Result},
    store::{
        Db,
        db::sql::{Columns, Sql, array},
        rating::five_star_service,
        search::rows::{shown_height, shown_width},
    },
};

/// A property of posts, with the parameter of its query if that has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indexed {
    definition: &'static Definition,
    parameter: i64,
}

#[derive(Debug, PartialEq, Eq)]
struct Definition {
    name: &'static str,
    shape: Shape,
    /// The topics of the change log that may change it. `post` stands for no topic.
    topics: &'static [&'static str],
    /// Gives the columns `id` and `value`, in any number of rows for one post. It must be quick for
    /// a range of ids, and the same for everyone.
    sql: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// The greatest of a post's values.
    Number,
    /// Their sum, which is 0 if it has none.
    Total,
    /// A search finds it by any of them, and sorts it by the greatest.
    Numbers,
    /// Texts or other bytes. A search finds it by any of them, and sorts it by the least.
    Texts,
    /// Texts that may be too long for memory. Then this FTS5 table, of the column `entry`, helps.
    Prose(&'static str),
    Fingerprint,
}

macro_rules! indexed {
    ($($(#[$about:meta])* $name:ident: $shape:expr, $($topic:ident)+, $sql:expr;)*) => {
        $(
            $(#[$about])*
            pub const $name: Indexed = Indexed {
                definition: &Definition {
                    name: stringify!($name),
                    shape: $shape,
                    topics: &[$(stringify!($topic)),+],
                    sql: $sql,
                },
                parameter: 0,
            };
        )*
        pub const ALL: &[Indexed] = &[$($name),*];
    };
}

/// An expression of the post `p` and its content `c`.
macro_rules! of_content {
    ($($value:expr),+) => {
        concat!(
            "SELECT p.id AS id, ", $($value,)+
            " AS value FROM post p CROSS JOIN content c ON c.id = p.content_id"
        )
    };
}

/// An expression of how a post was shot.
macro_rules! of_shot {
    ($value:literal) => {
        concat!(
            "SELECT id, ",
            $value,
            " AS value FROM post CROSS JOIN content_shot USING (content_id)"
        )
    };
}

/// An expression of each row of a table that is about a post.
macro_rules! of_rows {
    ($table:literal, $value:literal $(, $($condition:expr),+)?) => {
        concat!(
            "SELECT post_id AS id, ", $value, " AS value FROM ", $table
            $(, " WHERE ", $($condition),+)?
        )
    };
}

use Shape::{Fingerprint, Number, Numbers, Prose, Texts, Total};

// A `+` before a column keeps SQLite from choosing that column's index over the posts' ids.
indexed! {
    EDITED: Number, post revision, "SELECT id, edited AS value FROM post";
    /// By the clock at the place.
    TAKEN: Number, post, "SELECT id, taken + coalesce(taken_offset, 0) * 1000000 AS value FROM post";
    ARCHIVED: Number, post, "SELECT id, archived AS value FROM post";
    /// The earliest of the file's own time and those that sites gave.
    MODIFIED: Number, post site_time,
        "SELECT id, coalesce(min(own, given), own, given) AS value
         FROM (SELECT id, modified AS own,
                   (SELECT min(modified) FROM site_time WHERE post_id = post.id) AS given FROM post)";
    DESCRIPTION: Prose("description_text"), post,
        "SELECT id, fold(description) AS value, id AS entry FROM post WHERE description <> ''";

    AREA: Number, post, of_content!("c.width * c.height");
    /// Times the parameter.
    ASPECT_RATIO: Number, post, of_content!("1.0 * ", shown_width!(), " / ", shown_height!(), " * ?1 + 0.5");
    PAGES: Number, post, of_content!("c.pages");
    /// In milliseconds.
    DURATION: Number, post, of_content!("c.duration_ms");
    DURATION_OR_ZERO: Total, post, of_content!("c.duration_ms");
    FRAMES: Total, post, of_content!("c.frames");
    /// Times the parameter.
    FRAME_RATE: Total, post, of_content!("(c.frames * 1000 * ?1 + c.duration_ms / 2) / c.duration_ms");
    /// Bytes a second for what moves. Stills come before those, by their bytes for a million pixels.
    BITRATE: Total, post, of_content!(
        "iif(c.duration_ms > 0, c.size * 1e3 / c.duration_ms,
             CAST(c.size * 1e6 / c.width / c.height AS INTEGER) - (1 << 62))"
    );
    /// The parameter is a `Shade`.
    COLOUR: Number, post, of_content!("shade(c.colour, ?1)");
    /// Of these two, enough bytes to tell all apart.
    SHA256: Texts, post, of_content!("substr(c.sha256, 1, 10)");
    PIXEL_HASH: Texts, post, of_content!("substr(nullif(c.pixel_hash, x''), 1, 10)");
    /// 1 for a picture that has bytes, and whose pixels no one has asked for yet.
    LACKS_PIXEL_HASH: Total, post, of_content!(
        "(c.pixel_hash IS NULL AND c.type = 'image' AND p.state IN ('active', 'trashed'))"
    );
    BLURHASH: Texts, post, of_content!("c.blurhash");
    DCT_HASH: Texts, post, of_content!("substr(c.fingerprint, 1, 8)");
    FINGERPRINT: Fingerprint, post, of_content!("c.fingerprint");

    CAMERA: Texts, post, of_shot!("fold(camera)");
    LENS: Texts, post, of_shot!("fold(lens)");
    /// As [`position`] reads it.
    POSITION: Number, post, of_shot!(
        "(CAST(round(latitude * 1e7) AS INTEGER) << 32) + CAST(round((longitude + 180) * 1e7) AS INTEGER)"
    );
    /// The nearest town, its region and its country, as `text:` divides and folds words.
    PLACE: Texts, post,
        "SELECT id, words_of(CASE part WHEN 1 THEN town WHEN 2 THEN region ELSE country END) AS value
         FROM post CROSS JOIN content_shot USING (content_id)
         CROSS JOIN (SELECT 1 AS part UNION ALL SELECT 2 UNION ALL SELECT 3) WHERE town IS NOT NULL";

    FILE_NAME: Texts, file_name, of_rows!("file_name", "fold(name)");
    /// The earliest name, in a form that sorts in natural order.
    FILE_NAME_ORDER: Texts, file_name, of_rows!(
        "file_name f", "natural_key(fold(name))",
        "f.id = (SELECT min(id) FROM file_name WHERE post_id = f.post_id)"
    );
    /// With a slash at either end.
    FOLDER: Texts, file_name, of_rows!("file_name", "'/' || fold(folder) || '/'", "folder <> ''");

    SOURCE: Texts, source, of_rows!("source", "fold(line)");
    URL: Texts, source, of_rows!("source", "line", "line LIKE '%_://_%'");
    URL_HOST: Texts, source, of_rows!("source", "host_of(line)", "line LIKE '%_://_%'");
    URL_COUNT: Total, source, of_rows!("source", "1", "line LIKE '%_://_%'");

    NOTE: Prose("note_text"), note, "SELECT post_id AS id, fold(text) AS value, id AS entry FROM note";
    NOTE_NAME: Texts, note, of_rows!("note", "fold(name)");
    DRAWN_NOTE_COUNT: Total, note, of_rows!("note", "name IS NULL");
    NAMED_NOTE_COUNT: Total, note, of_rows!("note", "name NOT NULL");

    COMMENT_COUNT: Total, comment, of_rows!("comment", "1");
    COMMENTED: Numbers, comment, of_rows!("comment", "created");
    COMMENTER: Numbers, comment, of_rows!("comment", "user_id");
    FAVORITE_COUNT: Total, favorite, of_rows!("favorite", "1");
    LAST_FAVORITED: Number, favorite, of_rows!("favorite", "time");
    FAN: Numbers, favorite, of_rows!("favorite", "user_id");
    POOL_COUNT: Total, pool_post, of_rows!("pool_post", "1");
    POOL: Numbers, pool_post, of_rows!("pool_post", "pool_id");

    /// Whatever their states, and whoever sees them.
    RELATED: Numbers, relation, of_rows!("relation", "other_id");
    /// The post whose tile it shares.
    COVER: Number, relation,
        "SELECT s.post_id AS id, cover_id AS value
         FROM stack s CROSS JOIN relation r ON r.post_id = s.post_id AND r.other_id = s.cover_id";

    /// The parameter is a user.
    VOTE: Number, post, of_rows!("post_score", "score", "+user_id = ?1");
    STARS: Total, post, of_rows!("rating", "value", "+service_id = (", five_star_service!(), ")");
    /// For these two it is a rating service.
    RATING: Number, post, of_rows!("rating", "value", "+service_id = ?1");
    COUNTER: Total, post, of_rows!("rating", "value", "+service_id = ?1");

    /// For these three it is what [`Indexed::on`] gives.
    VIEWS: Total, viewing, of_rows!("viewing", "views", "(1 << canvas) & ?1");
    /// In milliseconds.
    VIEWTIME: Total, viewing, of_rows!("viewing", "viewtime_ms", "(1 << canvas) & ?1");
    LAST_VIEWED: Number, viewing, of_rows!("viewing", "last_viewed", "(1 << canvas) & ?1");
}

/// Some posts' ids.
pub enum Among {
    Range(RangeInclusive<u32>),
    List(Vec<PostId>),
}

impl Indexed {
    pub const fn of(mut self, parameter: i64) -> Self {
        self.parameter = parameter;
        self
    }

    pub fn on(self, canvases: &[Canvas]) -> Self {
        self.of(canvases.iter().fold(0, |mask, &it| mask | 1 << it as u8))
    }

    pub fn name(self) -> &'static str {
        self.definition.name
    }

    pub fn shape(self) -> Shape {
        self.definition.shape
    }

    pub(super) fn topics(self) -> &'static [&'static str] {
        self.definition.topics
    }

    pub fn file_name(self) -> String {
        format!("{}-{}", self.name().to_lowercase(), self.parameter)
    }

    pub fn from_file_name(text: &str) -> Option<Self> {
        let (name, parameter) = text.split_once('-')?;
        let found = ALL.iter().find(|it| it.name().eq_ignore_ascii_case(name))?;
        Some(found.of(parameter.parse().ok()?))
    }

    /// The same property of texts, for SQLite to answer.
    pub fn in_sql(self) -> Attribute {
        match self.shape() {
            Prose(table) => Attribute::prose(self.definition.sql, table),
            _ => Attribute::text(self.definition.sql),
        }
    }

    /// In rising order.
    pub fn numbers(self, db: &Db, posts: &Among) -> Result<Vec<(u32, i64)>> {
        self.rows(db, posts, "INTEGER")
    }

    /// In rising order.
    pub fn texts(self, db: &Db, posts: &Among) -> Result<Vec<(u32, Vec<u8>)>> {
        self.rows(db, posts, "BLOB")
    }

    fn rows<T: FromSql + Ord>(self, db: &Db, posts: &Among, kind: &str) -> Result<Vec<(u32, T)>> {
        let (source, mut rows) = (self.definition.sql, Vec::new());
        let sql =
            |test| format!("SELECT id, CAST(value AS {kind}) FROM ({source}) WHERE id {test}");
        let add = |row: &mut Columns| {
            let (post, value): (_, Option<T>) = (row.take()?, row.take()?);
            rows.extend(value.map(|it| (post, it)));
            Ok(())
        };
        match posts {
            Among::Range(ids) => {
                let parameters = (self.parameter, ids.start(), ids.end());
                db.each(&sql("BETWEEN ?2 AND ?3"), parameters, add)?;
            }
            Among::List(ids) => {
                db.each(&sql("IN rarray(?2)"), (self.parameter, array(ids)), add)?
            }
        }
        rows.sort_unstable();
        Ok(rows)
    }
}

/// How many steps of [`POSITION`] make a degree. One is about a centimetre.
const STEPS: f64 = 1e7;

pub fn position(value: i64) -> Position {
    Position {
        latitude: (value >> 32) as f64 / STEPS,
        longitude: f64::from(value as u32) / STEPS - 180.0,
    }
}

/// The values of [`POSITION`] from one latitude to another.
pub fn between_latitudes([south, north]: [f64; 2]) -> RangeInclusive<i64> {
    let step = |degrees: f64| (degrees.clamp(-90.0, 90.0) * STEPS).round() as i64;
    step(south) << 32..=(step(north) + 1) << 32
}
