//! The keys and sorts of searches for tags, pools, comments, users and snapshots.

use self::Property::{Id, Stored};
use super::{DATE, EDITED, WHOLE};
use crate::{
    search::syntax::{Kind, Vocabulary, falling, key, rising},
    store::search::{
        Attribute,
        attributes::{comment, pool, snapshot, tag, user},
    },
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Id,
    Stored(Attribute),
    /// A tag's, which the index has.
    Usages,
    /// The same, with the posts that only have a tag which implies it.
    TotalUsages,
    /// Any name of a tag, which the index has.
    Name,
    /// A tag's first name, which the index has.
    ShownName,
}

const CREATED: &str = "creation-date creation-time";
const USAGES: &str = "usages usage-count post-count";
const LAST_LOGIN: &str = "last-login-date last-login-time login-date login-time";
const RESOURCE: &str = "type resource-type";

const RESOURCES: &[&str] = &[
    "post",
    "tag",
    "tag_category tag-category",
    "pool",
    "pool_category pool-category",
];
const OPERATIONS: &[&str] = &["created", "modified changed", "deleted", "merged"];

pub const TAGS: Vocabulary<Property, Property> = Vocabulary {
    bare: Some("name"),
    newer: &[],
    is_looked_up: true,
    keys: &[
        key("name", Kind::Name, Property::Name, "Has this name or alias"),
        key(
            "category",
            Kind::Name,
            Stored(tag::CATEGORY),
            "Is in this category",
        ),
        key(
            "description",
            Kind::Text,
            Stored(tag::DESCRIPTION),
            "Has this description",
        ),
        key(CREATED, DATE, Stored(tag::CREATED), "Was made then"),
        key(EDITED, DATE, Stored(tag::EDITED), "Was last edited then"),
        key(USAGES, WHOLE, Property::Usages, "Is on this many posts"),
        key(
            "implies",
            Kind::Name,
            Stored(tag::IMPLIED_NAME),
            "Implies this tag",
        ),
        key(
            "suggests",
            Kind::Name,
            Stored(tag::SUGGESTED_NAME),
            "Suggests this tag",
        ),
        key(
            "implication-count",
            WHOLE,
            Stored(tag::IMPLICATION_COUNT),
            "Implies this many tags",
        ),
        key(
            "implier-count",
            WHOLE,
            Stored(tag::IMPLIER_COUNT),
            "Is implied by this many tags",
        ),
        key(
            "suggestion-count",
            WHOLE,
            Stored(tag::SUGGESTION_COUNT),
            "Suggests this many tags",
        ),
    ],
    sorts: &[
        rising("name", Property::ShownName, "A to Z"),
        rising("category", Stored(tag::CATEGORY), "By category, A to Z"),
        rising(
            "description",
            Stored(tag::DESCRIPTION),
            "By description, A to Z",
        ),
        falling(CREATED, Stored(tag::CREATED), "Newest first"),
        falling(EDITED, Stored(tag::EDITED), "Last edited first"),
        falling(USAGES, Property::Usages, "Most used first"),
        falling(
            "total-usages",
            Property::TotalUsages,
            "Most used first, counting the tags that imply each",
        ),
        falling(
            "implication-count implies",
            Stored(tag::IMPLICATION_COUNT),
            "Most implications first",
        ),
        falling(
            "implier-count",
            Stored(tag::IMPLIER_COUNT),
            "Implied by most tags first",
        ),
        falling(
            "suggestion-count suggests",
            Stored(tag::SUGGESTION_COUNT),
            "Most suggestions first",
        ),
    ],
};

