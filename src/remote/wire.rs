//! A booru's resources, as far as they matter here, in either dialect.
//!
//! Whatever some version of a server leaves out or sets to null is optional.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, de::IgnoredAny};
use serde_json::Value;

use crate::{
    library::Times,
    model::{HashKind, Hashes, LinkKind, Note, Time},
};

/// For a field that may be null or absent, where that means empty.
pub fn or_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(
    deserializer: D,
) -> Result<T, D::Error> {
    Option::deserialize(deserializer).map(Option::unwrap_or_default)
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Info {
    pub config: Settings,
    pub featured_post: Option<Numbered>,
    pub featuring_time: Option<Time>,
}

#[derive(Deserialize)]
pub struct Settings {
    pub privileges: BTreeMap<String, IgnoredAny>,
}

#[derive(Deserialize)]
pub struct List<T> {
    #[serde(default)]
    pub total: u64,
    pub results: Vec<T>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Numbered {
    pub id: u64,
}

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Dates {
    creation_time: Option<Time>,
    last_edit_time: Option<Time>,
}

impl From<Dates> for Times {
    fn from(dates: Dates) -> Self {
        Self {
            created: dates.creation_time,
            edited: dates.last_edit_time,
        }
    }
}

#[derive(Deserialize)]
pub struct Category {
    pub name: String,
    #[serde(default, deserialize_with = "or_default")]
    pub color: String,
    pub order: Option<i32>,
    #[serde(default)]
    pub default: bool,
}

/// A whole tag, or a micro tag with the rest empty.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Tag {
    #[serde(skip_serializing)]
    pub version: Value,
    pub names: Vec<String>,
    pub category: String,
    #[serde(deserialize_with = "or_default")]
    pub description: String,
    pub implications: Vec<Tag>,
    pub suggestions: Vec<Tag>,
    #[serde(flatten)]
    pub dates: Dates,
}

impl Tag {
    pub fn name(&self) -> &str {
        self.names.first().map_or("", String::as_str)
    }

    pub fn links(&self) -> impl Iterator<Item = (LinkKind, &Self)> {
        let implications = self
            .implications
            .iter()
            .map(|tag| (LinkKind::Implication, tag));
        implications.chain(
            self.suggestions
                .iter()
                .map(|tag| (LinkKind::Suggestion, tag)),
        )
    }
}

/// A whole user, or a micro user with the rest empty.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default, rename_all = "camelCase")]
pub struct User {
    pub name: String,
    pub rank: Option<String>,
    /// `false` if it is hidden.
    pub email: Value,
    pub avatar_style: String,
    #[serde(skip_serializing)]
    pub avatar_url: String,
    #[serde(flatten)]
    pub dates: Dates,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Pool {
    pub version: Value,
    pub id: u64,
    pub names: Vec<String>,
    pub category: String,
    #[serde(deserialize_with = "or_default")]
    pub description: String,
    pub posts: Vec<Numbered>,
    #[serde(flatten)]
    pub dates: Dates,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Comment {
    pub user: Option<User>,
    pub text: String,
    pub own_score: i64,
    #[serde(flatten)]
    pub dates: Dates,
}

/// It serialises as all that a pull takes from it, so that a digest of that tells what is new.
#[derive(Default, Deserialize, Serialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Post {
    #[serde(skip_serializing)]
    pub version: Value,
    pub id: u64,
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(deserialize_with = "or_default")]
    pub checksum: String,
    #[serde(rename = "checksumMD5", deserialize_with = "or_default")]
    pub md5: String,
    #[serde(skip_serializing)]
    pub content_url: String,
    #[serde(skip_serializing)]
    pub thumbnail_url: String,
    pub has_custom_thumbnail: bool,
    pub safety: String,
    #[serde(deserialize_with = "or_default")]
    pub source: String,
    /// `None` on a server that has no descriptions.
    pub description: Option<String>,
    pub flags: Vec<String>,
    pub tags: Vec<Tag>,
    pub notes: Vec<Note>,
    pub relations: Vec<Numbered>,
    pub user: Option<User>,
    pub comments: Vec<Comment>,
    pub favorited_by: Vec<User>,
    pub own_score: i64,
    pub own_favorite: bool,
    #[serde(skip_serializing)]
    pub score: i64,
    #[serde(skip_serializing)]
    pub pools: Vec<Numbered>,
    #[serde(flatten)]
    pub dates: Dates,
}

impl Post {
    /// The checksum, whose length tells its kind, and then the MD5.
    pub fn hashes(&self) -> impl Iterator<Item = (HashKind, Vec<u8>)> {
        [&self.checksum, &self.md5]
            .into_iter()
            .filter_map(|digits| {
                let hash = hex::decode(digits).ok()?;
                let kind = match hash.len() {
                    16 => HashKind::Md5,
                    20 => HashKind::Sha1,
                    32 => HashKind::Blake3,
                    _ => return None,
                };
                Some((kind, hash))
            })
    }

    pub fn has_content(&self, hashes: &Hashes) -> bool {
        self.hashes().any(|(kind, hash)| hashes.get(kind) == hash)
    }
}
