//! Categories, which sort tags and pools alike.

use super::{CategoryId, Problem, Resource, Result, Revision, Subject, excerpt, keywords};

keywords! {
    pub enum CategoryKind("a kind of category", Subject::Request) {
        Tag = "tag",
        Pool = "pool",
    }
}

impl CategoryKind {
    pub const fn subject(self) -> Subject {
        match self {
            Self::Tag => Subject::TagCategory,
            Self::Pool => Subject::PoolCategory,
        }
    }

    pub const fn resource(self) -> Resource {
        match self {
            Self::Tag => Resource::TagCategory,
            Self::Pool => Resource::PoolCategory,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Category {
    pub id: CategoryId,
    pub kind: CategoryKind,
    pub name: String,
    pub color: String,
    pub order: i32,
    pub is_default: bool,
    pub revision: Revision,
}

/// A CSS colour's name or hexadecimal form. Clients put it in style sheets, so it is no more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Color(String);

impl Color {
    pub fn parse(text: &str, kind: CategoryKind) -> Result<Self> {
        let word = text.strip_prefix('#').unwrap_or(text);
        if (1..32).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            return Ok(Self(text.to_owned()));
        }
        let message = format!(
            "`{}` is not a colour. Give a name such as teal, or a code such as #00aa88.",
            excerpt(text)
        );
        Err(Problem::Invalid.of(Subject::Color(kind), message))
    }
}

impl AsRef<str> for Color {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

/// Danbooru's and Hydrus's words for the same kinds of tag.
const SYNONYMS: &[[&str; 2]] = &[["artist", "creator"], ["copyright", "series"]];

/// The other usual name of a tag category, if it has one.
pub fn category_synonym(folded: &str) -> Option<&'static str> {
    let pair = SYNONYMS.iter().find(|pair| pair.contains(&folded))?;
    pair.iter().copied().find(|&it| it != folded)
}
