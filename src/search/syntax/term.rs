//! Reads one word of a query as a term or a sort, or else as the name that it spells.

use jiff::tz::TimeZone;

use super::{
    Sort, SortBy, Term, invalid, is_among,
    value::End,
    vocabulary::{Direction, Key, NUMBERED, RANDOM, Vocabulary},
    word::{CLOSE, OPEN, OR, Text, Word, escape},
};
use crate::{
    model::{Result, excerpt},
    store::search::{Condition, Pattern},
};

const SORT: &str = "sort order";

/// What stands before a term or a bracket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Plain,
    Not,
    Either,
}

impl Sign {
    pub fn split(raw: &str) -> (Self, &str) {
        match raw.split_at_checked(1) {
            Some(("-", rest)) => (Self::Not, rest),
            Some(("~", rest)) => (Self::Either, rest),
            _ => (Self::Plain, raw),
        }
    }
}

pub enum Reading<K: 'static, S> {
    Term(Sign, Term<K>),
    Sort(Sort<S>),
}

pub struct Reader<'a, K: 'static, S: 'static> {
    pub vocabulary: &'a Vocabulary<K, S>,
    /// The searcher's.
    pub zone: &'a TimeZone,
    /// Whether something has exactly this name.
    pub exists: &'a dyn Fn(&str) -> Result<bool>,
    /// Whether a category has this name, which may then stand before a name as a key does.
    pub is_category: &'a dyn Fn(&str) -> Result<bool>,
}

