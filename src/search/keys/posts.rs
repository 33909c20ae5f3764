//! The keys and sorts of a post search.

use super::{CLOCK_DATE, DATE, EDITED, WHOLE};
use crate::{
    model::{Format, HashKind, with_formats},
    search::{
        filter::Number,
        syntax::{Key, Kind, NUMBERED, Scale, SortKey, Vocabulary, falling, key, rising},
    },
    store::{
        saved_search,
        search::{Attribute, Indexed, attributes::post, indexed, rows::Field},
    },
};

#[derive(Clone, Copy, Debug)]
pub enum Target {
    Tag,
    Category,
    Words,
    FileName,
    Folder,
    Place,
    Near,
    Special,
    Safety,
    Type,
    Format,
    Flag,
    Similar,
    About,
    Like,
    Uploader,
    Pool,
    PoolCategory,
    Hash(&'static [HashKind]),
    /// The ids of users, which a search gives by name.
    User(Indexed),
    Number(Number),
    Text(Indexed),
    Stored(Attribute),
}

#[derive(Clone, Copy, Debug)]
pub enum Style {
    Created,
    PoolOrder,
    FileName,
    Safety,
    Type,
    Flag,
    Uploader,
    Number(Number),
    Text(Indexed),
    Stored(Attribute),
}

pub const POSTS: Vocabulary<Target, Style> = Vocabulary {
    bare: Some("tag"),
    keys: KEYS,
    sorts: SORTS,
    newer: &[
        (
            "text file-name folder pages camera lens place near stars",
            "*",
        ),
        ("about like", "*"),
        ("special", "auto-tagged"),
        ("type format", NEWER_TYPES),
        ("special", "private"),
        ("sort order", NUMBERED),
        ("safety rating", "g general s sensitive q e explicit"),
        ("sort order", "file-name pages stars"),
    ],
    is_looked_up: false,
};

const fn field(field: Field) -> Target {
    Target::Number(Number::Field(field))
}

const fn by(field: Field) -> Style {
    Style::Number(Number::Field(field))
}

const fn number(indexed: Indexed) -> Target {
    Target::Number(Number::Indexed(indexed))
}

const fn by_number(indexed: Indexed) -> Style {
    Style::Number(Number::Indexed(indexed))
}

const WIDTH: &str = "width image-width";
const HEIGHT: &str = "height image-height";
const AREA: &str = "area image-area";
const RATIO: &str = "aspect-ratio ar image-aspect-ratio image-ar";
const CREATED: &str = "date time creation-date creation-time";
const COMMENTED: &str = "comment-date comment-time";
const FAVORITED: &str = "fav-date fav-time";
const FEATURED: &str = "feature-date feature-time";
const UPLOADER: &str = "uploader upload submit";

const SPECIALS: &[&str] = &[
    "inbox",
    "archived",
    "offline",
    "private",
    "fav",
    "liked",
    "disliked",
    "tumbleweed",
    "auto-tagged",
];
const SAFETIES: &[&str] = &[
    "safe s general g",
    "sketchy questionable q sensitive",
    "unsafe explicit e",
];
macro_rules! format_words {
    ($($variant:ident $extension:literal [$($ending:literal)*] $name:literal $mime:literal
       $medium:ident $reader:ident $hydrus:tt;)*) => {
        const FORMATS: &[&str] = &[$(concat!($extension $(, " ", $ending)*)),*];
        /// The first that fits counts: szurubooru takes `gif`, `webm` and `swf` for whole types.
        const TYPES: &[&str] = &[
            "image", "animation animated anim gif", "video webm", "flash swf", "audio", "document",
            "comic",
            $(concat!($extension $(, " ", $ending)*)),*
        ];
        /// The words of the formats after Flash, which was the last in the first release.
        const NEWER_TYPES: &str = {
            let all = concat!($($extension, " ", $($ending, " ",)*)* "audio document comic");
            let older = 0 $(+ match Format::$variant as usize <= Format::Swf as usize {
                true => concat!($extension, " ", $($ending, " ",)*).len(),
                false => 0,
            })*;
            all.split_at(older).1
        };
    };
}
with_formats!(format_words);

const KEYS: &[Key<Target>] = &[
    key(
        "tag",
        Kind::Name,
        Target::Tag,
        "Has this tag, or one that implies it",
    ),
    key(
        "category tag-category",
        Kind::Name,
        Target::Category,
        "Has a tag of this category",
    ),
    key(
        "text",
        Kind::Text,
        Target::Words,
        "Has this word in a tag, note, description, comment, file name or file",
    ),
    key(
        "about",
        Kind::Text,
        Target::About,
        "Shows what these words say, whatever its tags",
    ),
    key(
        "like",
        WHOLE,
        Target::Like,
        "Shows the same kind of thing as the post with this number",
    ),
    key(
        "file-name",
        Kind::Text,
        Target::FileName,
        "Came with this file name: IMG_0042*",
    ),
    key(
        "folder",
        Kind::Text,
        Target::Folder,
        "Came from this folder, or from one inside it",
    ),
    key(
        "camera",
        Kind::Text,
        Target::Text(indexed::CAMERA),
        "Was taken with this maker's model: *pixel*",
    ),
    key(
        "lens",
        Kind::Text,
        Target::Text(indexed::LENS),
        "Was taken with this lens: *50mm*",
    ),
    key(
        "place",
        Kind::Text,
        Target::Place,
        "Was taken near this town, or in this region or country",
    ),
    key(
        "near",
        Kind::Text,
        Target::Near,
        "Was taken near a latitude and longitude, within kilometres: 43.46,11.88,5",
    ),
    key("id", WHOLE, Target::Number(Number::Id), "Has this number"),
    key(
        "special",
        Kind::Word(SPECIALS),
        Target::Special,
        "Is one of a few special kinds",
    ),
    key(
        "safety rating",
        Kind::Word(SAFETIES),
        Target::Safety,
        "Has this safety",
    ),
    key(
        "type",
        Kind::Word(TYPES),
        Target::Type,
        "Is of this type, or has this file format",
    ),
    key(
        "format",
        Kind::Word(FORMATS),
        Target::Format,
        "Has this file format",
    ),
    key(
        "flag",
        Kind::Word(&["loop", "sound"]),
        Target::Flag,
        "Has this flag",
    ),
    key(
        "similar",
        WHOLE,
        Target::Similar,
        "Looks like the post with this number",
    ),
    key("score", WHOLE, field(Field::Score), "Has this score"),
    key(
        "stars",
        WHOLE,
        number(indexed::STARS),
        "Has this many of five stars: 4.., or 0 for none",
    ),
    key(
        "file-size",
        Kind::Ordered(Scale::Bytes),
        field(Field::Size),
        "Has this size: 2000, 500kb, 2mb",
    ),
    key(
        WIDTH,
        WHOLE,
        field(Field::Width),
        "Is this many pixels wide",
    ),
    key(
        HEIGHT,
        WHOLE,
        field(Field::Height),
        "Is this many pixels high",
    ),
    key(AREA, WHOLE, number(indexed::AREA), "Has this many pixels"),
    key(
        RATIO,
        Kind::Ordered(Scale::Ratio),
        Target::Number(Number::ASPECT_RATIO),
        "Has this shape: 1.5, 16:9",
    ),
    key(
        "duration",
        Kind::Ordered(Scale::Duration),
        number(indexed::DURATION),
        "Plays this long: 500ms, 30s, 2m",
    ),
    key(
        "pages",
        WHOLE,
        number(indexed::PAGES),
        "Has this many pages",
    ),
    key(CREATED, DATE, field(Field::Created), "Was added then"),
    key(
        "taken",
        CLOCK_DATE,
        number(indexed::TAKEN),
        "Was taken then",
    ),
    key(
        EDITED,
        DATE,
        number(indexed::EDITED),
        "Was last edited then",
    ),
    key(
        COMMENTED,
        DATE,
        number(indexed::COMMENTED),
        "Got a comment then",
    ),
    key(
        FAVORITED,
        DATE,
        number(indexed::LAST_FAVORITED),
        "Last became a favourite then",
    ),
    key(
        FEATURED,
        DATE,
        Target::Stored(post::FEATURED),
        "Was featured then",
    ),
    key(
        UPLOADER,
        Kind::NameOrNone,
        Target::Uploader,
        "Was uploaded by this user",
    ),
    key(
        "comment",
        Kind::Name,
        Target::User(indexed::COMMENTER),
        "Has a comment by this user",
    ),
    key(
        "fav",
        Kind::Name,
        Target::User(indexed::FAN),
        "Is a favourite of this user",
    ),
    key(
        "pool",
        Kind::NumberOrName,
        Target::Pool,
        "Is in the pool with this number or name",
    ),
    key(
        "pool-category",
        Kind::Name,
        Target::PoolCategory,
        "Is in a pool of this category",
    ),
    key(
        "source",
        Kind::Part,
        Target::Text(indexed::SOURCE),
        "Has this somewhere in its source",
    ),
    key(
        "description",
        Kind::Text,
        Target::Text(indexed::DESCRIPTION),
        "Has this description: *sunset*",
    ),
    key(
        "note-text",
        Kind::Text,
        Target::Text(indexed::NOTE),
        "Has a note with this text: *hello*",
    ),
    key(
        "tag-count",
        WHOLE,
        Target::Number(Number::TagCount),
        "Has this many tags",
    ),
    key(
        "comment-count",
        WHOLE,
        number(indexed::COMMENT_COUNT),
        "Has this many comments",
    ),
    key(
        "fav-count",
        WHOLE,
        number(indexed::FAVORITE_COUNT),
        "Is a favourite of this many users",
    ),
    key(
        "note-count",
        WHOLE,
        number(indexed::DRAWN_NOTE_COUNT),
        "Has this many notes drawn on it",
    ),
    key(
        "relation-count",
        WHOLE,
        Target::Number(Number::RelationCount),
        "Has this many related posts",
    ),
    key(
        "feature-count",
        WHOLE,
        Target::Stored(post::FEATURE_COUNT),
        "Was featured this many times",
    ),
    key(
        "saved-search",
        WHOLE,
        Target::Stored(saved_search::HOLDER),
        "Was put on the saved search with this number by a Hydrus app",
    ),
    key(
        "pool-count",
        WHOLE,
        number(indexed::POOL_COUNT),
        "Is in this many pools",
    ),
    key(
        "content-checksum",
        Kind::Hash,
        Target::Hash(HashKind::ALL),
        "Has this hash, of any kind",
    ),
    key(
        "md5",
        Kind::Hash,
        Target::Hash(&[HashKind::Md5]),
        "Has this MD5",
    ),
    key(
        "sha1",
        Kind::Hash,
        Target::Hash(&[HashKind::Sha1]),
        "Has this SHA-1",
    ),
];

const SORTS: &[SortKey<Style>] = &[
    falling("id", Style::Number(Number::Id), "Highest number first"),
    falling(CREATED, Style::Created, "Newest first"),
    falling("taken", by_number(indexed::TAKEN), "Last taken first"),
    falling(EDITED, by_number(indexed::EDITED), "Last edited first"),
    falling("score", by(Field::Score), "Highest score first"),
    falling("stars", by_number(indexed::STARS), "Most stars first"),
    falling("file-size", by(Field::Size), "Largest file first"),
    falling(WIDTH, by(Field::Width), "Widest first"),
    falling(HEIGHT, by(Field::Height), "Tallest first"),
    falling(AREA, by_number(indexed::AREA), "Most pixels first"),
    falling(
        RATIO,
        Style::Number(Number::ASPECT_RATIO),
        "Widest shape first",
    ),
    falling("duration", by_number(indexed::DURATION), "Longest first"),
    falling("pages", by_number(indexed::PAGES), "Most pages first"),
    falling(
        "tag-count tag",
        Style::Number(Number::TagCount),
        "Most tags first",
    ),
    falling(
        "comment-count comment",
        by_number(indexed::COMMENT_COUNT),
        "Most comments first",
    ),
    falling(
        "fav-count fav",
        by_number(indexed::FAVORITE_COUNT),
        "Most favourites first",
    ),
    falling(
        "note-count",
        by_number(indexed::DRAWN_NOTE_COUNT),
        "Most notes first",
    ),
    falling(
        "relation-count",
        Style::Number(Number::RelationCount),
        "Most related posts first",
    ),
    falling(
        "feature-count",
        Style::Stored(post::FEATURE_COUNT),
        "Most often featured first",
    ),
    falling(
        "pool-count pool",
        by_number(indexed::POOL_COUNT),
        "In most pools first",
    ),
    rising(
        "pool-order",
        Style::PoolOrder,
        "As in the pool that `pool:` names",
    ),
    falling(
        COMMENTED,
        by_number(indexed::COMMENTED),
        "Last commented first",
    ),
    falling(
        FAVORITED,
        by_number(indexed::LAST_FAVORITED),
        "Last made a favourite first",
    ),
    falling(
        FEATURED,
        Style::Stored(post::FEATURED),
        "Last featured first",
    ),
    falling("safety rating", Style::Safety, "Least safe first"),
    falling("type", Style::Type, "Grouped by type"),
    falling("flag", Style::Flag, "Grouped by flags"),
    rising(UPLOADER, Style::Uploader, "By uploader, A to Z"),
    rising(
        "file-name",
        Style::FileName,
        "By file name, with 2 before 10",
    ),
    rising("source", Style::Text(indexed::SOURCE), "By source, A to Z"),
    rising(
        "description",
        Style::Text(indexed::DESCRIPTION),
        "By description, A to Z",
    ),
];
