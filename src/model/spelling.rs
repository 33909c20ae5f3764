//! How the Hydrus API writes a tag: in lower case, with spaces, behind its category.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::{Error, Problem, Result, Subject, excerpt};

/// A tag in the form that Hydrus would keep it. It is never empty.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Spelling(String);

impl Spelling {
    /// Tidies a tag as Hydrus does. `None` if nothing is left of it.
    pub fn clean(text: &str) -> Option<Self> {
        let lower: String = text
            .nfc()
            .filter(|character| character.is_whitespace() || !character.is_control())
            .flat_map(char::to_lowercase)
            .collect();
        let spaced = lower.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut tag = spaced.as_str();
        // These would read as a negation or a predicate in a search.
        while let Some(rest) = tag
            .strip_prefix('-')
            .or_else(|| tag.strip_prefix("system:"))
        {
            tag = rest.trim_start();
        }
        let cleaned = match tag.split_once(':') {
            // An empty namespace in front keeps a leading colon, as in `:)`, from being split off.
            Some(("", rest)) if !rest.contains(':') => format!("::{rest}"),
            Some((namespace, rest)) => format!("{}:{}", namespace.trim_end(), rest.trim_start()),
            None => tag.to_owned(),
        };
        (!cleaned.is_empty()).then_some(Self(cleaned))
    }

    /// The spellings that a tag made elsewhere could take, best first and without end.
    /// `category` is `None` for the default one.
    pub fn candidates(name: &str, category: Option<&str>) -> impl Iterator<Item = Self> + use<> {
        let prefix = category.map(|it| format!("{it}:")).unwrap_or_default();
        let bare = name.strip_prefix(&prefix).unwrap_or(name);
        // The underscore in a face such as `^_^` or `o_o` is no space.
        let is_face = bare.chars().count() <= 3 || !bare.chars().any(char::is_alphanumeric);
        let literal = format!("{prefix}{bare}");
        let best = if is_face {
            literal.clone()
        } else {
            prefix + &bare.replace('_', " ")
        };
        [best.clone(), literal]
            .into_iter()
            .chain((2u32..).map(move |number| format!("{best} ({number})")))
            .filter_map(|text| Self::clean(&text))
    }

    /// A spelling's namespace, which may be empty, and its subtag.
    pub fn split(spelling: &str) -> (&str, &str) {
        spelling.split_once(':').unwrap_or(("", spelling))
    }

    /// The same subtag behind another namespace.
    pub fn in_namespace(spelling: &str, namespace: &str) -> String {
        match Self::split(spelling) {
            (own, _) if own == namespace => spelling.to_owned(),
            (_, subtag) => format!("{namespace}:{subtag}"),
        }
    }

    /// The tag as a person would write it elsewhere: `:)` for `::)`.
    pub fn plain(&self) -> &str {
        self.0
            .strip_prefix(':')
            .filter(|rest| rest.contains(':'))
            .unwrap_or(&self.0)
    }
}

impl FromStr for Spelling {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::clean(text).ok_or_else(|| {
            let message = format!(
                "`{}` is no tag: cleaning leaves nothing of it.",
                excerpt(text)
            );
            Problem::Invalid.of(Subject::Tag, message)
        })
    }
}

impl TryFrom<String> for Spelling {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl AsRef<str> for Spelling {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Spelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cleaning_follows_hydrus() {
        for (text, cleaned) in [
            ("  Tall   Tree ", Some("tall tree")),
            (" creator : Ada Lune ", Some("creator:ada lune")),
            ("-system:moon", Some("moon")),
            (":)", Some("::)")),
            ("::)", Some("::)")),
            ("ÉCOLE", Some("école")),
            (" - ", None),
        ] {
            assert_eq!(Spelling::clean(text).as_ref().map(AsRef::as_ref), cleaned);
        }
    }

    #[test]
    fn a_booru_name_is_spelled_with_spaces_behind_its_category() {
        for (name, category, spelling) in [
            ("Mira_Vale", Some("character"), "character:mira vale"),
            ("artist:milo", Some("artist"), "artist:milo"),
            ("^_^", None, "^_^"),
            ("-", None, "(2)"),
        ] {
            let best = Spelling::candidates(name, category).next().unwrap();
            assert_eq!(best.as_ref(), spelling);
        }
    }
}