impl<K, S: Copy> Reader<'_, K, S> {
    /// A word that has marks in it is still a plain name, if that name exists and the reading
    /// with marks makes no sense, as for `re:zero` and `-_-`, or gives way to names.
    pub fn read(&self, word: &Word) -> Result<Reading<K, S>> {
        let marked = self.marked(word);
        if let Some(key) = self.bare_key() {
            for (sign, name) in [(Sign::Plain, word.raw), Sign::split(word.raw)] {
                if escape(name) != name
                    && (self.exists)(name)?
                    && (self.vocabulary.gives_way(Sign::split(word.raw).1)
                        || !self.makes_sense(&marked)?)
                {
                    let condition = Condition::Text(vec![Pattern::exact(name)]);
                    return Ok(Reading::Term(sign, Term::bare(key, condition)));
                }
            }
        }
        marked.or_else(|mut error| {
            error.message = format!("In `{}`: {}", excerpt(word.raw), error.message);
            self.as_names(word).ok_or(error)
        })
    }

    /// For `re:*` and `cat,wait...`. A lone `bogus:1` is more likely a wrong key, so it is none.
    fn as_names(&self, word: &Word) -> Option<Reading<K, S>> {
        let bare = self.bare_key().filter(|_| self.vocabulary.is_looked_up)?;
        let text = word.unsigned_text();
        if let Some((key, _)) = text.split_once(":") {
            let key = key.to_string().to_ascii_lowercase();
            let is_key = self.vocabulary.key(split_end(&key).0).is_some() || is_among(&key, SORT);
            if is_key || text.split_once("*").or(text.split_once(",")).is_none() {
                return None;
            }
        }
        let names = text.split(',').filter(|name| !name.is_empty());
        let names = Vec::from_iter(names.map(Text::pattern));
        (!names.is_empty() && !word.is_joining()).then(|| {
            let term = Term::bare(bare, Condition::Text(names));
            Reading::Term(Sign::split(word.raw).0, term)
        })
    }

    fn bare_key(&self) -> Option<&'static Key<K>> {
        self.vocabulary.key(self.vocabulary.bare?)
    }

    fn makes_sense(&self, reading: &Result<Reading<K, S>>) -> Result<bool> {
        let Ok(Reading::Term(_, term)) = reading else {
            return Ok(reading.is_ok());
        };
        if term.category.is_some() {
            return Ok(false);
        }
        if let (true, Condition::Text(patterns)) = (term.bare, &term.condition) {
            for name in patterns.iter().filter_map(Pattern::as_exact) {
                if !(self.exists)(name)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn marked(&self, word: &Word) -> Result<Reading<K, S>> {
        refuse_stray_marks(word)?;
        let (sign, _) = Sign::split(word.raw);
        let text = word.unsigned_text();
        let Some((name, value)) = text.split_once(":") else {
            let key = self.bare_key().ok_or_else(|| {
                invalid(format!(
                    "every word needs one of these keys: {}.",
                    self.keys()
                ))
            })?;
            let condition = key.kind.read(text, None, self.zone)?;
            return Ok(Reading::Term(sign, Term::bare(key, condition)));
        };
        let name = name.to_string().to_ascii_lowercase();
        if is_among(&name, SORT) {
            return self.sort(sign, value).map(Reading::Sort);
        }
        let (stem, end) = split_end(&name);
        let key = self.vocabulary.key(stem);
        if let (None, Some(bare)) = (key, self.bare_key())
            && (self.is_category)(&name)?
        {
            let term = Term {
                category: Some(name),
                ..Term::bare(bare, bare.kind.read(value, None, self.zone)?)
            };
            return Ok(Reading::Term(sign, term));
        }
        let key = key.ok_or_else(|| {
            let (name, escaped) = (excerpt(stem), excerpt(&text.escaped()));
            invalid(format!(
                "`{name}:` is not a search key. To search for these very characters, \
                write `{escaped}`. The keys are: {}.",
                self.keys()
            ))
        })?;
        let term = Term {
            key,
            condition: key.kind.read(value, end, self.zone)?,
            bare: false,
            category: None,
        };
        Ok(Reading::Term(sign, term))
    }

    fn sort(&self, sign: Sign, value: Text) -> Result<Sort<S>> {
        let (style, direction) = match value.split_once(",") {
            Some((style, direction)) => (style.to_string(), direction.to_string()),
            None => (value.to_string(), String::new()),
        };
        let (by, usual) = match style.split_once(':') {
            Some((name, seed)) if is_among(name, RANDOM) => (shuffle(seed), Direction::Descending),
            _ if is_among(&style, RANDOM) => {
                (SortBy::Shuffle(rand::random()), Direction::Descending)
            }
            _ if let Some(prefix) = self.tag_prefix(&style)? => {
                (SortBy::Tagged(prefix), Direction::Ascending)
            }
            _ => {
                let key = self.vocabulary.sort(&style).ok_or_else(|| {
                    let sorts = self.vocabulary.help().sorts;
                    let names: Vec<_> = sorts.iter().map(|it| it.name).collect();
                    let (style, names) = (excerpt(&style), names.join(", "));
                    invalid(format!("`{style}` is not a sort. Use one of: {names}."))
                })?;
                (SortBy::Key(key.target), key.direction)
            }
        };
        let direction = match direction.to_ascii_lowercase().as_str() {
            "" => usual,
            "asc" => Direction::Ascending,
            "desc" => Direction::Descending,
            _ => return Err(invalid("a sort's direction is `,asc` or `,desc`.")),
        };
        let direction = match sign {
            Sign::Not => direction.reversed(),
            Sign::Plain | Sign::Either => direction,
        };
        Ok(Sort { by, direction })
    }

    /// The `page` of `sort:tag:page`. Before a usual prefix or a category, `tag:` may be left out.
    fn tag_prefix(&self, style: &str) -> Result<Option<String>> {
        if !self.vocabulary.sorts_by_tags() || self.vocabulary.sort(style).is_some() {
            return Ok(None);
        }
        Ok(match style.split_once(':') {
            Some((key, prefix)) if is_among(key, "tag") => {
                Some(prefix.trim_end_matches(':')).filter(|it| !it.is_empty())
            }
            _ => (is_among(style, NUMBERED) || (self.is_category)(style)?).then_some(style),
        }
        .map(str::to_owned))
    }

    fn keys(&self) -> String {
        let keys = self.vocabulary.keys.iter();
        let names: Vec<_> = keys.map(|key| super::first(key.names)).collect();
        names.join(", ")
    }
}

/// A key without its `-min` or `-max`.
fn split_end(name: &str) -> (&str, Option<End>) {
    match name.rsplit_once('-') {
        Some((stem, "min")) => (stem, Some(End::Min)),
        Some((stem, "max")) => (stem, Some(End::Max)),
        _ => (name, None),
    }
}

fn shuffle<S>(seed: &str) -> SortBy<S> {
    let [a, b, c, d, e, f, g, h, ..] = *blake3::hash(seed.as_bytes()).as_bytes();
    SortBy::Shuffle(u64::from_le_bytes([a, b, c, d, e, f, g, h]))
}

/// Brackets and `or` come this far only if they join nothing.
fn refuse_stray_marks(word: &Word) -> Result<()> {
    let (_, unsigned) = Sign::split(word.raw);
    let fault = if word.unfinished {
        "the last backslash escapes nothing"
    } else if unsigned.is_empty() {
        "the sign needs a term right after it"
    } else if unsigned == OPEN {
        "the bracket is never closed"
    } else if word.raw == CLOSE {
        "the bracket closes nothing"
    } else if word.raw.eq_ignore_ascii_case(OR) {
        "it needs a term on either side"
    } else {
        return Ok(());
    };
    let escaped = excerpt(&escape(word.raw));
    Err(invalid(format!(
        "{fault}. To search for these very characters, write `{escaped}`."
    )))
}