pub const POOLS: Vocabulary<Property, Property> = Vocabulary {
    bare: Some("name"),
    newer: &[],
    is_looked_up: true,
    keys: &[
        key(
            "name",
            Kind::Name,
            Stored(pool::NAME),
            "Has this name or alias",
        ),
        key("id", WHOLE, Id, "Has this number"),
        key(
            "category",
            Kind::Name,
            Stored(pool::CATEGORY),
            "Is in this category",
        ),
        key(CREATED, DATE, Stored(pool::CREATED), "Was made then"),
        key(EDITED, DATE, Stored(pool::EDITED), "Was last edited then"),
        key(
            "post-count",
            WHOLE,
            Stored(pool::POST_COUNT),
            "Has this many posts",
        ),
    ],
    sorts: &[
        rising("name", Stored(pool::FIRST_NAME), "A to Z"),
        falling("id", Id, "Highest number first"),
        rising("category", Stored(pool::CATEGORY), "By category, A to Z"),
        falling(CREATED, Stored(pool::CREATED), "Newest first"),
        falling(EDITED, Stored(pool::EDITED), "Last edited first"),
        falling("post-count", Stored(pool::POST_COUNT), "Most posts first"),
    ],
};

pub const COMMENTS: Vocabulary<Property, Property> = Vocabulary {
    bare: Some("text"),
    newer: &[],
    is_looked_up: false,
    keys: &[
        key(
            "text",
            Kind::Part,
            Stored(comment::TEXT),
            "Has this in its text",
        ),
        key("id", WHOLE, Id, "Has this number"),
        key("post", WHOLE, Stored(comment::POST), "Is under this post"),
        key(
            "user author",
            Kind::Name,
            Stored(comment::AUTHOR),
            "Is by this user",
        ),
        key("score", WHOLE, Stored(comment::SCORE), "Has this score"),
        key(CREATED, DATE, Stored(comment::CREATED), "Was made then"),
        key(
            EDITED,
            DATE,
            Stored(comment::EDITED),
            "Was last edited then",
        ),
    ],
    sorts: &[
        rising("text", Stored(comment::TEXT), "A to Z"),
        falling("id", Id, "Highest number first"),
        falling("post", Stored(comment::POST), "Newest post first"),
        rising("user author", Stored(comment::AUTHOR), "By author, A to Z"),
        falling("score", Stored(comment::SCORE), "Highest score first"),
        falling(CREATED, Stored(comment::CREATED), "Newest first"),
        falling(EDITED, Stored(comment::EDITED), "Last edited first"),
    ],
};

pub const USERS: Vocabulary<Property, Property> = Vocabulary {
    bare: Some("name"),
    newer: &[],
    is_looked_up: false,
    keys: &[
        key("name", Kind::Name, Stored(user::NAME), "Has this name"),
        key(CREATED, DATE, Stored(user::CREATED), "Registered then"),
        key(
            LAST_LOGIN,
            DATE,
            Stored(user::LAST_LOGIN),
            "Last signed in then",
        ),
    ],
    sorts: &[
        rising("name", Stored(user::NAME), "A to Z"),
        falling(CREATED, Stored(user::CREATED), "Newest first"),
        falling(LAST_LOGIN, Stored(user::LAST_LOGIN), "Last signed in first"),
    ],
};

pub const SNAPSHOTS: Vocabulary<Property, Property> = Vocabulary {
    bare: None,
    newer: &[],
    is_looked_up: false,
    keys: &[
        key(
            RESOURCE,
            Kind::Word(RESOURCES),
            Stored(snapshot::RESOURCE),
            "Is of this kind of thing",
        ),
        key(
            "id resource-id",
            Kind::Text,
            Stored(snapshot::KEY),
            "Is of the thing with this number or name",
        ),
        key(
            "operation",
            Kind::Word(OPERATIONS),
            Stored(snapshot::OPERATION),
            "Did this",
        ),
        key(
            "user",
            Kind::Name,
            Stored(snapshot::USER),
            "Was done by this user",
        ),
        key("date time", DATE, Stored(snapshot::TIME), "Was done then"),
    ],
    sorts: &[
        falling("date time", Id, "Newest first"),
        rising(RESOURCE, Stored(snapshot::RESOURCE), "By kind of thing"),
        rising("id resource-id", Stored(snapshot::KEY), "By number or name"),
        rising("operation", Stored(snapshot::OPERATION), "By operation"),
        rising("user", Stored(snapshot::USER), "By user, A to Z"),
    ],
};
