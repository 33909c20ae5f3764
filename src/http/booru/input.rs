//! Decoding request bodies, as leniently as szurubooru does.

use std::{fmt::Display, str::FromStr};

use serde::{Deserialize, Deserializer, de};
use serde_json::Value;

pub use crate::http::json::required;
use crate::{
    library::Merge,
    model::{Error, PostId, Result, Version},
};

/// Parses a word of the request, if it is there.
pub fn parsed<T: FromStr<Err = Error>>(word: Option<String>) -> Result<Option<T>> {
    word.as_deref().map(str::parse).transpose()
}

/// Parses a list of words of the request, if it is there.
pub fn all_parsed<T: FromStr<Err = Error>>(words: Option<Words>) -> Result<Option<Vec<T>>> {
    words
        .map(|words| words.0.iter().map(|word| word.parse()).collect())
        .transpose()
}

/// Text to set, where null clears it.
#[derive(Default)]
pub struct Clearable(pub Option<String>);

impl<'de> Deserialize<'de> for Clearable {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Option::deserialize(deserializer).map(|text| Self(Some(text.unwrap_or_default())))
    }
}

/// A number, which may come as text.
#[derive(Clone, Copy)]
pub struct Number<T>(pub T);

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Number<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = match Value::deserialize(deserializer)? {
            Value::String(text) => text,
            other => other.to_string(),
        };
        let number = text.trim().parse();
        number
            .map(Self)
            .map_err(|error| de::Error::custom(format!("expected a whole number, but {error}")))
    }
}

/// A truth value, which may come as a number or as text.
#[derive(Clone, Copy, Default)]
pub struct LenientBool(pub bool);

impl<'de> Deserialize<'de> for LenientBool {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = Value::deserialize(deserializer)?
            .to_string()
            .to_ascii_lowercase();
        match value.trim_matches('"') {
            "true" | "t" | "1" | "yes" | "y" => Ok(Self(true)),
            "false" | "f" | "0" | "no" | "n" | "null" | "" => Ok(Self(false)),
            _ => Err(de::Error::custom("expected true or false")),
        }
    }
}

/// A list of names, which may come as text with commas, or as the micro tags that were read.
pub struct Words(Vec<String>);

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let word = |item: &Value| match item.pointer("/names/0").unwrap_or(item) {
            Value::String(word) => Some(word.clone()),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        };
        let words = match Value::deserialize(deserializer)? {
            Value::Array(items) => items.iter().map(word).collect(),
            Value::String(text) => Some(text.split_terminator(',').map(str::to_owned).collect()),
            _ => None,
        };
        words
            .map(Self)
            .ok_or_else(|| de::Error::custom("expected a list of names"))
    }
}

/// A list of posts, by their numbers or as the micro posts that were read.
pub struct PostIds(pub Vec<PostId>);

impl<'de> Deserialize<'de> for PostIds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let id = |item: &Value| {
            let item = item.get("id").unwrap_or(item);
            let number = item.as_i64().or_else(|| item.as_str()?.parse().ok())?;
            Some(PostId(number.try_into().unwrap_or(0)))
        };
        let ids: Option<_> = Vec::<Value>::deserialize(deserializer)?
            .iter()
            .map(id)
            .collect();
        ids.map(Self)
            .ok_or_else(|| de::Error::custom("expected a list of post numbers"))
    }
}

/// The body of a request that needs nothing but the version.
#[derive(Deserialize)]
pub struct Versioned {
    pub version: Version,
}

#[derive(Deserialize)]
pub struct Scored {
    pub score: Number<i64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct MergeRequest<Key> {
    remove: Key,
    remove_version: Version,
    merge_to: Key,
    merge_to_version: Version,
}

impl<Key> MergeRequest<Key> {
    pub fn by<T>(self, key: impl Fn(Key) -> T) -> Merge<T> {
        Merge {
            remove: key(self.remove),
            remove_version: Some(self.remove_version),
            into: key(self.merge_to),
            into_version: Some(self.merge_to_version),
        }
    }
}
