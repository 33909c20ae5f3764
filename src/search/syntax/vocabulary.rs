//! The keys and sorts that one kind of search knows, and their description for people.

use std::cmp::Ordering;

use serde::Serialize;

use super::value::{Kind, Scale};

/// `K` is what a key tests, and `S` what a sort orders by.
pub struct Vocabulary<K: 'static, S: 'static> {
    /// The key that a word without one gets.
    pub bare: Option<&'static str>,
    pub keys: &'static [Key<K>],
    pub sorts: &'static [SortKey<S>],
    /// Keys, each with some of its values or else `*`, that the first release did not have. There a
    /// word such as `rating:g` could only be a name, so it still is if that name exists.
    pub newer: &'static [(&'static str, &'static str)],
    /// Apps complete and look up these names without escaping them, so a word that makes no other
    /// sense is a list of names.
    pub is_looked_up: bool,
}

pub struct Key<K> {
    /// Its name, then its aliases, separated by spaces.
    pub names: &'static str,
    pub kind: Kind,
    pub target: K,
    pub about: &'static str,
}

pub const fn key<K>(names: &'static str, kind: Kind, target: K, about: &'static str) -> Key<K> {
    Key {
        names,
        kind,
        target,
        about,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Ascending,
    Descending,
}

impl Direction {
    pub const fn reversed(self) -> Self {
        match self {
            Self::Ascending => Self::Descending,
            Self::Descending => Self::Ascending,
        }
    }

    /// How two things compare in this direction.
    pub const fn apply(self, rising: Ordering) -> Ordering {
        match self {
            Self::Ascending => rising,
            Self::Descending => rising.reverse(),
        }
    }
}

pub struct SortKey<S> {
    pub names: &'static str,
    /// The direction unless the query gives one.
    pub direction: Direction,
    pub target: S,
    pub about: &'static str,
}

pub const fn rising<S>(names: &'static str, target: S, about: &'static str) -> SortKey<S> {
    SortKey {
        names,
        direction: Direction::Ascending,
        target,
        about,
    }
}

pub const fn falling<S: Copy>(names: &'static str, target: S, about: &'static str) -> SortKey<S> {
    SortKey {
        direction: Direction::Descending,
        ..rising(names, target, about)
    }
}

/// The sort that every vocabulary has.
pub const RANDOM: &str = "random";

/// The prefixes of numbered tags that are sorts as they stand.
pub const NUMBERED: &str = "page chapter volume episode";

/// What a search box can offer and explain.
#[derive(Debug, Serialize)]
pub struct Help {
    pub keys: Vec<Entry>,
    pub sorts: Vec<Entry>,
}

#[derive(Debug, Serialize)]
pub struct Entry {
    pub name: &'static str,
    pub aliases: Vec<&'static str>,
    pub description: &'static str,
    /// The words that a key takes, if it takes any.
    pub values: Vec<&'static str>,
}

impl Entry {
    fn new(names: &'static str, description: &'static str, values: &[&'static str]) -> Self {
        Self {
            name: super::first(names),
            aliases: names.split(' ').skip(1).collect(),
            description,
            values: values.iter().map(|it| super::first(it)).collect(),
        }
    }
}

impl<K, S> Vocabulary<K, S> {
    pub fn key(&self, name: &str) -> Option<&'static Key<K>> {
        self.keys.iter().find(|it| super::is_among(name, it.names))
    }

    pub fn sort(&self, name: &str) -> Option<&'static SortKey<S>> {
        self.sorts.iter().find(|it| super::is_among(name, it.names))
    }

    pub fn sorts_by_tags(&self) -> bool {
        self.bare == Some("tag")
    }

    /// Whether the word has a newer key or value.
    pub fn gives_way(&self, word: &str) -> bool {
        let (key, value) = word.split_once(':').unwrap_or_default();
        let key = key.trim_end_matches("-min").trim_end_matches("-max");
        let mut entries = self.newer.iter().filter(|it| super::is_among(key, it.0));
        entries.any(|&(_, values)| {
            let mut typed = value.split(|it: char| !it.is_alphanumeric() && it != '-');
            values == "*" || typed.any(|it| super::is_among(it, values))
        })
    }

    pub fn help(&self) -> Help {
        let keys = self.keys.iter().map(|key| {
            let values = match key.kind {
                Kind::Word(words) => words,
                Kind::Ordered(Scale::Date | Scale::ClockDate) => &["today", "yesterday"],
                _ => &[],
            };
            Entry::new(key.names, key.about, values)
        });
        let sorts = self
            .sorts
            .iter()
            .map(|it| Entry::new(it.names, it.about, &[]));
        let about = "By the number in such a tag; `tag:PREFIX` takes any other prefix";
        let numbered = NUMBERED.split(' ').filter(|_| self.sorts_by_tags());
        let numbered = numbered.map(|name| Entry::new(name, about, &[]));
        let random = Entry::new(RANDOM, "Shuffled; `random:SEED` keeps one order", &[]);
        Help {
            keys: keys.collect(),
            sorts: sorts.chain(numbered).chain([random]).collect(),
        }
    }
}
