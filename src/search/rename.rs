//! Rewrites a post search so that it finds the same posts after something has been renamed.

use super::{
    keys::posts::POSTS,
    syntax::{Sign, Text, Word, escape, words},
};
use crate::model::{CategoryKind, fold};

/// What a search can name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nameable {
    Tag,
    Pool,
    User,
    Category(CategoryKind),
}

impl Nameable {
    /// Whether a key's values are names of this kind. A key that searches lack is a category.
    fn follows(self, key: &str) -> bool {
        let usual_name = POSTS.key(key).and_then(|it| it.names.split(' ').next());
        match self {
            Self::Tag => !is_key(key) || usual_name == Some("tag"),
            Self::Pool => usual_name == Some("pool"),
            Self::User => matches!(usual_name, Some("uploader" | "comment" | "fav")),
            Self::Category(CategoryKind::Tag) => usual_name == Some("category"),
            Self::Category(CategoryKind::Pool) => usual_name == Some("pool-category"),
        }
    }
}

fn is_key(word: &str) -> bool {
    let word = word.trim_end_matches("-min").trim_end_matches("-max");
    POSTS.key(word).is_some() || ["sort", "order"].contains(&word)
}

/// Something's old name and its new one.
pub struct Renaming<'a> {
    pub kind: Nameable,
    pub old: &'a str,
    pub new: &'a str,
}

impl Renaming<'_> {
    /// `None` if the query does not have the old name. `is_category` tells `artist:ada`, which
    /// names the tag `ada`, from `re:zero`, which does not name `zero`.
    pub fn apply(&self, query: &str, is_category: &dyn Fn(&str) -> bool) -> Option<String> {
        let (mut rewritten, mut is_changed) = (Vec::new(), false);
        for word in words(query) {
            let changed = self.in_word(&word, is_category);
            is_changed |= changed.is_some();
            rewritten.push(changed.unwrap_or_else(|| word.raw.to_owned()));
        }
        is_changed.then(|| rewritten.join(" "))
    }

    fn in_word(&self, word: &Word, is_category: &dyn Fn(&str) -> bool) -> Option<String> {
        let unsigned = Sign::split(word.raw).1;
        let sign = &word.raw[..word.raw.len() - unsigned.len()];
        let text = word.text().after(sign)?;
        let (key, values) = match text.split_once(":") {
            Some((key, values)) => (Some(fold(&key.to_string())), values),
            None => (None, text),
        };
        if word.is_joining() {
            return None;
        }
        // An odd name may have been typed without its backslashes, as `re:zero` or `-_-`.
        let may_be_name = !key.as_deref().is_some_and(is_key) || POSTS.gives_way(unsigned);
        if self.kind == Nameable::Tag && may_be_name {
            for (sign, name) in [("", word.raw), (sign, unsigned)] {
                if self.is_old(name) {
                    return Some(format!("{sign}{}", escape(self.new)));
                }
            }
        }
        let Some(key) = key else {
            let list = self
                .in_list(values)
                .filter(|_| self.kind == Nameable::Tag)?;
            return Some(format!("{sign}{list}"));
        };
        if self.kind == Nameable::Category(CategoryKind::Tag) && !is_key(&key) {
            let (_, values) = unsigned.split_once(':')?;
            return (self.is_old(&key)).then(|| format!("{sign}{}:{values}", escape(self.new)));
        }
        let applies = self.kind.follows(&key) && (is_key(&key) || is_category(&key));
        let list = self.in_list(values).filter(|_| applies)?;
        Some(format!("{sign}{key}:{list}"))
    }

    fn in_list(&self, list: Text) -> Option<String> {
        let is_old = |value: Text| value.pattern().as_exact().is_some_and(|it| self.is_old(it));
        let values = list.split(',').map(|value| match is_old(value) {
            true => escape(self.new),
            false => value.escaped(),
        });
        (list.split(',').any(is_old)).then(|| Vec::from_iter(values).join(","))
    }

    fn is_old(&self, name: &str) -> bool {
        fold(name) == fold(self.old)
    }
}

#[cfg(test)]
mod tests {
    use super::{Nameable::*, *};

    #[test]
    fn only_what_names_the_renamed_thing_is_rewritten() {
        const TAG_CATEGORY: Nameable = Category(CategoryKind::Tag);
        for (kind, old, query, wanted) in [
            (
                Tag,
                "cat",
                "( Cat or ~cat ) -dog,cat",
                r"( a\:b or ~a\:b ) -dog,a\:b",
            ),
            (
                Tag,
                "cat",
                r#"tag:cat "cat" artist:cat"#,
                r"tag:a\:b a\:b artist:a\:b",
            ),
            (Tag, "cat", "cat* cats pool:cat re:cat sort:cat", ""),
            (Tag, "re:zero", r"re:zero -re\:zero", r"a\:b -a\:b"),
            (Tag, "-_-", r"-_- --_- \-_-", r"a\:b -a\:b a\:b"),
            (Tag, "or", r"x or \or", r"x or a\:b"),
            (Tag, "rating:g", "-rating:g rating:e", r"-a\:b rating:e"),
            (Tag, "type:video", "type:video", ""),
            (Pool, "cat", "cat pool:3,cat", r"cat pool:3,a\:b"),
            (
                User,
                "ann",
                "ann fav:ann -upload:ANN",
                r"ann fav:a\:b -upload:a\:b",
            ),
            (
                TAG_CATEGORY,
                "artist",
                "category:artist artist:x",
                r"category:a\:b a\:b:x",
            ),
        ] {
            let renaming = Renaming {
                kind,
                old,
                new: "a:b",
            };
            let rewritten = renaming.apply(query, &|name| name == "artist");
            assert_eq!(rewritten.unwrap_or_default(), wanted, "{old} in {query}");
        }
    }
}
