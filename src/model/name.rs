//! Validated names. They are kept in Unicode NFC and compared by case folding.

use std::{fmt, str::FromStr};

use unicode_normalization::UnicodeNormalization;

use super::{CategoryKind, Error, Problem, Result, Subject, excerpt};

/// The form in which two names are compared.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let decomposed: String = text.nfd().collect();
    caseless::default_case_fold_str(&decomposed).nfc().collect()
}

/// Free text as a name: its words, with `_` between them.
pub fn underscored(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join("_")
}

/// What a kind of name may hold, beyond the rules for all names.
struct Rule {
    noun: &'static str,
    longest: usize,
    allows: fn(char) -> bool,
    advice: &'static str,
}

impl Rule {
    fn check(&self, text: &str, subject: Subject) -> Result<String> {
        let name: String = text.nfc().collect();
        let reason = if name.is_empty() {
            "it is empty".to_owned()
        } else if name.chars().any(char::is_whitespace) {
            "it has a space. Use underscores between words".to_owned()
        } else if name.chars().any(char::is_control) {
            "it has a control character. Remove that".to_owned()
        } else if name == "." || name == ".." {
            "browsers drop `.` and `..` from URLs. Choose another name".to_owned()
        } else if name.chars().count() > self.longest {
            format!("it is too long. Use at most {} characters", self.longest)
        } else if !name.chars().all(self.allows) {
            self.advice.to_owned()
        } else {
            return Ok(name);
        };
        let message = format!("`{}` cannot be {}: {reason}.", excerpt(text), self.noun);
        Err(Problem::Invalid.of(subject, message))
    }
}

const TAG: Rule = Rule {
    noun: "a tag's name",
    longest: TagName::LONGEST,
    allows: |_| true,
    advice: "",
};
const POOL: Rule = Rule {
    noun: "a pool's name",
    ..TAG
};
const CATEGORY: Rule = Rule {
    noun: "a category's name",
    longest: 64,
    allows: |character| !"%+#/".contains(character),
    advice: "it has one of % + # /. Leave those out",
};
const USER: Rule = Rule {
    noun: "a user's name",
    longest: 32,
    allows: |character| character.is_ascii_alphanumeric() || "_-".contains(character),
    advice: "it may have only the letters A to Z, digits, `_` and `-`",
};

macro_rules! names {
    ($($name:ident $(= $rule:ident, $subject:expr)?;)*) => {$(
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(String);

        impl AsRef<str> for $name {
            fn as_ref(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.0)
            }
        }

        $(impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                $rule.check(text, $subject).map(Self)
            }
        })?
    )*};
}

names! {
    TagName = TAG, Subject::Tag;
    PoolName = POOL, Subject::Pool;
    UserName = USER, Subject::User;
    CategoryName;
}

impl TagName {
    /// In characters. Hydrus users keep whole titles and file names as tags.
    pub const LONGEST: usize = 1024;
    /// The rule as the booru APIs announce it.
    pub const PATTERN: &str = r"^\S+$";
}

impl UserName {
    pub const PATTERN: &str = "^[a-zA-Z0-9_-]{1,32}$";
}

impl CategoryName {
    pub const PATTERN: &str = r"^[^\s%+#/]+$";

    pub fn parse(text: &str, kind: CategoryKind) -> Result<Self> {
        CATEGORY.check(text, kind.subject()).map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_fold_across_case_and_composition() {
        for (a, b) in [
            ("КОТ", "кот"),
            ("Cafe\u{301}", "café"),
            ("STRASSE", "straße"),
        ] {
            assert_eq!(fold(a), fold(b));
        }
        assert_ne!(fold("cafe"), fold("café"));
    }

    #[test]
    fn a_name_is_kept_composed() {
        assert_eq!("Cafe\u{301}".parse::<TagName>().unwrap().as_ref(), "Café");
    }
}
